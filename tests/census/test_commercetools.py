"""Every field of the official schema's catalog types is carried, reported or ignored for a reason."""

import json
import re
from functools import reduce
from typing import NamedTuple

import pytest

from tests.census.commercetools_catalog import (
    MOMENT,
    catalog,
    definition,
    en,
    eur,
    from_files,
    live,
    to,
)
from tests.census.verdicts import Carried, Ignored, Reported, require_complete
from tests.corpus import corpus

ROOTS = (
    *("Product", "Variant", "StandalonePrice", "InventoryEntry", "Category"),
    *("ProductType", "TaxCategory", "Channel", "CustomerGroup"),
)


class Entry(NamedTuple):
    verdict: object
    planted: object = None
    """A value that the catalog does not have in that field. `None` takes the field away."""
    loss: str | None = None
    beside: dict | None = None
    """Other fields of the same object that must change with it."""


def carried(value, **beside):
    return Entry(Carried(), value, beside=beside)


def reported(value, loss, **beside):
    return Entry(Reported(), value, loss, beside)


def ignored(reason):
    return Entry(Ignored(reason))


TEXT = carried(en("planted"))
CUSTOM = {"type": to("type", "extra"), "fields": {"note": "planted"}}
RATING = {"averageRating": 4, "count": 2}
ASSET = {"id": "b", "name": en("Planted"), "sources": [{"uri": "https://files.example/b.pdf"}]}
OWN_ID = ignored("each project gives its own, and references to it are followed")
TAG = ignored("it names the kind of object, which the fields beside it show")
COPY = ignored("it repeats one of the variant's prices, and is reported where those are not read")
WARNINGS = ignored("only the answer to a write has them")
HISTORY = dict.fromkeys(
    ("version", "createdAt", "createdBy", "lastModifiedAt", "lastModifiedBy"),
    ignored("each project records its own"),
)
PAGE = dict.fromkeys(("name", "slug", "description", "metaTitle", "metaDescription", "metaKeywords"), TEXT)
SIZE = dict.fromkeys("wh", carried(7))
VARIANT_DATA = {
    "sku": carried("PLANTED"),
    "attributes": carried([]),
    "images": carried([]),
    "assets": carried([ASSET]),
}
PRICE = {
    "id": OWN_ID,
    "key": carried("planted"),
    "value": carried(eur(7)),
    "tiers": carried([]),
    "country": carried("AT"),
    "customerGroup": carried(to("customer-group", "trade")),
    "channel": carried(to("channel", "web")),
    "validFrom": carried(MOMENT),
    "validUntil": carried(MOMENT),
    "discounted": reported({"value": eur(7), "discount": to("product-discount", "d")}, "prices.discounted"),
    "custom": reported(CUSTOM, "prices.custom"),
    "recurrencePolicy": reported(to("recurrence-policy", "weekly"), "prices"),
}
MONEY = {
    "type": TAG,
    "currencyCode": carried("USD"),
    "centAmount": carried(7),
    "fractionDigits": carried(3, preciseAmount=7),
}

