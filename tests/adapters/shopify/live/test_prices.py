from decimal import Decimal

import pytest

from catalog_sync.adapters.shopify import price_lists as reading
from catalog_sync.adapters.shopify.admit import admit
from catalog_sync.adapters.shopify.markets import price_lists
from catalog_sync.adapters.shopify.shop import Market, Shop
from catalog_sync.canonical import Amount, Cost, CountryRate, Price, TaxClass, Tier
from catalog_sync.canonical.loss import Losses
from tests.builders import gross, price, shirt, simple, variant
from tests.project import counts, losses
from tests.shopify_admin import mutations_sent


def net(amount, currency="EUR", **fields):
    return Price(currency=currency, amount=Amount(net=Decimal(amount)), **fields)


def tiers(**amounts):
    return tuple(Tier(min_quantity=int(name[1:]), amount=gross(amount)) for name, amount in amounts.items())


def mug(*prices, **fields):
    return simple("MUG", prices=prices, **fields)


def test_a_price_change_is_one_narrow_write_that_keeps_the_variant(project, merchant, wire):
    project.sync(shirt("S", "M"))
    before = merchant.variant("SHIRT-S", "id inventoryItem { id }")
    wire.exchanges.clear()

    summary = project.sync(shirt(variant("SHIRT-S", size="S", prices=(price("8.90", was="10.00"),)), "M"))

    assert (summary.requests.write, mutations_sent(wire)) == (1, {"UpdateVariants"})
    assert merchant.variant("SHIRT-S", "id inventoryItem { id }") == before
    assert merchant.variant("SHIRT-S", "compareAtPrice")["compareAtPrice"] == "10.00"
    assert (merchant.pays("SHIRT-S", "DE"), merchant.pays("SHIRT-M", "DE")) == ("8.90 EUR", "10.00 EUR")


@pytest.mark.parametrize(
    ("taxes_included", "given", "paid"),
    [
        (True, net("10.00"), "11.90 EUR"),
        (False, price("11.90"), "10.00 EUR"),
        (False, net("10.00"), "10.00 EUR"),
    ],
)
def test_the_shop_gets_the_side_of_the_price_that_it_shows(project, merchant, taxes_included, given, paid):
    merchant.switch(taxes_included=taxes_included)
    project.sync(mug(given))
    assert merchant.pays("MUG", "DE") == paid
    project.assert_settled()


def test_a_countrys_price_is_converted_at_that_countrys_rate(project, merchant):
    tax = TaxClass(rate=19, countries=(CountryRate(country="GB", rate=20),))
    project.sync(mug(net("10.00"), net("10.00", "GBP", country="GB"), tax=tax))
    assert (merchant.pays("MUG", "DE"), merchant.pays("MUG", "GB")) == ("11.90 EUR", "12.00 GBP")


def test_the_other_side_of_a_price_is_never_guessed(project):
    (failure,) = project.sync(mug(net("10.00"), tax=None), may_fail=True).failures
    assert 'Set "tax_rate" in the job' in failure.reason
    assert project.products() == []


@pytest.mark.parametrize("scope", [{"customer_group": "b2b"}, {"channel": "outlet"}, {"rule": "Sunday"}])
def test_a_price_for_some_buyers_never_becomes_everyones(project, merchant, scope):
    summary = project.sync(mug(price("1.00", **scope), price("10.00"), price("2.00", "USD", **scope)))

    assert (merchant.pays("MUG", "DE"), project.prices("MUG")) == ("10.00 EUR", {"EUR": "10.00"})
    assert ("unsupported", "prices") in losses(summary)


def test_the_price_for_the_shops_country_is_the_base_price(project, merchant):
    summary = project.sync(mug(price("10.00"), price("9.00", country="DE"), price("12.00", country="FR")))

    assert merchant.pays("MUG", "DE") == "9.00 EUR"
    lost = [each.value for group in summary.loss_report if group.field == "prices" for each in group.values]
    assert sorted(lost) == ["10.00 gross EUR", "12.00 gross EUR, country FR"]


def test_the_connection_can_name_another_country_for_the_base_price(project, merchant):
    (failure,) = project.sync(mug(price("12.00", country="FR")), may_fail=True).failures
    assert 'set "country" in the connection' in failure.reason

    project.connections["new"]["country"] = "FR"
    project.sync()
    assert merchant.pays("MUG", "DE") == "12.00 EUR"


def test_a_fixed_price_is_set_changed_and_removed(project, merchant):
    project.sync(mug(price("10.00"), price("15.00", "USD", was="20.00", country="US")))
    assert merchant.pays("MUG", "US") == "15.00 USD"
    assert project.variant("MUG").prices[1].compare_at == gross("20.00")

    project.sync(mug(price("10.00"), price("14.00", "USD")))
    assert merchant.pays("MUG", "US") == "14.00 USD"

    project.sync(mug(price("10.00")))
    assert (merchant.pays("MUG", "US"), project.prices("MUG")) == ("12.50 USD", {"EUR": "10.00"})
    project.assert_settled()


