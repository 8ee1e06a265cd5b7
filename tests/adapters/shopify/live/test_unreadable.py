"""A product that cannot be read fails alone, and does not stay on sale where its source has withdrawn it."""

import pytest

from catalog_sync.adapters.shopify.client import Client
from catalog_sync.canonical.change import Refused, Update, Written
from catalog_sync.errors import Refusal
from tests.builders import own, simple


@pytest.fixture(params=["-1.00", None], ids=["invalid node", "no product"])
def spoil(request, monkeypatch):
    """Has every shop answer with a price for the mug that cannot be read."""
    post = Client._post

    def post_and_spoil(client, query, variables, effect):
        body = post(client, query, variables, effect)
        for product in filter(None, body["data"]["nodes"]) if query.startswith("query Products(") else ():
            if product["handle"] == own("mug"):
                product["variants"]["nodes"][0]["price"] = request.param
        return body

    return lambda: monkeypatch.setattr(Client, "_post", post_and_spoil)


@pytest.mark.parametrize("state", ["on sale", "draft", "unpublished"])
def test_a_source_says_whether_an_unreadable_product_is_off_sale(project, merchant, connect, spoil, state):
    project.sync(simple("MUG", status="draft" if state == "draft" else "active"))
    if state == "unpublished":
        store = [{"publicationId": merchant.named("publications", "Online Store")}]
        merchant.do("publishableUnpublish", id=merchant.owner("MUG")["id"], input=store)
    spoil()

    (rejected,) = connect(project).read()

    assert rejected.is_off_sale == (state != "on sale")


def test_a_target_refuses_only_the_product_that_it_cannot_read(project, merchant, connect, spoil):
    project.sync(simple("MUG"), simple("CUP"))
    shop, products = connect(project), [project.held(sku) for sku in ("MUG", "CUP")]
    spoil()

    with pytest.raises(Refusal, match=f'"{own("mug")}".*price'):
        shop.fetch([each.id for each in products])
    with pytest.raises(Refusal, match=own("mug")):
        shop.find(skus=[own("MUG")], keys=[], slugs=[])
    outcomes = shop.write([Update(each.but(name={"en": "New"}), each) for each in products])

    assert [type(each) for each in outcomes] == [Refused, Written]
    assert [each["title"] for each in merchant.all("products", "title")] == ["Mug", "New"]
