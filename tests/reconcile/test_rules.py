"""Filters, maps, exchange rates and price adjustments, on products alone."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from catalog_sync.canonical import (
    Amount,
    Brand,
    LocalizedAttribute,
    Price,
    StockLevel,
    TaxClass,
    TextAttribute,
    Tier,
    Visibility,
)
from catalog_sync.canonical.buyer import Buyer, most_particular
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.job import Job
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.filters import is_selected, paths_of
from catalog_sync.reconcile.maps import apply_maps
from catalog_sync.reconcile.repricing import reprice
from tests.builders import DE, EN, category, gross, price, shirt, simple, variant

NOW = datetime.now(UTC)
MUG = simple(
    "MUG", tags=("Sale",), brand=Brand(key="acme", name={EN: "Acme"}), categories=(category("Home", "Cups"),)
)


def job(**settings):
    return Job(source="old", target="new", **settings)


def mapped(product, **maps):
    return apply_maps(product, job(map=maps).map)


def repriced(*prices, default="EUR", **settings):
    result = reprice(variant("MUG", prices=prices), job(**settings), default, Losses())
    return {each.key: str(each.amount) for each in result.prices}


@pytest.mark.parametrize(
    ("settings", "is_taken"),
    [
        ({"include": {"tags": "sale"}}, True),
        ({"include": {"tags": "sale", "status": "draft"}}, False),
        ({"include": {"skus": ["*-cup", "*-mug"]}}, True),
        ({"include": {"skus": "*-m.g"}}, False),
        ({"include": {"categories": "Home"}}, True),
        ({"include": {"categories": "home > cups"}}, True),
        ({"include": {"product_types": "*"}}, False),
        ({"exclude": {"tags": "other", "brands": "ACME"}}, False),
        ({"exclude": {"keys": "mug"}}, True),
    ],
)
def test_a_product_must_meet_all_of_include_and_none_of_exclude(settings, is_taken):
    assert is_selected(MUG, job(**settings)) is is_taken


def test_a_locale_is_renamed_or_left_out_in_every_text():
    care = LocalizedAttribute(
        key="care", type="localized_text", value={EN: "Cold", DE: "Kalt", "en-US": "Cool"}
    )
    product = mapped(
        shirt("S", attributes=(care,), name={EN: "Shirt", DE: "Hemd"}), locales={EN: "en-US", DE: ""}
    )
    assert (product.name, product.attributes[0].value) == ({"en-US": "Shirt"}, {"en-US": "Cold"})
    assert product.options[0].values[0].name == {"en-US": "S"}
    assert not product.states("description")


@pytest.mark.parametrize(
    ("table", "paths"),
    [
        ({"Home": "Living > Kitchen"}, ["Living > Kitchen > Cups"]),
        ({"home > cups": "Drinkware"}, ["Drinkware"]),
        ({"Home": ""}, []),
        ({"Garden": "Outside"}, ["Home > Cups"]),
    ],
)
def test_a_category_takes_those_below_it_along(table, paths):
    assert [paths_of(each)[0] for each in mapped(MUG, categories=table).categories] == paths


def test_attributes_and_options_are_renamed_and_attributes_left_out():
    attributes = tuple(TextAttribute(key=key, type="text", value="x") for key in ("colour", "secret"))
    product = mapped(
        shirt("S", attributes=attributes), attributes={"colour": "color", "secret": "", "Test size": "Size"}
    )
    assert [each.key for each in product.attributes] == ["color"]
    assert (product.options[0].name, product.variants[0].options) == ({EN: "Size"}, {"Size": "S"})
    with pytest.raises(Refusal, match="two of its attributes"):
        mapped(shirt("S", attributes=attributes), attributes={"secret": "colour"})


def test_locations_that_are_mapped_to_one_add_up():
    levels = (
        StockLevel(quantity=1),
        *(StockLevel(quantity=n, location=at) for n, at in ((2, "A"), (4, "B"), (8, "C"))),
    )
    product = mapped(simple("MUG", stock=levels), locations={"a": "default", "B": "", "C": "Berlin"})
    assert {level.location: level.quantity for level in product.variants[0].stock} == {None: 3, "Berlin": 8}


def test_a_tax_class_is_named_by_its_name_or_rate():
    for old in ("Low", "7"):
        product = mapped(simple("MUG", tax=TaxClass(name="Low", rate=7)), tax_classes={old: "Reduced"})
        assert product.variants[0].tax == TaxClass(name="Reduced", rate=7)


def test_a_price_whose_group_or_channel_is_left_out_does_not_become_public():
    prices = (
        price("10"),
        price("5", customer_group="Staff"),
        price("6", channel="Outlet"),
        price("7", channel="App"),
    )
    shown = (Visibility(channel="App", level="everywhere", main=True),)
    product = mapped(
        simple("MUG", prices=prices, visibility=shown),
        customer_groups={"Staff": ""},
        channels={"Outlet": "", "App": "Mobile"},
    )
    assert {each.key: each.amount.gross for each in product.variants[0].prices} == {
        "EUR": 10,
        "EUR, channel Mobile": 7,
    }
    assert product.visibility == (Visibility(channel="Mobile", level="everywhere"),)


def test_of_two_mapped_rules_that_admit_a_buyer_the_first_still_wins():
    prices = (price("10"), price("9", rule="Swiss"), price("5", rule="Trade"), price("1", rule="Sundays"))
    rules = {"Swiss": {"country": "CH"}, "Trade": {"customer_group": "b2b"}}
    result = mapped(simple("MUG", prices=prices), rules=rules).variants[0].prices

    paid = {
        (country, group): most_particular(result, Buyer("EUR", NOW, country, group)).amount.gross
        for country in ("DE", "CH")
        for group in (None, "b2b")
    }
    assert paid == {("DE", None): 10, ("DE", "b2b"): 5, ("CH", None): 9, ("CH", "b2b"): 9}
    assert [each.rule for each in result if each.rule] == ["Sundays"]


def test_a_rule_for_everyone_makes_its_tiers_the_public_ones():
    tiered = price("9", rule="Always", tiers=(Tier(min_quantity=5, amount=gross("8")),))
    (public,) = (
        mapped(simple("MUG", prices=(price("10"), tiered)), rules={"always": "everyone"}).variants[0].prices
    )
    assert (public.key, public.amount.gross, public.tiers) == ("EUR", 9, tiered.tiers)


def test_a_rate_fills_only_a_currency_that_is_missing_and_keeps_each_scope():
    dollars = price("10.00", "USD"), price("8.00", "USD", customer_group="Trade")
    assert repriced(*dollars, exchange_rates={"USD": "0.9255"}).items() >= {
        ("EUR", "9.26 gross"),
        ("EUR, customer_group Trade", "7.40 gross"),
    }
    assert "EUR, customer_group Trade" not in repriced(*dollars, price("9.00"), exchange_rates={"USD": "0.9"})


@pytest.mark.parametrize(
    ("currency", "rate", "result"), [("JPY", "163.456", "1635"), ("KWD", "0.33335", "3.334")]
)
def test_a_converted_price_has_its_currencys_digits(currency, rate, result):
    assert repriced(price("10.00"), exchange_rates={"EUR": {currency: rate}})[currency] == f"{result} gross"


def test_a_currency_is_never_relabelled_without_a_rate():
    with pytest.raises(ValidationError, match=r"exchange_rates\.USD\.EUR"):
        job(map={"currencies": {"USD": "EUR"}})
    with pytest.raises(Refusal, match="no default currency"):
        repriced(price("10", "USD"), default=None, exchange_rates={"USD": 1})
    settings = {"map": {"currencies": {"USD": "EUR", "CHF": ""}}, "exchange_rates": {"USD": {"EUR": "0.5"}}}
    assert repriced(price("10", "USD"), price("9"), price("8", "CHF"), **settings) == {"EUR": "5.00 gross"}


@pytest.mark.parametrize(
    ("amount", "currency", "adjustment", "result"),
    [
        ("10.00", "EUR", {"percent": 10, "ending": "0.99"}, "11.99"),
        ("10.99", "EUR", {"ending": "0.99"}, "10.99"),
        ("10.01", "EUR", {"ending": 0}, "11.00"),
        ("0.05", "EUR", {"percent": -10}, "0.05"),
        ("0", "EUR", {"ending": "0.99"}, "0.00"),
        ("1234", "JPY", {"ending": "0.99"}, "1234"),
        ("1234", "JPY", {"ending": 80}, "1280"),
        ("10.00", "EUR", [{"percent": 50}, {"currency": "EUR", "percent": 1}], "10.10"),
        ("10.00", "EUR", {"currency": "USD", "percent": 50}, "10.00"),
    ],
)
def test_prices_are_adjusted(amount, currency, adjustment, result):
    assert repriced(price(amount, currency), adjust_prices=adjustment) == {currency: f"{result} gross"}


def test_the_net_amount_follows_the_gross_one():
    both = Price(currency="EUR", amount=Amount(gross=Decimal("11.90"), net=Decimal("10.00")))
    assert repriced(both, adjust_prices={"ending": "0.99"}) == {"EUR": "11.99 gross / 10.08 net"}


@given(st.decimals("0.01", "9999", places=2))
def test_an_ending_never_lowers_a_price_or_adds_a_whole_unit(amount):
    result = Decimal(repriced(price(amount), adjust_prices={"ending": "0.95"})["EUR"].split()[0])
    assert (result % 1, 0 <= result - amount < 1) == (Decimal("0.95"), True)