def test_markets_in_one_currency_each_get_their_countrys_price(another):
    project, merchant = another(markets=[("FR", "EUR"), ("IT", "EUR"), ("EC", "USD")])
    given = price("10.00"), price("9.00", country="DE"), price("12.00", country="FR")

    project.sync(mug(*given, price("15.00", "USD"), price("13.00", "USD", country="EC")))

    paid = {country: merchant.pays("MUG", country) for country in ("DE", "FR", "IT", "US", "EC")}
    assert paid == {
        "DE": "9.00 EUR",
        "FR": "12.00 EUR",
        "IT": "10.00 EUR",
        "US": "15.00 USD",
        "EC": "13.00 USD",
    }
    assert project.prices("MUG") == {
        "EUR": "9.00",
        "EUR, country FR": "12.00",
        "EUR, country IT": "10.00",
        "USD, country EC": "13.00",
        "USD, country US": "15.00",
    }
    project.assert_settled()


def test_quantity_breaks_are_set_replaced_and_removed(project, merchant):
    merchant.switch(market_breaks=True)
    project.connections["new"]["quantity_pricing"] = True

    def sync(*usd):
        project.sync(mug(price("10.00"), *usd))
        project.assert_settled()
        return [merchant.pays("MUG", "US", quantity) for quantity in (1, 5, 10)]

    assert sync(price("15.00", "USD", tiers=tiers(x5="14.00", x10="13.00"))) == [
        "15.00 USD",
        "14.00 USD",
        "13.00 USD",
    ]
    assert sync(price("16.00", "USD", tiers=tiers(x10="12.00"))) == ["16.00 USD", "16.00 USD", "12.00 USD"]
    assert sync() == ["12.50 USD"] * 3


def test_breaks_that_a_shop_took_earlier_are_kept_up(project, merchant):
    merchant.switch(market_breaks=True)
    project.connections["new"]["quantity_pricing"] = True
    project.sync(mug(price("10.00"), price("15.00", "USD", tiers=tiers(x5="14.00"))))
    del project.connections["new"]["quantity_pricing"]

    project.assert_settled(full=True)
    assert merchant.pays("MUG", "US", 5) == "14.00 USD"


@pytest.mark.parametrize("is_plus", [False, True])
def test_breaks_that_the_shop_has_no_place_for_are_losses(project, merchant, is_plus):
    merchant.switch(quantity_pricing=is_plus)
    summary = project.sync(
        mug(price("10.00", tiers=tiers(x5="9.00")), price("15.00", "USD", tiers=tiers(x5="14.00")))
    )

    assert (merchant.pays("MUG", "DE", 5), merchant.pays("MUG", "US", 5)) == ("10.00 EUR", "15.00 USD")
    lost = [
        each.value for group in summary.loss_report if group.field == "prices.tiers" for each in group.values
    ]
    assert sorted(lost) == ["EUR: 9.00 gross from 5", "USD: 14.00 gross from 5"]


@pytest.mark.parametrize("is_plus", [False, True])
def test_a_shop_that_denies_breaks_fails_only_the_product_that_has_them(project, merchant, is_plus):
    merchant.switch(quantity_pricing=is_plus)
    project.connections["new"]["quantity_pricing"] = True
    tiered = mug(price("10.00"), price("15.00", "USD", tiers=tiers(x5="14.00")))

    summary = project.sync(tiered, simple("CUP"), may_fail=True)

    assert counts(summary) == {"created": 1, "failed": 1}
    assert '"quantity_pricing"' in summary.failures[0].reason
    assert merchant.channels("MUG") == []


@pytest.mark.parametrize("lag", [0, 60])
def test_a_long_price_list_is_read_by_search_without_trusting_it(project, merchant, monkeypatch, lag):
    monkeypatch.setattr(reading, "_SHORT_LIST", 0)
    merchant.switch(search_lag=lag)

    project.sync(mug(price("10.00"), price("15.00", "USD")), simple("CUP"))

    assert (project.prices("MUG"), project.prices("CUP")) == (
        {"EUR": "10.00", "USD": "15.00"},
        {"EUR": "10.00"},
    )


def test_cost_is_net_and_a_zero_rate_exempts(project, merchant):
    project.sync(
        simple("MUG", costs=(Cost(currency="EUR", amount=gross("5.95")),)),
        simple("BOOK", tax=TaxClass(rate=0)),
    )

    mug_, book = (
        merchant.variant(sku, "taxable inventoryItem { unitCost { amount } }") for sku in ("MUG", "BOOK")
    )
    assert (mug_["taxable"], mug_["inventoryItem"]["unitCost"], book["taxable"]) == (
        True,
        {"amount": "5.0"},
        False,
    )

    project.sync(simple("MUG"), simple("BOOK"))
    assert merchant.variant("BOOK", "taxable")["taxable"]


def test_a_fraction_of_a_cent_is_rounded_and_reported(project, merchant):
    assert ("adjusted", "prices") in losses(project.sync(mug(price("9.995"))))
    assert merchant.pays("MUG", "DE") == "10.00 EUR"
    project.assert_settled()


