"""Find the products that a target got by importing a file that `convert` made of the job's source."""

from collections.abc import Callable, Sequence

from catalog_sync.adapters.contract import Target
from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.canonical import Product
from catalog_sync.reconcile.claims import Claims
from catalog_sync.reconcile.match import skus_disagree, skus_of


def find_imported(
    sources: Sequence[Product], aliases_of: Callable[[Product], Aliases], target: Target, claims: Claims
) -> dict[str, Product]:
    """Return the imported counterpart of each source product that has one, by the source product's id."""
    aliases = {source.id: aliases_of(source) for source in sources}
    ids = {id_ for each in aliases.values() for id_ in each.ids}
    # A format that goes by names keeps SKUs as they are, so a unique one has found its product already.
    names = {
        name for source in sources if not _has_unique_sku(source, claims) for name in aliases[source.id].names
    }
    by_id = target.fetch(ids) if ids else {}
    named = target.find(skus=(), keys=names, slugs=()) if names else []
    by_name = {product.key: product for product in named if product.key in names}
    counterparts: dict[str, Product] = {}
    for source in sources:
        own = aliases[source.id]
        found = (*map(by_id.get, own.ids), *map(by_name.get, own.names))
        # Two suppliers' files can give different products one id.
        if match := next((each for each in found if each and not skus_disagree(source, each)), None):
            counterparts[source.id] = match
    return counterparts


def _has_unique_sku(source: Product, claims: Claims) -> bool:
    return any(len(claims.of_sku(sku)) == 1 for sku in skus_of(source))
