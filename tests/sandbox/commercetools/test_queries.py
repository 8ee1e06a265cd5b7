import pytest

from catalog_sync.sandbox.commercetools.store import Table
from tests.sandbox.commercetools.client import (
    Client,
    act,
    code,
    definition,
    en,
    enum,
    link,
    master,
    price,
    refused,
    staged,
    variant,
)


@pytest.fixture(scope="module")
def stocked():
    shop = Client()
    shop.product_type(definition("size", "number"), definition("colour", enum("red", "blue")))
    kitchen = shop.category("kitchen")
    cups = link("category", shop.category("cups", kitchen))
    shop.product("mug", variant("M-1", size=1, colour="red"), variant("M-2", size=2), categories=[cups])
    shop.product("jug", {"sku": 'J"\\', "prices": [price(500)]}, description=en("Tall"), publish=True)
    shop.product("pot")
    shop.channel("web", "ProductDistribution")
    shop.channel("store", "ProductDistribution", "InventorySupply")
    return shop


@pytest.mark.parametrize(
    ("where", "keys"),
    [
        ('key = "mug"', "mug"),
        ('key != "mug"', "jug pot"),
        ('key <> "mug" and key<"pot"', "jug"),
        ('key >= "mug"', "mug pot"),
        ('key in ("mug", "pot", "none")', "mug pot"),
        ('key not in ("mug", "pot")', "jug"),
        ('key = "mug" or key = "jug" and version = 9', "mug"),
        ('(key = "mug" or key = "jug") AND published = true', "jug"),
        ('key = "mug" or published = true', "jug mug"),
        ('not(key = "mug")', "jug pot"),
        ("description is defined", "jug"),
        ("description is not defined", "mug pot"),
        ("categories is not empty", "mug"),
        ("variants is empty", "jug pot"),
        ('slug(en-GB = "pot")', "pot"),
        ('masterVariant(sku = "M-2")', ""),
        ('masterVariant(sku = "M-2") or variants(sku = "M-2")', "mug"),
        (r'masterVariant(sku = "J\"\\")', "jug"),
        ("masterVariant(prices(value(centAmount <= 500)))", "jug"),
        ('variants(attributes(name = "size" and value > 1.5))', "mug"),
        ('masterVariant(attributes(name = "size" and value = true))', ""),
        ('masterVariant(attributes(name = "colour" and value(key = "red")))', "mug"),
        ('lastModifiedAt >= "2020-01-01T01:00:00+01:00" and createdAt < "2999-01-01"', "jug mug pot"),
    ],
)
def test_a_predicate_selects(stocked, where, keys):
    assert stocked.keys("product-projections", staged=True, where=where) == keys.split()


def test_contains_looks_into_a_list(stocked):
    both = '("ProductDistribution", "InventorySupply")'
    assert stocked.keys("channels", where=f"roles contains any {both}") == ["store", "web"]
    assert stocked.keys("channels", where=f"roles contains all {both}") == ["store"]
    assert stocked.keys("channels", where='roles contains "InventorySupply"') == ["store"]


def test_repeated_predicates_must_all_hold_and_take_variables(stocked):
    where = ["key in :keys", "masterData(published = :live)", "version = :version"]
    assert stocked.keys("products", where=where, var_keys=["mug", "jug"], var_live=False, var_version=1) == [
        "mug"
    ]


def test_references_are_queried_by_id(stocked):
    kitchen, cups = (stocked.get(f"categories/key={key}")["id"] for key in ("kitchen", "cups"))
    assert stocked.keys("categories", where=f'parent(id = "{kitchen}")') == ["cups"]
    assert stocked.keys("products", where=f'masterData(staged(categories(id = "{cups}")))') == ["mug"]


