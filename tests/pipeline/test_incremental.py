"""Following a live source by its cursor, and backfills, which leave the cursor alone."""

import time
from datetime import UTC, datetime

import pytest

import catalog_sync
from catalog_sync import InputError, ShopError
from catalog_sync.canonical import Brand, Media, StockLevel
from tests.builders import EN, category, own, price, shirt, simple, variant
from tests.chain import chain
from tests.project import counts
from tests.shopware_admin import Admin, new_id
from tests.wire import Crash, crash_afterwards

EXACT = {"overlap": "0s"}


def settle(shops, **settings):
    """Sync, once the source's clock, which counts in seconds, has passed the last change."""
    time.sleep(1.05 - time.time() % 1)
    return shops.sync(**EXACT | settings)


def backfill(project, **arguments):
    return catalog_sync.backfill("move", config=project.config, **arguments)


def test_only_what_changed_is_read(from_any):
    def catalog(amount, quantity, *sizes):
        stocked = simple("JUG", stock=(StockLevel(quantity=quantity),))
        return simple("MUG", amount), stocked, shirt(*sizes), simple("POT")

    from_any.stock(*catalog("10.00", 5, "S", "M", "L"), simple("CUP"))
    settle(from_any)
    idle = from_any.sync(**EXACT, check_deletions_every="1h")
    assert (idle.is_incremental, idle.products.read, idle.requests.write) == (True, 0, 0)
    assert idle.requests.read <= 10

    from_any.stock(*catalog("9.00", 2, "S", "M"))
    summary = from_any.sync(**EXACT)

    assert (counts(summary), summary.products.read) == ({"updated": 3, "archived": 1}, 3)
    assert (from_any.prices("MUG"), from_any.variant("SHIRT-L")) == ({"EUR": "9.00"}, None)
    assert from_any.variant("JUG").stock == (StockLevel(quantity=2),)


def test_a_change_to_what_shopware_products_share_is_noticed(shops):
    shops.stock(
        shirt("S"),
        simple("MUG", brand=Brand(key="acme", name={EN: "Acme"})),
        simple("CUP", categories=(category("House", "Cups"),)),
        simple("JUG", media=(Media(url="https://files.example.com/jug.png"),)),
        simple("POT"),
        simple("PAN"),
    )
    settle(shops)
    with Admin(shops.connections["old"]) as admin:
        for entity, old in (
            ("property_group_option", "S"),
            ("product_manufacturer", "Acme"),
            ("category", "House"),
        ):
            admin.upsert(
                entity, {"id": admin.one(entity.replace("_", "-"), name=old)["id"], "name": f"New {old}"}
            )
        admin.upsert("media", {"id": admin.row("JUG", "media")["media"][0]["mediaId"], "alt": "A jug"})
        admin.upsert("order", {"id": (order := new_id())})
        admin.upsert(
            "order_line_item", {"id": new_id(), "orderId": order, "productId": admin.row("POT")["id"]}
        )

    assert shops.sync(**EXACT).products.read == 5
    assert shops.shown("MUG").brand.name == {EN: "New Acme"}
    assert shops.shown("CUP").categories[0].parent.name == {EN: "New House"}


def test_deletions_wait_for_their_check_and_target_edits_for_the_full_pass(shops):
    shops.stock(simple("MUG"), simple("CUP"), simple("JUG"))
    settle(shops)
    shops.stock(simple("MUG"), simple("JUG"))
    with Admin(shops.connections["new"]) as admin:
        admin.edit("MUG", name="Edited")
        admin.delete("product", {"id": admin.row("JUG")["id"]})

    assert counts(shops.sync(**EXACT, check_deletions_every="1h")) == {}
    assert counts(shops.sync(**EXACT)) == {"archived": 1}
    assert counts(shops.sync(**EXACT, full_every="0s")) == {"updated": 1, "created": 1}


def test_a_product_that_is_deleted_and_made_anew_keeps_its_counterpart(shops):
    shops.stock(simple("MUG"))
    settle(shops)
    before = shops.shown("MUG").id
    shops.stock(simple("CUP"))
    shops.stock(simple("CUP"), simple("MUG", "9.00").but(id="another"))

    shops.sync(**EXACT, check_deletions_every="1h")

    assert (shops.shown("MUG").id, shops.prices("MUG"), len(shops.products())) == (before, {"EUR": "9.00"}, 2)


def test_a_sku_that_an_unchanged_product_has_too_is_known_to_be_repeated(tmp_path):
    with chain(tmp_path, "shopify", "shopware") as shops:
        shops.stock(simple("MUG", "10.00"))
        settle(shops)
        mug = shops.shown("MUG").id
        shops.stock(simple("MUG", "10.00"), simple("CUP", "4.00").but(variants=(variant("MUG", "4.00"),)))
        shops.sync(**EXACT)
        prices = {each.id == mug: each.variants[0].prices[0].amount.gross for each in shops.products()}
    assert prices == {True: 10, False: 4}


def test_a_failed_product_is_tried_again_until_it_arrives(shops, wire):
    shops.stock(simple("MUG"), simple("CUP"))
    shops.sync(on_conflict="fail")
    with Admin(shops.connections["new"]) as admin:
        admin.edit("MUG", name="Edited")
        shops.stock(simple("MUG", "9.00"), simple("CUP"))
        assert counts(settle(shops, on_conflict="fail", may_fail=True))["failed"] == 1
        assert counts(shops.sync(**EXACT, on_conflict="fail", may_fail=True)) == {"failed": 1}
        admin.edit("MUG", name="Mug")

    assert counts(shops.sync(**EXACT, on_conflict="fail")) == {"updated": 1}
    assert counts(shops.sync(**EXACT, on_conflict="fail")) == {}


