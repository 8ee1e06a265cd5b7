"""Metafield values to attributes, and back. Pure."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from html import escape
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from catalog_sync.adapters.shopify.rich_text import RICH_TEXT, from_html, is_rich_text, to_html
from catalog_sync.adapters.shopify.shop import OWN_NAMESPACE, Shop, extension, own
from catalog_sync.canonical import Attribute, Choice, JsonAttribute, Money
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.markup import missing_markup

LINE, LINES = "single_line_text_field", "multi_line_text_field"
TRANSLATABLE = (LINE, LINES, f"list.{LINE}")
MAY_BE_TRANSLATED = frozenset(
    {*TRANSLATABLE, RICH_TEXT, "json", "json_string", "string"}
    | {prefix + kind for prefix in ("", "list.") for kind in ("url", "link", "file_reference")}
)
"""The types that Shopify has translations of. Those of texts and rich text are read."""

_LONGEST_LIST = 128
_MOST_BYTES = 64 * 1024
_SEO = ("global.title_tag", "global.description_tag")
_CANONICAL = {
    LINE: "text",
    LINES: "text",
    "boolean": "boolean",
    "number_integer": "integer",
    "number_decimal": "number",
    "date": "date",
    "date_time": "datetime",
    "money": "money",
    "json": "json",
}
_NATURAL = {canonical: kind for kind, canonical in _CANONICAL.items() if canonical != "text"}
_PLAIN_TEXT = ("id", "url", "color", "string")
_ATTRIBUTE: TypeAdapter[Attribute] = TypeAdapter(Attribute)


@dataclass(frozen=True)
class Value:
    type: str
    texts: Localized
    """As stored, and as translated."""
    is_exact: bool = True


def is_attribute(name: str) -> bool:
    return name not in _SEO and not name.startswith(f"{OWN_NAMESPACE}.")


def decode_value(key: str, value: Value, locale: str) -> Attribute:
    try:
        return _ATTRIBUTE.validate_python({"key": key, **_typed(value, locale)})
    except (ValueError, TypeError, KeyError):
        # Values from before Shopify checked types need not be what their type says.
        return _ATTRIBUTE.validate_python({"key": key, "type": "text", "value": value.texts[locale]})


def _typed(value: Value, locale: str) -> dict[str, Any]:
    kind, text = value.type.removeprefix("list."), value.texts[locale]
    is_list = kind != value.type
    particular = {} if kind in _CANONICAL else {"extensions": extension({"type": value.type})}
    if kind == RICH_TEXT:
        html = {
            each: to_html(tree) for each, tree in value.texts.items() if each == locale or is_rich_text(tree)
        }
        if len(html) > 1:
            return {"type": "localized_html", "value": html, **particular}
        return {"type": "html", "value": html[locale], **particular}
    if value.type in TRANSLATABLE and len(value.texts) > 1:
        return {
            "type": "localized_text",
            "value": _side_by_side(value.texts, locale) if is_list else value.texts,
        }
    if kind.endswith("_reference"):
        canonical = "reference"
    else:
        canonical = "text" if kind in _PLAIN_TEXT else _CANONICAL.get(kind, "json")
    if canonical == "json":
        return {"type": "json", "value": json.loads(text), **particular}
    items = json.loads(text, parse_float=Decimal) if is_list else [text]
    items = [_read(kind, item) for item in items]
    return {"type": canonical, "value": tuple(items) if is_list else items[0], **particular}


def _read(kind: str, item: Any) -> Any:
    if kind.endswith("_reference"):
        return {"kind": kind.removesuffix("_reference"), "key": item}
    if kind == "money":
        money = json.loads(item, parse_float=Decimal)
        return {"currency": money["currency_code"], "amount": money["amount"]}
    return _moment(item) if kind == "date_time" else item


def _side_by_side(texts: Localized, locale: str) -> tuple[Localized, ...]:
    lists = {language: json.loads(text) for language, text in texts.items()}
    whole = {language: items for language, items in lists.items() if len(items) == len(lists[locale])}
    return tuple(dict(zip(whole, row, strict=True)) for row in zip(*whole.values(), strict=True))


def natural_type(attribute: Attribute, shop: Shop) -> str:
    """The type for an attribute that the shop has no definition of."""
    if isinstance(stated := own(attribute.extensions).get("type"), str):
        return stated
    items = [item for entry in _entries(attribute, shop.locale) for item in entry.values()]
    kind = _NATURAL.get(attribute.type)
    if kind is None:
        is_long = any(_breaks(text) or "</" in text for text in map(str, items))
        kind = LINES if is_long else LINE
    if any(isinstance(item, Money) and item.currency != shop.currency for item in items):
        return "json"
    if not isinstance(attribute.value, tuple):
        return kind
    can_list = kind not in (LINES, "boolean", "money") and len(attribute.value) <= _LONGEST_LIST
    return f"list.{kind}" if can_list else "json"


def encode_value(attribute: Attribute, kind: str, shop: Shop) -> Value | None:
    """`None` for a blank, which Shopify does not store. Raises `ValueError` if the type cannot hold it."""
    entries = _entries(attribute, shop.locale)
    if not entries:
        return None
    if kind == RICH_TEXT:
        value = _rich_value(attribute, entries, shop.locale)
    elif kind.removeprefix("list.") in _WRITERS:
        value = _plain_value(entries, kind, shop)
    else:
        value = Value(kind, {shop.locale: _json(to_jsonable_python(attribute.value, exclude_none=True))})
        if kind != "json" and not isinstance(attribute, JsonAttribute):
            raise ValueError(kind)
    if any(len(text.encode()) > _MOST_BYTES for text in value.texts.values()):
        raise ValueError(kind)
    return value


def _rich_value(attribute: Attribute, entries: list[Mapping[str, Any]], locale: str) -> Value:
    def as_html(item: Any) -> str:
        text = _text(item)
        if is_rich_text(text):
            return to_html(text)
        if isinstance(attribute, JsonAttribute):
            raise ValueError(RICH_TEXT)
        return text if attribute.type.endswith("html") else f"<p>{'<br>'.join(escape(text).splitlines())}</p>"

    texts, is_exact = {}, True
    for language in dict.fromkeys([locale, *(each for entry in entries for each in entry)]):
        given = (entry.get(language, entry.get(locale, next(iter(entry.values())))) for entry in entries)
        html = "".join(map(as_html, given))
        texts[language] = from_html(html)
        is_exact &= not missing_markup(html, to_html(texts[language]))
    if not to_html(texts[locale]):
        raise ValueError(RICH_TEXT)
    return Value(RICH_TEXT, texts, is_exact)


def _plain_value(entries: list[Mapping[str, Any]], kind: str, shop: Shop) -> Value:
    write = _WRITERS[kind.removeprefix("list.")]
    spoken = list(dict.fromkeys([shop.locale, *(locale for entry in entries for locale in entry)]))
    is_list = kind.startswith("list.")
    if len(entries) > (_LONGEST_LIST if is_list or kind in TRANSLATABLE else 1):
        raise ValueError(kind)
    texts, is_exact = {}, (is_list or len(entries) == 1) and (kind in TRANSLATABLE or len(spoken) == 1)
    for locale in spoken if kind in TRANSLATABLE else spoken[:1]:
        given = [entry.get(locale, entry.get(shop.locale, next(iter(entry.values())))) for entry in entries]
        try:
            items = [write(item, shop) for item in given]
        except (ArithmeticError, TypeError, AttributeError):
            raise ValueError(kind) from None
        is_exact &= not any(map(_is_altered, given, items))
        texts[locale] = _json(items) if is_list else ", ".join(map(_text, items))
    return Value(kind, texts, is_exact)


def _entries(attribute: Attribute, locale: str) -> list[Mapping[str, Any]]:
    """Each of its values that is not blank, by language."""
    value: Any = attribute.value
    if isinstance(attribute, JsonAttribute):
        return [] if value is None else [{locale: value}]
    items = (item.name if isinstance(item, Choice) else item for item in _as_tuple(value))
    entries = (item if isinstance(item, dict) else {locale: item} for item in items)
    filled = ({language: item for language, item in each.items() if str(item).strip()} for each in entries)
    return [entry for entry in filled if entry]


def _as_tuple(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _is_altered(given: Any, written: Any) -> bool:
    if isinstance(given, Decimal):
        return given != Decimal(written)
    if isinstance(given, Money):
        return given.amount != round(given.amount, 2)
    return isinstance(given, str) and _breaks(given) and not _breaks(str(written))


def _breaks(text: str) -> bool:
    return not {"\n", "\r"}.isdisjoint(text.strip())


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _text(item: Any) -> str:
    if isinstance(item, str):
        return item.strip()
    plain = f"{item:f}" if isinstance(item, Decimal) else to_jsonable_python(item)
    return plain if isinstance(plain, str) else _json(plain)


def _line(item: Any, _: Shop) -> str:
    text = _text(item)
    return " ".join(text.split()) if _breaks(text) else text


def _boolean(item: Any, _: Shop) -> str:
    if (text := _text(item).lower()) not in ("true", "false"):
        raise ValueError(item)
    return text


def _integer(item: Any, _: Shop) -> int:
    number = Decimal(_text(item))
    if abs(number) >= 2**53 or number != int(number):
        raise ValueError(item)
    return int(number)


def _decimal(item: Any, _: Shop) -> str:
    number = Decimal(_text(item))
    if abs(number) > 10**13 - 1:
        raise ValueError(item)
    return f"{round(number, 9).normalize():f}"


def _money(item: Any, shop: Shop) -> dict[str, str]:
    if item.currency != shop.currency:
        raise ValueError(item)
    return {"amount": f"{item.amount:.2f}", "currency_code": item.currency}


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC, microsecond=0)


_WRITERS: Mapping[str, Callable[[Any, Shop], Any]] = {
    **dict.fromkeys((LINE, *_PLAIN_TEXT), _line),
    LINES: lambda item, _: _text(item),
    "boolean": _boolean,
    "number_integer": _integer,
    "number_decimal": _decimal,
    "money": _money,
    "date": lambda item, _: date.fromisoformat(_text(item)).isoformat(),
    "date_time": lambda item, _: _moment(_text(item)).isoformat(),
}
