"""All that the adapter sends is held against both of Shopify's own schemas."""

from datetime import timedelta

import pytest

from catalog_sync.adapters.shopify import reader
from catalog_sync.adapters.shopify.documents import document, operations
from catalog_sync.canonical import Media
from catalog_sync.canonical.redirect import Redirect
from tests.adapters.shopify.live.catalog import first, second
from tests.builders import simple
from tests.sandbox.shopify.contract import violations
from tests.shopify_admin import operations_sent, schema_violations

FOLLOW_UPS = {"VariantsOf", "MediaOf", "MetafieldsOf", "CollectionsOf", "ListingsOf", "LevelsOf", "SkusOf"}
"""These fetch further pages, with just an id and a cursor."""


def test_every_document_is_valid():
    assert {name: faults for name in operations() if (faults := violations(document(name)))} == {}
    for name in FOLLOW_UPS:
        assert violations(document(name), {"id": "gid://shopify/Product/1", "after": "cursor"}) == []


@pytest.mark.parametrize("bulk_write_from", [50, pytest.param(1, marks=pytest.mark.slow)])
def test_every_operation_is_used_and_its_variables_are_valid(
    project, merchant, connect, wire, monkeypatch, bulk_write_from
):
    project.connections["new"] |= {
        "bulk_write_from": bulk_write_from,
        "bulk_read_from": 1,
        "quantity_pricing": True,
    }
    monkeypatch.setattr(reader, "_MOST_IDS_BY_PAGING", 0)
    unit = {"quantityValue": 0.5, "quantityUnit": "L", "referenceValue": 1, "referenceUnit": "L"}
    particular = simple(
        "JUG",
        weight_grams=500,
        media=(
            Media(url="https://images.example/sandbox-unreachable.jpg"),
            Media(url="https://vimeo.com/1", kind="video"),
        ),
        extensions={
            "shopify": {
                "gift_card": True,
                "category": "gid://shopify/TaxonomyCategory/hg",
                "template_suffix": "a",
            }
        },
    ).map_variants(
        lambda only: only.but(extensions={"shopify": {"unit_price": unit, "country_of_origin": "PT"}})
    )
    merchant.switch(market_breaks=True, market_selection=True, fail_export="grouped")
    project.sync(*first(), particular)
    project.products()
    project.connections["new"]["bulk_write_from"] = min(bulk_write_from, 2)
    project.sync(*second(), on_missing="delete", force=True)
    merchant.set_product(files=[{"originalSource": f"https://images.example/{name}.jpg"} for name in "ab"])
    project.products()
    shop = connect(project)
    assert set(shop.changed(shop.clock() - timedelta(hours=1))) == set(shop.ids())
    shop.missing_rights(to_write=True)
    shop.redirect([Redirect("/old", "/new", "product", "1", "en")])

    assert set(operations()) - set(operations_sent(wire)) == FOLLOW_UPS
    assert schema_violations(wire) == []
