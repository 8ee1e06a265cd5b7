from decimal import Decimal

import pytest

from catalog_sync.canonical.reading import Skipped
from catalog_sync.errors import InputError
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from tests.files import Read, write_workbook

EN = "en-GB"
SIZES = "Handle,Command,Title,Variant Command,Option1 Name,Option1 Value,Variant Price"
PRODUCTS = [
    ["ID", "Handle", "Command", "Title", "Custom Collections", "Smart Collections", "Variant Price"],
    [8075502616887, "mug", "MERGE", "Mug", "gifts, old", "sale", 9.9],
    [8075502616888, "cap", "MERGE", "Cap", None, None, 5],
]


def test_columns_that_the_shop_works_out_and_zero_quantities_are_not_reported(export):
    derived = (
        "ID",
        "URL",
        "Created At",
        "Total Inventory Qty",
        "Image Width",
        "Variant ID",
        "Category: Name",
    )
    zeros = ("Variant Inventory Adjust", "Inventory Committed: Shed", "Inventory Available Adjust: Shed")
    read = export.mug(
        {"Command": "MERGE", "Category": "Cups", **dict.fromkeys(derived, "7")} | dict.fromkeys(zeros, 0)
    )
    assert (read.losses, read.variant.extensions, read.variant.stock) == ([], {}, ())


def test_adjustments_and_unknown_columns_are_named(export):
    read = export.mug({"Inventory Available Adjust: Shed": "-2", "Variant Shipping Profile": "Bulky"})
    assert [(loss.kind, loss.field) for loss in read.losses] == [
        ("unread", "Inventory Available Adjust: Shed")
    ]
    assert read.variant.extensions["shopify"] == {"columns": {"Variant Shipping Profile": "Bulky"}}


def test_stock_by_location_outranks_the_total(export):
    cells = {"Inventory Available: Shed": "4", "Inventory On Hand: Shed": "6", "Inventory Available: Van": ""}
    stock = export.mug({"Variant Inventory Qty": "9", **cells}).variant.stock
    assert [(level.location, level.quantity) for level in stock] == [("Shed", 4)]


def test_sorted_sheet_is_put_back_in_order(export):
    read = export.lines(
        "Handle,Title,Body HTML,Row #,Top Row,Option1 Name,Option1 Value,Variant Position,Image Src",
        "cap,Cap,,3,,Size,L,3,c.jpg",
        "cap,Cap,,2,,Size,S,1,b.jpg",
        "cap,Cap,Warm,1,TRUE,Size,M,2,a.jpg",
    )
    assert (read.product.description, read.losses) == ({EN: "Warm"}, [])
    assert [each.label for each in read.product.variants] == ["S", "M", "L"]
    assert [each.url for each in read.product.media] == ["a.jpg", "b.jpg", "c.jpg"]


def test_row_without_a_handle_belongs_to_the_product_with_its_id(export):
    read = export.lines("ID,Handle,Title,Top Row,Option1 Name,Option1 Value", "7,cap,Cap,1,Size,S", "7,,,,,M")
    assert len(read.product.variants) == 2


@pytest.mark.parametrize(
    ("kind", "text", "canonical", "value"),
    [
        ("number_integer", "180.0", "integer", Decimal(180)),
        ("number_decimal", "-1,5", "number", Decimal("-1.5")),
        ("number_decimal", "1,500", "text", "1,500"),
        ("boolean", "WAHR", "boolean", True),
        ("list.single_line_text_field", '["a", "b"]', "text", ("a", "b")),
        ("list.single_line_text_field", "a, b; c", "text", ("a, b", "c")),
        ("list.number_integer", "1; 2", "integer", (1, 2)),
        ("json", '{"a": 1}', "json", {"a": 1}),
        ("integer", "7", "integer", 7),
        ("date", "soon", "text", "soon"),
        ("rich_text_field", "<p>Hand <b>wash</b></p>", "html", "<p>Hand <strong>wash</strong></p>"),
    ],
)
def test_metafield_has_the_type_in_its_header(export, kind, text, canonical, value):
    (attribute,) = export.mug({f"Metafield: custom.care [{kind}]": text}).product.attributes
    assert (attribute.key, attribute.type, attribute.value) == ("custom.care", canonical, value)


@pytest.mark.parametrize(
    ("weight", "unit", "grams"), [("0,2", "KG", 200), ("2", "pounds", Decimal("907.18474")), ("", "", None)]
)
def test_weight_is_in_its_unit(export, weight, unit, grams):
    variant = export.mug({"Variant Weight": weight, "Variant Weight Unit": unit}).variant
    assert (variant.states("weight_grams"), variant.weight_grams) == (True, grams)


