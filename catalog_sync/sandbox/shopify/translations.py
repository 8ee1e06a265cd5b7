"""The shop's languages, and translations of its texts."""

import hashlib
import re
from collections.abc import Iterator

from catalog_sync.sandbox.shopify import handles, pages
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, Rejected, reject, reject_any, too_long, under
from catalog_sync.sandbox.shopify.paging import Connection, order, page, sorted_page
from catalog_sync.sandbox.shopify.records import (
    Collection,
    Json,
    Market,
    MediaImage,
    Metafield,
    Option,
    OptionValue,
    Owner,
    Page,
    Product,
    Record,
    Translated,
)
from catalog_sync.sandbox.shopify.seed import shop_locale
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_Slot = tuple[str, str, Market | None]  # Locale, key and market.

_LIMIT = 100
_LINE, _LINES = "SINGLE_LINE_TEXT_FIELD", "MULTI_LINE_TEXT_FIELD"
_INVALID = "FAILS_RESOURCE_VALIDATION"
_RESOURCES: dict[str, type[Record]] = {
    "PRODUCT": Product,
    "PRODUCT_OPTION": Option,
    "PRODUCT_OPTION_VALUE": OptionValue,
    "METAFIELD": Metafield,
    "COLLECTION": Collection,
    "MEDIA_IMAGE": MediaImage,
}
_TEXT_TYPES = ("single_line_text_field", "multi_line_text_field", "list.single_line_text_field")
_TRANSLATABLE_TYPES = (*_TEXT_TYPES, "rich_text_field", "url", "json")
# What Shopify stores for a handle that has no letter or digit.
_EMPTY_HANDLE = "store-localization/generic-dynamic-content-translation"


def _content(resource: Record) -> dict[str, tuple[str, str]]:
    """The text and type under each key. A key without a text is left out, except the product type."""
    texts: dict[str, tuple[str | None, str]] = {}
    if isinstance(resource, Page):
        seo = pages.seo(resource)
        texts = {
            "title": (resource.title, _LINE),
            "body_html": (resource.description_html or None, "HTML"),
            "handle": (resource.handle, "URI"),
            "product_type": (resource.product_type if isinstance(resource, Product) else None, _LINE),
            "meta_title": (seo["title"], _LINES),
            "meta_description": (seo["description"], _LINES),
        }
    elif isinstance(resource, Option | OptionValue):
        texts = {"name": (resource.name, _LINE)}
    elif isinstance(resource, MediaImage):
        texts = {"alt": (resource.alt or None, _LINE)}
    elif isinstance(resource, Metafield) and resource.type in _TRANSLATABLE_TYPES:
        texts = {"value": (resource.value, resource.type.replace(".", "_").upper())}
    return {key: (text, kind) for key, (text, kind) in texts.items() if text is not None}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _resource(shop: Shop, global_id: str) -> Record | None:
    found = shop.find(Record, global_id)
    return found if isinstance(found, tuple(_RESOURCES.values())) else None


def _shown(resource: Record, slot: _Slot, translated: Translated) -> Json:
    locale, key, market = slot
    source = _content(resource).get(key)
    return {
        "locale": locale,
        "key": key,
        "market": market,
        "value": translated.value,
        "updatedAt": translated.updated_at,
        "outdated": source is None or _digest(source[0]) != translated.digest,
    }


def _translations(resource: Record, call: Call) -> list[Json]:
    wanted = call.args["locale"], call.shop.find(Market, call.args.get("marketId"))
    stored = call.shop.translations.get(resource.number, {})
    found = [_shown(resource, slot, text) for slot, text in stored.items() if (slot[0], slot[2]) == wanted]
    return [entry for entry in found if call.args.get("outdated") in (None, entry["outdated"])]


def _translatable_content(resource: Record, call: Call) -> list[Json]:
    locale = call.shop.primary_locale
    return [
        {"locale": locale, "key": key, "value": text, "digest": _digest(text), "type": kind}
        for key, (text, kind) in _content(resource).items()
    ]


def _nested(resource: Record, call: Call) -> Connection:
    found: list[Record] = list(resource.metafields.values()) if isinstance(resource, Owner) else []
    if isinstance(resource, Product):
        found += [
            *resource.options,
            *(value for option in resource.options for value in option.option_values),
        ]
    elif isinstance(resource, Option):
        found += resource.option_values
    cls = _RESOURCES.get(call.args.get("resourceType") or "", Record)
    return sorted_page((nested for nested in found if isinstance(nested, cls) and _content(nested)), call)


def _of_type(call: Call) -> Connection:
    shop, name = call.shop, call.args["resourceType"]
    found = shop.listing(
        name, lambda: [resource for resource in shop.all(_RESOURCES[name]) if _content(resource)]
    )
    return page(found, call, order(call))


