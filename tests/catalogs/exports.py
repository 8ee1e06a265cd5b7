"""The Shopify files of the corpus, and what they say, read without the adapter."""

import csv
import json
from decimal import Decimal

import pytest

from tests.corpus import corpus

# Products and variants, as the corpus's SOURCES.md counts them.
EXPORTS = {
    "csv/partners-apparel.csv": (20, 22),
    "csv/partners-snowdevil.csv": (278, 622),
    "csv/partners-bicycles.csv": (284, 1121),
    "csv/template-old-headers.csv": (3, 16),
    "csv/export-cutiepoppers.csv": (37, 722),
    "csv/export-velofant.csv": (14, 19),
    "csv/export-hebrew.csv": (27, 30),
    "csv/export-markets-nl.csv": (196, 1477),
    "csv/export-garden.csv": (70, 1842),
    "csv/import-market-prices.csv": (12, 12),
    "rest/admin-2021-frappe.json": (10, 33),
    "rest/admin-2025-devstore.json": (21, 30),
    "rest/admin-2011-single.json": (1, 4),
    "rest/public-2025-lubie.json": (30, 40),
    "rest/public-2026-chatty.json": (80, 104),
}
EACH_EXPORT = [
    pytest.param(name, marks=[pytest.mark.slow] if variants > 30 else [])
    for name, (_, variants) in EXPORTS.items()
]


def read_export(project, name):
    path = corpus(f"data/shopify/{name}")
    project.read_from("shopify", path=path, currency="EUR", locale="en-GB", prices_include_tax=True)
    return path


def stated_prices(path):
    """Each variant's handle, sorted option values and price. A row that is repeated counts once."""
    found = _from_csv(path) if path.suffix == ".csv" else _from_rest(path)
    return sorted((handle, chosen(values), Decimal(price)) for handle, values, price in set(found))


def chosen(values):
    names = (" ".join(value.split()).casefold().lstrip("'") for value in values if value)
    return tuple(sorted(name for name in names if name != "default title"))


def _from_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            cells = {header.lower(): cell for header, cell in row.items()}
            if cells["option1 value"]:
                values = tuple(cells.get(f"option{number} value") for number in "123")
                handle = cells.get("handle") or cells["url handle"]
                yield handle, values, cells.get("variant price") or cells["price"]


def _from_rest(path):
    data = json.loads(path.read_text("utf-8"))
    for product in data if isinstance(data, list) else data.get("products") or [data["product"]]:
        for variant in product["variants"]:
            values = tuple(variant.get(f"option{number}") for number in "123")
            yield product["handle"], values, variant["price"]
