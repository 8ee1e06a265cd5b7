"""Processes to measure, sandboxes to run them against, and the figures that come of it."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

COMMAND = (sys.executable, "-m", "catalog_sync")
SMALL = int(os.environ.get("CATALOG_SYNC_BENCHMARK_PRODUCTS", "10000"))
LARGE = 10 * SMALL


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads(self.output)

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.cpu_seconds:.2f} CPU-s, {self.megabytes:.0f} MB"


def measure(command: Sequence[object], folder: Path, **environment: str) -> Usage:
    """A whole process, from its start."""
    with TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=folder,
            stdout=output,
            env=os.environ | {"PREFECT_API_URL": ""} | environment,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        if process.returncode:
            raise RuntimeError(f"{command} exited with {process.returncode}: {output.read(2000)}")
        return Usage(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def run(folder: Path, *arguments: str, **environment: str) -> Usage:
    return measure([*COMMAND, *arguments, "--json"], folder, **environment)


def fastest(usages: Sequence[Usage]) -> Usage:
    return min(usages, key=lambda usage: usage.seconds)


def configure(
    folder: Path, source: Mapping[str, object], target: Mapping[str, object], **job: object
) -> Path:
    tables = {
        "connections.old": source,
        "connections.new": target,
        "jobs.move": {"source": "old", "target": "new", **job},
    }
    folder.mkdir(exist_ok=True)
    lines = (
        line
        for name, table in tables.items()
        for line in (f"[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in table.items()))
    )
    (folder / "catalog-sync.toml").write_text("\n".join(lines) + "\n")
    return folder


def file(path: Path) -> dict[str, object]:
    return {"platform": "canonical", "path": str(path)}


@contextmanager
def sandbox(platform: str, *flags: str) -> Iterator[dict[str, Any]]:
    """In a process of its own, so that its work is not counted as ours."""
    command = [*COMMAND, "sandbox", platform, "--currencies", "EUR,USD", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield json.loads(process.stdout.readline())
        finally:
            process.kill()


def show(what: str, figure: object, target: str = "", *, is_met: bool = True) -> None:
    verdict = f"  [{target}: {'met' if is_met else 'MISSED'}]" if target else ""
    sys.stdout.write(f"{what:<58} {figure}{verdict}\n")
    sys.stdout.flush()


def expect(found: object, wanted: object) -> None:
    """A fast wrong answer is no result."""
    if found != wanted:
        raise RuntimeError(f"expected {wanted}, and got {found}")


def show_growth(small: Usage, large: Usage) -> None:
    time_ratio, memory_ratio = large.seconds / small.seconds, large.megabytes / small.megabytes
    show(f"sync of {SMALL:,}", small)
    show(f"sync of {LARGE:,}", large)
    show("  ratio of time", f"{time_ratio:.1f}", "at most 11", is_met=time_ratio <= 11)
    is_flat = memory_ratio <= 1.3 and large.megabytes < 300
    show("  ratio of memory", f"{memory_ratio:.2f}", "at most 1.3, and under 300 MB", is_met=is_flat)
