"""REST product JSON, admin or public, to records."""

import json
from collections.abc import Mapping
from typing import Any

from catalog_sync.adapters.shopify.particulars import particulars
from catalog_sync.adapters.shopify.records import ProductRecord, VariantRecord
from catalog_sync.errors import Refusal

_BOOKKEEPING = {"admin_graphql_api_id", "created_at", "updated_at"}
_SAID_ELSEWHERE_ON_PRODUCT = _BOOKKEEPING | {"image", "published_at"}
_SAID_ELSEWHERE_ON_VARIANT = _BOOKKEEPING | {
    "inventory_item_id", "old_inventory_quantity", "position", "product_id", "title",
}  # fmt: skip
SEO_KEYS = {
    "metafields_global_title_tag": "seo_title",
    "metafields_global_description_tag": "seo_description",
}


def to_record(product: Mapping[str, Any]) -> ProductRecord:
    if "price_min" in product:
        raise Refusal(
            "it comes from a storefront's .js address, whose prices are in cents. Use the .json one"
        )
    # Metafields here carry Shopify's own types, and go to the extension as they are.
    fields = _sorted_out(
        {SEO_KEYS.get(key, key): value for key, value in product.items()},
        ProductRecord.model_fields.keys() - {"metafields", "category"},
        _SAID_ELSEWHERE_ON_PRODUCT,
    )
    if "published_at" in product:
        fields["published"] = product["published_at"] is not None
    if isinstance(variants := fields.get("variants"), list):
        fields["variants"] = [
            _sorted_out(
                variant, VariantRecord.model_fields.keys() - {"metafields"}, _SAID_ELSEWHERE_ON_VARIANT
            )
            if isinstance(variant, dict)
            else variant
            for variant in variants
        ]
    return ProductRecord.model_validate(fields)


def _sorted_out(payload: Mapping[str, Any], known: set[str], ignored: set[str]) -> dict[str, Any]:
    # The unit converts a weight, and is also the merchant's choice of how weights are shown.
    taken = (known | ignored) - {"weight_unit"}
    rest = {key: value for key, value in payload.items() if key not in taken}
    return {
        **{key: value for key, value in payload.items() if key in known},
        "particulars": json.loads(json.dumps(particulars(rest), default=str)),
    }
