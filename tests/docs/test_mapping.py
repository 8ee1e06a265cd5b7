"""docs/mapping.md has the canonical model's fields, and the limits that the adapters declare."""

from contextlib import closing
from dataclasses import fields
from pathlib import Path

import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.canonical import Price, Product, Seo, Variant
from catalog_sync.canonical.capabilities import (
    Capabilities,
    PriceLimits,
    SkuLimits,
    TextLimits,
    VariantLimits,
)
from catalog_sync.canonical.groups import GROUP_OF
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.price import SCOPE_FIELDS
from catalog_sync.config.connection import Connection
from catalog_sync.sandbox import Settings, serve
from tests.docs.pages import names_in, page

MAPPING = page("mapping.md")
NOTHING = "—"
_SHARED = set(Presentation.model_fields)
_FIELDS = {
    "Product": set(Product.model_fields) - _SHARED,
    "Product and variant": _SHARED - {"seo"} | {f"seo.{name}" for name in Seo.model_fields},
    "Variant": set(Variant.model_fields) - _SHARED,
    "Price": set(Price.model_fields),
}


def count(number):
    return f"{number:,}" if number else "any"


def yes(value):
    return "yes" if value else "no"


def listed(names):
    return ", ".join(f"`{name}`" for name in sorted(names)) or NOTHING


_LIMITS = {
    "Variants in a product": ("variants.most", count),
    "Options in a product": ("variants.most_options", count),
    "The first variant stands for the product": ("variants.has_master", yes),
    "Variants must differ in their options": ("variants.needs_distinct_options", yes),
    "Every variant needs a value for each option": ("variants.needs_every_option", yes),
    "SKUs must be unique": ("unique_skus", yes),
    "Characters in a unique SKU": ("unique_skus.max_length", lambda most: str(most or NOTHING)),
    "Every variant needs a SKU": ("unique_skus.required", yes),
    "Keys must differ from SKUs": ("unique_skus.numbers_families", yes),
    "Statuses": ("statuses", listed),
    "Stock policies": ("stock_policies", listed),
    "Product fields that a variant cannot have": (
        "unsupported_fields",
        lambda names: listed(names & _SHARED),
    ),
    "Every variant needs a price in the default currency": ("prices.required_currency", yes),
    "Prices need both gross and net": ("prices.needs_gross_and_net", yes),
    "It holds tax rates": ("prices.holds_tax_rates", yes),
    "Its tax rates are by country only": ("prices.tax_countries", lambda known: yes(known is not None)),
    "A price may include tax in some countries only": ("prices.includes_tax_by_country", yes),
    "A product has one tax for all variants": ("prices.one_tax_per_product", yes),
    "An image is a link, and not a copy": ("links_media", yes),
    "Names are needed in the default language": ("text.needs_default_locale", yes),
    "Plain text loses what follows `<`": ("text.strips_tags", yes),
}
"""By row: the capability, and how the page words it."""
_IN_OTHER_TABLES = {"text.max_length", "prices.scopes", "extension", "title"}
_NO_LIMIT_OF_A_PLATFORM = {
    *("locales", "channels", "stock_locations", "holds_everything"),
    *("prices.currencies", "prices.audiences", "prices.tax_classes"),
}


def declared_by(platform, version=None):
    with serve(platform, Settings(version=version)) as sandbox:
        table = {key: value for key, value in sandbox.connection.items() if key != "platform"}
        with closing(open_target(Connection("shop", platform, table, Path()), Traffic())) as target:
            return target.capabilities()


@pytest.fixture(scope="module", params=["commercetools", "shopware", "shopify"])
def declared(request):
    return declared_by(request.param)


def column(heading, title):
    """By each name in the first column."""
    (table,) = MAPPING.tables(heading)
    return {name: row[title] for row in table for name in names_in(next(iter(row.values())))}


def limits_of(capabilities):
    worded = {}
    for row, (path, word) in _LIMITS.items():
        value = capabilities
        for name in path.split("."):
            value = value and getattr(value, name)
        worded[row] = word(value)
    return worded


@pytest.mark.parametrize("heading", _FIELDS)
def test_tables_have_exactly_the_fields_of_the_model(heading):
    assert column(heading, "Field").keys() == _FIELDS[heading]


@pytest.mark.parametrize("heading", ["Product", "Product and variant", "Variant"])
def test_each_field_has_its_group(heading):
    groups = {name: cell.strip("`") or None for name, cell in column(heading, "Group").items()}
    assert groups == {name: GROUP_OF.get(name.partition(".")[0]) for name in groups}


def test_a_variants_field_has_a_dash_if_it_is_declared_unsupported(declared):
    dashed = {name for name, cell in column("Variant", declared.title).items() if cell == NOTHING}
    assert dashed == declared.unsupported_fields & _FIELDS["Variant"]


def test_a_price_scope_has_a_place_if_it_is_declared(declared):
    cells = column("Price", declared.title)
    assert {name for name in SCOPE_FIELDS if cells[name] != NOTHING} == declared.prices.scopes


def test_visibility_types_and_extensions_are_as_declared(declared):
    shared = column("Product and variant", declared.title)
    assert (shared["visibility"] != NOTHING) == bool(declared.channels)
    assert names_in(shared["extensions"]) == [declared.extension]
    has_types = column("Product", declared.title)["product_type"].startswith("Product type")
    assert has_types == ("product_type" not in declared.unsupported_fields)


def test_limits_are_as_declared(declared):
    expected = limits_of(declared)
    if declared.title == "commercetools":
        modular = limits_of(declared_by("commercetools", "modular"))
        expected |= {
            row: f"{expected[row]}; Modular {it}" for row, it in modular.items() if it != expected[row]
        }
    (table,) = MAPPING.tables("Limits")
    assert {row["Limit"]: row[declared.title] for row in table} == expected


def test_text_lengths_are_as_declared(declared):
    cells = column("Text lengths", declared.title)
    assert {name: int(cell) for name, cell in cells.items() if cell != "any"} == declared.text.max_length


def test_no_kind_of_capability_is_left_out():
    parts = {"text": TextLimits, "prices": PriceLimits, "unique_skus": SkuLimits, "variants": VariantLimits}
    kinds = {field.name for field in fields(Capabilities)} - parts.keys()
    kinds |= {f"{name}.{field.name}" for name, part in parts.items() for field in fields(part)}
    assert kinds - {path for path, _ in _LIMITS.values()} == _IN_OTHER_TABLES | _NO_LIMIT_OF_A_PLATFORM
