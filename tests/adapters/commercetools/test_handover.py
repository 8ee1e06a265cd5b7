"""SKUs, keys and slugs that change hands, and the stock and prices that go by SKU."""

import pytest

from catalog_sync.canonical.change import Refused, Update
from tests.adapters.commercetools.support import both_models, connect, opened, stock, thorough, writing
from tests.builders import EN, family, own, price, shirt, simple, variant
from tests.project import counts
from tests.sandbox.commercetools.client import act, eur
from tests.wire import Crash, crash_afterwards


def single(key, sku, amount="10.00", quantity=1, **fields):
    return family(key, variant(sku, amount, id="only", stock=stock(quantity)), **fields)


def sized(key, *skus):
    return family(key, *(variant(sku, size=sku) for sku in skus))


def renaming(product, sku, **changes):
    return Update(product.but(**changes).map_variants(lambda each: each.but(sku=own(sku))), product)


@pytest.fixture
def apart(monkeypatch):
    """Each product is in a batch of its own."""
    monkeypatch.setattr("catalog_sync.pipeline.extract.BATCH_PRODUCTS", 1)


@both_models
def test_two_products_swap_their_skus(shop, merchant):
    shop.sync(single("mug", "A", "1.00", 1), single("cup", "B", "2.00", 2))

    summary = shop.sync(single("mug", "B", "1.00", 1), single("cup", "A", "2.00", 2), on_conflict="fail")

    assert counts(summary) == {"updated": 2}
    assert [list(merchant.variants(key)) for key in ("mug", "cup")] == [["B"], ["A"]]
    assert (shop.prices("B"), shop.prices("A")) == ({"EUR": "1.00"}, {"EUR": "2.00"})
    assert merchant.stock() == {"B": 1, "A": 2}
    assert {sku for sku, _ in merchant.standalone_prices()} <= {"A", "B"}
    shop.assert_settled()


@both_models
def test_two_products_swap_variants_and_the_stock_stays_with_each_sku(shop, merchant):
    shop.sync(sized("mug", "A", "M"), sized("cup", "B", "C"))
    for sku, quantity in (("A", 1), ("B", 2)):
        merchant.create("inventory", sku=own(sku), quantityOnStock=quantity)

    shop.sync(sized("mug", "B", "M"), sized("cup", "A", "C"))

    assert [set(merchant.variants(key)) for key in ("mug", "cup")] == [{"B", "M"}, {"A", "C"}]
    assert merchant.stock() == {"A": 1, "B": 2}
    assert shop.prices("A") == shop.prices("B") == {"EUR": "10.00"}
    shop.assert_settled()


@pytest.mark.parametrize("skus", ["BCA", *thorough("CAB", "BCD")])
@pytest.mark.usefixtures("apart")
def test_skus_pass_along_products_of_different_batches(shop, merchant, skus):
    keys = "mug", "cup", "jug"
    shop.sync(*map(single, keys, "ABC"))

    assert counts(shop.sync(*map(single, keys, skus))) == {"updated": 3}

    assert [sku for key in keys for sku in merchant.variants(key)] == list(skus)
    assert merchant.stock().keys() == set(skus)
    shop.assert_settled()


@pytest.mark.usefixtures("apart")
def test_two_products_swap_their_slugs_and_keys(shop, merchant):
    shop.sync(simple("MUG"), simple("CUP"))

    shop.sync(
        *(simple(sku, slug={EN: own(to)}).but(key=own(to)) for sku, to in (("MUG", "cup"), ("CUP", "mug")))
    )

    assert list(merchant.variants("cup")) == ["MUG"]
    assert merchant.product("cup")["masterData"]["current"]["slug"] == {EN: own("cup")}
    shop.assert_settled()


def test_a_product_that_made_way_in_vain_gets_its_sku_back(shop, merchant):
    shop.sync(single("mug", "A"), single("cup", "B"))
    merchant.create_product("theirs", merchant.create_type("theirs"), {"sku": "T"})
    mug, cup = shop.shown("A"), shop.shown("B")

    with opened(shop) as live:
        outcomes = live.write([renaming(mug, "B"), renaming(cup, "A", slug={EN: own("theirs")})])

    assert [type(each) for each in outcomes] == [Refused, Refused]
    assert [list(merchant.variants(key)) for key in ("mug", "cup")] == [["A"], ["B"]]
    assert merchant.stock() == {"A": 1, "B": 1}


