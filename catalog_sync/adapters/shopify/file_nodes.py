"""Read a product as any saved query gives it: from the Admin or the Storefront API, old or new.

The node is first respelled as today's Admin API would give it, and then read as a live shop's is.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal, DecimalException
from html import escape
from typing import Any

from catalog_sync.adapters.files.cells import ANY_CURRENCY
from catalog_sync.adapters.shopify.bulk_lines import read_node, rejected
from catalog_sync.adapters.shopify.decode import MAIN_CHANNEL
from catalog_sync.adapters.shopify.file_fields import report_unread_fields
from catalog_sync.adapters.shopify.file_status import json_is_off_sale
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.schedule import is_scheduled
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import Product, Visibility
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Reading, Rejected
from catalog_sync.errors import Refusal

_OLD_NAMES = {
    "priceV2": "price",
    "compareAtPriceV2": "compareAtPrice",
    "quantityAvailable": "inventoryQuantity",
}
_FILE_MARKS = ("id", "url", "originalSrc", "src")
_PUBLICATIONS = ("resourcePublicationsV2", "resourcePublications")


def read_saved(node: Json, settings: FileSettings, place: str, losses: Losses) -> Reading:
    """Read a product whose connections are plain lists. `losses` are those found so far."""
    reading = _read(node, settings, place, losses)
    return replace(reading, is_off_sale=_is_off_sale(node)) if isinstance(reading, Rejected) else reading


def _is_off_sale(node: Json) -> bool:
    try:
        return json_is_off_sale(node) or _take_publication(dict(node), Losses()) is False
    except Refusal:
        return False


def _read(node: Json, settings: FileSettings, place: str, losses: Losses) -> Reading:
    product, currencies = dict(node), set[str]()
    try:
        _require_plain_lists(product)
        is_shown = _take_publication(product, losses)
        hidden = _respell_collections(product, losses)
        _respell_product(product)
        if isinstance(variants := product.get("variants"), list):
            product["variants"] = [_variant(each, product, currencies) for each in variants]
        currency = _currency(currencies, settings.currency)
    except Refusal as refusal:
        return rejected(product, refusal, place)
    try:
        reading = read_node(product, Shop(currency, (settings.locale,), settings.prices_include_tax), place)
    except DecimalException:
        return rejected(product, Refusal("it has a number that is too large to work with"), place)
    if not isinstance(reading, Extracted):
        return reading
    report_unread_fields(product, losses)
    shown = _without_unpublished_variants(_shown(reading.product, is_shown), product)
    categories = tuple(each.but(active=False) if each.key in hidden else each for each in shown.categories)
    return replace(reading, product=shown.revised(categories=categories), losses=[*reading.losses, *losses])


def objects(members: object) -> Iterator[Json]:
    return (each for each in members if isinstance(each, dict)) if isinstance(members, list) else iter(())


def _require_plain_lists(value: Any, name: str = "product") -> None:
    """Refuse what is left of a connection whose edges are damaged, and a measure that is no number."""
    for member in value if isinstance(value, list) else ():
        _require_plain_lists(member, name)
    for key, inner in value.items() if isinstance(value, dict) else ():
        if key == "edges" and not (isinstance(inner, list) and all(isinstance(each, dict) for each in inner)):
            raise Refusal(f'the "edges" of "{name}" should be a list of objects')
        if key == "quantityValue" and not isinstance(inner, int | Decimal | None):
            raise Refusal(f'"{name}.{key}" should be a number')
        # A metafield's JSON is the merchant's, and may have any keys.
        if key != "jsonValue":
            _require_plain_lists(inner, key)


def _respell_collections(product: Json, losses: Losses) -> set[str]:
    """Return the keys of the collections that the online store does not show."""
    if not isinstance(product.get("collections"), list):
        return set()
    collections = [dict(each) for each in objects(product["collections"])]
    product["collections"], hidden = collections, set()
    for each in collections:
        each["id"] = each.get("id") or each.get("handle") or each.get("title")
        if _take_publication(each, losses) is False:
            hidden.add(str(each.get("handle") or each["id"]))
        for name in ("ruleSet", "sources"):
            report_unread(
                losses, f"collections.{name}", each.pop(name, None), "Set up the rule in the target."
            )
    return hidden


def _take_publication(product: Json, losses: Losses) -> bool | None:
    """Remove what the node says of the online store, and return whether that shows the product."""
    signs = [False] if product.pop("publishedOnPublication", None) is False else []
    if "publishedAt" in product:
        moment = product.pop("publishedAt")
        signs.append(bool(moment) and not _is_later(moment, losses))
    for name in (name for name in _PUBLICATIONS if isinstance(product.get(name), list)):
        listings = list(objects(product.pop(name)))
        live = [each for each in listings if each.get("isPublished") is not False]
        channels = [_channel(each) for each in listings]
        main = [each for each in listings if fold_name(_channel(each)) == fold_name(MAIN_CHANNEL)]
        if main:
            is_later = any(_is_later(each["publishDate"], losses) for each in main if each.get("publishDate"))
            signs.append(not is_later and all(each in live for each in main))
        elif all(channels) or not live:
            signs.append(False)
        # The others stay under a name of their own, to be reported.
        product["publications"] = [_channel(each) or each for each in live if each not in main]
    return all(signs) if signs else None


def _channel(listing: Json) -> str:
    publication = listing.get("publication")
    return str(publication.get("name") or "") if isinstance(publication, dict) else ""


def _is_later(moment: object, losses: Losses) -> bool:
    try:
        return is_scheduled(str(moment), losses)
    except ValueError as error:
        raise Refusal(f"its publication date {error}") from None


def _shown(product: Product, is_shown: bool | None) -> Product:
    # An unlisted product is shown by its link only, which the node's status has said already.
    if is_shown is None or (is_shown and product.visibility):
        return product
    level: Any = "everywhere" if is_shown else "hidden"
    return product.but(visibility=(Visibility(channel=MAIN_CHANNEL, level=level, main=True),))


def _without_unpublished_variants(product: Product, node: Json) -> Product:
    """Withdraw the variants that a publication lacks. If it lacks them all, it lacks the product."""
    variants = objects(node.get("variants"))
    absent = {str(each["id"]) for each in variants if each.get("publishedOnPublication") is False}
    if len(absent) == len(product.variants):
        return _shown(product, is_shown=False)
    return product.map_variants(lambda each: each.but(active=False) if each.id in absent else each)


def _respell_product(product: Json) -> None:
    if not product.get("id") and product.get("handle"):
        product["id"] = product["handle"]
    text = product.pop("description", None)
    if isinstance(text, str) and product.keys().isdisjoint({"descriptionHtml", "bodyHtml"}):
        product["descriptionHtml"] = escape(text, quote=False)
    for name in ("title", "seo", "options", "tags", "metafields", "collections"):
        if name in product and product[name] is None:
            del product[name]
    if isinstance(product.get("options"), list):
        product["options"] = list(map(_option, product["options"]))
    _respell_gallery(product)
    _respell_metafields(product)


def _option(option: Any) -> Any:
    if not isinstance(option, dict) or not isinstance(values := option.get("values"), list):
        return option
    rest = {key: value for key, value in option.items() if key != "values"}
    return {"optionValues": [{"name": value} for value in values]} | rest


def _respell_gallery(product: Json) -> None:
    covers = [product.pop(name, None) for name in ("featuredImage", "featuredMedia")]
    media, images = list(map(_file, objects(product.get("media")))), list(objects(product.get("images")))
    # A query may select both, and the addresses in only one of them.
    if any(each.keys() & {"image", "url", "sources", "originUrl"} for each in media) or not images:
        if "media" in product:
            product["media"] = media
            product.pop("images", None)
    else:
        product.pop("media", None)
    if not (cover := next(map(_file, objects(covers)), None)):
        return
    if product.keys().isdisjoint({"media", "images"}) and _marks(cover) - {str(cover.get("id"))}:
        product["media"] = [cover]
    # The lines of a bulk query come in any order, and only this says which file is the first.
    for name in (name for name in ("media", "images") if isinstance(product.get(name), list)):
        product[name] = sorted(
            objects(product[name]), key=lambda each: _marks(each).isdisjoint(_marks(cover))
        )


def _marks(file: Json) -> set[str]:
    """Return the ids and addresses by which a file can be known again."""
    found = (each.get(name) for each in objects([file, file.get("image")]) for name in _FILE_MARKS)
    return {mark for mark in found if isinstance(mark, str)}


def _file(node: Json) -> Json:
    node = dict(node)
    preview = node.pop("preview", None)
    shown = node.pop("previewImage", None) or (preview.get("image") if isinstance(preview, dict) else None)
    if shown and node.get("mediaContentType", "IMAGE") == "IMAGE" and not node.get("image"):
        node["image"] = shown
    if isinstance(image := node.get("image"), dict) and "altText" in image:
        node["image"] = {key: value for key, value in image.items() if key != "altText"}
        node["alt"] = node.get("alt") or image["altText"]
    return node


def _respell_metafields(node: Json) -> None:
    """The Storefront API gives null for each metafield that is asked for and not set."""
    listed = list(objects(node.get("metafields")))
    singles = {name: each for name, each in node.items() if isinstance(each, dict) and _is_metafield(each)}
    if "metafields" in node or singles:
        both = (each for each in (*listed, *singles.values()) if _is_metafield(each))
        node["metafields"] = list(
            {(str(each["namespace"]), str(each["key"])): each for each in both}.values()
        )
    for name in singles:
        del node[name]
    if nameless := [each for each in listed if not _is_metafield(each)]:
        node["metafields without namespace, key or value"] = nameless


def _is_metafield(node: Json) -> bool:
    return all(node.get(name) is not None for name in ("namespace", "key", "value"))


def _variant(node: Any, product: Json, currencies: set[str]) -> Any:
    if not isinstance(node, dict):
        return node
    variant: Json = {_OLD_NAMES.get(key) or key: value for key, value in node.items()}
    variant["inventoryItem"] = _item(variant)
    for name in ("price", "compareAtPrice"):
        if isinstance(money := variant.get(name), dict):
            variant[name] = money.get("amount")
            currencies.update(filter(None, [str(money.get("currencyCode") or "").strip().upper()]))
    if variant.get("currentlyNotInStock") is True and variant.get("availableForSale") is not False:
        # The Storefront API says so of a variant that is sold though none is left.
        variant.setdefault("inventoryPolicy", "CONTINUE")
        del variant["currentlyNotInStock"]
    if "selectedOptions" not in variant and (chosen := _options_in_title(variant, product)):
        variant["selectedOptions"] = chosen
    if isinstance(variant.get("media"), list):
        variant["media"] = list(map(_file, objects(variant["media"])))
    if not variant.get("id"):
        values = " / ".join(str(each.get("value")) for each in objects(variant.get("selectedOptions")))
        variant["id"] = values or variant.get("sku") or variant.get("title") or "default"
    _respell_metafields(variant)
    return variant


def _item(variant: Json) -> Json:
    """Move to the inventory item what the Storefront API, and older versions, have on the variant."""
    item = dict(variant["inventoryItem"]) if isinstance(variant.get("inventoryItem"), dict) else {}
    if variant.get("weight") is not None and variant.get("weightUnit"):
        weight = {"value": variant.pop("weight"), "unit": variant.pop("weightUnit")}
        item.setdefault("measurement", {"weight": weight})
    for name in ("requiresShipping", "harmonizedSystemCode"):
        if variant.get(name) is not None:
            item.setdefault(name, variant.pop(name))
    if "inventoryManagement" in variant:
        item.setdefault("tracked", variant.pop("inventoryManagement") != "NOT_MANAGED")
    if "sku" in item:
        variant.setdefault("sku", item.pop("sku"))
    return item


def _options_in_title(variant: Json, product: Json) -> list[Json]:
    """A variant's title is its option values, joined by slashes."""
    names = [option.get("name") for option in objects(product.get("options"))]
    title = variant.get("title")
    if not isinstance(title, str) or not names:
        return []
    values = title.split(" / ") if len(names) > 1 else [title]
    is_clear = len(values) == len(names)
    return [{"name": name, "value": value} for name, value in zip(names, values, strict=False) if is_clear]


def _currency(stated: set[str], given: str) -> str:
    if given == ANY_CURRENCY and len(stated) == 1:
        return stated.pop()
    if others := sorted(stated - {given}):
        raise Refusal(f"its prices are in {' and '.join(others)}, and the file is said to have {given}")
    return given
