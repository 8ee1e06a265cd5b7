"""A project whose source is a live shop too. The tests stock that shop from a file."""

from contextlib import contextmanager

from catalog_sync.sandbox import Settings, serve
from tests.project import Project

PLATFORMS = ("commercetools", "shopify", "shopware")
PAIRS = [(source, target) for source in PLATFORMS for target in PLATFORMS]


class Chain(Project):
    def __init__(self, folder, source, target):
        super().__init__(folder, target)
        self.connections["old"] = dict(source)
        (folder / "supplier").mkdir()
        self.supplier = Project(folder / "supplier", source)
        self.configure()

    def stock(self, *products, **settings):
        """Make these all that the source has."""
        self.supplier.put(*products)
        return self.supplier.sync(**{"on_missing": "delete", "force": True, "country": "DE"} | settings)

    def configure(self, job="move", **settings):
        super().configure(job, **{"country": "DE", "tax_rate": 19} | settings)


@contextmanager
def chain(folder, source, target, **settings):
    with serve(source, Settings(**settings)) as old, serve(target, Settings(**settings)) as new:
        yield Chain(folder, old.connection, new.connection)
