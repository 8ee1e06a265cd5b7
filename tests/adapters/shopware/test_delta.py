"""Which edits in a shop an incremental read notices."""

import time
from contextlib import closing
from datetime import UTC, datetime

import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.canonical import CountryRate, TaxClass
from catalog_sync.config.file import load_config
from tests.builders import category, price, shirt, simple, variant
from tests.shopware_admin import Admin, new_id

TAX = TaxClass(name="Cloth", rate=13, countries=(CountryRate(country="FR", rate=14),))


def advanced_price(admin):
    return {"id": admin.row("S", "prices")["prices"][0]["id"]}


def country_rate(admin):
    return admin.one("tax", "rules", name=TAX.name)["rules"][0]


def add_country_rate(admin):
    rule = country_rate(admin)
    columns = {name: rule[name] for name in ("taxId", "taxRuleTypeId", "taxRate")}
    admin.upsert("tax_rule", {"id": new_id(), "countryId": admin.one("country", iso="AT")["id"], **columns})


EDITS = {
    "variant price": lambda admin: admin.edit("S", price=[admin.price(3)]),
    "variant deleted": lambda admin: admin.delete("product", {"id": admin.row("S")["id"]}),
    "advanced price": lambda admin: admin.upsert(
        "product_price", advanced_price(admin) | {"price": [admin.price(3)]}
    ),
    "advanced price deleted": lambda admin: admin.delete("product_price", advanced_price(admin)),
    "translation": lambda admin: admin.edit("shirt", translations={"de-DE": {"name": "Hemd"}}),
    "category taken away": lambda admin: admin.delete(
        "product_category",
        {"productId": admin.row("shirt")["id"], "categoryId": admin.one("category", name="Tops")["id"]},
    ),
    "option renamed": lambda admin: admin.upsert(
        "property_group", {"id": admin.one("property-group", name="Test size")["id"], "name": "Fit"}
    ),
    "rate of a country": lambda admin: admin.upsert(
        "tax_rule", {"id": country_rate(admin)["id"], "taxRate": 15}
    ),
    "rate for a further country": add_country_rate,
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=list(EDITS))
def test_an_edit_marks_its_family_and_no_other(project, edit):
    small = variant("S", size="S", tax=TAX, prices=(price("10.00"), price("9.00", country="FR")))
    project.sync(
        shirt(
            small,
            variant("M", size="M", tax=TAX),
            categories=(
                category(
                    "Tops",
                ),
            ),
        ),
        simple("MUG"),
    )
    connection = load_config(project.config).connection("new")
    with Admin(project.connections["new"]) as admin, closing(open_source(connection, Traffic())) as shop:
        since = datetime.now(UTC)
        assert set(shop.changed(since)) == set()

        edit(admin)

        assert set(shop.changed(since)) == {admin.row("shirt")["id"]}


def test_an_idle_sync_that_also_looks_for_deletions_takes_ten_reads_at_most(shops):
    shops.stock(shirt("S", "M"))
    # The shop's clock counts in seconds.
    time.sleep(1.05 - time.time() % 1)
    shops.sync(overlap="0s")

    idle = shops.sync(overlap="0s", check_deletions_every="0s")

    assert (idle.is_incremental, idle.products.read) == (True, 0)
    assert idle.requests.read <= 10
