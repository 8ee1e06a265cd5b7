"""REST product JSON, admin or public, to records."""

import json
from collections.abc import Mapping
from typing import Any

from catalog_sync.adapters.shopify.particulars import particulars
from catalog_sync.adapters.shopify.records import ProductRecord, VariantRecord
from catalog_sync.adapters.shopify.schedule import is_scheduled
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal

_BOOKKEEPING = {"admin_graphql_api_id", "created_at", "updated_at"}
_SAID_ELSEWHERE_ON_PRODUCT = _BOOKKEEPING | {"image", "published_at"}
_SAID_ELSEWHERE_ON_VARIANT = _BOOKKEEPING | {
    "inventory_item_id", "old_inventory_quantity", "position", "product_id", "title",
}  # fmt: skip
_KNOWN_ON_PRODUCT = ProductRecord.model_fields.keys() - {
    "metafields",
    "category",
    "collections",
    "particulars",
}
_KNOWN_ON_VARIANT = VariantRecord.model_fields.keys() - {"metafields", "stock", "particulars"}
_READ_ON_IMAGE = frozenset({"src", "id", "position", "alt"})
_SAID_ELSEWHERE_ON_IMAGE = _BOOKKEEPING | {"product_id", "variant_ids", "width", "height"}
_KNOWN_ON_OPTION = frozenset({"name", "values", "id", "product_id", "position"})
SEO_KEYS = {
    "metafields_global_title_tag": "seo_title",
    "metafields_global_description_tag": "seo_description",
}


def to_record(product: Mapping[str, Any], losses: Losses) -> ProductRecord:
    if "price_min" in product:
        raise Refusal(
            "it comes from a storefront's .js address, whose prices are in cents. Use the .json one"
        )
    # Metafields here carry Shopify's own types, and go to the extension as they are.
    fields = _sorted_out(
        {SEO_KEYS.get(key, key): value for key, value in product.items()},
        _KNOWN_ON_PRODUCT,
        _SAID_ELSEWHERE_ON_PRODUCT,
    )
    if "published_at" in product:
        fields["published"] = (
            _is_published(product["published_at"], losses) and fields.get("published") is not False
        )
    if isinstance(product.get("image"), dict) and "images" not in product:
        report_unread(losses, "image", product["image"], 'Request "images" too.')
    for option in _objects(fields.get("options")):
        for key in sorted(option.keys() - _KNOWN_ON_OPTION):
            report_unread(losses, f"options.{key}", option[key])
    image_of = {
        str(id_): image.get("id")
        for image in _objects(fields.get("images"))
        if isinstance(image.get("variant_ids"), list)
        for id_ in image["variant_ids"]
    }
    if isinstance(images := fields.get("images"), list):
        fields["images"] = [_image(image, "images", losses) for image in images]
    if isinstance(variants := fields.get("variants"), list):
        fields["variants"] = [_variant(variant, image_of, losses) for variant in _by_position(variants)]
    return ProductRecord.model_validate(fields)


def _is_published(moment: object, losses: Losses) -> bool:
    try:
        return moment not in (None, "") and not is_scheduled(str(moment), losses)
    except ValueError as error:
        raise Refusal(f'"published_at" {error}') from None


def _objects(members: object) -> list[dict[str, Any]]:
    return [each for each in members if isinstance(each, dict)] if isinstance(members, list) else []


def _by_position(variants: list[Any]) -> list[Any]:
    is_numbered = all(isinstance(each, dict) and isinstance(each.get("position"), int) for each in variants)
    return sorted(variants, key=lambda variant: variant["position"]) if is_numbered else variants


def _image(image: Any, name: str, losses: Losses) -> Any:
    if not isinstance(image, dict):
        return {"src": image} if isinstance(image, str) else image
    for key in sorted(image.keys() - _READ_ON_IMAGE - _SAID_ELSEWHERE_ON_IMAGE):
        report_unread(losses, f"{name}.{key}", image[key])
    return {key: value for key, value in image.items() if key in _READ_ON_IMAGE}


def _variant(variant: Any, image_of: Mapping[str, Any], losses: Losses) -> Any:
    if not isinstance(variant, dict):
        return variant
    fields = _sorted_out(variant, _KNOWN_ON_VARIANT, _SAID_ELSEWHERE_ON_VARIANT)
    if "featured_image" in fields:
        fields["featured_image"] = _image(fields["featured_image"], "variants.featured_image", losses)
    elif "image_id" not in fields and str(variant.get("id")) in image_of:
        fields["image_id"] = image_of[str(variant.get("id"))]
    return fields


def _sorted_out(payload: Mapping[str, Any], known: set[str], ignored: set[str]) -> dict[str, Any]:
    # The unit converts a weight, and is also the merchant's choice of how weights are shown.
    taken = (known | ignored) - {"weight_unit"}
    rest = {key: value for key, value in payload.items() if key not in taken}
    return {
        **{key: value for key, value in payload.items() if key in known},
        "particulars": json.loads(json.dumps(particulars(rest), default=str)),
    }
