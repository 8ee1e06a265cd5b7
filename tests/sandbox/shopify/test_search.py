import pytest

from catalog_sync.sandbox.shopify import paging
from tests.sandbox.shopify.admin import error_codes, sized

PAGE = "nodes { title } pageInfo { hasNextPage endCursor }"


@pytest.fixture
def shelf(admin):
    admin.set_product(title="Mug", tags=["kitchen"], **sized({"size": "S", "sku": "MUG 1"}))
    admin.time += 60
    admin.set_product(title="Cap", status="DRAFT", **sized({"size": "S", "sku": "CAP-1"}))
    admin.time += 60
    admin.set_product(title="Jug", tags=["kitchen"])
    return admin


def titles(nodes):
    return [node["title"] for node in nodes]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ('sku:"mug 1"', ["Mug"]),
        ("sku:CAP*", ["Cap"]),
        ("handle:jug OR handle:mug", ["Mug", "Jug"]),
        ("tag:kitchen -title:Mug", ["Jug"]),
        ("status:draft,archived", ["Cap"]),
        ("updated_at:>='2027-01-15T08:01:00Z'", ["Cap", "Jug"]),
        ("updated_at:>'2027-01-15T09:01:00+01:00'", ["Jug"]),
        ("updated_at:>2027-01-15T08:01:00Z", []),
    ],
)
def test_search(shelf, query, found):
    assert titles(shelf.nodes("products", "title", query=query)) == found


def test_unknown_search_field_matches_everything_and_only_warns(shelf):
    reply = shelf.reply('{ productsCount(query: "colour:red") { count } }')
    assert reply["data"]["productsCount"]["count"] == 3
    assert reply["extensions"]["search"][0]["warnings"][0]["code"] == "invalid_field"


def test_search_can_lag_behind_a_look_up(shelf):
    shelf.switch(search_lag=5)
    assert shelf.ids("products", query="handle:jug") == []
    assert shelf.get("productByIdentifier", "title", identifier={"handle": "jug"}) == {"title": "Jug"}
    shelf.time += 5
    assert len(shelf.ids("products", query="handle:jug")) == 1


@pytest.mark.parametrize(("reverse", "rest"), [(False, ["Jug", "Mug"]), (True, ["Jug", "Cap"])])
def test_cursor_survives_the_deletion_of_its_product(shelf, reverse, rest):
    order = {"sortKey": "TITLE", "reverse": reverse}
    first = shelf.get("products", f"nodes {{ id }} {PAGE}", first=1, **order)
    shelf.do("productDelete", input={"id": first["nodes"][0]["id"]})
    second = shelf.get("products", PAGE, first=5, after=first["pageInfo"]["endCursor"], **order)
    assert titles(second["nodes"]) == rest
    assert (first["pageInfo"]["hasNextPage"], second["pageInfo"]["hasNextPage"]) == (True, False)


def test_nested_connection_has_its_own_pages(admin):
    product = admin.set_product(**sized("S", "M", "L"))
    first = admin.product(product, f"variants(first: 2) {{ {PAGE} }}")["variants"]
    rest = f'variants(first: 2, after: "{first["pageInfo"]["endCursor"]}") {{ {PAGE} }}'
    assert titles(first["nodes"] + admin.product(product, rest)["variants"]["nodes"]) == ["S", "M", "L"]


@pytest.mark.parametrize("arguments", ["reverse: true", "first: 251", 'first: 1, after: "nonsense"'])
def test_page_needs_a_size_and_a_sound_cursor(shelf, arguments):
    assert error_codes(shelf.reply(f"{{ products({arguments}) {{ {PAGE} }} }}")) == ["BAD_REQUEST"]


def test_paging_ends_at_its_limit(shelf, monkeypatch):
    monkeypatch.setattr(paging, "PAGING_LIMIT", 2)
    cursor = shelf.get("products", PAGE, first=2)["pageInfo"]["endCursor"]
    reply = shelf.reply(f'{{ products(first: 2, after: "{cursor}") {{ {PAGE} }} }}')
    assert "export in bulk" in reply["errors"][0]["message"]


def test_count_stops_at_its_limit(shelf):
    assert shelf.get("productsCount", "count precision", limit=2) == {"count": 2, "precision": "AT_LEAST"}
    assert shelf.get("productsCount", "count precision", limit=None) == {"count": 3, "precision": "EXACT"}
