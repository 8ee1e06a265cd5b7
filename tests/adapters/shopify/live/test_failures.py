import itertools
import random

import httpx
import pytest

from tests.adapters.shopify.live.catalog import first, second, state
from tests.builders import EN, simple
from tests.catalogs.likeness import differences
from tests.project import counts
from tests.shopify_admin import is_operation, operation, operations_sent
from tests.wire import Crash, crash_afterwards, lose_the_reply

pytestmark = pytest.mark.usefixtures("no_backoff")

EDITIONS = (first, second)
DELETING = {"on_missing": "delete", "force": True}


@pytest.fixture
def expected(another):
    """The state after each edition, in a shop where nothing went wrong."""
    project, merchant = another()
    return [project.sync(*edition(), **DELETING) and state(project, merchant) for edition in EDITIONS]


def answer(status, **body):
    return lambda _: httpx.Response(status, json=body)


def reset(_):
    raise httpx.ReadError("reset")


def error_afterwards(send):
    send()
    return httpx.Response(
        200, json={"errors": [{"message": "Oops", "extensions": {"code": "INTERNAL_SERVER_ERROR"}}]}
    )


def gateway_timeout_afterwards(send):
    send()
    return httpx.Response(504)


FAULTS = (answer(429), answer(500), answer(503), reset, lose_the_reply, gateway_timeout_afterwards)
API_FAULTS = (*FAULTS, answer(401), error_afterwards)


class Weather:
    """Fails one request in ten, for as long as it is bad."""

    def __init__(self, wire, seed):
        self.is_bad, self.strikes = True, 0
        self._wire, self._random = wire, random.Random(seed)
        wire.once(self._matches, self._act)

    def _matches(self, request):
        self._faults = API_FAULTS if operation(request) else FAULTS
        return self.is_bad and self._random.random() < 0.1

    def _act(self, send):
        self.strikes += 1
        self._wire.once(self._matches, self._act)
        return self._random.choice(self._faults)(send)


@pytest.mark.parametrize(
    ("seed", "bulk_write_from"),
    [(0, 2), *(pytest.param(*each, marks=pytest.mark.slow) for each in ((1, 1), (2, 50), (3, 50)))],
)
def test_a_run_converges_when_one_request_in_ten_fails(
    project, merchant, wire, expected, seed, bulk_write_from
):
    project.connections["new"] |= {"bulk_write_from": bulk_write_from, "concurrency": 1}
    weather = Weather(wire, seed)

    for edition, wanted in zip(EDITIONS, expected, strict=True):
        weather.is_bad = True
        project.sync(*edition(), **DELETING)
        weather.is_bad = False

        assert differences(state(project, merchant), wanted) == []
        project.assert_settled(**DELETING)
    assert weather.strikes >= 5


def is_write(request):
    return operation(request) not in (None, "StageUpload") and b'"query":"mutation' in request.read()


@pytest.mark.slow
def test_runs_that_are_killed_again_and_again_get_there(project, merchant, wire, expected):
    project.connections["new"]["bulk_write_from"] = 1

    for edition, wanted in zip(EDITIONS, expected, strict=True):
        kills = 0
        while kills < 40 and is_killed(project, wire, edition, after=2):
            kills += 1

        assert 3 < kills < 40
        assert differences(state(project, merchant), wanted) == []


def is_killed(project, wire, edition, after):
    """Sync, and die once so many writes have been sent."""
    writes, is_running = itertools.count(1), [True]
    wire.once(lambda request: is_running and is_write(request) and next(writes) == after, crash_afterwards)
    try:
        project.sync(*edition(), **DELETING)
    except Crash:
        return True
    finally:
        is_running.clear()
    return False


@pytest.mark.slow
@pytest.mark.parametrize("rank", [0, 1])
def test_a_run_that_is_killed_after_any_write_is_finished_by_the_next(another, wire, expected, rank):
    for after in itertools.count(1):
        project, merchant = another()
        if rank:
            project.sync(*first())
        if not is_killed(project, wire, EDITIONS[rank], after):
            break

        project.sync(**DELETING)

        assert differences(state(project, merchant), expected[rank]) == [], after
    assert after > 10


def test_a_run_that_is_killed_before_it_publishes_is_finished_by_the_next(project, merchant, wire):
    wire.once(is_operation("SetProduct"), crash_afterwards)
    with pytest.raises(Crash):
        project.sync(simple("MUG"))

    project.sync()

    assert (merchant.channels("MUG"), list(merchant.metafields("MUG"))) == (
        ["Online Store"],
        ["catalog_sync.id"],
    )


