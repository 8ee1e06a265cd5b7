"""Shopify's files go into each target, and are judged by what the shop's own API shows."""

import shutil
from decimal import Decimal
from typing import NamedTuple

import pytest

import catalog_sync
from tests import commercetools_admin, shopify_admin, shopware_admin
from tests.cases import JOB, SOURCE, case
from tests.conftest import project_on
from tests.files import FORMATS, Converted, write_zip
from tests.project import counts, losses

LAYOUTS = {
    "inventory-all-states": {"APR-B": 10, "grey": 4, "WHK": -1},
    "inventory-by-location": {"APR-B": 10, "grey": 4, "WHK": 0},
}


class Offer(NamedTuple):
    price: Decimal
    stock: int
    is_on_sale: bool
    choice: frozenset
    """What a buyer picks to get it."""


def offers(project):
    """Each variant of the target by its SKU, with its stock summed over the locations."""
    connection = project.connections["new"]
    read = {"shopware": in_shopware, "shopify": in_shopify, "commercetools": in_commercetools}
    found = dict(read[connection["platform"]](connection))
    # The grey apron has no SKU, or one that was generated.
    return {"grey" if not sku or sku.startswith("apron-") else sku: offer for sku, offer in found.items()}


def in_shopware(connection):
    with shopware_admin.Admin(connection) as admin:
        rows = {row["id"]: row for row in admin.search("product", "options")}
    parents = {row["parentId"] for row in rows.values()}
    for row in (row for id_, row in rows.items() if id_ not in parents):
        parent = rows.get(row["parentId"], row)
        price = Decimal(str((row["price"] or parent["price"])[0]["gross"]))
        is_active = parent["active"] and row["active"] is not False
        choice = frozenset(option["name"] for option in row["options"])
        yield row["productNumber"], Offer(price, row["stock"], is_active, choice)


def in_shopify(connection):
    selection = "sku price inventoryQuantity selectedOptions { value } product { status }"
    with shopify_admin.Merchant(connection) as merchant:
        for each in merchant.all("productVariants", selection):
            choice = frozenset(option["value"] for option in each["selectedOptions"])
            is_active = each["product"]["status"] == "ACTIVE"
            yield each["sku"], Offer(Decimal(each["price"]), each["inventoryQuantity"], is_active, choice)


def in_commercetools(connection):
    with commercetools_admin.Merchant(connection) as merchant:
        products, entries = merchant.all("products"), merchant.all("inventory")
    for product in products:
        for each in commercetools_admin.variants_of(product):
            stock = sum(entry["quantityOnStock"] for entry in entries if entry["sku"] == each.get("sku"))
            price = Decimal(each["prices"][0]["value"]["centAmount"]) / 100
            choice = frozenset(str(attribute["value"]) for attribute in each["attributes"])
            yield each.get("sku"), Offer(price, stock, product["masterData"]["published"], choice)


def stock(project):
    return {sku: offer.stock for sku, offer in offers(project).items()}


def expected_stock(project, layout):
    # commercetools takes no negative count.
    least = 0 if project.connections["new"]["platform"] == "commercetools" else -1
    return {sku: max(count, least) for sku, count in LAYOUTS[layout].items()}


def prices(project):
    return {sku: offer.price for sku, offer in offers(project).items()}


def on_sale(project):
    return {sku for sku, offer in offers(project).items() if offer.is_on_sale}


def load(project, path, **settings):
    project.read_from("shopify", path=path, **SOURCE)
    return project.sync(**JOB | settings)


def write(project, name, *lines):
    path = project.folder / name
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.fixture(params=["shopware", "shopify", "commercetools"])
def target(request, tmp_path):
    yield from project_on(request.param, tmp_path)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_inventory_export_beside_the_products_gives_their_stock(target, layout):
    summary = load(target, case(layout))

    assert (counts(summary), summary.gaps) == ({"created": 2}, [])
    assert stock(target) == expected_stock(target, layout)
    assert ("obstructed", "stock") not in losses(summary)
    target.assert_settled(**JOB)


