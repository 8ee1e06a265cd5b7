"""commercetools drafts and Shopware's Store API as sources, judged by what the target shop holds."""

import json

import pytest
from typer.testing import CliRunner

import catalog_sync
from catalog_sync.cli import app
from tests.cases import JOB, SOURCE, case
from tests.commercetools_admin import variants_of
from tests.shopware_admin import Admin

DRAFTS = case("commercetools-drafts")
SEARCH = case("shopware-store-api/search.json")


def load(project, platform, path):
    project.read_from(platform, path=path, **SOURCE)
    summary = project.sync(**JOB)
    project.assert_settled(**JOB)
    return summary


def gross_prices(admin):
    rows = {row["id"]: row for row in admin.search("product")}
    parents = {row["parentId"] for row in rows.values()}
    sold = (row for row in rows.values() if row["id"] not in parents)
    return {
        row["productNumber"]: (row["price"] or rows[row["parentId"]]["price"])[0]["gross"] for row in sold
    }


@pytest.mark.parametrize(
    ("path", "prices"),
    [
        (DRAFTS, {"LMP-W": 49, "LMP-B": 52, "SHD": 15}),
        (DRAFTS / "product-draft.json", {"LMP-W": 49, "LMP-B": 52}),
        (DRAFTS / "import-request.json", {"SHD": 15}),
    ],
    ids=["folder", "draft", "import request"],
)
def test_drafts_arrive_in_shopware_at_their_prices(project, path, prices):
    load(project, "commercetools", path)
    with Admin(project.connections["new"]) as admin:
        assert gross_prices(admin) == prices


def test_drafts_keep_their_type_and_attributes_in_commercetools_and_are_not_published(
    commercetools, merchant
):
    merchant.speak("en", "en-GB")
    summary = load(commercetools, "commercetools", DRAFTS)
    lamp, shade = (merchant.one("products", key) for key in ("lamp", "shade"))
    held = [
        (each["sku"], each["prices"][0]["value"]["centAmount"], each["attributes"])
        for product in (lamp, shade)
        for each in variants_of(product, "staged")
    ]
    assert held == [
        (sku, cents, [{"name": "colour", "value": colour}])
        for sku, cents, colour in (("LMP-W", 4900, "white"), ("LMP-B", 5200, "black"), ("SHD", 1500, "linen"))
    ]
    assert lamp["productType"]["id"] == merchant.one("product-types", "lighting")["id"]
    assert not lamp["masterData"]["published"]
    assert any('"publish": true' in group.remedy for group in summary.loss_report)


def test_store_api_search_arrives_with_price_tax_stock_and_a_note(project):
    summary = load(project, "shopware", SEARCH)
    with Admin(project.connections["new"]) as admin:
        tea = admin.one("product", "tax", "visibilities")
    assert (tea["productNumber"], tea["price"][0]["gross"], tea["price"][0]["net"]) == ("TEA-1", 6.5, 6.07)
    assert (tea["tax"]["taxRate"], tea["stock"], tea["isCloseout"]) == (7, 10, True)
    assert (tea["description"], tea["active"], len(tea["visibilities"])) == ("<p>Loose leaf.</p>", True, 1)
    (note,) = summary.loss_report
    assert "one buyer's calculated prices" in note.reason


def shopware_row(number):
    price = [{"currencyId": "b7d2554b0ce847cd82f3ac9bd1c0dfca", "gross": 9, "net": 8}]
    return {"id": number, "productNumber": number, "name": number, "price": price}


def draft(key):
    return json.loads((DRAFTS / "product-draft.json").read_text()) | {
        "key": key,
        "slug": {"en": key},
        "masterVariant": {"sku": key, "prices": [{"value": {"currencyCode": "EUR", "centAmount": 900}}]},
        "variants": [],
    }


def projection(key):
    body = draft(key)
    return body | {"id": key, "productType": {"id": "t"}, "masterVariant": body["masterVariant"] | {"id": 1}}


def store_row(number):
    return json.loads(SEARCH.read_text())["elements"][0] | {"id": number, "productNumber": number}


def as_json_api(rows):
    return {
        "data": [{"type": "product", "id": row["id"], "attributes": row, "relationships": {}} for row in rows]
    }


def as_csv(rows):
    lines = (f"{row['productNumber']};Mug;9;{row.get('giftWrap', '')}\n" for row in rows)
    return "".join(["product_number;name;price_gross;giftWrap\n", *lines])


FORMS = {
    "Admin API": ("shopware", shopware_row, lambda rows: {"data": rows}),
    "JSON:API": ("shopware", shopware_row, as_json_api),
    "sync API": (
        "shopware",
        shopware_row,
        lambda rows: [{"entity": "product", "action": "upsert", "payload": rows}],
    ),
    "Store API": ("shopware", store_row, lambda rows: {"elements": rows}),
    "native CSV": ("shopware", shopware_row, as_csv),
    "projections": ("commercetools", projection, lambda rows: {"results": rows}),
    "drafts": ("commercetools", draft, list),
    "Import API": ("commercetools", draft, lambda rows: {"type": "product-draft", "resources": rows}),
}


@pytest.mark.parametrize("form", FORMS)
def test_inspect_convert_and_plan_name_an_unread_field_with_its_number_of_products(project, form):
    platform, build, wrap = FORMS[form]
    content = wrap([build("aa") | {"giftWrap": "red"}, build("bb") | {"giftWrap": "blue"}, build("cc")])
    path = project.folder / ("export.csv" if isinstance(content, str) else "export.json")
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    project.read_from(platform, path=path, **SOURCE)
    project.configure(**JOB)

    def run(*arguments):
        shop = ("--currency", "EUR", "--locale", "en-GB", "--prices-include-tax", "--json")
        return json.loads(CliRunner().invoke(app, [*arguments, *shop], catch_exceptions=False).stdout)

    for groups in (
        run("inspect", str(path))["problems"],
        run("convert", str(path), "--to", "canonical", "--out", str(project.folder / "out.jsonl"))[
            "loss_report"
        ],
        catalog_sync.plan("move", config=project.config).model_dump()["loss_report"],
    ):
        assert {group["field"]: group["count"] for group in groups if group["kind"] == "unread"} == {
            "giftWrap": 2
        }
