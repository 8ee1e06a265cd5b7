import time
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from catalog_sync.adapters.contract import Guarded, LiveSource, Redirecting, Traffic
from catalog_sync.adapters.shopify import delta, finder, reader
from catalog_sync.adapters.shopify.rights import missing_rights
from catalog_sync.canonical import Media, StockLevel, TextAttribute
from catalog_sync.canonical.redirect import Redirect
from catalog_sync.errors import ShopError
from tests.builders import DE, EN, category, own, price, shirt, simple, variant
from tests.project import counts
from tests.sandbox.shopify.admin import sized, text_field
from tests.shopify_admin import is_operation, operations_sent


def catalog():
    care = (TextAttribute(key="care", type="text", value="Rinse"),)
    images = tuple(Media(url=f"https://images.example/{name}.jpg") for name in "abc")
    small = variant(
        "S",
        size="S",
        prices=(price("10.00"), price("15.00", "USD")),
        stock=(StockLevel(quantity=1), StockLevel(location="Warehouse", quantity=2)),
        attributes=care,
        media=images[1:2],
    )
    rich = shirt(
        small,
        "M",
        "L",
        name={EN: "Shirt", DE: "Hemd"},
        attributes=care,
        media=images,
        categories=(category("Tops"),),
    )
    return rich, simple("MUG"), simple("CUP", status="draft")


def in_bulk(project):
    project.connections["new"]["bulk_read_from"] = 1
    project.configure()


def by_id(products):
    return {product.id: product for product in products}


@pytest.mark.parametrize("shuffled", [False, True])
def test_a_bulk_export_reads_as_the_paged_queries_do(project, merchant, wire, shuffled):
    project.sync(*catalog())
    paged = by_id(project.products())
    merchant.switch(shuffle_bulk=shuffled)
    in_bulk(project)
    wire.exchanges.clear()

    assert by_id(project.products()) == paged
    assert len(paged) == 3
    assert "Products" not in operations_sent(wire)


@pytest.mark.parametrize("failure", ["failed", "partial", "truncated"])
def test_an_export_that_is_not_whole_removes_nothing(project, merchant, another, failure):
    project.sync(simple("MUG"), simple("CUP"))
    in_bulk(project)
    copy, copys_merchant = another()
    copy.read_from(**project.connections["new"])
    copy.sync()
    merchant.switch(fail_export=failure)

    with pytest.raises(ShopError, match="so it was not used"):
        copy.sync(full=True, force=True, on_missing="delete")

    assert copys_merchant.all("products", "status") == [{"status": "ACTIVE"}] * 2


def test_products_that_change_between_the_two_exports_are_read_whole(project, merchant, wire):
    project.sync(shirt("S"), simple("MUG"))
    in_bulk(project)

    def edit_first(send):
        entry = {"optionValues": [{"optionName": "Test size", "name": "XL"}]}
        merchant.do("productVariantsBulkCreate", productId=merchant.owner("SHIRT-S")["id"], variants=[entry])
        merchant.do("productDelete", input={"id": merchant.owner("MUG")["id"]})
        merchant.set_product(title="Jug")
        return send()

    wire.once(lambda request: b"ExportVariants" in request.read(), edit_first)

    assert {each.name["en"]: len(each.variants) for each in project.products()} == {"Shirt": 2, "Jug": 1}


def test_every_nested_connection_is_read_to_its_end(project, merchant):
    fields = [text_field(f"key{number}", "x") for number in range(60)]
    files = [{"originalSource": f"https://images.example/{number}.jpg"} for number in range(55)]
    collections = [
        merchant.do("collectionCreate", "collection { id }", input={"title": f"C{number}"})["collection"][
            "id"
        ]
        for number in range(52)
    ]
    sizes = [{"size": "first", "metafields": fields[:30]}, *map(str, range(60))]
    merchant.set_product(metafields=fields, files=files, collections=collections, **sized(*sizes))
    merchant.all("files", "fileStatus")

    (product,) = project.products()

    assert [
        len(each) for each in (product.variants, product.attributes, product.media, product.categories)
    ] == [61, 60, 55, 52]
    assert len(product.variants[0].attributes) == 30


def test_an_empty_shop_reads_as_empty_either_way(project, connect, monkeypatch):
    monkeypatch.setattr(reader, "_MOST_IDS_BY_PAGING", -1)
    assert (project.products(), list(connect(project).ids())) == ([], [])


