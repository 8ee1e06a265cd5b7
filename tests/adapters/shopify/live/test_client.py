import json
import logging
import traceback

import httpx
import pytest

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.client import Client
from catalog_sync.adapters.shopify.mutations import Mutations
from catalog_sync.adapters.shopify.settings import LiveSettings
from catalog_sync.errors import AccessError, ConfigError, ShopError
from catalog_sync.sandbox.shopify.access import CLIENT_ID, CLIENT_SECRET, STATIC_TOKEN
from tests.builders import simple
from tests.project import counts
from tests.sandbox.shopify.admin import URL, Admin, error_codes
from tests.shopify_admin import is_operation

GRANT = {"client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}


class Line:
    """A client and a sandbox, on one clock that only waiting moves. `answers` come before the sandbox's."""

    def __init__(self, *answers, credentials=GRANT, **settings):
        self.admin, self.answers, self.bodies = Admin(**settings), list(answers), []
        self.started_at = self.admin.time
        self.settings = LiveSettings(url=URL, concurrency=1, bulk_write_from=1000, **credentials)
        transport = httpx.MockTransport(self._answer)
        self.client = Client(
            "new",
            self.settings,
            Traffic(),
            transport=transport,
            clock=lambda: self.admin.time,
            sleep=self.wait,
        )

    def wait(self, seconds):
        self.admin.time += seconds

    def _answer(self, request):
        if self.answers and "graphql" in request.url.path:
            return self.answers.pop(0)
        response = self.admin.send(
            request.method, request.url.path, content=request.read(), headers=request.headers
        )
        self.bodies.append(response.body)
        return httpx.Response(response.status, json=response.body, headers=response.headers)


def error(code, message="No.", **extensions):
    return httpx.Response(
        200, json={"errors": [{"message": message, "extensions": {"code": code}}], "extensions": extensions}
    )


def test_a_token_is_renewed_before_it_expires():
    line = Line(token_lifetime=100)
    for _ in range(4):
        line.client.query("Clock")
        line.wait(45)
    assert ["access_token" in body for body in line.bodies] == [True, False, False, True, False, False]


def test_a_static_token_serves_a_whole_sync(project):
    project.connections["new"] = {
        "platform": "shopify",
        "url": project.connections["new"]["url"] + "/admin",
        "access_token": STATIC_TOKEN,
    }
    assert counts(project.sync(simple("MUG"))) == {"created": 1}


@pytest.mark.parametrize(
    ("credentials", "message"),
    [
        ({"access_token": "hush-hush"}, 'refuses "access_token"'),
        (GRANT | {"client_secret": "hush-hush"}, 'refuses "client_id"'),
    ],
)
def test_wrong_credentials_are_named_and_not_shown(credentials, message):
    with pytest.raises(AccessError, match=message) as raised:
        Line(credentials=credentials).client.query("Clock")
    assert "hush" not in "".join(traceback.format_exception(raised.value))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"access_token": "x"}, 'needs either "client_id" and "client_secret", or "access_token"'),
        ({"url": "https://admin.shopify.com/store/acme"}, "the shop's own address"),
        ({"api_version": "latest"}, "api_version"),
        ({"api_version": "2026-04"}, 'should be "2026-07" or later.*Remove the key'),
        ({"location": "Attic"}, 'the shop has only "Shop location", "Warehouse"'),
        ({"sales_channel": "Fair"}, 'the shop has only "Online Store", "Point of Sale"'),
    ],
)
def test_wrong_settings_say_what_is_right(project, connect, keys, message):
    project.connections["new"] |= keys
    with pytest.raises(ConfigError, match=message):
        connect(project).capabilities()


@pytest.mark.parametrize(
    ("answer", "kind", "message"),
    [
        (httpx.Response(402, json={"errors": "Unavailable Shop"}), AccessError, "frozen"),
        (httpx.Response(404), ShopError, 'Check "url" and "api_version"'),
        (httpx.Response(200, text="<html>"), ShopError, "other than JSON"),
        (httpx.Response(200, json=[]), ShopError, "did not answer in GraphQL"),
        (httpx.Response(200, json={"errors": "Odd"}), ShopError, "refused the query Clock: Odd"),
        (
            error("ACCESS_DENIED", "Required access: `read_markets`."),
            AccessError,
            "lacks an access scope.*read_markets",
        ),
        (
            httpx.Response(
                200,
                json={"data": {}, "extensions": {"search": [{"warnings": [{"message": "Invalid field"}]}]}},
            ),
            ShopError,
            "does not understand a search",
        ),
    ],
)
def test_an_answer_without_data_is_never_taken_for_an_empty_one(answer, kind, message):
    with pytest.raises(kind, match=message):
        Line(answer).client.query("Clock")


