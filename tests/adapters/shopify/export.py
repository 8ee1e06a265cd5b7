"""Shopify files, written briefly and read through a connection."""

import csv
import io
import json

from tests.files import Read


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
