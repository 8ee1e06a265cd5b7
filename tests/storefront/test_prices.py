"""What buyers pay."""

from decimal import Decimal

import pytest

from catalog_sync.canonical import Tier
from tests.builders import gross, own, price, simple
from tests.cases import JOB, case
from tests.storefront.merchant import add_price_for_everyone
from tests.storefront.offers import HOME, Offer, OfferedVariant


def rug(**amounts):
    """Each argument is named after a currency, and perhaps a country: `GBP_GB="399"`."""
    prices = {(name[:3], name[4:] or HOME): Decimal(amount) for name, amount in amounts.items()}
    return Offer(own("rug"), "Rug", own("rug"), [OfferedVariant(own("RUG"), prices)])


def test_each_currency_has_its_own_price(shop):
    shop.migrate(simple("RUG", prices=(price("349"), price("379.99", "USD"), price("360.05", "CHF"))))

    shop.assert_as_offered([rug(EUR="349", USD="379.99", CHF="360.05")])


def test_a_currency_that_is_priced_for_one_country_is_not_converted_elsewhere(shop):
    shop.migrate(simple("RUG", prices=(price("449", country="DE"), price("399", "GBP", country="GB"))))

    shop.assert_as_offered([rug(EUR="449", GBP="399", GBP_GB="399", GBP_AT="399")])


def test_a_price_for_one_country_leaves_its_other_currencies_as_they_are(shop):
    shop.migrate(simple("RUG", prices=(price("349"), price("359", country="AT"), price("379", "USD"))))

    shop.assert_as_offered([rug(EUR="349", EUR_AT="359", EUR_GB="349", USD="379", USD_AT="379")])


def test_a_quantity_price_holds_from_its_quantity_up(shop):
    tiers = (Tier(min_quantity=5, amount=gross("299")),)
    shop.migrate(simple("RUG", prices=(price("349", tiers=tiers), price("379", "USD"))))

    shop.assert_as_offered([rug(EUR="349", USD="379")])
    (row,) = shop.buyer().products("productNumber", own("RUG"))
    assert [shop.buyer().pays(row["id"], quantity) for quantity in (4, 5)] == [349, 299]
    assert shop.buyer("USD").pays(row["id"], 5) == 379


def test_the_public_channel_gives_the_prices_that_everyone_pays(shop):
    folder = case("commercetools-channel-prices")
    (pump,) = shop.read_commercetools(folder, public_channel="web")
    assert pump.variants[0].prices == {("EUR", HOME): 119, ("USD", HOME): 125}

    shop.migrate(public_channel="web")

    assert shop.complaints([pump]) == []
    assert shop.project.sync(**JOB, public_channel="web").requests.write == 0
    assert shop.differences() == {}


@pytest.mark.parametrize(("amount", "failing"), [(299, {own("rug"): {"price"}}), (349, {})])
def test_an_advanced_price_for_everyone_is_a_difference_if_it_changes_what_buyers_pay(shop, amount, failing):
    shop.migrate(simple("RUG", "349"))

    add_price_for_everyone(shop, "RUG", amount)

    shop.assert_as_offered([rug(EUR="349")], failing)


def test_a_new_price_behind_an_advanced_price_is_paid_or_is_a_difference(shop):
    shop.migrate(simple("RUG", "349"))
    add_price_for_everyone(shop, "RUG", 349)

    shop.migrate(simple("RUG", "329"))

    is_wrong = bool(shop.complaints([rug(EUR="329")]))
    assert (own("rug") in shop.differences()) == is_wrong
