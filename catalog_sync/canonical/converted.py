"""The id that `convert` gives a product, by which a job knows the product again after an import."""

from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.product import Product


def converted_id(product: Product) -> str:
    """Return the id proposed for a source's product. Shops hold these ids, so the formula must not change."""
    return derive_id("convert", product.id)
