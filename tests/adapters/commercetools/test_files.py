import json
from decimal import Decimal

import pytest

from catalog_sync.errors import InputError
from tests.corpus import corpus
from tests.files import Read, write_zip

EN = "en-GB"
TYPE = {
    "id": "t",
    "key": "cups",
    "name": "Cups",
    "attributes": [{"name": "glaze", "label": {EN: "Glaze"}, "type": {"name": "text"}}],
}
TAX = {"id": "x", "name": "Standard", "rates": [{"country": "DE", "amount": 0.19, "includedInPrice": False}]}
CATEGORY = {"id": "c", "key": "kitchen", "name": {EN: "Kitchen"}}


def price(cents, **fields):
    return {"value": {"currencyCode": "EUR", "centAmount": cents}, **fields}


def data(key, name="Mug", **variant):
    master = {"id": 1, "sku": key.upper(), "prices": [price(990)], **variant}
    return {"name": {EN: name}, "slug": {EN: key}, "masterVariant": master, "variants": []}


def projection(key="mug", variant=(), **fields):
    links = {"productType": {"typeId": "product-type", "id": "t"}}
    return {"id": f"id-{key}", "key": key, **links, **data(key, **dict(variant)), **fields}


def product(key="mug", variant=(), *, published=True, **fields):
    versions = {"published": published, "current": data(key, **dict(variant)), "staged": data(key, "Beaker")}
    return {"id": f"id-{key}", "key": key, "productType": {"id": "t"}, "masterData": versions, **fields}


def page(*results, **fields):
    return {"limit": 20, "offset": 0, "count": len(results), "results": results, **fields}


@pytest.fixture
def read(tmp_path):
    def write_and_read(document, **settings):
        (tmp_path / "a.json").write_text(json.dumps(document))
        return Read(tmp_path / "a.json", "commercetools", **settings)

    return write_and_read


@pytest.fixture
def read_folder(tmp_path):
    def write_and_read(documents, **settings):
        for name, document in documents.items():
            (tmp_path / f"{name}.json").write_text(json.dumps(document))
        return Read(tmp_path, "commercetools", **settings)

    return write_and_read


@pytest.mark.parametrize(
    ("name", "counts"), [("b2c-lifestyle", (117, 144, 444)), ("sunrise", (27, 102, 1734))]
)
def test_real_folder_needs_no_settings_and_gives_every_product_variant_and_price(name, counts):
    path = corpus(f"data/commercetools/{name}")
    read = Read(path, "commercetools", currency=None, locale=None, prices_include_tax=None)
    variants = [variant for each in read.products for variant in each.variants]
    assert (len(read.products), len(variants), sum(len(each.prices) for each in variants)) == counts
    assert (read.faults, read.gaps, read.losses) == ([], [], [])


@pytest.mark.parametrize("body", [product(), projection()], ids=["product", "projection"])
@pytest.mark.parametrize("form", [lambda body: body, lambda body: [body], page], ids=["one", "list", "page"])
def test_product_and_projection_are_read_alone_in_a_list_and_in_a_page(read, body, form):
    found = read(form(body))
    assert (found.product.id, found.product.name, found.product.status) == ("id-mug", {EN: "Mug"}, "active")
    assert (found.variant.sku, found.variant.prices[0].amount.gross) == ("MUG", Decimal("9.90"))
    assert found.is_complete


def test_staged_data_is_read_on_request_and_for_what_is_not_published(read):
    assert read(product(), data="staged").product.name == {EN: "Beaker"}
    draft = read(product(published=False)).product
    assert (draft.name, draft.status) == ({EN: "Beaker"}, "draft")


def test_folder_resolves_references_and_its_tax_category_overrules_the_connection(read_folder):
    body = projection(taxCategory={"id": "x"}, categories=[{"id": "c"}])
    stock = {"id": "i", "sku": "MUG", "quantityOnStock": 4}
    sides = {
        "product-types": [TYPE],
        "Tax_Categories": page(TAX),
        "categories": [CATEGORY],
        "inventory": [stock],
    }
    found = read_folder({"products": page(body), **sides})
    assert (found.product.product_type.key, found.product.categories[0].key) == ("cups", "kitchen")
    assert (found.variant.prices[0].amount.net, found.variant.stock[0].quantity) == (Decimal("9.90"), 4)
    assert found.losses == []


