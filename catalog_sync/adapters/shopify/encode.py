"""Canonical products to the inputs of Shopify's mutations. An update holds only what differs. Pure."""

import json
from collections.abc import Mapping
from decimal import Decimal

from catalog_sync.adapters.shopify.attributes import metafield_inputs
from catalog_sync.adapters.shopify.decode_nodes import NO_OPTIONS, WEIGHT_UNITS, gallery
from catalog_sync.adapters.shopify.gallery import image_of, is_embedded
from catalog_sync.adapters.shopify.handles import made_up_handle
from catalog_sync.adapters.shopify.metafields import LINE
from catalog_sync.adapters.shopify.nodes import Family, Json, OptionNode, ProductNode
from catalog_sync.adapters.shopify.pages import page_input
from catalog_sync.adapters.shopify.prices import value_of
from catalog_sync.adapters.shopify.publishing import channels_of, status_input
from catalog_sync.adapters.shopify.shop import (
    CREATED_AS,
    ORIGINS,
    OWN_NAMESPACE,
    PENDING,
    Shop,
    custom_id,
    own,
)
from catalog_sync.canonical import Media, Product, Variant
from catalog_sync.canonical.media import encoded_url

FileIds = Mapping[str, str]
"""The shop's id for each file of one product that it has, by the file's key."""


def creation(wanted: Product, file_ids: FileIds, shop: Shop) -> Json:
    """Under its custom id, so that sending it twice makes one product."""
    # With a `type`, Shopify does not take the metafield for the identifier, and refuses the input.
    values = _new_product(wanted, [custom_id(wanted.id)], file_ids, shop)
    return {"identifier": {"customId": custom_id(wanted.id)}, "input": values}


def plain_creation(wanted: Product, file_ids: FileIds, shop: Shop) -> Json:
    """Without an identifier. Shopify refuses a second product with the same handle or the same id metafield.

    The handle is not the identifier, since that would overwrite someone else's product that has it.
    """
    if shop.has_custom_ids:
        return {"input": _new_product(wanted, [custom_id(wanted.id)], file_ids, shop)}
    mark = {"namespace": OWN_NAMESPACE, "key": CREATED_AS, "type": LINE, "value": wanted.id}
    return {"input": _new_product(wanted, [mark], file_ids, shop) | {"handle": fixed_handle(wanted, shop)}}


def fixed_handle(wanted: Product, shop: Shop) -> str:
    """Return the same handle in every run. One that Shopify made from the title would get a new number."""
    return wanted.slug.get(shop.locale) or wanted.key or made_up_handle(wanted.id)


def _new_product(wanted: Product, notes: list[Json], file_ids: FileIds, shop: Shop) -> Json:
    if file_ids:
        notes.append(note(ORIGINS, {id_: key for key, id_ in file_ids.items()}))
    if channels := channels_of(wanted, shop):
        notes.append(note(PENDING, channels))
    return _filled(_product_fields(wanted, shop)) | _filled(
        {
            "giftCard": own(wanted.extensions).get("gift_card"),
            "collections": _collection_ids({category.key for category in wanted.categories}, shop),
            "metafields": [*notes, *metafield_inputs(wanted.attributes, "PRODUCT", shop)],
            "files": _files(wanted, None, file_ids, shop),
            **_structure(wanted, None, None, file_ids, shop),
        }
    )


def restructuring(
    wanted: Product, current: Product, stored: Family, file_ids: FileIds, shop: Shop
) -> Json | None:
    """For what only productSet can do. Each list that it gets replaces the product's, so it gets few."""
    files = _files(wanted, stored, file_ids, shop)
    values: Json = {}
    if is_restructured(wanted, current):
        values = _structure(wanted, current, stored.product, file_ids, shop)
    shows_files = any(variant.get("file") for variant in values.get("variants", ()))
    if shows_files or (
        wanted.media != current.media and files != [{"id": each.id} for each in stored.product.media]
    ):
        values["files"] = files
    return {"identifier": {"id": current.id}, "input": values} if values else None


def is_restructured(wanted: Product, current: Product) -> bool:
    def shape(product: Product) -> object:
        options = [(option.key, [value.key for value in option.values]) for option in product.options]
        return options, {variant.id: variant.options for variant in product.variants}

    return shape(wanted) != shape(current)


