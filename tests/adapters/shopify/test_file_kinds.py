"""What holds for several of Shopify's formats: hidden products, unread fields, respellings and refusals."""

import json

import pytest

from catalog_sync.errors import InputError
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from tests.cases import case
from tests.files import Converted, Read

SIZES = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price"
CARE = "Care (product.metafields.custom.care)"
RICH = {"type": "root", "children": [{"type": "paragraph", "children": [{"type": "text", "value": "Dry"}]}]}


def rest(variant=(), **fields):
    return [{"id": 1, "handle": "mug", "title": "Mug", "variants": [{"id": 2, **dict(variant)}], **fields}]


@pytest.mark.parametrize(
    ("moment", "level"),
    [
        ("2020-03-01T10:00:00-05:00", "everywhere"),
        ("2020-03-01 10:00:00 +0100", "everywhere"),
        ("03/01/2020 10:00", "everywhere"),
        ("1 Mar 2020", "everywhere"),
        ("March 1, 2999", "hidden"),
        ("43891,5", "everywhere"),
        ("2999-03-01 10:00:00 +0100", "hidden"),
        ("01.03.2999", "hidden"),
    ],
)
def test_product_that_is_published_later_stays_hidden(export, moment, level):
    for read in (
        export.json(rest(published_at=moment)),
        export.mug({"Published": "TRUE", "Published At": moment}),
    ):
        assert read.product.visibility[0].level == level
        assert [loss.field for loss in read.losses] == ["visibility"] * (level == "hidden")


def test_subscription_or_bundle_does_not_become_an_ordinary_product(export):
    variant = {"id": "gid://shopify/ProductVariant/2", "requiresComponents": True}
    node = {"id": "gid://shopify/Product/1", "variants": {"nodes": [variant]}}
    for read in (
        export.mug({"Requires Selling Plan": "TRUE"}),
        export.mug({"Variant Requires Components": "TRUE", "Status": "active"}),
        export.json(rest(requires_selling_plan=True)),
        export.json(rest({"requires_selling_plan": True})),
        export.json({"data": {"product": node}}),
    ):
        assert (read.product.status, [loss.field for loss in read.losses]) == ("draft", ["status"])
    assert export.mug({"Requires Selling Plan": "FALSE"}).product.status == "active"


def test_only_the_variant_that_is_a_bundle_is_withdrawn(export):
    read = export.lines(f"{SIZES},Variant Requires Components", "tea,Tea,Pack,1,T1,5,", "tea,,,3,T3,12,TRUE")
    assert (read.product.status, [each.active for each in read.product.variants]) == ("active", [True, False])


def test_publication_date_that_cannot_be_read_fails_its_product(export):
    assert '"published_at" is not a date' in export.json(rest(published_at="soon")).faults[0]


def test_rich_text_becomes_html_and_is_rich_text_again_in_shopifys_files(export, tmp_path):
    (care,) = export.mug({"Price": "5", CARE: json.dumps(RICH)}).product.attributes
    assert (care.type, care.value) == ("html", "<p>Dry</p>")

    as_csv = Converted(tmp_path, tmp_path / "products.csv", "shopify-csv")
    as_json = Converted(tmp_path, tmp_path / "products.csv", "shopify-json")

    assert (as_csv.product.attributes, as_csv.lost) == ((care,), set())
    (written,) = json.loads(as_json.path.read_text())["products"][0]["metafields"]
    assert (written["type"], json.loads(written["value"])) == ("rich_text_field", RICH)


@pytest.mark.parametrize("to", ["shopify-csv", "shopify-json"])
def test_written_image_urls_are_percent_encoded(tmp_path, to):
    converted = Converted(tmp_path, case("variant-image/products_export_1.csv"), to)
    text = converted.path.read_text()
    assert "https://img.example/bell%20steel%20%C3%BC.jpg" in text
    assert "bell steel" not in text
    assert len(converted.product.media) == 4
    assert "rewritten" not in {kind for kind, _ in converted.lost}


def test_values_in_an_image_row_are_named(export, tmp_path):
    header = f"{SIZES},Image Src,Variant Image,{CARE},Variant Taxable,Credit"
    read = export.lines(header, "cap,Cap,Size,S,CAP,5,a.jpg,,dry,true,", "cap,,,,,,b.jpg,b.jpg,wet,true,Ada")
    assert {(loss.field, loss.value) for loss in read.losses} == {("Variant Image", "b.jpg"), (CARE, "wet")}
    converted = Converted(tmp_path, tmp_path / "products.csv", "shopify-csv")
    assert ("unsupported", "extensions.shopify.Credit") in converted.lost


