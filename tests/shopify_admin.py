"""A merchant's own way into a Shopify sandbox, and what the adapter sent there."""

import json
import re
from decimal import Decimal

import httpx

from catalog_sync.sandbox.shopify.access import STATIC_TOKEN
from tests.builders import own
from tests.sandbox.shopify.admin import ENDPOINT, Admin
from tests.sandbox.shopify.contract import violations

_AGENT = "merchant"


class Merchant(Admin):
    def __init__(self, connection):
        self._client = httpx.Client(
            base_url=connection["url"], headers={"User-Agent": _AGENT}, trust_env=False
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._client.close()

    def reply(self, query, /, **variables):
        body, headers = {"query": query, "variables": variables}, {"X-Shopify-Access-Token": STATIC_TOKEN}
        return self._client.post(ENDPOINT, json=body, headers=headers, timeout=60).json()

    def switch(self, **switches):
        self._client.post("/_sandbox/switches", json=switches).raise_for_status()

    def all(self, name, selection="id"):
        found, page = [], {"pageInfo": {"hasNextPage": True, "endCursor": None}}
        while page["pageInfo"]["hasNextPage"]:
            fields = f"nodes {{ {selection} }} pageInfo {{ hasNextPage endCursor }}"
            page = self.get(name, fields, first=250, after=page["pageInfo"]["endCursor"])
            found += page["nodes"]
        return found

    def variant(self, sku, selection="id"):
        (found,) = (
            each for each in self.all("productVariants", f"sku {selection}") if each["sku"] == own(sku)
        )
        return found

    def owner(self, sku, selection="id"):
        return self.variant(sku, f"product {{ {selection} }}")["product"]

    def named(self, kind, name):
        return next(each["id"] for each in self.all(kind, "id name") if each["name"] == name)

    def pays(self, sku, country, quantity=1):
        """The unit price at the till, such as "9.90 EUR"."""
        money = "price { amount currencyCode }"
        breaks = f"quantityPriceBreaks(first: 20) {{ nodes {{ minimumQuantity {money} }} }}"
        selection = f"contextualPricing(context: {{country: {country}}}) {{ {money} {breaks} }}"
        pricing = self.variant(sku, selection)["contextualPricing"]
        reached = [
            each for each in pricing["quantityPriceBreaks"]["nodes"] if each["minimumQuantity"] <= quantity
        ]
        price = [pricing, *reached][-1]["price"]
        return f"{Decimal(price['amount']):.2f} {price['currencyCode']}"

    def stock(self, sku):
        level = 'location { name } quantities(names: ["available"]) { quantity }'
        item = self.variant(sku, f"inventoryItem {{ inventoryLevels(first: 9) {{ nodes {{ {level} }} }} }}")
        levels = item["inventoryItem"]["inventoryLevels"]["nodes"]
        return {each["location"]["name"]: each["quantities"][0]["quantity"] for each in levels}

    def metafields(self, sku):
        """Of the product: each one's type and value, by `namespace.key`."""
        found = self.owner(sku, "metafields(first: 250) { nodes { namespace key type value } }")["metafields"]
        return {
            f"{each['namespace']}.{each['key']}": (each["type"], each["value"]) for each in found["nodes"]
        }

    def channels(self, sku):
        found = self.owner(sku, "resourcePublications(first: 9) { nodes { publication { name } } }")
        return [each["publication"]["name"] for each in found["resourcePublications"]["nodes"]]


def operation(request):
    """The name of the GraphQL operation in one of the adapter's requests, or else `None`."""
    if request.headers["User-Agent"] == _AGENT or not request.url.path.endswith("graphql.json"):
        return None
    return _name(json.loads(request.read())["query"])


def is_operation(name):
    return lambda request: operation(request) == name


def sent(wire):
    """Each document that the adapter sent, with its variables. Those inside bulk operations too."""
    lines = []
    for request, _ in wire.exchanges:
        if "multipart" in request.headers.get("Content-Type", ""):
            lines = [json.loads(line) for line in request.read().splitlines() if line.startswith(b"{")]
        elif name := operation(request):
            body = json.loads(request.content)
            yield body["query"], body["variables"]
            if name == "StartExport":
                yield body["variables"]["query"], {}
            elif name == "StartImport":
                yield from ((body["variables"]["mutation"], line) for line in lines)


def operations_sent(wire):
    return [_name(document) for document, _ in sent(wire)]


def mutations_sent(wire):
    return {_name(document) for document, _ in sent(wire) if document.startswith("mutation")}


def schema_violations(wire):
    return [fault for document, variables in sent(wire) for fault in violations(document, variables)]


def _name(document):
    return re.match(r"\w+ (\w+)", document)[1]
