"""Each platform's real catalogs go from a live shop of that platform to a live shop of every platform."""

from collections import Counter
from contextlib import contextmanager

import pytest

from catalog_sync.sandbox import serve
from tests.catalogs.exports import EXPORTS, read_export
from tests.catalogs.stores import STORES, read_store
from tests.project import Project, counts

PLATFORMS = ("commercetools", "shopify", "shopware")
JOB = {"tax_rate": 19, "country": "DE"}
CATALOGS = [
    "csv/export-velofant.csv",
    *(
        pytest.param(name, marks=pytest.mark.slow)
        for name in ("rest/admin-2025-devstore.json", "sunrise", "demo-store")
    ),
]


@contextmanager
def project_into(platform, folder):
    with serve(platform) as sandbox:
        yield Project(folder, sandbox.connection)


@pytest.fixture(scope="module", params=CATALOGS)
def origin(request, tmp_path_factory):
    """A live shop that holds one of its platform's catalogs."""
    name = request.param
    platform = "shopify" if name in EXPORTS else STORES[name].platform
    with project_into(platform, tmp_path_factory.mktemp("origin")) as project:
        (read_export if name in EXPORTS else read_store)(project, name)
        project.sync(**JOB)
        yield project


def german_prices(products, withdrawn):
    """What anyone in Germany pays for each variant. A repeated SKU is renumbered by some shops."""
    paid = []
    for variant in (each for product in products for each in product.variants if each.sku not in withdrawn):
        offers = {price.key: price for price in variant.prices}
        paid.append((variant.sku, (offers.get("EUR, country DE") or offers["EUR"]).amount.gross))
    return paid


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_catalog_arrives_at_its_prices_and_converges(origin, platform, tmp_path):
    given = origin.products()
    withdrawn = {variant.sku for product in given for variant in product.variants if not variant.active}
    with project_into(platform, tmp_path) as project:
        project.read_from(**origin.connections["new"])

        assert counts(project.sync(**JOB)) == {"created": len(given)}

        before, after = german_prices(given, withdrawn), german_prices(project.products(), withdrawn)
        assert sorted(amount for _, amount in after) == sorted(amount for _, amount in before)
        uses = Counter(sku for sku, _ in before)
        assert {(sku, amount) for sku, amount in before if sku and uses[sku] == 1} <= set(after)
        project.assert_settled(**JOB)
