"""Texts, keys, categories, files and the fields that travel in attributes."""

from decimal import Decimal

from catalog_sync.canonical import Brand, Cost, Dimensions, Media, StockLevel
from tests.adapters.commercetools.support import both_models
from tests.builders import DE, EN, category, gross, own, shirt, simple, variant
from tests.commercetools_admin import values_of
from tests.project import counts, losses
from tests.sandbox.commercetools.client import en


def picture(name, **fields):
    return Media(url=f"https://img.example/{name}", **fields)


def test_a_language_that_the_project_lacks_is_reported(shop, merchant):
    summary = shop.sync(simple("MUG", name={EN: "Mug", DE: "Becher", "fr-FR": "Tasse"}))

    assert merchant.product("mug")["masterData"]["current"]["name"] == {EN: "Mug", DE: "Becher"}
    assert ["fr-FR" in each.model_dump_json() for each in summary.loss_report] == [True]
    shop.assert_settled()


def test_a_slug_or_key_that_breaks_the_pattern_is_reported(shop, merchant):
    summary = shop.sync(simple("MUG", slug={EN: "küche/becher"}).but(key="mug no. 1"))

    (stored,) = merchant.all("products")
    assert stored["key"].startswith("sync-")
    assert stored["masterData"]["current"]["slug"][EN].startswith("kuche-becher-")
    assert losses(summary) == {("unsupported", "key"), ("adjusted", "slug")}
    shop.assert_settled()


def test_the_merchants_own_key_is_kept(shop, merchant):
    merchant.create_product("theirs", merchant.create_type("mugs"), {"sku": "MUG"})

    summary = shop.sync(simple("MUG"))

    assert (counts(summary), losses(summary)) == ({"updated": 1}, {("kept", "key")})
    assert merchant.variants("theirs")["MUG"]["prices"][0]["value"]["centAmount"] == 1000


@both_models
def test_skus_with_quotes_and_backslashes_are_found_again(shop, merchant):
    skus = ['12" x', "a\\", '") or sku in ("', "{}", "größe 50%&#+"]
    shop.sync(
        shirt(*(variant(sku, size=sku, stock=(StockLevel(quantity=1),)) for sku in skus)).without("key")
    )
    shop.lose_state()

    shop.assert_settled()

    assert merchant.stock() == dict.fromkeys(skus, 1)


def test_categories_are_created_from_the_top_and_reused_by_name(shop, merchant):
    home = merchant.create("categories", name=en("home"), slug=en("theirs"))
    mugs = category("Home", "Kitchen", "Mugs")

    shop.sync(simple("MUG", categories=(mugs,)), simple("CUP", categories=(mugs.parent,)))

    held = {each["name"][EN]: each for each in merchant.all("categories")}
    assert (len(merchant.all("categories")), held["home"]) == (3, home)
    assert [each["id"] for each in held["Mugs"]["ancestors"]] == [home["id"], held["Kitchen"]["id"]]
    assert [each["id"] for each in merchant.product("mug")["masterData"]["current"]["categories"]] == [
        held["Mugs"]["id"]
    ]
    shop.assert_settled()


def test_a_category_gains_translations_and_keeps_its_texts(shop, merchant):
    shop.sync(simple("MUG", categories=(category("Mugs"),)))

    summary = shop.sync(simple("MUG", categories=(category("Mugs", name={EN: "Beakers", DE: "Becher"}),)))

    assert [each["name"] for each in merchant.all("categories")] == [{EN: "Mugs", DE: "Becher"}]
    assert ("kept", "categories") in losses(summary)
    shop.assert_settled()


@both_models
def test_images_and_assets_are_reordered_relabelled_and_removed(shop, merchant):
    manual, video = picture("manual.pdf", kind="document"), picture("spin.mp4", kind="video")
    shop.sync(simple("MUG", media=(picture("a.jpg"), picture("b.jpg"), picture("c.jpg"), manual, video)))

    shop.sync(simple("MUG", media=(picture("c.jpg", alt={EN: "Side"}), picture("a.jpg"), video, manual)))

    held = merchant.variants("mug")["MUG"]
    assert [(each["url"], each.get("label")) for each in held["images"]] == [
        (picture("c.jpg").url, "Side"),
        (picture("a.jpg").url, None),
    ]
    assert [each["sources"][0]["uri"] for each in held["assets"]] == [video.url, manual.url]
    shop.assert_settled()


@both_models
def test_fields_that_commercetools_lacks_travel_in_attributes(shop, merchant):
    sizes = {"weight_grams": Decimal("250.5"), "dimensions": Dimensions(height_mm=90), "barcode": "0123"}
    shop.sync(simple("MUG", brand=Brand(key="acme", name={EN: "Acme"}), tags=("new", "blue"), **sizes))

    held = values_of(merchant.variants("mug")["MUG"]) | values_of(
        merchant.product("mug")["masterData"]["current"]
    )
    assert held == {
        "catalog-brand": {EN: "Acme"},
        "catalog-tags": ["blue", "new"],
        "catalog-barcode": "0123",
        "catalog-weight-grams": 250.5,
        "catalog-height-mm": 90,
    }
    (read,) = shop.products()
    assert (read.brand.name, read.tags, read.attributes) == ({EN: "Acme"}, ("blue", "new"), ())
    assert read.variants[0].stated(sizes) == sizes
    shop.assert_settled()


def test_what_a_variant_has_no_place_for_is_reported(shop):
    costs = (Cost(currency="EUR", amount=gross("4.00")),)

    summary = shop.sync(shirt(variant("A", size="S", name={EN: "Small"}, costs=costs, stock_policy="deny")))

    assert {field for kind, field in losses(summary) if kind == "unsupported"} == {
        "name",
        "costs",
        "stock_policy",
    }


def test_stock_at_a_location_goes_to_a_channel_that_gains_the_role(shop, merchant):
    merchant.create("channels", key="berlin", roles=["ProductDistribution"])

    shop.sync(simple("MUG", stock=(StockLevel(quantity=1), StockLevel(quantity=2, location="berlin"))))

    berlin = merchant.one("channels", "berlin")
    assert set(berlin["roles"]) == {"ProductDistribution", "InventorySupply"}
    assert {
        (each["sku"], each.get("supplyChannel", {}).get("id")): each["quantityOnStock"]
        for each in merchant.all("inventory")
    } == {(own("MUG"), None): 1, (own("MUG"), berlin["id"]): 2}
