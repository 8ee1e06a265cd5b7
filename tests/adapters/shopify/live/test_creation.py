"""Creating products where custom ids do not work, and where the shop's limits are reached."""

import httpx
import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.shopify import bulk
from catalog_sync.canonical import Media
from catalog_sync.canonical.change import Create, Delete, Written
from catalog_sync.errors import ShopError
from tests.builders import EN, category, family, shirt, simple, variant
from tests.project import counts
from tests.shopify_admin import is_operation, mutations_sent, operations_sent, schema_violations
from tests.wire import Crash, crash_afterwards, lose_the_reply

pytestmark = pytest.mark.usefixtures("no_backoff")

NAMELESS = family("BOWL", variant(None, id="only")).without("key")
"""It has no SKU, key or slug by which it could be found."""


@pytest.fixture(params=["refused in productSet", "no definition"])
def without_custom_ids(request, merchant):
    if request.param == "no definition":
        taken = {"namespace": "catalog_sync", "key": "id", "name": "Theirs", "type": "number_integer"}
        merchant.do("metafieldDefinitionCreate", definition=taken | {"ownerType": "PRODUCT"})
    else:
        merchant.switch(custom_ids=False)


def is_plain_creation(request):
    return is_operation("SetProduct")(request) and b"customId" not in request.read()


def test_a_shop_that_takes_custom_ids_needs_no_second_attempt(project, wire):
    project.sync(simple("MUG"))
    assert operations_sent(wire).count("SetProduct") == 1


@pytest.mark.usefixtures("without_custom_ids")
class TestWithoutCustomIds:
    @pytest.mark.parametrize("bulk_write_from", [50, 2])
    def test_products_arrive_and_a_lost_state_makes_no_duplicate(
        self, project, merchant, wire, bulk_write_from
    ):
        project.connections["new"]["bulk_write_from"] = bulk_write_from

        assert counts(project.sync(shirt("S", "M"), NAMELESS)) == {"created": 2}
        project.assert_settled()
        project.lose_state()
        project.assert_settled()

        assert (
            merchant.all("products", "resourcePublicationsCount { count }")
            == [{"resourcePublicationsCount": {"count": 1}}] * 2
        )
        assert schema_violations(wire) == []

    def test_a_lost_answer_makes_no_duplicate(self, project, merchant, wire):
        wire.once(is_plain_creation, lose_the_reply)

        project.sync(NAMELESS, simple("MUG"))

        assert (wire.is_spent, len(merchant.all("products")), merchant.channels("MUG")) == (
            True,
            2,
            ["Online Store"],
        )
        project.assert_settled()

    @pytest.mark.parametrize("loses_state", [False, True])
    def test_a_kill_makes_no_duplicate(self, project, merchant, wire, loses_state):
        wire.once(is_plain_creation, crash_afterwards)
        with pytest.raises(Crash):
            project.sync(NAMELESS, simple("MUG"))
        if loses_state:
            project.lose_state()

        project.sync()

        assert (len(merchant.all("products")), merchant.channels("MUG")) == (2, ["Online Store"])
        project.assert_settled()

    def test_someone_elses_product_with_the_handle_is_not_overwritten(self, project, merchant):
        project.sync(simple("CUP", slug={EN: "mug"}))

        summary = project.sync(simple("CUP", slug={EN: "mug"}), simple("MUG", slug={EN: "mug"}))

        assert counts(summary) == {"unchanged": 1, "created": 1}
        assert [merchant.owner(sku, "handle")["handle"][:4] for sku in ("CUP", "MUG")] == ["mug", "mug-"]


@pytest.mark.parametrize("bulk_write_from", [50, 1])
def test_at_the_daily_limit_prices_still_change_and_the_next_run_adds_the_rest(another, bulk_write_from):
    source, _ = another()
    copy, merchant = another()
    copy.connections["new"]["bulk_write_from"] = bulk_write_from
    copy.read_from(**source.connections["new"])
    source.sync(simple("MUG"))
    copy.sync()
    source.sync(simple("MUG", "9.00"), simple("CUP"), shirt("S", "M"))
    merchant.switch(variants_left=1)

    summary = copy.sync(may_fail=True)

    assert counts(summary) == {"created": 1, "updated": 1, "failed": 1}
    assert "again in 24 hours" in summary.failures[0].reason
    assert (merchant.pays("MUG", "DE"), merchant.channels("CUP")) == ("9.00 EUR", ["Online Store"])
    merchant.switch(variants_left=None)
    assert counts(copy.sync())["created"] == 1
    assert len(merchant.all("productVariants")) == 4


