"""A product that cannot be read fails alone, in a source and in a target."""

from contextlib import closing

import pytest

from catalog_sync.adapters import Delete, Refused, Traffic, Written
from catalog_sync.adapters.registry import open_source, open_target
from catalog_sync.config.file import load_config
from catalog_sync.errors import Refusal
from tests.builders import own, simple
from tests.shopware_admin import Admin


def spoil(admin, number):
    """Give the product a row that Shopware stores, and that does not fit the entity."""
    admin.edit(number, variantListingConfig={"configuratorGroupConfig": [{"representation": "box"}]})


def test_a_targets_unreadable_product_is_refused_and_the_others_are_written(project):
    project.sync(simple("MUG"), simple("CUP"))
    mug, cup = project.shown("MUG"), project.shown("CUP")
    connection = load_config(project.config).connection("new")
    with Admin(project.connections["new"]) as admin, closing(open_target(connection, Traffic())) as target:
        spoil(admin, "MUG")

        with pytest.raises(Refusal, match=mug.id):
            target.fetch([mug.id])
        outcomes = target.write([Delete(mug), Delete(cup)])

        assert [type(outcome) for outcome in outcomes] == [Refused, Written]
        assert [row["productNumber"] for row in admin.search("product")] == [own("MUG")]


@pytest.mark.parametrize("is_active", [True, False])
def test_a_source_says_whether_an_unreadable_product_is_off_sale(project, is_active):
    variant = '{"productNumber": "A.1", "options": [{"id": "unknown"}]}'
    row = f'{{"productNumber": "A", "active": {str(is_active).lower()}, "children": [{variant}]}}'
    (project.folder / "product.json").write_text(f"[{row}]")
    project.read_from("shopware", path="product.json", currency="EUR", locale="en-GB")

    with closing(open_source(load_config(project.config).connection("old"), Traffic())) as source:
        assert [reading.is_off_sale for reading in source.read()] == [not is_active]
