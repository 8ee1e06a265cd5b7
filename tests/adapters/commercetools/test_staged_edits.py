"""A sync changes what buyers see, and the edits that someone has staged are still there afterwards."""

import pytest

from catalog_sync.canonical import Media
from tests.adapters.commercetools.support import attribute, both_models, connect, opened
from tests.builders import DE, EN, own, shirt, simple, variant
from tests.commercetools_admin import values_of
from tests.sandbox.commercetools.client import act, eur


def versions(merchant, key="mug"):
    data = merchant.product(key)["masterData"]
    return data["current"], data["staged"]


def stage(merchant, model, *actions):
    """Edit the mug's only variant."""
    if model == "modular":
        merchant.update("variants", merchant.all("variants")[0], *actions)
    else:
        merchant.edit("mug", *(each | {"variantId": 1} for each in actions))


def variant_versions(merchant, model):
    if model == "modular":
        (held,) = merchant.all("variants")
        return held["current"], held["staged"]
    return [each["masterVariant"] for each in versions(merchant)]


def files(*names, **fields):
    return tuple(Media(url=f"https://img.example/{name}", **fields) for name in names)


@both_models
def test_staged_texts_stay_and_the_other_languages_get_ours(shop, merchant):
    shop.sync(simple("MUG", description={EN: "Old", DE: "Alt"}))
    merchant.edit(
        "mug",
        act("changeName", name={EN: "Autumn mug"}),
        act("setDescription", description={EN: "Old", DE: "Entwurf"}),
    )

    shop.sync(simple("MUG", name={EN: "Beaker"}, description={EN: "New", DE: "Alt"}))

    assert [(each["name"], each["description"]) for each in versions(merchant)] == [
        ({EN: "Beaker"}, {EN: "New", DE: "Alt"}),
        ({EN: "Autumn mug"}, {EN: "New", DE: "Entwurf"}),
    ]
    shop.assert_settled()


def test_a_staged_removal_of_a_text_stays(shop, merchant):
    shop.sync(simple("MUG", description={EN: "Old"}))
    merchant.edit("mug", act("setDescription"))

    shop.sync(simple("MUG", description={EN: "New"}))

    assert [each.get("description") for each in versions(merchant)] == [{EN: "New"}, None]


def test_a_staged_price_stays(shop, merchant):
    shop.sync(simple("MUG"))
    (held,) = merchant.variants("mug")["MUG"]["prices"]
    price = {"value": eur(1200), "tiers": [{"minimumQuantity": 5, "value": eur(1100)}]}
    staged = merchant.edit("mug", act("changePrice", priceId=held["id"], price=price))["masterData"]["staged"]

    shop.sync(simple("MUG", "8.00"))

    assert versions(merchant)[0]["masterVariant"]["prices"][0]["value"]["centAmount"] == 800
    assert versions(merchant)[1] == staged


def test_a_staged_value_for_all_variants_stays_and_reaches_a_new_one(shop, merchant):
    shop.sync(shirt("S", attributes=(attribute("fabric", "text", "Wool"),)))
    merchant.edit("shirt", act("setAttributeInAllVariants", name="fabric", value="Linen"))

    shop.sync(shirt("S", "M", attributes=(attribute("fabric", "text", "Silk"),)))

    assert [
        [values_of(each)["fabric"] for each in (data["masterVariant"], *data["variants"])]
        for data in versions(merchant, "shirt")
    ] == [["Silk", "Silk"], ["Linen", "Linen"]]


@both_models
def test_a_variants_staged_attributes_stay(shop, merchant, model):
    def mug(barcode, care):
        told = (attribute("care", "localized_text", {EN: care}),)
        return simple("MUG").but(variants=(variant("MUG", barcode=barcode, attributes=told),))

    shop.sync(mug("1", "Rinse"))
    care = act("setAttribute", name="care", value={EN: "Rinse", DE: "Spülen"})
    stage(merchant, model, act("setAttribute", name="catalog-barcode", value="2"), care)

    shop.sync(mug("3", "Wash"))

    assert list(map(values_of, variant_versions(merchant, model))) == [
        {"catalog-barcode": "3", "care": {EN: "Wash"}},
        {"catalog-barcode": "2", "care": {EN: "Wash", DE: "Spülen"}},
    ]


@both_models
def test_a_staged_order_and_label_of_images_stay(shop, merchant, model):
    a, b, c, d = (each.url for each in files("a.jpg", "b.jpg", "c.jpg", "d.jpg"))
    shop.sync(simple("MUG", media=files("a.jpg", "b.jpg", "c.jpg")))
    label = act("setImageLabel", imageUrl=a, label="Theirs")
    stage(merchant, model, act("moveImageToPosition", imageUrl=c, position=0), label)

    shop.sync(simple("MUG", media=files("b.jpg", "a.jpg", "d.jpg", "c.jpg", alt={EN: "Ours"})))

    assert [
        [(each["url"], each["label"]) for each in data["images"]]
        for data in variant_versions(merchant, model)
    ] == [
        [(b, "Ours"), (a, "Ours"), (d, "Ours"), (c, "Ours")],
        [(c, "Ours"), (a, "Theirs"), (b, "Ours"), (d, "Ours")],
    ]


@both_models
def test_a_staged_order_and_name_of_assets_stay(shop, merchant, model):
    shop.sync(simple("MUG", media=files("a.pdf", "b.pdf", "c.pdf", kind="document")))
    a, b, c = (each["id"] for each in merchant.variants("mug")["MUG"]["assets"])
    name = act("changeAssetName", assetId=a, name={EN: "Theirs"})
    stage(merchant, model, act("changeAssetOrder", assetOrder=[c, a, b]), name)

    shop.sync(simple("MUG", media=files("b.pdf", "a.pdf", "c.pdf", kind="document", title={EN: "Ours"})))

    assert [
        [(each["id"], each["name"][EN]) for each in data["assets"]]
        for data in variant_versions(merchant, model)
    ] == [[(b, "Ours"), (a, "Ours"), (c, "Ours")], [(c, "Ours"), (a, "Theirs"), (b, "Ours")]]


def test_a_staged_master_variant_stays(shop, merchant):
    shop.sync(shirt("S", "M", "L"))
    merchant.edit("shirt", act("changeMasterVariant", sku=own("SHIRT-L")))

    shop.sync(shirt("M", "S", "L"))

    masters = [each["masterVariant"]["sku"] for each in versions(merchant, "shirt")]
    assert masters == [own("SHIRT-M"), own("SHIRT-L")]


@pytest.mark.parametrize("data", ["current", "staged"])
def test_a_source_names_the_staged_edits_that_it_does_not_read(shop, merchant, data):
    shop.sync(simple("MUG"))
    merchant.edit("mug", act("changeName", name={EN: "Autumn mug"}))
    connect(shop, data=data)

    with opened(shop) as source:
        (reading,) = source.read_only([merchant.product("mug")["id"]])

    assert [each.value for each in reading.losses if each.field == "staged"] == ["name"] * (data == "current")