def test_a_product_that_the_search_does_not_know_yet_is_not_duplicated(project, merchant):
    merchant.switch(search_lag=60)
    merchant.set_product(title="Theirs", **sized({"size": "S", "sku": own("SHIRT-S")}))
    merchant.set_product(title="Mug", handle=own("mug"))

    assert counts(project.sync(shirt("S"), simple("MUG"))) == {"updated": 2}
    assert len(merchant.all("products")) == 2


def test_an_older_product_is_found_by_a_sku_that_needs_quoting(project, merchant, connect, monkeypatch):
    sku = 'A "B" OR c:\\d'
    created = merchant.set_product(**sized({"size": "S", "sku": sku}))
    merchant.set_product(title="Other")
    monkeypatch.setattr(finder, "SEARCH_LAG", timedelta(days=-1))

    assert [each.id for each in connect(project).find(skus=[sku], keys=[], slugs=[])] == [created["id"]]


def test_without_state_a_product_is_found_after_its_sku_and_handle_changed(project, merchant):
    project.sync(simple("MUG"))
    project.lose_state()
    renamed = simple("MUG", slug={EN: "beaker"}, key="beaker").map_variants(lambda only: only.but(sku="NEW"))

    assert counts(project.sync(renamed)) == {"updated": 1}
    assert merchant.all("products", "handle") == [{"handle": "beaker"}]


def test_a_product_that_the_merchant_deleted_is_created_once_more(project, merchant):
    project.sync(simple("MUG"))
    merchant.do("productDelete", input={"id": merchant.owner("MUG")["id"]})

    assert counts(project.sync(full=True)) == {"created": 1}
    project.assert_settled()


def test_the_shop_offers_what_a_live_shop_can(project, connect):
    assert all(isinstance(connect(project), each) for each in (LiveSource, Guarded, Redirecting))


def test_the_clock_is_the_shops(project, connect, wire):
    def long_ago(send):
        return httpx.Response(200, json=send().json(), headers={"Date": "Tue, 01 Jan 2030 12:00:00 GMT"})

    wire.once(is_operation("Clock"), long_ago)
    assert connect(project).clock() == datetime(2030, 1, 1, 12, tzinfo=UTC)


@pytest.fixture
def aged(another, monkeypatch):
    """A shop whose products were written an hour ago."""
    age = [3600]
    monkeypatch.setattr(
        "catalog_sync.sandbox.shopify.api.open_shop.__defaults__", (lambda: time.time() - age[0],)
    )
    project, merchant = another()
    project.sync(
        *(simple(sku) for sku in ("SAME", "TITLE", "COST", "STOCK")),
        simple("LISTED", categories=(category("Tops"),)),
    )
    age[0] = 0
    return project, merchant


def test_changes_are_found_even_where_the_product_does_not_show_them(aged, connect):
    project, merchant = aged
    shop = connect(project)
    since = shop.clock()

    def item(sku):
        return merchant.variant(sku, "inventoryItem { id }")["inventoryItem"]["id"]

    merchant.set_product(merchant.owner("TITLE")["id"], title="New")
    merchant.do("inventoryItemUpdate", id=item("COST"), input={"cost": "1.00"})
    merchant.do(
        "inventoryActivate",
        "",
        "k",
        inventoryItemId=item("STOCK"),
        locationId=merchant.named("locations", "Warehouse"),
    )
    merchant.do("collectionUpdate", collection={"id": merchant.all("collections")[0]["id"], "title": "New"})

    assert set(shop.changed(since)) == {
        merchant.owner(sku)["id"] for sku in ("TITLE", "COST", "STOCK", "LISTED")
    }
    assert set(shop.changed(since - timedelta(minutes=30), since - timedelta(minutes=10))) == set()


def test_a_change_that_the_search_does_not_know_yet_is_found(aged, connect):
    project, merchant = aged
    merchant.switch(search_lag=60)
    since = connect(project).clock()
    changed = merchant.set_product(merchant.owner("TITLE")["id"], title="New")

    assert set(connect(project).changed(since)) == {changed["id"]}


def test_asking_a_quiet_shop_takes_few_reads(aged, connect):
    traffic = Traffic()
    shop = connect(aged[0], traffic)

    assert list(shop.changed(shop.clock())) == []
    assert traffic.drain() == (6, 0)


