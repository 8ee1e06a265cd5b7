"""A user's folder: a configuration, a source file, and the state that syncs leave there."""

import json
import shutil
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from catalog_sync import api
from catalog_sync.adapters import Delete, Target, Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.api import RunSummary
from catalog_sync.canonical import Product, Variant, write_catalog
from catalog_sync.config.file import load_config
from catalog_sync.testing.builders import own


class Project:
    """SKUs are given without the prefix that the builders put on them."""

    def __init__(self, folder: Path, target: Mapping[str, object], state: str | None = None) -> None:
        self.folder, self.config, self.state = folder, folder / "catalog-sync.toml", state
        self.connections: dict[str, dict[str, object]] = {
            "old": {"platform": "canonical", "path": "catalog.jsonl"},
            "new": dict(target),
        }
        self._skus: set[str] = set()
        self._keys: set[str] = set()
        self.configure()

    def configure(self, job: str = "move", **settings: object) -> None:
        tables = {f"connections.{name}": table for name, table in self.connections.items()}
        tables[f"jobs.{job}"] = {"source": "old", "target": "new", **settings}
        lines = [
            line
            for name, table in tables.items()
            for line in (f"[{name}]", *(f"{key} = {_toml(value)}" for key, value in table.items()))
        ]
        state = [f"state = {_toml(self.state)}"] if self.state else []
        self.config.write_text("\n".join([*state, *lines]) + "\n", "utf-8")

    def put(self, *products: Product) -> None:
        write_catalog(self.folder / "catalog.jsonl", products)
        self._skus.update(variant.sku for product in products for variant in product.variants if variant.sku)
        self._keys.update(product.key for product in products if product.key)

    def sync(
        self,
        *products: Product,
        full: bool = False,
        force: bool = False,
        may_fail: bool = False,
        job: str = "move",
        **settings: object,
    ) -> RunSummary:
        """Sync these products, or else the source as it is."""
        if products:
            self.put(*products)
        self.configure(job, **settings)
        summary = api.sync(job, config=self.config, full=full, force=force)
        failures = [f"{failure.product}: {failure.reason}" for failure in summary.failures]
        assert may_fail or not failures, "\n".join(["Products failed:", *failures])
        return summary

    def assert_settled(self, **settings: Any) -> RunSummary:
        """Another sync finds nothing to do."""
        summary = self.sync(**settings)
        changes = [f"{each.product} {each.action}: {'; '.join(each.details)}" for each in summary.changes]
        assert not changes, "\n".join(["A second sync still finds changes:", *changes])
        writes = summary.requests.write
        assert writes == 0, "A sync that finds no change sends a write"
        return summary

    def lose_state(self) -> None:
        shutil.rmtree(self.folder / ".catalog-sync")

    def shown(self, sku: str) -> Product | None:
        """The target's product that has this SKU, if it has one."""
        with self._target() as target:
            found = target.find(skus=[own(sku)], keys=[], slugs=[])
        matching = [product for product in found if own(sku) in [variant.sku for variant in product.variants]]
        ids = [product.id for product in matching]
        assert len(ids) <= 1, f"Several of the target's products have the SKU {own(sku)}"
        return matching[0] if matching else None

    def held(self, sku: str) -> Product:
        product = self.shown(sku)
        assert product is not None, f"The target finds no product with the SKU {own(sku)}"
        return product

    def held_variant(self, sku: str) -> Variant:
        return next(variant for variant in self.held(sku).variants if variant.sku == own(sku))

    def prices(self, sku: str) -> dict[str, str]:
        return {price.key: f"{price.amount.gross:.2f}" for price in self.held_variant(sku).prices}

    def clean_up(self) -> None:
        with self._target() as target:
            if found := target.find(skus=self._skus, keys=self._keys, slugs=[]):
                # `find` may return more than it was asked for, and the rest is the merchant's.
                target.write([Delete(product) for product in found if self._is_ours(product)])

    def _is_ours(self, product: Product) -> bool:
        return product.key in self._keys or any(variant.sku in self._skus for variant in product.variants)

    def _target(self) -> closing[Target]:
        return closing(open_target(load_config(self.config).connection("new"), Traffic()))


def counts(summary: RunSummary) -> dict[str, int]:
    """The product counts that are not zero, without `read`."""
    return {name: count for name, count in summary.products if count and name != "read"}


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, default=str)