def test_variant_repeated_for_each_image_may_differ_in_an_unknown_column(export):
    read = export.lines(
        f"{SIZES},Image Src,Credit", "cap,Cap,Size,S,C,5,a.jpg,", "cap,Cap,Size,S,C,5,b.jpg,Ada"
    )
    assert (len(read.product.variants), read.product.extensions) == (
        1,
        {"shopify": {"columns": {"Credit": "Ada"}}},
    )


def test_unknown_keys_of_rest_images_and_options_are_named(export):
    images = [{"id": 5, "src": "a.jpg", "width": 9, "variant_ids": [2], "caption": "Front"}]
    read = export.json(rest({"option1": "S"}, images=images, options=[{"name": "Size", "swatch": "red"}]))
    assert {loss.field for loss in read.losses} == {"images.caption", "options.swatch"}
    assert [each.url for each in read.variant.media] == ["a.jpg"]


def test_ids_of_variants_that_differ_only_by_sku_do_not_depend_on_the_order_of_rows(export):
    rows = ["hose,Hose,Length,10 m,A,5", "hose,Hose,Length,10 m,B,6", "hose,Hose,Length,20 m,C,7"]
    one, other = (
        {v.sku: v.id for v in export.lines(SIZES, *each).product.variants} for each in (rows, rows[::-1])
    )
    assert one == other == {"A": "10 m (A)", "B": "10 m (B)", "C": "20 m"}


def test_with_three_options_the_last_one_takes_the_sku(export):
    header = ",".join(f"Option{number} {part}" for number in "123" for part in ("Name", "Value"))
    read = export.lines(f"Handle,Title,{header},SKU", "hat,Hat,A,a,B,b,C,c,H1", "hat,,,a,,b,,c,H2")
    assert [each.options["C"] for each in read.product.variants] == ["c (H1)", "c (H2)"]


def test_equal_options_with_one_sku_missing_are_still_a_contradiction(export):
    read = export.lines(SIZES, "cap,Cap,Size,S,CAP,5", "cap,,,S,,6")
    assert "the same variant as row 2" in read.faults[0]


@pytest.mark.parametrize(
    ("resaved", "plain"),
    [
        ({"variant_price": "5", "Body..HTML.": "Big"}, {"Variant Price": "5", "Body (HTML)": "Big"}),
        ({"Option 1 Name": "Size", "Option 1 Value": "S"}, {"Option1 Name": "Size", "Option1 Value": "S"}),
        ({"Unnamed: 0": "0", "Vendor": "nan", "Variant SKU": "<NA>"}, {"Vendor": "", "Variant SKU": ""}),
        ({"Status": "Inactive", "Published": "published"}, {"Status": "draft", "Published": "true"}),
        ({"Variant Inventory Tracker": "FALSE"}, {"Variant Inventory Tracker": ""}),
        ({"Variant Inventory Policy": "Allow"}, {"Variant Inventory Policy": "continue"}),
        ({"Variant Grams": "0,35 kg"}, {"Variant Grams": "350"}),
    ],
)
def test_columns_are_read_as_other_tools_write_them(export, resaved, plain):
    assert export.mug(resaved).product == export.mug(plain).product


def test_import_file_without_a_handle_column_takes_handles_from_titles(export):
    assert export.lines("Title,Variant Price", "Big Mug,5").product.key == "big-mug"


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ("Name,Email,Financial Status,Lineitem name,Lineitem sku,Vendor", "an export of orders"),
        ("Customer ID,First Name,Last Name,Email,Tags", "an export of customers"),
        ("Type,Identification,Field,Locale,Status,Default content,Translated content", "of translations"),
        ("Redirect from,Redirect to", "an export of redirects"),
        ("ID,Handle,Command,Title,Author,Body HTML,Tags,Published,Blog: Handle", "an export of blog posts"),
        ("ID,Handle,Command,Display Name,Status,Definition: Handle,Field,Value", "an export of metaobjects"),
        ('{"custom_collections": [{"handle": "a", "body_html": ""}]}', 'response with "custom_collections"'),
    ],
)
def test_other_export_is_refused_for_what_it_is(export, tmp_path, content, what):
    with pytest.raises(InputError, match=f"products.csv seems to be .*{what}, not"):
        export.lines(content)
    with pytest.raises(InputError, match=f"products.csv seems to be .*{what}, not"):
        inspect_file(tmp_path / "products.csv", FileOptions())


def test_other_export_in_the_folder_is_named_and_leaves_the_read_complete(export, tmp_path):
    export.lines(SIZES, "cap,Cap,Size,S,CAP,5")
    (tmp_path / "redirects.csv").write_text("Redirect from,Redirect to\n/a,/b\n")
    (problem,) = inspect_file(tmp_path, FileOptions()).problems
    assert (problem.values[0].product, problem.values[0].value) == ("redirects.csv", "an export of redirects")
    assert Read(tmp_path).is_complete
