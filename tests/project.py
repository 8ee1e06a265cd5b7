"""The conformance suite's project, with other sources, its history, and its state on PostgreSQL if named."""

from contextlib import closing

import catalog_sync
from catalog_sync.adapters import read_products
from catalog_sync.config.file import load_config
from catalog_sync.pipeline.summary import summarize
from catalog_sync.pipeline.workspace import open_database
from catalog_sync.state.runs import Runs
from catalog_sync.testing.project import Project as PlainProject
from catalog_sync.testing.project import counts
from tests.postgres import fresh_state

__all__ = ["Project", "counts", "losses"]


class Project(PlainProject):
    def __init__(self, folder, target):
        super().__init__(folder, target, fresh_state())

    def read_from(self, platform, **settings):
        plain = {key: str(value) if key == "path" else value for key, value in settings.items()}
        self.connections["old"] = {"platform": platform, **plain}
        self.configure()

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
            super().lose_state()

    def products(self, connection="new"):
        return list(read_products(connection, config=self.config))

    def variant(self, sku):
        return self.shown(sku) and self.held_variant(sku)


def losses(summary):
    return {(group.kind.value, group.field) for group in summary.loss_report}