def test_a_swap_that_was_cut_short_is_finished_by_the_next_run(shop, merchant, wire):
    shop.sync(single("mug", "A", quantity=1), single("cup", "B", quantity=2))
    wire.once(writing("products"), crash_afterwards)
    with pytest.raises(Crash):
        shop.sync(single("mug", "B", quantity=1), single("cup", "A", quantity=2))

    shop.sync()

    assert [list(merchant.variants(key)) for key in ("mug", "cup")] == [["B"], ["A"]]
    assert merchant.stock() == {"B": 1, "A": 2}


def test_a_sku_that_the_merchants_product_has_is_left_to_it(shop, merchant):
    shop.sync(single("mug", "A"))
    merchant.create_product("theirs", merchant.create_type("theirs"), {"sku": "T"})
    merchant.create("inventory", sku=own("T"), quantityOnStock=9)

    summary = shop.sync(single("mug", "T"), may_fail=True)

    assert own("theirs") in summary.failures[0].reason
    assert (list(merchant.variants("mug")), merchant.stock()) == (["A"], {"A": 1, "T": 9})


@both_models
def test_a_sku_that_moves_to_another_product_has_its_standalone_price_there(shop, merchant):
    connect(shop, price_mode="standalone")
    shop.sync(sized("mug", "M"), sized("cup", "A", "C"))

    shop.sync(sized("mug", "M", "A"), sized("cup", "C"))

    assert [list(merchant.variants(key)) for key in ("mug", "cup")] == [["M", "A"], ["C"]]
    assert merchant.standalone_prices() == {(sku, "EUR"): 1000 for sku in "ACM"}
    shop.assert_settled()


@both_models
def test_a_renamed_sku_keeps_the_inventory_and_prices_that_others_gave_it(shop, merchant):
    connect(shop, price_mode="standalone")
    shop.sync(shirt(variant("OLD", id="s", size="S")))
    merchant.create("inventory", sku=own("OLD"), quantityOnStock=7, restockableInDays=3)
    merchant.create("standalone-prices", sku=own("OLD"), key="us", value=eur(1200) | {"currencyCode": "USD"})

    shop.sync(shirt(variant("NEW", id="s", size="S")))

    (entry,) = merchant.all("inventory")
    assert (entry["sku"], entry["quantityOnStock"], entry["restockableInDays"]) == (own("NEW"), 7, 3)
    assert merchant.standalone_prices() == {("NEW", "EUR"): 1000, ("NEW", "USD"): 1200}
    assert merchant.one("standalone-prices", "us")["sku"] == own("NEW")


def test_a_renamed_sku_has_its_stock_and_prices_the_moment_that_it_is_renamed(shop, merchant, wire):
    connect(shop, price_mode="standalone")
    prices = (price("10.00"), price("12.00", "USD"))
    shop.sync(shirt(variant("OLD", id="s", size="S", prices=prices, stock=stock(4))))
    # The first attempt meets the version that moving the stock has raised.
    wire.once(writing("products"), lambda send: send())
    wire.once(writing("products"), crash_afterwards)

    with pytest.raises(Crash):
        shop.sync(shirt(variant("NEW", id="s", size="S", prices=prices, stock=stock(4))))

    assert shop.prices("NEW") == {"EUR": "10.00", "USD": "12.00"}
    assert merchant.stock() == {"NEW": 4}


def test_a_rename_that_meets_an_edit_loses_no_stock(shop, merchant, wire):
    shop.sync(shirt(variant("OLD", id="s", size="S")))
    merchant.create("inventory", sku=own("OLD"), quantityOnStock=7)

    def after_an_edit(send):
        merchant.edit("shirt", act("setMetaTitle", metaTitle={EN: "Theirs"}, staged=False))
        return send()

    wire.once(writing("products"), after_an_edit)

    shop.sync(shirt(variant("NEW", id="s", size="S")))

    assert wire.is_spent
    assert (list(merchant.variants("shirt")), merchant.stock()) == (["NEW"], {"NEW": 7})
