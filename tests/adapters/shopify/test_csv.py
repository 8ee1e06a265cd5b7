from decimal import Decimal

import pytest

from catalog_sync.canonical import Amount, LossKind

EN = "en-GB"
SIZES = "Handle,Title,Option1 Name,Option1 Value,Variant Price"
COLUMNS = [
    ("Handle", "URL handle", "mug"),
    ("Title", "Title", "Mug"),
    ("Body (HTML)", "Description", "<p>Big</p>"),
    ("Vendor", "Vendor", "Kiln"),
    ("Product Category", "Product category", "Home > Cups"),
    ("Type", "Type", "Pottery"),
    ("Tags", "Tags", '"blue, sale,blue"'),
    ("Published", "Published on online store", "TRUE"),
    ("Status", "Status", "Draft"),
    ("Option1 Name", "Option1 name", "Size"),
    ("Option1 Value", "Option1 value", "L"),
    ("Variant SKU", "SKU", "'0042"),
    ("Variant Barcode", "Barcode", "'4006381333931"),
    ("Variant Grams", "Weight value (grams)", "350"),
    ("Variant Weight Unit", "Weight unit for display", "lb"),
    ("Variant Inventory Tracker", "Inventory tracker", "shopify"),
    ("Variant Inventory Qty", "Inventory quantity", "-2"),
    ("Variant Inventory Policy", "Continue selling when out of stock", "CONTINUE"),
    ("Variant Price", "Price", "9.90"),
    ("Variant Compare At Price", "Compare-at price", "12.00"),
    ("Cost per item", "Cost per item", "4.10"),
    ("Variant Taxable", "Charge tax", "false"),
    ("Variant Requires Shipping", "Requires shipping", "false"),
    ("Image Src", "Product image URL", "https://img.example/a.jpg"),
    ("Image Alt Text", "Image alt text", "From above"),
    ("Variant Image", "Variant image URL", "https://img.example/a.jpg"),
    ("SEO Title", "SEO title", "A mug"),
]


@pytest.mark.parametrize("generation", [0, 1], ids=["old headers", "new headers"])
def test_every_column_reaches_its_field(export, generation):
    read = export.lines(*(",".join(column[index] for column in COLUMNS) for index in (generation, 2)))
    mug, large = read.product, read.variant
    assert (mug.id, mug.key, mug.slug, mug.name) == ("mug", "mug", {EN: "mug"}, {EN: "Mug"})
    assert (mug.description, mug.seo.title) == ({EN: "<p>Big</p>"}, {EN: "A mug"})
    assert (mug.brand.key, mug.product_type.key, mug.tags) == ("Kiln", "Pottery", ("blue", "sale"))
    assert [step.name[EN] for step in mug.categories[0].lineage] == ["Home", "Cups"]
    assert (mug.status, mug.visibility[0].level) == ("draft", "everywhere")
    assert [(image.url, image.alt) for image in mug.media] == [
        ("https://img.example/a.jpg", {EN: "From above"})
    ]
    assert (large.options, large.sku, large.barcode) == ({"Size": "L"}, "0042", "4006381333931")
    assert (large.weight_grams, large.requires_shipping, large.media) == (350, False, mug.media)
    assert (large.stock[0].quantity, large.stock_policy, large.tax.rate) == (-2, "continue", 0)
    assert (large.prices[0].amount.gross, large.prices[0].compare_at.gross) == (Decimal("9.90"), 12)
    assert large.costs[0].amount == Amount(net=Decimal("4.10"))
    assert large.extensions == {"shopify": {"weight_unit": "lb"}}


def test_connection_says_currency_language_and_tax_mode(export):
    read = export.mug({"Price": "9.90"}, currency="chf", locale="de_ch", prices_include_tax=False)
    assert read.product.name == {"de-CH": "Mug"}
    assert (read.variant.prices[0].currency, read.variant.prices[0].amount) == ("CHF", Amount(net="9.90"))


