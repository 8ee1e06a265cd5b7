"""A shop imports what `convert` wrote, and then a job from the same source runs into it."""

import csv
import json
from itertools import groupby

import pytest

import catalog_sync
from catalog_sync.canonical import write_catalog
from tests import commercetools_admin, shopify_admin
from tests.builders import EN, PREFIX, category, family, own, simple, variant
from tests.cases import JOB, SOURCE
from tests.corpus import corpus
from tests.files import Converted
from tests.project import Project, counts
from tests.shopware_admin import Admin


def catalog():
    """Products of which a file cannot keep, or is not given, a SKU, key or slug to know them by."""

    def named(name, *variants, **fields):
        return family(name, *variants, **{"id": own(name), "name": {EN: own(name)}} | fields)

    sizes = [variant(None, id=size, size=size) for size in "SM"]
    return [
        named("blank", variant(None, id="1"), categories=(category(own("Home"), "Cups"),)),
        named("twin-a", variant("TWIN"), slug={EN: own("Twins/Größe A")}, key=own("Größe A")),
        named("twin-b", variant("TWIN"), key=None),
        named("nameless", variant(None, id="1"), key=None),
        named("sizes", *sizes, key=None),
        named("long", variant("L" * 70)),
        simple("PLAIN", id=own("plain")),
    ]


def import_into_shopware(admin, path):
    admin.post("/api/_action/sync", json.loads(path.read_text("utf-8")))


def migrate(project):
    project.configure(**JOB)
    summary = catalog_sync.migrate("move", config=project.config)
    assert (summary.failures, summary.products.created) == ([], 0)
    project.assert_settled(**JOB)


def test_shopware_products_are_adopted_and_their_categories_join_the_navigation(shopware):
    shopware.put(*catalog())
    written = Converted(shopware.folder, shopware.folder / "catalog.jsonl", "shopware")
    with Admin(shopware.connections["new"]) as admin:

        def rows():
            found = admin.search("product", "visibilities")
            return {
                row["id"]: row for row in found if row["productNumber"].startswith(PREFIX) or row["id"] in ids
            }

        ids = {each.id for product in written.products for each in (product, *product.variants)}
        taxes = {row["id"] for row in admin.search("tax")}
        import_into_shopware(admin, written.path)
        try:
            migrate(shopware)
            assert rows().keys() == ids
            assert all(row["visibilities"] for row in rows().values() if not row["parentId"])
            roots = {channel["navigationCategoryId"] for channel in admin.search("sales-channel")}
            home = admin.one("category", name=own("Home"))
            assert home["parentId"] in roots
            assert admin.one("category", parentId=home["id"])["name"] == "Cups"
            import_into_shopware(admin, written.path)
            assert admin.one("category", name=own("Home"))["parentId"] in roots
        finally:
            admin.delete("product", *({"id": product.id} for product in written.products))
            admin.delete("tax", *({"id": row["id"]} for row in admin.search("tax") if row["id"] not in taxes))
            admin.delete(
                "category", *({"id": row["id"]} for row in admin.search("category", name=own("Home")))
            )


def test_real_export_without_skus_is_not_doubled_in_shopware(project):
    export = corpus("data/shopify/csv/export-hebrew.csv")
    project.read_from("shopify", path=export, **SOURCE)
    with Admin(project.connections["new"]) as admin:
        import_into_shopware(admin, Converted(project.folder, export, "shopware").path)
        imported = {row["id"] for row in admin.search("product")}
        migrate(project)
        assert {row["id"] for row in admin.search("product")} == imported


def test_commercetools_products_are_adopted(commercetools, merchant):
    written = Converted(commercetools.folder, catalog(), "commercetools")
    for endpoint, drafts in json.loads(written.path.read_text("utf-8")).items():
        for draft in drafts:
            merchant.send("POST", endpoint, draft)

    def held():
        return {each["id"]: len(commercetools_admin.variants_of(each)) for each in merchant.all("products")}

    imported = held()
    commercetools.put(*catalog())
    migrate(commercetools)
    assert held() == imported
    assert len(merchant.all("categories")) == 2


def test_shopify_products_are_adopted(shopify):
    written = Converted(shopify.folder, catalog(), "shopify-csv")
    rows = csv.DictReader(written.path.read_text("utf-8-sig").splitlines())
    with shopify_admin.Merchant(shopify.connections["new"]) as merchant:
        for handle, (first, *others) in groupby(rows, lambda row: row["Handle"]):
            option = first["Option1 Name"]
            values = [{"name": row["Option1 Value"]} for row in (first, *others)]
            variants = [
                {"optionValues": [{"optionName": option, **value}], "sku": row["Variant SKU"], "price": "10"}
                for value, row in zip(values, (first, *others), strict=True)
            ]
            options = [{"name": option, "values": values}]
            body = {
                "handle": handle,
                "title": first["Title"],
                "productOptions": options,
                "variants": variants,
            }
            merchant.do("productSet", "product { id }", input=body)
        imported = merchant.all("productVariants")
        shopify.put(*catalog())
        migrate(shopify)
        assert merchant.all("productVariants") == imported


@pytest.mark.parametrize("to", ["canonical", "shopware", "commercetools", "shopify-json"])
def test_converted_file_as_a_target_gains_no_duplicate(tmp_path, to):
    written = Converted(tmp_path, catalog(), to)
    target = {"platform": to.partition("-")[0], "path": written.path.name, **SOURCE}
    assert "created" not in counts(Project(tmp_path, target).sync(*catalog(), **JOB))


def test_another_suppliers_product_with_the_same_id_is_not_adopted(project):
    write_catalog(project.folder / "theirs.jsonl", [simple("THEIRS", "5.00", id="mug")])
    with Admin(project.connections["new"]) as admin:
        import_into_shopware(
            admin, Converted(project.folder, project.folder / "theirs.jsonl", "shopware").path
        )
        assert counts(project.sync(simple("OURS", id="mug"))) == {"created": 1}
        assert admin.row("THEIRS")["price"][0]["gross"] == 5
