"""Request counts are exact, so they are tested. Times are the benchmarks' business."""

import pytest

from benchmarks.catalog import products
from tests.project import counts


def load(project, count, **changes):
    project.put(*products(count, **changes))
    return project.sync(country="DE")


def test_shopware_takes_fifty_products_to_a_write(project):
    created, updated = load(project, 100), load(project, 100, change_every=2)

    assert (counts(created), created.requests.write) == ({"created": 100}, 2)
    assert (counts(updated), updated.requests.write) == ({"updated": 50, "unchanged": 50}, 1)


def test_commercetools_takes_one_write_for_each_product_and_stock_entry(commercetools, wire):
    load(commercetools, 6)
    paths = [request.url.path for request, _ in wire.exchanges if request.method == "POST"]
    assert [sum(f"/{kind}" in path for path in paths) for kind in ("products", "inventory")] == [6, 30]

    updated = load(commercetools, 6, change_every=2)

    assert (counts(updated), updated.requests.write) == ({"updated": 3, "unchanged": 3}, 3)


@pytest.mark.slow
def test_a_large_shopify_load_takes_a_few_writes_for_each_bulk_job(shopify, wire):
    # The first products bring the collections.
    load(shopify, 100)
    wire.exchanges.clear()

    summary = load(shopify, 300)

    assert counts(summary) == {"created": 200, "unchanged": 100}
    jobs = sum(b"bulkOperationRunMutation" in response.content for _, response in wire.exchanges)
    assert (jobs, summary.requests.write) == (4, 10)
