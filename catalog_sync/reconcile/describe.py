"""Differences in a user's words."""

import re
from collections.abc import Iterable
from decimal import Decimal
from html import unescape
from typing import Any, NamedTuple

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
from catalog_sync.canonical.currencies import round_to_minor_unit
from catalog_sync.reconcile.merge import MISSING, Difference

_LONGEST = 80
_CONTEXT = 25
_PRICE = re.compile(r"(?P<kind>price|cost)s\[(?P<key>(?P<currency>[A-Z]{3}).*?)\](?P<part>\..*)?", re.DOTALL)
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_ARROW = " → "
# A value is shown with single spaces only, so the last gap of two marks where the values begin.
_GAP = ":  "


class Edit(NamedTuple):
    place: str
    old: str
    new: str


def where(difference: Difference, *products: Product) -> str:
    """Its path, with the variant's SKU for its id."""
    path = difference.place.path.removesuffix("[]")
    if path.startswith("variants["):
        id_, _, rest = path.removeprefix("variants[").partition("]")
        label = _label(id_, products)
        return f"{label}: {_field(rest[1:])}" if rest else f"variant {label}"
    return path


def describe(difference: Difference, *products: Product) -> str:
    old, new = difference.found, difference.wanted
    if difference.place.field == "variants.master":
        old, new = _label(old, products), _label(new, products)
    elif price := _PRICE.fullmatch(difference.place.path.partition("].")[2]):
        old, new = _sums(old, new, price["currency"])
    elif difference.place.is_html:
        old, new = _wording(old, new)
    values, place = _contrasted(old, new), where(difference, *products)
    # A tag, for one, is its own key.
    for value in values:
        place = place.removesuffix(f"[{value}]")
    return f"{place}{_GAP}{_ARROW.join(values)}"


def edit_in(note: str) -> Edit | None:
    """The parts of what `describe` wrote. `None` for any other note, and where a value holds an arrow."""
    place, gap, values = note.rpartition(_GAP)
    return Edit(place, *values.split(_ARROW)) if gap and values.count(_ARROW) == 1 else None


def money(value: Decimal, currency: str) -> str:
    """With the currency's digits, and any further ones that it has."""
    rounded = round_to_minor_unit(value, currency)
    return f"{rounded if rounded == value else value.normalize():f}"


def _field(path: str) -> str:
    if not (price := _PRICE.fullmatch(path)):
        return path.replace("stock[].quantity", "stock")
    name, part = f"{price['kind']} ({price['key']})", (price["part"] or "").removeprefix(".")
    return {"": name, "amount": name, "compare_at": f"compare-at {name}"}.get(part, f"{name} {part}")


def _sums(old: Any, new: Any, currency: str) -> tuple[Any, Any]:
    """What the buyer pays. The net amount is named only where there is no other, or it alone differs."""
    old, new = (each.amount if isinstance(each, Price | Cost) else each for each in (old, new))
    is_net = isinstance(old, Amount) and isinstance(new, Amount) and old.gross == new.gross

    def plain(value: Any) -> Any:
        if not isinstance(value, Amount):
            return value
        if value.net is not None and (is_net or value.gross is None):
            return f"{money(value.net, currency)} net"
        return value if value.gross is None else money(value.gross, currency)

    return plain(old), plain(new)


def _wording(old: Any, new: Any) -> tuple[Any, Any]:
    """Shops respell markup, which would bury the edit. It is shown only if the words are the same."""
    texts = [
        _one_line(unescape(_TAG.sub(" ", each))) if isinstance(each, str) else each for each in (old, new)
    ]
    return (old, new) if texts[0] == texts[1] else (texts[0], texts[1])


def _contrasted(old: Any, new: Any) -> list[str]:
    """Of long texts, only the stretch in which they differ, with a few words on each side."""
    texts = [_one_line(old), _one_line(new)]
    if max(map(len, texts)) > _LONGEST and texts[0] != texts[1]:
        head = _shared(texts)
        tail = _shared([text[head:][::-1] for text in texts])
        if tail > _CONTEXT:
            texts = [text[: _CONTEXT - tail] + "…" for text in texts]
        if head > _CONTEXT:
            texts = ["…" + text[head - _CONTEXT :] for text in texts]
    return [show(text or None) for text in texts]


def _shared(texts: list[str]) -> int:
    return next((at for at, (a, b) in enumerate(zip(*texts, strict=False)) if a != b), min(map(len, texts)))


def _label(variant_id: str, products: Iterable[Product]) -> str:
    variants = (variant for product in products for variant in product.variants)
    return next((variant.label for variant in variants if variant.id == variant_id), variant_id)


def show(value: Any) -> str:
    text = _one_line(value)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _one_line(value: Any) -> str:
    return " ".join(in_words(value).split())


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
