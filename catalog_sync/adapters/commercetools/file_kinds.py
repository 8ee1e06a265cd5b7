"""Tell which endpoints' resources or drafts a commercetools file holds."""

from contextlib import closing
from pathlib import Path
from typing import Any

from catalog_sync.adapters.commercetools.draft_imports import ENDPOINT_OF_IMPORT, import_type
from catalog_sync.adapters.commercetools.drafts import ENDPOINTS
from catalog_sync.adapters.files.glance import Glance
from catalog_sync.adapters.files.parts import series_of
from catalog_sync.adapters.jsonfile import Record, stream_json

_NAMED = frozenset({*ENDPOINTS, "variants", "product-projections"})
_TELLTALES = (
    ("products", {"productType"}),
    ("products", {"masterData"}),
    ("products", {"productProjection"}),
    ("prices", {"productVariant", "value"}),
    ("product-variants", {"product", "isMasterVariant"}),
    ("variants", {"product", "sku"}),
    ("variants", {"product", "variantId", "current"}),
    ("standalone-prices", {"sku", "value"}),
    ("inventory", {"sku", "quantityOnStock"}),
    ("tax-categories", {"name", "rates"}),
    ("customer-groups", {"groupName"}),
    ("channels", {"key", "roles"}),
    ("product-types", {"name", "attributes"}),
    ("categories", {"name", "slug"}),
)
"""An endpoint, and keys that only its resources have once those above it are ruled out."""


def import_types(glance: Glance) -> list[str]:
    """Return the types of the import requests in a file, each once."""
    if glance.keys.isdisjoint({"resources", "patches"}):
        return []
    records = (
        item for item in stream_json(glance.path, glance.encoding, ("results",)) if isinstance(item, Record)
    )
    return list(dict.fromkeys(filter(None, (import_type(record.value) for record in records))))


def endpoints_of(glance: Glance, imports: list[str], *, is_alone: bool) -> set[str]:
    """Go by the requests' types, else by the name of a file among several, else by its first record."""
    if imports:
        return {ENDPOINT_OF_IMPORT[kind] for kind in imports if kind in ENDPOINT_OF_IMPORT}
    if is_alone:
        return {"products"}
    named = series_of(glance.path)
    if named in _NAMED and named != "variants":
        return {named}
    first = _first_record(glance.path, glance.encoding) if glance.json else None
    keys = first.keys() if isinstance(first, dict) else set()
    found = next((endpoint for endpoint, telltales in _TELLTALES if telltales <= keys), None)
    return {found} if found else {named} & _NAMED


def _first_record(path: Path, encoding: str | None) -> Any:
    with closing(stream_json(path, encoding, ("results",))) as items:
        return next((item.value for item in items if isinstance(item, Record)), None)