@pytest.mark.parametrize(
    ("header", "owner", "field"),
    [
        ("Body (HTML)", "product", "description"),
        ("Vendor", "product", "brand"),
        ("Type", "product", "product_type"),
        ("Tags", "product", "tags"),
        ("Product Category", "product", "categories"),
        ("Image Src", "product", "media"),
        ("Care (product.metafields.custom.care)", "product", "attributes"),
        ("Variant SKU", "variant", "sku"),
        ("Variant Barcode", "variant", "barcode"),
        ("Variant Grams", "variant", "weight_grams"),
        ("Variant Image", "variant", "media"),
        ("Cost per item", "variant", "costs"),
    ],
)
def test_blank_cell_clears_a_field_and_missing_column_says_nothing(export, header, owner, field):
    blank = getattr(export.mug({header: ""}), owner)
    assert blank.states(field)
    assert not getattr(blank, field)
    assert not getattr(export.mug({}), owner).states(field)


def test_blank_quantity_status_and_published_say_nothing(export):
    read = export.mug({"Variant Inventory Qty": "", "Status": "", "Published": ""})
    assert not read.variant.states("stock")
    assert not read.product.stated(["status", "visibility"])


def test_blank_tracker_means_that_no_count_is_kept(export):
    cells = {"Variant Inventory Tracker": "", "Variant Inventory Policy": "deny"}
    assert export.mug(cells).variant.stock_policy == "untracked"


def test_zero_is_a_price_but_no_struck_through_price(export):
    (price,) = export.mug({"Price": "0.00", "Compare-at price": "0.00"}).variant.prices
    assert (price.amount.gross, price.compare_at) == (0, None)


@pytest.mark.parametrize(
    ("status", "published", "level"), [("active", "false", "hidden"), ("unlisted", "true", "link")]
)
def test_active_product_may_be_hidden_or_reachable_by_link_only(export, status, published, level):
    mug = export.mug({"Status": status, "Published": published}).product
    assert (mug.status, mug.visibility[0].level) == ("active", level)


def test_default_title_is_no_option(export):
    assert export.lines(SIZES, "mug,Mug,Title,Default Title,5").product.is_simple


def test_option_called_title_with_real_values_is_kept(export):
    book = export.lines(SIZES, "book,Book,Title,Part 1,5", "book,,,Part 2,5").product
    assert [value.key for value in book.options[0].values] == ["Part 1", "Part 2"]


def test_row_with_only_an_image_is_no_variant_and_images_follow_their_position(export):
    read = export.lines(f"{SIZES},Image Src,Image Position", "cap,Cap,Size,S,5,b.jpg,2", "cap,,,,,a.jpg,1")
    assert [image.url for image in read.product.media] == ["a.jpg", "b.jpg"]
    assert read.variant.media == ()


def test_variant_repeated_for_each_image_is_one_variant(export):
    read = export.lines(f"{SIZES},Image Src", "cap,Cap,Size,S,5,a.jpg", "cap,Cap,Size,S,5,b.jpg")
    assert (len(read.product.variants), len(read.product.media), read.losses) == (1, 2, [])


def test_rows_scattered_by_sorting_are_gathered(export):
    read = export.lines(SIZES, "cap,,,M,6", "mug,Mug,Size,L,9", "cap,Cap,Size,S,5")
    assert {each.name[EN]: len(each.variants) for each in read.products} == {"Cap": 2, "Mug": 1}


@pytest.mark.parametrize("retyped", ["CAFÉ", "cafe\u0301", " café "])
def test_handle_in_another_case_or_composition_is_the_same_product(export, retyped):
    product = export.lines(SIZES, f"{retyped},Café,Size,S,5", "café,,,M,6").product
    assert (product.key, len(product.variants)) == ("café", 2)


def test_missing_handle_is_made_from_the_title(export):
    assert export.lines("Handle,Title", ",Big Mug").product.key == "big-mug"


def test_market_prices_have_no_currency_so_they_stay_in_the_extension(export):
    cells = {"Price / Norway": "120.00", "Compare At Price / Norway": "150.00", "Price / Peru": ""}
    read = export.mug({"Price": "9.90", "Included / Peru": "false", "Included / Norway": "true", **cells})
    assert [price.amount.gross for price in read.variant.prices] == [Decimal("9.90")]
    assert read.variant.extensions["shopify"] == {
        "market_prices": {"Norway": {"price": "120.00", "compare_at_price": "150.00"}}
    }
    assert read.product.extensions["shopify"] == {"excluded_markets": ["Peru"]}


def test_metafields_and_google_columns_become_text_attributes(export):
    cells = {"Färg (product.metafields.custom.colour)": "red; blue", "Google Shopping / Age Group": "adult"}
    assert [(each.key, each.name[EN], each.value) for each in export.mug(cells).product.attributes] == [
        ("custom.colour", "Färg", "red; blue"),
        ("google_shopping.age_group", "Google Shopping / Age Group", "adult"),
    ]


