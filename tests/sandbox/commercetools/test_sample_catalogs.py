"""The platform's own demo catalogs go in as drafts and come out as they were."""

import json

import pytest

from tests.corpus import corpus
from tests.sandbox.commercetools.client import Client, act
from tests.sandbox.commercetools.contract import check_model

ASSIGNED = {"id", "version", "createdAt", "lastModifiedAt"}


def read(catalog, name):
    path = corpus(f"data/commercetools/{catalog}/{name}.json")
    # Sunrise has this field from an older API.
    return without(json.loads(path.read_text(encoding="utf-8"))["results"], {"displayGroup"})


def without(value, names):
    """Leaves out those fields at every depth, except in references."""
    if isinstance(value, list):
        return [without(each, names) for each in value]
    if isinstance(value, dict) and "typeId" not in value:
        return {name: without(each, names) for name, each in value.items() if name not in names}
    return value


def filled(value):
    if isinstance(value, list):
        return [filled(each) for each in value]
    if isinstance(value, dict):
        return {name: filled(each) for name, each in value.items() if each not in ([], {})}
    return value


def translated(value, ids):
    if isinstance(value, list):
        return [translated(each, ids) for each in value]
    if isinstance(value, dict):
        return {ids.get(name, name): translated(each, ids) for name, each in value.items()}
    return ids.get(value, value)


def draft_of(path, resource):
    draft = without(resource, {*ASSIGNED, "ancestors", "availableQuantity"})
    if path == "customer-groups":
        draft["groupName"] = draft.pop("name")
    if path == "products":
        master_data = draft.pop("masterData")
        draft |= {**master_data["staged"], "publish": master_data["published"]}
    return draft


@pytest.mark.parametrize("catalog", ["b2c-lifestyle", "sunrise"])
def test_a_sample_catalog_reads_back_as_it_was_written(catalog):
    shop, ids = Client(checked=False), {}
    languages = act("changeLanguages", languages=["en", "de", "it", "en-US", "en-GB", "de-DE"])
    shop.send("POST", "", {"version": 1, "actions": [languages]})
    paths = ["product-types", "tax-categories", "channels", "customer-groups", "categories"]
    for path in [*paths, "products", "inventory"]:
        for original in sorted(read(catalog, path), key=lambda each: len(each.get("ancestors", ()))):
            wanted = translated(original, ids)
            created = shop.create(path, **draft_of(path, wanted))
            ids[original["id"]] = created["id"]
            assert filled(without(created, {*ASSIGNED, "lastVariantId"})) == filled(without(wanted, ASSIGNED))
    check_model("ProductPagedQueryResponse", shop.get("products", limit=2, expand="productType"))
