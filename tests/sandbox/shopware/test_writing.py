import pytest

from catalog_sync.sandbox.shopware.errors import BLANK, CONSTRAINT, MISSING_KEY, TOO_LONG, WRONG_TYPE
from tests.sandbox.shopware.admin import DEFAULT_CURRENCY, delete, outcome, price, uid, upsert

MUG = uid("MUG")


def pointers(response):
    return [error.get("source", {}).get("pointer") for error in response.json()["errors"]]


def test_invalid_rows_are_all_named_and_nothing_is_written(admin):
    rows = admin.product("A"), admin.product("B", stock="5"), admin.product("C", ean="1" * 256)
    response = admin.sync(upsert("tag", {"name": "New"}), upsert("product", *rows))
    assert outcome(response) == (400, WRONG_TYPE, TOO_LONG)
    assert pointers(response) == ["/1/1/stock", "/1/2/ean"]
    assert admin.search("product") == admin.search("tag") == []


def test_database_error_undoes_the_updates_and_deletes_of_its_request(admin):
    admin.write("product", admin.product("MUG"), admin.product("CUP"))
    response = admin.sync(
        delete("product", {"id": uid("CUP")}),
        upsert("product", {"id": MUG, "stock": 9}, admin.product("BAD", taxId=uid("nothing"))),
        headers={"fail-on-error": "false", "single-operation": "0"},
    )
    assert outcome(response) == (500, "1452")
    assert {row["name"]: row["stock"] for row in admin.search("product")} == {"MUG": 1, "CUP": 1}


@pytest.mark.parametrize(
    "reference",
    [
        {"taxId": uid("nothing")},
        {"parentId": uid("nothing")},
        {"categories": [{"id": uid("nothing")}]},
        {"properties": [{"id": uid("nothing")}]},
        {"media": [{"mediaId": uid("nothing")}]},
        {"visibilities": [{"salesChannelId": uid("nothing"), "visibility": 30}]},
    ],
    ids=lambda reference: next(iter(reference)),
)
def test_bad_reference_is_a_500_that_names_no_row(admin, reference):
    response = admin.sync(upsert("product", admin.product("GOOD"), admin.product("BAD", **reference)))
    assert outcome(response) == (500, "1452")
    assert pointers(response) == [None]
    assert admin.numbers() == []


def test_only_a_request_that_reaches_the_database_leaves_a_gap_in_auto_increment(admin):
    def number_after(name, **fault):
        assert admin.sync(upsert("product", admin.product("OK"), admin.product("BAD", **fault))).is_error
        admin.write("product", admin.product(name))
        return admin.read("product", uid(name))["autoIncrement"]

    first = number_after("A", stock="many")
    assert number_after("B", stock="many") == first + 1
    assert number_after("C", categories=[{"id": uid("nothing")}]) > first + 2


@pytest.mark.parametrize("twin", ["MUG", "mug", "MÜG", "MUG "])
def test_product_numbers_collide_whatever_their_case_accents_or_trailing_blanks(admin, twin):
    admin.write("product", admin.product("MUG"))
    response = admin.sync(upsert("product", admin.product(twin, id=uid("twin"))))
    assert outcome(response) == (400, "CONTENT__DUPLICATE_PRODUCT_NUMBER")


def test_unknown_keys_and_locales_are_dropped_silently(admin):
    texts = {"de-DE": {"name": "Tasse"}, "fr-FR": {"name": "Chope"}}
    admin.write("product", admin.product("MUG", colour="red", configuratorGroupConfig=[], translations=texts))
    row = admin.read("product", MUG, "translations")
    assert not row.keys() & {"colour", "configuratorGroupConfig"}
    assert {text["name"] for text in row["translations"]} == {"MUG", "Tasse"}


def test_a_row_that_was_read_cannot_be_written_back(admin):
    admin.write("product", admin.product("MUG"))
    row = admin.read("product", MUG)
    echo = {name: row[name] for name in ("id", "stock", "childCount", "available")}
    assert outcome(admin.sync(upsert("product", echo))) == (400, CONSTRAINT, CONSTRAINT)


