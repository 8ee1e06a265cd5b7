"""Prices by customer group, channel and country, judged from the stored rows as Shopware's cart would."""

from itertools import product

from catalog_sync.canonical import Tier
from tests.builders import gross, price, simple
from tests.project import losses

GROUP, CHANNEL = "Standard customer group", "Storefront"
PRICES = (
    price("10.00"),
    price("12.00", "USD"),
    price("11.00", "USD", country="US"),
    price("9.00", channel=CHANNEL, country="FR"),
    price("8.00", customer_group=GROUP, tiers=(Tier(min_quantity=5, amount=gross("7.00")),)),
)


def till(admin, sku):
    row = admin.row(sku, "prices")
    ids = {each["id"]: each["iso"] for each in admin.search("country")}
    ids |= {
        each["id"]: each["name"]
        for entity in ("customer-group", "sales-channel")
        for each in admin.search(entity)
    }
    ids |= {each["id"]: each["isoCode"] for each in admin.search("currency")}
    rules = sorted(admin.search("rule", "conditions"), key=lambda rule: -rule["priority"])

    def pays(currency, quantity, *buyer):
        for rule in rules:
            tiers = sorted(
                (each for each in row["prices"] if each["ruleId"] == rule["id"]),
                key=lambda t: t["quantityStart"],
            )
            named = [
                v
                for each in rule["conditions"]
                for v in (each["value"] or {}).values()
                if isinstance(v, list)
            ]
            if tiers and all(ids[values[0]] in buyer for values in named):
                entries = next(each for each in tiers if quantity <= (each["quantityEnd"] or quantity))[
                    "price"
                ]
                break
        else:
            entries = row["price"]
        return next(each["gross"] for each in entries if ids[each["currencyId"]] == currency)

    return pays


def test_each_buyer_pays_the_most_particular_price_in_their_currency(shopware, admin):
    summary = shopware.sync(simple("MUG", prices=PRICES))

    pays = till(admin, "MUG")
    for country, group, channel in product(("DE", "US", "FR"), (None, GROUP), (None, CHANNEL)):
        public = 9 if (country, channel) == ("FR", CHANNEL) else 10
        assert [pays("EUR", n, country, group, channel) for n in (1, 5)] == (
            [8, 7] if group else [public] * 2
        )
        assert pays("USD", 1, country, group, channel) == (11 if country == "US" else 12)
    assert (losses(summary), len(shopware.prices("MUG"))) == (set(), len(PRICES))
    shopware.assert_settled()


def test_a_change_of_the_public_price_reaches_the_rules_that_repeat_it(shopware, admin):
    shopware.sync(simple("MUG", prices=PRICES))
    shopware.sync(simple("MUG", prices=(price("10.50"), *PRICES[1:3])))
    assert till(admin, "MUG")("EUR", 1, "US", GROUP) == 10.5
    shopware.sync(simple("MUG", prices=PRICES[:2]))
    assert admin.row("MUG", "prices")["prices"] == []


def test_the_jobs_country_fills_the_base_price(shopware, admin):
    summary = shopware.sync(simple("MUG", prices=(price("10.00"), price("9.00", country="DE"))), country="DE")
    assert (shopware.prices("MUG"), losses(summary)) == ({"EUR": "9.00"}, {("unsupported", "prices")})


def test_a_price_for_a_group_that_the_shop_lacks_is_a_loss_until_it_is_mapped(shopware):
    summary = shopware.sync(simple("MUG", prices=(price("10.00"), price("5.00", customer_group="b2b"))))
    assert (shopware.prices("MUG"), "map.customer_groups" in summary.loss_report[0].remedy) == (
        {"EUR": "10.00"},
        True,
    )
    shopware.sync(map={"customer_groups": {"b2b": GROUP}})
    assert shopware.prices("MUG")[f"EUR, customer_group {GROUP}"] == "5.00"
