from catalog_sync.canonical import Product


def for_the_outlet(product: Product) -> Product | None:
    """Only the variants that are reduced, and no product that has none."""
    reduced = tuple(each for each in product.variants if any(price.compare_at for price in each.prices))
    if not reduced:
        return None
    return product.but(variants=reduced, tags=(*product.tags, "outlet"))
