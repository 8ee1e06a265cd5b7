"""However a product got to its present state, the shop shows what it would after creating it so."""

import random

import pytest

from catalog_sync.canonical import Brand, Cost, Media, Seo, StockLevel, TextAttribute, Tier, Visibility
from catalog_sync.canonical.change import Delete
from tests.builders import DE, EN, category, gross, price, shirt, variant
from tests.catalogs.likeness import differences, likeness

IMAGES = [Media(url=f"https://images.example/{name}.jpg") for name in "abcd"]


def random_product(dice):
    def some(*items):
        return tuple(dice.sample(items, dice.randint(0, len(items))))

    def texts(*words):
        return dict(
            list({EN: dice.choice(words), DE: dice.choice(words) + "e"}.items())[: dice.randint(1, 2)]
        )

    def attributes():
        return tuple(
            TextAttribute(key=key, type="text", value=dice.choice("xy")) for key in some("care", "fit")
        )

    def offer(currency, most_tiers):
        tiers = tuple(
            Tier(min_quantity=5 * n, amount=gross(9 - n)) for n in range(1, dice.randint(0, most_tiers) + 1)
        )
        return price(dice.choice(["10.00", "11.50"]), currency, was=dice.choice([None, "20.00"]), tiers=tiers)

    def one(id_, size, colour):
        return variant(
            dice.choice([None, f"{id_}-1", f"{id_}-2"]),
            id=id_,
            size=size,
            colour=colour,
            barcode=dice.choice([None, "1"]),
            weight_grams=dice.choice([None, 180]),
            prices=(offer("EUR", 0), *(offer(currency, 2) for currency in some("USD", "CHF"))),
            costs=some(Cost(currency="EUR", amount=gross("2.38"))),
            stock=(
                StockLevel(quantity=dice.randint(0, 2)),
                *some(StockLevel(location="Warehouse", quantity=3)),
            ),
            stock_policy=dice.choice(["deny", "continue", "untracked"]),
            media=tuple(file.but(alt=alts[file.key]) for file in some(*IMAGES)[:1]),
            attributes=attributes(),
        )

    colours = dice.choice([[None], ["Red", "Blue"]])
    combinations = (
        [(size, colour) for size in "SML" for colour in colours] if dice.random() < 0.8 else [(None, None)]
    )
    chosen = dice.sample(combinations, dice.randint(1, min(3, len(combinations))))
    alts = {file.key: dice.choice([{}, texts("Front")]) for file in IMAGES}
    return shirt(
        *(one(id_, *values) for id_, values in zip(dice.sample("pqrs", 4), chosen, strict=False)),
        name=texts("Shirt", "Tee"),
        description=dice.choice([{}, texts("<p>Soft</p>", "Warm")]),
        slug=texts("shirt", "tee"),
        seo=Seo(title=dice.choice([{}, texts("Tee", "Buy")]), description=dice.choice([{}, texts("Nice")])),
        brand=Brand(key="brand", name={EN: dice.choice(["Acme", "Zenith"])}),
        tags=some("a", "b"),
        status=dice.choice(["active", "draft", "archived"]),
        visibility=(Visibility(channel="Web", main=True, level=dice.choice(["hidden", "everywhere"])),),
        categories=some(category("Tops"), category("Sale")),
        attributes=attributes(),
        media=tuple(file.but(alt=alts[file.key]) for file in some(*IMAGES)),
    )


def shown(project):
    (product,) = project.products()
    return likeness(
        product.map_variants(lambda each: each.but(id="-", options=dict(sorted(each.options.items()))))
    )


@pytest.mark.slow
def test_an_edited_product_equals_a_new_one(project, another, connect):
    dice, (fresh, _) = random.Random(0), another()
    for _ in range(8):
        product = random_product(dice)
        project.sync(product, force=True)
        project.assert_settled()
        fresh.sync(product)

        assert differences(shown(project), shown(fresh)) == []
        connect(fresh).write([Delete(each) for each in fresh.products()])
        fresh.lose_state()
