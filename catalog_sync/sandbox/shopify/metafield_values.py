"""What each metafield type accepts, and how it rewrites it. A refusal is a ValueError."""

import json
import re
from collections.abc import Callable
from datetime import UTC, date, datetime
from decimal import ROUND_DOWN, Context, Decimal
from typing import Any

from catalog_sync.sandbox.shopify.records import Collection, File, Json, Product, Record, Variant
from catalog_sync.sandbox.shopify.scalars import cents, parse_decimal, show_decimal
from catalog_sync.sandbox.shopify.shop import Shop

# Takes a value as JSON would hold it, or as its text, and gives its `jsonValue`.
_Reader = Callable[[Shop, Any], object]

_TRUNCATING = Context(prec=100, rounding=ROUND_DOWN)
_LIST_LIMIT = 128
_BYTE_LIMITS = {"json": 128 * 1024, "url": 2048, "id": 2048}
_USUAL_BYTE_LIMIT = 64 * 1024
_BOOLEANS = {"true": True, "t": True, "1": True, "false": False, "f": False, "0": False}


def _matching(pattern: str, expected: str) -> _Reader:
    def read(_shop: Shop, value: Any) -> str:
        if not isinstance(value, str) or not value.strip() or not re.fullmatch(pattern, value):
            raise ValueError(f"must be {expected}")
        return value

    return read


def _boolean(_shop: Shop, value: Any) -> bool:
    if value.strip().lower() not in _BOOLEANS:
        raise ValueError("must be true or false")
    return _BOOLEANS[value.strip().lower()]


def _number(value: Any, bound: int) -> Decimal:
    try:
        number = parse_decimal(value)
    except ValueError:
        raise ValueError("must be a number") from None
    if number.copy_abs() > bound:
        raise ValueError(f"must be between -{bound} and {bound}")
    return number


def _integer(_shop: Shop, value: Any) -> int:
    number = _number(value, 2**53 - 1)
    if number != int(number):
        raise ValueError("must be a whole number")
    return int(number)


def _decimal(_shop: Shop, value: Any) -> str:
    return show_decimal(_number(value, 10**13 - 1).quantize(Decimal("1e-9"), context=_TRUNCATING))


def _date(shop: Shop, value: Any) -> str:
    _matching(r"\d{4}-\d\d-\d\d", "a date such as 2030-01-31")(shop, value)
    try:
        return date.fromisoformat(value).isoformat()
    except ValueError:
        raise ValueError("must be a day of the calendar") from None


def _date_time(shop: Shop, value: Any) -> str:
    _matching(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d.*", "a time such as 2030-01-31T12:00:00")(shop, value)
    try:
        moment = datetime.fromisoformat(value)
    except ValueError:
        raise ValueError("must be a time that exists") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC, microsecond=0).isoformat()


def _members(value: Any, *names: str) -> list[Any]:
    if not isinstance(value, dict) or any(value.get(name) in (None, "") for name in names):
        raise ValueError(f"must be a JSON object with {' and '.join(names)}")
    return [value[name] for name in names]


def _money(shop: Shop, value: Any) -> Json:
    amount, currency = _members(value, "amount", "currency_code")
    number = _number(amount, 10**18)
    if currency != shop.currency:
        raise ValueError(f"must be in the shop's currency, {shop.currency}")
    return {"amount": f"{cents(number):f}", "currency_code": currency}


def _measure(**units: str) -> _Reader:
    def read(_shop: Shop, value: Any) -> Json:
        amount, unit = _members(value, "value", "unit")
        name = units.get(str(unit).lower(), str(unit).upper())
        if name not in units.values():
            raise ValueError(f"must have one of the units {', '.join(units)}")
        return {"value": float(_number(amount, 10**13)), "unit": name}

    return read


def _rating(_shop: Shop, value: Any) -> Json:
    names = ("scale_min", "value", "scale_max")
    low, score, high = (_number(member, 10**13) for member in _members(value, *names))
    if not low <= score <= high:
        raise ValueError("must lie on its scale")
    return {"scale_min": show_decimal(low), "scale_max": show_decimal(high), "value": show_decimal(score)}


def _link(shop: Shop, value: Any) -> Json:
    text, url = _members(value, "text", "url")
    return {"text": _LINE(shop, text), "url": _URL(shop, url)}


def _rich_text(_shop: Shop, value: Any) -> object:
    kind, children = _members(value, "type", "children")
    if kind != "root" or not isinstance(children, list):
        raise ValueError('must be a "root" node with a list of children')
    return value


