"""The `serve` command."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from catalog_sync.cli.options import ConfigFile
from catalog_sync.cli.output import fail, print_lines
from catalog_sync.errors import CatalogSyncError, ConfigError, InputError

_START_UP = 300


def serve(
    config: ConfigFile = None,
    port: Annotated[
        int | None,
        typer.Option(
            min=1, max=65535, help="Of the Prefect server that it starts. Default: 4200, or a free one."
        ),
    ] = None,
) -> None:
    """Run the jobs' schedules as Prefect deployments, until stopped."""
    from catalog_sync.cli.prefect_run import configured_api, unreachable_api
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.workspace import Workspace

    try:
        loaded = load_config(config)
        jobs = {name: loaded.job(name) for name in loaded.scheduled_jobs}
        if not jobs:
            raise ConfigError(f'No job in {loaded.path.name} has a "schedule", such as "*/15 * * * *".')
        for name in jobs:
            Workspace(loaded, name).close()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt), ExitStack() as stack, unreachable_api():
            if not configured_api():
                url = stack.enter_context(_local_server(loaded.path.with_name(".catalog-sync"), port))
                print_lines([f"Prefect's UI is at {url}."], to_stderr=True)
            from catalog_sync.flows import deployments

            print_lines((f'Serving "{name}": {job.schedule}' for name, job in jobs.items()), to_stderr=True)
            deployments.serve(jobs, loaded.path)
    except CatalogSyncError as error:
        fail(error, as_json=False)


@contextmanager
def _local_server(folder: Path, port: int | None) -> Iterator[str]:
    """Its data stays in `folder`, apart from any other Prefect on the machine."""
    from catalog_sync.cli.prefect_run import QUIET

    url = f"http://127.0.0.1:{(port := _free_port(port))}"
    own = {"PREFECT_HOME": str(folder / "prefect"), **QUIET}
    os.environ.update({**own, **os.environ, "PREFECT_API_URL": f"{url}/api"})
    os.environ["NO_PROXY"] = ",".join(filter(None, [os.environ.get("NO_PROXY"), "127.0.0.1"]))
    Path(os.environ["PREFECT_HOME"]).mkdir(parents=True, exist_ok=True)
    log = Path(os.environ["PREFECT_HOME"], "server.log")
    command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    # In a session of its own, so that Ctrl-C leaves it up while the schedules are paused.
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=output, start_new_session=True) as server,
    ):
        try:
            _await(server, url, log)
            yield url
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(20)
            server.kill()


def _free_port(wanted: int | None) -> int:
    for port in [wanted] if wanted else [4200, 0]:
        with socket.socket() as probe, suppress(OSError):
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(("127.0.0.1", port))
            return int(probe.getsockname()[1])
    raise InputError(f"Port {wanted} is taken. Choose another with --port.")


def _await(server: subprocess.Popen[bytes], url: str, log: Path) -> None:
    import httpx

    deadline = time.monotonic() + _START_UP
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.HTTPError):
            httpx.get(f"{url}/api/health", trust_env=False).raise_for_status()
            return
        time.sleep(0.5)
    raise CatalogSyncError(f"Prefect's server did not start. Its log is {log}.")