DATA = "products 0 masterData current"
MASTER = f"{DATA} masterVariant"
DEFINED = "product-types 0 attributes"
# By type: where the catalog has one, and each field's verdict. A place that starts with "modular" is in the
# Modular catalog.
CENSUS = {
    "Product": (
        "products 0",
        {
            **HISTORY,
            "id": carried("planted"),
            "key": carried("planted"),
            "productType": carried(to("product-type", "part")),
            "masterData": carried(catalog("Classic")["products"][0]["masterData"] | {"published": False}),
            "taxCategory": carried(None),
            "priceMode": carried("Standalone"),
            "state": reported(to("state", "review"), "state"),
            "reviewRatingStatistics": reported(RATING, "reviewRatingStatistics"),
            "warnings": WARNINGS,
        },
    ),
    "ProductCatalogData": (
        "products 0 masterData",
        {
            "published": carried(False),
            "current": carried({"name": en("Jug"), "slug": en("jug"), "masterVariant": {"id": 1}}),
            "staged": reported({"name": en("Jug"), "slug": en("jug")}, "staged", hasStagedChanges=True),
            "hasStagedChanges": ignored("it only says whether the staged data differs, which is reported"),
        },
    ),
    "ProductData": (
        DATA,
        {
            **PAGE,
            "categories": carried([to("category", "home")]),
            "categoryOrderHints": carried({"mugs": "0.5"}),
            "searchKeywords": carried({}),
            "attributes": carried([{"name": "care", "value": "Rinse"}]),
            "masterVariant": carried({"id": 1}),
            "variants": carried([{"id": 2, "sku": "JUG"}]),
            "defaultVariant": carried(to("variant", "v2")),
        },
    ),
    "SearchKeyword": (
        f"{DATA} searchKeywords en 0",
        {"text": carried("planted"), "suggestTokenizer": carried(None)},
    ),
    **{
        name: (f"{DATA} searchKeywords en 0 suggestTokenizer", {"type": carried("whitespace"), **more})
        for name, more in (
            ("SuggestTokenizer", {}),
            ("WhitespaceTokenizer", {}),
            ("CustomTokenizer", {"inputs": carried(["planted"])}),
        )
    },
    "ProductVariant": (
        MASTER,
        {
            **VARIANT_DATA,
            "id": carried(7),
            "key": carried("planted"),
            "prices": carried([]),
            **dict.fromkeys(("price", "scopedPrice", "scopedPriceDiscounted", "recurrencePrices"), COPY),
            "availability": ignored("it repeats the inventory, and is reported where that is not read"),
            "isMatchingVariant": ignored("it says how a search found the product"),
        },
    ),
    "Variant": (
        "modular variants 0",
        {
            **HISTORY,
            "id": OWN_ID,
            "key": carried("planted"),
            "variantId": carried(7),
            "product": carried(to("product", "cup")),
            "published": carried(False),
            "current": carried({"sku": "PLANTED"}),
            "staged": reported({"sku": "PLANTED"}, "staged"),
            "warnings": WARNINGS,
        },
    ),
    "VariantData": ("modular variants 0 current", VARIANT_DATA),
    "Attribute": (f"{MASTER} attributes 0", {"name": carried("remark"), "value": carried("planted")}),
    "Image": (
        f"{MASTER} images 0",
        {
            "url": carried("https://files.example/b.jpg"),
            "label": carried("planted"),
            "dimensions": carried({"w": 0, "h": 0}),
        },
    ),
    "ImageDimensions": (f"{MASTER} images 0 dimensions", SIZE),
    "Asset": (
        f"{MASTER} assets 0",
        {
            "id": OWN_ID,
            "key": carried("planted"),
            "name": TEXT,
            "description": TEXT,
            "tags": carried(["planted"]),
            "sources": carried(ASSET["sources"]),
            "custom": reported(CUSTOM, "media"),
        },
    ),
    "AssetSource": (
        f"{MASTER} assets 0 sources 0",
        {
            "uri": carried("https://files.example/b.pdf"),
            "key": carried("planted"),
            "contentType": carried("text/plain"),
            "dimensions": carried(None),
        },
    ),
    "AssetDimensions": (f"{MASTER} assets 0 sources 0 dimensions", SIZE),
    "Price": (f"{MASTER} prices 0", PRICE),
    "PriceTier": (f"{MASTER} prices 0 tiers 0", {"minimumQuantity": carried(7), "value": carried(eur(7))}),
    **dict.fromkeys(("TypedMoney", "CentPrecisionMoney"), (f"{MASTER} prices 0 value", MONEY)),
    "HighPrecisionMoney": (
        f"{MASTER} prices 1 value",
        {
            **MONEY,
            "preciseAmount": carried(7),
            "fractionDigits": carried(4),
            "centAmount": ignored("it is preciseAmount, rounded"),
        },
    ),
    "StandalonePrice": (
        "modular standalone-prices 0",
        {
            **HISTORY,
            **PRICE,
            "sku": carried("JUG"),
            "active": reported(False, "prices"),
            "staged": reported({"value": eur(7)}, "prices.staged"),
        },
    ),
    "InventoryEntry": (
        "inventory 0",
        {
            **HISTORY,
            "id": OWN_ID,
            "sku": carried("PLANTED"),
            "supplyChannel": carried(None),
            "quantityOnStock": carried(7),
            "availableQuantity": carried(2),
            "key": reported("planted", "inventory.key"),
            **dict.fromkeys(
                ("minCartQuantity", "maxCartQuantity", "restockableInDays", "reservationExpirationInMinutes"),
                reported(7, "stock"),
            ),
            "expectedDelivery": reported(MOMENT, "stock"),
            "stockLevels": reported({"safetyStock": 7}, "stock"),
            "custom": reported(CUSTOM, "stock"),
        },
    ),
    "Category": (
        "categories 0",
        {
            **HISTORY,
            **PAGE,
            "id": OWN_ID,
            "key": carried("planted"),
            "parent": carried(None),
            "ancestors": ignored("they follow from the parents"),
            "orderHint": carried("0.7"),
            "externalId": carried("planted"),
            "assets": reported([ASSET], "categories"),
            "custom": reported(CUSTOM, "categories"),
        },
    ),
    "ProductType": (
        "product-types 0",
        {
            **HISTORY,
            "id": OWN_ID,
            **dict.fromkeys(("key", "name", "description"), carried("planted")),
            "attributes": carried([definition("note", name="text")]),
        },
    ),
    "AttributeDefinition": (
        f"{DEFINED} 1",
        {
            "name": carried("planted"),
            "label": TEXT,
            "inputTip": TEXT,
            "type": carried({"name": "number"}),
            "level": carried("Product"),
            "attributeConstraint": carried("Unique"),
            "inputHint": carried("MultiLine"),
            **dict.fromkeys(("isRequired", "isSearchable"), carried(True)),
        },
    ),
    "AttributeType": (f"{DEFINED} 1 type", {"name": carried("number")}),
    **{
        f"Attribute{kind}Type": (f"{DEFINED} 1 type", {"name": carried(kind.lower())})
        for kind in ("Boolean", "Date", "DateTime", "Money", "Number", "Time")
    },
    "AttributeLocalizableTextType": (f"{DEFINED} 1 type", {"name": carried("ltext")}),
    "AttributeTextType": (f"{DEFINED} 4 type elementType", {"name": carried("text")}),
    "AttributeEnumType": (f"{DEFINED} 2 type", {"name": carried("lenum"), "values": carried([])}),
    "AttributeLocalizedEnumType": (f"{DEFINED} 3 type", {"name": carried("enum"), "values": carried([])}),
    "AttributePlainEnumValue": (
        f"{DEFINED} 2 type values 0",
        dict.fromkeys(("key", "label"), carried("new")),
    ),
    "AttributeLocalizedEnumValue": (f"{DEFINED} 3 type values 0", {"key": carried("new"), "label": TEXT}),
    "AttributeSetType": (f"{DEFINED} 4 type", {"name": TAG, "elementType": carried({"name": "date"})}),
    "AttributeReferenceType": (f"{DEFINED} 5 type", {"name": TAG, "referenceTypeId": carried("category")}),
    "AttributeNestedType": (
        f"{DEFINED} 6 type",
        {"name": TAG, "typeReference": carried(to("product-type", "goods"))},
    ),
    "TaxCategory": (
        "tax-categories 0",
        {
            **HISTORY,
            "id": OWN_ID,
            **dict.fromkeys(("key", "name"), carried("planted")),
            "rates": carried([]),
            "description": reported("planted", "tax.description"),
        },
    ),
    "TaxRate": (
        "tax-categories 0 rates 0",
        {
            "id": OWN_ID,
            "amount": carried(0.07),
            "includedInPrice": carried(False),
            "country": carried("AT"),
            "state": carried("Bavaria"),
            "name": reported("planted", "tax.rates.name"),
            "key": reported("planted", "tax.rates.key"),
            "subRates": reported([{"name": "planted", "amount": 0.19}], "tax"),
        },
    ),
    "Channel": (
        "channels 0",
        {
            **HISTORY,
            "id": OWN_ID,
            "key": carried("planted"),
            "roles": reported(["Primary"], "channel.roles"),
            "name": reported(en("planted"), "channel.name"),
            "description": reported(en("planted"), "channel.description"),
            "address": reported({"country": "DE"}, "channel.address"),
            "geoLocation": reported({"type": "Point", "coordinates": [1, 2]}, "channel.geoLocation"),
            "custom": reported(CUSTOM, "channel.custom"),
            "reviewRatingStatistics": reported(RATING, "channel.reviewRatingStatistics"),
        },
    ),
    "CustomerGroup": (
        "customer-groups 0",
        {
            **HISTORY,
            "id": OWN_ID,
            "key": carried("planted"),
            "name": reported("planted", "customer_group.name"),
            "custom": reported(CUSTOM, "customer_group.custom"),
        },
    ),
}
ENTRIES = {f"{kind}.{name}": entry for kind, (_, fields) in CENSUS.items() for name, entry in fields.items()}
PLACES = {"ProductData.defaultVariant": f"modular {DATA}"}
"""Where a field needs another place than the rest of its type."""

