"""commercetools JSON: a folder of paged responses, a single one, one product, or a file of drafts.

Products may be projections, and references may be expanded.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from catalog_sync.adapters.commercetools.draft_codec import DraftCodec
from catalog_sync.adapters.commercetools.drafts import ENDPOINTS
from catalog_sync.adapters.commercetools.file_reader import read_listings
from catalog_sync.adapters.commercetools.keys import stand_in_key
from catalog_sync.adapters.commercetools.listing import Listing
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.adapters.files.bundle import unpacked
from catalog_sync.adapters.files.glance import Glance, glance_at
from catalog_sync.adapters.files.parts import series_of
from catalog_sync.adapters.files.support import FileSupport, Scan, Writable
from catalog_sync.canonical import Product
from catalog_sync.canonical.converted import converted_id
from catalog_sync.canonical.reading import Reading
from catalog_sync.config.connection import Connection
from catalog_sync.errors import InputError

_DRAFTS = "drafts JSON"
_DRAFTS_START = re.compile(r'\s*\{\s*"(product-types|tax-categories)"')
_NAMED = frozenset({*ENDPOINTS, "variants", "product-projections"})


def recognise(glance: Glance) -> str | None:
    if _DRAFTS_START.match(glance.json) or {"products", "product-types"} <= glance.keys:
        return _DRAFTS
    is_product = not glance.keys.isdisjoint({"masterData", "masterVariant"})
    return "product JSON" if is_product or {"productType", "typeId", "slug"} <= glance.keys else None


def scan(path: Path, settings: FileSettings) -> Iterator[Reading]:
    with unpacked(path) as files:
        yield from read_listings(_listings(path, files, settings.encoding), settings)


def _listings(path: Path, files: Sequence[Path], encoding: str | None) -> dict[str, Listing]:
    by_endpoint = defaultdict(list)
    for file in files:
        is_alone = len(files) == 1 and not path.is_dir()
        found = recognise(glance_at(file, encoding)) if is_alone or ".json" in file.name.lower() else None
        if found == _DRAFTS:
            if len(files) > 1:
                raise InputError(f"{path.name} holds drafts in {file.name}. Name that file itself.")
            return {endpoint: Listing(endpoint, files, encoding, of_drafts=True) for endpoint in ENDPOINTS}
        if not is_alone and series_of(file) in _NAMED and ".json" in file.name.lower():
            by_endpoint[series_of(file)].append(file)
        elif found or is_alone:
            by_endpoint["products"].append(file)
    projections = by_endpoint.pop("product-projections", [])
    if not by_endpoint.setdefault("products", projections):
        raise InputError(
            f"{path.name} has no products.json. A commercetools folder holds one response per resource."
        )
    return {
        endpoint: Listing(endpoint, found, encoding, of_drafts=False)
        for endpoint, found in by_endpoint.items()
    }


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