def test_expanded_references_do_what_the_files_beside_would(read):
    def link(type_id, body):
        return {"typeId": type_id, "id": body["id"], "obj": body}

    child = {"id": "d", "name": {EN: "Cups"}, "parent": link("category", CATEGORY)}
    links = {"productType": link("product-type", TYPE), "taxCategory": link("tax-category", TAX)}
    found = read(projection(**links, categories=[link("category", child)]))
    assert [each.name[EN] for each in found.product.categories[0].lineage] == ["Kitchen", "Cups"]
    assert (found.variant.tax.name, found.product.product_type.key, found.losses) == ("Standard", "cups", [])


def test_page_alone_says_what_it_lacks_and_still_has_its_attributes(read):
    variant = {"attributes": [{"name": "glaze", "value": {"key": "matt", "label": "Matt"}}]}
    found = read(page(projection(variant=variant, taxCategory={"id": "x"}, categories=[{"id": "c"}])))
    assert {loss.field for loss in found.losses} == {"tax", "categories", "product_type"}
    assert found.variant.attributes[0].value.key == "matt"
    assert not found.variant.states("stock")


def test_price_is_not_taken_for_gross_or_net_without_a_word(read):
    assert "nothing says whether its prices include tax" in read(product(), prices_include_tax=None).faults[0]


def test_discount_is_not_copied_into_the_price(read):
    discounted = price(990, discounted={"value": price(500)["value"], "discount": {"id": "d"}})
    found = read(product(variant={"prices": [discounted]}))
    assert found.variant.prices[0].amount.gross == Decimal("9.90")
    assert found.variant.prices[0].compare_at is None
    assert "prices.discounted" in [loss.field for loss in found.losses]


def test_price_for_a_group_that_is_not_in_the_files_does_not_become_everyones(read):
    found = read(product(variant={"prices": [price(500, customerGroup={"id": "g"})]}))
    assert found.variant.prices == ()


def test_modular_variants_and_standalone_prices_come_from_their_own_files(read_folder):
    body = projection(masterVariant=None)
    module = {
        "id": "v",
        "variantId": 1,
        "product": {"id": "id-mug"},
        "published": True,
        "current": {"sku": "M"},
    }
    found = read_folder(
        {"products": [body], "variants": [module], "standalone-prices": [price(700, sku="M")]}
    )
    assert (found.variant.sku, found.variant.prices[0].amount.gross) == ("M", 7)


def test_pages_in_an_archive_are_one_list(tmp_path):
    pages = {
        f"products-{n + 1}.json": json.dumps(page(product(key), total=2, offset=n))
        for n, key in enumerate("ab")
    }
    found = Read(write_zip(tmp_path / "a.zip", pages), "commercetools")
    assert (found.labels, found.gaps) == (["a", "b"], [])


@pytest.mark.parametrize(
    "document",
    [
        page(product(), total=2),
        page(product(), limit=1),
        page(product(), offset=20),
        [page(product(), total=2), page(product(), total=2, offset=1)],
        [product(), "mug"],
    ],
    ids=["first page", "full page", "later page", "overlapping pages", "damaged entry"],
)
def test_file_that_may_lack_products_is_read_as_incomplete(read, document):
    found = read(document)
    assert (found.labels[0], found.is_complete) == ("mug", False)


@pytest.mark.parametrize(
    ("variant", "fault"),
    [
        ({"prices": [price("9,90")]}, 'centAmount" should be a whole number'),
        ({"prices": [price(9.9)]}, 'centAmount" should be a whole number'),
        ({"prices": [price(990), price(890)]}, 'has the price "EUR" twice'),
        ({"images": "a.jpg"}, 'images" should be a list'),
    ],
)
def test_bad_product_is_named_and_stops_only_itself(read, variant, fault):
    found = read([product("cap", variant), product()])
    assert fault in found.faults[0]
    assert (found.rejected[0].id, found.labels, found.gaps) == ("id-cap", ["mug"], [])


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        ({"statusCode": 401, "message": "invalid_token"}, "holds an error response"),
        (page(CATEGORY), "is not commercetools product JSON"),
        ({"results": None}, '"results" should be a list'),
    ],
)
def test_unusable_file_gets_one_message(read, document, fault):
    with pytest.raises(InputError, match=f"^a.json.* {fault}"):
        read(document)


@pytest.mark.parametrize(
    ("documents", "fault"),
    [
        ({"categories": [CATEGORY]}, "has no products.json"),
        (
            {"products": [product()], "inventory": page(total=9)},
            "inventory.json is one page of a longer list",
        ),
        ({"products": [product()], "tax-categories": [{"id": "x"}]}, 'entry 1: "name" is missing'),
    ],
)
def test_unusable_folder_gets_one_message(read_folder, documents, fault):
    with pytest.raises(InputError, match=fault):
        read_folder(documents)
