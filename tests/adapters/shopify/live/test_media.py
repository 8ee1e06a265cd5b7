import pytest

from catalog_sync.canonical import Media
from tests.builders import DE, EN, own, shirt, simple, variant
from tests.project import counts, losses
from tests.shopify_admin import mutations_sent


def image(name, alt=None, **fields):
    return Media(url=f"https://images.example/{name}.jpg?v=1", alt={EN: alt} if alt else {}, **fields)


def stem(node):
    return node and node["url"].rpartition("/")[2].partition("-")[0].partition(".")[0]


def gallery(merchant, sku):
    found = merchant.owner(sku, "media(first: 250) { nodes { preview { image { url } } } }")["media"]["nodes"]
    return [stem(each["preview"]["image"]) for each in found]


def picture(merchant, sku):
    return stem(merchant.variant(sku, "image { url }")["image"])


def test_the_gallery_starts_with_the_cover_and_holds_the_variants_images(project, merchant):
    small = variant("S", size="S", media=(image("red"), image("detail")))

    summary = project.sync(shirt(small, "M", media=(image("back"), image("front")), cover=image("front").key))

    assert gallery(merchant, "S") == ["front", "back", "red", "detail"]
    assert (picture(merchant, "S"), picture(merchant, "SHIRT-M")) == ("red", None)
    assert losses(summary) == {("adjusted", "media")}
    project.assert_settled()


def test_no_image_is_fetched_twice(project, merchant, wire):
    chart = image("chart", "Sizes")
    project.sync(
        shirt(variant("S", size="S", media=(image("red"),)), media=(chart,)), simple("CAP", media=(chart,))
    )
    files = merchant.all("files")
    project.lose_state()
    wire.exchanges.clear()

    rebuilt = shirt(
        variant("S", size="S"), variant("M", size="M", media=(image("red"),)), media=(image("red"), chart)
    )
    project.sync(rebuilt, simple("CAP", media=(chart,)), simple("HAT", media=(chart,)))

    assert (len(files), merchant.all("files")) == (2, files)
    assert "CreateFiles" not in mutations_sent(wire)
    assert (gallery(merchant, "S"), gallery(merchant, "HAT")) == (["red", "chart"], ["chart"])
    assert (picture(merchant, "S"), picture(merchant, "M")) == ("red", "red")


def test_a_file_that_the_search_misses_is_not_stored_again(project, merchant):
    merchant.switch(search_lag=60)
    project.sync(simple("CAP", media=(image("chart"),)))
    project.sync(simple("CAP", media=(image("chart"),)), simple("HAT", media=(image("chart"),)))
    assert (len(merchant.all("files")), gallery(merchant, "HAT")) == (1, ["chart"])


def test_a_variants_image_is_replaced_and_removed_while_the_merchants_stays(project, merchant):
    def sync(*media):
        project.sync(shirt(variant("S", size="S", media=media), "M", media=()))
        project.assert_settled()
        return gallery(merchant, "S"), picture(merchant, "S")

    assert sync(image("red")) == (["red"], "red")
    theirs = {"originalSource": "https://images.example/theirs.jpg", "mediaContentType": "IMAGE"}
    merchant.do("productUpdate", product={"id": merchant.owner("S")["id"]}, media=[theirs])

    assert sync(image("blue")) == (["blue", "theirs"], "blue")
    assert sync() == (["theirs"], None)


def test_one_products_alt_text_does_not_overwrite_anothers(project):
    def alts():
        return [project.shown(sku).media[0].alt for sku in ("CAP", "HAT")]

    project.sync(
        simple("CAP", media=(image("chart", "Sizes"),)), simple("HAT", media=(image("chart", "Sizes"),))
    )
    reworded = image("chart").but(alt={EN: "Sizes", DE: "Mützen"})

    project.sync(simple("CAP", media=(reworded,)), simple("HAT", media=(image("chart", "Sizes"),)))

    assert alts() == [{"en": "Sizes", "de": "Mützen"}, {"en": "Sizes"}]
    project.assert_settled()


