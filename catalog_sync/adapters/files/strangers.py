"""Say what a file seems to be when it holds no products that we read, and what to do about it."""

import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from catalog_sync.adapters.files.bundle import is_workbook
from catalog_sync.adapters.files.glance import Glance
from catalog_sync.adapters.files.table import find_tables
from catalog_sync.adapters.jsonfile import Record, stream_json
from catalog_sync.errors import InputError
from catalog_sync.textfile import open_text

_EXPORT = "Export the products instead."
_REWRITE = "That format is not read. Rewrite it as a Shopify product CSV, or as a canonical file."
_BESIDE = "Put it in a folder beside the products, and name the folder."

Signs = Sequence[tuple[str, str, Sequence[str]]]
"""What a file seems to be, what to do, and sets of names of which a file of that kind has one whole."""

_BY_COLUMNS: Signs = (
    (
        "a list of orders",
        _EXPORT,
        ("lineitemname", "financialstatus", "ordernumber orderdatetime", "orderid"),
    ),
    ("a WooCommerce product export", _REWRITE, ("regularprice sku", "regulärerpreis artikelnummer")),
    ("a Magento product export", _REWRITE, ("sku attributesetcode", "sku attributeset")),
    ("a BigCommerce product export", _REWRITE, ("itemtype productcodesku", "item sku inventorytracking")),
    ("a PrestaShop product export", _REWRITE, ("pricetaxexcluded", "pricetaxincluded", "pricetaxexcl")),
    ("a Shopware 5 article export", _REWRITE, ("ordernumber mainnumber",)),
    ("a Wix product export", _REWRITE, ("handleid fieldtype",)),
    ("a Squarespace product export", _REWRITE, ("productidnoneditable",)),
    ("an Etsy listings export", _REWRITE, ("title currencycode image1",)),
    ("a Google Shopping feed", _REWRITE, ("imagelink availability",)),
    (
        "a commercetools CSV export",
        "Of commercetools, only JSON is read. Export that, or connect to the project.",
        ("producttype variantid", "producttypekey variantssku"),
    ),
    ("a list of customers", _EXPORT, ("email firstname lastname", "email customernumber")),
)
_BY_KEYS: Signs = (
    (
        "a list of orders or carts",
        _EXPORT,
        ("lineitems", "ordernumber orderdatetime", "incrementid grandtotal"),
    ),
    ("products from WooCommerce's API", _REWRITE, ("regularprice permalink",)),
    ("products from Magento's API", _REWRITE, ("sku attributesetid",)),
    ("products from BigCommerce's API", _REWRITE, ("sku inventorytracking",)),
    ("articles from Shopware 5's API", _REWRITE, ("maindetailid",)),
    ("a list of customers", _EXPORT, ("email firstname lastname", "email customernumber")),
    (
        "a Postman collection",
        "It holds requests. Send one, and save its response to a file.",
        ("info item",),
    ),
    ("an access token", "Use it to request the products, and save that response.", ("accesstoken",)),
    (
        "a list of categories without their products",
        _BESIDE,
        ("ancestors slug", "orderhint slug", "parent name slug", "breadcrumb", "displaynestedproducts"),
    ),
    ("a list of stock counts without their products", _BESIDE, ("sku quantityonstock",)),
)
_BY_START = (
    (
        r"<(!doctype html|html|head|body)\b.*(type=.?password|\blog ?in\b|\bsign ?in\b)",
        "a web page that asks for a login. Log in, and download the export again.",
    ),
    (
        r"<(!doctype html|html|head|body|table)\b",
        "a web page. Download the export itself, or if a spreadsheet opens this one, save it as CSV.",
    ),
    (
        r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet",
        "a spreadsheet in Excel's old XML format. Save it as .xlsx or CSV.",
    ),
    (r"<[?a-z]", "XML, which is not read. Export the products as CSV or JSON."),
    (r"HTTP/[0-9.]+ [0-9]{3}", "a response that was saved with its HTTP headers. Save the body alone."),
    (r'"[\[{]+\\[n"]', 'JSON that was saved inside a JSON string. Unwrap it, as "jq -r ." does.'),
    (r"[\[{]+\s*'", "data as Python prints it. Write it with json.dump."),
    (r"```", "text that was copied with its Markdown fence. Remove the lines of backticks."),
    (r"(//|/\*).*?[\[{]\s*\"", "JSON with a comment before it. Remove the comment."),
    (
        r'(\[\s*\{|\{[ \r]*\n)\s*"format"\s*:\s*"catalog-sync"',
        'a canonical file that was reformatted. Put each record on a line of its own, as "jq -c" does.',
    ),
    (r"-- (mysql|mariadb|phpmyadmin|postgresql)", "a database dump. Export the products as CSV or JSON."),
    (r"version https://git-lfs", 'a Git LFS pointer in place of the file. Fetch that with "git lfs pull".'),
)
_LISTS = ("results", "data", "elements", "items", "orders", "order", "customers", "resources")
_OF_A_PRODUCT = frozenset({"productnumber", "producttype", "masterdata", "handle"})
_START = 2**14
_LONGEST_QUOTE = 200


def what_it_seems(glance: Glance) -> str | None:
    """Return a whole message for a file of a known kind that holds no products of ours, or else `None`."""
    try:
        said = _of_text(glance) or (_of_json if glance.json else _of_table)(glance)
    except InputError:
        return None
    return said and f"{glance.path.name} {said}"


def _of_text(glance: Glance) -> str | None:
    if is_workbook(glance.path):
        return None
    with open_text(glance.path, glance.encoding) as file:
        start = file.read(_START).lstrip()
    found = (what for pattern, what in _BY_START if re.match(pattern, start, re.IGNORECASE | re.DOTALL))
    return next((f"seems to be {what}" for what in found), None)


def _of_table(glance: Glance) -> str | None:
    def seems(headers: Sequence[str]) -> str | None:
        names = set(map(_folded, headers))
        return None if names & {"handle", "urlhandle", "productnumber"} else _matching(_BY_COLUMNS, names)

    tables = find_tables(glance.path, glance.encoding, lambda headers: bool(seems(headers)))
    return seems(tables[0].headers) if tables else None


def _of_json(glance: Glance) -> str | None:
    with closing(stream_json(glance.path, glance.encoding, _LISTS)) as items:
        first = next(items)
    record = first.value if isinstance(first, Record) else first.envelope
    if not isinstance(record, dict) or (names := set(map(_folded, record))) & _OF_A_PRODUCT:
        return None
    if record.get("errors") or record.get("error") or {"statusCode", "message"} <= record.keys():
        quote = f' ("{message[:_LONGEST_QUOTE]}")' if (message := _message(record)) else ""
        return f"holds an error response in place of products{quote}. Correct the request, and send it again."
    if not isinstance(first, Record):
        return "holds an empty list. Check the request's filter, and which shop it went to."
    return _matching(_BY_KEYS, names)


def _matching(signs: Signs, names: set[str]) -> str | None:
    for what, advice, alternatives in signs:
        if any(names.issuperset(each.split()) for each in alternatives):
            return f"seems to be {what}. {advice}"
    return None


def _message(error: Any) -> str | None:
    """Find the platform's own words in an error response."""
    if isinstance(error, list):
        return _message(error[0]) if error else None
    if isinstance(error, Mapping):
        keys = ("message", "detail", "error_description", "title", "errors", "error")
        return next(filter(None, (_message(error.get(key)) for key in keys)), None)
    return " ".join(error.split()) if isinstance(error, str) else None


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
