"""Complete a product that the target got by importing a file that `convert` wrote."""

from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.converted import converted_id
from catalog_sync.canonical.memory import Baseline
from catalog_sync.reconcile.fit import with_defaults


def shown_after_import(
    source: Product, current: Product | None, baseline: Baseline | None, capabilities: Capabilities
) -> Product:
    """Give the source the visibility of a new product, when a job first adopts its imported counterpart.

    A file cannot name a shop's sales channels, so such a product is in none without anyone having hidden it.
    """
    is_first_sync = baseline is None or baseline.is_tentative
    if not (is_first_sync and current and current.id == converted_id(source)):
        return source
    if any(entry.level != "hidden" for entry in current.visibility):
        return source
    return source.but(**with_defaults(source, capabilities).stated(["visibility"]))
