import re

from tests.sandbox.commercetools.client import act, asset, code, en, link, refused


def test_moving_a_category_updates_the_ancestors_below_it(shop):
    home, garden = shop.category("home"), shop.category("garden")
    kitchen = shop.category("kitchen", home)
    cups = shop.category("cups", kitchen)
    shop.update("categories", kitchen, act("changeParent", parent={"typeId": "category", "key": "garden"}))
    assert shop.reread("categories", cups)["ancestors"] == [
        link("category", garden),
        link("category", kitchen),
    ]


def test_a_category_cannot_move_below_itself_or_to_the_root(shop):
    home = shop.category("home")
    kitchen = shop.category("kitchen", home)
    for parent in (home, kitchen):
        move = act("changeParent", parent=link("category", parent))
        assert code(shop.update, "categories", home, move) == "InvalidOperation"
    assert code(shop.update, "categories", kitchen, act("changeParent")) == "InvalidJsonInput"


def test_deleting_a_category_deletes_its_tree_unless_a_product_is_in_it(shop):
    home = shop.category("home")
    product = shop.product(categories=[link("category", shop.category("kitchen", home))])
    assert code(shop.delete, "categories", home) == "ReferenceExists"
    assert shop.keys("categories") == ["home", "kitchen"]
    shop.delete("products", product)
    shop.delete("categories", home)
    assert shop.keys("categories") == []


def test_a_slug_is_unique_among_categories_only(shop):
    shop.product("tea")
    shop.category("tea")
    assert refused(shop.category, "other", slug=en("tea"))["field"] == "slug.en-GB"


def test_an_order_hint_is_a_fraction_and_made_up_if_missing(shop):
    category = shop.category("tea")
    assert re.fullmatch(r"0\.\d*[1-9]", category["orderHint"])
    for bad in ("-0.1", "1.5", "first", ""):
        assert (
            code(shop.update, "categories", category, act("changeOrderHint", orderHint=bad)) == "InvalidField"
        )
    changes = [act("changeOrderHint", orderHint=".3"), act("addAsset", asset=asset("banner"))]
    category = shop.update("categories", category, *changes)
    assert (category["orderHint"], category["assets"][0]["key"]) == (".3", "banner")
    assert shop.category("coffee", orderHint="0.10")["orderHint"] == "0.10"
