import pytest

from catalog_sync.sandbox.shopware.errors import CONSTRAINT
from catalog_sync.sandbox.shopware.shop import SYSTEM_LANGUAGE
from tests.sandbox.shopware.admin import delete, open_admin, outcome, uid, upsert

MUG = uid("MUG")


@pytest.fixture(params=["6.5", "6.6", "6.7"])
def line(request):
    return request.param


@pytest.fixture
def admin(line):
    with open_admin(version=line) as admin:
        yield admin


def test_shop_reports_its_version(admin, line):
    assert admin.http.get("/api/_info/version").json()["version"].startswith(f"{line}.")


def test_pages_are_capped_silently_from_6_6(admin, line):
    admin.add_products(501)
    too_many = outcome(admin.http.post("/api/search-ids/product", json={"limit": 501}))
    total = admin.http.post("/api/search-ids/product", json={}).json()["total"]
    assert (too_many, total) == (
        ((200,), 501) if line == "6.5" else ((400, "FRAMEWORK__QUERY_LIMIT_EXCEEDED"), 500)
    )


def test_empty_ids_give_the_whole_table_on_6_5(admin, line):
    response = admin.http.post("/api/search/tax", json={"ids": []})
    if line == "6.5":
        assert len(response.json()["data"]) == 3
    else:
        assert outcome(response) == (400, "FRAMEWORK__INVALID_API_CRITERIA_IDS")


def test_deleting_a_missing_visibility_crashes_6_5(admin, line):
    response = admin.sync(delete("product_visibility", {"id": uid("nothing")}))
    assert outcome(response) == ((500, "0") if line == "6.5" else (200,))


def test_html5_tags_survive_from_6_6(admin, line):
    admin.write("product", admin.product("MUG", description="<section>Mug</section>"))
    assert admin.read("product", MUG)["description"] == ("Mug" if line == "6.5" else "<section>Mug</section>")


def test_available_stock_is_write_protected_from_6_6(admin, line):
    response = admin.sync(upsert("product", admin.product("MUG", availableStock=1)))
    assert outcome(response) == ((200,) if line == "6.5" else (400, CONSTRAINT))


def test_taken_file_name_is_a_conflict_on_6_5_and_a_bad_request_later(admin, line):
    admin.write("media", {"id": uid("first")}, {"id": uid("second")})
    admin.upload(uid("first"), "mug")
    status = 409 if line == "6.5" else 400
    assert outcome(admin.upload(uid("second"), "mug")) == (status, "CONTENT__MEDIA_DUPLICATED_FILE_NAME")


def test_fields_of_6_7_are_dropped_silently_before(admin, line):
    admin.write("product", admin.product("MUG", ogTitle="A mug"))
    row = admin.read("product", MUG)
    assert (row.get("ogTitle"), row.get("type")) == (("A mug", "physical") if line == "6.7" else (None, None))


def test_custom_field_keeps_its_type_from_6_7(admin, line):
    field = {"id": uid("volume"), "name": "volume", "type": "int"}
    admin.write("custom_field_set", {"name": "mugs", "customFields": [field]})
    admin.write("custom_field", field)
    response = admin.sync(upsert("custom_field", field | {"type": "float"}))
    assert outcome(response) == ((400, CONSTRAINT) if line == "6.7" else (200,))


def test_excludes_works_from_6_7(admin, line):
    [row] = admin.search("tax", ids=[admin.tax], excludes={"tax": ["name"]})
    assert ("name" in row) == (line != "6.7")


@pytest.mark.parametrize("line", ["6.7"])
class TestOnly67:
    def test_media_is_found_by_the_hash_of_its_file(self, admin):
        admin.write("media", {"id": uid("photo")})
        admin.upload(uid("photo"), "mug")
        assert admin.id_of("media", "fileHash", admin.read("media", uid("photo"))["metaData"]["hash"]) == uid(
            "photo"
        )

    def test_file_name_can_be_written_without_an_upload(self, admin):
        admin.write("media", {"id": uid("named"), "fileName": "mug"}, {"id": uid("photo")})
        assert admin.read("media", uid("named"))["fileName"] == "mug"
        assert outcome(admin.upload(uid("photo"), "mug")) == (204,)

    @pytest.mark.parametrize("route", ["upload_by_url", "external-link"])
    def test_upload_routes_that_the_sandbox_lacks_say_so(self, admin, route):
        response = admin.http.post(f"/api/_action/media/{route}", json={})
        assert outcome(response) == (501, "SANDBOX__NOT_IMPLEMENTED")

    def test_product_type_cannot_be_changed(self, admin):
        admin.write("product", admin.product("MUG"))
        admin.write("product", {"id": MUG, "type": "physical"})
        assert outcome(admin.sync(upsert("product", {"id": MUG, "type": "digital"}))) == (400, CONSTRAINT)


@pytest.mark.parametrize(("path", "is_refused"), [("a#b", True), ("100%", True), ("gr%C3%BCn", False)])
def test_6_7_refuses_a_path_that_no_browser_sends(admin, line, path, is_refused):
    url = {"foreignKey": MUG, "routeName": "frontend.detail.page", "pathInfo": "/detail", "seoPathInfo": path}
    response = admin.sync(upsert("seo_url", url | {"languageId": SYSTEM_LANGUAGE}))
    refusal = (400, "CONTENT__SEO_URL_INVALID_CHARACTERS")
    assert outcome(response) == (refusal if is_refused and line == "6.7" else (200,))


def test_6_5_keeps_the_units_of_open_orders_in_the_stock(admin, line):
    admin.write("product", admin.product("MUG", stock=10))
    admin.write("order_line_item", {"productId": MUG, "quantity": 3, "order": {"id": uid("order")}})
    admin.write("product", {"id": MUG, "stock": 8})
    row = admin.read("product", MUG)
    assert (row["stock"], row["availableStock"]) == (8, 5 if line == "6.5" else 8)
