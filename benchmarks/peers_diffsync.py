"""diffsync loading and diffing two canonical files. Prints how many objects differ.

A product and each of its variants are one object each, with all their fields as attributes.
"""

import json
import logging
import sys
from typing import Any

import structlog
from diffsync import Adapter, DiffSyncModel


class Variant(DiffSyncModel):
    _modelname = "variant"
    _identifiers = ("sku",)
    _attributes = ("options", "prices", "tax", "stock")
    sku: str
    options: dict[str, str]
    prices: list[dict[str, Any]]
    tax: dict[str, Any]
    stock: list[dict[str, Any]]


class Product(DiffSyncModel):
    _modelname = "product"
    _identifiers = ("key",)
    _attributes = ("name", "slug", "description", "categories", "options")
    _children = {"variant": "variants"}  # noqa: RUF012
    key: str
    name: dict[str, str]
    slug: dict[str, str]
    description: dict[str, str]
    categories: list[dict[str, Any]]
    options: list[dict[str, Any]]
    variants: list[str] = []  # noqa: RUF012


class Catalog(Adapter):
    product, variant, top_level = Product, Variant, ("product",)

    def read(self, path: str) -> "Catalog":
        with open(path, encoding="utf-8") as lines:  # noqa: PTH123
            for fields in filter(lambda fields: "variants" in fields, map(json.loads, lines)):
                product = Product(key=fields["key"], **{name: fields[name] for name in Product._attributes})
                self.add(product)
                for each in fields["variants"]:
                    variant = Variant(sku=each["sku"], **{name: each[name] for name in Variant._attributes})
                    self.add(variant)
                    product.add_child(variant)
        return self


structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.WARNING))
source, target = (Catalog(name=path).read(path) for path in sys.argv[1:])
sys.stdout.write(json.dumps(target.diff_from(source).summary()))
