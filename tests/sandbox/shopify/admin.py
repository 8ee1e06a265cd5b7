"""A client that calls the stand-in directly, on a clock that the test moves."""

import json

import httpx
from graphql import get_named_type

from catalog_sync.sandbox.exchange import Request
from catalog_sync.sandbox.settings import Settings
from catalog_sync.sandbox.shopify import open_shop
from catalog_sync.sandbox.shopify.access import STATIC_TOKEN
from catalog_sync.sandbox.shopify.schema import catalog_schema

URL = "http://127.0.0.1:1"
ENDPOINT = "/admin/api/2026-07/graphql.json"
SCHEMA = catalog_schema("2026-07")
VARIANTS = "variants(first: 250) { nodes { id title sku price inventoryQuantity inventoryItem { id } } }"
OPERATION = "id status errorCode objectCount rootObjectCount url partialDataUrl"


def document(root, name, arguments, selection, directive=""):
    """A document for one top-level field, with a variable for each argument."""
    field = root.fields[name]
    declared = ", ".join(f"${argument}: {field.args[argument].type}" for argument in arguments)
    passed = ", ".join(f"{argument}: ${argument}" for argument in arguments)
    kind = "mutation" if root is SCHEMA.mutation_type else "query"
    head = f"({declared}) {{ {name}({passed})" if arguments else f"{{ {name}"
    return f"{kind} {head} {directive} {{ {selection} }} }}"


class Admin:
    def __init__(self, **settings):
        self.time = 1_800_000_000.0
        self.shop = open_shop(Settings(**settings), URL, lambda: self.time)

    def send(self, method, url, **options):
        built = httpx.Request(method, httpx.URL(URL).join(url), **options)
        request = Request(method, built.url.path, dict(built.url.params), dict(built.headers), built.read())
        return self.shop.respond(request)

    def reply(self, query, token=STATIC_TOKEN, /, **variables):
        body = {"query": query, "variables": variables}
        return self.send("POST", ENDPOINT, json=body, headers={"X-Shopify-Access-Token": token}).body

    def data(self, query, /, **variables):
        reply = self.reply(query, **variables)
        assert "errors" not in reply, reply["errors"]
        return reply["data"]

    def get(self, name, selection, /, **arguments):
        return self.data(document(SCHEMA.query_type, name, arguments, selection), **arguments)[name]

    def nodes(self, name, selection="id", /, **arguments):
        return self.get(name, f"nodes {{ {selection} }}", first=250, **arguments)["nodes"]

    def ids(self, name, /, **arguments):
        return [node["id"] for node in self.nodes(name, **arguments)]

    def attempt(self, name, selection="", key=None, /, **arguments):
        """The payload of a mutation. `key` is its idempotency key."""
        payload = get_named_type(SCHEMA.mutation_type.fields[name].type)
        code = "code" if "code" in get_named_type(payload.fields["userErrors"].type).fields else ""
        directive = f'@idempotent(key: "{key}")' if key else ""
        selection += f" userErrors {{ field message {code} }}"
        return self.data(document(SCHEMA.mutation_type, name, arguments, selection, directive), **arguments)[
            name
        ]

    def do(self, name, selection="", key=None, /, **arguments):
        payload = self.attempt(name, selection, key, **arguments)
        assert payload["userErrors"] == []
        return payload

    def refusals(self, name, key=None, /, **arguments):
        """The code of each user error, or its field where it has no code."""
        errors = self.attempt(name, "", key, **arguments)["userErrors"]
        return [error.get("code") or ".".join(error["field"] or ()) for error in errors]

    def set_product(self, identifier=None, /, **values):
        """Creates a product, or updates the one with this id, and gives its id and variants."""
        arguments = {"identifier": {"id": identifier}} if identifier else {}
        values = values if identifier else {"title": "Mug", **values}
        selection = f"product {{ id handle {VARIANTS} }}"
        product = self.do("productSet", selection, input=values, **arguments)["product"]
        return {**product, "variants": product["variants"]["nodes"]}

    def product(self, product, selection):
        return self.get("product", selection, id=product["id"])

    def switch(self, **switches):
        assert self.send("POST", "/_sandbox/switches", json=switches).status == 200

    def finished(self, operation):
        for _ in range(20):
            operation = self.get("bulkOperation", OPERATION, id=operation["id"])
            if operation["status"] not in ("CREATED", "RUNNING"):
                return operation
        raise AssertionError(f"The operation never finished: {operation}")

    def export(self, query, **arguments):
        started = self.do("bulkOperationRunQuery", "bulkOperation { id }", query=query, **arguments)
        return self.finished(started["bulkOperation"])

    def download(self, url):
        response = self.send("GET", url)
        assert response.status == 200
        return [json.loads(line) for line in response.body.splitlines()]

    def stage(self):
        wanted = {"resource": "BULK_MUTATION_VARIABLES", "filename": "v.jsonl", "mimeType": "text/jsonl"}
        selection = "stagedTargets { url parameters { name value } }"
        (target,) = self.do("stagedUploadsCreate", selection, input=[{**wanted, "httpMethod": "POST"}])[
            "stagedTargets"
        ]
        return target["url"], {parameter["name"]: parameter["value"] for parameter in target["parameters"]}

    def upload(self, lines):
        url, form = self.stage()
        content = "".join(f"{json.dumps(line)}\n" for line in lines).encode()
        assert self.send("POST", url, data=form, files={"file": content}).status == 201
        return form["key"]


def sized(*variants):
    """The options and variants of a productSet input. A variant is its size, or a dict with a `size`."""
    entries = [dict(variant) if isinstance(variant, dict) else {"size": variant} for variant in variants]
    sizes = [entry.pop("size") for entry in entries]
    return {
        "productOptions": [{"name": "Size", "values": [{"name": size} for size in dict.fromkeys(sizes)]}],
        "variants": [
            {"optionValues": [{"optionName": "Size", "name": size}], **entry}
            for size, entry in zip(sizes, entries, strict=True)
        ],
    }


def linked(*variants, name="Size"):
    """Like `sized`, for an option whose values are metaobjects."""
    entries = sized(*variants)["variants"]
    ids = [f"gid://shopify/Metaobject/{entry['optionValues'][0]['name']}" for entry in entries]
    return {
        "productOptions": [
            {"name": name, "linkedMetafield": {"namespace": "shopify", "key": "size", "values": ids}}
        ],
        "variants": [
            entry | {"optionValues": [{"optionName": name, "linkedMetafieldValue": id_}]}
            for entry, id_ in zip(entries, ids, strict=True)
        ],
    }


def text_field(key, value, namespace="custom"):
    return {"namespace": namespace, "key": key, "type": "single_line_text_field", "value": value}


def error_codes(reply):
    return [error.get("extensions", {}).get("code") for error in reply.get("errors", ())]
