"""Canonical products, written briefly."""

import secrets
from decimal import Decimal

from catalog_sync.canonical import Amount, Category, Choice, Option, Price, Product, TaxClass, Variant

EN, DE = "en-GB", "de-DE"
PREFIX = f"zz{secrets.token_hex(3)}-"
"""On every SKU and key, so that a test on a real shop cannot meet one of the merchant's products."""


def own(name):
    return name and PREFIX + name


def gross(amount):
    return amount and Amount(gross=Decimal(amount))


def price(amount, currency="EUR", was=None, **fields):
    return Price(currency=currency, amount=gross(amount), compare_at=gross(was), **fields)


def variant(sku, amount="10.00", *, size=None, colour=None, **fields):
    options = {name: value for name, value in (("Test size", size), ("Test colour", colour)) if value}
    usual = {"id": sku, "prices": (price(amount),), "tax": TaxClass(rate=19), "options": options}
    return Variant(sku=own(sku), **usual | fields)


def family(key, /, *variants, **fields):
    values = {}
    for each in variants:
        for name, value in each.options.items():
            values.setdefault(name, {})[value] = Choice(key=value, name={EN: value})
    options = tuple(
        Option(key=name, name={EN: name}, values=tuple(found.values())) for name, found in values.items()
    )
    usual = {"id": key, "key": own(key.lower()), "name": {EN: key.title()}, "options": options}
    return Product(variants=variants, **usual | fields)


def simple(sku, amount="10.00", **fields):
    for_variant = {name: fields.pop(name) for name in list(fields) if name not in Product.model_fields}
    return family(sku, variant(sku, amount, **for_variant), **{"slug": {EN: own(sku.lower())}} | fields)


def shirt(*sizes, **fields):
    """Each size is a name, or a whole variant."""
    variants = [variant(f"SHIRT-{size}", size=size) if isinstance(size, str) else size for size in sizes]
    return family("SHIRT", *variants, **fields)


def category(*names, **fields):
    parent = category(*names[:-1]) if len(names) > 1 else None
    return Category(**{"key": "/".join(names), "name": {EN: names[-1]}, "parent": parent} | fields)
