"""What the tests of this adapter share."""

import json
import re
from contextlib import closing

import pytest
from pydantic import TypeAdapter

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.canonical import Attribute, StockLevel
from catalog_sync.config.file import load_config
from tests.builders import EN

both_models = pytest.mark.parametrize("model", ["classic", pytest.param("modular", marks=pytest.mark.slow)])
_ATTRIBUTE = TypeAdapter(Attribute)


def thorough(*cases):
    """Further cases of a test, for the slow run."""
    return [
        pytest.param(*each if isinstance(each, tuple) else [each], marks=pytest.mark.slow) for each in cases
    ]


def attribute(key, kind, value):
    return _ATTRIBUTE.validate_python({"key": key, "name": {EN: key}, "type": kind, "value": value})


def stock(quantity):
    return (StockLevel(quantity=quantity),)


def connect(shop, **settings):
    shop.connections["new"] |= settings
    shop.configure()


def opened(shop, traffic=None):
    return closing(open_source(load_config(shop.config).connection("new"), traffic or Traffic()))


def writing(path):
    """Matches a POST to that kind of resource."""
    return lambda request: request.method == "POST" and request.url.path.split("/")[2:3] == [path]


def bodies(wire):
    """The arguments of `check_exchange`, for each request to the API that is about JSON."""
    for request, response in wire.exchanges:
        if not re.search(r"^/oauth/|^/uploads/|/images$", request.url.path):
            sent = json.loads(request.content) if request.content else None
            yield request.method, request.url.path, sent, response.status_code, response.json()


def granting(wire, *scopes):
    """The next token gets only these scopes."""

    def narrowed(request):
        if is_sign_in := request.url.path == "/oauth/token":
            request.url = request.url.copy_add_param("scope", " ".join(f"{each}:sandbox" for each in scopes))
        return is_sign_in

    wire.once(narrowed, lambda send: send())
