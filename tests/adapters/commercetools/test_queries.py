"""How many queries a look-up takes, and what happens when one times out."""

import httpx
import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.config.file import load_config
from catalog_sync.errors import ShopError
from tests.adapters.commercetools.support import connect, opened
from tests.builders import EN, own

LANGUAGES = (EN, "de-DE", "fr-FR", "it-IT", "es-ES", "nl-NL")


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr("catalog_sync.adapters.retry._backoff", lambda state: 0)


def time_out(_):
    error = {"code": "QueryTimedOut", "message": "It took too long."}
    return httpx.Response(400, json={"statusCode": 400, "message": error["message"], "errors": [error]})


def asks_for_products(request):
    return request.method == "GET" and request.url.path.endswith("/products")


def with_slugs(shop, slugs):
    target = open_target(load_config(shop.config).connection("new"), Traffic())
    try:
        return sorted(each.key for each in target.find(skus=[], keys=[], slugs=slugs))
    finally:
        target.close()


def stocked(merchant, count):
    kind = merchant.create_type("plain")
    return [merchant.create_product(f"p{n}", kind, {"sku": f"P{n}"})["key"] for n in range(count)]


def test_the_slugs_of_100_products_in_six_languages_take_four_queries(shop, merchant, wire):
    merchant.speak(*LANGUAGES)
    slugs = [f"a-rather-long-name-of-a-product-{n}-{language}" for n in range(100) for language in LANGUAGES]
    merchant.create_product("mug", merchant.create_type("plain"), {"sku": "MUG"}, slug={"nl-NL": slugs[-1]})
    wire.exchanges.clear()

    assert with_slugs(shop, slugs) == [own("mug")]
    assert sum(asks_for_products(request) for request, _ in wire.exchanges) <= 4


def test_a_look_up_that_times_out_is_split(shop, merchant, wire):
    keys = stocked(merchant, 4)
    for _ in range(20):
        wire.once(lambda request: len(set(request.url.params.get_list("var.v"))) > 1, time_out)

    assert with_slugs(shop, keys) == keys


def test_a_page_that_times_out_is_read_in_smaller_ones(shop, merchant, wire, monkeypatch):
    monkeypatch.setattr("catalog_sync.adapters.commercetools.client._PRODUCTS_PER_PAGE", 4)
    keys = stocked(merchant, 5)
    wire.once(asks_for_products, time_out)

    assert sorted(each.key for each in shop.products()) == keys
    assert {request.url.params["limit"] for request, _ in wire.exchanges if asks_for_products(request)} == {
        "2"
    }


def test_a_query_that_always_times_out_is_an_error_that_says_so(shop, wire):
    connect(shop, attempts=3)
    for _ in range(3):
        wire.once(asks_for_products, time_out)

    with opened(shop) as source, pytest.raises(ShopError, match=r"timed out \(It took too long.*/products"):
        list(source.ids())