def test_an_image_that_the_merchant_uploaded_under_the_same_name_is_adopted(project, merchant):
    project.sync(simple("MUG"))
    theirs = {"originalSource": "https://elsewhere.example/front.jpg", "mediaContentType": "IMAGE"}
    merchant.do("productUpdate", product={"id": merchant.owner("MUG")["id"]}, media=[theirs])
    gallery(merchant, "MUG")

    project.sync(simple("MUG", media=(image("front", "Front"),)))

    assert merchant.all("files", "alt") == [{"alt": "Front"}]
    project.assert_settled()


def test_an_image_that_cannot_be_fetched_is_a_loss_and_is_tried_again_on_a_full_run(project, merchant, wire):
    summary = project.sync(simple("MUG", media=(image("sandbox-unreachable"), image("front"))))

    (group,) = summary.loss_report
    assert (counts(summary), "IMAGE_DOWNLOAD_FAILURE" in group.reason) == ({"created": 1}, True)
    assert gallery(merchant, "MUG") == ["front"]
    project.assert_settled()
    wire.exchanges.clear()
    project.sync(full=True)
    assert (mutations_sent(wire), len(merchant.all("files"))) == ({"CreateFiles"}, 2)


def test_an_embedded_video_arrives_and_other_kinds_are_losses(project, merchant):
    video = Media(url="https://www.youtube.com/watch?v=sandbox", kind="video")
    others = Media(url="https://files.example/a.pdf", kind="document"), Media(url="photos/a.jpg")

    summary = project.sync(simple("MUG", media=(video, *others)))

    assert [each.url for each in project.shown("MUG").media] == [video.url]
    assert [group.count for group in summary.loss_report] == [1, 1]
    project.assert_settled()


@pytest.mark.parametrize("name", ["grüne Lampe", "gr%C3%BCne%20Lampe"])
def test_a_url_is_percent_encoded_once(project, merchant, wire, name):
    video = Media(url=f"https://vimeo.com/1?title={name}", kind="video")

    summary = project.sync(simple("MUG", media=(image(name), video)))

    assert (losses(summary), len(gallery(merchant, "MUG"))) == (set(), 2)
    assert any(b"/gr%C3%BCne%20Lampe.jpg" in request.read() for request, _ in wire.exchanges)
    project.lose_state()
    project.assert_settled()


def test_images_that_shopify_renamed_at_their_import_are_adopted(project, merchant):
    merchant.do("fileCreate", files=[{"originalSource": "https://elsewhere.example/back.jpg"}])
    imported = [{"originalSource": f"https://images.example/{name}.jpg"} for name in ("front%20view", "back")]
    merchant.set_product(handle=own("mug"), files=imported)
    files = [merchant.all("files", "id fileStatus") for _ in range(2)][-1]

    project.sync(simple("MUG", media=(image("front view"), image("back"))))

    assert (merchant.all("files", "id fileStatus"), len(gallery(merchant, "MUG"))) == (files, 2)
    project.assert_settled()


def test_verify_names_an_image_that_failed_to_process(project):
    project.sync(simple("MUG", media=(image("sandbox-unreachable"),)))
    assert "could not fetch" in project.verify().changes[0].details[0]


@pytest.mark.parametrize("fail_export", [None, "grouped"])
def test_a_gallery_keeps_its_order_however_the_lines_of_an_export_come(project, merchant, fail_export):
    names = "fbdaec"
    project.sync(simple("MUG", media=tuple(map(image, names))), simple("CUP", media=tuple(map(image, "ab"))))
    merchant.switch(shuffle_bulk=True, fail_export=fail_export)
    project.connections["new"]["bulk_read_from"] = 1
    project.configure()

    galleries = {tuple(file.key for file in product.media) for product in project.products()}

    assert galleries == {tuple(image(name).key for name in each) for each in (names, "ab")}
