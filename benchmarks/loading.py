"""Loading 2,000 products into each sandbox with 50 ms latency, beside a bare client's replay."""

import json
import pickle
import sys
from pathlib import Path

from benchmarks.catalog import products
from benchmarks.replay import Exchange, replay
from benchmarks.rig import Usage, configure, expect, file, measure, sandbox, show
from catalog_sync.canonical import write_catalog

COUNT, CONCURRENCY, LATENCY = 2000, 4, ("--latency", "50")
PACED, RESTORE_RATE = 300, 100
RECORDER = Path(__file__).with_name("recorded.py")


def benchmark(folder: Path) -> None:
    write_catalog(folder / "catalog.jsonl", products(COUNT))
    for platform in ("shopware", "commercetools", "shopify"):
        with sandbox(platform, *LATENCY) as shop:
            usage, exchanges = _load(folder / platform, folder / "catalog.jsonl", shop, COUNT)
        with sandbox(platform, *LATENCY) as shop:
            bare = replay(exchanges, shop["url"], CONCURRENCY)
        requests, ratio = usage.summary["requests"], usage.seconds / bare
        show(f"{platform}: sync", f"{usage}; {requests['read']} reads, {requests['write']} writes")
        show("  a bare client", f"{bare:.2f} s")
        show("  ratio", f"{ratio:.2f}", "at most 1.25", is_met=ratio <= 1.25)
    _budget(folder)


def _budget(folder: Path) -> None:
    write_catalog(folder / "few.jsonl", products(PACED))
    with sandbox("shopify", *LATENCY, "--restore-rate", str(RESTORE_RATE)) as shop:
        _, exchanges = _load(folder / "paced", folder / "few.jsonl", shop | {"bulk_write_from": 10**6}, PACED)
    replies = [(each, json.loads(each.answer)) for each in exchanges if each.url.endswith("graphql.json")]
    costs = [reply["extensions"]["cost"] for _, reply in replies]
    bucket, seconds = costs[0]["throttleStatus"], replies[-1][0].end - replies[0][0].start
    share = sum(cost["actualQueryCost"] or 0 for cost in costs) / (
        bucket["maximumAvailable"] + seconds * RESTORE_RATE
    )
    throttled = sum(cost["actualQueryCost"] is None for cost in costs)
    show(
        f"shopify without bulk, {PACED} products: share of the budget",
        f"{share:.2f}",
        "at least 0.9",
        is_met=share >= 0.9,
    )
    show("  requests throttled", f"{throttled} of {len(costs)}")


def _load(folder: Path, catalog: Path, shop: dict[str, object], count: int) -> tuple[Usage, list[Exchange]]:
    configure(folder, file(catalog), shop | {"concurrency": CONCURRENCY}, country="DE")
    usage = measure([sys.executable, RECORDER, "exchanges", "sync", "move", "--json"], folder)
    expect(usage.summary["products"]["created"], count)
    return usage, [Exchange(*each) for each in pickle.loads((folder / "exchanges").read_bytes())]
