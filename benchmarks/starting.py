"""`--help`, beside importing pydantic and httpx."""

import sys
from pathlib import Path

from benchmarks.rig import COMMAND, fastest, measure, show

ROUNDS = 10


def benchmark(folder: Path) -> None:
    commands = [sys.executable, "-c", "import pydantic, httpx"], [*COMMAND, "--help"]
    rounds = [[measure(command, folder) for command in commands] for _ in range(ROUNDS)]
    bare, ours = map(fastest, zip(*rounds, strict=True))
    ratio = ours.seconds / bare.seconds
    show("the two imports", bare)
    show("--help", ours)
    show("  ratio", f"{ratio:.2f}", "under 3", is_met=ratio < 3)