@pytest.mark.parametrize(
    "query",
    [
        {"where": ""},
        {"where": 'sku = "A"'},
        {"where": "key = mug"},
        {"where": "key = 1"},
        {"where": 'key = "mug'},
        {"where": 'key == "mug"'},
        {"where": 'key = "mug" key'},
        {"where": "key in ()"},
        {"where": "key is"},
        {"where": 'id > ""'},
        {"where": 'version = "1"'},
        {"where": 'createdAt > "yesterday"'},
        {"where": 'productType = "goods"'},
        {"where": 'productType(key = "goods")'},
        {"where": 'masterData(staged(variants(attributes(value = "x"))))'},
        {"where": "key = :missing"},
        {"where": "key = :two", "var_two": ["a", "b"]},
        {"where": "(" * 2000},
        {"limit": 501},
        {"limit": -1},
        {"offset": 10_001},
        {"withTotal": "no"},
        {"sort": "id"},
        {"sort": "name asc"},
        {"expand": "categories[*"},
        {"staged": True},
    ],
    ids=lambda query: str(query)[:70],
)
def test_a_bad_query_is_refused(stocked, query):
    assert code(stocked.get, "products", **query) == "InvalidInput"


def test_a_very_long_url_is_refused(stocked):
    assert refused(stocked.get, "products", where="key in :k", var_k=["x" * 30] * 500)["status"] == 414


def test_head_tells_whether_anything_matches(stocked):
    assert stocked.send("HEAD", "products", where='key = "mug"') is None
    assert refused(stocked.send, "HEAD", "products", where='key = "none"')["status"] == 404


def test_sorts_apply_in_turn(stocked):
    sort = ["masterData.published desc", "masterData.staged.name.en-GB desc"]
    assert stocked.keys("products", sort=sort) == ["jug", "pot", "mug"]


def test_expansion_follows_lists_and_chains(stocked):
    product = stocked.get(
        "products/key=mug", expand=["productType", "masterData.staged.categories[*].parent", "state"]
    )
    assert product["productType"]["obj"]["key"] == "goods"
    assert staged(product)["categories"][0]["obj"]["parent"]["obj"]["key"] == "kitchen"
    assert "obj" not in product["masterData"]["current"]["categories"][0]


def test_expanding_a_write_affects_only_its_response(shop):
    shop.product()
    body = {"version": 1, "actions": [act("publish")]}
    assert "obj" in shop.send("POST", "products/key=mug", body, expand="productType")["productType"]
    assert "obj" not in shop.get("products/key=mug")["productType"]


@pytest.fixture(scope="module")
def many():
    shop = Client(checked=False)
    return shop, [shop.product(f"p{number}", variant(f"S{number}")) for number in range(45)]


def test_a_page_has_20_results_and_a_total_by_default(many):
    shop, _ = many
    page = shop.get("products")
    assert (page["limit"], page["offset"], page["count"], page["total"]) == (20, 0, 20, 45)
    assert shop.get("products", offset=40)["count"] == 5
    assert shop.get("products", where='key != "p1"', limit=0)["total"] == 44
    assert "total" not in shop.get("products", withTotal=False)


def test_keyset_paging_sees_every_product_once(many):
    shop, products = many
    seen = []
    while page := shop.get("products", sort="id asc", where=[f'id > "{last}"' for last in seen[-1:]])[
        "results"
    ]:
        seen += [product["id"] for product in page]
    assert seen == sorted(product["id"] for product in products)
    assert [product["id"] for product in shop.get("products")["results"]] != seen[:20]


@pytest.mark.parametrize(
    "where",
    [
        "id > :id",
        "id in :id",
        "key = :key",
        'id > :id and lastModifiedAt > "2020-01-01T00:00:00.000Z"',
        "masterData(staged(masterVariant(sku in :sku) or variants(sku in :sku)))",
        "masterData(current(slug(en-GB = :key)))",
    ],
)
def test_look_ups_and_keyset_pages_open_only_what_they_return(many, monkeypatch, where):
    shop, products = many
    middle = sorted(products, key=lambda product: product["id"])[20]
    opened, load = set(), Table.__getitem__
    monkeypatch.setattr(Table, "__getitem__", lambda table, each: opened.add(each) or load(table, each))
    variables = {"var_id": middle["id"], "var_key": middle["key"], "var_sku": master(middle)["sku"]}
    [found] = shop.get("products", where=where, sort="id asc", limit=1, withTotal=False, **variables)[
        "results"
    ]
    assert opened == {found["id"]}
