"""A load and an update against a server that others wrote, within the actions that it has.

CATALOG_SYNC_COMMERCETOOLS_MOCK names the folder that npm installed it in. Once it is set, nothing skips.
"""

import os
import subprocess
from pathlib import Path

import pytest

from catalog_sync.canonical import Media
from tests.adapters.commercetools.support import attribute, stock
from tests.builders import DE, EN, category, own, price, shirt, simple, variant
from tests.catalogs.stores import read_store
from tests.commercetools_admin import Merchant, values_of
from tests.project import Project, counts
from tests.sandbox.commercetools.client import act

VARIABLE = "CATALOG_SYNC_COMMERCETOOLS_MOCK"


@pytest.fixture(scope="module")
def url():
    if not (folder := os.environ.get(VARIABLE)):
        pytest.skip(
            f"npm's @labdigital/commercetools-mock is not installed, or {VARIABLE} does not name its folder"
        )
    script = Path(__file__).with_name("independent_server.mjs").read_text("utf-8")
    command = ["node", "--input-type=module", "--eval", script]
    with subprocess.Popen(
        command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            url = server.stdout.readline().strip()
            assert url.startswith("http://127.0.0.1:"), f"The server in {folder} did not start."
            yield url
        finally:
            server.kill()


@pytest.fixture
def commercetools(url, tmp_path):
    """Any project key is an empty project."""
    connection = {
        "url": url,
        "auth_url": url,
        "project_key": tmp_path.name,
        "client_id": "mock-id",
        "client_secret": "mock-secret",
    }
    with Merchant(connection) as merchant:
        settings = (
            act("changeLanguages", languages=[EN, DE]),
            act("changeCurrencies", currencies=["EUR", "USD"]),
        )
        actions = [*settings, act("changeCountries", countries=["DE", "AT"])]
        merchant.send("POST", "", {"version": merchant.send("GET", "")["version"], "actions": actions})
    return Project(tmp_path, {"platform": "commercetools", **connection})


def pictures(*names):
    return tuple(Media(url=f"https://img.example/{name}.jpg") for name in names)


def cents(held):
    return {
        (each["value"]["currencyCode"], each.get("country")): each["value"]["centAmount"]
        for each in held["prices"]
    }


def test_a_catalog_is_loaded_and_updated(commercetools, merchant):
    prices = price("10.00"), price("11.00", country="AT")
    small = variant("SHIRT-S", size="S", prices=prices, stock=stock(3))
    first = {"categories": (category("Men", "Shirts"),), "attributes": (attribute("fabric", "text", "Wool"),)}
    # The server cannot add an enum value later, so another product brings "L" with the load.
    others = simple("MUG"), shirt(variant("CAP-L", size="L")).but(id="CAP", key=own("cap"))

    summary = commercetools.sync(shirt(small, "M", media=pictures("a", "b"), **first), *others)

    assert counts(summary) == {"created": 3}
    assert cents(merchant.variants("shirt")["SHIRT-S"]) == {("EUR", None): 1000, ("EUR", "AT"): 1100}
    assert merchant.stock() == {"SHIRT-S": 3}
    commercetools.assert_settled()

    small = small.but(prices=(price("8.00"), price("9.00", "USD")), stock=stock(5))
    second = {"categories": (category("Sale"),), "attributes": (attribute("fabric", "text", "Silk"),)}
    edited = shirt("L", small, name={EN: "Shirt", DE: "Hemd"}, media=pictures("c", "a"), **second)

    summary = commercetools.sync(edited, others[0].but(status="draft"), others[1])

    assert counts(summary) == {"updated": 2, "unchanged": 1}
    data, variants = merchant.product("shirt")["masterData"]["current"], merchant.variants("shirt")
    assert (list(variants), data["name"]) == (["SHIRT-L", "SHIRT-S"], {EN: "Shirt", DE: "Hemd"})
    assert cents(variants["SHIRT-S"]) == {("EUR", None): 800, ("USD", None): 900}
    assert [values_of(each)["fabric"] for each in variants.values()] == ["Silk", "Silk"]
    assert [each["url"] for each in variants["SHIRT-S"]["images"]] == [
        each.url for each in pictures("c", "a")
    ]
    assert [each["id"] for each in data["categories"]] == [merchant.one("categories", "Sale")["id"]]
    assert (merchant.stock(), merchant.product("mug")["masterData"]["published"]) == ({"SHIRT-S": 5}, False)
    commercetools.assert_settled()
    commercetools.lose_state()
    commercetools.assert_settled()


@pytest.mark.slow
def test_a_real_catalog_is_loaded(commercetools, merchant):
    def prices(connection):
        return {
            (each.sku, held.key): held.amount
            for product in commercetools.products(connection)
            for each in product.variants
            for held in each.prices
            if held.currency != "GBP"
        }

    read_store(commercetools, "b2c-lifestyle")

    assert counts(commercetools.sync()) == {"created": 117}

    assert prices("new") == prices("old")
    commercetools.assert_settled()
