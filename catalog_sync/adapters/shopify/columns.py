"""The product CSV's columns, in both header generations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from catalog_sync.adapters.files.table import tidy
from catalog_sync.canonical.identity import fold_name

_HEADERS = {
    "handle": ("Handle", "URL handle"),
    "title": ("Title",),
    "body_html": ("Body (HTML)", "Description"),
    "vendor": ("Vendor",),
    "category": ("Product Category", "Standardized Product Type"),
    "product_type": ("Type", "Custom Product Type"),
    "tags": ("Tags",),
    "published": ("Published", "Published on online store"),
    **{
        f"option{number}{part}": (f"Option{number} {header}",)
        for number in (1, 2, 3)
        for part, header in (("_name", "Name"), ("", "Value"), ("_linked_to", "Linked To"))
    },
    "sku": ("Variant SKU", "SKU"),
    "grams": ("Variant Grams", "Weight value (grams)"),
    "inventory_management": ("Variant Inventory Tracker", "Inventory tracker"),
    "inventory_quantity": ("Variant Inventory Qty", "Inventory quantity"),
    "inventory_policy": ("Variant Inventory Policy", "Continue selling when out of stock"),
    "fulfillment_service": ("Variant Fulfillment Service", "Fulfillment service"),
    "price": ("Variant Price", "Price"),
    "compare_at_price": ("Variant Compare At Price", "Compare-at price"),
    "requires_shipping": ("Variant Requires Shipping", "Requires shipping"),
    "taxable": ("Variant Taxable", "Charge tax"),
    "barcode": ("Variant Barcode", "Variant Barcodes", "Barcode", "Barcodes"),
    "image_src": ("Image Src", "Product image URL"),
    "image_position": ("Image Position",),
    "image_alt": ("Image Alt Text",),
    "gift_card": ("Gift Card",),
    "seo_title": ("SEO Title",),
    "seo_description": ("SEO Description",),
    "variant_image": ("Variant Image", "Variant image URL"),
    "weight_unit": ("Variant Weight Unit", "Weight unit for display"),
    "tax_code": ("Variant Tax Code", "Tax code"),
    "cost": ("Cost per item",),
    "status": ("Status",),
}
HEADER_OF = {name: headers[0] for name, headers in _HEADERS.items()}
"""As exports spell and order them."""
_FIELD_BY_HEADER = {fold_name(header): name for name, headers in _HEADERS.items() for header in headers}
_METAFIELD = re.compile(r"(?P<label>.*?)\s*\(product\.metafields\.(?P<key>[^)\s]+)\)", re.IGNORECASE)
_GOOGLE = re.compile(r"google shopping / (?P<name>.+)")
_GOOGLE_RENAMED = {
    "manufacturer part number (mpn)": "mpn",
    "ad group name": "adwords grouping",
    "ads labels": "adwords labels",
}
_MARKET = re.compile(r"(?P<field>included|price|compare[ -]at price) / (?P<market>.+)", re.IGNORECASE)


@dataclass
class Columns:
    """Where each thing is in a row."""

    headers: Sequence[str]
    fields: dict[str, int] = field(default_factory=dict)
    metafields: dict[int, tuple[str, str]] = field(default_factory=dict)
    """Key and label."""
    markets: dict[int, tuple[str, str]] = field(default_factory=dict)
    """`included`, `price` or `compare_at_price`, and the market's name."""
    others: list[int] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)


def is_header(cells: Sequence[str]) -> bool:
    fields = {_FIELD_BY_HEADER.get(fold_name(tidy(cell))) for cell in cells} - {None}
    # An inventory export has handles too, and a row for each location.
    return (
        "handle" in fields and len(fields) > 1 and not {"location", "hs code"} <= set(map(fold_name, cells))
    )


def locate(cells: Sequence[str]) -> Columns:
    columns = Columns([tidy(cell) for cell in cells])
    for index, header in enumerate(columns.headers):
        folded = fold_name(header)
        if name := _FIELD_BY_HEADER.get(folded):
            if columns.fields.setdefault(name, index) != index:
                columns.repeated.append(header)
        elif match := _METAFIELD.fullmatch(header):
            columns.metafields[index] = match["key"].lower(), match["label"] or match["key"]
        elif match := _GOOGLE.fullmatch(folded):
            name = _GOOGLE_RENAMED.get(match["name"], match["name"])
            columns.metafields[index] = f"google_shopping.{name.replace(' ', '_')}", header
        elif match := _MARKET.fullmatch(header):
            columns.markets[index] = re.sub("[ -]", "_", match["field"].lower()), match["market"]
        else:
            columns.others.append(index)
    return columns


def metafield_header(key: str, label: str) -> str:
    """One that `locate` finds this metafield in."""
    is_google = locate([label]).metafields.get(0) == (key, label)
    return label if is_google else f"{tidy(label)} (product.metafields.{key})"


def market_header(name: str, market: str) -> str:
    return f"{name.replace('_', ' ').title()} / {market}"


def usual_header(header: str) -> str:
    """As exports spell it, if it is a column that we know."""
    return HEADER_OF.get(_FIELD_BY_HEADER.get(fold_name(header), ""), header)
