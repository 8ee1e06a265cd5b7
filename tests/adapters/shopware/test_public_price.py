"""What a visitor pays is the public price, whichever column of the shop holds it."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.builders import own, price, shirt, simple
from tests.chain import chain
from tests.project import losses
from tests.shopware_admin import Admin, new_id

ALWAYS, STANDARD_GROUP = "Always valid (Default)", "All customers"


def offered(shops):
    """The source's gross prices that no rule restricts."""
    (product,) = shops.products("old")
    return {each.key: each.amount.gross for each in product.variants[0].prices if each.rule is None}


def stored(admin, number):
    """The base price, and the advanced prices by their rule's name and first quantity."""
    row = admin.row(number, "prices")
    return row["price"][0]["gross"], {
        (admin.one("rule", id=tier["ruleId"])["name"], tier["quantityStart"]): tier["price"][0]["gross"]
        for tier in row["prices"]
    }


def add_rule(admin, name, condition, priority=50):
    tree = {"type": "orContainer", "children": [{"type": "andContainer", "children": [condition]}]}
    id_ = new_id()

    def with_rule(node):
        return {**node, "ruleId": id_, "children": [with_rule(each) for each in node.get("children", ())]}

    admin.upsert("rule", {"id": id_, "name": name, "priority": priority, "conditions": [with_rule(tree)]})


@pytest.mark.parametrize("rule", [ALWAYS, "Cart >= 0", STANDARD_GROUP])
def test_a_source_gives_the_price_under_a_rule_that_always_matches(shops, old, rule):
    old.add("BIKE", price=[old.price(349)], prices=old.rule_prices(rule, (1, 299), (5, 279)))

    (product,) = shops.products("old")
    (public,) = (each for each in product.variants[0].prices if not each.scope)
    assert public.amount.gross == 299
    assert [(tier.min_quantity, tier.amount.gross) for tier in public.tiers] == [(5, 279)]


@pytest.mark.parametrize("rule", ["Sunday sales", "Customers from USA"])
def test_a_rule_that_matches_only_at_times_leaves_the_base_price_public(shops, old, rule):
    old.add("BIKE", price=[old.price(349)], prices=old.rule_prices(rule, (1, 299)))
    assert offered(shops) == {"EUR": 349}


def test_of_two_such_rules_the_higher_priority_counts(shops, old):
    old.add("BIKE", prices=old.rule_prices(STANDARD_GROUP, (1, 199)) + old.rule_prices(ALWAYS, (1, 299)))
    assert offered(shops) == {"EUR": 299}


def test_a_group_that_the_rule_leaves_out_keeps_the_base_price(shops, old):
    old.upsert("customer_group", {"name": "Trade"})
    old.add("BIKE", price=[old.price(349)], prices=old.rule_prices(STANDARD_GROUP, (1, 299)))
    assert offered(shops) == {"EUR": 299, "EUR, customer_group Trade": 349}


def test_a_countrys_price_behind_such_a_rule_is_not_passed_on(shops, old):
    shops.stock(simple("BIKE", prices=(price("349"), price("329", country="FR"))))
    old.edit("BIKE", prices=old.rule_prices(ALWAYS, (1, 299)))
    assert offered(shops) == {"EUR": 299}


@pytest.mark.parametrize("target", ["commercetools", "shopify"])
def test_another_platform_gets_the_price_that_visitors_pay_and_the_hidden_one_is_named(tmp_path, target):
    with chain(tmp_path, "shopware", target) as shops, Admin(shops.connections["old"]) as old:
        old.add("BIKE", price=[old.price(349)], prices=old.rule_prices(ALWAYS, (1, 299)))

        summary = shops.sync()

        assert shops.prices("BIKE") == {"EUR": "299.00"}
        lost = [
            each.value for group in summary.loss_report if group.field == "prices" for each in group.values
        ]
        assert [value.partition(" ")[0] for value in lost] == ["349"]
        assert shops.verify().differences == 0


def test_another_shopware_gets_both_prices_as_they_were(shops, old, new):
    old.add("BIKE", price=[old.price(349)], prices=old.rule_prices(ALWAYS, (1, 299), (5, 279)))

    assert losses(shops.sync()) == set()

    assert stored(new, "BIKE") == (349, {(ALWAYS, 1): 299, (ALWAYS, 5): 279})
    assert shops.verify().differences == 0
    shops.assert_settled(full=True)

    old.delete("product_price", *({"id": row["id"]} for row in old.row("BIKE", "prices")["prices"]))
    assert losses(shops.sync(full=True)) == set()
    assert stored(new, "BIKE") == (349, {})


