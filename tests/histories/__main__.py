"""The long mode: python -m tests.histories N [PLATFORM...] [--seed S] [--explain]

It takes N histories on each platform, with the seeds from S up, and goes on after a failure.
"""

import argparse
import gc
import sys
import time
from collections import Counter, defaultdict
from random import Random

from catalog_sync.collector import collecting_seldom
from tests.histories.machine import Shopkeeping, walk
from tests.histories.model import Fault
from tests.histories.shops import SHOPS
from tests.histories.shrinking import tell


def explore(platform, seeds, *, explain):
    """Return how many of the histories failed."""
    steps, runs, failures, start = Counter(), Counter(), defaultdict(list), time.process_time()
    for seed in seeds:
        machine = Shopkeeping(platform)
        try:
            walk(machine, Random(f"{platform} {seed}"))
        except Fault as fault:
            say(f"{platform}, seed {seed}: {fault}")
            if explain and fault.kind not in failures:
                say(tell(machine.history, fault) + "\n")
            failures[fault.kind].append(seed)
        except Exception as error:
            error.add_note(f"The test itself broke, on {platform} with seed {seed}:\n{machine.history}")
            raise
        steps.update(name for name, _, _ in machine.history.steps)
        runs.update(machine.history.runs)
    failed, seconds = sum(map(len, failures.values())), time.process_time() - start
    say(f"\n{platform}: {len(seeds)} histories, {failed} failed, {seconds / len(seeds):.2f} CPU-seconds each")
    say(f"  {steps.total()} steps: {_listed(steps)}")
    say(f"  {runs.total() - runs['killed']} runs: {_listed(runs)}")
    for kind, found in sorted(failures.items(), key=lambda each: -len(each[1])):
        say(f"  {len(found)} with {kind}: seeds {', '.join(map(str, found[:12]))}")
    return failed


def say(text):
    print(text, flush=True)  # noqa: T201


def _listed(counts):
    return ", ".join(f"{name} {count}" for name, count in counts.most_common())


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.histories", description=__doc__.splitlines()[-1])
    parser.add_argument("histories", type=int, metavar="N")
    parser.add_argument(
        "platforms", nargs="*", metavar="PLATFORM", help=f"of {', '.join(SHOPS)}; default: all"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument(
        "--explain", action="store_true", help="shorten and print the first history of each fault"
    )
    options = parser.parse_args()
    if options.histories < 1 or not set(options.platforms) <= SHOPS.keys():
        parser.error(f"N must be 1 or more, and each PLATFORM one of {', '.join(SHOPS)}.")
    seeds, explain = (
        range(options.seed, options.seed + options.histories),
        options.explain or options.histories == 1,
    )
    gc.freeze()
    with collecting_seldom():
        failed = [explore(platform, seeds, explain=explain) for platform in options.platforms or SHOPS]
    return int(any(failed))


if __name__ == "__main__":
    sys.exit(main())
