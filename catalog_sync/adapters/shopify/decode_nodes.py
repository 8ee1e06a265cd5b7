"""GraphQL nodes to canonical products. What a node lacks stays absent. Pure."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from pydantic import JsonValue

from catalog_sync.adapters.shopify.metafields import Value, decode_value, is_attribute
from catalog_sync.adapters.shopify.nodes import (
    CollectionNode,
    Family,
    FixedPriceNode,
    ListingNode,
    MediaNode,
    MetafieldNode,
    OptionValueNode,
    PageNode,
    ProductNode,
    Translations,
    VariantNode,
)
from catalog_sync.adapters.shopify.shop import (
    EXCLUDED_COUNTRIES,
    LINKED_TO,
    ORIGINS,
    OWN_NAMESPACE,
    SUBSCRIPTION_ONLY,
    Owner,
    PriceList,
    Shop,
    extension,
)
from catalog_sync.canonical import (
    Amount,
    Attribute,
    Brand,
    Category,
    Choice,
    Cost,
    Media,
    Option,
    Price,
    Product,
    ProductType,
    Seo,
    StockLevel,
    TaxClass,
    Tier,
    Variant,
    Visibility,
)
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.presentation import VisibilityLevel
from catalog_sync.errors import Refusal

NO_OPTIONS = {"Title": "Default Title"}
"""Shopify gives a product without options this stand-in."""
WEIGHT_UNITS = {
    "g": ("GRAMS", Decimal(1)),
    "kg": ("KILOGRAMS", Decimal(1000)),
    "oz": ("OUNCES", Decimal("28.349523125")),
    "lb": ("POUNDS", Decimal("453.59237")),
}
_UNITS = {name: (symbol, grams) for symbol, (name, grams) in WEIGHT_UNITS.items()}
_KINDS: Mapping[str, Literal["image", "video", "model"]] = {
    "IMAGE": "image",
    "VIDEO": "video",
    "EXTERNAL_VIDEO": "video",
    "MODEL_3D": "model",
}
_UNIT_PRICE = ("quantityValue", "quantityUnit", "referenceValue", "referenceUnit")


def decode_family(family: Family, shop: Shop) -> Product:
    """Raises `Refusal` or a `ValidationError` for nodes that make no product."""
    node, texts = family.product, _Texts(family.translations, shop.locale)
    if not node.variants:
        raise Refusal("it has no variants")
    variants = sorted(node.variants, key=lambda variant: variant.position)
    options, files = _options(node, variants, texts), gallery(family, shop)
    fields = {**texts.page(node), **_classification(node, shop, texts), **_status(family, shop)}
    if node.handle:
        fields["key"] = node.handle
    if all(variant.has("selected_options") for variant in variants):
        fields["options"] = options
    if node.has("media"):
        fields["media"] = tuple({file.key: file for file in files.values()}.values())
    if node.has("metafields"):
        fields["attributes"] = _attributes(node.metafields, "PRODUCT", shop, texts)
    particulars = {
        "category": node.category_id,
        "gift_card": node.is_gift_card,
        "template_suffix": node.template_suffix,
        "gift_card_template_suffix": node.gift_card_template_suffix,
        SUBSCRIPTION_ONLY: node.requires_selling_plan,
        EXCLUDED_COUNTRIES: list(family.excluded_countries),
    }
    decoded = [_variant(each, bool(options), files, family, shop) for each in variants]
    if is_in_storefront(family, shop):
        decoded = [
            variant
            if each.published_on_publication is None
            else variant.but(active=each.published_on_publication)
            for each, variant in zip(variants, decoded, strict=True)
        ]
    return Product(
        id=node.id,
        variants=tuple(decoded),
        extensions=extension(_set(particulars)),
        **fields,
    )


def decode_collection(node: CollectionNode, translations: Translations, locale: str) -> Category:
    return Category(key=node.handle or node.id, **_Texts(translations, locale).page(node))


def rules_of(node: CollectionNode) -> tuple[str, ...]:
    """Say in words what chooses a collection's products, other than picking them by hand."""
    rules = []
    for source in node.sources:
        for condition in (*(source.included or ()), *(source.excluded or ())):
            subject = str(condition.get("__typename", "")).rpartition("Condition")[2] or "Conditions"
            rules.append(" ".join(re.findall("[A-Z][a-z]*", subject)).lower())
        others = {
            "other collections": source.kind != "CollectionConditionsSource",
            "an app": source.shareable,
            "single variants": source.target_type != "PRODUCTS",
        }
        rules += [words for words, applies in others.items() if applies]
    return tuple(dict.fromkeys(rules))


