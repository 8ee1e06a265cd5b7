"""Programs depend on these. A name may be added, and never taken away."""

import ast
import json
from pathlib import Path

import jsonschema
import pytest

import catalog_sync
from catalog_sync import adapters, canonical
from tests.builders import shirt

ROOT = Path(__file__).parents[1]
SURFACE = {
    catalog_sync: """CatalogSyncError ConfigError GuardError InputError ProductsFailed RunSummary ShopError
        apply backfill migrate plan rollback sync verify""",
    adapters: "read_products",
    canonical: """Amount Attribute AttributeDefinition BooleanAttribute Brand Category Choice ChoiceAttribute
        Cost CountryRate DateAttribute DateTimeAttribute Dimensions JsonAttribute LocalizedAttribute Loss
        LossKind Media Money MoneyAttribute NumberAttribute Option Price Product ProductType Reference
        ReferenceAttribute Seo StockLevel TaxClass TextAttribute Tier TimeAttribute Variant Visibility
        json_schema read_catalog write_catalog""",
}


@pytest.mark.parametrize("package", SURFACE, ids=lambda package: package.__name__)
def test_a_package_exports_what_it_promised(package):
    assert package.__all__ == SURFACE[package].split()
    assert all(hasattr(package, name) for name in package.__all__)


def test_the_flows_are_exported():
    # Read, not imported: importing Prefect costs seconds.
    module = ast.parse((ROOT / "catalog_sync/flows/__init__.py").read_text())
    assert ast.literal_eval(module.body[-1].value) == ["backfill", "migrate", "sync"]


def test_the_published_schema_is_the_models():
    published = json.loads((ROOT / "docs/product.schema.json").read_text("utf-8"))

    assert published == canonical.json_schema(), "docs/canonical.md says how to write it again"
    jsonschema.validate(json.loads(shirt("S").to_json()), published)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"id": "a", "variants": []}, published)
