"""Differences in a user's words."""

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
        labels = (variant.label for product in products for variant in product.variants if variant.id == id_)
        label = next(labels, id_)
        return f"{label}: {rest[1:]}" if rest else f"variant {label}"
    return path


def describe(difference: Difference, *products: Product) -> str:
    return f"{where(difference, *products)}: {show(difference.found)} → {show(difference.wanted)}"


def show(value: Any) -> str:
    text = " ".join(_text(value).split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _text(value: Any) -> str:
    if value is MISSING or value is None or value == ():
        return "nothing"
    if isinstance(value, tuple | list):
        return ", ".join(map(_text, value))
    if isinstance(value, dict):
        return ", ".join(f"{key}: {_text(item)}" for key, item in value.items())
    return _model(value) if isinstance(value, Model) else str(value)


def _model(value: Model) -> str:
    match value:
        case Price() | Cost():
            return str(value.amount)
        case Tier():
            return f"from {value.min_quantity}: {value.amount}"
        case TaxClass():
            return f"{value.rate:f} %"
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
                _text(value.value) if hasattr(value, "value") else next(iter(value.name.values()), value.key)
            )
    return str(value) if isinstance(value, Amount) else value.to_json()
