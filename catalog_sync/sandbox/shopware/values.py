"""Checks one written value and turns it into what Shopware would store."""

import json
import math
import re
from datetime import UTC, datetime
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.errors import Invalid
from catalog_sync.sandbox.shopware.markup import purify, strip_tags
from catalog_sync.sandbox.shopware.schema import Field, Kind, Row
from catalog_sync.sandbox.shopware.shop import DEFAULT_CURRENCY, Shop, is_id, timestamp

_NUMERIC = re.compile(r"\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*", re.ASCII)
_CUSTOM_KINDS: dict[str, Kind] = {
    "int": "int",
    "float": "float",
    "bool": "bool",
    "datetime": "date",
    "text": "text",
    "html": "html",
    "price": "price",
}


def blank() -> Invalid:
    return Invalid(errors.BLANK, "This value must not be blank.")


def wrong_type(expected: str, below: str = "") -> Invalid:
    return Invalid(errors.WRONG_TYPE, f"This value must be of type {expected}.", below)


def is_empty(column: Field, value: object) -> bool:
    if isinstance(value, str) and column.kind == "string":
        return not value.strip(" \t\n\r\0\v")
    if column.kind == "price" and column.required and value in ([], {}):
        return True
    return value is None or (value == "" and column.kind in ("text", "html"))


def stored(shop: Shop, column: Field, value: Any) -> Any:
    """For a value that is not empty. Raises Invalid."""
    match column.kind:
        case "id":
            return _id(value)
        case "string" | "text" | "html":
            return _text(shop, column, value)
        case "int":
            return _integer(column, value)
        case "float":
            return number(value)
        case "bool" if not isinstance(value, bool):
            raise wrong_type("bool")
        case "date":
            return timestamp(_moment(value))
        case "json" | "list" | "price" | "custom" if not isinstance(value, dict | list):
            raise wrong_type("array")
        case "price":
            return _prices(value)
        case "custom":
            return _custom_fields(shop, value)
        case "list" if isinstance(value, dict):
            return list(value.values())
    return value


def number(value: object, below: str = "") -> float:
    """A PHP float, which JSON shows without a fraction when it is whole."""
    if value is None or value == "":
        raise Invalid(errors.BLANK, blank().detail, below)
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise wrong_type("numeric", below)
    if not _NUMERIC.fullmatch(str(value)) or not math.isfinite(amount := float(str(value))):
        raise wrong_type("numeric", below)
    return int(amount) if amount.is_integer() and abs(amount) < 1e15 else amount


def _id(value: object) -> str:
    if value == "":
        raise errors.invalid_id(value)
    if not is_id(value):
        raise Invalid(errors.CONSTRAINT, f'"{value}" is not a valid uuid.')
    return value


def _text(shop: Shop, column: Field, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type("string")
    if column.kind == "string" and len(value) > column.length:
        raise Invalid(errors.TOO_LONG, f"This value is too long: {column.length} characters at most.")
    text = purify(value, html5=shop.release.keeps_html5) if column.kind == "html" else strip_tags(value)
    # Shopware validates again after cleaning, so text that is all markup fails even where it is optional.
    if not text:
        raise blank()
    return text


def _integer(column: Field, value: object) -> int:
    if not isinstance(value, int) or isinstance(value, bool) or abs(value) >= 2**63:
        raise wrong_type("int")
    if column.minimum is not None and value < column.minimum:
        raise Invalid(errors.TOO_LOW, f"This value must be at least {column.minimum}.")
    return value


def _moment(value: object) -> datetime:
    if not isinstance(value, str):
        raise wrong_type("DateTimeInterface")
    try:
        moment = datetime.fromisoformat(value) if value else datetime.now(UTC)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise errors.crash(f"Cannot parse the time string ({value}).") from None


def _prices(value: list[Any] | Row) -> list[Row]:
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    prices = {price["currencyId"]: price for price in (_price(entry, f"/{at}") for at, entry in entries)}
    if DEFAULT_CURRENCY not in prices:
        raise Invalid(errors.CONSTRAINT, "No price for default currency is given.")
    return list(prices.values())


def _price(entry: Any, below: str) -> Row:
    price = _amounts(entry, below, "currencyId")
    if not is_id(entry["currencyId"]):
        raise Invalid(errors.CONSTRAINT, "This is not a valid uuid.", f"{below}/currencyId")
    price["currencyId"] = entry["currencyId"]
    for name in ("listPrice", "regulationPrice"):
        if entry.get(name) is not None:
            price[name] = _amounts(entry[name], f"{below}/{name}") | {"currencyId": entry["currencyId"]}
    before = price.get("listPrice")
    if before and (before["net"] > 0 or before["gross"] > 0):
        price["percentage"] = {
            side: number(round(100 - price[side] / before[side] * 100, 2)) if before[side] > 0 else 0
            for side in ("net", "gross")
        }
    return price


def _amounts(entry: object, below: str, *also: str) -> Row:
    if not isinstance(entry, dict):
        raise wrong_type("array", below)
    if missing := [f"{below}/{name}" for name in (*also, "gross", "net", "linked") if name not in entry]:
        raise Invalid(errors.MISSING_KEY, "This key is missing.", *missing)
    amounts: Row = {side: number(entry[side], f"{below}/{side}") for side in ("gross", "net")}
    if not isinstance(entry["linked"], bool | None):
        raise wrong_type("boolean", f"{below}/linked")
    return amounts | {"linked": bool(entry["linked"])}


def _custom_fields(shop: Shop, value: list[Any] | Row) -> Row:
    given = value if isinstance(value, dict) else {str(at): item for at, item in enumerate(value)}
    checked: Row = {}
    for name, item in given.items():
        try:
            checked[name] = _custom_value(shop, name, item)
        except Invalid as invalid:
            raise Invalid(
                invalid.code, invalid.detail, *(f"/{name}{part}" for part in invalid.below)
            ) from None
    return checked


def _custom_value(shop: Shop, name: str, value: object) -> object:
    declared = shop.store["custom_field"].where("name", name)
    types = [row["type"] for row in declared if row["name"] == name and row.get("active")]
    if not types or types[0] not in _CUSTOM_KINDS:
        return _as_php(value)
    column = Field(_CUSTOM_KINDS[types[0]])
    if is_empty(column, value):
        return None
    if column.kind == "date":
        return _moment(value).isoformat(timespec="seconds")
    return stored(shop, column, value)


def _as_php(value: object) -> Any:
    """PHP cannot tell an empty object from an empty list."""
    if not isinstance(value, dict | list):
        return value
    return json.loads(json.dumps(value), object_hook=lambda members: members or [])
