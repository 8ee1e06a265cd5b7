"""The columns of a product table: Shopify's in both header generations, and Matrixify's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from catalog_sync.adapters.files.table import Row, tidy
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
    "collection": ("Collection",),
}
HEADER_OF = {name: headers[0] for name, headers in _HEADERS.items()}
"""As exports spell and order them."""
_FIELD_BY_HEADER = {fold_name(header): name for name, headers in _HEADERS.items() for header in headers}
_OTHER_HEADERS = {
    "category": ("Category", "Standard Product Type"),
    "product_type": ("Product Type",),
    "cost": ("Variant Cost",),
    "inventory_quantity": ("Variant Inventory Quantity",),
    "published_at": ("Published At",),
    "published_scope": ("Published Scope",),
    "template_suffix": ("Template Suffix",),
    "requires_selling_plan": ("Requires Selling Plan",),
    "requires_components": ("Variant Requires Components",),
    "category_id": ("Category: ID",),
    "custom_collections": ("Custom Collections", "Collections"),
    "smart_collections": ("Smart Collections",),
    "image_type": ("Image Type",),
    "position": ("Variant Position",),
    "weight": ("Variant Weight",),
    "harmonized_system_code": ("Variant HS Code",),
    "country_of_origin": ("Variant Country of Origin",),
    "row_number": ("Row #",),
    "top_row": ("Top Row",),
    "command": ("Command",),
    "tags_command": ("Tags Command",),
    "image_command": ("Image Command",),
    "variant_command": ("Variant Command",),
    "generates_variants": ("Variant Generate From Options",),
}
"""Those of Matrixify and other apps, which we read and do not write."""
_MATRIXIFY_FIELDS = frozenset({"row_number", "top_row", "command", "variant_command", "tags_command"})
_MATRIXIFY_BOOKKEEPING = frozenset(
    {"id", "id (ref)", "variant id", "variant inventory item id", "url", "created at", "updated at"}
    | {"total inventory qty", "image width", "image height", "import result", "import comment"}
)
"""What the shop or the app works out by itself."""
_SEPARATORS = re.compile(r"[\s_.:()-]+")
_FIELD_BY_WORDS = {
    _SEPARATORS.sub("", fold_name(header)): name
    for table in (_HEADERS, _OTHER_HEADERS)
    for name, headers in table.items()
    for header in headers
}
"""Scripts and data-frame tools respell a header as `variant_price` or `Body..HTML.`."""
_METAFIELD = re.compile(
    r"(?P<label>.*?)\s*\((?P<owner>product|variant)\.metafields\.(?P<key>[^)\s]+)\)", re.IGNORECASE
)
_TYPED_METAFIELD = re.compile(
    r"(?P<owner>variant )?metafield ?: ?(?P<key>[^\[\]]+?)(?: ?\[(?P<type>[^\]]*)\])?", re.IGNORECASE
)
_SEO_METAFIELDS = {"global.title_tag": "seo_title", "global.description_tag": "seo_description"}
_STOCK = re.compile(r"inventory (?P<state>[a-z ]+?) ?: ?(?P<location>.+)", re.IGNORECASE)
_ROW_INDEX = re.compile(r"unnamed: 0(\.[0-9])?")
_GOOGLE = re.compile(r"google shopping / (?P<name>.+)")
_GOOGLE_RENAMED = {
    "manufacturer part number (mpn)": "mpn",
    "ad group name": "adwords grouping",
    "ads labels": "adwords labels",
}
_MARKET = re.compile(r"(?P<field>included|price|compare[ -]at price) / (?P<market>.+)", re.IGNORECASE)


class MetafieldColumn(NamedTuple):
    key: str
    label: str
    type: str | None = None
    """Only Matrixify's headers name one."""


