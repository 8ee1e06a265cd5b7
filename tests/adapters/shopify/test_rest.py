from decimal import Decimal

import pytest

from catalog_sync.errors import InputError

EN = "en-GB"


def mug(variant=(), **fields):
    only = {"id": 11, "option1": "Default Title", "price": "9.90", **dict(variant)}
    return {
        "id": 1,
        "handle": "mug",
        "title": "Mug",
        "options": [{"name": "Title"}],
        "variants": [only],
    } | fields


@pytest.mark.parametrize("document", [{"products": [mug()]}, {"product": mug()}, [mug()], mug()])
def test_list_single_response_and_bare_forms_are_read(export, document):
    read = export.json(document)
    assert (read.product.id, read.product.key, read.product.is_simple) == ("1", "mug", True)
    assert (read.variant.id, read.variant.prices[0].amount.gross) == ("11", Decimal("9.90"))


def test_admin_product_has_stock_tags_status_and_variant_images(export):
    variant = {"image_id": 6, "inventory_quantity": 3, "inventory_policy": "deny", "sku": "", "grams": 350}
    images = [{"id": 6, "src": "b.jpg", "position": 2}, {"id": 5, "src": "a.jpg", "position": 1}]
    read = export.json(mug(variant, images=images, tags="a, b", status="archived", published_at=None))
    product, only = read.product, read.variant
    assert (product.tags, product.status, product.visibility[0].level) == (("a", "b"), "archived", "hidden")
    assert [image.url for image in (*product.media, *only.media)] == ["a.jpg", "b.jpg", "b.jpg"]
    assert (only.stock[0].quantity, only.stock_policy, only.sku, only.weight_grams) == (3, "deny", None, 350)


def test_public_product_says_nothing_of_stock_barcode_or_status(export):
    read = export.json(
        mug({"available": False, "featured_image": {"src": "//img.example/a.jpg"}}, tags=["a, b"])
    )
    assert not read.variant.stated(["stock", "stock_policy", "barcode"])
    assert not read.product.states("status")
    assert (read.product.tags, read.variant.media[0].url) == (("a, b",), "https://img.example/a.jpg")


def test_null_clears_a_field_and_missing_key_says_nothing(export):
    cleared = export.json(mug(body_html=None, vendor="")).product
    assert cleared.stated(["description", "brand"]) == {"description": {}, "brand": None}
    assert not export.json(mug()).product.stated(["description", "brand"])


def test_option_values_keep_the_merchants_order(export):
    variants = [{"id": 1, "option1": "M"}, {"id": 2, "option1": "S"}]
    product = export.json(
        mug(options=[{"name": "Size", "values": ["S", "M", "L"]}], variants=variants)
    ).product
    assert [value.key for value in product.options[0].values] == ["S", "M"]


def test_price_written_as_a_number_keeps_its_digits(export):
    assert str(export.json(mug({"price": 19.99})).variant.prices[0].amount.gross) == "19.99"


def test_ids_written_with_a_decimal_point_are_the_same_ids(export):
    read = export.json(mug({"id": 11.0, "image_id": 5.0}, id=1.0, images=[{"id": 5, "src": "a.jpg"}]))
    assert (read.product.id, read.variant.id, len(read.variant.media)) == ("1", "11", 1)


def test_spaces_around_a_handle_do_not_make_another_key(export):
    assert export.json(mug(handle=" mug ")).product.key == "mug"


def test_weight_is_converted_where_grams_are_missing(export):
    assert export.json(mug({"weight": 2, "weight_unit": "lb"})).variant.weight_grams == Decimal("907.18474")


def test_what_has_no_field_is_kept_in_the_extension(export):
    metafields = [{"namespace": "custom", "key": "care", "value": "dry"}]
    read = export.json(mug({"metafields": metafields}, metafields=metafields, updated_at="2026-01-01"))
    assert read.product.extensions == read.variant.extensions == {"shopify": {"metafields": metafields}}


@pytest.mark.parametrize(
    ("product", "fault"),
    [
        (mug({"price": "ask us"}), '"variants.0.price" should be a number'),
        (mug({"price": None}), "a variant has no price"),
        (mug({"option1": None}), 'a variant has no value for the option "Title"'),
        (mug({"option2": "Red"}), 'a variant has the value "Red" for an option that "options" does not list'),
        (mug({"weight": 2}), 'a variant has a "weight", and its "weight_unit" is not one of g, kg, oz, lb'),
        (mug(variants=[]), '"variants" is empty'),
        (mug(title=" "), '"title" is empty'),
        (mug(images="a.jpg"), '"images" should be a list'),
        (
            mug({"price": 990}, price_min=990),
            "it comes from a storefront's .js address, whose prices are in cents. Use the .json one",
        ),
    ],
)
def test_bad_product_is_named_and_stops_only_itself(export, product, fault):
    read = export.json([mug(id=2, handle="cup"), product])
    assert read.faults == [f'products.json, product 2 (handle "mug"): {fault}.']
    assert [each.id for each in (*read.products, *read.rejected)] == ["2", "1"]
    assert read.is_complete


def test_entry_without_identity_makes_the_read_incomplete(export):
    read = export.json([mug(), None])
    assert (len(read.products), len(read.faults), read.is_complete) == (1, 1, False)


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ('{"errors": "Not Found"}', "products.json holds an error response"),
        ('{"products": [{"id": 1', "the file ends in the middle of its data"),
        ('// saved by hand\n{"products": []}', "products.json seems to be JSON with a comment before it"),
    ],
)
def test_unusable_file_gets_one_message(export, content, fault):
    with pytest.raises(InputError, match=fault):
        export.text(content, "products.json")


def test_content_and_not_the_name_says_which_format_a_file_has(export):
    assert export.text("Handle,Title\nmug,Mug\n", "products.json").product.key == "mug"
    assert export.text('[{"handle": "mug", "variants": [{}]}]', "products.txt").product.key == "mug"
