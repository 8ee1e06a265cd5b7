"""The cases that need a job's key, through `convert`, and one that passes products over."""

import json

import pytest
from typer.testing import CliRunner

from catalog_sync.cli import app
from tests.cases import SOURCE, case
from tests.project import Project

SHOP = ("--currency", "EUR", "--locale", "en-GB", "--country", "DE")


@pytest.fixture
def convert(tmp_path):
    def run(name, to, *options):
        arguments = [
            "convert",
            str(case(name)),
            "--to",
            to,
            "--out",
            str(tmp_path / "out.json"),
            *SHOP,
            *options,
        ]
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        return result.stderr if result.exit_code else json.loads((tmp_path / "out.json").read_text("utf-8"))

    return run


def test_failure_names_the_option_for_a_public_channel_and_that_gives_its_price(convert):
    name = "commercetools-channel-prices"
    assert "--public-channel" in convert(name, "shopware")
    assert 'did you mean "web"' in convert(name, "shopware", "--public-channel", "webb")
    (row,) = convert(name, "shopware", "--public-channel", "web")[-1]["payload"]
    assert row["price"][0]["gross"] == 119


@pytest.mark.parametrize(("policy", "products"), [("highest", 1), ("split", 2)])
def test_failure_names_the_option_for_mixed_tax_and_that_converts_the_product(convert, policy, products):
    arguments = ("mixed-taxable", "commercetools", "--prices-include-tax", "--tax-rate", "19")
    assert "--mixed-tax" in convert(*arguments)
    assert len(convert(*arguments, "--mixed-tax", policy)["products"]) == products


def test_read_products_passes_over_what_the_source_says_to_skip(tmp_path):
    project = Project(tmp_path, {"platform": "canonical", "path": "out.jsonl"})
    project.read_from("shopify", path=case("matrixify-delete/Products.csv"), **SOURCE)
    assert [product.variants[0].sku for product in project.products("old")] == ["SCF-R"]
