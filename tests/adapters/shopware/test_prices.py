from decimal import Decimal

from catalog_sync.canonical import Amount, Cost, CountryRate, Price, TaxClass, Tier
from tests.builders import gross, own, price, shirt, simple, variant
from tests.project import counts, losses
from tests.shopware_admin import new_id


def tiers(row):
    found = sorted(row["prices"], key=lambda tier: tier["quantityStart"])
    return [
        (tier["quantityStart"], tier["quantityEnd"], sorted(entry["gross"] for entry in tier["price"]))
        for tier in found
    ]


def under_rule(amount, name, conditions, **names):
    rule = {"priority": 5, "conditions": conditions, **names}
    return price(amount, rule=own(name), extensions={"shopware": {"rule": rule}})


COMPANIES = [{"type": "customerIsCompany", "value": {"isCompany": True}}]


def test_a_gross_price_gets_its_net_and_its_list_price(shopware, admin):
    shopware.sync(
        simple(
            "MUG", prices=(price("19.99", was="24.00"),), costs=(Cost(currency="EUR", amount=Amount(net=4)),)
        )
    )

    row = admin.row("MUG")
    (entry,) = row["price"]
    assert (entry["gross"], entry["net"]) == (19.99, 16.8)
    assert (entry["listPrice"]["gross"], entry["listPrice"]["net"]) == (24, 20.17)
    assert (row["purchasePrices"][0]["net"], row["purchasePrices"][0]["gross"]) == (4, 4.76)


def test_a_net_price_gets_its_gross_by_the_products_own_rate(shopware, admin):
    shopware.sync(
        simple(
            "BOOK", prices=(Price(currency="EUR", amount=Amount(net=Decimal("9.35"))),), tax=TaxClass(rate=7)
        )
    )
    row = admin.row("BOOK")
    assert (row["price"][0]["gross"], row["taxId"]) == (10, admin.tax(7))


def test_a_price_update_keeps_the_currencies_and_rule_prices_of_others(shopware, admin):
    shopware.sync(simple("MUG", "9.90"), simple("CUP"))
    francs, rule = admin.price(11, "CHF"), admin.search("rule")[0]["id"]
    admin.edit(
        "MUG",
        price=[admin.row("MUG")["price"][0], francs],
        prices=[{"ruleId": rule, "quantityStart": 5, "price": [admin.price(6)]}],
    )
    theirs = admin.row("MUG", "prices")["prices"]

    summary = shopware.sync(simple("MUG", "8.90"), simple("CUP"))

    row = admin.row("MUG", "prices")
    assert counts(summary) == {"updated": 1, "unchanged": 1}
    assert summary.requests.write == 1
    assert sorted((entry["gross"], entry["net"]) for entry in row["price"]) == [
        (8.9, 7.48),
        (11, francs["net"]),
    ]
    assert row["prices"] == theirs


def test_the_shops_unrounded_net_for_the_same_price_is_left_alone(shopware, admin):
    admin.add("MUG", name="Mug", price=[admin.price(19.99)])
    assert counts(shopware.sync(simple("MUG", "19.99", slug={}))) == {"unchanged": 1}


def test_public_tiers_go_under_a_rule_that_always_holds_and_cover_every_currency(shopware, admin):
    steps = (Tier(min_quantity=10, amount=gross("9")), Tier(min_quantity=50, amount=gross("8")))
    shopware.sync(simple("MUG", prices=(price("10", tiers=steps), price("12", "USD"))))

    row = admin.row("MUG", "prices")
    rule = admin.one("rule", "conditions", id=row["prices"][0]["ruleId"])
    assert tiers(row) == [(1, 9, [10, 12]), (10, 49, [9, 12]), (50, None, [8, 12])]
    assert ([condition["type"] for condition in rule["conditions"]], rule["priority"]) == (["alwaysValid"], 0)
    shopware.assert_settled()

    shopware.sync(simple("MUG", prices=(price("10", tiers=()),)))
    assert tiers(admin.row("MUG", "prices")) == []


def test_a_variant_without_tiers_does_not_inherit_its_siblings(shopware, admin):
    tiered = (price("10", tiers=(Tier(min_quantity=5, amount=gross("9")),)),)
    shopware.sync(shirt(*(variant(f"SHIRT-{size}", size=size, prices=tiered) for size in "SM"), "L"))
    assert [len(admin.row(number, "prices")["prices"]) for number in ("shirt", "SHIRT-S", "SHIRT-L")] == [
        0,
        2,
        0,
    ]


def test_tiers_are_read_as_the_cart_applies_them(shopware, admin):
    rule = admin.search("rule")[0]["id"]
    rows = [
        {"ruleId": rule, "quantityStart": start, "quantityEnd": end, "price": [admin.price(amount)]}
        for start, end, amount in ((5, 9, 4), (20, None, 3))
    ]
    admin.add("MUG", prices=rows)
    shopware.put(simple("MUG"))

    (ruled,) = [each for each in shopware.variant("MUG").prices if each.rule]
    assert (ruled.amount.gross, [(tier.min_quantity, tier.amount.gross) for tier in ruled.tiers]) == (
        4,
        [(10, 3)],
    )


def test_a_rule_is_created_with_its_conditions(shopware, admin):
    nested = [{"type": "orContainer", "children": [{"type": "andContainer", "children": COMPANIES}]}]
    shopware.sync(simple("MUG", prices=(price("10"), under_rule("8", "Trade", nested))))

    rule = admin.one("rule", "conditions", name=own("Trade"))
    assert {row["type"] for row in rule["conditions"]} == {"orContainer", "andContainer", "customerIsCompany"}
    assert [row["ruleId"] for row in admin.row("MUG", "prices")["prices"]] == [rule["id"]]
    assert shopware.assert_settled().losses == 0


def test_a_rule_finds_the_shops_country_by_its_code(shopware, admin):
    foreign = new_id()
    conditions = [{"type": "customerBillingCountry", "value": {"operator": "=", "countryIds": [foreign]}}]
    shopware.sync(
        simple(
            "MUG",
            prices=(price("10"), under_rule("8", "Austria", conditions, names={foreign: ["country", "AT"]})),
        )
    )

    (condition,) = admin.one("rule", "conditions", name=own("Austria"))["conditions"]
    assert condition["value"]["countryIds"] == [admin.one("country", iso="AT")["id"]]


def test_a_price_never_goes_under_a_rule_that_means_something_else(shopware, admin):
    admin.upsert("rule", {"name": own("VIP"), "priority": 5, "conditions": [{"type": "alwaysValid"}]})
    unknown = [{"type": "customerCustomerGroup", "value": {"operator": "=", "customerGroupIds": [new_id()]}}]
    restricted = (
        under_rule("1", "VIP", COMPANIES),
        under_rule("2", "Staff", unknown),
        price("3", customer_group="staff"),
    )

    summary = shopware.sync(simple("MUG", prices=(price("10"), *restricted)))

    assert shopware.prices("MUG") == {"EUR": "10.00"}
    assert (summary.losses, losses(summary)) == (3, {("unsupported", "prices")})


def test_a_tax_rate_that_the_shop_lacks_is_created_once_with_its_countries(shopware, admin):
    tax = TaxClass(name="Test rate", rate=Decimal("8.1"), countries=(CountryRate(country="AT", rate=13),))
    shopware.sync(simple("MUG", tax=tax), simple("CUP", tax=tax))

    stored = admin.one("tax", "rules", taxRate=8.1)
    assert (stored["name"], [rule["taxRate"] for rule in stored["rules"]]) == ("Test rate", [13])
    assert shopware.assert_settled().losses == 0
