"""Canonical products, written briefly."""

import secrets
from decimal import Decimal
from typing import Any

from catalog_sync.canonical import Amount, Category, Choice, Option, Price, Product, TaxClass, Variant

EN, DE = "en-GB", "de-DE"
PREFIX = f"zz{secrets.token_hex(3)}-"
"""On every SKU and key, so that a test on a real shop cannot meet one of the merchant's products."""


def own(name: str) -> str:
    return name and PREFIX + name


def gross(amount: str | None) -> Amount | None:
    return Amount(gross=Decimal(amount)) if amount else None


def price(amount: str, currency: str = "EUR", was: str | None = None, **fields: Any) -> Price:
    return Price(currency=currency, amount=gross(amount), compare_at=gross(was), **fields)


def variant(
    sku: str | None,
    amount: str = "10.00",
    *,
    size: str | None = None,
    colour: str | None = None,
    **fields: Any,
) -> Variant:
    options = {name: value for name, value in (("Test size", size), ("Test colour", colour)) if value}
    usual = {"id": sku, "prices": (price(amount),), "tax": TaxClass(rate=19), "options": options}
    return Variant(sku=sku and own(sku), **usual | fields)


def family(key: str, /, *variants: Variant, **fields: Any) -> Product:
    values: dict[str, dict[str, Choice]] = {}
    for each in variants:
        for name, value in each.options.items():
            values.setdefault(name, {})[value] = Choice(key=value, name={EN: value})
    options = tuple(
        Option(key=name, name={EN: name}, values=tuple(found.values())) for name, found in values.items()
    )
    usual = {"id": key, "key": own(key.lower()), "name": {EN: key.title()}, "options": options}
    return Product(variants=variants, **usual | fields)


def simple(sku: str, amount: str = "10.00", **fields: Any) -> Product:
    for_variant = {name: fields.pop(name) for name in list(fields) if name not in Product.model_fields}
    return family(sku, variant(sku, amount, **for_variant), **{"slug": {EN: own(sku.lower())}} | fields)


def shirt(*sizes: str | Variant, **fields: Any) -> Product:
    """Each size is a name, or a whole variant."""
    variants = [variant(f"SHIRT-{size}", size=size) if isinstance(size, str) else size for size in sizes]
    return family("SHIRT", *variants, **fields)


def category(*names: str, **fields: Any) -> Category:
    parent = category(*names[:-1]) if len(names) > 1 else None
    return Category(**{"key": "/".join(names), "name": {EN: names[-1]}, "parent": parent} | fields)
