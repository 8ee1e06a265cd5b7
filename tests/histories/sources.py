"""Source files, written here by hand. They are read and edited with the same methods as a shop."""

import csv
import itertools
import json
from dataclasses import replace


class _File:
    has_ids = True
    states_tax = False
    can_lack_a_price = True

    def __init__(self, path):
        self._path, self._products, self._ids = path, {}, map(str, itertools.count(1))
        self._write()

    def read(self):
        return list(self._products.values())

    def create(self, product):
        variants = tuple(replace(variant, id=next(self._ids)) for variant in product.variants)
        self._put(replace(product, id=next(self._ids), variants=variants))

    def restore(self, product):
        """Bring a deleted product back under the ids that it had."""
        self._put(product)

    def delete(self, product):
        del self._products[product.id]
        self._write()

    def change(self, product, **values):
        self._put(replace(self._products[product.id], **values))

    def add_variant(self, product, variant):
        variant = replace(variant, id=variant.id or next(self._ids))
        self.change(product, variants=(*self._products[product.id].variants, variant))

    def remove_variant(self, product, variant):
        self.change(product, variants=tuple(each for each in product.variants if each.id != variant.id))

    def change_variant(self, product, variant, **values):
        variants = (replace(each, **values) if each.id == variant.id else each for each in product.variants)
        self.change(product, variants=tuple(variants))

    def _put(self, product):
        self._products[product.id] = product
        self._write()


class ShopifyCsv(_File):
    """The ids are the model's secret: the file knows a product only by its handle."""

    has_ids = False
    can_lack_a_count = False

    @property
    def connection(self):
        facts = {"currency": "EUR", "locale": "en-GB", "prices_include_tax": True}
        return {"platform": "shopify", "path": self._path.name, **facts}

    def _write(self):
        with self._path.open("w", newline="", encoding="utf-8") as file:
            rows = csv.writer(file)
            columns = ("SKU", "Price", "Inventory Tracker", "Inventory Qty", "Inventory Policy")
            own = ("Handle", "Title", "Status", "Option1 Name", "Option1 Value")
            rows.writerow([*own, *(f"Variant {name}" for name in columns)])
            for product in self.read():
                status = "active" if product.on_sale else "draft"
                first = [product.title, status, "Title" if product.is_simple else "Colour"]
                for each in product.variants:
                    offer = [each.sku, each.price, "shopify", each.stock, _policy(each)]
                    rows.writerow([product.handle, *first, each.colour or "Default Title", *offer])
                    first = ["", "", ""]


class CanonicalFile(_File):
    can_lack_a_count = True

    @property
    def connection(self):
        return {"platform": "canonical", "path": self._path.name}

    def _write(self):
        products = [_canonical_product(product) for product in self.read()]
        lines = [{"format": "catalog-sync", "version": 1}, *products, {"end": len(products)}]
        self._path.write_text("".join(json.dumps(line) + "\n" for line in lines), "utf-8")


def _canonical_product(product):
    values = [{"key": _key(each), "name": {"en-GB": each.colour}} for each in product.variants if each.colour]
    return {
        "id": product.id,
        "key": product.handle,
        "slug": {"en-GB": product.handle},
        "name": {"en-GB": product.title},
        "status": "active" if product.on_sale else "draft",
        "options": [{"key": "colour", "name": {"en-GB": "Colour"}, "values": values}] if values else [],
        "variants": [_canonical_variant(variant) for variant in product.variants],
    }


def _canonical_variant(variant):
    price = {"currency": "EUR", "amount": {"gross": str(variant.price)}}
    return {
        "id": variant.id,
        "sku": variant.sku,
        "options": {"colour": _key(variant)} if variant.colour else {},
        "prices": [] if variant.price is None else [price],
        "stock": [] if variant.stock is None else [{"quantity": variant.stock}],
        "stock_policy": _policy(variant),
    }


def _key(variant):
    return variant.colour.lower().replace(" ", "-")


def _policy(variant):
    return "continue" if variant.backorder else "deny"


FILES = {"csv": ShopifyCsv, "jsonl": CanonicalFile}