both_readers = pytest.mark.parametrize("read", [from_files, live])


def located(place):
    """Return a fresh catalog, and its object at that place."""
    resources = catalog("Modular" if place.startswith("modular") else "Classic")
    steps = (int(step) if step.isdigit() else step for step in place.removeprefix("modular").split())
    return resources, reduce(lambda value, step: value[step], steps, resources)


def schema_fields():
    """Name the fields of the catalog's resources, and those of every type that a carried field holds."""
    models = json.loads(corpus("specs/commercetools/http-api.schema.json").read_text("utf-8"))["$defs"]
    fields, seen, waiting = [], set(), list(ROOTS)
    while waiting:
        # What a reference leads to is among the roots, or else the reference itself is reported.
        if (kind := waiting.pop()) in seen or kind.endswith("Reference"):
            continue
        seen.add(kind)
        inner = [value for name, value in models[kind].items() if name != "properties"]
        for name, described in models[kind].get("properties", {}).items():
            fields.append(field := f"{kind}.{name}")
            if field in ENTRIES and ENTRIES[field].verdict == Carried():
                inner.append(described)
        waiting += re.findall(r"#/\$defs/(\w+)", json.dumps(inner))
    return fields, models


def test_every_field_has_a_verdict():
    require_complete(schema_fields()[0], {name: entry.verdict for name, entry in ENTRIES.items()})


