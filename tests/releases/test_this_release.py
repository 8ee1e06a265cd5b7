"""The newest fixtures leave nothing out. docs/upgrading.md says how to record them."""

import re
import tomllib
from importlib import import_module

import pytest
from pydantic import BaseModel

from catalog_sync.adapters.files.target import TargetSettings
from catalog_sync.canonical import json_schema, read_catalog
from catalog_sync.config.file import load_config
from catalog_sync.config.job import Job
from catalog_sync.state.database import REVISION
from tests.chain import PLATFORMS
from tests.releases.record import THIS_RELEASE

CONFIG = THIS_RELEASE / "catalog-sync.toml"


def declared(schema):
    models = {schema.get("title"): schema, **schema["$defs"]}
    return {(name, field) for name, model in models.items() for field in model.get("properties", ())}


def stated(value):
    if isinstance(value, BaseModel):
        for field in value.model_fields_set:
            yield type(value).__name__, field
            yield from stated(getattr(value, field))
    elif isinstance(value, dict | tuple):
        for member in value.values() if isinstance(value, dict) else value:
            yield from stated(member)


def test_the_canonical_file_has_every_field():
    products = tuple(read_catalog(THIS_RELEASE / "catalog.jsonl"))
    assert declared(json_schema()) - set(stated(products)) == set()


def test_the_configuration_has_every_key_of_a_job():
    assert declared(Job.model_json_schema()) - set(stated(load_config(CONFIG).job("everything"))) == set()


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_configuration_has_every_key_of_a_connection(platform):
    def keys(kind, *platforms):
        tables = tomllib.loads(CONFIG.read_text("utf-8"))["connections"].values()
        return {key for table in tables if kind in table and table["platform"] in platforms for key in table}

    settings = import_module(f"catalog_sync.adapters.{platform}.settings")
    assert set(settings.LiveSettings.model_fields) <= keys("url", platform)
    assert set(settings.FileSettings.model_fields) <= keys("path", platform)
    assert set(TargetSettings.model_fields) <= keys("format", *PLATFORMS)


def test_the_database_has_this_releases_schema():
    assert f"\"alembic_version\" VALUES('{REVISION}')" in (THIS_RELEASE / "state.sql").read_text("utf-8")


def test_no_fixture_names_a_folder_of_the_machine_that_recorded_it():
    texts = [file.read_text("utf-8") for file in THIS_RELEASE.iterdir()]
    assert re.findall(r"""["' ]/(?:tmp|home|var|Users)/\S*""", "".join(texts)) == []
