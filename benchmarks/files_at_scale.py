"""A first sync between canonical files at two sizes, and the larger one on a running Prefect server."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from benchmarks.catalog import products
from benchmarks.rig import LARGE, SMALL, Usage, configure, expect, file, run, show, show_growth
from catalog_sync.canonical import write_catalog
from catalog_sync.cli.prefect_run import QUIET


def benchmark(folder: Path) -> None:
    for count in (SMALL, LARGE):
        write_catalog(folder / f"{count}.jsonl", products(count))
    small, large = _sync(folder, SMALL), _sync(folder, LARGE)
    show_growth(small, large)
    with _prefect_server(folder) as environment:
        flow = _sync(folder, LARGE, **environment)
    ratio = flow.seconds / large.seconds
    show("the same as a flow", flow)
    show("  ratio", f"{ratio:.2f}", "at most 1.1", is_met=ratio <= 1.1)


def _sync(folder: Path, count: int, **environment: str) -> Usage:
    job = configure(folder / "job", file(folder / f"{count}.jsonl"), file(folder / "job/copy.jsonl"))
    usage = run(job, "sync", "move", **environment)
    expect(usage.summary["products"]["created"], count)
    shutil.rmtree(job)
    return usage


@contextmanager
def _prefect_server(folder: Path) -> Iterator[dict[str, str]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    api = f"http://127.0.0.1:{port}/api"
    environment = QUIET | {"PREFECT_HOME": str(folder), "PREFECT_API_URL": api}
    command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1", "--no-ui"]
    with subprocess.Popen(
        [*command, "--port", str(port)], env=os.environ | environment, stdout=subprocess.DEVNULL
    ) as server:
        try:
            while not _is_up(api):
                expect(server.poll(), None)
                time.sleep(1)
            yield environment
            states = httpx.post(f"{api}/flow_runs/filter", json={}, trust_env=False).json()
            expect([each["state_type"] for each in states], ["COMPLETED"])
        finally:
            server.terminate()


def _is_up(api: str) -> bool:
    with suppress(httpx.HTTPError):
        return httpx.get(f"{api}/health", trust_env=False).is_success
    return False
