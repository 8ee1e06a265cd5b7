"""Deciding whether to use Prefect without importing it, and running a flow from the command line."""

import logging
import os
import sys
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dotenv import dotenv_values

from catalog_sync.cli.progress import log
from catalog_sync.errors import CatalogSyncError

if TYPE_CHECKING:
    from catalog_sync import RunSummary

_API = "PREFECT_API_URL"
QUIET = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
_EMBEDDED = {
    **QUIET,
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    # Its first start migrates a database, which takes longer than the default allows on a small machine.
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
    # It logs a traceback when it is stopped in the middle of recording a task.
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
}


def configured_api() -> bool:
    """Looks where Prefect does. Importing it to ask would add two seconds to every run."""
    if _API in os.environ:
        return bool(os.environ[_API])
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser()
    profiles = _toml(Path(os.environ.get("PREFECT_PROFILES_PATH") or home / "profiles.toml"))
    profile = os.environ.get("PREFECT_PROFILE") or profiles.get("active", "")
    return any(
        (
            _dotenv().get(_API),
            _dig(_toml(Path("prefect.toml")), "api", "url"),
            _dig(_toml(Path("pyproject.toml")), "tool", "prefect", "api", "url"),
            _dig(profiles, "profiles", profile, _API),
        )
    )


def run_flow(
    name: str, job: str, config: Path | None, arguments: Mapping[str, Any], *, verbose: bool
) -> "RunSummary":
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.workspace import Workspace

    # A mistake in the configuration should not cost the start of a server first.
    loaded = load_config(config)
    Workspace(loaded, job).close()
    if not configured_api():
        log.info("start_prefect", extra={"stage": "start_prefect", "done": 0, "total": None})
        os.environ.update(_EMBEDDED | {name: os.environ[name] for name in _EMBEDDED if name in os.environ})
    with redirect_stdout(sys.stderr):
        from catalog_sync import flows

        for handler in {*logging.getLogger().handlers, *logging.getLogger("prefect.flow_runs").handlers}:
            handler.addFilter(_without_our_tracebacks)
            if not verbose and isinstance(handler, logging.StreamHandler):
                handler.setLevel(logging.CRITICAL)
        with unreachable_api():
            summary: RunSummary = getattr(flows, name)(job, loaded.path, **arguments)
    return summary


@contextmanager
def unreachable_api() -> Iterator[None]:
    import httpx

    try:
        yield
    except (RuntimeError, httpx.TransportError) as error:
        if isinstance(error, RuntimeError) and "Failed to reach API" not in str(error):
            raise
        raise CatalogSyncError(f"Prefect: {error}. Start its server, or run with --no-prefect.") from None


def _without_our_tracebacks(record: logging.LogRecord) -> bool:
    if record.exc_info and isinstance(record.exc_info[1], CatalogSyncError):
        record.exc_info = record.exc_text = None
    return True


def _dotenv() -> dict[str, str | None]:
    try:
        return dotenv_values(".env")
    except (OSError, ValueError):
        return {}


def _toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8"))
    except (OSError, ValueError):
        return {}


def _dig(table: Any, *keys: str) -> Any:
    for key in keys:
        table = table.get(key) if isinstance(table, dict) else None
    return table
