"""Field groups: the unit in which a job owns a product."""

from typing import Literal, get_args

FieldGroup = Literal[
    "content", "seo", "attributes", "variants", "prices", "stock", "media", "categories", "status"
]
ALL_GROUPS: tuple[FieldGroup, ...] = get_args(FieldGroup)

FIELDS_OF: dict[FieldGroup, tuple[str, ...]] = {
    "content": ("name", "description", "brand", "tags", "extensions"),
    "seo": ("slug", "seo", "search_keywords"),
    "attributes": ("product_type", "attributes"),
    "variants": ("key", "options", "sku", "barcode", "weight_grams", "dimensions", "requires_shipping"),
    "prices": ("prices", "costs", "tax"),
    "stock": ("stock", "stock_policy"),
    "media": ("media", "cover"),
    "categories": ("categories",),
    "status": ("status", "visibility", "active"),
}
"""A field is in the same group on a product and on a variant."""

GROUP_OF: dict[str, FieldGroup] = {field: group for group, fields in FIELDS_OF.items() for field in fields}