def product_update(wanted: Product, current: Product, shop: Shop) -> Json | None:
    values = differing(_product_fields(wanted, shop), _product_fields(current, shop))
    if "handle" in values:
        values["redirectNewHandle"] = True
    new, old = ({category.key for category in product.categories} for product in (wanted, current))
    for name, handles in (("collectionsToJoin", new - old), ("collectionsToLeave", old - new)):
        values |= _filled({name: _collection_ids(handles, shop)})
    return {"product": {"id": current.id, **values}} if values else None


def variant_updates(
    wanted: Product, current: Product, stored: Family, file_ids: FileIds, shop: Shop
) -> list[Json]:
    """For a product that keeps its variants and their options."""
    before = {variant.id: variant for variant in current.variants}
    shown = {node.id: next((file.id for file in node.media), None) for node in stored.product.variants}
    updates = []
    for variant in wanted.variants:
        values = _variant_changes(variant, before[variant.id], shop)
        if variant.media != before[variant.id].media or (variant.media and wanted.media != current.media):
            file_id = _image_id(variant, before[variant.id], wanted, file_ids)
            values |= {"mediaId": file_id} if file_id != shown[variant.id] else {}
        if values:
            updates.append({"id": variant.id, **values})
    return updates


def note(key: str, value: object) -> Json:
    return {"namespace": OWN_NAMESPACE, "key": key, "type": "json", "value": json.dumps(value)}


def chosen_values(variant: Variant) -> dict[str, str]:
    return variant.options or NO_OPTIONS


def differing(new: Json, old: Json) -> Json:
    return {name: value for name, value in new.items() if value != old.get(name)}


def _filled(values: Json) -> Json:
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


def _product_fields(product: Product, shop: Shop) -> Json:
    particulars = own(product.extensions)
    return {
        **page_input(product, shop.locale),
        "handle": product.slug.get(shop.locale) or product.key,
        "status": status_input(product),
        "vendor": product.brand.key if product.brand else "",
        "productType": product.product_type.key if product.product_type else "",
        "tags": sorted(product.tags),
        "category": particulars.get("category"),
        "templateSuffix": particulars.get("template_suffix"),
        "giftCardTemplateSuffix": particulars.get("gift_card_template_suffix"),
    }


def _collection_ids(handles: set[str], shop: Shop) -> list[str]:
    """Of those that can be joined and left."""
    collections = (shop.collections[handle] for handle in sorted(handles & shop.collections.keys()))
    return [each.id for each in collections if not each.rules]


def _files(wanted: Product, stored: Family | None, file_ids: FileIds, shop: Shop) -> list[Json]:
    shown = gallery(stored, shop) if stored else {}

    def entry(file: Media) -> Json | None:
        alt = file.alt.get(shop.locale, "")
        if (id_ := file_ids.get(file.key)) is None:
            embedded = {"originalSource": encoded_url(file.url), "contentType": "EXTERNAL_VIDEO", "alt": alt}
            return embedded if is_embedded(file) else None
        is_edited = id_ in shown and shown[id_].alt.get(shop.locale, "") != alt
        return {"id": id_, "alt": alt} if is_edited else {"id": id_}

    # Someone else's upload that is still being processed has no address yet, and so is not in `wanted`.
    nodes = stored.product.media if stored else ()
    unseen = ({"id": node.id} for node in nodes if node.id not in shown and node.status != "FAILED")
    return [*filter(None, map(entry, wanted.media)), *unseen]


def _structure(
    wanted: Product, current: Product | None, node: ProductNode | None, file_ids: FileIds, shop: Shop
) -> Json:
    before = {variant.id: variant for variant in current.variants} if current else {}
    metaobjects = {option.name: _metaobjects(option) for option in node.options} if node else {}

    def reference(option: str, value: str) -> Json:
        linked = metaobjects.get(option, {}).get(value)
        return {"optionName": option} | ({"linkedMetafieldValue": linked} if linked else {"name": value})

    variants = []
    for variant in wanted.variants:
        chosen = [reference(name, value) for name, value in chosen_values(variant).items()]
        old = before.get(variant.id)
        # Without its id, a variant would be made anew, and lose its stock, its prices and its orders' links.
        values = (
            {"id": variant.id, **_variant_changes(variant, old, shop)} if old else _new_variant(variant, shop)
        )
        if file_id := _image_id(variant, old, wanted, file_ids):
            values["file"] = {"id": file_id}
        elif old and old.media:
            values["file"] = None
        variants.append({"optionValues": chosen, **values})
    return {"productOptions": _options(wanted, node), "variants": variants}


