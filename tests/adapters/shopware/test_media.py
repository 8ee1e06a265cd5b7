"""On a real shop these need CATALOG_SYNC_LIVE_IMAGES: a folder's URL that serves a.png, b.png and c.png."""

import os

import pytest

from catalog_sync.canonical import Media
from tests.builders import EN, PREFIX, shirt, simple, variant
from tests.project import Project, counts, losses
from tests.shopware_admin import Admin, new_id


@pytest.fixture
def image(request):
    folder = "https://images.example.com"
    if "live" in request.node.callspec.id:
        folder = os.environ.get("CATALOG_SYNC_LIVE_IMAGES") or pytest.skip(
            "CATALOG_SYNC_LIVE_IMAGES is not set"
        )
    version = PREFIX + new_id()
    return lambda name, **fields: Media(url=f"{folder}/{name}.png?v={version}", **fields)


def gallery(admin, number):
    """The letters of the files in order, and the cover's."""
    row = admin.row(number, "media")
    names = {entry["id"]: admin.one("media", id=entry["mediaId"])["fileName"][0] for entry in row["media"]}
    ordered = sorted(row["media"], key=lambda entry: entry["position"])
    return "".join(names[entry["id"]] for entry in ordered), names.get(row["coverId"])


def test_the_gallery_follows_the_source_without_a_second_upload(shopware, admin, image):
    shopware.sync(simple("MUG", media=(image("a"), image("b"), image("c"))))
    assert gallery(admin, "MUG") == ("abc", "a")

    summary = shopware.sync(simple("MUG", media=(image("c"), image("b")), cover=image("b").key))
    assert gallery(admin, "MUG") == ("cb", "b")
    assert summary.requests.write == 1
    shopware.assert_settled()


def test_a_variant_image_and_another_products_are_the_same_file(shopware, admin, image):
    shopware.sync(
        shirt(variant("A", size="S", media=(image("b"),)), "M", media=(image("a"), image("b"))),
        simple("MUG", media=(image("b"),)),
    )

    assert (gallery(admin, "A"), gallery(admin, "SHIRT-M")) == (("ba", "b"), ("", None))
    assert (
        len(
            {
                entry["mediaId"]
                for number in ("shirt", "A", "MUG")
                for entry in admin.row(number, "media")["media"]
            }
        )
        == 2
    )


def test_alt_text_is_updated_and_two_products_do_not_fight_over_it(shopware, image):
    def both(text):
        return simple("MUG", media=(image("a", alt={EN: text}),)), simple(
            "CUP", media=(image("a", alt={EN: "Cup"}),)
        )

    shopware.sync(*both("Mug"))
    shopware.assert_settled()
    summary = shopware.sync(*both("Beaker"))

    assert shopware.shown("MUG").media[0].alt == {EN: "Beaker"}
    assert losses(summary) == {("rewritten", "media.alt")}
    shopware.assert_settled()


def test_an_image_that_cannot_be_fetched_is_reported_and_tried_again_by_a_full_sync(shopware, admin, image):
    summary = shopware.sync(simple("MUG", media=(image("missing"), image("a"))))

    assert (counts(summary), summary.losses) == ({"created": 1}, 1)
    assert gallery(admin, "MUG") == ("a", "a")
    assert admin.search("media", fileName=None) == []
    assert losses(shopware.assert_settled()) == {("unsupported", "media")}
    assert shopware.sync(full=True).requests.write > 0


def test_the_merchants_image_is_reused_by_its_file_name_and_the_others_stay(shopware, admin, image):
    ids = {name + PREFIX: new_id() for name in "ab"}
    for name, id_ in ids.items():
        admin.upsert("media", {"id": id_})
        admin.post(
            f"/api/_action/media/{id_}/upload", {"url": image(name[0]).url}, extension="png", fileName=name
        )
    rows = [
        {"id": new_id(), "mediaId": id_, "position": position} for position, id_ in enumerate(ids.values())
    ]
    admin.add("MUG", media=rows, coverId=rows[0]["id"])

    shopware.sync(simple("MUG", media=(image("b" + PREFIX), image("c"))))

    assert gallery(admin, "MUG") == ("abc", "a")
    assert set(ids.values()) < {entry["mediaId"] for entry in admin.row("MUG", "media")["media"]}
    shopware.assert_settled()


