"""The fields that a query may name. A list is described by its elements."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

Scalar = Literal["text", "id", "number", "boolean", "moment", "any"]
Fields: TypeAlias = Mapping[str, "Scalar | Fields"]

# Stands for every name, such as the locales of a text.
ANY_NAME = "*"

LOCALIZED: Fields = {ANY_NAME: "text"}
LINK: Fields = {"typeId": "text", "id": "id"}
RESOURCE: Fields = {
    "id": "id",
    "key": "text",
    "version": "number",
    "createdAt": "moment",
    "lastModifiedAt": "moment",
}
MONEY: Fields = {"type": "text", "currencyCode": "text", "centAmount": "number", "fractionDigits": "number"}
PRICE: Fields = {
    "id": "id",
    "key": "text",
    "value": MONEY,
    "country": "text",
    "customerGroup": LINK,
    "channel": LINK,
    "validFrom": "moment",
    "validUntil": "moment",
    "tiers": {"minimumQuantity": "number", "value": MONEY},
    "discounted": {"value": MONEY, "discount": LINK},
}
ATTRIBUTE: Fields = {"name": "text", "value": "any"}
ASSET: Fields = {"id": "id", "key": "text", "name": LOCALIZED, "description": LOCALIZED, "tags": "text"}
PAGE_TEXTS: Fields = dict.fromkeys(
    ("name", "slug", "description", "metaTitle", "metaDescription", "metaKeywords"), LOCALIZED
)
VARIANT_DATA: Fields = {
    "sku": "text",
    "attributes": ATTRIBUTE,
    "images": {"url": "text", "label": "text"},
    "assets": ASSET,
}
_VARIANT: Fields = {**VARIANT_DATA, "id": "number", "key": "text", "prices": PRICE}
PRODUCT_DATA: Fields = {
    **PAGE_TEXTS,
    "categories": LINK,
    "attributes": ATTRIBUTE,
    "searchKeywords": {ANY_NAME: {"text": "text"}},
    "masterVariant": _VARIANT,
    "variants": _VARIANT,
    "defaultVariant": LINK,
}
PRODUCT: Fields = {**RESOURCE, "productType": LINK, "taxCategory": LINK, "state": LINK, "priceMode": "text"}
PUBLICATION: Fields = {"published": "boolean", "hasStagedChanges": "boolean"}
