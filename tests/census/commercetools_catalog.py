"""A small commercetools catalog with one of everything, and two ways to read it: from files and live."""

import json
from contextlib import closing

import httpx

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.canonical.reading import CatalogLoss, Extracted
from catalog_sync.config.file import load_config
from tests.project import Project

MOMENT = "2026-01-01T00:00:00.000Z"
_SOMEONE = {"clientId": "someone"}
_HISTORY = {
    "version": 1,
    "createdAt": MOMENT,
    "lastModifiedAt": MOMENT,
    "createdBy": _SOMEONE,
    "lastModifiedBy": _SOMEONE,
}


def en(text):
    return {"en": text}


def eur(cents):
    return {"type": "centPrecision", "currencyCode": "EUR", "centAmount": cents, "fractionDigits": 2}


def to(type_id, id_):
    return {"typeId": type_id, "id": id_}


def resource(id_, **fields):
    return {"id": id_, "key": id_, **_HISTORY, **fields}


def definition(name, /, **kind):
    return {"name": name, "label": en(name), "type": kind, "isRequired": False, "isSearchable": False}


def _product(key, **data):
    data = {"name": en(key), "slug": en(key), "categories": [], "variants": [], **data}
    versions = {"published": True, "hasStagedChanges": False, "current": data, "staged": data}
    links = {"productType": to("product-type", "goods"), "taxCategory": to("tax-category", "full")}
    return resource(key, masterData=versions, warnings=[{"code": "ImageProcessingOngoing"}], **links)


def _shared():
    rate = {"id": "r", "name": "DE 19 %", "amount": 0.19, "includedInPrice": True, "country": "DE"}
    definitions = [
        definition("note", name="text"),
        definition("remark", name="text"),
        definition("finish", name="enum", values=[{"key": "matt", "label": "Matt"}]),
        definition("colour", name="lenum", values=[{"key": "red", "label": en("Red")}]),
        definition("sizes", name="set", elementType={"name": "number"}),
        definition("related", name="reference", referenceTypeId="product"),
        definition("part", name="nested", typeReference=to("product-type", "part")),
        definition("care", name="text") | {"level": "Product"},
    ]
    home = to("category", "home")
    return {
        "product-types": [
            resource("goods", name="Goods", description="", attributes=definitions),
            resource("part", name="Part", description=""),
        ],
        "categories": [
            resource("mugs", name=en("Mugs"), slug=en("mugs"), parent=home, ancestors=[home]),
            resource("home", name=en("Home"), slug=en("home"), ancestors=[]),
        ],
        "tax-categories": [resource("full", name="Full", rates=[rate])],
        "channels": [resource("web", roles=["ProductDistribution", "InventorySupply"])],
        "customer-groups": [resource("trade", name="trade")],
    }


def catalog(model):
    """Return the resources by endpoint. Reading them gives no loss."""
    keyword = {"text": "mug", "suggestTokenizer": {"type": "custom", "inputs": ["cup"]}}
    page = {"categories": [to("category", "mugs")], "searchKeywords": en([keyword])}
    source = {"uri": "https://files.example/a.pdf", "dimensions": {"w": 1, "h": 1}}
    data = {
        "sku": "MUG",
        "attributes": [{"name": "note", "value": "Glazed"}],
        "images": [{"url": "https://files.example/a.jpg", "dimensions": {"w": 1, "h": 1}}],
        "assets": [{"id": "a", "name": en("Manual"), "sources": [source]}],
    }
    precise = eur(100) | {"type": "highPrecision", "preciseAmount": 1001, "fractionDigits": 3}
    scope = {"channel": to("channel", "web"), "customerGroup": to("customer-group", "trade")}
    prices = [
        {"id": "p1", "value": eur(1000), "tiers": [{"minimumQuantity": 5, "value": eur(900)}]},
        {"id": "p2", "value": precise, "country": "DE", **scope},
    ]
    stock = {"quantityOnStock": 5, "supplyChannel": to("channel", "web")}
    found = _shared() | {"inventory": [{"id": "i", **_HISTORY, "sku": "MUG", **stock}]}
    if model == "Classic":
        copies = {"price": prices[0], "scopedPrice": prices[0], "availability": {"isOnStock": True}}
        master = {"id": 1, **data, "prices": prices, "isMatchingVariant": True, **copies}
        found |= {"products": [_product("mug", masterVariant=master, **page)], "standalone-prices": []}
    else:
        owned = {"product": to("product", "mug"), "published": True}
        found |= {
            "products": [_product("mug", **page), _product("cup")],
            "variants": [
                resource("v1", variantId=1, current=data, **owned),
                resource("v2", variantId=2, current={"sku": "JUG"}, **owned),
                resource(
                    "v3", variantId=3, current={"sku": "CUP"}, **owned | {"product": to("product", "cup")}
                ),
            ],
            "standalone-prices": [each | _HISTORY | {"sku": "MUG", "active": True} for each in prices],
        }
    # No two places share an object, so that a value is planted in one only.
    return json.loads(json.dumps(found))


def from_files(resources, folder, monkeypatch):
    export = folder / ("modular" if "variants" in resources else "classic")
    export.mkdir(exist_ok=True)
    for endpoint, results in resources.items():
        (export / f"{endpoint}.json").write_text(json.dumps({"results": results, "total": len(results)}))
    return _read(folder, {"path": str(export)})


def live(resources, folder, monkeypatch):
    """Answer each request with all resources of its endpoint, so that only what is asked for arrives."""

    def answer(_, request):
        endpoint = request.url.path.removeprefix("/shop").strip("/")
        if endpoint == "oauth/token":
            return httpx.Response(200, json={"access_token": "token"})
        if not endpoint:
            model = "Modular" if "variants" in resources else "Classic"
            return httpx.Response(
                200, json={"languages": ["en"], "currencies": ["EUR"], "productCatalogModel": model}
            )
        assert set(request.url.params) <= {"where", "sort", "limit", "withTotal"}, "it may leave fields out"
        return httpx.Response(200, json={"results": resources[endpoint]})

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", answer)
    urls = dict.fromkeys(("url", "auth_url"), "http://127.0.0.1:1")
    return _read(folder, {**urls, "project_key": "shop", "client_id": "id", "client_secret": "secret"})


def _read(folder, settings):
    """Return the products, and the losses of both the products and the catalog."""
    project = Project(folder, {"platform": "commercetools", "prices_include_tax": True, **settings})
    with closing(open_source(load_config(project.config).connection("new"), Traffic())) as source:
        readings = list(source.read())
    assert [each for each in readings if not isinstance(each, Extracted | CatalogLoss)] == []
    read = [each for each in readings if isinstance(each, Extracted)]
    losses = [each.loss for each in readings if isinstance(each, CatalogLoss)]
    return [each.product for each in read], [*losses, *(loss for each in read for loss in each.losses)]