def test_each_location_keeps_its_own_count(commercetools, merchant):
    folder = case("inventory-all-states")
    members = {file.name: file.read_bytes() for file in folder.iterdir()}
    load(commercetools, write_zip(commercetools.folder / "export.zip", members))

    names = {each["id"]: each["key"].lower().replace("-", " ") for each in merchant.all("channels")}
    entries = (each for each in merchant.all("inventory") if each["sku"] == "APR-B")
    held = {names[each["supplyChannel"]["id"]]: each["quantityOnStock"] for each in entries}
    assert held == {"warehouse": 7, "market stall": 3}


@pytest.mark.parametrize(
    ("layout", "job"), [("inventory-all-states", "move"), ("inventory-by-location", "counts")]
)
def test_inventory_export_alone_updates_the_stock_of_a_loaded_shop(target, layout, job):
    load(target, case("no-quantity-column/products_export_1.csv"))
    before = prices(target)
    inventory = {"platform": "shopify", "path": str(case(f"{layout}/inventory_export_1.csv")), **SOURCE}
    source = "old" if job == "move" else "warehouse"
    target.connections[source] = inventory

    summary = target.sync(job=job, source=source, **JOB)

    assert (summary.status, summary.gaps) == ("succeeded", [])
    assert stock(target) == expected_stock(target, layout)
    assert (prices(target), on_sale(target)) == (before, before.keys())
    target.assert_settled(job=job, source=source, **JOB)
    assert catalog_sync.verify(job, config=target.config).differences == 0


def test_inventory_export_alone_creates_removes_and_changes_nothing_else(target):
    header = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Variant Taxable"
    rows = "cap,Cap,Size,S,CAP-S,5,false", "cap,,,M,CAP-M,6,false", "mug,Mug,Size,L,MUG,9,true"
    products = write(target, "products.csv", header, *rows)
    load(target, products)
    inventory = write(
        target,
        "inventory.csv",
        "Handle,Title,Option1 Name,Option1 Value,SKU,HS Code,COO,Shed",
        "cap,Renamed,Size,S,CAP-S,,,8",
        "cap,Renamed,Size,XL,CAP-XL,,,1",
        "hat,Hat,Size,S,HAT,,,2",
    )

    summary = load(target, inventory, on_missing="delete")

    assert counts(summary) == {"updated": 1, "skipped": 1}
    assert [value.value for group in summary.loss_report for value in group.values] == ["CAP-XL"]
    assert stock(target) == {"CAP-S": 8, "CAP-M": 0, "MUG": 0}
    assert on_sale(target) == {"CAP-S", "CAP-M", "MUG"}
    # Had the name or the tax changed, the product file would now put them back.
    assert counts(load(target, products)) == {"unchanged": 2}


def test_job_that_syncs_no_stock_is_told_what_the_inventory_export_is(project):
    with pytest.raises(catalog_sync.InputError, match="inventory export, which holds stock only"):
        load(project, case("inventory-all-states/inventory_export_1.csv"), fields=["prices"])


def test_matrixify_sheet_arrives_with_its_stock_in_every_target(target):
    summary = load(target, case("matrixify-columns/Products.csv"))

    assert (stock(target), set(prices(target).values())) == ({"SCF-R": 6, "SCF-G": 2}, {35})
    (rule,) = (group for group in summary.loss_report if group.kind == "unreadable")
    assert "is not in the file" in rule.reason
    assert [each.value for each in rule.values] == ["sale"]
    assert "unread" not in {kind for kind, _ in losses(summary)}
    target.assert_settled(**JOB)


