"""`python -m benchmarks [NAME ...]` runs these, or all."""

import os
import platform
import sys
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import diffing, files_at_scale, live_at_scale, loading, planning, starting
from benchmarks.rig import show

BENCHMARKS = {
    module.__name__.removeprefix("benchmarks."): module
    for module in (starting, planning, diffing, loading, files_at_scale, live_at_scale)
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"There is no benchmark {', '.join(sorted(unknown))}. Choose from: {', '.join(BENCHMARKS)}.")
show("Machine", f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in sys.argv[1:] or BENCHMARKS:
    show(f"\n{BENCHMARKS[name].__doc__.splitlines()[0]}", "")
    with TemporaryDirectory() as folder:
        # A process starts with its parent's peak memory, so no benchmark may inherit another's.
        process = get_context("fork").Process(target=BENCHMARKS[name].benchmark, args=[Path(folder)])
        process.start()
        process.join()
    if process.exitcode:
        sys.exit(1)
