import pytest

import catalog_sync
from catalog_sync import InputError
from catalog_sync.canonical import StockLevel
from tests.builders import EN, own, shirt, simple, variant
from tests.catalogs.likeness import differences
from tests.chain import PLATFORMS
from tests.project import counts, losses
from tests.resilience.story import FIRST, JOB, SECOND, shop, state
from tests.shopware_admin import Admin
from tests.wire import Crash, crash_afterwards


def products(project):
    # A product type is shared, and keeps the attributes and values that it has gained.
    return state(project, without=["product_type"])


def roll_back(project, summary, **options):
    return catalog_sync.rollback(summary.run, config=project.config, **options)


@pytest.mark.parametrize("on_missing", ["archive", "delete"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_sync_and_its_rollback_leave_the_products_as_they_were(platform, on_missing, tmp_path):
    job = JOB | {"on_missing": on_missing}
    with shop(platform, tmp_path / "shop") as project:
        project.sync(*FIRST, **job)
        before = products(project)
        changed = project.sync(*SECOND, **job)
        after = products(project)

        undone = roll_back(project, changed)

        assert (undone.failures, undone.loss_report) == ([], [])
        assert (
            differences(before, [each for each in products(project) if own("HAT-S") not in each["variants"]])
            == []
        )
        hat = project.shown("HAT-S")
        assert hat is None if on_missing == "delete" else hat.status != "active"
        assert roll_back(project, changed).requests.write == 0
        project.put(*FIRST)
        project.assert_settled(**job)
        project.sync(*SECOND, **job)
        assert differences(after, products(project)) == []


def test_what_someone_edited_since_is_named_and_left(project):
    project.sync(simple("MUG", "10.00"), simple("CUP"))
    run = project.sync(simple("MUG", "8.00", name={EN: "Beaker"}), simple("CUP"), simple("JUG"))
    with Admin(project.connections["new"]) as admin:
        admin.edit("MUG", name="Tankard", ean="4006381333931")
        admin.edit("JUG", name="Pitcher")

    undone = roll_back(project, run)

    mug = project.shown("MUG")
    assert (mug.name[EN], mug.variants[0].barcode) == ("Tankard", "4006381333931")
    assert project.prices("MUG") == {"EUR": "10.00"}
    assert project.shown("JUG").status == "active"
    assert losses(undone) == {("kept", "name"), ("kept", "status")}


def test_an_order_is_no_edit(project):
    project.sync(shirt("S"))
    run = project.sync(shirt("S", variant("SHIRT-M", size="M", stock=(StockLevel(quantity=5),))))
    with Admin(project.connections["new"]) as admin:
        admin.edit("SHIRT-M", stock=4)
    roll_back(project, run)
    assert project.variant("SHIRT-M") is None


def test_a_run_that_died_in_its_write_can_be_rolled_back(project, wire):
    project.sync(simple("MUG", "10.00"))
    wire.once(lambda request: request.url.path == "/api/_action/sync", crash_afterwards)
    with pytest.raises(Crash):
        project.sync(simple("MUG", "8.00"), simple("CUP"))

    undone = catalog_sync.rollback(project.runs()[0].id, config=project.config)

    assert counts(undone) == {"updated": 1, "archived": 1}
    assert project.prices("MUG") == {"EUR": "10.00"}


def test_a_dry_run_writes_nothing_and_is_itself_nothing_to_undo(project):
    run = project.sync(simple("MUG"))
    planned = roll_back(project, run, dry_run=True)
    assert (counts(planned), project.shown("MUG").status) == ({"archived": 1}, "active")
    with pytest.raises(InputError, match="writes nothing"):
        roll_back(project, planned)


def test_old_runs_keep_their_summary_and_lose_their_before_images(project):
    first = project.sync(simple("MUG"), retention="0s")
    for _ in range(5):
        project.sync(retention="0s")

    with pytest.raises(InputError, match="retention"):
        roll_back(project, first)
    assert project.report(first.run) == first


def test_within_the_retention_any_number_of_later_runs_leaves_a_run_undoable(project):
    project.sync(simple("MUG", "10.00"))
    changed = project.sync(simple("MUG", "8.00"))
    for _ in range(7):
        project.sync()
    roll_back(project, changed)
    assert project.prices("MUG") == {"EUR": "10.00"}


def test_a_withdrawn_product_keeps_its_skus(shops):
    shops.stock(simple("MUG"))
    roll_back(shops, shops.sync())
    assert shops.shown("MUG").status != "active"


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_sku_goes_back_from_a_product_that_the_run_created(platform, tmp_path):
    with shop(platform, tmp_path / "shop") as project:
        project.sync(shirt("S", "M"), **JOB)
        run = project.sync(shirt("S"), simple("SHIRT-M"), **JOB)

        undone = roll_back(project, run)

        on_sale = [each for each in project.products() if each.status == "active"]
        assert undone.failures == []
        assert [[variant.sku for variant in each.variants] for each in on_sale] == [
            [own("SHIRT-S"), own("SHIRT-M")]
        ]
