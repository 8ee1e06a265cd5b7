"""Which products changed in a span of time.

Only a product's own data moves its timestamp, so every resource that it is read with is asked as well.
That takes one request each while nothing has changed. Deleted resources leave no trace.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import datetime

from catalog_sync.adapters.commercetools.client import Client
from catalog_sync.adapters.commercetools.predicates import among, quoted
from catalog_sync.adapters.commercetools.reader import Reader
from catalog_sync.adapters.commercetools.resources import VariantResource, instant
from catalog_sync.errors import AccessError

_USING = {
    "product-type": "productType(id {})",
    "tax-category": "taxCategory(id {})",
    "category": "masterData(current(categories(id {})) or staged(categories(id {})))",
}


def changed(client: Client, reader: Reader, since: datetime, until: datetime | None) -> Iterator[str]:
    span = f"lastModifiedAt >= {quoted(instant(since))}"
    span += f" and lastModifiedAt <= {quoted(instant(until))}" if until else ""
    is_modular = reader.project.is_modular
    yield from client.ids("products", span)
    if is_modular:
        yield from (each.product.id for each in client.each("variants", VariantResource, span))
    yield from _holders(client, reader, "inventory", span)
    # Without this scope, a catalog of embedded prices is still read whole, and any other fails when read.
    with suppress(*([] if is_modular else [AccessError])):
        yield from _holders(client, reader, "standalone-prices", span)
    for kind, template in _USING.items():
        table = reader.project.tables[kind]
        found = client.every(table.path, table.model, span)
        table.absorb(found)
        for where in among(template, _with_dependants(reader, kind, {each.id for each in found})):
            yield from client.ids("products", where)


def _holders(client: Client, reader: Reader, path: str, span: str) -> Iterator[str]:
    for page in client.pages(path, span):
        yield from (product.id for product in reader.holders({each["sku"] for each in page}))


def _with_dependants(reader: Reader, kind: str, ids: Collection[str]) -> set[str]:
    """A product carries the ancestors of its categories, and the types that are nested in its own."""
    found, news = set(ids), set(ids)
    while news:
        table = reader.whole_table(kind)
        news = {each.id for each in table if any(link.id in news for link in each.rests_on)} - found
        found |= news
    return found
