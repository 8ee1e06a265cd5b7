"""A small Admin API client for the tests, which shares nothing with the adapter."""

import hashlib
from contextlib import contextmanager
from functools import cached_property

import httpx

from catalog_sync.sandbox import Settings, serve

SYSTEM_LANGUAGE = "2fbb5fe2e29a4d70aa5854ce7ce3e20b"
DEFAULT_CURRENCY = "b7d2554b0ce847cd82f3ac9bd1c0dfca"
JPEG = b"\xff\xd8\xff"


def uid(name):
    return hashlib.md5(name.encode()).hexdigest()


def price(gross=15, net=12.61, currency=DEFAULT_CURRENCY, **more):
    return {"currencyId": currency, "gross": gross, "net": net, "linked": True, **more}


def equals(field, value):
    return {"type": "equals", "field": field, "value": value}


def upsert(entity, *rows):
    return {"entity": entity, "action": "upsert", "payload": list(rows)}


def delete(entity, *rows):
    return {"entity": entity, "action": "delete", "payload": list(rows)}


def outcome(response):
    """The status, then each error's code."""
    errors = response.json()["errors"] if response.is_error else []
    return (response.status_code, *(error["code"] for error in errors))


@contextmanager
def open_admin(**settings):
    with (
        serve("shopware", Settings(**settings)) as sandbox,
        # Plain HTTP needs no certificates, and loading them would take longer than the test.
        httpx.Client(base_url=sandbox.url, verify=False, trust_env=False) as http,
    ):
        admin = Admin(http, sandbox)
        admin.log_in_as_administrator()
        yield admin


class Admin:
    def __init__(self, http, sandbox):
        self.http, self.sandbox = http, sandbox
        http.headers["Accept"] = "application/json"

    def log_in(self, client_id, client_secret):
        form = {"grant_type": "client_credentials", "client_id": client_id, "client_secret": client_secret}
        token = self.http.post("/api/oauth/token", json=form).json()["access_token"]
        self.http.headers["Authorization"] = f"Bearer {token}"

    def log_in_as_administrator(self):
        self.log_in(self.sandbox.connection["client_id"], self.sandbox.connection["client_secret"])

    def limit_to(self, *privileges):
        self.log_in(**self.http.post("/_sandbox/integration", json=privileges).json())

    def sync(self, *operations, headers=None):
        return self.http.post("/api/_action/sync", json=list(operations), headers=headers)

    def write(self, entity, *rows, headers=None):
        response = self.sync(upsert(entity, *rows), headers=headers)
        assert response.status_code == 200, response.text

    def search(self, entity, headers=None, **criteria):
        response = self.http.post(f"/api/search/{entity.replace('_', '-')}", json=criteria, headers=headers)
        assert response.status_code == 200, response.text
        return response.json()["data"]

    def read(self, entity, key, *associations, headers=None):
        [row] = self.search(entity, headers, ids=[key], associations={name: {} for name in associations})
        return row

    def id_of(self, entity, field, value):
        [row] = self.search(entity, filter=[equals(field, value)])
        return row["id"]

    def run_queue(self):
        self.http.post("/_sandbox/queue").raise_for_status()

    def upload(self, media, name, *, extension="jpg", url=None, content=JPEG):
        query = {"fileName": name, "extension": extension}
        body = {"content": content} if url is None else {"json": {"url": url}}
        return self.http.post(f"/api/_action/media/{media}/upload", params=query, **body)

    @cached_property
    def tax(self):
        return self.id_of("tax", "name", "Standard rate")

    @cached_property
    def storefront(self):
        return self.id_of("sales_channel", "name", "Storefront")

    def product(self, number, **fields):
        """The payload of a valid new product."""
        required = {"name": number, "stock": 1, "taxId": self.tax, "price": [price()]}
        return {"id": uid(number), "productNumber": number, **required, **fields}

    def add_products(self, count):
        rows = (self.product(f"BULK-{number}") for number in range(count))
        self.write("product", *rows, headers={"indexing-behavior": "disable-indexing"})

    def numbers(self, **criteria):
        return [row["productNumber"] for row in self.search("product", **criteria)]