def test_matrixify_columns_reach_their_fields_in_shopify(shopify):
    load(shopify, case("matrixify-columns/Products.csv"))

    metafields = "metafields(first: 9) { nodes { key type value } }"
    weight = "inventoryItem { measurement { weight { value unit } } }"
    with shopify_admin.Merchant(shopify.connections["new"]) as merchant:
        (scarf,) = merchant.all(
            "products",
            f"descriptionHtml seo {{ title }} {metafields} collections(first: 9) {{ nodes {{ handle }} }} "
            "media(first: 9) { nodes { id } }",
        )
        variants = merchant.all("productVariants", f"{metafields} {weight}")
    assert (scarf["descriptionHtml"], scarf["seo"]["title"]) == ("<p>Soft lambswool.</p>", "A warm scarf")
    assert {each["handle"] for each in scarf["collections"]["nodes"]} >= {"accessories", "gifts", "sale"}
    assert len(scarf["media"]["nodes"]) == 2
    fibre = {"key": "fibre", "type": "list.single_line_text_field", "value": '["Wool"]'}
    assert fibre in scarf["metafields"]["nodes"]
    assert [each["metafields"]["nodes"] for each in variants] == [
        [{"key": "length", "type": "number_integer", "value": value}] for value in ("180", "200")
    ]
    assert variants[0]["inventoryItem"]["measurement"]["weight"] == {"value": 0.2, "unit": "KILOGRAMS"}


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("matrixify-columns/Products.csv", {"Clothing Accessories", "accessories", "gifts", "sale"}),
        ("collection-column/import.csv", {"Garden tools"}),
    ],
)
def test_collections_become_categories_in_shopware(project, path, names):
    load(project, case(path))

    with shopware_admin.Admin(project.connections["new"]) as admin:
        rows = admin.search("product", "categories")
    assert {category["name"] for row in rows for category in row["categories"]} == names


def test_collection_column_survives_a_conversion_to_shopifys_csv(tmp_path):
    converted = Converted(tmp_path, case("collection-column/import.csv"), "shopify-csv")
    header, row = (line.split(",") for line in converted.path.read_text().splitlines())
    cells = dict(zip(header, row, strict=True))
    assert (cells["Collection"], cells["Product Category"], converted.lost) == ("Garden tools", "", set())


def test_rows_marked_delete_or_ignore_do_not_go_on_sale(target):
    summary = load(target, case("matrixify-delete/Products.csv"))

    assert offers(target).keys() == on_sale(target) == {"SCF-R"}
    assert {each.product for each in summary.changes if each.action == "skipped"} == {"mittens", "beanie"}
    assert any("SCF-G" in each.value for group in summary.loss_report for each in group.values)
    assert target.sync(**JOB).requests.write == 0


def test_delete_withdraws_a_synced_product_and_ignore_leaves_it_as_it_is(target):
    path = shutil.copy(case("matrixify-delete/Products.csv"), target.folder / "Products.csv")
    marked = path.read_text()
    path.write_text(marked.replace("DELETE", "MERGE").replace("IGNORE", "MERGE").replace("15.00", "14.00"))
    load(target, path)
    path.write_text(marked)

    target.sync(force=True, **JOB)

    assert on_sale(target) == {"SCF-R", "BEA"}
    assert prices(target)["BEA"] == 14


HOSES = {"HOS-10": 19, "HOS-10-PRO": 29, "HOS-20": 34}


def test_variants_that_differ_only_by_sku_can_each_be_chosen(target):
    summary = load(target, case("same-options-distinct-skus/import.csv"))

    assert prices(target) == HOSES
    assert len({offer.choice for offer in offers(target).values()}) == 3
    assert ("adjusted", "options") in losses(summary)
    target.assert_settled(**JOB)


@pytest.mark.parametrize("to", FORMATS)
def test_variants_that_differ_only_by_sku_arrive_in_every_file_format(tmp_path, to):
    converted = Converted(tmp_path, case("same-options-distinct-skus/import.csv"), to)
    assert {each.sku: each.prices[0].amount.gross for each in converted.product.variants} == HOSES
    assert ("adjusted", "options") in converted.lost


def test_saved_graphql_response_arrives(target):
    summary = load(target, case("graphql-response/products.json"))

    assert (counts(summary), summary.gaps) == ({"created": 1}, [])
    assert (prices(target), on_sale(target)) == ({"KET-1": 39, "KET-2": 49}, {"KET-1", "KET-2"})
    target.assert_settled(**JOB)


def test_unknown_column_is_named_with_its_number_of_products_in_every_target(target):
    path = write(
        target,
        "products.csv",
        "Handle,Title,Option1 Name,Option1 Value,Variant Price,Image Src,Shelf",
        *("cap,Cap,Size,S,5,,A1", "cap,,,M,5,,A2"),
        *("mug,Mug,Size,L,9,,", "mug,,,,,https://img.example/mug.jpg,B1"),
        "hat,Hat,Size,L,9,,",
    )
    summary = load(target, path)

    assert [group.count for group in summary.loss_report if group.field.endswith("Shelf")] == [2]
