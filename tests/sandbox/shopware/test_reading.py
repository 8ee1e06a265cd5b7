import pytest

from tests.sandbox.shopware.admin import equals, outcome, uid

VARIANT = uid("MUG.S")


@pytest.fixture
def family(admin):
    variant = {"id": VARIANT, "productNumber": "MUG.S", "stock": 2}
    admin.write("product", admin.product("MUG", ean="4000001", tags=[{"name": "shared"}], children=[variant]))


@pytest.mark.usefixtures("family")
def test_variant_inherits_only_when_the_header_is_there(admin):
    raw = admin.read("product", VARIANT)
    resolved = admin.read("product", VARIANT, headers={"sw-inheritance": "0"})
    assert (raw["ean"], raw["price"], raw["active"]) == (None, None, None)
    assert (resolved["ean"], resolved["price"][0]["gross"], resolved["active"]) == ("4000001", 15, True)
    assert (resolved["name"], resolved["translated"]["name"]) == (None, "MUG")


@pytest.mark.usefixtures("family")
def test_one_own_row_hides_the_whole_inherited_collection(admin):
    def tags():
        row = admin.read("product", VARIANT, "tags", headers={"sw-inheritance": "1"})
        return [tag["name"] for tag in row["tags"]]

    assert tags() == ["shared"]
    admin.write("product", {"id": VARIANT, "tags": [{"name": "own"}]})
    assert tags() == ["own"]


@pytest.mark.usefixtures("family")
def test_association_that_was_not_asked_for_is_null_not_empty(admin):
    assert admin.read("product", uid("MUG"))["categories"] is None
    assert admin.read("product", uid("MUG"), "categories")["categories"] == []


@pytest.mark.usefixtures("family")
def test_filters_reach_through_associations_and_ignore_case(admin):
    assert admin.numbers(filter=[equals("tags.name", "SHARED")]) == ["MUG"]
    assert admin.numbers(filter=[{"type": "not", "queries": [equals("parentId", None)]}]) == ["MUG.S"]


@pytest.mark.usefixtures("family")
def test_total_counts_the_page_unless_an_exact_count_is_asked_for(admin):
    def total(**more):
        return admin.http.post("/api/search/product", json={"limit": 1, **more}).json()["total"]

    assert (total(), total(**{"total-count-mode": 1})) == (1, 2)


@pytest.mark.usefixtures("family")
def test_client_that_accepts_anything_gets_json_api(admin):
    response = admin.http.get(f"/api/product/{VARIANT}", headers={"Accept": "*/*"})
    assert response.headers["content-type"] == "application/vnd.api+json"
    assert response.json()["data"]["attributes"]["productNumber"] == "MUG.S"


def test_keyset_on_auto_increment_visits_each_row_once(admin):
    admin.add_products(7)
    seen, last = [], 0
    while page := admin.search(
        "product",
        limit=3,
        sort=[{"field": "autoIncrement"}],
        filter=[{"type": "range", "field": "autoIncrement", "parameters": {"gt": last}}],
    ):
        seen += [row["productNumber"] for row in page]
        last = page[-1]["autoIncrement"]
    assert seen == [f"BULK-{number}" for number in range(7)]


def test_queued_indexing_leaves_derived_fields_unset_until_the_queue_runs(admin):
    mug = admin.product("MUG", tags=[{"id": uid("tag"), "name": "tag"}])
    admin.write("product", mug, headers={"indexing-behavior": "use-queue-indexing"})
    assert admin.read("product", mug["id"])["tagIds"] is None
    admin.run_queue()
    assert admin.read("product", mug["id"])["tagIds"] == [uid("tag")]


@pytest.mark.parametrize("criteria", [{"term": "mug"}, {"grouping": ["displayGroup"]}, {"fields": ["id"]}])
def test_criteria_that_the_sandbox_lacks_are_refused_not_ignored(admin, criteria):
    assert outcome(admin.http.post("/api/search/product", json=criteria)) == (501, "SANDBOX__NOT_IMPLEMENTED")
