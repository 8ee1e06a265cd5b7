from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import httpx
import pytest

from catalog_sync.canonical import Amount, CountryRate, Price, TaxClass, Tier
from tests.adapters.commercetools.support import connect, opened, thorough
from tests.builders import gross, own, price, shirt, simple, variant
from tests.project import losses
from tests.sandbox.commercetools.client import NO_SUCH_ID, act, eur

MAY, JUNE, JULY = (datetime(2090, month, 1, tzinfo=UTC) for month in (5, 6, 7))


@pytest.fixture(params=["embedded", *thorough("standalone")])
def stored(request, shop, merchant):
    """Reads the mug's prices, in each price mode."""
    connect(shop, price_mode=request.param)

    def read():
        embedded, standalone = merchant.variants("mug")["MUG"]["prices"], merchant.all("standalone-prices")
        assert not (standalone if request.param == "embedded" else embedded)
        return sorted(embedded or standalone, key=lambda each: each["value"]["centAmount"])

    return read


def mug(*prices, **fields):
    return simple("MUG", prices=prices, **fields)


def tiers(**amounts):
    return tuple(Tier(min_quantity=int(name[5:]), amount=gross(each)) for name, each in amounts.items())


def test_each_scope_has_its_own_price(shop, merchant, stored):
    shop.sync(
        mug(
            price("1.00"),
            price("2.00", "USD"),
            price("3.00", country="AT"),
            price("4.00", customer_group="Key accounts"),
            price("5.00", channel="outlet"),
        )
    )

    (group,), (channel,) = merchant.all("customer-groups"), merchant.all("channels")
    plain, dollars, austrian, trade, outlet = stored()
    assert not plain.keys() & {"country", "customerGroup", "channel"}
    assert (dollars["value"]["currencyCode"], austrian["country"]) == ("USD", "AT")
    assert (trade["customerGroup"]["id"], group["name"]) == (group["id"], "Key accounts")
    assert (outlet["channel"]["id"], channel["key"]) == (channel["id"], "outlet")
    shop.assert_settled()


def test_tiers_are_changed_and_removed_in_place(shop, stored):
    shop.sync(mug(price("10.00", tiers=tiers(from_5="9.00", from_10="8.00"))))
    (before,) = stored()

    shop.sync(mug(price("10.00", tiers=tiers(from_5="8.50"))))
    assert [(each["minimumQuantity"], each["value"]["centAmount"]) for each in stored()[0]["tiers"]] == [
        (5, 850)
    ]

    shop.sync(mug(price("10.00", tiers=())))
    assert [(each["id"], each.get("tiers") or None) for each in stored()] == [(before["id"], None)]
    shop.assert_settled()


def test_an_amount_finer_than_a_cent_is_stored_with_high_precision(shop, stored):
    shop.sync(mug(price("1.2345", tiers=tiers(from_100="1.005"))))

    (held,) = stored()
    assert (held["value"]["preciseAmount"], held["value"]["fractionDigits"]) == (12345, 4)
    assert held["tiers"][0]["value"]["preciseAmount"] == 1005
    shop.assert_settled()
    shop.sync(mug(price("1.2300", tiers=())))
    assert stored()[0]["value"] == eur(123) | {"type": "centPrecision", "fractionDigits": 2}


def test_currencies_have_their_own_minor_units(shop, merchant, stored):
    change = act("changeCurrencies", currencies=["JPY", "KWD"])
    merchant.send("POST", "", {"version": 1, "actions": [change]})

    shop.sync(mug(price("500", "JPY"), price("1.250", "KWD")))

    assert [each["value"]["centAmount"] for each in stored()] == [500, 1250]
    shop.assert_settled()


def test_a_period_of_validity_moves_over_its_former_dates(shop, stored):
    shop.sync(mug(price("10.00"), price("8.00", valid_from=MAY, valid_until=JULY)))
    in_berlin = JUNE.astimezone(timezone(timedelta(hours=2))).replace(microsecond=1999)

    shop.sync(mug(price("10.00"), price("7.00", valid_from=in_berlin)))

    assert [
        (each["value"]["centAmount"], each.get("validFrom"), each.get("validUntil")) for each in stored()
    ] == [
        (700, "2090-06-01T00:00:00.001Z", None),
        (1000, None, None),
    ]
    shop.assert_settled()


def test_one_period_may_begin_where_another_ends(shop, stored):
    shop.sync(mug(price("7.00", valid_from=MAY, valid_until=JUNE), price("8.00", valid_from=JUNE)))

    assert [(each["validFrom"], each.get("validUntil")) for each in stored()] == [
        ("2090-05-01T00:00:00.000Z", "2090-05-31T23:59:59.999Z"),
        ("2090-06-01T00:00:00.000Z", None),
    ]
    shop.assert_settled()


def test_periods_that_overlap_are_refused_before_any_write(shop):
    overlapping = mug(price("7.00", valid_from=MAY, valid_until=JULY), price("8.00", valid_from=JUNE))

    summary = shop.sync(overlapping, may_fail=True)

    assert ("overlap" in summary.failures[0].reason, summary.requests.write) == (True, 0)


def test_a_currency_that_the_project_lacks_is_reported(shop, stored):
    summary = shop.sync(mug(price("10.00"), price("99.00", "SEK")))

    assert [each["value"]["currencyCode"] for each in stored()] == ["EUR"]
    assert [("SEK" in each.values[0].value, each.field) for each in summary.loss_report] == [(True, "prices")]


