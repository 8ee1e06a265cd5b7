"""Planning 10,000 products of which 1 % changed, file against file, beside diffsync."""

import sys
from pathlib import Path

from benchmarks.catalog import products
from benchmarks.rig import configure, expect, fastest, file, measure, run, show
from catalog_sync.canonical import write_catalog

COUNT, ROUNDS = 10_000, 3
PEER = Path(__file__).with_name("peers_diffsync.py")


def benchmark(folder: Path) -> None:
    old, new, synced = (folder / f"{name}.jsonl" for name in ("old", "new", "synced"))
    write_catalog(old, products(COUNT))
    write_catalog(new, products(COUNT, change_every=100))
    run(configure(folder / "synced", file(old), file(synced)), "sync", "move")
    old.rename(folder / "copy.jsonl")
    new.rename(old)
    cases = {
        "the target was synced before": folder / "synced",
        "no state, the target is a copy": configure(folder / "copy", file(old), file(folder / "copy.jsonl")),
    }
    rounds = [
        [
            measure([sys.executable, PEER, old, folder / "copy.jsonl"], folder),
            *(run(each, "plan", "move") for each in cases.values()),
        ]
        for _ in range(ROUNDS)
    ]
    peer, *ours = map(fastest, zip(*rounds, strict=True))
    expect(peer.summary["update"], COUNT // 100)
    show("diffsync", peer)
    for case, usage in zip(cases, ours, strict=True):
        expect(usage.summary["products"]["updated"], COUNT // 100)
        speed, memory = peer.seconds / usage.seconds, usage.megabytes / peer.megabytes
        show(f"plan: {case}", usage)
        show("  times as fast", f"{speed:.1f}", "at least 5", is_met=speed >= 5)
        show("  share of its memory", f"{memory:.2f}", "under 0.5", is_met=memory < 0.5)
