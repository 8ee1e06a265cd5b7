import pytest

from tests.sandbox.commercetools.client import act, code


def rate(country="DE", **more):
    return {"name": "VAT", "amount": 0.19, "includedInPrice": True, "country": country, **more}


def test_a_replaced_rate_gets_a_new_id(shop):
    category = shop.create("tax-categories", name="Standard", rates=[rate(), rate("US", key="us")])
    old_id = category["rates"][0]["id"]
    rates = shop.update(
        "tax-categories",
        category,
        act("replaceTaxRate", taxRateId=old_id, taxRate=rate(amount=0.07)),
        act("addTaxRate", taxRate=rate("US", state="Texas")),
        act("removeTaxRate", taxRateKey="us"),
    )["rates"]
    assert [(each["amount"], each.get("state")) for each in rates] == [(0.07, None), (0.19, "Texas")]
    assert rates[0]["id"] != old_id


def test_subrates_add_up_to_the_amount(shop):
    parts = [{"name": "State", "amount": 0.1}, {"name": "City", "amount": 0.2}]
    draft = {"name": "Sales tax", "includedInPrice": False, "country": "US", "subRates": parts}
    assert (
        code(shop.create, "tax-categories", name="Sum", rates=[{**draft, "amount": 0.4}])
        == "InvalidOperation"
    )
    assert shop.create("tax-categories", name="Sum", rates=[draft])["rates"][0]["amount"] == 0.3


@pytest.mark.parametrize(
    ("draft", "expected"),
    [
        ({"name": "Standard"}, "DuplicateField"),
        ({"rates": [rate(), rate(state="")]}, "DuplicateField"),
        ({"rates": [rate(key="vat"), rate("AT", key="vat")]}, "DuplicateField"),
        ({"rates": [rate(amount=19)]}, "InvalidField"),
        ({"rates": [rate(amount="0.19")]}, "InvalidJsonInput"),
        ({"rates": [rate(amount=None)]}, "RequiredField"),
    ],
)
def test_a_bad_tax_category_is_refused(shop, draft, expected):
    shop.create("tax-categories", name="Standard")
    assert code(shop.create, "tax-categories", **{"name": "Other", **draft}) == expected
