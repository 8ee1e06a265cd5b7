import re
from urllib.parse import urlsplit

import pytest

from catalog_sync.sandbox.exchange import Request
from tests.commercetools_admin import PNG
from tests.sandbox.commercetools.client import act, asset, code, current, en, image, master

FRONT, BACK = image("front"), image("back")


def test_images_are_added_moved_labelled_and_removed(shop):
    product = shop.edit(
        shop.product("mug", {"images": [FRONT, BACK]}),
        act("addExternalImage", variantId=1, image=image("side")),
        act("moveImageToPosition", variantId=1, imageUrl=FRONT["url"], position=2),
        act("setImageLabel", variantId=1, imageUrl=FRONT["url"], label="Front"),
        act("removeImage", variantId=1, imageUrl=BACK["url"]),
    )
    assert master(product)["images"] == [image("side"), {**FRONT, "label": "Front"}]
    assert current(product)["masterVariant"]["images"] == [FRONT, BACK]


def test_assets_are_added_edited_ordered_and_removed(shop):
    product = shop.edit(
        shop.product("mug", {"assets": [asset("manual"), asset("old")]}),
        act("addAsset", variantId=1, asset=asset("video"), position=0),
        act("removeAsset", variantId=1, assetKey="old"),
    )
    video, manual = (each["id"] for each in master(product)["assets"])
    changes = {
        "changeAssetName": {"name": en("Guide")},
        "setAssetDescription": {"description": en("How to")},
        "setAssetTags": {"tags": ["pdf"]},
        "setAssetSources": {"sources": [{"uri": "https://img.example/guide.pdf"}]},
    }
    product = shop.edit(
        product,
        act("setAssetKey", variantId=1, assetId=manual, assetKey="guide"),
        *(act(name, variantId=1, assetKey="guide", **fields) for name, fields in changes.items()),
        act("changeAssetOrder", variantId=1, assetOrder=[manual, video]),
    )
    edited = {name: value for fields in changes.values() for name, value in fields.items()}
    assert master(product)["assets"] == [
        {"id": manual, "key": "guide", **edited},
        {"id": video, **asset("video"), "tags": []},
    ]


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        (act("addExternalImage", image=FRONT), "InvalidOperation"),
        (act("addExternalImage", image={"url": BACK["url"]}), "InvalidJsonInput"),
        (act("removeImage", imageUrl=BACK["url"]), "InvalidOperation"),
        (act("moveImageToPosition", imageUrl=FRONT["url"], position=1), "InvalidOperation"),
        (act("addAsset", asset=asset("manual")), "InvalidOperation"),
        (act("addAsset", asset={**asset("empty"), "sources": []}), "InvalidJsonInput"),
        (act("removeAsset", assetKey="other"), "InvalidOperation"),
        (act("changeAssetOrder", assetOrder=[]), "InvalidOperation"),
    ],
)
def test_a_bad_media_action_is_refused(shop, action, expected):
    product = shop.product("mug", {"images": [FRONT], "assets": [asset("manual")]})
    assert code(shop.edit, product, {**action, "variantId": 1}) == expected


def test_the_end_of_the_assets_is_no_position(shop):
    product = shop.product("mug", {"assets": [asset("manual")]})
    addition = act("addAsset", variantId=1, asset=asset("video"))
    assert code(shop.edit, product, addition | {"position": 1}) == "InvalidOperation"
    assert [each["key"] for each in master(shop.edit(product, addition))["assets"]] == ["manual", "video"]


def test_removing_an_uploaded_image_deletes_its_file_even_if_it_is_added_again(shop):
    def status():
        return shop.api.respond(Request("GET", urlsplit(uploaded["url"]).path, {}, {}, b"")).status

    shop.checked = False
    product = shop.send("POST", f"products/{shop.product()['id']}/images", PNG, filename="front.png")
    (uploaded,) = master(product)["images"]
    assert re.search(r"/front-[\w-]{8}\.png$", uploaded["url"])
    assert (uploaded["dimensions"], status()) == ({"w": 40, "h": 30}, 200)
    removal = act("removeImage", variantId=1, imageUrl=uploaded["url"])
    shop.edit(product, removal, act("addExternalImage", variantId=1, image=uploaded))
    assert status() == 404
