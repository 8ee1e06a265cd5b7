"""A product that cannot be read is still taken off sale, if its file plainly says so."""

import pytest


@pytest.mark.parametrize(
    ("cells", "is_off_sale"),
    [({"Status": "Draft"}, True), ({"Published": "FALSE"}, True), ({"Status": "active"}, False), ({}, False)],
)
def test_in_a_csv_file(export, cells, is_off_sale):
    (rejected,) = export.mug({"Variant Price": "ask us", **cells}).rejected
    assert rejected.is_off_sale == is_off_sale


@pytest.mark.parametrize(
    ("fields", "is_off_sale"), [({"status": "archived"}, True), ({"published_at": None}, True), ({}, False)]
)
def test_in_rest_json(export, fields, is_off_sale):
    product = {"id": 1, "handle": "mug", "title": "Mug", "variants": [{"price": "ask us"}], **fields}
    (rejected,) = export.json({"products": [product]}).rejected
    assert rejected.is_off_sale == is_off_sale


@pytest.mark.parametrize(
    ("fields", "is_off_sale"), [({"status": "DRAFT"}, True), ({"publishedAt": None}, True), ({}, False)]
)
def test_in_a_saved_response(export, fields, is_off_sale):
    variants = {"nodes": [{"id": "gid://shopify/ProductVariant/2", "price": "-1"}]}
    product = {"id": "gid://shopify/Product/1", "handle": "mug", "variants": variants, **fields}
    (rejected,) = export.json({"data": {"products": {"nodes": [product]}}}).rejected
    assert rejected.is_off_sale == is_off_sale
