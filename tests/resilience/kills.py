"""Kill syncs at seeded points, and see that the next run ends as a clean one does.

python -m tests.resilience.kills [TIMES] [PLATFORM…]
"""

import random
import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.catalogs.likeness import differences
from tests.chain import PLATFORMS
from tests.resilience.story import FIRST, JOB, SECOND, shop, state

EDITIONS = (FIRST, SECOND)
SETTINGS = {name: value for name, value in JOB.items() if name != "force"}


def sync_until(project, edition, moment):
    project.put(*edition)
    project.configure(**SETTINGS)
    command = [sys.executable, str(Path(__file__).with_name("doomed.py")), str(project.config), str(moment)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode in (0, -signal.SIGKILL), done.stderr
    return done


def kill_and_recover(platform, seeds, folder):
    """Returns how many of the runs were killed."""
    with shop(platform, folder / "clean") as project:
        moments = [int(sync_until(project, edition, 0).stdout) for edition in EDITIONS]
        clean = state(project)
    killed, faults = 0, []
    for seed in seeds:
        doomed = seed % len(EDITIONS)
        moment = random.Random(seed).randint(1, moments[doomed])
        with shop(platform, folder / str(seed)) as project:
            try:
                for rank, edition in enumerate(EDITIONS):
                    if rank == doomed:
                        killed += sync_until(project, edition, moment).returncode != 0
                    project.sync(*edition, **JOB)
                assert not (found := differences(clean, state(project))), found
                project.assert_settled(**JOB)
            except AssertionError as fault:
                faults.append(f"{platform}, seed {seed}: {fault}")
    assert not faults, "\n".join(faults)
    return killed


if __name__ == "__main__":
    times = int(sys.argv[1]) if sys.argv[1:] else 100
    for name in sys.argv[2:] or PLATFORMS:
        with TemporaryDirectory() as scratch:
            count = kill_and_recover(name, range(times), Path(scratch))
        sys.stdout.write(f"{name}: {count} of {times} runs killed, and each finished by the next\n")