@pytest.mark.parametrize(("amount", "reported"), [("10.00", set()), ("9.00", {("unsupported", "prices")})])
def test_a_price_under_a_rule_is_a_loss_only_if_it_differs_from_the_public_one(
    shop, merchant, amount, reported
):
    summary = shop.sync(mug(price("10.00"), price(amount, rule="Always valid")))

    assert [each["value"]["centAmount"] for each in merchant.variants("mug")["MUG"]["prices"]] == [1000]
    assert losses(summary) == reported


def test_a_product_keeps_its_price_mode(shop, merchant):
    shop.sync(simple("MUG"))
    connect(shop, price_mode="standalone")

    shop.sync(simple("MUG", "8.00"), simple("CUP"))

    assert merchant.variants("mug")["MUG"]["prices"][0]["value"]["centAmount"] == 800
    assert (merchant.product("cup")["priceMode"], merchant.standalone_prices()) == (
        "Standalone",
        {("CUP", "EUR"): 1000},
    )


def test_a_standalone_price_that_came_before_its_product_is_taken_over(shop, merchant):
    connect(shop, price_mode="standalone")
    early = merchant.create("standalone-prices", sku=own("MUG"), key="early", value=eur(1), active=False)

    shop.sync(simple("MUG"))

    (held,) = merchant.all("standalone-prices")
    assert (held["id"], held["key"]) == (early["id"], "early")
    assert (held["active"], held["value"]["centAmount"]) == (True, 1000)


def test_more_prices_than_can_be_embedded_are_refused_with_the_way_out(shop):
    connect(shop, max_embedded_prices=1)

    summary = shop.sync(mug(price("1.00"), price("2.00", "USD")), may_fail=True)

    assert ('"price_mode"' in summary.failures[0].reason, summary.requests.write) == (True, 0)


def test_a_discount_is_reported_and_not_taken_for_the_price(shop, wire):
    shop.sync(simple("MUG"))

    def discounted(send):
        body = send().json()
        discount = {"typeId": "product-discount", "id": NO_SUCH_ID}
        (held,) = body["results"][0]["masterData"]["current"]["masterVariant"]["prices"]
        held["discounted"] = {"value": held["value"] | {"centAmount": 1}, "discount": discount}
        return httpx.Response(200, json=body)

    wire.once(lambda request: request.url.path.endswith("/products"), discounted)
    with opened(shop) as source:
        (reading,) = source.read()

    assert [each.model_dump(exclude_defaults=True) for each in reading.product.variants[0].prices] == [
        {"currency": "EUR", "amount": {"gross": 10}}
    ]
    assert [each.field for each in reading.losses] == ["prices.discounted"]


def test_a_compare_at_price_travels_in_an_attribute(shop):
    summary = shop.sync(mug(price("8.00", was="10.00"), price("7.00", was="9.00", country="AT")))

    assert {each.country: each.compare_at for each in shop.variant("MUG").prices} == {
        None: gross("10.00"),
        "AT": None,
    }
    assert losses(summary) == {("unsupported", "prices.compare_at")}
    shop.sync(mug(price("8.00")))
    assert [each.compare_at for each in shop.variant("MUG").prices] == [None]


def test_a_gross_price_becomes_net_where_the_tax_category_adds_tax(shop, merchant, stored):
    rate = {"name": "VAT", "amount": 0.19, "includedInPrice": False, "country": "DE"}
    theirs = merchant.create("tax-categories", name="Standard", rates=[rate])

    shop.sync(simple("MUG", "11.90"), country="DE")

    assert merchant.product("mug")["taxCategory"]["id"] == theirs["id"]
    assert stored()[0]["value"]["centAmount"] == 1000
    shop.assert_settled(country="DE")


@pytest.mark.parametrize(("job", "countries"), [({"country": "AT"}, 1), ({}, 16)])
def test_a_bare_tax_rate_applies_in_the_jobs_country_or_else_in_all(shop, merchant, job, countries):
    shop.sync(mug(Price(currency="EUR", amount=Amount(net=Decimal(10)))), **job)

    (tax,) = merchant.all("tax-categories")
    assert [(each["amount"], each["includedInPrice"]) for each in tax["rates"]] == [(0.19, False)] * countries
    assert merchant.variants("mug")["MUG"]["prices"][0]["value"]["centAmount"] == 1000


def test_a_tax_category_gains_countries_and_keeps_its_rates(shop, merchant):
    rate = {"name": "VAT", "amount": 0.16, "includedInPrice": True, "country": "DE"}
    merchant.create("tax-categories", name="Standard", rates=[rate])
    rates = CountryRate(country="DE", rate=19), CountryRate(country="AT", rate=20)

    summary = shop.sync(simple("MUG", tax=TaxClass(name="Standard", countries=rates)))

    (tax,) = merchant.all("tax-categories")
    assert {each["country"]: each["amount"] for each in tax["rates"]} == {"DE": 0.16, "AT": 0.2}
    assert losses(summary) == {("kept", "tax")}
    shop.assert_settled()


def test_variants_that_differ_in_tax_are_refused(shop):
    summary = shop.sync(shirt("S", variant("KIDS", size="XS", tax=TaxClass(rate=7))), may_fail=True)

    assert ("different tax rates" in summary.failures[0].reason, summary.requests.write) == (True, 0)


def test_a_price_is_not_read_until_something_says_whether_it_includes_tax(shop, merchant):
    merchant.create_product(
        "mug", merchant.create_type("plain"), {"sku": "MUG", "prices": [{"value": eur(990)}]}
    )
    with opened(shop) as source:
        assert "prices_include_tax" in next(source.read()).reason

    connect(shop, prices_include_tax=False)

    assert shop.products()[0].variants[0].prices[0].amount == Amount(net=Decimal("9.90"))