WORDS = "Daily variant creation limit reached."


@pytest.mark.parametrize(
    ("status", "body"),
    [
        (429, {"errors": {"product": [WORDS]}}),
        (200, {"data": {"call0": None}, "errors": [{"message": WORDS, "code": "VARIANT_THROTTLE_EXCEEDED"}]}),
    ],
)
def test_after_the_daily_limit_no_further_creation_is_sent(project, connect, wire, status, body):
    traffic = Traffic()
    shop = connect(project, traffic)
    wire.once(is_operation("SetProduct"), lambda _: httpx.Response(status, json=body))

    (first,) = shop.write([Create(simple("MUG"))])
    traffic.drain()
    (second,) = shop.write([Create(simple("CUP"))])

    assert (WORDS in first.reason, "again in 24 hours" in first.reason) == (True, True)
    assert (second, traffic.drain()[1]) == (first, 0)


def test_a_limit_of_bulk_operations_is_waited_out(project, merchant):
    project.connections["new"] |= {"bulk_write_from": 1, "bulk_read_from": 1}
    merchant.switch(bulk_refusals=2)
    assert counts(project.sync(simple("MUG"))) == {"created": 1}

    merchant.switch(bulk_refusals=2)
    assert len(project.products()) == 1


def test_a_limit_that_lasts_stops_the_run_and_the_next_one_finishes(project, merchant, monkeypatch):
    monkeypatch.setitem(bulk._PATIENCE, "LIMIT_REACHED", 0.01)
    project.connections["new"]["bulk_write_from"] = 2
    merchant.switch(bulk_refusals=100)

    with pytest.raises(ShopError, match=r"limit of bulk operations\. Run the job again in an hour"):
        project.sync(simple("MUG"), simple("CUP"))

    merchant.switch(bulk_refusals=0)
    assert counts(project.sync()) == {"created": 2}


def test_a_refusal_quotes_the_shops_message_and_code(project):
    (failure,) = project.sync(simple("MUG", description={EN: "x" * 600_000}), may_fail=True).failures
    assert failure.reason.endswith(
        "descriptionHtml: The description is larger than 512 KB. [INVALID_PRODUCT]"
    )


def test_a_refused_product_leaves_no_collection(project, merchant):
    project.sync(
        simple("MUG", description={EN: "x" * 600_000}, categories=(category("Tops"),)), may_fail=True
    )
    assert merchant.all("collections") == []


def test_a_deleted_product_leaves_nothing_and_can_be_deleted_again(project, merchant, connect, wire):
    project.sync(shirt("S", "M", status="draft", media=(Media(url="https://images.example/a.jpg"),)))
    shop, product = connect(project), project.held("SHIRT-S")
    wire.exchanges.clear()

    assert [shop.write([Delete(product)]) for _ in range(2)] == [[Written(product.id)]] * 2

    assert mutations_sent(wire) == {"DeleteProduct"}
    for kind in ("products", "inventoryItems", "files", "collections", "urlRedirects"):
        assert merchant.all(kind) == [], kind


def test_a_collection_that_is_deleted_during_a_run_costs_a_product_none_of_its_others(
    project, merchant, wire
):
    both = (category("Sale"), category("Tops"))
    project.sync(simple("CUP", categories=both))

    def delete_first(send):
        merchant.do("collectionDelete", input=merchant.all("collections")[0])
        return send()

    wire.once(is_operation("SetProduct"), delete_first)
    project.sync(simple("CUP", categories=both), simple("MUG", categories=both))

    found = merchant.owner("MUG", "collections(first: 9) { nodes { handle } }")["collections"]["nodes"]
    assert sorted(each["handle"] for each in found) == ["sale", "tops"]