def _by_ids(call: Call) -> Connection:
    found = {_resource(call.shop, global_id) for global_id in call.args["resourceIds"]}
    return sorted_page(found - {None}, call)


def _existing(call: Call) -> Record:
    resource = _resource(call.shop, call.args["resourceId"])
    return resource or reject(["resourceId"], "No such resource.", "RESOURCE_NOT_FOUND")


@resolvers.mutation("translationsRegister")
def _register(call: Call) -> Json:
    """Not atomic: the sound entries are stored beside those that are refused."""
    shop, resource, entries = call.shop, _existing(call), call.args["translations"]
    if len(entries) > _LIMIT:
        reject(["resourceId"], f"One call takes {_LIMIT} translations at most.", "TOO_MANY_KEYS_FOR_RESOURCE")
    slots = [(entry["locale"], entry["key"], shop.find(Market, entry.get("marketId"))) for entry in entries]
    registered, found = [], []
    for index, (slot, entry) in enumerate(zip(slots, entries, strict=True)):
        try:
            translated = _checked(shop, resource, slot, entry)
        except Rejected as rejected:
            found += under(["translations", index], rejected.problems)
            continue
        shop.translations.setdefault(resource.number, {})[slot] = translated
        registered.append(_shown(resource, slot, translated))
    return {"translations": registered, "userErrors": found}


def _checked(shop: Shop, resource: Record, slot: _Slot, entry: Json) -> Translated:
    locale, key, market = slot
    if locale not in shop.locales or locale == shop.primary_locale:
        reject(
            ["locale"], f'"{locale}" is not one of the shop\'s further languages.', "INVALID_LOCALE_FOR_SHOP"
        )
    if entry.get("marketId") and market is None:
        reject(["marketId"], "No such market.", "MARKET_DOES_NOT_EXIST")
    source = _content(resource).get(key)
    if source is None:
        reject(["key"], f'The resource has no text under "{key}".', "INVALID_KEY_FOR_MODEL")
    value = entry["value"]
    if not value.strip():
        reject(["value"], "The value is blank.", _INVALID)
    if key == "handle":
        value = handles.normalised(value) or _EMPTY_HANDLE
    reject_any(_value_problems(shop, resource, slot, value))
    if entry["translatableContentDigest"] != _digest(source[0]):
        message = "The digest is not that of the current text."
        reject(["translatableContentDigest"], message, "INVALID_TRANSLATABLE_CONTENT")
    return Translated(value, entry["translatableContentDigest"], shop.now())


def _value_problems(shop: Shop, resource: Record, slot: _Slot, value: str) -> Iterator[Problem]:
    locale, key, market = slot
    if key in ("title", "handle", "product_type", "name"):
        yield from too_long(["value"], value, _INVALID)
    general = shop.translations.get(resource.number, {}).get((locale, key, None))
    if market and general and general.value == value:
        yield Problem(["value"], "A market's translation must differ from the shop's.", _INVALID)
    if (
        key == "handle"
        and isinstance(resource, Page)
        and handles.holder(shop, type(resource), value) not in (None, resource)
    ):
        yield Problem(["value"], "The handle is taken.", "INVALID_VALUE_FOR_HANDLE_TRANSLATION")


@resolvers.mutation("translationsRemove")
def _remove(call: Call) -> Json:
    resource, args = _existing(call), call.args
    markets = call.shop.find_all(Market, args["marketIds"]) if args.get("marketIds") else [None]
    stored = call.shop.translations.get(resource.number, {})
    doomed = [
        s for s in stored if s[0] in args["locales"] and s[1] in args["translationKeys"] and s[2] in markets
    ]
    return {"translations": [_shown(resource, slot, stored.pop(slot)) for slot in doomed] or None}


@resolvers.mutation("shopLocaleEnable")
def _enable(call: Call) -> Json:
    code, locales = call.args["locale"], call.shop.locales
    if code in locales or not re.fullmatch(r"[a-z]{2,3}(-[A-Z]{2})?", code):
        reject(["locale"], "The locale is unknown, or enabled already.")
    locales[code] = shop_locale(code, primary=False, published=False)
    return {"shopLocale": locales[code]}


resolvers.queries(
    shopLocales=lambda call: [
        locale
        for _, locale in sorted(call.shop.locales.items())
        if locale["published"] or not call.args["published"]
    ],
    translatableResource=lambda call: _resource(call.shop, call.args["resourceId"]),
    translatableResources=_of_type,
    translatableResourcesByIds=_by_ids,
)
resolvers.fields("HasPublishedTranslations", Record, translations=_translations)
resolvers.fields(
    "TranslatableResource",
    Record,
    resourceId=lambda resource, _: resource.id,
    translatableContent=_translatable_content,
    translations=_translations,
    nestedTranslatableResources=_nested,
)
