"""`plan` says beforehand, and `verify` afterwards, where a buyer does not get what the source offers."""

import json

import pytest
from typer.testing import CliRunner

import catalog_sync
from catalog_sync.canonical import Category, StockLevel, Visibility
from catalog_sync.cli import app
from tests.builders import EN, own, shirt, simple, variant
from tests.cases import JOB, SOURCE, case
from tests.corpus import corpus
from tests.shopware_admin import Admin

NO_COUNTS = case("no-quantity-column/products_export_1.csv")


def obstructions(summary):
    return {group.field: group.count for group in summary.loss_report if group.kind == "obstructed"}


def cli(project, *arguments):
    return CliRunner().invoke(app, [*arguments, "--config", str(project.config)], catch_exceptions=False)


@pytest.fixture
def without_counts(project):
    project.read_from("shopify", path=NO_COUNTS, **SOURCE)
    project.configure(**JOB)
    return project


def test_the_plan_says_that_tracked_variants_without_a_count_will_start_sold_out(without_counts):
    result = cli(without_counts, "plan", "move")

    warning = "stock, obstructed (3): the variant is tracked and has no count in the source, so it will start"
    assert warning in " ".join(result.stdout.split())
    assert "inventory export" in result.stdout
    assert without_counts.products() == []


def test_check_and_inspect_say_so_too(without_counts):
    inspected = json.loads(CliRunner().invoke(app, ["inspect", str(NO_COUNTS), "--json"]).stdout)

    assert [each["count"] for each in inspected["problems"] if each["field"] == "stock"] == [3]
    assert "will start sold out" in " ".join(cli(without_counts, "check").stdout.split())


def test_verify_names_them_until_the_shop_has_their_counts(without_counts):
    summary = catalog_sync.migrate("move", config=without_counts.config)
    assert (summary.status, summary.differences) == ("failed", 3)

    with Admin(without_counts.connections["new"]) as admin:
        rows = admin.search("product")
        assert {row["stock"] for row in rows} == {0}
        admin.upsert("product", *({"id": row["id"], "stock": 4} for row in rows))

    assert without_counts.verify().differences == 0
    assert obstructions(without_counts.assert_settled(**JOB)) == {}


def test_a_real_export_without_quantities_is_named_before_any_write(project):
    project.read_from("shopify", path=corpus("data/shopify/csv/export-velofant.csv"), **SOURCE)
    project.configure(**JOB)
    assert obstructions(catalog_sync.plan("move", config=project.config))["stock"] > 0


def test_only_what_is_on_sale_stops_at_zero_and_has_no_count_is_named(any_project):
    variants = (
        variant("S", size="S", stock_policy="deny"),
        variant("M", size="M", stock_policy="continue"),
        variant("L", size="L", stock_policy="deny", stock=(StockLevel(quantity=0),)),
    )
    summary = any_project.sync(shirt(*variants), simple("MUG", stock_policy="deny", status="draft"), **JOB)

    named = [
        lost.value for group in summary.loss_report if group.kind == "obstructed" for lost in group.values
    ]
    # commercetools sells a variant that has no inventory entry.
    expected = [] if any_project.connections["new"]["platform"] == "commercetools" else [own("S")]
    assert (named, any_project.verify().differences) == (expected, len(expected))


def test_a_product_that_is_only_in_a_channel_which_the_target_lacks_is_a_difference(project):
    product = simple("MUG", visibility=(Visibility(channel="Marketplace", level="everywhere"),))

    assert obstructions(project.sync(product)) == {"visibility": 1}
    assert project.verify().differences == 1

    project.sync(map={"channels": {"Marketplace": "Storefront"}})
    assert project.verify().differences == 0


def test_an_unlisted_product_is_a_difference_in_a_target_that_lists_everything(commercetools):
    unlisted = (Visibility(channel="Online Store", level="link", main=True),)

    assert obstructions(commercetools.sync(simple("MUG", visibility=unlisted), **JOB)) == {"visibility": 1}
    assert commercetools.verify().differences == 1


def test_each_field_of_another_platform_is_named_with_its_number_of_products(project):
    def kept(**values):
        return {"extensions": {"acme": values}}

    sizes = (variant(size, size=size, **kept(columns={"Long text": "Soft"})) for size in "SM")
    sale = Category(key="sale", name={EN: "Sale"}, **kept(layout="grid"))
    project.put(
        shirt(*sizes, categories=(sale,)),
        simple("MUG", **kept(columns={"Long text": "Tall", "Shelf": "4"}, gift_card=True)),
    )

    found = catalog_sync.plan("move", config=project.config).loss_report

    assert {(group.kind, group.field, group.count) for group in found if "acme" in group.field} == {
        ("unread", "extensions.acme.Long text", 2),
        ("unread", "extensions.acme.Shelf", 1),
        ("unsupported", "extensions.acme.gift_card", 1),
        ("unsupported", "extensions.acme.categories.layout", 1),
    }


def test_the_terminal_names_every_unread_column_however_many_there_are(project):
    columns = {f"Column{number}": "x" for number in range(9)}
    project.put(*(simple(sku, extensions={"acme": {"columns": columns}}) for sku in ("MUG", "CUP")))

    shown = " ".join(cli(project, "plan", "move").stdout.split())

    assert [
        name for name in columns if f"{name} (2)" not in shown and f"{name}, unread (2)" not in shown
    ] == []