def is_scheduled(listing: ListingNode, family: Family) -> bool:
    """Tell a listing that waits for its date from one that only waits for a draft to become active."""
    is_ahead = listing.publish_date is not None and listing.publish_date > family.read_at
    return not listing.is_published and (is_ahead or family.product.status == "ACTIVE")


def is_in_storefront(family: Family, shop: Shop) -> bool:
    node = family.product
    return (
        node.status in ("ACTIVE", "UNLISTED")
        and shop.storefront is not None
        and any(each.publication_id == shop.storefront and each.is_published for each in node.listings)
    )


def bookkeeping(node: ProductNode, key: str) -> Any:
    """The value of one of our own JSON metafields. Anyone can edit those, so it may be of any shape."""
    text = next((field.value for field in node.metafields if field.name == f"{OWN_NAMESPACE}.{key}"), "null")
    try:
        return json.loads(text)
    except ValueError:
        return None


def origins(node: ProductNode) -> dict[str, str]:
    """Where we had the product's files fetched from, by their id."""
    noted = bookkeeping(node, ORIGINS)
    shown = {file.id for file in node.media}
    return {id_: str(url) for id_, url in noted.items() if id_ in shown} if isinstance(noted, dict) else {}


def gallery(family: Family, shop: Shop) -> dict[str, Media]:
    """By id. A file that failed, or has no address yet, is not shown."""
    known, texts = origins(family.product), _Texts(family.translations, shop.locale)
    nodes = sorted(family.product.media, key=lambda node: node.id != family.product.featured_media_id)
    files = ((node, _media(node, known.get(node.id), texts)) for node in nodes)
    return {node.id or file.url: file for node, file in files if file}


class _Texts:
    def __init__(self, translations: Translations, locale: str) -> None:
        self._translations, self._locale = translations, locale

    def of(self, resource: str, key: str, text: str | None) -> Localized:
        """A translation outlives the text that it translates, but is then never shown."""
        return {self._locale: text, **self._translations.get((resource, key), {})} if text else {}

    def page(self, node: PageNode) -> dict[str, Any]:
        def selected(source: PageNode | Any, **fields: tuple[str, str]) -> dict[str, Any]:
            return {
                name: self.of(node.id, key, getattr(source, field))
                for name, (field, key) in fields.items()
                if source.has(field)
            }

        seo = selected(
            node.seo, title=("title", "meta_title"), description=("description", "meta_description")
        )
        return {"seo": Seo(**seo)} | selected(
            node,
            name=("title", "title"),
            description=("description_html", "body_html"),
            slug=("handle", "handle"),
        )


def _set(values: Mapping[str, Any]) -> dict[str, JsonValue]:
    return {name: value for name, value in values.items() if value}


def _classification(node: ProductNode, shop: Shop, texts: _Texts) -> dict[str, Any]:
    vendor, kind = node.vendor, node.product_type
    fields: dict[str, Any] = {}
    if node.has("vendor"):
        fields["brand"] = Brand(key=vendor, name={shop.locale: vendor}) if vendor else None
    if node.has("product_type"):
        names = texts.of(node.id, "product_type", kind)
        fields["product_type"] = ProductType(key=kind, name=names) if kind else None
    if node.has("tags"):
        fields["tags"] = tuple(dict.fromkeys(filter(None, node.tags)))
    if node.has("collections"):
        fields["categories"] = tuple(
            shop.collections[each.handle].category
            if each.handle in shop.collections
            else decode_collection(each, {}, shop.locale)
            for each in sorted(node.collections, key=lambda each: each.handle)
        )
    return fields


