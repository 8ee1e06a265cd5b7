"""Money, embedded prices and standalone prices."""

import pytest

from tests.sandbox.commercetools.client import (
    NO_SUCH_ID,
    Client,
    act,
    code,
    current,
    eur,
    link,
    master,
    price,
    refused,
)

JANUARY = {"validFrom": "2030-01-01T00:00:00.000Z", "validUntil": "2030-01-31T23:59:59.999Z"}
FROM_FEBRUARY = {"validFrom": "2030-02-01T00:00:00.000Z"}


def precise(amount, digits, **more):
    return {
        "type": "highPrecision",
        "currencyCode": "EUR",
        "preciseAmount": amount,
        "fractionDigits": digits,
        **more,
    }


def tier(quantity, value=None):
    return {"minimumQuantity": quantity, "value": value or eur(800)}


def embedded(shop, *prices):
    return master(shop.product("mug", {"prices": list(prices)}))["prices"]


def standalone(shop, *prices):
    return [shop.create("standalone-prices", sku="A", **each) for each in prices]


either_way = pytest.mark.parametrize("store", [embedded, standalone])


@pytest.mark.parametrize(("currency", "digits"), [("EUR", 2), ("JPY", 0), ("KWD", 3), ("HUF0", 0)])
def test_money_is_read_with_its_type_and_digits(currency, digits):
    money = {"currencyCode": currency, "centAmount": 5}
    [stored] = standalone(Client(currencies=(currency,), checked=False), {"value": money})
    assert stored["value"] == {"type": "centPrecision", **money, "fractionDigits": digits}


@pytest.mark.parametrize(
    ("amount", "given", "cents"), [(1015, {}, 102), (1025, {}, 102), (1025, {"centAmount": 103}, 103)]
)
def test_high_precision_rounds_half_to_even_unless_told(amount, given, cents):
    [stored] = embedded(Client(checked=False), {"value": precise(amount, 3, **given)})
    assert stored["value"] == precise(amount, 3, centAmount=cents)


@either_way
@pytest.mark.parametrize(
    ("draft", "expected"),
    [
        ({"value": {"currencyCode": "JPY", "centAmount": 1}}, "InvalidInput"),
        (price(2**63), "MoneyOverflow"),
        ({"value": {**eur(1), "fractionDigits": 3}}, "InvalidField"),
        ({"value": precise(100, 2)}, "InvalidField"),
        ({"value": precise(100, 21)}, "InvalidField"),
        ({"value": precise(1025, 3, centAmount=104)}, "InvalidField"),
        (price(country="de"), "InvalidJsonInput"),
        (price(validFrom="2030-01-01"), "InvalidJsonInput"),
        (price(**FROM_FEBRUARY, validUntil=FROM_FEBRUARY["validFrom"]), "InvalidField"),
        (price(tiers=[tier(1)]), "InvalidField"),
        (price(tiers=[tier(5), tier(5)]), "InvalidField"),
        (price(tiers=[tier(5, {"currencyCode": "USD", "centAmount": 1})]), "InvalidField"),
        (
            price(discounted={"value": eur(1), "discount": {"typeId": "product-discount", "id": NO_SUCH_ID}}),
            "ReferencedResourceNotFound",
        ),
    ],
)
def test_a_bad_price_is_refused(shop, store, draft, expected):
    assert code(store, shop, draft) == expected


@either_way
def test_prices_of_different_scopes_coexist(shop, store):
    group = link("customer-group", shop.create("customer-groups", groupName="Trade"))
    channel = shop.channel("web", "ProductDistribution")
    scopes = [{}, JANUARY, FROM_FEBRUARY, {"country": "DE"}, {"customerGroup": group}, {"channel": channel}]
    stored = store(shop, *(price(**scope) for scope in scopes))
    assert all(scope.items() <= each.items() for scope, each in zip(scopes, stored, strict=True))