def test_a_variants_gallery_follows_the_products_and_goes_with_its_own_image(shopware, admin, image):
    def sync(own, whole):
        files = [tuple(map(image, names)) for names in (own, whole)]
        shopware.sync(shirt(variant("A", size="S", media=files[0]), "M", media=files[1]))
        shopware.assert_settled()
        return gallery(admin, "A")

    assert sync("b", "ab") == ("ba", "b")
    assert sync("b", "cba") == ("bca", "b")
    assert sync("a", "ac") == ("ac", "a")
    assert sync("", "ac") == ("", None)


def test_the_merchants_variant_image_is_not_doubled_and_the_gallery_follows_it(shopware, admin, image):
    shopware.sync(shirt("S", "M"))
    name, id_ = "b" + new_id(), new_id()
    admin.upsert("media", {"id": id_})
    admin.post(f"/api/_action/media/{id_}/upload", {"url": image("b").url}, extension="png", fileName=name)
    admin.edit("SHIRT-S", media=[{"id": (entry := new_id()), "mediaId": id_, "position": 0}], coverId=entry)

    summary = shopware.sync(shirt("S", "M", media=(image("a"),)))
    assert losses(summary) == {("obstructed", "media")}

    own = variant("SHIRT-S", size="S", media=(image(name),))
    assert losses(shopware.sync(shirt(own, "M", media=(image("a"), image(name))))) == set()
    assert (gallery(admin, "shirt"), gallery(admin, "SHIRT-S")) == (("ab", "a"), ("ba", "b"))
    assert len(admin.search("product-media", mediaId=id_)) == 2


def test_a_source_gives_a_variants_own_image_without_the_gallery_that_we_added(shops):
    a, b = (Media(url=f"https://images.example.com/{name}.png") for name in "ab")
    shops.stock(shirt(variant("A", size="S", media=(b,)), "M", media=(a, b)))
    assert [[file.key for file in each.media] for each in shops.products("old")[0].variants] == [[b.key], []]


def test_a_variant_that_shows_only_its_own_image_does_so_in_the_next_shopware(shops, old, new):
    a, b = (Media(url=f"https://images.example.com/{name}.png") for name in "ab")
    shops.stock(shirt(variant("A", size="S", media=(b,)), "M", media=(a, b)))
    entries = old.row("A", "media")["media"]
    old.delete("product_media", *({"id": entry["id"]} for entry in entries if entry["position"]))
    # The library has the files already, since a shop fetches nothing from the other's loopback address.
    (shops.folder / "library").mkdir()
    Project(shops.folder / "library", shops.connections["new"]).sync(simple("MUG", media=(a, b)))

    shops.sync()

    assert (gallery(new, "shirt"), gallery(new, "A")) == (("ab", "a"), ("b", "b"))
    shops.assert_settled(full=True)


def test_what_a_redirecting_url_gave_stays_out_of_the_gallery_and_the_library(project):
    moved, photo = (Media(url=f"https://images.example.com/{name}.png") for name in ("redirect", "a"))

    summary = project.sync(simple("MUG", media=(moved, photo)))

    assert ["redirects" in group.reason for group in summary.loss_report] == [True]
    with Admin(project.connections["new"]) as admin:
        assert gallery(admin, "MUG") == ("a", "a")
        assert [row["mimeType"] for row in admin.search("media")] == ["image/png"]
    project.assert_settled()
    assert project.verify().differences == 1


def test_listings_show_the_main_variants_image_for_a_product_without_a_gallery(shopware, admin, image):
    slug = {EN: PREFIX + new_id()}
    for names in ("ab", "cb", "ba"):
        variants = (
            variant(size, size=size, media=(image(name),)) for size, name in zip("SM", names, strict=True)
        )
        shopware.sync(shirt(*variants, slug=slug, media=()))
        assert admin.row("shirt")["coverId"] == admin.row("S")["coverId"] is not None
        shopware.assert_settled()
