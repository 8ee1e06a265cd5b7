"""The images that a product's page shows."""

from tests.builders import own
from tests.cases import case
from tests.storefront.images import MISSING, MOVED


def test_each_variant_shows_its_own_image_and_then_the_gallery(shop, required_images):
    (bell,) = shop.read_shopify(case("variant-image/products_export_1.csv"), required_images)
    assert [[name.rpartition("-")[0] for name in variant.gallery] for variant in bell.variants] == [
        ["bell-brass", "bell steel ü", "bell-mounted", "bell-box"],
        ["bell steel ü", "bell-brass", "bell-mounted", "bell-box"],
    ]

    shop.migrate()

    shop.assert_as_offered([bell])


def test_a_change_of_the_gallery_reaches_a_variant_that_has_its_own_image(shop, required_images):
    start = """Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Image Src,Variant Image
        bell,Bell,Finish,Brass,BEL-B,14.00,brass.png,
        bell,,,Steel,BEL-S,14.00,steel.png,steel.png
        """
    offers = shop.read_csv(start + "bell,,,,,,box.png,", required_images)
    shop.migrate()
    shop.assert_as_offered(offers)

    offers = shop.read_csv(start + "bell,,,,,,mounted.png,", required_images)
    shop.migrate()

    shop.assert_as_offered(offers)


def one_image(name):
    return f"""Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Image Src
        horn,Horn,Title,Default Title,HRN,9.00,{name}"""


def test_an_image_whose_url_redirects_is_shown_or_is_a_difference(shop, required_images):
    (horn,) = shop.read_csv(one_image(f"{MOVED}horn.png"), required_images)

    shop.migrate()

    # Shopware 6.5 does not follow the redirect, and stores its HTML as the image.
    shown = shop.buyer().gallery(shop.buyer().open(horn.slug))
    assert shown in ([], horn.variants[0].gallery)
    shop.assert_as_offered([horn], failing={} if shown else {own("horn"): {"gallery"}})


def test_an_image_that_is_not_found_is_a_difference(shop, required_images):
    offers = shop.read_csv(one_image(f"{MISSING}horn.png"), required_images)

    shop.migrate()

    shop.assert_as_offered(offers, failing={own("horn"): {"gallery"}})
