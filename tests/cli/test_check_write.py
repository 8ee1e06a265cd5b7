"""`check --write`, judged by the shops' own APIs."""

import json

import httpx
import pytest

from catalog_sync.pipeline.write_check import KEY
from tests import commercetools_admin, shopify_admin, shopware_admin
from tests.builders import EN, simple
from tests.wire import Crash, lose_the_reply

STEPS = ["clear", "create", "update", "read back", "delete"]


def traces(project):
    """Whatever the shop holds of test products: whether each is on sale, by where it is."""
    shop = project.connections["new"]
    if shop["platform"] == "shopware":
        with shopware_admin.Admin(shop) as admin:
            rows = [row for row in admin.search("product") if KEY in row["productNumber"].lower()]
        return {row["productNumber"]: bool(row["active"] and not row["parentId"]) for row in rows}
    if shop["platform"] == "shopify":
        with shopify_admin.Merchant(shop) as merchant:
            found = merchant.all("products", "handle status")
        return {each["handle"]: each["status"] != "DRAFT" for each in found if KEY in each["handle"]}
    with commercetools_admin.Merchant(shop) as merchant:
        return {
            path: each.get("masterData", {}).get("published", False)
            for path in ("products", "inventory", "standalone-prices")
            for each in merchant.all(path)
            if KEY in json.dumps(each).lower()
        }


def is_product_write(request):
    body = request.read().decode().lower()
    is_write = (
        "mutation " in body
        or request.url.path.endswith("/_action/sync")
        or (request.method == "POST" and request.url.path.endswith("/products"))
    )
    return is_write and "write check 1" in body


def target_of(result):
    return next(each for each in json.loads(result.stdout)["connections"] if each["name"] == "new")


@pytest.fixture
def shop(any_project):
    any_project.put(simple("MUG"))
    return any_project


@pytest.mark.parametrize("settings", [{}, {"tax_rate": 19, "country": "DE"}], ids=["plain", "taxed"])
def test_every_step_passes_and_no_product_is_left(shop, run, wire, settings):
    shop.configure(**settings)

    result = run("check", "--write", "--json")

    assert target_of(result)["write_check"] == {"passed": STEPS, "failed": None, "cleared": 0}, result.stdout
    assert (result.exit_code, traces(shop)) == (0, {})
    assert any(b"write check 2" in request.read() for request, _ in wire.exchanges)


def test_what_a_killed_check_left_is_a_draft_and_the_next_one_clears_it(shop, run, wire):
    def die(send):
        send()
        # A process that is killed does not get to clean up.
        patch.setattr(httpx.HTTPTransport, "handle_request", _crash)
        raise Crash

    wire.once(is_product_write, die)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(Crash):
        run("check", "--write")
    assert set(traces(shop).values()) == {False}

    result = run("check", "--write")

    assert (result.exit_code, traces(shop)) == (0, {})
    assert "Removed the test product that an earlier check had left" in result.stdout


def _crash(*_):
    raise Crash


def test_a_lost_answer_leaves_no_product(shop, run, wire):
    wire.once(is_product_write, lose_the_reply)
    assert (run("check", "--write").exit_code, wire.is_spent, traces(shop)) == (0, True, {})


def test_the_merchants_products_are_left_alone_whatever_they_are_called(project, run):
    project.sync(simple("MUG", slug={EN: KEY}))
    run("check", "--write")
    with shopware_admin.Admin(project.connections["new"]) as admin:
        assert admin.row("MUG")["active"]


def test_a_refusal_names_the_step_and_quotes_the_shop(commercetools, run, wire):
    commercetools.put(simple("MUG"))
    errors = [{"code": "InvalidOperation", "message": "Computer says no."}]
    refusal = httpx.Response(400, json={"statusCode": 400, "message": "Computer says no.", "errors": errors})
    wire.once(lambda request: b"write check 2" in request.read(), lambda _: refusal)

    result = run("check", "--write", "--json")

    found = target_of(result)
    assert found["write_check"] == {"passed": ["clear", "create", "delete"], "failed": "update", "cleared": 0}
    assert 'the step "update"' in found["error"]
    assert "Computer says no." in found["error"]
    assert (result.exit_code, traces(commercetools)) == (1, {})


def test_a_write_that_is_accepted_and_not_stored_fails_the_read_back(project, run, wire):
    project.put(simple("MUG"))
    nothing = httpx.Response(200, json={"data": [], "deleted": [], "notFound": []})
    wire.once(lambda request: b"write check 2" in request.read(), lambda _: nothing)

    found = target_of(run("check", "--write", "--json"))

    assert (found["write_check"]["failed"], traces(project)) == ("read back", {})
    assert "200" in found["error"]
    assert "stock" in found["error"]


def test_a_product_that_cannot_be_deleted_is_named(commercetools, run, wire):
    commercetools.put(simple("MUG"))
    refusal = httpx.Response(400, json={"message": "In use.", "errors": [{"code": "ReferenceExists"}]})
    wire.once(
        lambda request: request.method == "DELETE" and "/products/" in request.url.path, lambda _: refusal
    )

    result = run("check", "--write")

    assert (result.exit_code, "products" in traces(commercetools)) == (1, True)
    assert 'The draft product "catalog-sync write check" may be left' in result.stdout
    assert result.stdout.splitlines()[-1].endswith("check --write")


def test_sources_and_files_are_not_written_to(shops, run, wire):
    shops.connections["new"] = {"platform": "canonical", "path": "copy.jsonl"}
    shops.configure()

    result = run("check", "--write", "--json")

    assert [each["write_check"] for each in json.loads(result.stdout)["connections"]] == [None, None]
    assert not any(is_product_write(request) for request, _ in wire.exchanges)
    assert (result.exit_code, (shops.folder / "copy.jsonl").exists()) == (0, False)