def test_where_the_rule_does_not_arrive_its_price_becomes_the_base_price(shops, old, new):
    old.add("BIKE", price=[old.price(349)], prices=old.rule_prices(ALWAYS, (1, 299)))
    assert losses(shops.sync(map={"rules": {ALWAYS: ""}})) == {("adjusted", "prices")}
    assert stored(new, "BIKE") == (299, {})


def test_a_price_behind_the_merchants_advanced_price_is_a_difference(shopware, admin):
    shopware.sync(shirt("S", "M"))
    admin.edit("shirt", prices=admin.rule_prices(ALWAYS, (1, 6)))

    assert losses(shopware.assert_settled()) == {("obstructed", "prices")}

    (change,) = shopware.verify().changes
    assert [f'under "{ALWAYS}"' in detail for detail in change.details] == [True, True]
    assert stored(admin, "shirt") == (10, {(ALWAYS, 1): 6})


def test_an_advanced_price_of_the_same_amount_is_no_difference(shopware, admin):
    shopware.sync(simple("MUG", "11.90"))
    admin.edit("MUG", prices=admin.rule_prices(ALWAYS, (1, 11.9)))
    assert losses(shopware.sync()) == set()


@pytest.mark.parametrize(("days", "differences"), [(-9, 0), (0, 1), (9, 0)])
def test_a_dated_advanced_price_is_a_difference_while_it_lasts(shopware, admin, days, differences):
    middle, name = datetime.now(UTC).replace(microsecond=0) + timedelta(days), own(new_id())
    dates = {"fromDate": (middle - timedelta(2)).isoformat(), "toDate": (middle + timedelta(2)).isoformat()}
    add_rule(admin, name, {"type": "dateRange", "value": {**dates, "useTime": False}})
    shopware.sync(simple("MUG"))
    admin.edit("MUG", prices=admin.rule_prices(name, (1, 6)))
    assert shopware.verify().differences == differences


def base_prices(admin, number):
    codes = {row["id"]: row["isoCode"] for row in admin.search("currency")}
    return {codes[entry["currencyId"]]: entry["gross"] for entry in admin.row(number)["price"]}


def test_a_currency_that_is_priced_by_country_only_gets_a_base_price(shopware, admin):
    summary = shopware.sync(simple("SOFA", prices=(price("399"), price("449", "USD", country="US"))))

    assert (base_prices(admin, "SOFA"), losses(summary)) == ({"EUR": 399, "USD": 449}, set())
    shopware.assert_settled()
    assert shopware.verify().differences == 0


def test_of_several_countries_the_currencys_own_fills_the_base_price(shopware, admin):
    abroad = price("449", "USD", country="US"), price("499", "USD", country="GB")
    summary = shopware.sync(simple("SOFA", prices=(price("399"), *abroad)))

    assert (base_prices(admin, "SOFA")["USD"], losses(summary)) == (449, {("generated", "prices")})
    assert shopware.prices("SOFA")["USD, country GB"] == "499.00"
    shopware.assert_settled()


def test_a_groups_price_never_fills_a_currencys_base_price(shopware, admin):
    trade = price("300", "USD", customer_group="Standard customer group")
    shopware.sync(simple("SOFA", prices=(price("399"), trade)))
    assert base_prices(admin, "SOFA") == {"EUR": 399}


@pytest.mark.parametrize(("decimals", "interval", "even"), [(0, 0.01, "99"), (2, 0.05, "99.45")])
def test_a_price_that_the_cart_rounds_to_another_is_a_difference(project, decimals, interval, even):
    with Admin(project.connections["new"]) as admin:
        rounding = {"decimals": decimals, "interval": interval, "roundForNet": True}
        admin.upsert("currency", {"id": admin.one("currency", isoCode="CHF")["id"], "itemRounding": rounding})

    amounts = {"EVEN": even, "ODD": "99.42"}
    project.sync(*(simple(sku, prices=(price("90"), price(amounts[sku], "CHF"))) for sku in amounts))

    assert [change.product for change in project.verify().changes] == [own("odd")]


def test_a_currency_that_no_sales_channel_offers_is_reported(project):
    with Admin(project.connections["new"]) as admin:
        francs, channels = admin.one("currency", isoCode="CHF")["id"], admin.search("sales-channel")
        links = ({"salesChannelId": each["id"], "currencyId": francs} for each in channels)
        admin.delete("sales_channel_currency", *links)

    summary = project.sync(simple("MUG", prices=(price("9"), price("10", "CHF"), price("11", "USD"))))

    assert [each.value for group in summary.loss_report for each in group.values] == ["CHF"]
