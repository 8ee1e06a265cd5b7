"""Each field of Shopify's catalog types is carried, reported as a loss, or ignored for a reason."""

from contextlib import closing
from dataclasses import replace

import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.adapters.shopify.client import Client
from catalog_sync.canonical import Cost, Media, ProductType, StockLevel, TextAttribute, Tier
from catalog_sync.canonical.reading import CatalogLoss, Extracted
from catalog_sync.config.file import load_config
from catalog_sync.sandbox import Settings, serve
from tests.builders import DE, EN, category, gross, price, shirt, variant
from tests.census import shopify_fields as fields
from tests.census.shopify_planting import plant
from tests.census.verdicts import Carried, Ignored, Reported, require_complete
from tests.project import Project
from tests.sandbox.shopify.admin import SCHEMA
from tests.sandbox.shopify.contract import FILES, official_schema
from tests.shopify_admin import Merchant

HOSTED = {"film": "VIDEO", "model": "MODEL_3D"}
"""The sandbox hosts neither kind, so its images with these alt texts are made into them."""


def verdicts():
    found = dict.fromkeys(fields.CARRIED, Carried()) | dict.fromkeys(
        fields.REPORTED | fields.ALREADY_REPORTED, Reported()
    )
    pairs = [
        *found.items(),
        *((name, found[other]) for other, names in fields.STANDING_IN.items() for name in names),
        *((name, Ignored(reason)) for reason, names in fields.IGNORED.items() for name in names),
    ]
    assert len(dict(pairs)) == len(pairs), "a field has two verdicts"
    return dict(pairs)


def test_every_field_has_a_verdict():
    types = official_schema(next(iter(FILES))).type_map
    require_complete([f"{kind}.{name}" for kind in fields.TYPES for name in types[kind].fields], verdicts())


def stocked_shirt():
    def both(english):
        return {EN: english, DE: f"{english} auf Deutsch"}

    care = (TextAttribute(key="care", type="text", value="Rinse"),)
    images = [Media(url=f"https://images.example/{name}.jpg", alt={EN: name}) for name in ("front", *HOSTED)]
    unit = {"quantityValue": 0.5, "quantityUnit": "L", "referenceValue": 1, "referenceUnit": "L"}
    small = variant(
        "S",
        size="S",
        colour="Red",
        prices=(price("10.00"), price("15.00", "USD", tiers=(Tier(min_quantity=5, amount=gross("14.00")),))),
        costs=(Cost(currency="EUR", amount=gross("5.95")),),
        stock=(StockLevel(quantity=1), StockLevel(location="Warehouse", quantity=2)),
        weight_grams=500,
        attributes=care,
        media=images[:1],
        extensions={"shopify": {"unit_price": unit}},
    )
    product = shirt(
        small,
        variant("M", size="M", colour="Red"),
        name=both("Shirt"),
        product_type=ProductType(key="Top", name={EN: "Top"}),
        attributes=care,
        media=(*images, Media(url="https://vimeo.com/1", kind="video")),
        categories=(category("Tops"),),
    )
    size, colour = product.options
    values = tuple(each.but(name=both(each.key)) for each in size.values)
    return product.but(options=(size.but(name=both(size.key), values=values), colour))


