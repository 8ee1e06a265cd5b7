"""Real catalogs are migrated, and a buyer visits every product and variant."""

import pytest

from tests.cases import JOB
from tests.catalogs.exports import EXPORTS
from tests.catalogs.stores import STORES, stores_of
from tests.corpus import corpus


def size_of(offers):
    return len(offers), sum(len(offer.variants) for offer in offers)


@pytest.mark.slow
def test_the_bicycle_shop_sells_what_its_export_offers(shop, images):
    name = "csv/partners-bicycles.csv"
    offers = shop.read_shopify(corpus(f"data/shopify/{name}"), images)
    assert size_of(offers) == EXPORTS[name]

    shop.migrate()

    shop.assert_as_offered(offers)
    shop.project.assert_settled(**JOB)


@pytest.mark.slow
@pytest.mark.parametrize("name", stores_of("commercetools"))
def test_a_commercetools_catalog_sells_what_it_offers(shop, images, name):
    offers = shop.read_commercetools(corpus(f"data/commercetools/{name}"), images)
    assert size_of(offers) == (STORES[name].products, STORES[name].variants)

    shop.migrate()

    shop.assert_as_offered(offers)
    shop.project.assert_settled(**JOB)


@pytest.mark.parametrize("name", stores_of("commercetools"))
def test_the_start_of_a_commercetools_catalog_sells_what_it_offers(shop, images, name):
    offers = shop.read_commercetools(corpus(f"data/commercetools/{name}"), images, first=3)

    shop.migrate()

    shop.assert_as_offered(offers)