def test_more_changes_than_paging_reaches_are_all_found(aged, connect, monkeypatch):
    project, merchant = aged
    monkeypatch.setattr(delta, "PAGING_LIMIT", 2)
    found = connect(project).changed(datetime(2000, 1, 1, tzinfo=UTC))
    assert set(found) == {each["id"] for each in merchant.all("products")}


@pytest.mark.parametrize("most_by_paging", [0, 100])
def test_ids_lists_every_product_and_read_only_those_that_exist(
    project, merchant, connect, monkeypatch, most_by_paging
):
    monkeypatch.setattr(reader, "_MOST_IDS_BY_PAGING", most_by_paging)
    mug, cup = (merchant.set_product(title=title)["id"] for title in ("Mug", "Cup"))
    shop = connect(project)

    assert sorted(shop.ids()) == sorted([mug, cup])
    assert [each.product.id for each in shop.read_only([cup, "gid://shopify/Product/1", "mug"])] == [cup]


def test_ids_raises_rather_than_stop_short(project, merchant, connect, monkeypatch):
    monkeypatch.setattr(reader, "_MOST_IDS_BY_PAGING", 0)
    for title in ("Mug", "Cup"):
        merchant.set_product(title=title)
    merchant.switch(fail_export="truncated")
    with pytest.raises(ShopError, match="has 1 of its 2 lines"):
        next(connect(project).ids())


def test_missing_scopes_are_named(project, connect):
    granted = {
        "write_products",
        "read_inventory",
        "read_locations",
        "read_publications",
        "read_locales",
        "write_files",
    }

    assert connect(project).missing_rights(to_write=True) == []
    assert missing_rights(granted, to_write=False) == ["read_translations", "read_markets"]
    assert missing_rights(granted, to_write=True) == [
        *("write_inventory", "write_publications", "write_translations", "write_online_store_navigation"),
        "read_markets",
    ]


def moved(old, new):
    return Redirect(old, new, "product", "1", "en")


@pytest.mark.parametrize("lag", [0, 60])
def test_redirects_are_made_once_and_the_merchants_stay(project, merchant, connect, lag):
    merchant.switch(search_lag=lag)
    merchant.do("urlRedirectCreate", urlRedirect={"path": "/theirs", "target": "/pages/about"})
    wanted = [
        moved("/Küche/Mug/", "/products/mug"),
        moved("/theirs", "/products/cup"),
        moved("/same", "/same"),
        moved("/", "/products/mug"),
    ]
    traffic = Traffic()

    first = connect(project).redirect(wanted)

    assert first == [
        None,
        "it already redirects to /pages/about",
        None,
        "Shopify refused it: The path is blank.",
    ]
    assert connect(project, traffic).redirect(wanted[:3]) == first[:3]
    assert traffic.drain()[1] == 0
    assert [each["target"] for each in merchant.all("urlRedirects", "target")] == [
        "/pages/about",
        "/products/mug",
    ]


def test_a_failed_export_of_customs_codes_is_a_loss_and_no_product_is_missing(project, merchant, connect):
    merchant.set_product(**sized({"size": "S", "inventoryItem": {"harmonizedSystemCode": "691200"}}))
    merchant.switch(fail_export="failed")

    product, lost = connect(project).read()

    assert (product.product.name, lost.loss.kind) == ({"en": "Mug"}, "unreadable")


def test_what_a_source_cannot_give_of_a_product_is_named(project, merchant, connect):
    merchant.switch(online_warehouse=False)
    values = sized({"size": "S", "inventoryQuantities": [stock_at(merchant, "Warehouse")]})
    values["productOptions"][0]["values"].append({"name": "XL"})
    link = text_field("guide", "https://guide.example/en") | {"type": "url"}
    made = merchant.set_product(metafields=[link], **values)
    id_ = merchant.product(made, 'metafield(key: "custom.guide") { id }')["metafield"]["id"]
    (content,) = merchant.get("translatableResource", "translatableContent { digest }", resourceId=id_)[
        "translatableContent"
    ]
    german = {"locale": "de", "key": "value", "value": "https://guide.example/de"}
    merchant.do(
        "translationsRegister",
        resourceId=id_,
        translations=[german | {"translatableContentDigest": content["digest"]}],
    )

    (reading,) = connect(project).read()

    assert {loss.value for loss in reading.losses} == {"custom.guide (de)", "S: 3 at Warehouse", "Size: XL"}


def stock_at(merchant, location):
    return {"locationId": merchant.named("locations", location), "name": "available", "quantity": 3}