def test_the_cursor_stays_behind_a_run_that_broke_off_and_behind_a_plan(shops, wire):
    def refuse(_):
        raise ShopError("down")

    shops.stock(simple("MUG"))
    settle(shops)
    shops.stock(simple("MUG", "9.00"))
    wire.once(lambda request: request.url.path == "/api/_action/sync", refuse)
    with pytest.raises(ShopError):
        settle(shops)
    assert counts(catalog_sync.plan("move", config=shops.config)) == {"updated": 1}
    assert counts(shops.sync(**EXACT)) == {"updated": 1}


def test_a_change_to_the_job_makes_every_product_due(shops):
    shops.stock(simple("MUG"))
    settle(shops)
    shops.sync(**EXACT, adjust_prices={"ending": 0.99})
    assert shops.prices("MUG") == {"EUR": "10.99"}


def test_content_goes_one_way_and_stock_the_other_without_an_echo(tmp_path):
    forth = {"fields": ["content", "seo", "variants", "prices", "status"]}
    back = {"job": "stock", "source": "new", "target": "old", "fields": ["stock"]}
    with chain(tmp_path, "shopify", "shopware") as shops, Admin(shops.connections["new"]) as admin:
        # Without SKUs or a common key, only the links can pair these.
        nameless = shirt(*(variant(size, size=size).but(sku=None) for size in "SM"))
        shops.stock(nameless)
        shops.sync(**forth)
        admin.add("THEIRS")
        medium = shops.products()[0].variants[1]
        admin.upsert("product", {"id": medium.id, "stock": 7})

        assert counts(shops.sync(**back)) == {"updated": 1, "skipped": 1}

        (shown,) = shops.products("old")
        assert [sum(level.quantity for level in each.stock) for each in shown.variants] == [0, 7]
        assert [shops.sync(**job).requests.write for job in (forth, back, forth)] == [0, 0, 0]
        shops.stock(simple("MUG"))
        shops.sync(**forth, on_missing="delete")
        assert {each.variants[0].sku for each in shops.products()} == {own("THEIRS"), own("MUG")}


def test_a_backfill_sends_its_window_and_leaves_the_cursor(shops):
    shops.stock(simple("MUG"), simple("CUP"), simple("JUG"))
    settle(shops)
    shops.stock(simple("MUG", "9.00"), simple("CUP"))
    middle = datetime.now(UTC)
    shops.stock(simple("MUG", "9.00"), simple("CUP", "8.00"))

    summary = backfill(shops, since=middle)

    assert (counts(summary), shops.prices("CUP"), shops.prices("MUG")) == (
        {"updated": 1},
        {"EUR": "8.00"},
        {"EUR": "10.00"},
    )
    assert counts(shops.sync(**EXACT)) == {"updated": 1, "unchanged": 1, "archived": 1}


@pytest.mark.parametrize("has_synced", [False, True])
def test_a_backfill_by_sku_sends_only_those_products(shops, has_synced):
    shops.stock(simple("MUG"), shirt("S", "M"))
    if has_synced:
        shops.sync()
    shops.stock(simple("MUG", "9.00"), shirt("S", "M", "L"))

    summary = backfill(shops, skus=[own("SHIRT-M").lower()])

    assert (summary.products.read, sum(counts(summary).values())) == (1, 1)
    assert shops.variant("SHIRT-L")
    assert not has_synced or shops.prices("MUG") == {"EUR": "10.00"}


def test_a_backfill_of_one_group_forgets_nothing_about_the_others(project):
    project.sync(simple("MUG", tags=("old",), prices=(price("10.00"), price("11.00", "USD"))))
    project.put(simple("MUG", "9.00", tags=()))

    backfill(project, only=["prices"])

    assert (project.prices("MUG"), project.shown("MUG").tags) == ({"EUR": "9.00"}, ("old",))
    project.sync()
    assert project.shown("MUG").tags == ()


def test_a_backfill_that_died_resumes_without_its_source(project, wire):
    project.put(*(simple(f"MUG-{number}") for number in range(130)))
    wire.once(lambda request: request.url.path == "/api/_action/sync", crash_afterwards)
    with pytest.raises(Crash):
        backfill(project)
    project.put()

    summary = backfill(project)

    assert (counts(summary), len(project.runs()), len(project.products())) == ({"created": 130}, 1, 130)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"since": "7d"}, "is a file"),
        ({"since": "1d", "until": "2d"}, "must be before"),
        ({"only": ["price"]}, 'did you mean "prices"'),
        ({"skus": ["NOPE"]}, 'the SKU "NOPE"'),
    ],
)
def test_a_slice_that_makes_no_sense_is_refused(project, arguments, message):
    project.put(simple("MUG"))
    with pytest.raises(InputError, match=message):
        backfill(project, **arguments)
    assert project.products() == []


def test_a_backfill_follows_a_sku_that_has_moved_since_the_last_sync(shops):
    shops.stock(shirt("S", "M"), simple("MUG"), simple("CUP"))
    settle(shops)
    shops.stock(
        shirt("S"),
        simple("MUG").map_variants(lambda only: only.but(sku=own("SHIRT-M"))),
        simple("CUP", "9.00"),
    )

    summary = backfill(shops, skus=[own("SHIRT-M"), own("SHIRT-S")])

    assert (counts(summary), shops.shown("SHIRT-M").name) == ({"updated": 2}, {EN: "Mug"})
    assert shops.prices("CUP") == {"EUR": "10.00"}
