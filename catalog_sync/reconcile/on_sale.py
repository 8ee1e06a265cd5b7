"""Tell what buyers are offered, and what a change takes off sale."""

from catalog_sync.canonical import Product, Variant
from catalog_sync.reconcile.claims import Claims


def on_sale(product: Product | None) -> list[Variant]:
    """Return the variants that buyers are offered, whether or not they are in stock."""
    if product is None or product.status != "active":
        return []
    if product.visibility and all(entry.level == "hidden" for entry in product.visibility):
        return []
    return [variant for variant in product.variants if variant.active]


def going_off_sale(current: Product | None, wanted: Product | None, source_id: str, claims: Claims) -> int:
    """Count the variants that a change takes off sale. One that moves to another product stays on sale."""
    staying = on_sale(wanted)
    ids, skus = {variant.id for variant in staying}, {variant.sku for variant in staying if variant.sku}
    leaving = (each for each in on_sale(current) if each.id not in ids and each.sku not in skus)
    return sum(not (each.sku and claims.owner_of(each.sku) not in (None, source_id)) for each in leaving)
