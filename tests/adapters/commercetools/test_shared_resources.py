"""Channels, customer groups and tax categories: their keys and roles, and what of them is not copied."""

import pytest

from catalog_sync.canonical import CountryRate, StockLevel, TaxClass
from catalog_sync.canonical.reading import CatalogLoss
from tests.adapters.commercetools.support import opened
from tests.builders import EN, price, simple
from tests.sandbox.commercetools.client import eur


def roles(merchant):
    return {each["key"]: set(each["roles"]) for each in merchant.all("channels")}


def test_a_channel_keeps_its_key_and_gets_the_roles_that_it_needs(shop, merchant):
    keys = ("dealer.eu", "dealer-eu", "B2B Süd", "x")
    prices = tuple(price(f"{number}.00", channel=key) for number, key in enumerate(keys, 1))
    stock = StockLevel(location="x", quantity=1), StockLevel(location='Lager "Nord"', quantity=2)

    shop.sync(simple("MUG", prices=prices, stock=stock))

    assert roles(merchant) == {
        **{key: {"ProductDistribution"} for key in keys},
        "x": {"ProductDistribution", "InventorySupply"},
        'Lager "Nord"': {"InventorySupply"},
    }
    shop.assert_settled()
    assert shop.verify().differences == 0


def test_what_an_earlier_release_made_under_rewritten_keys_is_reused(shop, merchant):
    both = ["InventorySupply", "ProductDistribution"]
    channel = merchant.create("channels", key="dealer-eu-35bada9d", roles=both)
    group = merchant.create("customer-groups", key="key-accounts-ebde76a1", groupName="Renamed since")
    rate = {"name": "VAT", "amount": 0.19, "includedInPrice": True, "country": "DE"}
    merchant.create("tax-categories", key="vat-de-ca5d18d3", name="Renamed since", rates=[rate])
    before = {path: merchant.all(path) for path in ("channels", "customer-groups", "tax-categories")}
    mug = simple(
        "MUG",
        prices=(price("9.00", channel="dealer.eu", customer_group="Key accounts"),),
        stock=(StockLevel(location="dealer.eu", quantity=1),),
        tax=TaxClass(key="vat.de", name="Standard", countries=(CountryRate(country="DE", rate=19),)),
    )

    shop.sync(mug)

    assert {path: merchant.all(path) for path in before} == before
    (held,) = merchant.variants("mug")["MUG"]["prices"]
    assert (held["channel"]["id"], held["customerGroup"]["id"]) == (channel["id"], group["id"])
    shop.assert_settled()
    assert shop.verify().differences == 0


def shared_losses(shop):
    with opened(shop) as source:
        return {
            (each.label, each.loss.field): each.loss.value
            for each in source.read()
            if isinstance(each, CatalogLoss)
        }


def test_what_is_not_copied_of_them_is_reported_once(shop, merchant):
    rate = {"name": "VAT", "key": "vat-de", "amount": 0.19, "includedInPrice": True, "country": "DE"}
    merchant.create("tax-categories", key="std", name="Standard", description="Most goods", rates=[rate])
    merchant.create("tax-categories", key="idle", name="Idle")
    merchant.create(
        "channels",
        key="web",
        roles=["ProductDistribution", "Primary"],
        name={EN: "Web shop"},
        description={EN: "Ours"},
        address={"country": "DE"},
        geoLocation={"type": "Point", "coordinates": [13.4, 52.5]},
    )
    merchant.create("channels", key="idle")
    merchant.create("customer-groups", key="b2b", groupName="Dealers")
    merchant.create("customer-groups", key="idle", groupName="Idle")
    scope = {
        "channel": {"typeId": "channel", "key": "web"},
        "customerGroup": {"typeId": "customer-group", "key": "b2b"},
    }
    kind, tax = merchant.create_type("plain"), {"typeId": "tax-category", "key": "std"}
    for sku in ("MUG", "CUP"):
        merchant.create_product(
            sku, kind, {"sku": sku, "prices": [{"value": eur(990), **scope}]}, taxCategory=tax
        )

    found = shared_losses(shop)

    expected = {
        ("tax category std", "tax.description"): "Most goods",
        ("tax category std", "tax.rates.name"): "VAT",
        ("tax category std", "tax.rates.key"): "vat-de",
        ("tax category idle", "tax"): "Idle",
        ("channel web", "channel.name"): "Web shop",
        ("channel web", "channel.description"): "Ours",
        ("channel web", "channel.address"): "DE",
        ("channel web", "channel.geoLocation"): "13.4",
        ("channel web", "channel.roles"): "Primary",
        ("channel idle", "channel"): "idle",
        ("customer group b2b", "customer_group.name"): "Dealers",
        ("customer group idle", "customer_group"): "Idle",
    }
    assert found.keys() == expected.keys()
    assert [place for place, text in expected.items() if text not in found[place]] == []


@pytest.mark.parametrize("group", ["trade", "Key accounts"])
def test_those_that_a_sync_made_have_nothing_to_report(shop, group):
    shop.sync(simple("MUG", prices=(price("9.00", channel="outlet", customer_group=group),)))

    assert shared_losses(shop) == {}
