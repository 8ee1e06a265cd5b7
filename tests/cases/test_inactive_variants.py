"""An inactive variant that has no price neither fails its product nor goes on sale."""

import csv

import pytest

from tests import commercetools_admin, shopify_admin
from tests.builders import EN, own, shirt, simple, variant
from tests.conftest import TARGETS, project_on
from tests.project import Project, counts, losses
from tests.shopware_admin import Admin

OFF = variant("OFF", size="XL", active=False, prices=())
ON = variant("OFF", "12.00", size="XL", active=True, stock=(), stock_policy="continue")


def in_shopware(connection):
    with Admin(connection) as admin:
        rows = admin.search("product")
    (parent,) = (row for row in rows if not row["parentId"])
    return {
        row["productNumber"]: ((row["price"] or parent["price"])[0]["gross"], row["active"] is not False)
        for row in rows
        if row["parentId"]
    }


def in_shopify(connection):
    with shopify_admin.Merchant(connection) as merchant:
        found = merchant.all("productVariants", "sku price availableForSale")
    return {each["sku"]: (float(each["price"]), each["availableForSale"]) for each in found}


def in_commercetools(connection):
    with commercetools_admin.Merchant(connection) as merchant:
        variants, cents = merchant.variants("shirt"), merchant.standalone_prices()
    for sku, each in variants.items():
        for price in each.get("prices", ()):
            cents[sku, price["value"]["currencyCode"]] = price["value"]["centAmount"]
    return {
        own(sku): (amount / 100, variants[sku].get("published", True)) for (sku, _), amount in cents.items()
    }


def offers(project):
    """For each SKU that has a price: that price, and whether it can be bought."""
    connection = project.connections["new"]
    read = {"shopware": in_shopware, "shopify": in_shopify, "commercetools": in_commercetools}
    return read[connection["platform"]](connection)


@pytest.fixture(params=TARGETS)
def target(request, tmp_path):
    yield from project_on(request.param, tmp_path)


def test_it_is_on_sale_only_while_it_is_active_and_has_a_price(target):
    other = {own("SHIRT-S"): (10, True)}

    target.sync(shirt(OFF, "S"))
    assert offers(target) == other
    target.assert_settled()
    assert target.verify().differences == 0

    target.sync(shirt(ON, "S"))
    assert offers(target) == other | {own("OFF"): (12, True)}

    target.sync(shirt(OFF, "S"))
    assert offers(target) in (other, other | {own("OFF"): (12, False)})
    target.assert_settled()
    assert target.verify().differences == 0


def test_it_is_left_out_with_a_loss_even_by_a_job_that_leaves_status_and_stock_alone(shopify):
    summary = shopify.sync(shirt(OFF, "S"), fields=["content", "variants", "prices"])

    assert (list(offers(shopify)), ("unsupported", "variants") in losses(summary)) == ([own("SHIRT-S")], True)


def test_it_gets_no_row_in_a_file_for_import(tmp_path):
    table = {"path": "out.csv", "currency": "EUR", "locale": EN, "prices_include_tax": True}

    Project(tmp_path, {"platform": "shopify", **table}).sync(shirt(OFF, "S"))

    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["Variant SKU"], row["Variant Price"]) for row in csv.DictReader(file)] == [
            (own("SHIRT-S"), "10.00")
        ]


def test_a_product_that_has_no_other_variant_is_skipped(project):
    summary = project.sync(simple("MUG", active=False, prices=()))

    with Admin(project.connections["new"]) as admin:
        assert (counts(summary), admin.search("product")) == ({"skipped": 1}, [])
    assert project.verify().differences == 0


def test_a_product_that_has_no_other_variant_is_withdrawn_if_the_shop_has_it(project):
    project.sync(simple("MUG"))

    project.sync(simple("MUG", active=False, prices=()))

    with Admin(project.connections["new"]) as admin:
        assert (admin.row("MUG")["active"], admin.row("MUG")["price"][0]["gross"]) == (False, 10)
    project.assert_settled()


def test_an_active_variant_without_a_price_still_fails_its_product(project):
    summary = project.sync(shirt(OFF.but(active=True), "S"), may_fail=True)

    assert "no EUR price" in summary.failures[0].reason