@pytest.mark.parametrize(("bulk_write_from", "name"), [(50, "SetProduct"), (1, "StartImport")])
def test_a_creation_whose_reply_is_lost_is_not_repeated(project, merchant, wire, bulk_write_from, name):
    project.connections["new"]["bulk_write_from"] = bulk_write_from
    wire.once(lambda request: is_operation(name)(request) and b"productSet" in request.read(), lose_the_reply)

    assert counts(project.sync(simple("MUG"))) == {"created": 1}

    assert (wire.is_spent, operations_sent(wire).count("SetProduct")) == (True, 1)
    assert merchant.channels("MUG") == ["Online Store"]


def test_a_stock_change_whose_reply_is_lost_does_not_undo_the_sale_after_it(project, merchant, wire):
    def mug(quantity):
        return simple("MUG", stock=({"quantity": quantity},))

    def sell_and_lose_the_reply(send):
        send()
        item = merchant.variant("MUG", "inventoryItem { id }")["inventoryItem"]["id"]
        place = merchant.named("locations", "Shop location")
        change = {"inventoryItemId": item, "locationId": place, "delta": -1, "changeFromQuantity": None}
        sale = {"name": "available", "reason": "correction", "changes": [change]}
        merchant.do("inventoryAdjustQuantities", "", "sale", input=sale)
        raise httpx.ReadTimeout("timed out")

    project.sync(mug(5))
    wire.once(is_operation("SetQuantities"), sell_and_lose_the_reply)
    project.sync(mug(6))

    assert merchant.stock("MUG") == {"Shop location": 5}


BAD = {
    "user error": {"description": {EN: "x" * 600_000}},
    "top-level error": {"extensions": {"shopify": {"category": "gid://shopify/TaxonomyCategory/zz"}}},
}


@pytest.mark.parametrize("bulk_write_from", [pytest.param(2, marks=pytest.mark.slow), 50])
@pytest.mark.parametrize("kind", [*BAD, "invalid variable"])
def test_a_bad_product_fails_alone(project, merchant, bulk_write_from, kind):
    project.connections["new"]["bulk_write_from"] = bulk_write_from
    merchant.switch(shuffle_bulk=True)
    nowhere = {"shopify": {"country_of_origin": "Atlantis"}}
    bad = (
        simple("BAD", **BAD[kind])
        if kind in BAD
        else simple("BAD").map_variants(lambda only: only.but(extensions=nowhere))
    )

    summary = project.sync(
        simple("MUG", "1.00"), bad, simple("CUP", "2.00"), simple("JUG", "3.00"), may_fail=True
    )

    assert [(each.product[-3:], each.reason[:19]) for each in summary.failures] == [
        ("bad", "Shopify refused it:")
    ]
    assert [merchant.pays(sku, "DE") for sku in ("MUG", "CUP", "JUG")] == ["1.00 EUR", "2.00 EUR", "3.00 EUR"]


def test_a_bulk_result_that_lacks_a_line_is_not_taken_for_success(project, merchant, wire):
    project.sync(simple("MUG"), simple("CUP"))
    project.connections["new"]["bulk_write_from"] = 2

    def drop_a_line_of_the_upload(request):
        if b'"price"' not in request.read() or operation(request):
            return False
        *_, last = (line for line in request.content.splitlines(keepends=True) if line.startswith(b"{"))
        request.stream = httpx.ByteStream(request.content.replace(last, b""))
        request.headers["Content-Length"] = str(len(request.content) - len(last))
        return True

    wire.once(drop_a_line_of_the_upload, lambda send: send())
    project.sync(simple("MUG", "9.00"), simple("CUP", "8.00"))

    assert wire.is_spent
    assert [merchant.pays(sku, "DE") for sku in ("MUG", "CUP")] == ["9.00 EUR", "8.00 EUR"]


@pytest.mark.slow
def test_a_large_batch_takes_a_few_writes(project, merchant):
    def catalog(amount):
        return [simple(f"P{number}", amount) for number in range(60)]

    assert project.sync(*catalog("1.00")).requests.write == 4
    assert project.sync(*catalog("1.10")).requests.write == 1
    assert merchant.all("productVariants", "price") == [{"price": "1.10"}] * 60
