"""An authenticated request, with its headers and body understood."""

import json
import re
from dataclasses import dataclass
from typing import Any, NoReturn

from catalog_sync.sandbox.exchange import Request
from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import SYSTEM_LANGUAGE, Context, Shop


@dataclass(frozen=True)
class Call:
    shop: Shop
    request: Request
    context: Context

    @classmethod
    def of(cls, shop: Shop, request: Request, privileges: frozenset[str] | None) -> "Call":
        language = request.headers.get("sw-language-id") or SYSTEM_LANGUAGE
        if language not in shop.store["language"].rows:
            detail = f'There is no language with id "{language}".'
            raise errors.refusal(412, "FRAMEWORK__LANGUAGE_NOT_FOUND", detail, value=language)
        # The header's presence counts, not its value.
        inheritance = "sw-inheritance" in request.headers
        return cls(shop, request, Context(shop.fallbacks(language), inheritance, privileges))

    @property
    def wants_plain_json(self) -> bool:
        header = self.request.headers.get("accept", "*/*")
        accepted = [part.partition(";")[0].strip() for part in header.split(",")]
        for media_type in accepted:
            if media_type in ("application/json", "application/vnd.api+json"):
                return media_type == "application/json"
        if "*/*" in accepted:
            return False
        raise errors.refusal(415, "0", "Accept application/json or application/vnd.api+json.")

    def parameters(self) -> Row:
        """The criteria or other input: a GET's query, otherwise the JSON body."""
        if self.request.method == "GET":
            return _nested(self.request)
        body = json_body(self.request) if is_json(self.request) else {}
        return body if isinstance(body, dict) else {}


def is_json(request: Request) -> bool:
    return request.headers.get("content-type", "").lower().startswith("application/json")


def json_body(request: Request) -> Row | list[Any]:
    try:
        body = json.loads(request.body or b"{}", parse_constant=_refuse_constant)
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict | list):
        raise errors.refusal(400, "0", "The JSON payload is malformed.")
    return body


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(name)


def _nested(request: Request) -> Row:
    """PHP reads `filter[0][type]=equals` as nested arrays."""
    root: Row = {}
    for name, value in request.query.items():
        *path, last = re.findall(r"[^\[\]]+", name) or [name]
        node = root
        for step in path:
            if not isinstance(node.get(step), dict):
                node[step] = {}
            node = node[step]
        node[last] = [value] if name.endswith("[]") else value
    return {name: _listed(value) for name, value in root.items()}


def _listed(node: object) -> object:
    if not isinstance(node, dict):
        return node
    members = {name: _listed(value) for name, value in node.items()}
    return list(members.values()) if all(name.isdigit() for name in members) else members