@pytest.mark.parametrize(
    ("store", "first", "second", "expected"),
    [
        (embedded, {}, {}, "DuplicatePriceScope"),
        (embedded, JANUARY, {"validUntil": JANUARY["validFrom"]}, "OverlappingPriceValidity"),
        (embedded, {"key": "list"}, {"key": "list", "country": "DE"}, "DuplicatePriceKey"),
        (standalone, JANUARY, JANUARY, "DuplicateStandalonePriceScope"),
        (
            standalone,
            FROM_FEBRUARY,
            {"validFrom": JANUARY["validFrom"]},
            "OverlappingStandalonePriceValidity",
        ),
    ],
)
def test_prices_that_clash_are_refused(shop, store, first, second, expected):
    assert code(store, shop, price(**first), price(1, **second)) == expected


@either_way
def test_the_channel_of_a_price_must_distribute_products(shop, store):
    error = refused(store, shop, price(channel=shop.channel("depot")))
    assert (error["code"], error["missingRole"]) == ("MissingRoleOnChannel", "ProductDistribution")


def test_a_variant_has_at_most_100_embedded_prices(shop):
    prices = [price(country=first + second) for first in "ABCDEFGHIJ" for second in "ABCDEFGHIJ"]
    product = shop.product("mug", {"prices": prices})
    assert code(shop.edit, product, act("addPrice", variantId=1, price=price())) == "MaxResourceLimitExceeded"


def test_changing_a_price_replaces_it_and_keeps_its_id_but_setting_prices_does_not(shop):
    product = shop.product("mug", {"prices": [price(key="list", tiers=[tier(5)])]})
    [old] = master(product)["prices"]
    product = shop.edit(product, act("changePrice", priceId=old["id"], price=price(1), staged=False))
    assert current(product)["masterVariant"]["prices"] == [
        {"id": old["id"], "value": {**old["value"], **eur(1)}}
    ]
    product = shop.edit(product, act("setPrices", variantId=1, prices=[price(1)]))
    assert code(shop.edit, product, act("removePrice", priceId=old["id"])) == "InvalidOperation"


def test_a_scope_is_freed_before_it_is_reused(shop):
    product = shop.product("mug", {"prices": [price(), price(country="DE")]})
    first, second = (each["id"] for each in master(product)["prices"])
    move, remove = (
        act("changePrice", priceId=first, price=price(country="DE")),
        act("removePrice", priceId=second),
    )
    assert refused(shop.edit, product, move, remove)["conflictingPrice"]["id"] == second
    [left] = master(shop.edit(product, remove, move, act("setPriceKey", priceId=first, key="de")))["prices"]
    assert (left["id"], left["country"], left["key"]) == (first, "DE", "de")


def test_a_standalone_price_has_a_staged_value_of_its_own(shop):
    [stored] = standalone(shop, price(990))
    apply = act("applyStagedChanges")
    assert stored["active"]
    assert code(shop.update, "standalone-prices", stored, apply) == "InvalidOperation"
    stored = shop.update("standalone-prices", stored, act("changeValue", value=eur(1), staged=True))
    assert (stored["value"]["centAmount"], stored["staged"]["value"]["centAmount"]) == (990, 1)
    stored = shop.update("standalone-prices", stored, apply, act("changeActive", active=False))
    assert (stored["value"]["centAmount"], stored["active"], "staged" in stored) == (1, False, False)


def test_updates_of_a_standalone_price_keep_to_the_rules(shop):
    january, _ = standalone(shop, price(**JANUARY, tiers=[tier(5)]), price(**FROM_FEBRUARY))
    attempts = [
        act("setValidUntil"),
        act("addPriceTier", tier=tier(5)),
        act("removePriceTier", minimumQuantity=6),
        act("changeValue", value={"currencyCode": "USD", "centAmount": 1}),
    ]
    assert [code(shop.update, "standalone-prices", january, attempt) for attempt in attempts] == [
        "OverlappingStandalonePriceValidity",
        "InvalidField",
        "InvalidOperation",
        "InvalidOperation",
    ]
    changes = [
        act("setValidFromAndUntil"),
        act("addPriceTier", tier=tier(9)),
        act("removePriceTier", minimumQuantity=5),
    ]
    changed = shop.update("standalone-prices", january, *changes)
    assert ("validFrom" in changed, [each["minimumQuantity"] for each in changed["tiers"]]) == (False, [9])
