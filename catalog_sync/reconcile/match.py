"""Finding the target's product for a source product that has no link yet."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from catalog_sync.canonical import Product
from catalog_sync.canonical.identity import fold_sku
from catalog_sync.canonical.memory import Link
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.claims import Claims

GENERATED_END = re.compile("-[0-9a-f]{8}$")
"""How a SKU that we generated ends."""


class Candidates:
    """Products of the target that no other source product is linked to."""

    def __init__(
        self, products: Iterable[Product], own: Collection[str] = (), leaving: Collection[str] = ()
    ) -> None:
        """`own` are the ids of those that the job has linked, and `leaving` those that it would withdraw."""
        self._own, self._leaving = own, leaving
        self._by_sku: dict[str, list[Product]] = defaultdict(list)
        self._by_name: dict[str, list[Product]] = defaultdict(list)
        self._taken: set[str] = set()
        for product in products:
            for sku in skus_of(product):
                self._by_sku[fold_sku(sku)].append(product)
            for name in _names(product):
                self._by_name[name].append(product)

    def take(self, source: Product, claims: Claims) -> Product | None:
        """Match by SKUs that are unique on both sides, then by key or slug. Raise `Refusal` if in doubt."""
        unique = [fold_sku(sku) for sku in skus_of(source) if len(claims.of_sku(sku)) == 1]
        found = self._free(self._by_sku[sku][0] for sku in unique if len(self._by_sku[sku]) == 1)
        if found:
            # The job may regroup its own products. Each goes to the one that has its first SKU.
            found = [each for each in found if each.id not in self._own or _heir(each, claims) == source.id]
            found = [each for each in found if each.id not in self._leaving] or found[:1]
            if not found:
                return None
            match = _only(found, "Its SKUs belong to")
            if match.id not in self._own:
                _require_same_family(source, match, claims)
        else:
            named = self._free(product for name in _names(source) for product in self._by_name[name])
            # SKUs outrank handles: two suppliers may share a handle, and a merchant may reuse one.
            found = [
                product
                for product in named
                if not (skus_disagree(source, product) or _claimed_by_others(source, product, claims))
            ]
            if not found:
                return None
            match = _only(found, "Its key and slugs belong to")
        self._taken.add(match.id)
        return match

    def _free(self, products: Iterable[Product]) -> list[Product]:
        return list({product.id: product for product in products if product.id not in self._taken}.values())


def skus_of(product: Product) -> list[str]:
    return [variant.sku for variant in product.variants if variant.sku]


def skus_disagree(one: Product, other: Product) -> bool:
    """Tell whether both have SKUs, and none in common. A generated SKU counts as what it was made from."""
    ours, theirs = ({fold_sku(sku) for sku in skus_of(each)} - {""} for each in (one, other))
    if not ours.isdisjoint(theirs):
        return False
    typed = [{sku for sku in skus if not GENERATED_END.search(sku)} for skus in (ours, theirs)]
    stems = [{GENERATED_END.sub("", sku) for sku in skus} for skus in (ours, theirs)]
    return all(typed) and stems[0].isdisjoint(stems[1])


def is_made_from(stored: Product, sent: Product) -> bool:
    """Tell whether a product of the target is what a write of `sent` made, if only in part."""
    skus = set(skus_of(stored))
    return stored.name == sent.name and skus <= set(skus_of(sent)) and (bool(skus) or stored.key == sent.key)


def inherited(former: Link) -> Link:
    """Return the link of a product that adopts one of the job's own. Its variants stay the job's."""
    return Link(
        target_id=former.target_id, variant_ids={f"former {id_}": id_ for id_ in former.variant_ids.values()}
    )


def heirs_of(product: Product, claims: Claims) -> set[str]:
    """Return the ids of the source's products that have a SKU of this product of the target."""
    return {holder for sku in skus_of(product) for holder in claims.of_sku(sku)}


def is_known_by_handle(source_id: str, claims: Claims) -> bool:
    """Tell whether a source product's id is only its handle, as in a Shopify CSV."""
    return source_id in claims.of_key(source_id)


def _heir(product: Product, claims: Claims) -> str | None:
    return next(filter(None, map(claims.owner_of, skus_of(product))), None)


def _names(product: Product) -> set[str]:
    return {fold_sku(name) for name in (product.key, *product.slug.values()) if name}


def _only(found: list[Product], subject: str) -> Product:
    if len(found) > 1:
        labels = ", ".join(sorted(f'"{product.label}"' for product in found))
        raise Refusal(f"{subject} several products of the target: {labels}. Merge or renumber them there.")
    return found[0]


def _claimed_by_others(source: Product, target: Product, claims: Claims) -> list[str]:
    return [
        sku for sku in skus_of(target) if len(holders := claims.of_sku(sku)) == 1 and holders[0] != source.id
    ]


def _require_same_family(source: Product, match: Product, claims: Claims) -> None:
    if others := _claimed_by_others(source, match, claims):
        raise Refusal(
            f'The target\'s product "{match.label}" has its SKU, and also "{others[0]}", which belongs to '
            "another product of the source. Group the variants alike on both sides."
        )
    if source.states("options") and source.is_simple and len(match.variants) > 1:
        raise Refusal(
            f'It has no variants, but in the target its SKU is one of the variants of "{match.label}". '
            "Group the variants alike on both sides."
        )
