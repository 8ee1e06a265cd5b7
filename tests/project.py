"""A user's folder: a configuration, a source file, and the state that syncs leave there."""

import json
import shutil
from contextlib import closing

import catalog_sync
from catalog_sync.adapters import read_products
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.canonical import write_catalog
from catalog_sync.canonical.change import Delete
from catalog_sync.config.file import load_config
from catalog_sync.pipeline.summary import summarize
from catalog_sync.pipeline.workspace import open_database
from catalog_sync.state.runs import Runs
from tests.builders import own
from tests.postgres import fresh_state


class Project:
    def __init__(self, folder, target):
        self.folder, self.config = folder, folder / "catalog-sync.toml"
        self.connections = {"old": {"platform": "canonical", "path": "catalog.jsonl"}, "new": dict(target)}
        self._skus, self._keys, self.state = set(), set(), fresh_state()
        self.configure()

    def configure(self, job="move", **settings):
        tables = {f"connections.{name}": table for name, table in self.connections.items()}
        tables[f"jobs.{job}"] = {"source": "old", "target": "new", **settings}
        lines = [
            line
            for name, table in tables.items()
            for line in (f"[{name}]", *(f"{key} = {toml(value)}" for key, value in table.items()))
        ]
        state = [f"state = {toml(self.state)}"] if self.state else []
        self.config.write_text("\n".join([*state, *lines]) + "\n")

    def read_from(self, platform, **settings):
        plain = {key: str(value) if key == "path" else value for key, value in settings.items()}
        self.connections["old"] = {"platform": platform, **plain}
        self.configure()

    def put(self, *products):
        write_catalog(self.folder / "catalog.jsonl", products)
        self._skus.update(variant.sku for product in products for variant in product.variants if variant.sku)
        self._keys.update(product.key for product in products if product.key)

    def sync(self, *products, full=False, force=False, may_fail=False, job="move", **settings):
        """Sync these products, or else the source as it is."""
        if products:
            self.put(*products)
        self.configure(job, **settings)
        summary = catalog_sync.sync(job, config=self.config, full=full, force=force)
        assert may_fail or not summary.failures, summary.failures
        return summary

    def assert_settled(self, **settings):
        """Another sync finds nothing to do."""
        summary = self.sync(**settings)
        assert not summary.changes, summary.changes
        assert summary.requests.write == 0, summary.requests
        return summary

    def verify(self):
        return catalog_sync.verify("move", config=self.config)

    def runs(self):
        with closing(open_database(load_config(self.config))) as database:
            return Runs(database).history(None, 100)

    def report(self, run):
        with closing(open_database(load_config(self.config))) as database:
            return summarize(database, run, everything=True)

    def lose_state(self):
        if self.state:
            lost, self.state = self.state, fresh_state()
            self.config.write_text(self.config.read_text().replace(lost, self.state))
        else:
            shutil.rmtree(self.folder / ".catalog-sync")

    def products(self, connection="new"):
        return list(read_products(connection, config=self.config))

    def shown(self, sku):
        """The target's product that has this SKU, if it has one."""
        with self._target() as target:
            found = target.find(skus=[own(sku)], keys=[], slugs=[])
        matching = [product for product in found if own(sku) in [variant.sku for variant in product.variants]]
        assert len(matching) <= 1
        return matching[0] if matching else None

    def variant(self, sku):
        product = self.shown(sku)
        return product and next(variant for variant in product.variants if variant.sku == own(sku))

    def prices(self, sku):
        return {price.key: f"{price.amount.gross:.2f}" for price in self.variant(sku).prices}

    def clean_up(self):
        with self._target() as target:
            found = target.find(skus=self._skus, keys=self._keys, slugs=[])
            target.write([Delete(product) for product in found])

    def _target(self):
        return closing(open_target(load_config(self.config).connection("new"), Traffic()))


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list | tuple) else json.dumps(value)


def counts(summary):
    """The product counts that are not zero, without `read`."""
    return {name: count for name, count in summary.products if count and name != "read"}


def losses(summary):
    return {(group.kind.value, group.field) for group in summary.loss_report}