def test_price_write_replaces_the_whole_array(admin):
    dollar = admin.id_of("currency", "isoCode", "USD")
    before = {"gross": 20, "net": 16.81, "linked": True}
    admin.write("product", admin.product("MUG", price=[price(listPrice=before), price(17, 17, dollar)]))
    admin.write("product", {"id": MUG, "price": [price(9.9, 1.234567891)]})
    [kept] = admin.read("product", MUG)["price"]
    assert (kept["currencyId"], kept["gross"], kept["net"]) == (DEFAULT_CURRENCY, 9.9, 1.234567891)
    assert kept["listPrice"] is None


@pytest.mark.parametrize(
    ("prices", "code"),
    [
        ([price(currency=uid("other"))], CONSTRAINT),
        ([{"currencyId": DEFAULT_CURRENCY, "gross": 1, "linked": True}], MISSING_KEY),
        ([price(gross="ask us")], WRONG_TYPE),
        (None, BLANK),
    ],
)
def test_incomplete_price_is_refused(admin, prices, code):
    assert outcome(admin.sync(upsert("product", admin.product("MUG", price=prices)))) == (400, code)


def test_weight_is_rounded_to_grams_and_may_not_be_negative(admin):
    admin.write("product", admin.product("MUG", weight=0.45359237))
    assert admin.read("product", MUG)["weight"] == 0.454
    assert outcome(admin.sync(upsert("product", {"id": MUG, "weight": -1}))) == (500, "1264")


def test_upsert_only_adds_associations_and_a_mapping_delete_removes_them(admin):
    def tags():
        return {tag["name"] for tag in admin.read("product", MUG, "tags")["tags"]}

    admin.write("product", admin.product("MUG", tags=[{"id": uid("old"), "name": "old"}]))
    for later in ([{"id": uid("new"), "name": "new"}], [], None):
        admin.write("product", {"id": MUG, "tags": later})
    assert tags() == {"old", "new"}
    admin.sync(delete("product_tag", {"productId": MUG, "tagId": uid("old")}))
    assert tags() == {"new"}


def test_nested_rows_without_ids_duplicate_or_collide_on_a_second_write(admin):
    admin.write("media", {"id": uid("photo")})
    gallery = {"media": [{"mediaId": uid("photo")}]}
    shown = {"visibilities": [{"salesChannelId": admin.storefront, "visibility": 30}]}
    admin.write("product", admin.product("MUG", **gallery, **shown))
    admin.write("product", {"id": MUG, **gallery})
    assert len(admin.read("product", MUG, "media")["media"]) == 2
    assert outcome(admin.sync(upsert("product", {"id": MUG, **shown}))) == (500, "1062")


def test_deleting_a_parent_takes_its_variants_and_frees_their_options(admin):
    admin.write("property_group", {"name": "Size", "options": [{"id": uid("S"), "name": "S"}]})
    variant = {"productNumber": "MUG.S", "stock": 1, "options": [{"id": uid("S")}]}
    admin.write("product", admin.product("MUG", children=[variant]))
    drop_option = delete("property_group_option", {"id": uid("S")})
    assert outcome(admin.sync(drop_option)) == (409, "FRAMEWORK__DELETE_RESTRICTED")
    admin.sync(delete("product", {"id": MUG}))
    assert admin.numbers() == []
    assert outcome(admin.sync(drop_option)) == (200,)


def test_malformed_json_is_refused(admin):
    response = admin.http.post("/api/_action/sync", content="{", headers={"Content-Type": "application/json"})
    assert outcome(response) == (400, "0")


def test_a_new_product_can_name_itself_only_in_a_later_operation(admin):
    mug, itself = admin.product("MUG"), {"id": uid("MUG"), "canonicalProductId": uid("MUG")}
    assert outcome(admin.sync(upsert("product", mug | itself))) == (500, "FRAMEWORK__IMPOSSIBLE_WRITE_ORDER")
    assert outcome(admin.sync(upsert("product", mug), upsert("product", itself))) == (200,)
