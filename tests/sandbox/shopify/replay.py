"""Sends a recorded request to the sandbox, and compares the answer with the recorded one.

Most recordings lack their document, so it is rebuilt from the shape of the answer.
"""

import json
import re

from graphql import get_named_type, is_abstract_type, is_leaf_type

from tests.corpus import corpus
from tests.sandbox.shopify.admin import SCHEMA, document, error_codes

# Wording, times and addresses are the sandbox's own. Shopify's totalInventory lags behind its levels.
UNCOMPARED = {
    *("message", "createdAt", "updatedAt", "completedAt", "compareDigest", "url", "onlineStorePreviewUrl"),
    *("shop", "priceList", "totalInventory", "fullName", "query", "cursor", "pageInfo", "__typename"),
}
RENAMED = {"path": "stagedUploadPath", "keys": "translationKeys", "inventoryLevelId": "id"}
GLOBAL_ID = re.compile(r"gid://shopify/(?!Taxonomy)\w+/[\w?=-]+")


def recording(name):
    (path,) = corpus("data/shopify/recorded").glob(f"{name}.2*.json")
    return json.loads(path.read_text("utf-8"))


def unpacked(exchange):
    variables = exchange.get("request", exchange).get("variables", {})
    reply = exchange.get("response") or exchange["result"]
    return variables, reply.get("payload", reply)


class Replay:
    def __init__(self, admin):
        self.admin = admin
        self.ids = {}  # Ours by the recorded ones. It grows with each answer.

    def __call__(self, exchange, *, key=True, **extra):
        """The differences. `extra` are arguments that the recorded document had inline."""
        variables, recorded = unpacked(exchange)
        ((name, payload),) = (recorded.get("data") or {recorded["errors"][0]["path"][0]: None}).items()
        root = SCHEMA.mutation_type if name in SCHEMA.mutation_type.fields else SCHEMA.query_type
        field = root.fields[name]
        given = {key if key in field.args else RENAMED.get(key): value for key, value in variables.items()}
        arguments = self._translated(
            {key: value for key, value in given.items() if key in field.args} | extra
        )
        idempotency = key and variables.get("idempotencyKey")
        directive = f'@idempotent(key: "{idempotency}")' if idempotency else ""
        text = document(root, name, arguments, _selection(field.type, [payload]), directive)
        reply = self.admin.reply(text, **arguments)
        if error_codes(reply) != error_codes(recorded):
            return [f"{name}: {reply.get('errors')} instead of {error_codes(recorded)}"]
        return list(self._differences(name, reply.get("data", {}).get(name), payload))

    def each(self, exchanges):
        return [difference for exchange in exchanges for difference in self(exchange)]

    def _translated(self, value):
        return json.loads(GLOBAL_ID.sub(lambda match: self.ids.get(match[0], match[0]), json.dumps(value)))

    def _differences(self, path, ours, theirs):
        if path.endswith("userErrors"):
            # Shopify sometimes words one fault twice.
            ours, theirs = ({(str(e["field"]), e.get("code")) for e in errors} for errors in (ours, theirs))
        if isinstance(ours, dict) and isinstance(theirs, dict):
            for key in ours.keys() & theirs.keys() - UNCOMPARED:
                if (key, path.rpartition(".")[2]) != ("name", "location"):
                    yield from self._differences(f"{path}.{key}", ours[key], theirs[key])
        elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
            for index, pair in enumerate(zip(ours, theirs, strict=True)):
                yield from self._differences(f"{path}.{index}", *pair)
        elif isinstance(theirs, str) and GLOBAL_ID.fullmatch(theirs) and ours:
            if self.ids.setdefault(theirs, ours) != ours:
                yield f"{path}: another id than before"
        elif ours != theirs:
            yield f"{path}: {ours!r} instead of {theirs!r}"


def _selection(wrapped, samples):
    """The fields that the samples have, as far as the sandbox knows them."""
    kind = get_named_type(wrapped)
    samples = [item for s in samples for item in (s if isinstance(s, list) else [s]) if item]
    if is_abstract_type(kind):
        named = {sample["id"].split("/")[3] for sample in samples if "id" in sample}
        parts = [f"... on {name} {{ {_selection(SCHEMA.type_map[name], samples)} }}" for name in named]
        return " ".join(["__typename", *parts])
    parts = ["__typename"]
    for name in dict.fromkeys(key for sample in samples for key in sample if key in kind.fields):
        field, values = kind.fields[name], [sample.get(name) for sample in samples]
        if is_leaf_type(get_named_type(field.type)):
            parts.append(name)
        elif name not in UNCOMPARED:
            parts.append(f"{name}{_arguments(name, field, values)} {{ {_selection(field.type, values)} }}")
    return " ".join(parts)


def _arguments(name, field, values):
    if name == "quantities":
        return f"(names: {json.dumps([quantity['name'] for quantity in values[0]])})"
    return "(first: 20)" if "after" in field.args else ""
