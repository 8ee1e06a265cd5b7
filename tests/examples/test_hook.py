import sys

import catalog_sync
from catalog_sync.canonical import read_catalog


def test_only_reduced_variants_reach_the_outlet(example):
    folder = example("hook")
    try:
        summary = catalog_sync.sync("outlet", config=folder / "catalog-sync.toml")
    finally:
        sys.modules.pop("hooks", None)

    [shirt] = read_catalog(folder / "outlet.jsonl")
    assert (summary.status, summary.products.read) == ("succeeded", 2)
    assert ([variant.sku for variant in shirt.variants], shirt.tags) == (["SHIRT-S"], ("outlet",))
