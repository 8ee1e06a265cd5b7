"""Programs depend on these. A name may be added, and never taken away."""

import ast
import inspect
import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import catalog_sync
from catalog_sync import adapters, canonical, testing
from tests.builders import shirt

ROOT = Path(__file__).parents[1]
SURFACE = {
    catalog_sync: """CatalogSyncError ConfigError GuardError InputError ProductsFailed RunSummary ShopError
        apply backfill migrate plan rollback sync verify""",
    adapters: """Adapter Capabilities Change Connection Create Delete Extracted Gap Losses Outcome Outdated
        PriceLimits Reading Refusal Refused Rejected Settings SkuLimits Source Target TextLimits Traffic
        Update VariantLimits Written read_products""",
    testing: "TargetConformance",
    canonical: """Amount Attribute AttributeDefinition BooleanAttribute Brand Category Choice ChoiceAttribute
        Cost CountryRate DateAttribute DateTimeAttribute Dimensions JsonAttribute LocalizedAttribute Loss
        LossKind Media Money MoneyAttribute NumberAttribute Option Price Product ProductType Reference
        ReferenceAttribute Seo StockLevel TaxClass TextAttribute Tier TimeAttribute Variant Visibility
        json_schema read_catalog write_catalog""",
}

# In order. One may be added at the end, with a default. A "=" marks those that have one.
PARAMETERS = {
    catalog_sync.apply: "plan config=",
    catalog_sync.backfill: "job config= since= until= skus= only= force=",
    catalog_sync.migrate: "job config= force= plan= redirects=",
    catalog_sync.plan: "job config= full= force= out=",
    catalog_sync.rollback: "run config= dry_run=",
    catalog_sync.sync: "job config= full= force=",
    catalog_sync.verify: "job config=",
    adapters.read_products: "connection config=",
    adapters.Adapter: "open_source= open_target=",
    adapters.Capabilities: """title extension locales channels stock_locations statuses stock_policies
        unsupported_fields text prices unique_skus variants=""",
    adapters.PriceLimits: """currencies required_currency scopes needs_gross_and_net tax_countries= audiences=
        tax_classes= holds_tax_rates=""",
    adapters.SkuLimits: "max_length required= numbers_families=",
    adapters.TextLimits: "max_length strips_tags needs_default_locale=",
    adapters.VariantLimits: "most= most_options= has_master=",
    adapters.Extracted: "product losses=",
    adapters.Rejected: "id reason label=",
    adapters.Gap: "reason",
    adapters.Create: "wanted",
    adapters.Update: "wanted current",
    adapters.Delete: "current",
    adapters.Written: "id variant_ids= losses= changed= waiting=",
    adapters.Outdated: "reason",
    adapters.Refused: "reason waiting= should_yield=",
    adapters.Losses.add: "self kind field value reason remedy",
    adapters.Traffic.count: "self write",
    adapters.Connection.settings: "self model",
    adapters.Connection.resolve: "self path",
    adapters.Connection.error: "self fault",
}


@pytest.mark.parametrize("package", SURFACE, ids=lambda package: package.__name__)
def test_a_package_exports_what_it_promised(package):
    assert package.__all__ == SURFACE[package].split()
    assert all(hasattr(package, name) for name in package.__all__)


@pytest.mark.parametrize("function", PARAMETERS, ids=lambda function: function.__qualname__)
def test_a_call_that_worked_still_does(function):
    promised, parameters = PARAMETERS[function].split(), inspect.signature(function).parameters.values()
    found = [each.name + ("" if each.default is each.empty else "=") for each in parameters]

    assert found[: len(promised)] == promised
    assert all(added.endswith("=") for added in found[len(promised) :])


def test_an_adapter_needs_no_further_method():
    def methods(protocol):
        return [name for name in vars(protocol) if not name.startswith("_")]

    assert methods(adapters.Source) == ["read", "close"]
    assert methods(adapters.Target) == ["capabilities", "admit", "fetch", "find", "write", "close"]


def test_writing_an_adapter_imports_nothing_heavy():
    heavy = {"httpx", "prefect", "pytest", "sqlalchemy", "catalog_sync.adapters.shopware"}
    code = "import sys, catalog_sync.adapters; print(*sys.modules)"
    assert not heavy.intersection(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_the_examples_use_public_names_only():
    public = {f"{package.__name__}.{name}" for package, names in SURFACE.items() for name in names.split()}
    used = set()
    for file in (ROOT / "examples").glob("*/*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom):
                used.update(f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Attribute):
                used.add(ast.unparse(node))
    ours = {name for name in used if name.startswith("catalog_sync.")}
    assert ours
    assert ours <= public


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
