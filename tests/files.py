"""Files of any platform: written briefly, read through a connection, and converted."""

import zipfile

import openpyxl

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.canonical import write_catalog
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Gap, Rejected
from catalog_sync.config.connection import Connection
from catalog_sync.pipeline.files.convert import convert_file
from catalog_sync.pipeline.files.options import FileOptions

SHOP = {"currency": "EUR", "locale": "en-GB", "prices_include_tax": True}
FORMATS = {
    "canonical": ("canonical", "out.jsonl"),
    "shopify-csv": ("shopify", "out.csv"),
    "shopify-json": ("shopify", "out.json"),
    "shopware": ("shopware", "out.json"),
    "commercetools": ("commercetools", "out.json"),
}
"""With the platform and a file name of each."""


class Read:
    def __init__(self, path, platform="shopify", **settings):
        table = {key: value for key, value in (SHOP | settings).items() if value is not None}
        connection = Connection("old", platform, {"path": path.name, **table}, path.with_name("x.toml"))
        readings = list(open_source(connection, Traffic()).read())
        extracted = [reading for reading in readings if isinstance(reading, Extracted)]
        self.products = [reading.product for reading in extracted]
        self.losses = [loss for reading in extracted for loss in reading.losses]
        self.others = [(each.label, each.loss.field) for each in readings if isinstance(each, CatalogLoss)]
        """The losses that belong to no product."""
        self.rejected = [reading for reading in readings if isinstance(reading, Rejected)]
        self.faults = [reading.reason for reading in self.rejected]
        self.gaps = [reading.reason for reading in readings if isinstance(reading, Gap)]
        self.is_complete = not self.gaps

    @property
    def product(self):
        assert not self.faults
        (only,) = self.products
        return only

    @property
    def variant(self):
        (only,) = self.product.variants
        return only

    @property
    def labels(self):
        return [product.label for product in self.products]


class Converted(Read):
    """A file, or these products, converted into `folder` and read back."""

    def __init__(self, folder, source, to, tax_rate="19", country="DE", **settings):
        if isinstance(source, list):
            write_catalog(folder / "in.jsonl", source)
            source = folder / "in.jsonl"
        platform, name = FORMATS[to]
        self.path, options = folder / name, FileOptions(**SHOP | settings)
        self.outcome = convert_file(source, to, self.path, options, tax_rate=tax_rate, country=country)
        self.lost = {(group.kind, group.field) for group in self.outcome.loss_report}
        super().__init__(self.path, platform, **settings)


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def write_workbook(path, **sheets):
    """A cell is a value, or a value with its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                value, number_format = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(number, column, value)
                written.number_format = number_format or written.number_format
    book.save(path)
    return path
