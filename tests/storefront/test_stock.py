"""What can be bought."""

import pytest

from tests.builders import own
from tests.cases import case
from tests.corpus import corpus

HEADER = (
    "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,"
    "Variant Inventory Tracker,Variant Inventory Policy,Variant Inventory Qty"
)


def aprons(blue, grey):
    return f"""{HEADER}
        apron,Apron,Test colour,Blue,APR-B,24.00,shopify,deny,{blue}
        apron,,,Grey,APR-G,26.00,shopify,deny,{grey}
        apron,,,Red,APR-R,28.00,shopify,continue,-2
        apron,,,Green,APR-N,28.00,,deny,0"""


def obstructed(plan):
    groups = [group for group in plan.loss_report if group.kind.value == "obstructed"]
    return {value.product for group in groups for value in group.values}


def test_only_what_the_source_has_sold_out_stays_out_of_the_cart(shop):
    for counts in ((0, 3), (3, 0)):
        offers = shop.read_csv(aprons(*counts))

        shop.migrate()

        shop.assert_as_offered(offers)


def test_variants_without_a_count_are_announced_as_sold_out_and_are_differences(shop):
    offers = shop.read_shopify(case("no-quantity-column/products_export_1.csv"))
    assert obstructed(shop.plan()) == {own("apron"), own("whisk")}

    shop.migrate()

    shop.assert_as_offered(offers, failing={own("apron"): {"cart"}, own("whisk"): {"cart"}})


@pytest.mark.slow
def test_a_real_export_without_counts_fails_buyers_where_the_plan_said(shop):
    offers = shop.read_shopify(corpus("data/shopify/csv/export-velofant.csv"))
    announced = obstructed(shop.plan())
    assert announced

    shop.migrate()

    shop.assert_as_offered(offers, failing={label: {"cart"} for label in announced})