def _options(wanted: Product, node: ProductNode | None) -> list[Json]:
    """An option or value that keeps its name keeps its id, on which its translations hang."""
    names = {option.key: [value.key for value in option.values] for option in wanted.options}
    stored = {option.name: option for option in node.options} if node else {}
    options = []
    for position, (name, values) in enumerate((names or {k: [v] for k, v in NO_OPTIONS.items()}).items(), 1):
        option = stored.get(name)
        entry = _filled({"id": option and option.id, "name": name, "position": position})
        linked = _metaobjects(option) if option else {}
        if option and option.linked_metafield and linked.keys() >= set(values):
            entry["linkedMetafield"] = option.linked_metafield | {"values": [linked[each] for each in values]}
        else:
            ids = _value_ids(option, values) if option else {}
            entry["values"] = [_filled({"id": ids.get(value), "name": value}) for value in values]
        options.append(entry)
    return options


def _value_ids(option: OptionNode, names: list[str]) -> dict[str, str]:
    """A value that changes only in letter case is renamed, so that it never exists twice."""
    ids = {value.name: value.id for value in option.option_values}
    free = {name.casefold(): id_ for name, id_ in ids.items() if name not in names}
    return {name: ids.get(name) or free.pop(name.casefold(), "") for name in names}


def _metaobjects(option: OptionNode) -> dict[str, str]:
    """The values of a linked option are metaobjects, and Shopify refuses them by name."""
    return {
        each.name: each.linked_metafield_value for each in option.option_values if each.linked_metafield_value
    }


def _image_id(variant: Variant, before: Variant | None, product: Product, file_ids: FileIds) -> str | None:
    image = image_of(variant, before)
    return file_ids.get(image.key) if image and any(each.key == image.key for each in product.media) else None


def _new_variant(variant: Variant, shop: Shop) -> Json:
    places = {name: id_ for id_, name in shop.locations.items()}
    quantities = [
        {"locationId": places[level.location], "name": "available", "quantity": level.quantity}
        for level in variant.stock
        if level.location in places
    ]
    return _filled(
        {
            **_variant_fields(variant, shop),
            "inventoryItem": _filled(_item_fields(variant)),
            "inventoryQuantities": quantities,
            "metafields": metafield_inputs(variant.attributes, "PRODUCTVARIANT", shop),
        }
    )


def _variant_changes(variant: Variant, before: Variant, shop: Shop) -> Json:
    if variant == before:
        return {}
    values = differing(_variant_fields(variant, shop), _variant_fields(before, shop))
    return values | _filled({"inventoryItem": differing(_item_fields(variant), _item_fields(before))})


def _variant_fields(variant: Variant, shop: Shop) -> Json:
    (price,) = (price for price in variant.prices if price.key == shop.currency)
    particulars = own(variant.extensions)
    unit_price = particulars.get("unit_price")
    values = {
        "price": value_of(price.amount),
        "compareAtPrice": price.compare_at and value_of(price.compare_at),
        "taxable": variant.tax is None,
        "barcode": variant.barcode,
        "unitPriceMeasurement": unit_price,
        "showUnitPrice": bool(unit_price) and not particulars.get("hides_unit_price"),
    }
    is_counted = variant.stock_policy in ("deny", "continue")
    return values | ({"inventoryPolicy": str(variant.stock_policy).upper()} if is_counted else {})


def _item_fields(variant: Variant) -> Json:
    particulars = own(variant.extensions)
    return {
        "sku": variant.sku,
        "tracked": variant.stock_policy != "untracked" if variant.stock_policy else bool(variant.stock),
        "requiresShipping": variant.requires_shipping,
        "cost": next((value_of(cost.amount) for cost in variant.costs), None),
        "measurement": {"weight": _weight(variant)},
        "harmonizedSystemCode": particulars.get("harmonized_system_code"),
        "countryCodeOfOrigin": particulars.get("country_of_origin"),
        "provinceCodeOfOrigin": particulars.get("province_of_origin"),
    }


def _weight(variant: Variant) -> Json:
    """In the merchant's unit, with the fewest digits that read back as the same milligram."""
    unit, per_unit = WEIGHT_UNITS[str(own(variant.extensions).get("weight_unit", "kg"))]
    grams = round(variant.weight_grams or Decimal(0), 3)
    values = (round(grams / per_unit, digits) for digits in range(10))
    return {"value": float(next(each for each in values if round(each * per_unit, 3) == grams)), "unit": unit}