@pytest.mark.parametrize("code", ["THROTTLED", "INTERNAL_SERVER_ERROR"])
def test_a_passing_error_under_status_200_is_waited_out(code):
    line = Line(error(code))
    assert line.client.query("Clock")["shop"]
    assert line.admin.time > line.started_at


def test_a_query_that_costs_too_much_is_made_smaller():
    line = Line(error("MAX_COST_EXCEEDED"), error("MAX_COST_EXCEEDED"))
    ids = [line.admin.set_product(title=f"P{number}")["id"] for number in range(5)]
    assert [each["id"] for each in line.client.nodes("Products", ids)] == ids


def test_a_retired_version_is_warned_of_once(caplog):
    client = Line(version="2026-10").client
    with caplog.at_level(logging.WARNING):
        for _ in range(2):
            client.query("Clock")
    assert [each.getMessage().partition(") ")[2] for each in caplog.records] == [
        "has retired API version 2026-07, and answers in 2026-10."
    ]


@pytest.mark.parametrize(
    ("served", "body", "fault"),
    [
        ("2026-04", {"data": {"shop": {"id": "1"}}}, "too old"),
        ("2027-10", {"errors": [{"message": "No id", "extensions": {"code": "undefinedField"}}]}, "No id"),
    ],
)
def test_an_answer_in_a_version_that_our_requests_do_not_fit_ends_the_run(
    project, connect, wire, served, body, fault
):
    answer = httpx.Response(200, json=body, headers={"X-Shopify-API-Version": served})
    wire.once(is_operation("Clock"), lambda _: answer)

    with pytest.raises(ConfigError, match=f'version {served}.*{fault}.*"api_version" to 2026-07 or 2026-10'):
        connect(project).clock()


def test_pacing_uses_the_whole_budget_and_is_not_throttled():
    line = Line(restore_rate=100)
    product = line.admin.set_product()["id"]
    mutations = Mutations(line.client, Bulk(line.client, URL), line.settings)

    for _ in range(4):
        assert all(
            each.is_success for each in mutations.run("UpdateProduct", [{"product": {"id": product}}] * 200)
        )
        assert len(list(line.client.nodes("Products", [product]))) == 1

    replies = [body for body in line.bodies if "extensions" in body]
    assert [code for reply in replies for code in error_codes(reply)] == []
    spent = sum(reply["extensions"]["cost"]["actualQueryCost"] for reply in replies)
    on_offer = 2000 + 100 * (line.admin.time - line.started_at)
    assert spent > 0.95 * on_offer


@pytest.mark.slow
def test_a_run_on_a_budget_of_100_points_a_second_fails_nothing_and_is_seldom_throttled(another, wire):
    project, _ = another(restore_rate=100)
    project.connections["new"]["bulk_write_from"] = 1000

    assert counts(project.sync(*(simple(f"P{number}") for number in range(120)))) == {"created": 120}

    replies = [json.loads(response.content) for _, response in wire.exchanges]
    levels = [
        each["extensions"]["cost"]["throttleStatus"]["currentlyAvailable"]
        for each in replies
        if "extensions" in each
    ]
    assert min(levels) < 500
    assert sum("THROTTLED" in error_codes(each) for each in replies) <= len(replies) // 20


def test_an_export_is_not_fetched_from_an_unencrypted_address():
    done = {"status": "COMPLETED", "errorCode": None, "objectCount": "1", "url": "http://storage.example/a"}
    started = {"bulkOperationRunQuery": {"bulkOperation": {"id": "1"}}}
    line = Line(*(httpx.Response(200, json={"data": data}) for data in (started, {"bulkOperation": done})))
    with pytest.raises(ShopError, match="not encrypted"), Bulk(line.client, URL).export("ExportIds"):
        pass
