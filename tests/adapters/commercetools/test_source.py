"""A live project tells what changed, and reads only that."""

from datetime import UTC, datetime, timedelta

import httpx
import pytest

from catalog_sync.adapters.contract import LiveSource, Traffic
from catalog_sync.canonical.reading import CatalogLoss
from catalog_sync.errors import ShopError
from tests.adapters.commercetools.support import both_models, connect, granting, opened, stock
from tests.builders import EN, category, own, price, simple
from tests.sandbox.commercetools.client import NO_SUCH_ID, act, attributes, definition, en, eur, image, link

LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
TICK = timedelta(milliseconds=1)
PATHS = (
    "products",
    "variants",
    "inventory",
    "standalone-prices",
    "product-types",
    "categories",
    "tax-categories",
)


@pytest.fixture
def since(shop, merchant, model):
    """A moment just after a mug and a cup were written."""
    connect(shop, price_mode="standalone")
    prices = (price("10.00"), price("9.00", channel="outlet", customer_group="trade"))
    shop.sync(
        simple("MUG", stock=stock(1), prices=prices, categories=(category("Home", "Mugs"),)),
        simple("CUP", categories=(category("Cups"),)),
    )
    paths = (path for path in PATHS if path != "variants" or model == "modular")
    return max(modified(each) for path in paths for each in merchant.all(path)) + TICK


def modified(resource):
    return datetime.fromisoformat(resource["lastModifiedAt"])


def changed(shop, *span):
    with opened(shop) as source:
        return set(source.changed(*span))


def test_the_clock_is_the_servers(shop, wire):
    def a_day_in_2040(send):
        return httpx.Response(200, json=send().json(), headers={"Date": "Thu, 01 Mar 2040 10:20:30 GMT"})

    wire.once(lambda request: request.method == "GET", a_day_in_2040)

    with opened(shop) as source:
        assert isinstance(source, LiveSource)
        assert source.clock() == datetime(2040, 3, 1, 10, 20, 30, tzinfo=UTC)


def test_a_server_that_tells_no_time_is_an_error(shop, wire):
    wire.once(lambda request: request.method == "GET", lambda send: httpx.Response(200, json=send().json()))

    with opened(shop) as source, pytest.raises(ShopError, match="Date header"):
        source.clock()


@pytest.mark.parametrize("model", ["classic", "modular"])
def test_finding_that_nothing_changed_takes_at_most_eight_reads_and_fetches_nothing(shop, since, wire):
    traffic = Traffic()
    wire.exchanges.clear()

    with opened(shop, traffic) as source:
        source.clock()
        assert list(source.changed(since)) == list(source.read_only([])) == []

    assert traffic.drain() <= (8, 0)
    assert not any(response.json().get("results") for _, response in wire.exchanges)


@pytest.mark.parametrize(
    ("model", "path", "change"),
    [
        ("classic", "products", act("changeName", name=en("Beaker"))),
        ("classic", "inventory", act("changeQuantity", quantity=9)),
        ("classic", "standalone-prices", act("changeValue", value=eur(1))),
        ("modular", "standalone-prices", act("changeValue", value=eur(1))),
        ("modular", "variants", act("addExternalImage", image=image("new"), staged=False)),
        ("classic", "categories", act("changeName", name=en("House"))),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_change_to_any_part_names_its_product_and_no_other(shop, merchant, since, path, change):
    def is_the_mugs(each):
        names = each.get("key"), each.get("current", each).get("sku")
        return own("mug") in names or own("MUG") in names or each.get("name") == {EN: "Home"}

    moment = modified(merchant.update(path, next(filter(is_the_mugs, merchant.all(path))), change))

    assert changed(shop, since) == changed(shop, moment, moment) == {merchant.product("mug")["id"]}
    assert changed(shop, moment + TICK) == changed(shop, since, moment - TICK) == set()


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("tax-categories", act("changeName", name="Standard")),
        ("product-types", act("addAttributeDefinition", attribute=definition("glaze"))),
    ],
)
def test_a_change_to_what_products_share_names_them_all(shop, merchant, since, path, change):
    merchant.update(path, merchant.all(path)[0], change)

    assert changed(shop, since) == {each["id"] for each in merchant.all("products")}


def test_changes_are_found_without_the_scope_for_standalone_prices(shop, wire):
    shop.sync(simple("MUG"))
    id_ = shop.shown("MUG").id
    granting(wire, "view_project_settings", "view_products")

    assert changed(shop, LONG_AGO) == {id_}


