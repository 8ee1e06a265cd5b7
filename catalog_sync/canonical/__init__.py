"""The one product model that every platform is translated to and from."""

from catalog_sync.canonical.attribute import (
    Attribute,
    AttributeDefinition,
    BooleanAttribute,
    Choice,
    ChoiceAttribute,
    DateAttribute,
    DateTimeAttribute,
    JsonAttribute,
    LocalizedAttribute,
    Money,
    MoneyAttribute,
    NumberAttribute,
    ProductType,
    Reference,
    ReferenceAttribute,
    TextAttribute,
    TimeAttribute,
)
from catalog_sync.canonical.category import Brand, Category
from catalog_sync.canonical.jsonl import json_schema, read_catalog, write_catalog
from catalog_sync.canonical.loss import Loss, LossKind
from catalog_sync.canonical.media import Media
from catalog_sync.canonical.presentation import Visibility
from catalog_sync.canonical.price import Amount, Cost, Price, Tier
from catalog_sync.canonical.product import Product
from catalog_sync.canonical.seo import Seo
from catalog_sync.canonical.stock import StockLevel
from catalog_sync.canonical.tax import CountryRate, TaxClass
from catalog_sync.canonical.variant import Dimensions, Option, Variant

__all__ = [
    "Amount",
    "Attribute",
    "AttributeDefinition",
    "BooleanAttribute",
    "Brand",
    "Category",
    "Choice",
    "ChoiceAttribute",
    "Cost",
    "CountryRate",
    "DateAttribute",
    "DateTimeAttribute",
    "Dimensions",
    "JsonAttribute",
    "LocalizedAttribute",
    "Loss",
    "LossKind",
    "Media",
    "Money",
    "MoneyAttribute",
    "NumberAttribute",
    "Option",
    "Price",
    "Product",
    "ProductType",
    "Reference",
    "ReferenceAttribute",
    "Seo",
    "StockLevel",
    "TaxClass",
    "TextAttribute",
    "Tier",
    "TimeAttribute",
    "Variant",
    "Visibility",
    "json_schema",
    "read_catalog",
    "write_catalog",
]
