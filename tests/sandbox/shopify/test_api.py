import httpx
import pytest

from catalog_sync.sandbox import launch
from catalog_sync.sandbox.settings import Settings
from catalog_sync.sandbox.shopify.access import STATIC_TOKEN
from tests.sandbox.shopify.admin import ENDPOINT, OPERATION, Admin, error_codes

SHOP = "{ shop { currencyCode } }"
DEAR = "{ products(first: 250) { nodes { variants(first: 250) { nodes { inventoryItem { id } } } } } }"


def grant(admin, **changes):
    form = {"grant_type": "client_credentials", **admin.shop.credentials, **changes}
    return admin.send("POST", "/admin/oauth/access_token", data=form)


def test_granted_token_works_until_it_expires():
    admin = Admin(token_lifetime=60)
    body = grant(admin).body
    assert body["expires_in"] == 60
    assert admin.reply(SHOP, body["access_token"])["data"] == {"shop": {"currencyCode": "EUR"}}
    admin.time += 60
    assert "data" not in admin.reply(SHOP, body["access_token"])
    assert "data" in admin.reply(SHOP, STATIC_TOKEN)


def test_wrong_secret_and_missing_token_are_refused(admin):
    assert grant(admin, client_secret="guess").status == 400
    assert admin.send("POST", ENDPOINT, json={"query": SHOP}).status == 401


def test_old_version_falls_forward_and_a_future_one_is_not_found(admin):
    options = {"json": {"query": SHOP}, "headers": {"X-Shopify-Access-Token": STATIC_TOKEN}}
    old = admin.send("POST", "/admin/api/2024-01/graphql.json", **options)
    assert (old.status, old.headers["X-Shopify-API-Version"]) == (200, "2026-07")
    assert admin.send("POST", "/admin/api/2031-01/graphql.json", **options).status == 404


@pytest.mark.parametrize("body", [b"{", b"[]", b'{"query": 1}', b'{"query": "{}", "variables": [1]}'])
def test_malformed_body_is_a_bad_request(admin, body):
    headers = {"X-Shopify-Access-Token": STATIC_TOKEN, "Content-Type": "application/json"}
    assert admin.send("POST", ENDPOINT, content=body, headers=headers).status == 400


@pytest.mark.parametrize(
    ("settings", "word"),
    [({"version": "2020-01"}, "2020-01"), ({"currencies": ("XXA",)}, "XXA")],
)
def test_impossible_shop_is_refused(settings, word):
    with pytest.raises(ValueError, match=word):
        Admin(**settings)


@pytest.mark.parametrize("rate", [0, -1, float("nan"), float("inf")])
def test_restore_rate_must_be_positive(rate):
    with pytest.raises(ValueError, match="restore rate"):
        Settings(restore_rate=rate).check()


def test_settings_give_the_languages_and_a_price_list_for_each_further_currency():
    admin = Admin(currencies=("GBP", "EUR"), locales=("de-DE", "de-AT", "pt-BR"))
    assert admin.get("shop", "currencyCode") == {"currencyCode": "GBP"}
    locales = admin.get("shopLocales", "locale primary")
    assert locales == [{"locale": "de", "primary": True}, {"locale": "pt-BR", "primary": False}]
    markets = admin.nodes("markets", "name catalogs(first: 5) { nodes { priceList { currency } } }")
    assert {market["name"]: market["catalogs"]["nodes"] for market in markets} == {
        "DE": [{"priceList": {"currency": "EUR"}}],
        "GB": [],
    }


def test_only_changes_of_the_catalog_count_as_writes(admin):
    grant(admin)
    admin.set_product()
    admin.data(SHOP)
    admin.do("bulkOperationRunQuery", query="{ products { edges { node { id } } } }")
    assert (admin.shop.traffic.reads, admin.shop.traffic.writes) == (2, 1)


def test_empty_bucket_throttles_without_running_the_request_and_refills():
    admin = Admin(restore_rate=10)
    create = 'mutation { productCreate(product: {title: "Mug"}) { __typename } }'
    for _ in range(100):
        admin.data(create)
    throttled = admin.reply(create)
    assert error_codes(throttled) == ["THROTTLED"]
    assert "data" not in throttled
    assert throttled["extensions"]["cost"] == {
        "requestedQueryCost": 10,
        "actualQueryCost": None,
        "throttleStatus": {"maximumAvailable": 1000, "currentlyAvailable": 0, "restoreRate": 10},
    }
    admin.time += 1
    assert admin.get("productsCount", "count") == {"count": 100}


def test_unused_part_of_the_requested_cost_is_refunded():
    cost = Admin(restore_rate=100).reply(DEAR)["extensions"]["cost"]
    assert (cost["requestedQueryCost"], cost["actualQueryCost"]) == (277, 2)
    assert cost["throttleStatus"]["currentlyAvailable"] == 1998


def test_one_query_may_not_cost_more_than_a_thousand_even_without_a_rate(admin):
    reply = admin.reply(DEAR.replace("{ id }", "{ inventoryLevels(first: 250) { nodes { id } } }"))
    assert error_codes(reply) == ["MAX_COST_EXCEEDED"]
    assert reply["errors"][0]["extensions"]["maxCost"] == 1000


@pytest.mark.parametrize("body", [{"colour": True}, {"fail_export": "often"}, {"search_lag": -1}, []])
def test_unknown_switch_or_value_is_refused(admin, body):
    assert admin.send("POST", "/_sandbox/switches", json=body).status == 400
    assert admin.send("GET", "/_sandbox/switches").body["fail_export"] is None


def test_shop_can_be_switched_to_net_prices(admin):
    admin.switch(taxes_included=False)
    assert admin.get("shop", "taxesIncluded") == {"taxesIncluded": False}


def test_export_is_downloaded_from_the_served_address(monkeypatch):
    monkeypatch.setattr(launch, "PLATFORMS", ("shopify",))
    with launch.serve("shopify") as sandbox, httpx.Client(base_url=sandbox.url, trust_env=False) as client:
        form = {name: sandbox.connection[name] for name in ("client_id", "client_secret")}
        granted = client.post("/admin/oauth/access_token", data={"grant_type": "client_credentials", **form})
        headers = {"X-Shopify-Access-Token": granted.json()["access_token"]}

        def ask(query):
            return client.post(ENDPOINT, json={"query": query}, headers=headers).json()["data"]

        ask('mutation { productSet(input: {title: "Mug"}) { __typename } }')
        ask('mutation { bulkOperationRunQuery(query: "{products{edges{node{title}}}}") { __typename } }')
        polls = [ask(f"{{ currentBulkOperation {{ {OPERATION} }} }}") for _ in range(2)]
        assert client.get(polls[-1]["currentBulkOperation"]["url"]).content == b'{"title":"Mug"}\n'
        assert sandbox.stats() == {"reads": 3, "writes": 1}
