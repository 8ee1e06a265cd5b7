"""Which keys of the `shopify` extension a live shop is sent, and the losses for the others. Pure."""

import json
from collections.abc import Iterator

from pydantic import JsonValue

from catalog_sync.adapters.shopify.decode import NAMESPACE
from catalog_sync.adapters.shopify.decode_nodes import WEIGHT_UNITS
from catalog_sync.adapters.shopify.shop import EXCLUDED_COUNTRIES, PRIVATE, extension, own
from catalog_sync.adapters.unread import has_value
from catalog_sync.canonical import Loss, LossKind, Product
from catalog_sync.canonical.base import Extensions
from catalog_sync.canonical.loss import Losses

_OF_PRODUCTS = {"category": str, "gift_card": bool, "template_suffix": str, "gift_card_template_suffix": str}
_OF_VARIANTS = {
    **dict.fromkeys(
        ("harmonized_system_code", "country_of_origin", "province_of_origin", "weight_unit"), str
    ),
    "unit_price": dict,
    "hides_unit_price": bool,
}
_HEEDED = {EXCLUDED_COUNTRIES, "attributes.type", *(f"attributes.{key}" for key in PRIVATE)}
"""These are not sent as they are, but decide what is sent or reported."""


def admit_extensions(product: Product, current: Product | None, losses: Losses) -> Product:
    """Keep the keys that can be written. Each other key gives one loss, unless the shop has that value."""
    # Whether a product is a gift card is fixed when it is created.
    is_fixed = current is not None and not own(current.extensions).get("gift_card")
    writable = {key: kind for key, kind in _OF_PRODUCTS.items() if not (key == "gift_card" and is_fixed)}
    dropped: list[tuple[str, JsonValue]] = []

    def sent(extensions: Extensions, kinds: dict[str, type]) -> Extensions:
        values = own(extensions)
        kept = {key: value for key, value in values.items() if _is_sound(key, value, kinds.get(key))}
        dropped.extend((key, value) for key, value in values.items() if key not in kept)
        return extension(kept)

    admitted = product.revised(extensions=sent(product.extensions, writable)).map_variants(
        lambda variant: variant.revised(extensions=sent(variant.extensions, _OF_VARIANTS))
    )
    if unsent := [each for each in (*dropped, *_of_parts(product)) if _is_worth_a_loss(*each)]:
        held = [*own(current.extensions).items(), *_of_parts(current)] if current else []
        found = (loss for each in unsent if each not in held for loss in _losses(*each))
        first: dict[str, Loss] = {}
        for loss in found:
            first.setdefault(loss.field, loss)
        losses.extend(first.values())
    return admitted


def _is_worth_a_loss(key: str, value: JsonValue) -> bool:
    is_default = value is False or (key, value) == ("weight_unit", "kg")
    return key not in _HEEDED and has_value(value) and not is_default


def _is_sound(key: str, value: JsonValue, kind: type | None) -> bool:
    if kind is None or not value or not isinstance(value, kind):
        return False
    if key == "weight_unit":
        return value in WEIGHT_UNITS.keys() - {"kg"}
    return key != "category" or str(value).startswith("gid://shopify/TaxonomyCategory/")


def _of_parts(product: Product) -> Iterator[tuple[str, JsonValue]]:
    """Yield what the parts of a product have in their extensions, under keys such as `options.linked_to`."""
    owners = (product, *product.variants)
    parts = {
        "options": (each.extensions for each in product.options),
        "options.values": (value.extensions for each in product.options for value in each.values),
        "categories": (each.extensions for each in product.categories),
        "media": (each.extensions for owner in owners for each in owner.media),
        "attributes": (each.extensions for owner in owners for each in owner.attributes),
        "prices": (each.extensions for variant in product.variants for each in variant.prices),
        "brand": [product.brand.extensions] if product.brand else [],
        "product_type": [product.product_type.extensions] if product.product_type else [],
    }
    for name, found in parts.items():
        yield from ((f"{name}.{key}", value) for each in found for key, value in own(each).items())


def _losses(key: str, value: JsonValue) -> Losses:
    losses = Losses()
    kind, reason, values = LossKind.UNSUPPORTED, "this field cannot be written to a live shop", {key: value}
    if key == "columns" and isinstance(value, dict):
        kind, reason, values = LossKind.UNREAD, "catalog-sync does not read this column", value
    for name, each in values.items():
        text = each if isinstance(each, str) else json.dumps(each, ensure_ascii=False)
        losses.add(
            kind, f"extensions.{NAMESPACE}.{name}", text, reason, "Set it in the target, if it matters there."
        )
    return losses
