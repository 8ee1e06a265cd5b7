"""A product as a target holds it, without the changes that a source makes for other shops. Pure."""

from pydantic import ValidationError

from catalog_sync.adapters.shopify.bulk_lines import rejected_family
from catalog_sync.adapters.shopify.decode_nodes import decode_family
from catalog_sync.adapters.shopify.nodes import Family
from catalog_sync.adapters.shopify.publishing import with_note
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.canonical import Product
from catalog_sync.canonical.reading import Rejected
from catalog_sync.errors import Refusal


def as_target(found: Family | Rejected, shop: Shop, place: str) -> Product:
    """Raise `Refusal`, which names the product and the cause, if it cannot be read."""
    if isinstance(found, Rejected):
        raise Refusal(found.reason)
    try:
        return with_note(decode_family(found, shop), found.product)
    except (ValidationError, Refusal) as error:
        raise Refusal(rejected_family(found, error, place).reason) from None
