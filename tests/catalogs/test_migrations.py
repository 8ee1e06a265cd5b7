"""Every real catalog is migrated to every platform, and `verify` finds only what buyers would."""

from collections import Counter

import pytest

import catalog_sync
from tests.catalogs.exports import EXPORTS, read_export
from tests.catalogs.stores import STORES, read_store
from tests.chain import PLATFORMS
from tests.resilience.story import shop

EVERYDAY = ("rest/admin-2021-frappe.json",)
REFUSED = {("csv/partners-snowdevil.csv", "commercetools"): ["burton-gondy-leather-mens-glove-2015"]}
"""Only some of its variants are taxed, and commercetools has one tax category for a product."""
BUYERS_FAILED = {
    # These exports have tracked variants and no quantities.
    **{("csv/export-velofant.csv", platform): {"stock": 17} for platform in ("shopify", "shopware")},
    **{("csv/export-garden.csv", platform): {"stock": 117} for platform in ("shopify", "shopware")},
    # One image is an AVIF file, which Shopware does not take.
    ("rest/admin-2025-devstore.json", "shopware"): {"media": 1},
    # One product is reached by its link only.
    ("demo-store", "commercetools"): {"visibility": 1},
}
"""How often buyers really do not get what the source offers, by field."""
CATALOGS = [
    pytest.param(name, marks=[] if name in EVERYDAY else [pytest.mark.slow]) for name in (*EXPORTS, *STORES)
]


@pytest.mark.parametrize("platform", PLATFORMS)
@pytest.mark.parametrize("name", CATALOGS)
def test_verify_is_clean_after_a_migration(name, platform, tmp_path):
    with shop(platform, tmp_path / "shop") as project:
        (read_export if name in EXPORTS else read_store)(project, name)
        project.configure(tax_rate=19, country="DE", too_many_variants="split")

        summary = catalog_sync.migrate("move", config=project.config)

        refused = REFUSED.get((name, platform), [])
        assert [failure.product for failure in summary.failures] == refused
        assert summary.products.created
        assert summary.products.read == (EXPORTS[name][0] if name in EXPORTS else STORES[name].products)
        named = (each for change in project.report(summary.verification).changes for each in change.details)
        found = Counter(each.split()[0] for each in named)
        assert found == BUYERS_FAILED.get((name, platform), {})
        assert summary.differences == len(refused) + found.total()
