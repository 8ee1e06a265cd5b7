import pytest

from catalog_sync.sandbox import Settings, serve
from tests.commercetools_admin import Merchant
from tests.sandbox.commercetools.client import Client, act, code, refused, skus, staged, variant


def change(shop, *actions):
    return shop.send("POST", "", {"version": shop.get("")["version"], "actions": list(actions)})


@pytest.mark.parametrize(
    ("version", "model"),
    [(None, None), ("classic", None), ("modular", "Modular"), ("in-migration", "InMigration")],
)
def test_the_settings_shape_the_project(version, model):
    project = Client(version=version, currencies=("JPY",), locales=("ja-JP",)).get("")
    assert (project["currencies"], project["languages"]) == (["JPY"], ["ja-JP"])
    assert project.get("productCatalogModel") == model


def test_unknown_settings_are_named():
    with pytest.raises(ValueError, match=r'"6\.5".*classic, modular, in-migration'):
        Client(version="6.5")
    with pytest.raises(ValueError, match='"ABC"'):
        Client(currencies=("ABC",))


def test_an_added_language_can_be_used(shop):
    assert code(shop.category, "kitchen", name={"fr": "Cuisine"}) == "InvalidInput"
    project = change(
        shop, act("changeLanguages", languages=["en-GB", "fr"]), act("changeCountries", countries=["FR"])
    )
    assert project["countries"] == ["FR"]
    assert shop.category("kitchen", name={"fr": "Cuisine"})["name"] == {"fr": "Cuisine"}


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        (act("changeLanguages", languages=[]), "InvalidOperation"),
        (act("changeLanguages", languages=["en_GB"]), "InvalidJsonInput"),
        (act("changeCurrencies", currencies=["EURO"]), "InvalidJsonInput"),
        (act("changeCurrencies", currencies=["EUR", "EUR"]), "InvalidOperation"),
        (act("changeCountries", countries=["de"]), "InvalidJsonInput"),
    ],
)
def test_a_bad_project_update_changes_nothing(shop, action, expected):
    assert code(change, shop, act("changeName", name="Other"), action) == expected
    assert shop.get("")["name"] == "Sandbox"


def test_the_catalog_model_changes_only_while_there_are_no_products(shop):
    change(shop, act("setProductCatalogModel", productCatalogModel="Modular"))
    assert "masterVariant" not in staged(shop.product())
    assert (
        refused(change, shop, act("setProductCatalogModel", productCatalogModel="Classic"))["status"] == 501
    )


def test_a_project_in_migration_still_embeds_variants():
    assert skus(staged(Client(version="in-migration").product("mug", variant("A")))) == ["A"]


def test_a_served_project_may_speak_a_language_without_a_region():
    with (
        serve("commercetools", Settings(locales=("en", "es-419"))) as sandbox,
        Merchant(sandbox.connection) as m,
    ):
        assert m.send("GET", "")["languages"] == ["en", "es-419"]