def test_a_percentage_that_changes_our_price_is_a_difference(another):
    project, merchant = another(currencies=("EUR",), markets=[("FR", "EUR")])
    merchant.switch(price_adjustment=10)

    summary = project.sync(simple("CUP"), mug(price("10.00"), price("12.00", country="FR")))

    (group,) = summary.loss_report
    assert (group.kind, group.count, group.values[0].value) == ("obstructed", 1, "EUR prices: +10 %")
    assert (merchant.pays("CUP", "FR"), merchant.pays("MUG", "FR")) == ("11.00 EUR", "12.00 EUR")
    assert [each.product[-3:] for each in project.verify().changes] == ["cup"]
    project.assert_settled()


@pytest.mark.parametrize("lag", [0, 60])
def test_a_source_gives_the_price_that_a_percentage_makes_buyers_pay(another, connect, lag):
    source, merchant = another(currencies=("EUR", "USD"), markets=[("FR", "EUR")])
    source.sync(simple("CUP", "349.00"))
    merchant.switch(price_adjustment=-10, search_lag=lag)
    copy, copys_merchant = another(currencies=("EUR",), markets=[("FR", "EUR")])
    copy.read_from(**source.connections["new"])

    summary = copy.sync()

    assert [copys_merchant.pays("CUP", each) for each in ("DE", "FR")] == ["349.00 EUR", "314.10 EUR"]
    assert [each.value for group in summary.loss_report for each in group.values] == ["USD prices: -10 %"]
    copy.assert_settled(full=True)


def market(catalog, *countries, strategy=None, **fields):
    return {
        "status": "ACTIVE",
        "type": "REGION",
        "priceInclusions": strategy and {"inclusiveTaxPricingStrategy": strategy},
        "catalogs": {"nodes": [{"id": catalog}]},
        "conditions": {"regionsCondition": {"regions": {"nodes": [{"code": code} for code in countries]}}},
    } | fields


def listed(name, currency, kind="MarketCatalog", status="ACTIVE"):
    return {
        "id": name,
        "name": name,
        "parent": None,
        "currency": currency,
        "catalog": {"__typename": kind, "id": name, "title": name, "status": status},
    }


def admitted(lists, markets, *prices):
    shop = Shop("EUR", ("en-GB",), True, country="DE", price_lists=price_lists(lists, markets, "EUR", True))
    found = Losses()
    (only,) = admit(mug(*prices), None, shop, found).variants
    return {each.key: str(each.amount) for each in only.prices}, [
        each.value for each in found if each.field == "prices"
    ]


def test_one_countrys_price_does_not_reach_the_others_of_its_market():
    prices = price("10.00"), price("12.00", country="FR")
    assert admitted([listed("eu", "EUR")], [market("eu", "FR", "IT")], *prices) == (
        {"EUR": "10.00 gross"},
        ["12.00 gross EUR, country FR"],
    )


def test_a_market_that_adds_tax_at_checkout_gets_net_prices():
    markets = [market("us", "US", strategy="ADD_TAXES_AT_CHECKOUT")]
    prices, _ = admitted([listed("us", "USD")], markets, price("10.00"), price("11.90", "USD"))
    assert prices == {"EUR": "10.00 gross", "USD": "10.00 net"}


def test_only_lists_that_every_buyer_of_a_country_pays_are_public():
    lists = [
        listed("trade", "USD", "CompanyLocationCatalog"),
        listed("planned", "USD"),
        listed("shelved", "USD", status="DRAFT"),
    ]
    markets = [market("planned", "US", status="DRAFT"), market("shelved", "US")]

    assert {id_: each.scopes for id_, each in price_lists(lists, markets, "EUR", True).items()} == {
        "trade": ({"customer_group": "trade"},)
    }
    assert admitted(lists, markets, price("10.00"), price("9.00", "USD")) == (
        {"EUR": "10.00 gross"},
        ["9.00 gross USD"],
    )


def test_a_price_that_buyers_of_the_shop_do_not_get_obstructs():
    shop = Shop(
        "EUR",
        ("en-GB",),
        True,
        country="DE",
        currencies=("EUR", "USD"),
        markets=(Market("1", "EU", ("FR",)),),
    )
    prices = price("10.00"), price("12.00", country="FR"), price("13.00", country="JP"), price("9.00", "USD")
    found = Losses()

    admit(mug(*prices), None, shop, found)

    assert {each.value: each.kind for each in found if each.field == "prices"} == {
        "12.00 gross EUR, country FR": "obstructed",
        "13.00 gross EUR, country JP": "unsupported",
        "9.00 gross USD": "obstructed",
    }


def test_a_fixed_price_that_the_merchant_gave_a_market_is_a_difference(another):
    project, merchant = another(currencies=("EUR",), markets=[("FR", "EUR")])
    project.sync(simple("MUG"))
    theirs = {"variantId": merchant.variant("MUG")["id"], "price": {"amount": "12", "currencyCode": "EUR"}}
    merchant.do("priceListFixedPricesAdd", priceListId=merchant.ids("priceLists")[0], prices=[theirs])

    ((difference,),) = (each.details for each in project.verify().changes)

    assert "country FR" in difference
    assert "pays 12.0 gross" in difference
