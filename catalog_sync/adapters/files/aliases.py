"""The ids and names under which a shop holds a product after importing a file that `convert` wrote.

A file cannot always keep a product's SKUs, key and slugs, and the source may have none. A later job finds
such a product by these aliases, and so makes no duplicate.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from catalog_sync.canonical import Product
from catalog_sync.canonical.converted import converted_id


@dataclass(frozen=True)
class Aliases:
    ids: Sequence[str] = ()
    """For a target's `fetch`."""
    names: Sequence[str] = ()
    """Keys or slugs, for a target's `find`."""


def by_converted_id(product: Product) -> Aliases:
    """Return the aliases for a format that takes the proposed id into the shop."""
    return Aliases(ids=[converted_id(product)])