def _status(family: Family, shop: Shop) -> dict[str, Any]:
    node = family.product
    listed = {each.publication_id for each in node.listings if not is_scheduled(each, family)}
    is_unlisted = node.status == "UNLISTED"
    fields: dict[str, Any] = {}
    if node.has("status"):
        fields["status"] = "active" if is_unlisted else node.status.lower()
    if node.has("listings") and shop.channels:
        entries = []
        for rank, (id_, name) in enumerate(shop.channels.items()):
            shown: VisibilityLevel = "link" if is_unlisted and not rank else "everywhere"
            entries.append(
                Visibility(channel=name, level=shown if id_ in listed else "hidden", main=not rank)
            )
        fields["visibility"] = tuple(entries)
    elif node.listings and not listed:
        fields["visibility"] = (Visibility(channel="Online Store", level="hidden", main=True),)
    elif is_unlisted:
        fields["visibility"] = (Visibility(channel="Online Store", level="link", main=True),)
    return fields


def _options(node: ProductNode, variants: Sequence[VariantNode], texts: _Texts) -> tuple[Option, ...]:
    if [_chosen(variant) for variant in variants] == [NO_OPTIONS]:
        return ()
    used: dict[str, dict[str, None]] = {option.name: {} for option in node.options}
    for variant in variants:
        for name, value in _chosen(variant).items():
            used.setdefault(name, {})[value] = None
    declared = {option.name: option for option in node.options}
    options = []
    for name in filter(used.get, used):
        option = declared.get(name)
        nodes = {value.name: value for value in option.option_values} if option else {}
        values = tuple(
            _choice(value, nodes.get(value), texts)
            for value in {**nodes, **used[name]}
            if value in used[name]
        )
        decoded = Option(key=name, name=texts.of(option.id if option else "", "name", name), values=values)
        if link := option and option.linked_metafield:
            decoded = decoded.but(
                extensions=extension({LINKED_TO: f"{link.get('namespace')}.{link.get('key')}"})
            )
        options.append(decoded)
    return tuple(options)


def _choice(name: str, node: OptionValueNode | None, texts: _Texts) -> Choice:
    choice = Choice(key=name, name=texts.of(node.id if node else "", "name", name))
    if node is None or node.swatch is None:
        return choice
    return choice.but(extensions=extension({"swatch": node.swatch.get("color") or "an image"}))


def _chosen(variant: VariantNode) -> dict[str, str]:
    return {option.name: option.value for option in variant.selected_options}


def _media(node: MediaNode, origin: str | None, texts: _Texts) -> Media | None:
    url = node.url or origin
    if not url or node.status == "FAILED":
        return None
    file = Media(url=url, origin=origin, kind=_KINDS[node.media_content_type])
    return file.but(alt=texts.of(node.id, "alt", node.alt)) if node.has("alt") else file


def _attributes(
    nodes: Iterable[MetafieldNode], owner: Owner, shop: Shop, texts: _Texts
) -> tuple[Attribute, ...]:
    attributes = []
    for node in sorted(nodes, key=lambda node: node.name):
        if is_attribute(node.name) and node.value:
            value = Value(node.type, texts.of(node.id, "value", node.value))
            attribute = decode_value(node.name, value, shop.locale)
            definition = shop.definitions.get((owner, node.name))
            attributes.append(attribute.but(name={shop.locale: definition.name}) if definition else attribute)
    return tuple(attributes)


def _variant(
    node: VariantNode, has_options: bool, files: Mapping[str, Media], family: Family, shop: Shop
) -> Variant:
    item, texts = node.inventory_item, _Texts(family.translations, shop.locale)
    fields: dict[str, Any] = {
        name: (getattr(node, name) or "").strip() or None for name in ("sku", "barcode") if node.has(name)
    }
    particulars = {
        "harmonized_system_code": item.harmonized_system_code,
        "country_of_origin": item.country_code_of_origin,
        "province_of_origin": item.province_code_of_origin,
        "unit_price": (unit_price := _unit_price(node.unit_price_measurement or {})),
        "hides_unit_price": bool(unit_price) and not node.show_unit_price,
    }
    if node.has("selected_options"):
        fields["options"] = _chosen(node) if has_options else {}
    if item.has("requires_shipping"):
        fields["requires_shipping"] = item.requires_shipping
    if item.weight:
        symbol, grams = _UNITS[item.weight.unit]
        # Shopify has no blank weight: it says 0.
        fields["weight_grams"] = _trimmed(round(item.weight.value * grams, 3)) or None
        particulars["weight_unit"] = None if symbol == "kg" else symbol
    if node.has("media", "image"):
        shown = (
            files.get(each.id) or _media(each, None, texts) for each in (*node.media, node.image) if each
        )
        fields["media"] = tuple(filter(None, shown))[:1]
    if node.has("metafields"):
        fields["attributes"] = _attributes(node.metafields, "PRODUCTVARIANT", shop, texts)
    money = _money(node, family.fixed_prices.get(node.id, ()), shop)
    return Variant(
        id=node.id, extensions=extension(_set(particulars)), **fields, **money, **_stock(node, shop)
    )


