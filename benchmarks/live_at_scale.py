"""A first sync from a live Shopware source at two sizes, and the incremental syncs that follow."""

import os
import time
from pathlib import Path
from threading import Thread
from typing import Any

from benchmarks import shelf
from benchmarks.catalog import products
from benchmarks.crowd import Crowd
from benchmarks.rig import (
    LARGE,
    SMALL,
    Usage,
    configure,
    expect,
    fastest,
    file,
    run,
    sandbox,
    show,
    show_growth,
)
from catalog_sync.canonical import write_catalog

CHANGED, ROUNDS = 100, 3


def benchmark(folder: Path) -> None:
    shelf.install(folder)
    write_catalog(folder / "one.jsonl", products(1))
    with sandbox("shopware") as shop:
        run(configure(folder / "one", file(folder / "one.jsonl"), shop), "sync", "move")
        # The shop's clock counts in seconds, and must have passed that write.
        time.sleep(1)
        small, large = (_syncs(folder, shop, count) for count in (SMALL, LARGE))
    show_growth(small[0], large[0])
    for count, (_, idle, changed) in ((SMALL, small), (LARGE, large)):
        reads, writes = idle.summary["requests"].values()
        is_met = reads <= 10 and not writes
        show(
            f"no change among {count:,}", f"{idle}; {reads} reads, {writes} writes", "10 and 0", is_met=is_met
        )
        show(f"{CHANGED} changed among {count:,}", f"{changed}; {changed.summary['requests']['read']} reads")
    show("  ratio of time", f"{large[2].seconds / small[2].seconds:.2f}")


def _syncs(folder: Path, shop: dict[str, Any], count: int) -> tuple[Usage, Usage, Usage]:
    def sync(**expected: int) -> Usage:
        usage = run(job, "sync", "move", PYTHONPATH=f"{folder}{os.pathsep}{Path(__file__).parents[1]}")
        expect({name: found for name, found in usage.summary["products"].items() if found}, expected)
        return usage

    def with_changes(first: int) -> Usage:
        crowd.renamed = range(first, count, count // CHANGED)
        return sync(read=CHANGED, updated=CHANGED)

    with Crowd(shop["url"], count) as crowd:
        Thread(target=crowd.serve_forever, daemon=True).start()
        source, target = shop | {"url": crowd.url}, {"platform": "shelf"}
        job = configure(folder / str(count), source, target, overlap="0s", check_deletions_every="1d")
        first, idle = sync(read=count, created=count), fastest([sync() for _ in range(ROUNDS)])
        changed = fastest(list(map(with_changes, range(ROUNDS))))
        crowd.shutdown()
    return first, idle, changed
