"""Every key of the configuration is on its page, with the default that the code has."""

import tomllib
from decimal import Decimal

import pytest

from catalog_sync.adapters.files.target import TargetSettings
from catalog_sync.adapters.http import HttpSettings
from catalog_sync.adapters.questions import FILE_FORMS, SHOP_FORMS
from catalog_sync.config.file import _Document
from catalog_sync.config.job import Guards, Job, Urls
from catalog_sync.config.rules import Adjustment, Filter, Maps, RuleMeaning
from tests.docs.pages import names_in, page

CONFIGURATION = page("configuration.md")
_NESTED = {"guards": Guards, "urls": Urls, "map": Maps}


def named_on(*pages):
    return {name for each in pages for name in names_in(each.prose)}


def defaults_under(heading):
    """By key, those that the tables give as a value."""
    return {
        key: tomllib.loads(f"value = {row['Default'].strip('`')}", parse_float=Decimal)["value"]
        for table in CONFIGURATION.tables(heading)
        for row in table
        for key in names_in(row.get("Key", ""))
        if names_in(row["Default"])
    }


@pytest.mark.parametrize("model", [_Document, HttpSettings, Job, Filter, RuleMeaning, Adjustment])
def test_every_key_is_on_the_page(model):
    assert set(model.model_fields) - named_on(CONFIGURATION) - _NESTED.keys() == set()


@pytest.mark.parametrize(("table", "model"), _NESTED.items())
def test_tables_within_a_job_have_exactly_their_keys(table, model):
    named = {name.partition(".")[2] for name in named_on(CONFIGURATION) if name.startswith(f"{table}.")}
    assert named == set(model.model_fields)


@pytest.mark.parametrize(
    ("heading", "model", "required"),
    [
        ("Connections", HttpSettings, {"url": "https://shop.example.com"}),
        ("Jobs", Job, {"source": "old", "target": "new"}),
        ("Exchange rates and price adjustments", Adjustment, {}),
        ("Guards", Guards, {}),
    ],
)
def test_defaults_are_those_of_the_code(heading, model, required):
    stated = {key.removeprefix("guards."): value for key, value in defaults_under(heading).items()}
    assert stated
    assert model.model_validate(required | stated).model_dump() == model.model_validate(required).model_dump()


@pytest.mark.parametrize("platform", SHOP_FORMS)
def test_every_key_of_a_live_shop_is_on_its_page(platform):
    own = SHOP_FORMS[platform].keys.keys() - HttpSettings.model_fields.keys()
    assert own - named_on(page(f"{platform}.md")) == set()


@pytest.mark.parametrize("platform", SHOP_FORMS)
def test_every_key_of_a_file_is_on_a_page(platform):
    keys = {*FILE_FORMS[platform].keys, *TargetSettings.model_fields}
    assert keys - named_on(page("files.md"), page(f"{platform}.md")) == set()
