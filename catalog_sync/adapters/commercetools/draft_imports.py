"""Take the Import API's requests apart, into drafts as the HTTP API has them."""

from collections.abc import Iterator
from typing import Any

from catalog_sync.adapters.commercetools.resources import Json

ENDPOINT_OF_IMPORT = {
    "product-type": "product-types",
    "category": "categories",
    "product": "products",
    "product-draft": "products",
    "product-variant": "product-variants",
    "variant": "variants",
    "price": "prices",
    "standalone-price": "standalone-prices",
    "inventory": "inventory",
}
"""By a request's type. The HTTP API has no `product-variants` or `prices`, since its products hold those."""


def import_type(value: Any) -> str | None:
    """Return the type of an import request, or `None` for anything else."""
    is_request = isinstance(value, dict) and not value.keys().isdisjoint({"resources", "patches"})
    return value["type"] if is_request and isinstance(value.get("type"), str) else None


def take_attribute_types(product: Json) -> dict[str, str]:
    """Make a product's typed attributes plain ones, in place, and return their types by name.

    An enum value is given as its key, which also serves as its label unless the product type has one.
    """
    types = {}
    for attribute in _attributes(product):
        if isinstance(kind := attribute.get("type"), str):
            del attribute["type"]
            types[str(attribute.get("name"))] = kind = kind.removesuffix("-set")
            if kind in ("enum", "lenum"):
                attribute["value"] = _labelled(attribute.get("value"))
    return types


def _attributes(value: Any) -> Iterator[Json]:
    if isinstance(value, dict):
        for name, item in value.items():
            if name == "attributes" and isinstance(item, list):
                yield from (each for each in item if isinstance(each, dict))
            else:
                yield from _attributes(item)
    elif isinstance(value, list):
        for item in value:
            yield from _attributes(item)


def _labelled(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_labelled, value))
    return {"key": value, "label": value} if isinstance(value, str) else value
