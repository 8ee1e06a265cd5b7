"""One small, sound input for each reader, as the files of a folder."""

import json
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from catalog_sync.canonical import Brand, Media, StockLevel, Tier
from tests.adapters.commercetools import test_draft_files as drafts
from tests.adapters.shopware import test_store_api as store
from tests.builders import EN, category, family, gross, price, variant
from tests.cases import case
from tests.files import Converted

_CASES = (
    *("commercetools-drafts", "commercetools-channel-prices", "shopware-store-api", "shopware-lone-child"),
    *("inventory-all-states", "matrixify-columns", "graphql-response"),
)
_WRITTEN = ("canonical", "shopware", "commercetools", "shopify-csv", "shopify-json")
_PRICE = [{"currencyId": "b7d2554b0ce847cd82f3ac9bd1c0dfca", "gross": 11.9, "net": 10, "linked": True}]


def _resource(kind, id_, links=(), **attributes):
    relationships = {name: {"data": data} for name, data in dict(links).items()}
    return {"type": kind, "id": id_, "attributes": attributes, "relationships": relationships}


def _link(kind, id_):
    return {"type": kind, "id": id_}


_OF_THE_PARENT = {
    "tax": _link("tax", "t"),
    "children": [_link("product", "s")],
    "categories": [_link("category", "c")],
    "media": [_link("product_media", "g")],
    "prices": [_link("product_price", "p")],
    "extensions": _link("extension", "mug"),
}
_JSON_API = {
    "data": [
        _resource(
            "product", "mug", _OF_THE_PARENT, productNumber="MUG", name="Mug", price=_PRICE, childCount=1
        )
    ],
    "included": [
        _resource("tax", "t", name="Standard", taxRate=19),
        _resource(
            "product",
            "s",
            {"options": [_link("property_group_option", "o")]},
            productNumber="S",
            parentId="mug",
            stock=3,
        ),
        _resource(
            "property_group_option", "o", {"group": _link("property_group", "z")}, name="S", groupId="z"
        ),
        _resource("property_group", "z", name="Size"),
        _resource("category", "c", name="Cups", parentId=None, level=2),
        _resource("product_media", "g", {"media": _link("media", "m")}, mediaId="m", position=1),
        _resource("media", "m", url="https://example.com/mug.jpg", mimeType="image/jpeg"),
        _resource(
            "product_price", "p", {"rule": _link("rule", "r")}, ruleId="r", quantityStart=1, price=_PRICE
        ),
        _resource(
            "rule",
            "r",
            name="Trade",
            priority=1,
            conditions=[{"id": "a", "type": "alwaysValid"}],
        ),
        _resource("extension", "mug", gift={"wrap": True}),
    ],
    "meta": {"total": 1},
}
_TIERS = [
    store.calculated(9, 5.75, 4, listPrice={"price": 12}, regulationPrice={"price": 10}),
    store.calculated(8, 6.39, 5),
]
_DETAIL = {
    "product": store.child(
        "S", options=None, optionIds=["S"], calculatedPrices=_TIERS, customFields={"a": 1}
    ),
    "configurator": [store.SIZE | {"options": [store.option("S")]}],
}
_PROFILES = {
    "products.csv": "id;parent_id;product_number;active;stock;name;price_net;price_gross;tax_rate;weight;"
    "cover_media_url;categories;optionIds;sales_channel\n"
    "a;;MUG;1;0;Mug;10;11.9;19;0.3;https://example.com/mug.jpg;c;;web\nb;a;MUG.1;;3;;;;;;;;o;\n",
    "categories.csv": "id;parent_id;name;visible;active\nh;;Home;1;1\nc;h;Cups;1;1\n",
    "properties.csv": "id;name;position;group_id;group_name\no;S;1;z;Size\n",
    "prices.csv": "id;product_id;rule_id;price_net;price_gross;quantity_start;quantity_end\n"
    "p;a;r;8;9.52;1;\n",
}
_DOCUMENTS = {
    "json-api": [_JSON_API],
    "store-api-detail": [_DETAIL],
    "store-api-variants": [{"elements": [store.row(childCount=2), store.child("S"), store.child("L")]}],
    "import-requests": drafts.REQUESTS,
}
NAMES = (*_CASES, *(f"written-{to}" for to in _WRITTEN), *_DOCUMENTS, "shopware-profiles")


@cache
def sample(name):
    """Return the content of each file, by its name."""
    if name in _CASES:
        return {file.name: file.read_bytes() for file in sorted(case(name).iterdir())}
    if name in _DOCUMENTS:
        return {
            f"{'abcdef'[index]}.json": json.dumps(each).encode()
            for index, each in enumerate(_DOCUMENTS[name])
        }
    if name == "shopware-profiles":
        return {file: text.encode() for file, text in _PROFILES.items()}
    prices = (price("9.00", was="12.00", tiers=(Tier(min_quantity=5, amount=gross("8.00")),)),)
    shirt = family(
        "shirt",
        *(
            variant(size, size=size, prices=prices, stock=(StockLevel(quantity=2),)).but(sku=size)
            for size in "SM"
        ),
        key="shirt",
        categories=(category("Home", "Tops"),),
        brand=Brand(key="acme", name={EN: "Acme"}),
        media=(Media(url="https://example.com/shirt.jpg"),),
    )
    with TemporaryDirectory() as folder:
        path = Converted(Path(folder), [shirt], name.removeprefix("written-")).path
        return {path.name: path.read_bytes()}
