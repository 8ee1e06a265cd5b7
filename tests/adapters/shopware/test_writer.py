"""What happens when a batch goes wrong."""

import httpx
import pytest

from catalog_sync import InputError
from catalog_sync.canonical import StockLevel
from catalog_sync.sandbox import Settings, serve
from tests.builders import own, shirt, simple
from tests.project import Project, counts
from tests.wire import lose_the_reply


def is_sync(request):
    return request.url.path == "/api/_action/sync"


def mugs(count):
    return [simple(f"MUG-{number}") for number in range(count)]


def test_a_batch_that_fails_without_naming_a_row_is_split_until_one_product_fails(shopware):
    overflowing = simple("HEAP", stock=(StockLevel(quantity=2**40),))

    summary = shopware.sync(*mugs(3), overflowing, shirt("S", "M"), may_fail=True)

    assert counts(summary) == {"created": 4, "failed": 1}
    assert [failure.product for failure in summary.failures] == [own("heap")]
    assert shopware.shown("HEAP") is None
    assert shopware.shown("MUG-2") is not None


def test_a_number_that_the_merchant_takes_meanwhile_fails_only_its_product(shopware, admin, wire):
    def race(send):
        admin.add("MUG-1")
        return send()

    wire.once(is_sync, race)
    summary = shopware.sync(*mugs(3), may_fail=True)

    assert counts(summary) == {"created": 2, "failed": 1}
    assert own("MUG-1") in summary.failures[0].reason
    assert admin.row("MUG-1")["name"] == "The merchant's"


def test_a_write_whose_reply_is_lost_is_not_sent_again(shopware, wire):
    wire.once(is_sync, lose_the_reply)

    summary = shopware.sync(*mugs(2))

    assert wire.is_spent
    assert (counts(summary), summary.requests.write) == ({"created": 2}, 1)
    shopware.assert_settled()


def test_a_deadlock_is_tried_again_and_blamed_on_no_product(shopware, wire):
    deadlock = {"errors": [{"code": "1213", "status": "500", "detail": "Deadlock found"}]}
    wire.once(is_sync, lambda _: httpx.Response(500, json=deadlock))

    summary = shopware.sync(*mugs(4))

    assert (counts(summary), summary.requests.write) == ({"created": 4}, 2)


def test_an_edit_between_plan_and_write_is_not_undone(shopware, admin, wire):
    shopware.sync(simple("MUG", "10.00"))

    def edit(send):
        response = send()
        admin.edit("MUG", price=[admin.price(10), admin.price(12, "CHF")])
        return response

    wire.once(lambda request: b'"field":"parentId"' in request.content, edit)
    shopware.sync(simple("MUG", "9.00"))

    assert wire.is_spent
    assert shopware.prices("MUG") == {"EUR": "9.00", "CHF": "12.00"}


def test_a_token_that_is_refused_mid_run_is_renewed(shopware, wire):
    wire.once(is_sync, lambda _: httpx.Response(401, json={"errors": [{"code": "9"}]}))
    assert counts(shopware.sync(*mugs(2))) == {"created": 2}
    assert sum(request.url.path == "/api/oauth/token" for request, _ in wire.exchanges) == 2


def test_wrong_credentials_are_named_and_not_shown(project):
    project.connections["new"]["client_secret"] = "hunter2-hunter2"
    with pytest.raises(InputError, match=r'Connection "new" .* refuses "client_id"') as raised:
        project.sync(simple("MUG"))
    assert "hunter2" not in str(raised.value)
    assert b"hunter2" not in b"".join(
        path.read_bytes() for path in (project.folder / ".catalog-sync").iterdir()
    )


@pytest.mark.parametrize("version", ["6.5", "6.6", "6.7"])
def test_every_release_takes_a_family_and_its_update(tmp_path, version):
    with serve("shopware", Settings(version=version)) as sandbox:
        project = Project(tmp_path, sandbox.connection)
        project.sync(shirt("S", "M"), simple("MUG"))
        assert counts(project.sync(shirt("M", "L"), simple("MUG", "3.00"))) == {"updated": 2}
        assert project.prices("MUG") == {"EUR": "3.00"}
        project.assert_settled()
