"""Differences in a user's words."""

from collections.abc import Iterable
from typing import Any

from catalog_sync.canonical import (
    Amount,
    Cost,
    Media,
    Price,
    Product,
    StockLevel,
    TaxClass,
    Tier,
    Variant,
    Visibility,
)
from catalog_sync.canonical.base import Model, Named
from catalog_sync.reconcile.merge import MISSING, Difference

_LONGEST = 80


def where(difference: Difference, *products: Product) -> str:
    """Its path, with the variant's SKU for its id."""
    path = difference.place.path.removesuffix("[]")
    if path.startswith("variants["):
        id_, _, rest = path.removeprefix("variants[").partition("]")
        label = _label(id_, products)
        return f"{label}: {rest[1:]}" if rest else f"variant {label}"
    return path


def describe(difference: Difference, *products: Product) -> str:
    values = difference.found, difference.wanted
    if difference.place.field == "variants.master":
        values = _label(values[0], products), _label(values[1], products)
    return f"{where(difference, *products)}: {show(values[0])} → {show(values[1])}"


def _label(variant_id: str, products: Iterable[Product]) -> str:
    variants = (variant for product in products for variant in product.variants)
    return next((variant.label for variant in variants if variant.id == variant_id), variant_id)


def show(value: Any) -> str:
    text = " ".join(in_words(value).split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def in_words(value: Any) -> str:
    if value is MISSING or value is None or value == ():
        return "nothing"
    if isinstance(value, tuple | list):
        return ", ".join(map(in_words, value))
    if isinstance(value, dict):
        return ", ".join(f"{key}: {in_words(item)}" for key, item in value.items())
    return _model(value) if isinstance(value, Model) else str(value)


def _model(value: Model) -> str:
    match value:
        case Price() | Cost():
            return str(value.amount)
        case Tier():
            return f"from {value.min_quantity}: {value.amount}"
        case TaxClass():
            rates = ", ".join(f"{rate.key} {rate.rate:f} %" for rate in value.countries)
            return f"{value.name} ({rates})" if value.rate is None else f"{value.rate:f} %"
        case StockLevel():
            return str(value.quantity)
        case Visibility():
            return value.level
        case Media():
            return value.url
        case Variant():
            return value.label
        case Named():
            return (
                in_words(value.value)
                if hasattr(value, "value")
                else next(iter(value.name.values()), value.key)
            )
    return str(value) if isinstance(value, Amount) else value.to_json()