def add_what_is_only_reported(merchant):
    small = merchant.variant("S", "id product { id } inventoryItem { id }")
    product = small["product"]["id"]
    rule = {"quantityRulesToAdd": [{"variantId": small["id"], "minimum": 2, "increment": 1}]}
    nothing = {name: [] for name in SCHEMA.type_map["QuantityPricingByVariantUpdateInput"].fields}
    merchant.do(
        "quantityPricingByVariantUpdate", priceListId=merchant.ids("priceLists")[0], input=nothing | rule
    )
    content = merchant.get("translatableResource", "translatableContent { digest }", resourceId=product)
    adapted = {
        "locale": "de",
        "key": "title",
        "value": "Leiberl",
        "marketId": merchant.named("markets", "US"),
    }
    adapted["translatableContentDigest"] = content["translatableContent"][0]["digest"]
    merchant.do("translationsRegister", resourceId=product, translations=[adapted])
    later = {"publicationId": merchant.ids("publications")[0], "publishDate": "2099-01-01T00:00:00Z"}
    merchant.do("publishablePublish", id=merchant.set_product(title="Later")["id"], input=[later])


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    with (
        serve("shopify", Settings(currencies=("EUR", "USD"))) as sandbox,
        Merchant(sandbox.connection) as merchant,
    ):
        project = Project(tmp_path_factory.mktemp("census"), {**sandbox.connection, "quantity_pricing": True})
        merchant.switch(market_breaks=True)
        project.sync(stocked_shirt())
        add_what_is_only_reported(merchant)
        yield load_config(project.config).connection("new"), merchant


def read(shop, field=None, value=None):
    """Return the products as text, and the losses, with the value planted in every answer."""
    post, planted = Client._post, []

    def post_and_plant(client, query, variables, effect):
        body = post(client, query, variables, effect)
        for product in body["data"].get("nodes", ()):
            for file in product["media"]["nodes"]:
                if kind := HOSTED.get(file["alt"]):
                    file |= {"mediaContentType": kind, "sources": [file.pop("image")]}
        # The list of ids stays true, so that the products are found.
        if field and query.startswith("query") and not query.startswith("query ProductIds"):
            planted.append(plant(official_schema("2026-07"), query, body["data"], field, value))
        return body

    with pytest.MonkeyPatch.context() as patch, closing(open_source(shop[0], Traffic())) as source:
        patch.setattr(Client, "_post", post_and_plant)
        readings = list(source.read())
    assert field is None or any(planted), "no request asks for it"
    assert [each for each in readings if not isinstance(each, Extracted | CatalogLoss)] == []
    extracted = [each for each in readings if isinstance(each, Extracted)]
    losses = {each.loss for each in readings if isinstance(each, CatalogLoss)}
    return "".join(each.product.to_json() for each in extracted), losses.union(
        *(each.losses for each in extracted)
    )


@pytest.fixture(scope="module")
def unplanted(shop):
    found = read(shop)
    assert read(shop) == found
    return found


def has_mark(value):
    return value is fields.marked or (not callable(value) and fields.MARK in str(value))


@pytest.mark.parametrize("field", fields.CARRIED)
def test_a_carried_field_reaches_the_product(shop, unplanted, field):
    products, _ = read(shop, field, fields.CARRIED[field])

    assert products != unplanted[0]
    assert fields.MARK in products or not has_mark(fields.CARRIED[field])


@pytest.mark.parametrize("field", fields.REPORTED)
def test_a_reported_field_gives_a_loss(shop, unplanted, field):
    _, losses = read(shop, field, fields.REPORTED[field])

    assert losses - unplanted[1]
    assert any(fields.MARK in loss.value for loss in losses) or not has_mark(fields.REPORTED[field])


@pytest.mark.parametrize("bulk_read_from", [250, 1])
def test_the_shops_own_values_give_their_losses_and_its_defaults_none(shop, bulk_read_from):
    connection = replace(shop[0], table={**shop[0].table, "bulk_read_from": bulk_read_from})
    item = shop[1].variant("S", "inventoryItem { id }")["inventoryItem"]["id"]

    def declare(general, *by_country):
        codes = [{"countryCode": "US", "harmonizedSystemCode": each} for each in by_country]
        values = {"harmonizedSystemCode": general, "countryHarmonizedSystemCodes": codes}
        shop[1].do("inventoryItemUpdate", id=item, input=values)

    declare("691200", "6912001000")
    try:
        _, losses = read((connection, shop[1]))
    finally:
        declare(None)

    named = [
        [name for name, words in fields.ALREADY_REPORTED.items() if words in loss.value] for loss in losses
    ]
    assert sorted(named) == [[name] for name in sorted(fields.ALREADY_REPORTED)]