def test_a_projection_has_no_field_that_a_product_lacks():
    fields, models = schema_fields()
    kinds = ("Product", "ProductCatalogData", "ProductData")
    known = {field.partition(".")[2] for field in fields if field.partition(".")[0] in kinds}

    assert models["ProductProjection"]["properties"].keys() - known == set()


@both_readers
@pytest.mark.parametrize("model", ["Classic", "Modular"])
def test_the_catalog_as_it_is_gives_no_loss(read, model, tmp_path, monkeypatch):
    products, losses = read(catalog(model), tmp_path, monkeypatch)

    assert (products[0].key, losses) == ("mug", [])


@both_readers
@pytest.mark.parametrize("kind", CENSUS)
def test_a_planted_value_is_carried_or_reported_as_its_verdict_says(read, kind, tmp_path, monkeypatch):
    unplanted, untrue = {}, []
    for name, entry in CENSUS[kind][1].items():
        if isinstance(entry.verdict, Ignored):
            continue
        place = PLACES.get(f"{kind}.{name}", CENSUS[kind][0])
        resources, part = located(place)
        if place not in unplanted:
            unplanted[place] = read(resources, tmp_path, monkeypatch)[0]
        part.update({name: entry.planted, **entry.beside})
        if entry.planted is None:
            del part[name]

        products, losses = read(resources, tmp_path, monkeypatch)

        is_true = (
            entry.loss in [each.field for each in losses] if entry.loss else products != unplanted[place]
        )
        untrue += [] if is_true else [name]
    assert untrue == []


@both_readers
@pytest.mark.parametrize("place", sorted({place for place, _ in CENSUS.values() if "Tokenizer" not in place}))
def test_a_field_that_the_schema_does_not_have_yet_is_named(read, place, tmp_path, monkeypatch):
    resources, part = located(place)
    part["brandNew"] = "planted"

    _, losses = read(resources, tmp_path, monkeypatch)

    assert [(each.field.rpartition(".")[2], each.value) for each in losses] == [("brandNew", "planted")]


@pytest.mark.parametrize(
    ("endpoint", "named"),
    [
        ("inventory", {"variants.availability"}),
        ("standalone-prices", {"variants.price", "variants.scopedPrice"}),
    ],
)
def test_copies_of_stock_and_prices_are_named_where_the_originals_are_not_read(
    endpoint, named, tmp_path, monkeypatch
):
    resources = catalog("Classic")
    resources["products"][0]["priceMode"] = "Standalone"
    del resources[endpoint]

    _, losses = from_files(resources, tmp_path, monkeypatch)

    assert {each.field for each in losses if each.field.startswith("variants.")} == named