def _reference(cls: type[Record]) -> _Reader:
    def read(shop: Shop, value: Any) -> str:
        found = shop.numbered(cls, str(value).rpartition("/")[2])
        if found is None or found.id != value:
            raise ValueError(f"must be the id of a {cls.__name__.lower()} in this shop")
        return found.id

    return read


_LINE = _matching(r"[^\r\n]+", "a single line of text")
_URL = _matching(r"(?i)(https?://|mailto:|sms:|tel:)\S+", "an http, https, mailto, sms or tel URL")
_PLAIN: dict[str, _Reader] = {
    "single_line_text_field": _LINE,
    "multi_line_text_field": _matching(r"(?s).+", "text"),
    "id": _LINE,
    "url": _URL,
    "color": _matching(r"#[0-9a-fA-F]{6}", "a colour such as #00ff7f"),
    "boolean": _boolean,
    "number_integer": _integer,
    "number_decimal": _decimal,
    "date": _date,
    "date_time": _date_time,
    "product_reference": _reference(Product),
    "variant_reference": _reference(Variant),
    "collection_reference": _reference(Collection),
    "file_reference": _reference(File),
}
_STRUCTURED: dict[str, _Reader] = {
    "json": lambda _, value: value,
    "money": _money,
    "rating": _rating,
    "link": _link,
    "rich_text_field": _rich_text,
    "weight": _measure(g="GRAMS", kg="KILOGRAMS", oz="OUNCES", lb="POUNDS"),
    "volume": _measure(ml="MILLILITERS", cl="CENTILITERS", l="LITERS", m3="CUBIC_METERS", us_gal="GALLONS"),
    "dimension": _measure(
        mm="MILLIMETERS", cm="CENTIMETERS", m="METERS", ft="FEET", yd="YARDS", **{"in": "INCHES"}
    ),
}
_READERS = _PLAIN | _STRUCTURED
_NEVER_LISTED = ("multi_line_text_field", "id", "boolean", "json", "money", "rich_text_field")

TYPES = frozenset([*_READERS, *(f"list.{name}" for name in _READERS if name not in _NEVER_LISTED)])


def normalised(shop: Shop, kind: str, text: str, validations: list[Json]) -> str:
    limit = _BYTE_LIMITS.get(kind, _USUAL_BYTE_LIMIT)
    if not text.strip():
        raise ValueError("must not be blank")
    if len(text.encode()) > limit:
        raise ValueError(f"must not be larger than {limit} bytes")
    rules = {rule["name"]: rule["value"] for rule in validations}
    name = kind.removeprefix("list.")
    raw = text if kind in _PLAIN else _parsed(text)
    if name != kind:
        least, most = int(rules.get("list.min", 0)), int(rules.get("list.max", _LIST_LIMIT))
        if not isinstance(raw, list) or not least <= len(raw) <= min(most, _LIST_LIMIT):
            raise ValueError(f"must be a JSON list of {least} to {min(most, _LIST_LIMIT)} values")
    items = [_READERS[name](shop, item) for item in (raw if name != kind else [raw])]
    for item in items:
        _validate(name, item, rules)
    value = items if name != kind else items[0]
    if kind in _PLAIN and isinstance(value, str):
        return value
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def json_value(kind: str, text: str) -> object:
    if kind == "boolean":
        return text == "true" or text  # Shopify gives false as the string "false".
    return text if kind in _PLAIN and kind != "number_integer" else json.loads(text)


def _parsed(text: str) -> Any:
    try:
        value = json.loads(text)
        json.dumps(value, allow_nan=False)
    except (ValueError, RecursionError):
        raise ValueError("must be JSON") from None
    return value


def _validate(kind: str, value: Any, rules: dict[str, str]) -> None:
    if "choices" in rules and value not in json.loads(rules["choices"]):
        raise ValueError(f"must be one of {rules['choices']}")
    if "regex" in rules and not re.search(rules["regex"], str(value)):
        raise ValueError(f"must match {rules['regex']}")
    if "max_precision" in rules and len(str(value).partition(".")[2].rstrip("0")) > int(
        rules["max_precision"]
    ):
        raise ValueError(f"must have {rules['max_precision']} decimal places at most")
    if kind.startswith("number_") or kind.endswith("line_text_field"):
        size = Decimal(value) if kind.startswith("number_") else len(value)
        if not Decimal(rules.get("min", "-inf")) <= size <= Decimal(rules.get("max", "inf")):
            raise ValueError("must keep to the minimum and maximum of its definition")
