"""Shopify files, written briefly and read through a connection."""

import csv
import io
import json

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.canonical.reading import Extracted, Gap, Rejected
from catalog_sync.config.connection import Connection


class Read:
    def __init__(self, path, **settings):
        table = {"path": path.name, "currency": "EUR", "locale": "en-GB", "prices_include_tax": True}
        connection = Connection("old", "shopify", table | settings, path.with_name("catalog-sync.toml"))
        readings = list(open_source(connection, Traffic()).read())
        extracted = [reading for reading in readings if isinstance(reading, Extracted)]
        self.products = [reading.product for reading in extracted]
        self.losses = [loss for reading in extracted for loss in reading.losses]
        self.rejected = [reading for reading in readings if isinstance(reading, Rejected)]
        self.faults = [reading.reason for reading in self.rejected]
        self.is_complete = not any(isinstance(reading, Gap) for reading in readings)

    @property
    def product(self):
        assert not self.faults
        (only,) = self.products
        return only

    @property
    def variant(self):
        (only,) = self.product.variants
        return only


class Export:
    def __init__(self, folder):
        self._folder = folder

    def text(self, content, name="products.csv", **settings):
        path = self._folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Read(path, **settings)

    def lines(self, *lines, **settings):
        return self.text("\n".join(lines) + "\n", **settings)

    def mug(self, cells, delimiter=",", **settings):
        """One product of one row, with these cells beside its handle and title."""
        row, text = {"Handle": "mug", "Title": "Mug", **cells}, io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows([row, row.values()])
        return self.text(text.getvalue(), **settings)

    def json(self, document, **settings):
        return self.text(json.dumps(document), "products.json", **settings)
