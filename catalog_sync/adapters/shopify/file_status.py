"""Tell whether a file has taken a product off sale, even if the rest of the product cannot be read."""

from collections.abc import Callable, Sequence
from functools import partial

from catalog_sync.adapters.files.table import Row
from catalog_sync.adapters.shopify import cells
from catalog_sync.adapters.shopify.columns import Columns
from catalog_sync.adapters.shopify.matrixify import in_order
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.schedule import is_scheduled
from catalog_sync.canonical.loss import Losses

_WITHDRAWN = ("draft", "archived")


def rows_are_off_sale(rows: Sequence[Row], columns: Columns) -> bool:
    """Judge by the product's first row, unless that is damaged or a row is marked to be ignored."""
    sound = in_order([row for row in rows if not row.is_damaged], columns)
    untitled = sound[0] if len(sound) == len(rows) else None
    first = next((row for row in sound if columns.text(row, "title")), untitled)
    if first is None or any(columns.text(row, "command").lower() == "ignore" for row in sound):
        return False
    text = partial(columns.text, first)
    return (
        _parsed(text("status"), cells.status) in _WITHDRAWN
        or _parsed(text("published"), cells.published) is False
        or _is_later(text("published_at"))
    )


def json_is_off_sale(product: Json) -> bool:
    """Judge a product of the REST or the GraphQL API by its own fields."""
    dates = [product[name] for name in ("published_at", "publishedAt") if name in product]
    return (
        str(product.get("status")).strip().lower() in _WITHDRAWN
        or any(product.get(name) is False for name in ("published", "publishedOnPublication"))
        or any(date in (None, "") or _is_later(str(date)) for date in dates)
    )


def _is_later(text: str) -> bool:
    return _parsed(text, partial(is_scheduled, losses=Losses())) is True


def _parsed(text: str, parse: Callable[[str], object]) -> object:
    try:
        return parse(text) if text else None
    except ValueError:
        return None