@both_models
@pytest.mark.usefixtures("since")
def test_some_products_read_as_they_do_among_all_and_fetch_only_what_they_refer_to(shop, merchant, wire):
    id_ = merchant.product("mug")["id"]
    among_all = [each for each in shop.products() if each.id == id_]
    wire.exchanges.clear()

    with opened(shop) as source:
        readings = list(source.read_only([id_, NO_SUCH_ID, "no id at all"]))

    assert [each.product for each in readings] == among_all
    assert not any(b"Cups" in response.content for _, response in wire.exchanges)


def test_all_products_are_listed_and_read_across_pages(shop, merchant, monkeypatch):
    monkeypatch.setattr("catalog_sync.adapters.commercetools.client._PRODUCTS_PER_PAGE", 2)
    kind = merchant.create_type("plain")
    ids = sorted(merchant.create_product(f"p{n}", kind, {"sku": f"P{n}"})["id"] for n in range(4))

    with opened(shop) as source:
        assert list(source.ids()) == list(source.changed(LONG_AGO))[:4] == ids
        assert [each.product.id for each in source.read()] == ids


def test_a_page_that_fails_ends_the_list_of_ids_with_an_error(shop, merchant, wire, monkeypatch):
    monkeypatch.setattr("catalog_sync.adapters.commercetools.client._PRODUCTS_PER_PAGE", 1)
    merchant.create_product("mug", merchant.create_type("plain"), {"sku": "MUG"})
    wire.once(lambda request: "where" in request.url.params, lambda _: httpx.Response(200, json={}))

    with opened(shop) as source, pytest.raises(ShopError, match="did not answer with results"):
        list(source.ids())


def test_more_ids_than_fit_into_a_url_are_asked_for_in_parts(shop, merchant):
    id_ = merchant.create_product("mug", merchant.create_type("plain"), {"sku": "MUG"})["id"]

    with opened(shop) as source:
        readings = list(source.read_only([id_, *(f"{NO_SUCH_ID[:-3]}{n:03}" for n in range(999))]))

    assert [each.product.id for each in readings] == [id_]


@pytest.mark.parametrize("model", ["modular"])
def test_a_modular_product_without_variants_is_rejected_and_not_left_out(shop, merchant):
    kind = link("product-type", merchant.create_type("plain"))
    empty = merchant.create("products", productType=kind, name=en("Empty"), slug=en("empty"))

    with opened(shop) as source:
        (reading,) = source.read_only([empty["id"]])

    assert (reading.id, "has no variants" in reading.reason) == (empty["id"], True)
    assert reading.is_off_sale


def test_a_reference_that_dangles_is_named_and_the_rest_of_its_set_is_read(shop, merchant):
    to_products = {"name": "set", "elementType": {"name": "reference", "referenceTypeId": "product"}}
    part = merchant.create_type("part", definition("of", to_products), definition("note"))
    nested = {"name": "nested", "typeReference": link("product-type", part)}
    kind = merchant.create_type(
        "plain", definition("related", to_products), definition("part", nested, isSearchable=False)
    )
    gone, cup = (merchant.create_product(key, kind, {"sku": key}, publish=False) for key in ("gone", "cup"))
    both = [link("product", gone), link("product", cup)]
    values = attributes(related=both, part=attributes(of=both[:1], note="Lid"))
    id_ = merchant.create_product("mug", kind, {"sku": "MUG", "attributes": values})["id"]
    merchant.send("DELETE", f"products/{gone['id']}", version=gone["version"])

    with opened(shop) as source:
        (reading,) = source.read_only([id_])

    related, part = reading.product.variants[0].attributes
    assert ([each.key for each in related.value], part.value) == ([own("cup")], {"note": "Lid"})
    assert [each.value for each in reading.losses] == [
        f"{name}: product {gone['id']}" for name in ("related", "part")
    ]


@pytest.mark.usefixtures("since")
def test_a_full_read_names_the_categories_that_have_no_product_in_or_below_them(shop, merchant):
    sale = merchant.create("categories", name=en("Sale"), slug=en("sale"))
    merchant.create("categories", name=en("Last pieces"), slug=en("last"), parent=link("category", sale))

    with opened(shop) as source:
        named = [each.label for each in source.read() if isinstance(each, CatalogLoss)]

    assert sorted(named) == ['category "Last pieces"', 'category "Sale"']
