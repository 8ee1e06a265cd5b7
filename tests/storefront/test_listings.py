"""How a product with variants appears in a category and in search results."""

from decimal import Decimal

from tests.builders import EN, category, own, price, shirt, variant


def cards_in(shop, buyer, name):
    shop.wait_for_queue()
    return buyer.open(f"/navigation/{buyer.menu()[name,]}").cards


def test_a_category_lists_the_product_once_with_its_url_and_lowest_price(shop):
    sizes = [
        variant(f"SHIRT-{size}", size=size, prices=(price(euros), price(dollars, "USD")), active=active)
        for size, euros, dollars, active in (
            ("S", "30", "35", True),
            ("M", "20", "25", True),
            ("L", "10", "15", False),
        )
    ]
    shop.migrate(shirt(*sizes, slug={EN: own("shirt")}, categories=(category(own("Shirts")),)))

    for currency, lowest, highest in (("EUR", 20, 30), ("USD", 25, 35)):
        buyer = shop.buyer(currency)
        (card,) = cards_in(shop, buyer, own("Shirts"))
        assert (card.name, card.url) == ("Shirt", f"{buyer.url}/{own('shirt')}")
        assert {lowest} <= card.prices <= {lowest, highest}


def test_a_listing_follows_a_change_of_price_and_image(shop, required_images):
    for amount, image in (("14.00", "brass.png"), ("12.00", "polished.png")):
        (bell,) = shop.read_csv(
            f"""Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Product Category,Image Src
            bell,Bell,Finish,Brass,BEL-B,16.00,{own("Bells")},{image}
            bell,,,Steel,BEL-S,{amount},,box.png""",
            required_images,
        )

        shop.migrate()

        (card,) = cards_in(shop, shop.buyer(), own("Bells"))
        assert min(card.prices) == Decimal(amount)
        assert shop.buyer().image_name(card.image_url) == bell.variants[0].gallery[0]


def test_a_search_for_the_sku_of_a_later_variant_finds_the_product(shop):
    shop.migrate(shirt("S", variant("QX4711", size="M"), slug={EN: own("shirt")}))

    shop.wait_for_queue()
    page = shop.buyer().open(f"/search?search={own('QX4711')}")
    # Shopware may go straight to the page of a product number.
    assert page.number == own("QX4711") or "Shirt" in [card.name for card in page.cards]
