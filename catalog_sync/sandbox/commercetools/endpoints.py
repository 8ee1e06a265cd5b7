"""What each path and method does for an authenticated request."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from pydantic_core import from_json

from catalog_sync.sandbox.commercetools import errors, reads, uploads, writes
from catalog_sync.sandbox.commercetools.access import Grant
from catalog_sync.sandbox.commercetools.carts import CART
from catalog_sync.sandbox.commercetools.categories import CATEGORY
from catalog_sync.sandbox.commercetools.channels import CHANNEL
from catalog_sync.sandbox.commercetools.customer_groups import CUSTOMER_GROUP
from catalog_sync.sandbox.commercetools.documents import Json
from catalog_sync.sandbox.commercetools.expansion import expand, parse_path
from catalog_sync.sandbox.commercetools.inventory import INVENTORY_ENTRY
from catalog_sync.sandbox.commercetools.kinds import Kind
from catalog_sync.sandbox.commercetools.parameters import Parameters
from catalog_sync.sandbox.commercetools.product_discounts import PRODUCT_DISCOUNT
from catalog_sync.sandbox.commercetools.product_types import PRODUCT_TYPE
from catalog_sync.sandbox.commercetools.products import PRODUCT
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.standalone_prices import STANDALONE_PRICE
from catalog_sync.sandbox.commercetools.tax_categories import TAX_CATEGORY
from catalog_sync.sandbox.commercetools.variants import VARIANT
from catalog_sync.sandbox.exchange import Request, Response

KINDS = (
    PRODUCT,
    VARIANT,
    PRODUCT_TYPE,
    CATEGORY,
    TAX_CATEGORY,
    CHANNEL,
    CUSTOMER_GROUP,
    STANDALONE_PRICE,
    INVENTORY_ENTRY,
)
# The last two are no part of a catalog, and are there for what they do to stock and prices.
SERVED = (*KINDS, CART, PRODUCT_DISCOUNT)
READING = ("GET", "HEAD")

_BY_PATH = {kind.path: kind for kind in SERVED}
_BY_TYPE = {kind.type_id: kind for kind in KINDS}
_LEFT_OUT = ("messages", "types", "states", "stores", "graphql", "variant-projections")


class Call:
    def __init__(self, shop: Shop, request: Request, grant: Grant) -> None:
        self._shop, self._request, self._grant = shop, request, grant
        self._parameters = Parameters(request)
        # Parsed first, so that a bad one cannot fail a write that has happened.
        self._expansions = [parse_path(text) for text in self._parameters.every("expand")]

    def answer(self, steps: list[str]) -> Response:
        """`steps` is the path after the project's key."""
        match steps:
            case []:
                return self._project()
            case ["products", address, "images"]:
                return self._upload(address)
            case ["products" | "product-projections", "search" | "suggest"] | [_, _, "images"]:
                raise errors.unsupported("search, and image uploads to Modular variants")
            case [name, *_] if name in _LEFT_OUT:
                raise errors.unsupported(f"/{name}")
            case ["variants", "bulk"]:
                return self._bulk()
            case ["product-projections", *rest] if len(rest) < 2:
                return self._projections(rest)
            case [name, *rest] if name in _BY_PATH and len(rest) < 2:
                return self._resources(_BY_PATH[name], rest)
        raise errors.not_found(f"endpoint {self._request.path}")

    def _allow_methods(self, *methods: str) -> None:
        if self._request.method not in methods:
            raise errors.ApiError(405, "MethodNotAllowed", f"This endpoint takes {', '.join(methods)}.")

    def _body(self) -> Any:
        try:
            return from_json(self._request.body, allow_inf_nan=False)
        except ValueError as error:
            raise errors.malformed(str(error)) from None

    def _project(self) -> Response:
        self._allow_methods(*READING, "POST")
        self._parameters.allow(())
        if self._request.method in READING:
            self._grant.require("view", "project_settings")
            return Response(200, self._shop.project)
        self._grant.require("manage", "project_settings")
        return Response(200, writes.update_project(self._shop, self._body()))

    def _bulk(self) -> Response:
        self._allow_methods("POST")
        self._grant.require("manage", *VARIANT.scopes)
        self._parameters.allow(["versionControl"])
        check_versions = self._parameters.choice("versionControl", "On", "Off") == "On"
        return Response(207, writes.update_variants(self._shop, self._body(), check_versions))

    def _upload(self, address: str) -> Response:
        self._allow_methods("POST")
        self._grant.require("manage", *PRODUCT.scopes)
        self._parameters.allow(["variant", "sku", "filename", "staged"])
        query = self._request.query
        place: Json = {"staged": self._parameters.choice("staged", "true", "false") == "true"}
        product = writes.locate(self._shop, PRODUCT, *_address(address))
        if "sku" in query:
            place["sku"] = query["sku"]
        else:
            master = product["masterData"]["staged"].get("masterVariant", {}).get("id", 1)
            place["variantId"] = self._parameters.number("variant", master, 2**63 - 1)
        name = query.get("filename", "img")
        return Response(200, uploads.upload(self._shop, product, self._request.body, name, place))

    def _projections(self, rest: list[str]) -> Response:
        self._allow_methods(*READING)
        staged = self._parameters.choice("staged", "false", "true") == "true"
        self._grant.require("view", "products", *(() if staged else ("published_products",)))
        return self._read(reads.projections(self._shop, staged), rest, "staged")

    def _resources(self, kind: Kind, rest: list[str]) -> Response:
        self._allow_methods(*READING, "POST", *(("DELETE",) if rest else ()))
        shop, view = self._shop, reads.View(self._shop, kind, kind.fields)
        if self._request.method in READING:
            self._grant.require("view", *kind.scopes)
            return self._read(view, rest)
        self._grant.require("manage", *kind.scopes)
        if self._request.method == "DELETE":
            self._parameters.allow(["expand", "version"])
            version = self._parameters.number("version", None, 2**63 - 1)
            resource = writes.delete(shop, kind, writes.locate(shop, kind, *_address(rest[0])), version)
        elif rest:
            self._parameters.allow(["expand"])
            update = self._body()
            resource = writes.update(shop, kind, writes.locate(shop, kind, *_address(rest[0])), update)
            uploads.delete_removed(shop, resource, update["actions"])
        else:
            self._parameters.allow(["expand"])
            resource = writes.create(shop, kind, self._body())
        self._expand([body := view.render(resource)])
        return Response(200 if rest else 201, body)

    def _read(self, view: reads.View, rest: list[str], *more: str) -> Response:
        self._parameters.allow([*(["expand"] if rest else reads.QUERY_PARAMETERS), *more])
        if rest:
            self._expand([body := reads.get(view, *_address(rest[0]))])
            return Response(200, body)
        if self._request.method == "HEAD":
            return Response(200 if reads.exists(view, self._parameters) else 404)
        page = reads.query(view, self._parameters)
        self._expand(page["results"])
        return Response(200, page)

    def _expand(self, resources: Iterable[Json]) -> None:
        for resource in resources:
            expand(resource, self._expansions, partial(_load, self._shop, self._grant))


def _load(shop: Shop, grant: Grant, type_id: str, resource_id: str) -> Json | None:
    if type_id in _BY_TYPE and grant.allows("view", _BY_TYPE[type_id].scopes):
        return shop[type_id].first("id", resource_id)
    return None


def _address(step: str) -> tuple[str, str]:
    return ("key", step.removeprefix("key=")) if step.startswith("key=") else ("id", step)