@dataclass
class Columns:
    """Where each thing is in a row."""

    headers: Sequence[str]
    fields: dict[str, int] = field(default_factory=dict)
    metafields: dict[int, MetafieldColumn] = field(default_factory=dict)
    variant_metafields: dict[int, MetafieldColumn] = field(default_factory=dict)
    markets: dict[int, tuple[str, str]] = field(default_factory=dict)
    """`included`, `price` or `compare_at_price`, and the market's name."""
    stock: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The state of a quantity, such as `available` or `on hand`, and the location's name."""
    id: int | None = None
    """Matrixify's product id, which ties rows without a handle to their product."""
    others: list[int] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)

    def text(self, row: Row, name: str) -> str:
        """Return the row's trimmed cell for a field, or a blank if the table or the row lacks it."""
        index = self.fields.get(name, len(row.cells))
        return row.cells[index].strip() if index < len(row.cells) else ""

    def header(self, name: str) -> str:
        return self.headers[self.fields[name]]

    @property
    def is_matrixify(self) -> bool:
        typed = (each.type for each in (*self.metafields.values(), *self.variant_metafields.values()))
        marks = {"body html", "variant id"}.intersection(map(fold_name, self.headers))
        return bool(marks or self.stock or _MATRIXIFY_FIELDS & self.fields.keys() or any(typed))


def locate(cells: Sequence[str]) -> Columns:
    """Find each column by its header. Shopify's own spelling of a header wins over any other."""
    columns = Columns([tidy(cell) for cell in cells])
    rest = []
    for index, header in enumerate(columns.headers):
        if not (name := _FIELD_BY_HEADER.get(fold_name(header))):
            rest.append(index)
        elif columns.fields.setdefault(name, index) != index:
            columns.repeated.append(header)
    columns.others = [index for index in rest if not _place(columns, index)]
    if columns.is_matrixify:
        folded = {index: fold_name(columns.headers[index]) for index in columns.others}
        columns.id = next((index for index, header in folded.items() if header == "id"), None)
        # The last part of the category's path says no more than the path.
        known = _MATRIXIFY_BOOKKEEPING | ({"category: name"} if "category" in columns.fields else set())
        columns.others = [index for index, header in folded.items() if header not in known]
    return columns


def _place(columns: Columns, index: int) -> bool:
    """Note what the column holds, and say whether its header is one that we know."""
    header = columns.headers[index]
    folded = fold_name(header)
    if name := _FIELD_BY_WORDS.get(_SEPARATORS.sub("", folded)):
        return columns.fields.setdefault(name, index) == index
    if match := _METAFIELD.fullmatch(header):
        owner = columns.metafields if match["owner"].lower() == "product" else columns.variant_metafields
        owner[index] = MetafieldColumn(match["key"].lower(), match["label"] or match["key"])
    elif match := _TYPED_METAFIELD.fullmatch(folded):
        key = match["key"] if "." in match["key"] else f"global.{match['key']}"
        if key in _SEO_METAFIELDS and not match["owner"]:
            return columns.fields.setdefault(_SEO_METAFIELDS[key], index) == index
        owner = columns.variant_metafields if match["owner"] else columns.metafields
        owner[index] = MetafieldColumn(key, key.partition(".")[2] or key, (match["type"] or "string").strip())
    elif match := _GOOGLE.fullmatch(folded):
        name = _GOOGLE_RENAMED.get(match["name"], match["name"])
        columns.metafields[index] = MetafieldColumn(f"google_shopping.{name.replace(' ', '_')}", header)
    elif match := _MARKET.fullmatch(header):
        columns.markets[index] = re.sub("[ -]", "_", match["field"].lower()), match["market"]
    elif match := _STOCK.fullmatch(header):
        columns.stock[index] = match["state"].lower(), match["location"]
    elif folded == "variant inventory adjust":
        columns.stock[index] = "adjust", ""
    else:
        return bool(_ROW_INDEX.fullmatch(folded))
    return True


def metafield_header(key: str, label: str) -> str:
    """One that `locate` finds this metafield in."""
    is_google = locate([label]).metafields.get(0) == MetafieldColumn(key, label)
    return label if is_google else f"{tidy(label)} (product.metafields.{key})"


def market_header(name: str, market: str) -> str:
    return f"{name.replace('_', ' ').title()} / {market}"


def usual_headers(columns: Columns) -> list[str]:
    """Return the table's headers, with Shopify's own spelled as its exports spell them."""
    usual = {index: HEADER_OF[name] for name, index in columns.fields.items() if name in HEADER_OF}
    return [usual.get(index, header) for index, header in enumerate(columns.headers)]
