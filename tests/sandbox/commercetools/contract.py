"""Checks HTTP traffic against the published commercetools API description.

Bodies are parsed JSON, or None. A failure is an AssertionError that names the model and the place in it.
"""

import json
import re
from functools import cache

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from tests.corpus import corpus


def check_exchange(method, path, request_body, status, response_body):
    """`path` starts with the project's key and has no query. Token requests are outside the description."""
    check_request(method, path, request_body)
    check_response(method, path, status, response_body)


def check_request(method, path, body):
    if path.startswith("/oauth/"):
        return
    described = _operation(method, path).get("requestBody")
    if described:
        check_model(_model_of(described), body)
    else:
        assert body is None, f"{method} {path} takes no body"


def check_response(method, path, status, body):
    if path.startswith("/oauth/"):
        return
    if method == "HEAD":
        assert body is None, f"HEAD {path} answered with a body"
    elif status >= 400:
        check_model("ErrorResponse", body)
        assert body["statusCode"] == status
    else:
        responses = _operation(method, path)["responses"]
        assert str(status) in responses, f"{method} {path} cannot answer {status}"
        check_model(_model_of(responses[str(status)]), body)


def check_model(name, body):
    error = best_match(_validator(name).iter_errors(body))
    assert error is None, f"Not a valid {name}, at {error.json_path}: {error.message[:500]}"


def action_names(update_model):
    """The actions that a model such as "ProductUpdateAction" allows."""
    return set(_models()[update_model]["properties"]["action"]["enum"])


def _operation(method, path):
    # The description leaves out HEAD, which every GET has.
    verb = "get" if method == "HEAD" else method.lower()
    for pattern, operations in _paths():
        if pattern.fullmatch(path):
            assert verb in operations, f"{path} does not take {method}"
            return operations[verb]
    raise AssertionError(f"There is no endpoint {path}")


def _model_of(described):
    return described["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]


def _read(name):
    return json.loads(corpus(f"specs/commercetools/{name}").read_text(encoding="utf-8"))


@cache
def _paths():
    paths = _read("http-api.openapi.json")["paths"]
    # "{ID}" also matches "key=mug" and "bulk", so it is tried last.
    templates = sorted(paths, key=lambda template: "{ID}" in template)
    return [(re.compile(re.sub(r"\{\w+\}", "[^/]+", template)), paths[template]) for template in templates]


@cache
def _models():
    models = _read("http-api.schema.json")["$defs"]
    # The schemas predate InMigration, and require a master variant even of a Modular product.
    models["ProductCatalogModel"]["enum"].append("InMigration")
    for name in ("ProductData", "ProductProjection"):
        models[name]["required"].remove("masterVariant")
        models[name]["anyOf"] = [
            {"required": ["masterVariant"]},
            {"properties": {"variants": {"maxItems": 0}}},
        ]
    return models


@cache
def _validator(name):
    return Draft202012Validator({"$ref": f"#/$defs/{name}", "$defs": _models()})
