"""commercetools JSON: responses of the HTTP API, drafts for it, and requests for the Import API.

Products may be projections, and references may be expanded.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from catalog_sync.adapters.commercetools.draft_codec import DraftCodec
from catalog_sync.adapters.commercetools.draft_imports import ENDPOINT_OF_IMPORT
from catalog_sync.adapters.commercetools.drafts import ENDPOINTS
from catalog_sync.adapters.commercetools.file_kinds import endpoints_of, import_types
from catalog_sync.adapters.commercetools.file_reader import read_listings
from catalog_sync.adapters.commercetools.keys import stand_in_key
from catalog_sync.adapters.commercetools.listing import Listing
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.glance import Glance, glance_at
from catalog_sync.adapters.files.readings import unread_file
from catalog_sync.adapters.files.support import FileSupport, Scan, Writable
from catalog_sync.adapters.jsonfile import Record, stream_json
from catalog_sync.canonical import Product
from catalog_sync.canonical.converted import converted_id
from catalog_sync.canonical.reading import CatalogLoss, Reading
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

_DRAFTS = "drafts JSON"
_IMPORTS = "Import API JSON"
_DRAFTS_START = re.compile(r'\s*\{\s*"(product-types|tax-categories)"')
_PRODUCTS_START = re.compile(r'\s*\{\s*"products"\s*:\s*\[')
_JSON_NAME = re.compile(r"\.(nd)?json", re.IGNORECASE)
_IMPORT_TYPE = re.compile(rf'"type"\s*:\s*"({"|".join(ENDPOINT_OF_IMPORT)}|product-variant-patch)"')


def recognise(glance: Glance) -> str | None:
    """Name the format of a file that holds products, or requests for the Import API."""
    if _DRAFTS_START.match(glance.json) or {"products", "product-types"} <= glance.keys:
        return _DRAFTS
    if not glance.keys.isdisjoint({"resources", "patches"}) and _IMPORT_TYPE.search(glance.json):
        return _IMPORTS
    if glance.keys.isdisjoint({"masterData", "masterVariant"}) and not {"productType", "slug"} <= glance.keys:
        return None
    return _DRAFTS if _PRODUCTS_START.match(glance.json) else "product JSON"


def scan(path: Path, settings: FileSettings) -> Iterator[Reading]:
    """Read the products of a file, folder or archive, and then name the files that were not read."""
    with unpacked(path) as files:
        listings, unread = _listings(path, files, settings.encoding)
        yield from read_listings(listings, settings)
        yield from unread


def _listings(
    path: Path, files: Sequence[Path], encoding: str | None
) -> tuple[dict[str, Listing], list[CatalogLoss]]:
    by_endpoint, unread = defaultdict(list), []
    is_alone = len(files) == 1 and not path.is_dir()
    for file in files:
        if not is_alone and not _JSON_NAME.search(file.name):
            unread += unread_file(file.name)
            continue
        glance = glance_at(file, encoding)
        if (found := recognise(glance)) == _DRAFTS:
            if len(files) > 1:
                raise InputError(f"{path.name} holds drafts in {file.name}. Name that file itself.")
            return {name: Listing(name, files, encoding, of_drafts=True) for name in _lists_in(glance)}, []
        imports = import_types(glance)
        endpoints = endpoints_of(glance, imports, is_alone=is_alone)
        if not (endpoints or imports):
            endpoints = {"products"} if found else set()
            unread += [] if found else unread_file(file.name)
        for kind in (kind for kind in imports if kind not in ENDPOINT_OF_IMPORT):
            unread += unread_file(file.name, f'import requests of the type "{kind}"')
        for endpoint in endpoints:
            by_endpoint[endpoint].append(file)
    projections = by_endpoint.pop("product-projections", [])
    if not by_endpoint.setdefault("products", projections):
        raise InputError(_without_products(path, [name for name, found in by_endpoint.items() if found]))
    listings = {name: Listing(name, found, encoding, of_drafts=False) for name, found in by_endpoint.items()}
    return listings, unread


def _lists_in(glance: Glance) -> Collection[str]:
    """Name the lists in a file of drafts. One that is left out says nothing, unlike an empty one."""
    if _DRAFTS_START.match(glance.json):
        return ENDPOINTS
    items = stream_json(glance.path, glance.encoding, ENDPOINTS)
    return {"products", *(item.key for item in items if isinstance(item, Record) and item.key)}


def _without_products(path: Path, endpoints: Sequence[str]) -> str:
    held = f", only {' and '.join(sorted(endpoints)).replace('-', ' ')}" if endpoints else ""
    if path.is_dir():
        return f"{path.name} has no products.json, and no other file of products{held}. Put one in it."
    return (
        f"{path.name} holds no products{held}. Put it in a folder beside the products, and name the folder."
    )


def _aliases(product: Product) -> Aliases:
    """A live project finds a product by its proposed id, and a file of drafts by the key made of that."""
    return Aliases(ids=[converted_id(product), stand_in_key(converted_id(product))])


def _open(connection: Connection) -> Scan:
    settings = connection.settings(FileSettings)
    path = connection.resolve(settings.path)
    return lambda: scan(path, settings)


_ADVICE = "Each list is named after its endpoint. POST its drafts there, in the order of the file."
SUPPORT = FileSupport(
    recognise,
    _open,
    {"commercetools": Writable(DraftCodec, ".json", _ADVICE)},
    {"prices_include_tax": True},
    aliases=_aliases,
)
