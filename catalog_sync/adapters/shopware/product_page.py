"""Make a slug the one address of a product with variants.

Left to itself, Shopware opens a parent's URL on the cheapest variant, and gives that variant's generated URL
as the canonical one. So the parent is made its variants' canonical product and is shown in listings, and
the first variant on sale becomes the main variant.
"""

from collections.abc import Mapping
from typing import Any

from catalog_sync.adapters.shopware.rows import Json, ProductRow
from catalog_sync.adapters.shopware.shared import settings
from catalog_sync.adapters.shopware.shop import extension
from catalog_sync.adapters.shopware.writes import Writes
from catalog_sync.canonical import Product

CANONICAL = "canonicalProduct"
"""The key in a target's extension. It is "self" where we set it, and "other" where a merchant did."""


def decode_canonical(row: ProductRow) -> str | None:
    if row.parent_id or not row.canonical_product_id:
        return None
    return "self" if row.canonical_product_id == row.id else "other"


def write_canonical(
    wanted: Mapping[str, Any], current: Mapping[str, Any], row_id: str, writes: Writes
) -> None:
    is_self = wanted.get(CANONICAL) == "self"
    if is_self != (current.get(CANONICAL) == "self"):
        writes.follow_ups["product"].append({"id": row_id, "canonicalProductId": row_id if is_self else None})


def admit_page(product: Product, current: Product | None) -> Product:
    """Add these settings to a product that has a slug, unless the merchant has arranged its page."""
    given, stored = settings(product), settings(current) if current else {}
    is_ours = stored.get(CANONICAL) == "self"
    if not (product.states("slug") and product.states("options")):
        # A source that tells only part of the product takes nothing back.
        kept = {name: stored[name] for name in ("listing", CANONICAL) if is_ours and name in stored}
        return product.revised(extensions=extension({**kept, **given}))
    is_theirs = CANONICAL in stored or ("listing" in stored and "listing" not in given)
    if product.is_simple or not product.slug or (is_theirs and not is_ours):
        return product
    if any(variant.slug for variant in product.variants):
        return product
    added = {"listing": _listing(product, current), CANONICAL: "self"}
    return product.but(extensions=extension({**added, **given}))


def without_page(product: Product) -> Product:
    """Return a source's product without the settings that `admit_page` added, which must not travel on."""
    own = dict(settings(product))
    if CANONICAL not in own:
        return product
    if own.pop(CANONICAL) == "self" and product.slug:
        # Shopware keeps no order of variants, so the main one says which was first.
        main = own.get("listing", {}).get("mainVariant")
        ordered = product.but(variants=tuple(sorted(product.variants, key=lambda each: each.sku != main)))
        if own.get("listing") == _listing(ordered, None):
            del own["listing"]
            product = ordered
    return product.but(extensions=extension(own))


def _listing(product: Product, current: Product | None) -> Json:
    """The page answers 404 if its main variant is off sale, so that is never chosen."""
    stored = {variant.id: variant for variant in current.variants} if current else {}
    on_sale = (
        variant.sku
        for variant in product.variants
        if (variant if variant.states("active") else stored.get(variant.id, variant)).active
    )
    main = next(filter(None, on_sale), None)
    return {"displayParent": True, **({"mainVariant": main} if main else {})}
