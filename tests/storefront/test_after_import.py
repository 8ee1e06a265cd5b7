"""A shop that imported a converted file is then migrated into."""

import json

from typer.testing import CliRunner

from catalog_sync.cli import app
from tests.corpus import corpus


def test_imported_products_are_completed_and_not_doubled(shop):
    # These products have no keys, so their parents' numbers are generated.
    offers = shop.read_commercetools(corpus("data/commercetools/sunrise"), first=3)
    source, out = shop.project.connections["old"]["path"], shop.project.folder / "sync.json"
    options = ["--to", "shopware", "--currency", "EUR", "--locale", "en-GB", "--country", "DE"]
    converted = CliRunner().invoke(app, ["convert", source, *options, "--out", str(out)])
    assert converted.exit_code == 0, converted.output
    with shop.admin() as admin:
        admin.post("/api/_action/sync", json.loads(out.read_text("utf-8")))

    summary = shop.migrate()

    assert (summary.products.created, summary.products.updated) == (0, len(offers))
    shop.assert_as_offered(offers)
