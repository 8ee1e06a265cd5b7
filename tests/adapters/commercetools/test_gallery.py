"""Images and assets: what each variant shows, and what becomes of the merchant's own files."""

from random import Random

import pytest

from catalog_sync.canonical import Media
from tests.adapters.commercetools.support import both_models
from tests.builders import EN, own, shirt, simple, variant
from tests.cases import JOB, SOURCE, case
from tests.project import losses
from tests.sandbox.commercetools.client import act

HOST = "https://img.example"


def picture(name, **fields):
    return Media(url=f"{HOST}/{name}", **fields)


def urls(merchant, key):
    return {
        sku: [each["url"].removeprefix(f"{HOST}/") for each in held["images"]]
        for sku, held in merchant.variants(key).items()
    }


def link_image(merchant, url):
    image = {"url": url, "dimensions": {"w": 0, "h": 0}}
    merchant.edit("mug", act("addExternalImage", sku=own("MUG"), image=image, staged=False))


def test_each_variant_shows_its_own_image_and_then_the_whole_gallery_under_encoded_urls(shop, merchant):
    shop.read_from("shopify", path=case("variant-image/products_export_1.csv"), **SOURCE)

    shop.sync(**JOB)

    data = merchant.one("products", "bell")["masterData"]["current"]
    brass, steel, rest = "bell-brass.jpg", "bell%20steel%20%C3%BC.jpg", ["bell-mounted.jpg", "bell-box.jpg"]
    assert [
        [image["url"].removeprefix(f"{HOST}/") for image in each["images"]]
        for each in (data["masterVariant"], *data["variants"])
    ] == [[brass, steel, *rest], [steel, brass, *rest]]
    shop.assert_settled(**JOB)


def test_an_image_that_is_stored_under_its_unencoded_url_is_left_as_it_is(shop, merchant):
    shop.sync(simple("MUG"))
    link_image(merchant, f"{HOST}/grün.jpg")

    summary = shop.sync(simple("MUG", media=(picture("grün.jpg"),)))

    assert (summary.requests.write, urls(merchant, "mug")) == (0, {"MUG": ["grün.jpg"]})


def test_the_merchants_upload_is_adopted_by_its_name_and_reaches_a_new_variant(shop, merchant):
    shop.sync(shirt("S"))
    uploaded = merchant.upload("shirt", "SHIRT-S", "Front.png")
    media = (picture("front.png"), picture("back.png"))

    shop.sync(shirt("S", media=media))
    shop.sync(shirt("S", "M", media=media))

    assert urls(merchant, "shirt") == {sku: [uploaded, "back.png"] for sku in ("SHIRT-S", "SHIRT-M")}
    assert merchant.has_file(uploaded)
    shop.assert_settled()
    shop.lose_state()
    shop.assert_settled()


@pytest.mark.parametrize(
    "file", [picture("front.jpg"), picture("copy.jpg", origin="https://a.example/front.jpg")]
)
def test_the_merchants_link_is_adopted_by_its_name_or_as_the_original_of_a_copy(shop, merchant, file):
    shop.sync(simple("MUG"))
    link_image(merchant, "https://a.example/front.jpg")

    shop.sync(simple("MUG", media=(file,)))

    shop.assert_settled()
    assert urls(merchant, "mug") == {"MUG": ["https://a.example/front.jpg"]}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (f"{HOST}/front.jpg?v=1", f"{HOST}/front.jpg?v=2"),
        (
            "https://images.commercetools.com/front-AAAAAAAA.jpg",
            "https://images.commercetools.com/front-BBBBBBBB.jpg",
        ),
    ],
)
def test_a_new_url_of_an_image_that_the_job_linked_replaces_the_old_one(shop, merchant, old, new):
    shop.sync(simple("MUG", media=(Media(url=old),)))

    shop.sync(simple("MUG", media=(Media(url=new),)))

    assert [each["url"] for each in merchant.variants("mug")["MUG"]["images"]] == [new]


def test_an_upload_that_the_source_has_in_other_dimensions_keeps_its_file(shop, merchant):
    shop.sync(simple("MUG"))
    uploaded = merchant.upload("mug", "MUG", "front.png")
    sized = Media(
        url=uploaded, alt={EN: "Front"}, extensions={"commercetools": {"dimensions": {"w": 1, "h": 1}}}
    )

    summary = shop.sync(simple("MUG", media=(sized,)))

    assert merchant.has_file(uploaded)
    assert [each["label"] for each in merchant.variants("mug")["MUG"]["images"]] == ["Front"]
    assert losses(summary) == {("kept", "media")}
    shop.assert_settled()


def test_an_upload_keeps_its_file_when_it_passes_to_another_variant(shop, merchant):
    def showing(size):
        media = {each: (picture("front.png"),) if each == size else () for each in "SM"}
        return shirt(*(variant(f"SHIRT-{each}", size=each, media=media[each]) for each in "SM"))

    shop.sync(shirt("S", "M"))
    uploaded = merchant.upload("shirt", "SHIRT-S", "front.png")
    shop.sync(showing("S"))

    summary = shop.sync(showing("M"))

    assert (urls(merchant, "shirt")["SHIRT-M"], losses(summary)) == ([uploaded], {("kept", "media")})
    shop.assert_settled()
    assert merchant.has_file(uploaded)


@both_models
def test_assets_land_in_the_sources_order_and_keep_their_ids(shop, merchant):
    random, ids = Random(5), {}
    for round_ in range(8):
        names = random.sample("abcde", random.randint(1, 5))
        media = (picture(f"{name}.pdf", kind="document", title={EN: f"{name}{round_}"}) for name in names)

        shop.sync(simple("MUG", media=(picture("front.jpg"), *media)))

        held = merchant.variants("mug")["MUG"]["assets"]
        assert [each["name"][EN] for each in held] == [f"{name}{round_}" for name in names]
        before, ids = ids, {name: each["id"] for name, each in zip(names, held, strict=True)}
        assert all(before.get(name, id_) == id_ for name, id_ in ids.items())
