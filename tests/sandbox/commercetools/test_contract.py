"""The contract check catches what it should, and the sandbox understands the platform's own examples."""

import json

import pytest

from catalog_sync.sandbox.commercetools.endpoints import KINDS
from tests.corpus import corpus
from tests.sandbox.commercetools.client import Client, Refused, act, eur
from tests.sandbox.commercetools.contract import check_exchange

ERROR = {"statusCode": 409, "message": "", "errors": [{"code": "ConcurrentModification", "message": ""}]}
UPDATE = {"version": 1, "actions": [act("publish")]}


@pytest.mark.parametrize(
    ("exchange", "complaint"),
    [
        (
            ("POST", "/p/products/key=a", {"version": 1, "actions": [act("explode")]}, 409, ERROR),
            "ProductUpdate",
        ),
        (("POST", "/p/products/1", UPDATE, 200, {"id": "1"}), "Not a valid Product,"),
        (("POST", "/p/products/1", UPDATE, 201, {}), "cannot answer 201"),
        (("POST", "/p/products/1", UPDATE, 400, {"statusCode": 400}), "ErrorResponse"),
        (("PUT", "/p/products/1", UPDATE, 409, ERROR), "does not take PUT"),
        (("GET", "/p/product", None, 409, ERROR), "no endpoint"),
    ],
)
def test_an_exchange_outside_the_contract_fails(exchange, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_exchange(*exchange)


def test_no_official_example_of_an_action_is_refused_for_its_shape():
    examples = json.loads(corpus("specs/commercetools/examples.json").read_text(encoding="utf-8"))
    shop = Client(version="in-migration", locales=("en-GB", "en", "de", "en-US", "de-DE"), checked=False)
    shop.product("one")
    shop.category("one")
    shop.create("variants", key="one", product={"key": "one"})
    shop.create("product-types", key="one", name="One", description="")
    shop.create("tax-categories", key="one", name="One")
    shop.create("channels", key="one")
    shop.create("customer-groups", key="one", groupName="One")
    shop.create("inventory", key="one", sku="A", quantityOnStock=1)
    shop.create("standalone-prices", key="one", sku="A", value=eur(1))
    tried, misread = 0, {}
    for kind in KINDS:
        [resource] = shop.get(kind.path, where='key = "one"')["results"]
        for action in kind.actions:
            name = f"{kind.type_id.title().replace('-', '')}{action[0].upper()}{action[1:]}Action"
            if name in examples:
                tried += 1
                try:
                    shop.update(kind.path, shop.reread(kind.path, resource), examples[name])
                except Refused as refusal:
                    if refusal.error["code"] == "InvalidJsonInput":
                        misread[name] = refusal.error["detailedErrorMessage"]
    assert misread == {}
    assert tried > 100