def test_part_number_of_a_later_row_belongs_to_its_variant(export):
    rows = "cap,Cap,Size,S,5,P-1", "cap,,,M,5,P-2", "cap,,,L,5,P-1"
    cap = export.lines(f"{SIZES},Google Shopping / MPN", *rows).product
    values = [[attribute.value for attribute in each.attributes] for each in (cap, *cap.variants)]
    assert values == [["P-1"], [], ["P-2"], []]


def test_later_row_that_contradicts_the_first_is_reported(export):
    read = export.lines(SIZES, "cap,Cap,Size,S,5", "cap,Hat,Size,M,5")
    assert read.product.name == {EN: "Cap"}
    assert [(loss.field, loss.value) for loss in read.losses] == [("name", "Hat (products.csv, row 3)")]


def test_unknown_columns_and_further_barcodes_are_kept_in_the_extension(export):
    variant = export.mug({"Shelf": "B4", "Barcodes": "ean:4006381333931; upc:012345678905"}).variant
    assert variant.barcode == "4006381333931"
    assert variant.extensions["shopify"] == {
        "columns": {"Shelf": "B4"},
        "more_barcodes": ["upc:012345678905"],
    }


def test_barcode_rounded_by_a_spreadsheet_is_reported_and_clears_nothing(export):
    read = export.mug({"Variant Barcode": "4.00638E+12"})
    assert not read.variant.states("barcode")
    assert [(loss.kind, loss.field) for loss in read.losses] == [(LossKind.UNREADABLE, "barcode")]


@pytest.mark.parametrize("text", ["1249.50", "1249,5", "1,249.50", "1.249,50", "1\u00a0249,50", "1'249.50"])
def test_price_is_read_in_any_unambiguous_spelling(export, text):
    assert export.mug({"Price": text}).variant.prices[0].amount.gross == Decimal("1249.50")


def test_three_decimals_are_decimals_in_a_currency_that_has_them(export):
    assert export.mug({"Price": "1.250"}, currency="KWD").variant.prices[0].amount.gross == Decimal("1.25")


@pytest.mark.parametrize(
    ("text", "quantity"),
    [("12.0", 12), ("'-3", -3), ("\u22122", -2), ("1\u00a0500", 1500), ("1,500,000", 1500000), ("\uff17", 7)],
)
def test_quantity_is_read_as_spreadsheets_write_it(export, text, quantity):
    assert export.mug({"Inventory quantity": text}).variant.stock[0].quantity == quantity


@pytest.mark.parametrize(("text", "grams"), [("453.592", "453.592"), ("3.00E+02", "300"), ("1 200", "1200")])
def test_weight_is_read_as_spreadsheets_write_it(export, text, grams):
    assert str(export.mug({"Variant Grams": text}).variant.weight_grams) == grams


PLAIN = 'Handle,Title,Body (HTML),Variant Price\nmug,Größe,"a, ""b""",9.90\n'
RESAVED = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "semicolons": 'sep=;\nHandle;Title;Body (HTML);Variant Price\nmug;Größe;"a, ""b""";9,90\n',
    "tabs": 'Handle\tTitle\tBody (HTML)\tVariant Price\nmug\tGröße\t"a, ""b"""\t9.90\n',
    "title above": "[Spring range]\n\n" + PLAIN,
    "empty rows": PLAIN + ",,,\n\n",
    "retyped headers": PLAIN.replace("Title", " TITLE ").replace("(HTML)", "\uff08HTML\uff09"),
    "joined exports": PLAIN + "\ufeff" + PLAIN,
}


@pytest.mark.parametrize("form", RESAVED)
def test_file_saved_another_way_reads_the_same(export, form):
    assert export.text(RESAVED[form]).product == export.text(PLAIN).product


def test_code_page_is_read_when_the_connection_names_it(export):
    assert export.text(PLAIN.encode("cp1252"), encoding="windows-1252").product.name == {EN: "Größe"}


def test_product_called_handle_is_not_taken_for_a_header(export):
    assert export.lines(SIZES, "handle,Handle,Title,Default Title,5").product.name == {EN: "Handle"}


def test_very_long_description_is_read_whole(export):
    assert len(export.mug({"Description": "x" * 200_000}).product.description[EN]) == 200_000