def test_images_and_tags_marked_delete_do_not_arrive_and_a_video_is_no_image(export):
    read = export.lines(
        "Handle,Title,Tags,Tags Command,Image Type,Image Src,Image Command",
        "mug,Mug,sale,DELETE,IMAGE,https://a.example/old.jpg,DELETE",
        "mug,,,,VIDEO,https://a.example/film.mp4,MERGE",
        'mug,,,,IMAGE,"https://a.example/w_1,h_2;v/a.jpg;https://a.example/b.jpg;",MERGE',
    )
    assert [(each.url.removeprefix("https://a.example/"), each.kind) for each in read.product.media] == [
        ("film.mp4", "video"),
        ("w_1,h_2;v/a.jpg", "image"),
        ("b.jpg", "image"),
    ]
    assert not read.product.states("tags")


@pytest.mark.parametrize(
    ("rows", "withdraws"),
    [
        (["cap,delete,,,,,"], True),
        (["cap,IGNORE,Cap,,Size,S,ask us", "cap,,,,,M,"], False),
        (["cap,MERGE,Cap,DELETE,Size,S,5"], True),
    ],
)
def test_product_marked_to_leave_out_is_skipped_whatever_else_its_rows_hold(export, rows, withdraws):
    (reading,) = export.lines(SIZES, *rows).rejected
    assert (type(reading), reading.id, reading.withdraws) == (Skipped, "cap", withdraws)


def test_ignored_variant_is_not_removed(export):
    read = export.lines(SIZES, "cap,,Cap,,Size,S,5", "cap,,,IGNORE,,M,5")
    assert (read.variant.label, read.is_complete) == ("S", False)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (["cap,DELETE,Cap,,Size,S,5", "cap,MERGE,,,,M,5"], '"Command" is MERGE here and DELETE in row 2'),
        (["cap,DELTE,Cap,,Size,S,5"], '"Command" is "DELTE", which is not one of merge, new'),
    ],
)
def test_unclear_command_fails_the_product(export, rows, fault):
    read = export.lines(SIZES, *rows)
    assert (read.products, type(read.rejected[0]) is Skipped) == ([], False)
    assert fault in read.faults[0]


def test_workbook_gives_products_their_collections_and_names_the_other_sheets(tmp_path):
    sheets = {
        "Products": PRODUCTS,
        "Custom Collections": [
            ["Handle", "Command", "Title", "Body HTML", "Published", "Image Src", "Product: Handle"],
            ["gifts", "MERGE", "Gift ideas", "<p>For friends</p>", True, "gifts.jpg", "mug"],
            ["gifts", "MERGE", "Gift ideas", None, True, None, "cap"],
            ["staff", "MERGE", "Staff only", None, False, None, "cap"],
            ["old", "DELETE", "Old", None, True],
            ["empty", "MERGE", "Empty", None, True],
        ],
        "Smart Collections": [
            ["Handle", "Title", "Must Match", "Rule: Product Column", "Rule: Relation", "Rule: Condition"],
            ["sale", "Sale", "all conditions", "Tag", "Equals", "sale"],
        ],
        "Pages": [["Handle", "Command", "Title", "Author", "Body HTML"], ["about", "MERGE", "About us"]],
        "Export Summary": [["Items", 2]],
    }
    path = write_workbook(tmp_path / "Export.xlsx", **sheets)

    read = Read(path)

    assert {
        product.key: [(each.name[EN], each.active) for each in product.categories]
        for product in read.products
    } == {"mug": [("Gift ideas", True), ("Sale", True)], "cap": [("Gift ideas", True), ("Staff only", False)]}
    assert read.products[0].categories[0].description == {EN: "<p>For friends</p>"}
    assert (read.losses, read.gaps) == ([], [])
    named = [each for each in inspect_file(path, FileOptions()).problems if each.field != "sku"]
    assert {(value.product, value.value) for each in named for value in each.values} == {
        ('Export.xlsx, sheet "Pages"', "an export of pages"),
        ('collection "Gift ideas"', "gifts.jpg"),
        ('collection "Old"', "old"),
        ('collection "Empty"', "empty"),
        ('collection "Sale"', "all conditions: Tag Equals sale"),
    }


def test_collections_without_products_are_refused(export):
    with pytest.raises(InputError, match=r"holds collections and no products\. Put it in a folder"):
        export.text("Handle,Command,Title,Body HTML\ngifts,MERGE,Gifts,\n", "Custom Collections.csv")


def test_shopifys_own_header_wins_over_matrixifys(export):
    read = export.mug({"Category": "Mine", "Product Category": "Home"})
    assert [each.key for each in read.product.categories] == ["Home"]
    assert read.variant.extensions["shopify"] == {"columns": {"Category": "Mine"}}
