import pytest

from tests.sandbox.shopify.admin import SCHEMA, document, error_codes, sized

NOTHING = {name: [] for name in SCHEMA.type_map["QuantityPricingByVariantUpdateInput"].fields}


class Dollars:
    def __init__(self, admin):
        self.admin, self.id = admin, admin.ids("priceLists")[0]
        self.product = admin.set_product(**sized({"size": "S", "price": "8"}, {"size": "M", "price": "8"}))
        self.variant = self.product["variants"][0]["id"]

    def price(self, amount):
        return {"variantId": self.variant, "price": {"amount": amount, "currencyCode": "USD"}}

    def update(self, price=None, breaks=(), rule=None, **changes):
        changes["pricesToAdd"] = [self.price(price)] if price else []
        changes["quantityPriceBreaksToAdd"] = [
            {**self.price("4"), "minimumQuantity": start} for start in breaks
        ]
        changes["quantityRulesToAdd"] = [{"variantId": self.variant, **rule}] if rule else []
        return self.admin.refusals(
            "quantityPricingByVariantUpdate", priceListId=self.id, input=NOTHING | changes
        )

    def prices(self, arguments=""):
        node = "originType price { amount } quantityPriceBreaks(first: 20) { nodes { minimumQuantity } }"
        found = self.admin.get(
            "priceList", f"prices(first: 9 {arguments}) {{ nodes {{ {node} }} }}", id=self.id
        )
        return [
            (
                row["originType"],
                row["price"]["amount"],
                *(b["minimumQuantity"] for b in row["quantityPriceBreaks"]["nodes"]),
            )
            for row in found["prices"]["nodes"]
        ]


@pytest.fixture
def dollars(admin):
    admin.switch(market_breaks=True)
    return Dollars(admin)


@pytest.mark.parametrize("changes", [{"breaks": [5]}, {"rule": {"minimum": 2, "increment": 2}}])
def test_a_markets_list_takes_neither_breaks_nor_rules(admin, changes):
    assert Dollars(admin).update("5", **changes) == ["QUANTITY_RULE_ADD_CATALOG_CONTEXT_NOT_SUPPORTED"]


def test_list_shows_converted_prices_beside_the_fixed_ones(dollars):
    dollars.update("9.90")
    assert dollars.prices() == [("FIXED", "9.9"), ("RELATIVE", "10.0")]
    number = dollars.product["id"].rpartition("/")[2]
    assert dollars.prices(f'originType: FIXED, query: "product_id:{number}"') == [("FIXED", "9.9")]
    assert dollars.prices('query: "product_id:1"') == []


def test_recreated_variant_loses_its_fixed_price(dollars):
    dollars.update("9.90")
    dollars.admin.set_product(dollars.product["id"], **sized("S"))
    assert dollars.prices("originType: FIXED") == []


def test_price_can_be_fixed_for_a_whole_product(dollars):
    prices = [{"productId": dollars.product["id"], "price": dollars.price("7")["price"]}]
    dollars.admin.do("priceListFixedPricesByProductUpdate", priceListId=dollars.id, pricesToAdd=prices)
    assert dollars.prices() == [("FIXED", "7.0")] * 2


def test_deletions_come_before_additions(dollars):
    dollars.update("5", breaks=[10, 20])
    assert dollars.update(breaks=[30, 10], quantityPriceBreaksToDeleteByVariantId=[dollars.variant]) == []
    assert dollars.prices("originType: FIXED") == [("FIXED", "5.0", 10, 30)]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"price": None, "breaks": [10]}, "PRICE_LIST_PRICE_NOT_FOUND"),
        ({"breaks": range(2, 13)}, "LIMIT_EXCEEDED"),
        ({"breaks": [1]}, "MIN_LOWER_THAN_QUANTITY_RULES_MIN"),
        ({"breaks": [5, 5]}, "DUPLICATE_INPUT_FOR_VARIANT_AND_MIN"),
        (
            {"breaks": [7], "rule": {"minimum": 2, "increment": 2}},
            "MIN_NOT_A_MULTIPLE_OF_QUANTITY_RULES_INCREMENT",
        ),
        ({"rule": {"minimum": 3, "increment": 2}}, "MINIMUM_NOT_A_MULTIPLE_OF_INCREMENT"),
        ({"rule": {"minimum": 3, "increment": 0}}, "INCREMENT_IS_LESS_THAN_ONE"),
    ],
)
def test_quantity_pricing_is_all_or_nothing(dollars, changes, fault):
    (code,) = dollars.update(**{"price": "5", **changes})
    assert code.endswith(f"_ADD_{fault}")
    assert dollars.prices("originType: FIXED") == []


def test_shop_without_business_features_denies_quantity_pricing(dollars):
    dollars.admin.switch(quantity_pricing=False)
    arguments = {"priceListId": dollars.id, "input": NOTHING}
    text = document(SCHEMA.mutation_type, "quantityPricingByVariantUpdate", arguments, "__typename")
    assert error_codes(dollars.admin.reply(text, **arguments)) == ["ACCESS_DENIED"]
