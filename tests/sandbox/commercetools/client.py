"""A small client for the tests, which shares nothing with the adapter and checks traffic by the contract."""

import json
from base64 import b64encode
from urllib.parse import urlencode

from catalog_sync.sandbox import Settings
from catalog_sync.sandbox.commercetools import open_shop
from catalog_sync.sandbox.commercetools.shop import Limits
from catalog_sync.sandbox.exchange import Request
from tests.sandbox.commercetools.contract import check_request, check_response

NO_SUCH_ID = "00000000-0000-4000-8000-000000000000"


class Refused(Exception):
    def __init__(self, status, body):
        super().__init__(status, body)
        self.status, self.body = status, body
        self.error = body["errors"][0] if body else {}


def refused(call, *arguments, **fields):
    """The error that the call ends in, with its status."""
    try:
        call(*arguments, **fields)
    except Refused as refusal:
        return {"status": refusal.status, **refusal.error}
    raise AssertionError("The request was accepted")


def code(call, *arguments, **fields):
    return refused(call, *arguments, **fields)["code"]


def en(text):
    return {"en-GB": text}


def eur(cents):
    return {"currencyCode": "EUR", "centAmount": cents}


def price(cents=990, **more):
    return {"value": eur(cents), **more}


def image(name):
    return {"url": f"https://img.example/{name}.jpg", "dimensions": {"w": 0, "h": 0}}


def asset(key):
    return {"key": key, "name": en(key), "sources": [{"uri": f"https://img.example/{key}.pdf"}]}


def act(action, /, **fields):
    return {"action": action, **fields}


def link(type_id, resource):
    return {"typeId": type_id, "id": resource["id"]}


def definition(name, kind="text", **more):
    kind = {"name": kind} if isinstance(kind, str) else kind
    return {"name": name, "label": en(name), "type": kind, "isRequired": False, **more}


def enum(*keys):
    return {"name": "enum", "values": [{"key": key, "label": key.upper()} for key in keys]}


def attributes(**values):
    return [{"name": name, "value": value} for name, value in values.items()]


def variant(sku, **values):
    return {"sku": sku, "attributes": attributes(**values)}


def values(holder):
    return {attribute["name"]: attribute["value"] for attribute in holder["attributes"]}


def staged(product):
    return product["masterData"]["staged"]


def current(product):
    return product["masterData"]["current"]


def master(product):
    return staged(product)["masterVariant"]


def skus(data):
    return [each.get("sku") for each in (data["masterVariant"], *data["variants"])]


class Client:
    def __init__(self, limits=None, checked=True, **settings):
        self.api = open_shop(Settings(**settings), "http://127.0.0.1:1", Limits(**limits or {}))
        self.checked = checked
        self.log_in()

    def log_in(self, *scopes, secret=None, grant_type="client_credentials"):
        known = self.api.credentials
        basic = b64encode(f"{known['client_id']}:{secret or known['client_secret']}".encode()).decode()
        scope = " ".join(f"{scope}:{known['project_key']}" for scope in scopes)
        form = urlencode({"grant_type": grant_type, "scope": scope}).encode()
        response = self.api.respond(
            Request("POST", "/oauth/token", {}, {"authorization": f"Basic {basic}"}, form)
        )
        if response.status != 200:
            raise Refused(response.status, response.body)
        self.token = response.body["access_token"]
        return response.body

    def send(self, method, path, body=None, /, **query):
        path = f"/{self.api.credentials['project_key']}/{path}".rstrip("/")
        pairs = [
            (name.replace("_", "."), str(each).lower() if isinstance(each, bool) else str(each))
            for name, value in query.items()
            for each in (value if isinstance(value, list) else [value])
        ]
        content = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body).encode()
        headers = {"authorization": f"Bearer {self.token}"}
        response = self.api.respond(Request(method, path, dict(pairs), headers, content, pairs))
        answer = json.loads(json.dumps(response.body))
        if self.checked:
            check_response(method, path, response.status, answer)
        if response.status >= 400:
            raise Refused(response.status, answer)
        if self.checked:
            check_request(method, path, body)
        return answer

    def get(self, path, /, **query):
        return self.send("GET", path, **query)

    def keys(self, path, /, **query):
        return [each["key"] for each in self.get(path, **{"sort": "key asc", **query})["results"]]

    def create(self, path, /, **draft):
        return self.send("POST", path, draft)

    def update(self, path, resource, *actions):
        body = {"version": resource["version"], "actions": list(actions)}
        return self.send("POST", f"{path}/{resource['id']}", body)

    def delete(self, path, resource):
        return self.send("DELETE", f"{path}/{resource['id']}", version=resource["version"])

    def reread(self, path, resource, **query):
        return self.get(f"{path}/{resource['id']}", **query)

    def product_type(self, *definitions, key="goods"):
        return self.create("product-types", key=key, name=key, description="", attributes=list(definitions))

    def product(self, key="mug", *variants, **more):
        """Of the type "goods", which is created empty if the test has made none."""
        if not self.keys("product-types", where='key = "goods"'):
            self.product_type()
        draft = {"productType": {"typeId": "product-type", "key": "goods"}, "name": en(key), "slug": en(key)}
        if variants:
            draft |= {"masterVariant": variants[0], "variants": list(variants[1:])}
        return self.create("products", **{"key": key, **draft, **more})

    def edit(self, product, *actions):
        return self.update("products", product, *actions)

    def category(self, key, parent=None, **more):
        above = {"parent": link("category", parent)} if parent else {}
        return self.create("categories", **{"key": key, "name": en(key), "slug": en(key), **above, **more})

    def channel(self, key, *roles):
        return link("channel", self.create("channels", key=key, roles=list(roles or ["InventorySupply"])))
