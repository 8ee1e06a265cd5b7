"""A product that a file has unpublished goes off sale, even if the rest of it cannot be read."""

import json

import pytest

from tests.builders import own
from tests.project import counts
from tests.shopware_admin import Admin

DEFAULT_CURRENCY = "b7d2554b0ce847cd82f3ac9bd1c0dfca"
MONEY = {"currency": "EUR", "locale": "en-GB", "prices_include_tax": True}


def mugs(is_on, price):
    """Return the number, SKU, status and price of the mug, and of a cup that is always sound."""
    return [(1, own("MUG"), is_on, price), (2, own("CUP"), True, "11.90")]


def table(header, rows):
    return "\n".join([header, *rows]) + "\n"


def shopify_csv(products):
    rows = (f"p{n},Mug,{'active' if on else 'draft'},{sku},{price}" for n, sku, on, price in products)
    return table("Handle,Title,Status,Variant SKU,Variant Price", rows)


def shopify_csv_without_status(products):
    rows = (f"p{n},Mug,{on},{sku},{price}" for n, sku, on, price in products)
    return table("Handle,Title,Published,Variant SKU,Variant Price", rows)


def matrixify(products):
    rows = (
        f"{n},p{n},MERGE,Mug,{'Active' if on else 'Archived'},{sku},{price}" for n, sku, on, price in products
    )
    return table("ID,Handle,Command,Title,Status,Variant SKU,Variant Price", rows)


def shopify_rest(products):
    payloads = [
        {"id": n, "handle": f"p{n}", "title": "Mug", "status": "active" if on else "draft"}
        | {"variants": [{"id": n, "sku": sku, "price": price}]}
        for n, sku, on, price in products
    ]
    return json.dumps({"products": payloads})


def nodes(products):
    for n, sku, on, price in products:
        product = {"id": f"gid://shopify/Product/{n}", "handle": f"p{n}", "title": "Mug"}
        variant = {"id": f"gid://shopify/ProductVariant/{n}", "sku": sku, "price": price}
        yield product | {"status": "ACTIVE" if on else "DRAFT"}, variant


def shopify_graphql(products):
    found = [product | {"variants": {"nodes": [variant]}} for product, variant in nodes(products)]
    return json.dumps({"data": {"products": {"nodes": found}}})


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def shopify_bulk(products):
    return "".join(lines(each, variant | {"__parentId": each["id"]}) for each, variant in nodes(products))


def shopware_csv(products):
    rows = (f"{n:a>32};{sku};{int(on)};Mug;{price};10;19" for n, sku, on, price in products)
    return table("id;product_number;active;name;price_gross;price_net;tax_rate", rows)


def shopware_json(products):
    rows = [
        {"id": f"{n:a>32}", "productNumber": sku, "name": "Mug", "active": on}
        | {"price": [{"currencyId": DEFAULT_CURRENCY, "gross": price, "net": 10}]}
        for n, sku, on, price in products
    ]
    return json.dumps({"data": rows})


def commercetools_draft(products):
    drafts = [
        {"key": f"p{n}", "productType": {"typeId": "product-type", "id": "t"}, "publish": on}
        | {"name": {"en-GB": "Mug"}, "slug": {"en-GB": f"p{n}"}, "variants": []}
        | {"masterVariant": {"id": 1, "sku": sku, "prices": [{"value": cents(price)}]}}
        for n, sku, on, price in products
    ]
    return json.dumps(drafts)


def cents(price):
    return {"currencyCode": "EUR", "centAmount": 1190 if price == "11.90" else price}


def commercetools_product(products):
    resources = [
        {"id": draft.pop("key"), "version": 1, "productType": draft.pop("productType")}
        | {"masterData": {"published": draft.pop("publish"), "current": draft, "staged": draft}}
        for draft in json.loads(commercetools_draft(products))
    ]
    return json.dumps(resources)


def canonical(products):
    records = [
        {"id": str(n), "name": {"en-GB": "Mug"}, "status": "active" if on else "draft"}
        | {"variants": [{"id": "1", "sku": sku, "prices": [{"currency": "EUR", "amount": {"gross": price}}]}]}
        for n, sku, on, price in products
    ]
    return lines({"format": "catalog-sync", "version": 1}, *records, {"end": len(records)})


FORMATS = {
    shopify_csv: ("shopify", "csv", MONEY),
    shopify_csv_without_status: ("shopify", "csv", MONEY),
    matrixify: ("shopify", "csv", MONEY),
    shopify_rest: ("shopify", "json", MONEY),
    shopify_graphql: ("shopify", "json", MONEY),
    shopify_bulk: ("shopify", "jsonl", MONEY),
    shopware_csv: ("shopware", "csv", {"currency": "EUR", "locale": "en-GB"}),
    shopware_json: ("shopware", "json", {"currency": "EUR", "locale": "en-GB"}),
    commercetools_product: ("commercetools", "json", {"prices_include_tax": True}),
    commercetools_draft: ("commercetools", "json", {"prices_include_tax": True}),
    canonical: ("canonical", "jsonl", {}),
}


def sync(project, form, text):
    """Sync a file, and return how many products failed and whether the shop then sells the mug."""
    platform, suffix, settings = FORMATS[form]
    (path := project.folder / f"export.{suffix}").write_text(text)
    project.read_from(platform, path=path, **settings)
    summary = project.sync(may_fail=True, tax_rate=19)
    with Admin(project.connections["new"]) as admin:
        return counts(summary).get("failed", 0), admin.row("MUG")["active"]


@pytest.mark.parametrize("form", FORMATS, ids=lambda form: form.__name__)
def test_an_unreadable_product_is_on_sale_only_while_its_file_says_so(project, form):
    assert sync(project, form, form(mugs(True, "11.90"))) == (0, True)
    assert sync(project, form, form(mugs(True, "soon"))) == (1, True)
    assert sync(project, form, form(mugs(False, "soon"))) == (1, False)
    assert sync(project, form, form(mugs(True, "11.90"))) == (0, True)


@pytest.mark.parametrize(
    ("form", "text", "stays"),
    [
        (shopify_csv, shopify_csv(mugs(False, "")), False),
        (shopify_csv, shopify_csv(mugs(False, "11,90,0")), True),
        (shopify_csv, shopify_csv(mugs(False, "")).replace("draft", "drafty"), True),
        (shopware_csv, shopware_csv(mugs(False, "11;90;0")), True),
    ],
    ids=["blank price", "damaged row", "unreadable status", "damaged Shopware row"],
)
def test_a_status_counts_only_if_it_can_be_trusted(project, form, text, stays):
    sync(project, form, form(mugs(True, "11.90")))

    assert sync(project, form, text) == (1, stays)
