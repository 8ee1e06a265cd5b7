import json
from decimal import Decimal

import pytest

from tests.corpus import corpus
from tests.files import Read


def resource(kind, id_, attributes=(), **links):
    def linkage(target):
        return (
            [linkage(each) for each in target]
            if isinstance(target, list)
            else dict(zip(("type", "id"), target, strict=True))
        )

    relationships = {name: {"data": linkage(target)} for name, target in links.items()}
    return {"type": kind, "id": id_, "attributes": dict(attributes), "relationships": relationships}


@pytest.fixture
def read(tmp_path):
    def write_and_read(document):
        (tmp_path / "a.json").write_text(json.dumps(document))
        return Read(tmp_path / "a.json", "shopware")

    return write_and_read


def test_recorded_response_gives_what_the_plain_one_gives(read):
    recording = json.loads(corpus("data/shopware/recorded/6.6.7.1/03-search-formats.json").read_text("utf-8"))
    plain, jsonapi = (exchange["response"]["body"] for exchange in recording["exchanges"][1:3])
    # The recorded row is a variant, which is read only with its parent.
    plain["data"][0]["parentId"] = jsonapi["data"][0]["attributes"]["parentId"] = None
    found = read(jsonapi)
    assert found.product.to_json() == read(plain).product.to_json()
    assert found.variant.prices[0].amount.gross == Decimal("32.95")


def test_included_resources_are_followed_even_in_a_circle(read):
    option, group = ("property_group_option", "o"), ("property_group", "g")
    included = [
        resource("product", "s", {"productNumber": "MUG-S", "parentId": "m"}, options=[option]),
        resource(*option, {"name": "S", "groupId": "g"}, group=group),
        resource(*group, {"name": "Size"}, options=[option]),
    ]
    mug = resource("product", "m", {"productNumber": "MUG", "name": "Mug"}, children=[("product", "s")])
    assert read({"data": mug, "included": included}).variant.options == {"size": "s"}


def test_empty_association_counts_only_if_another_row_shows_that_it_was_requested(read):
    mug = resource("product", "m", {"productNumber": "MUG"}, tags=[("tag", "t")], categories=[])
    cap = resource("product", "c", {"productNumber": "CAP"}, tags=[], categories=[])
    found = read({"data": [mug, cap], "included": [resource("tag", "t", {"name": "sale"})]})
    assert [product.stated(["tags", "categories"]) for product in found.products] == [
        {"tags": ("sale",)},
        {"tags": ()},
    ]


def test_one_page_is_read_as_incomplete(read):
    assert not read(
        {"data": [resource("product", "m", {"productNumber": "MUG"})], "meta": {"total": 2}}
    ).is_complete


def test_association_that_is_not_read_is_named_and_so_is_a_plugins(read):
    links = {"productReviews": [("product_review", "r")], "wishlists": [], "extensions": ("extension", "p")}
    product = resource("product", "p", {"productNumber": "MUG"}, **links)
    found = read({"data": [product], "included": [resource("extension", "p", bundles=[("bundle", "b")])]})
    assert [loss.field for loss in found.losses] == ["extensions.bundles", "productReviews"]