def _trimmed(number: Decimal) -> Decimal:
    return Decimal(f"{number.normalize():f}")


def _unit_price(measurement: Mapping[str, Any]) -> dict[str, Any] | None:
    if not measurement.get("quantityUnit"):
        return None
    values = {name: measurement.get(name) for name in _UNIT_PRICE}
    return values | {"quantityValue": float(values["quantityValue"] or 0)}


def _money(node: VariantNode, fixed: Iterable[tuple[str, FixedPriceNode]], shop: Shop) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if node.price is not None:
        base = Price(currency=shop.currency, amount=Amount.of(node.price, includes_tax=shop.includes_tax))
        if node.has("compare_at_price"):
            base = base.but(compare_at=_struck(node.compare_at_price, shop.includes_tax))
        prices = {base.key: base}
        # A buyer whom several lists serve pays the lowest of their prices.
        for list_id, entry in sorted(fixed, key=lambda pair: (pair[1].amount, pair[0])):
            for price in _listed(entry, shop.price_lists[list_id]):
                prices.setdefault(price.key, price)
        fields["prices"] = (base, *(prices[key] for key in sorted(prices) if key != base.key))
    elif node.has("price"):
        raise Refusal("a variant has no price")
    if node.inventory_item.has("unit_cost"):
        # Shopify asks for the cost before tax, whatever the shop's prices include.
        cost = node.inventory_item.cost
        fields["costs"] = () if cost is None else (Cost(currency=shop.currency, amount=Amount(net=cost)),)
    if node.has("taxable"):
        fields["tax"] = None if node.taxable else TaxClass(rate=Decimal(0))
    return fields


def _listed(entry: FixedPriceNode, price_list: PriceList) -> Iterable[Price]:
    includes_tax = price_list.includes_tax
    tiers = tuple(
        Tier(min_quantity=step.minimum_quantity, amount=Amount.of(step.amount, includes_tax=includes_tax))
        for step in sorted(entry.quantity_price_breaks, key=lambda step: step.minimum_quantity)
    )
    price = Price(
        currency=price_list.currency,
        amount=Amount.of(entry.amount, includes_tax=includes_tax),
        compare_at=_struck(entry.compare_at, includes_tax),
        tiers=tiers,
    )
    return (price.but(**scope) for scope in price_list.scopes)


def _struck(value: Decimal | None, includes_tax: bool) -> Amount | None:
    # Shopify shows no struck-through price for 0.
    return Amount.of(value, includes_tax=includes_tax) if value else None


def _stock(node: VariantNode, shop: Shop) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if node.has("inventory_levels"):
        totals: dict[str | None, int] = {}
        for level in node.inventory_levels:
            id_ = level.location_id or ""
            place = shop.locations.get(id_, level.location_name or id_ or None)
            for quantity in (each.quantity for each in level.quantities if each.name == "available"):
                totals[place] = totals.get(place, 0) + quantity
        places = sorted(totals, key=lambda place: place or "")
        fields["stock"] = tuple(StockLevel(location=place, quantity=totals[place]) for place in places)
    elif node.inventory_quantity is not None:
        fields["stock"] = (StockLevel(quantity=node.inventory_quantity),)
    if not node.inventory_item.tracked:
        fields["stock_policy"] = "untracked"
    elif node.inventory_policy:
        fields["stock_policy"] = node.inventory_policy.lower()
    return fields
