"""Other products of the target that hold a SKU, key or slug which a product is about to take."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from slugify import slugify

from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.identity import derive_id, fold_sku
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.memory import Need
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.claims import Claims
from catalog_sync.reconcile.on_sale import on_sale

Standing = Literal["synced", "leaving", "kept", "foreign"]
"""Whose a product is. The source still has it; the source has dropped it, and the run withdraws it or does
not; it is someone else's.
"""
STAYING: tuple[Standing, ...] = ("kept", "foreign")
"""The run does not write to these, so they give nothing up."""

_LONGEST_STEM = 55
"""With its suffix, a name then fits the shortest limit of any platform."""


@dataclass(frozen=True)
class Holder:
    product: Product
    standing: Standing
    job: str | None = None
    """The other job that put it there, if one did."""
    keeps_names: bool = False


class Holders:
    def __init__(self, holders: Iterable[Holder] = ()) -> None:
        self._by_sku: dict[str, list[tuple[Holder, Variant]]] = defaultdict(list)
        self._by_name: dict[str, list[Holder]] = defaultdict(list)
        self._standings: dict[str, Standing] = {}
        for holder in holders:
            self._standings[holder.product.id] = holder.standing
            for variant in holder.product.variants:
                if variant.sku:
                    self._by_sku[fold_sku(variant.sku)].append((holder, variant))
            for name in {_fold(name) for name in names_of(holder.product)}:
                self._by_name[name].append(holder)

    def __bool__(self) -> bool:
        return bool(self._by_sku or self._by_name)

    def standing(self, product_id: str) -> Standing:
        return self._standings[product_id]

    def of_sku(self, sku: str, *, besides: str) -> list[tuple[Holder, Variant]]:
        return [each for each in self._by_sku.get(fold_sku(sku), ()) if each[0].product.id != besides]

    def of_name(self, name: str, *, besides: str) -> list[Holder]:
        found = self._by_name.get(_fold(name), ()) if self._by_name else ()
        return [holder for holder in found if holder.product.id != besides]


def names_of(product: Product | None) -> set[str]:
    """Return the key and the slugs, by which a shop addresses the product."""
    return {name for name in (product.key, *product.slug.values()) if name} if product else set()


def share_a_name(names: Iterable[str], others: Iterable[str]) -> bool:
    return not set(map(_fold, names)).isdisjoint(map(_fold, others))


def new_skus(wanted: Product, current: Product | None) -> set[str]:
    """Return the SKUs that a write gives the product, or puts on sale in it."""
    held = _skus(current.variants if current else ())
    return (_skus(wanted.variants) - held) | (_skus(on_sale(wanted)) - _skus(on_sale(current)))


def new_names(wanted: Product, current: Product | None) -> set[str]:
    """Return the key and the slugs that a write gives the product."""
    return names_left(current, wanted) if current else names_of(wanted)


def names_left(wanted: Product, current: Product) -> set[str]:
    """Return the key and the slugs that a write replaces."""
    slugs = {slug for locale, slug in current.slug.items() if wanted.slug.get(locale) != slug}
    return slugs | ({current.key} if current.key and current.key != wanted.key else set())


def require_free_skus(
    wanted: Product, current: Product | None, holders: Holders, claims: Claims, capabilities: Capabilities
) -> None:
    """Refuse a product that would share a SKU with someone else's, where the shop or a buyer would mind."""
    offered = _skus(on_sale(wanted))
    for sku in sorted(sku for sku in new_skus(wanted, current) if claims.owner_of(sku)) if holders else ():
        for holder, variant in holders.of_sku(sku, besides=wanted.id):
            is_sold_twice = sku in offered and variant in on_sale(holder.product)
            clashes = capabilities.unique_skus or holder.job or is_sold_twice
            if holder.standing in STAYING and clashes:
                raise Refusal(_sku_clash(sku, holder))


def with_free_names(wanted: Product, current: Product | None, holders: Holders, losses: Losses) -> Product:
    """Give the product another key or slug where a product that keeps it has its own.

    It keeps the other name once it has it, since buyers may have saved the address.
    """
    held = names_of(current)

    def free(field: str, name: str) -> str:
        is_held = current and name in ([current.key] if field == "key" else current.slug.values())
        if is_held or not (held or holders):
            return name
        other = next((each for each in sorted(held) if _is_substitute(each, name)), None)
        if not (other or any(each.keeps_names for each in holders.of_name(name, besides=wanted.id))):
            return name
        other = other or _substitute(name, derive_id(wanted.id)[:4])
        reason = "another product of the target has this address, so it has one of its own"
        remedy = "Give it another handle in the source, or exchange the two in the target."
        losses.add(LossKind.ADJUSTED, field, f"{name} → {other}", reason, remedy)
        return other

    return wanted.revised(
        key=wanted.key and free("key", wanted.key),
        slug={locale: slug and free("slug", slug) for locale, slug in wanted.slug.items()},
    )


def with_names_set_aside(product: Product, names: Iterable[str]) -> Product:
    """Return a product of the target with these of its names changed, so that another can take them."""
    aside = {name: _set_aside(name, product.id) for name in names}
    return product.revised(
        key=aside.get(product.key or "", product.key),
        slug={locale: aside.get(slug, slug) for locale, slug in product.slug.items()},
    )


def is_set_aside(name: str, product_id: str) -> bool:
    return name.endswith(_set_aside("", product_id))


def in_the_way(wanted: Product, current: Product | None, holders: Holders, claims: Claims) -> dict[str, Need]:
    """Return what the product needs from each other product of the job, by that product's id."""
    needs: dict[str, Need] = {}
    for sku in filter(claims.owner_of, new_skus(wanted, current)) if holders else ():
        needs |= {each.product.id: "sku" for each, _ in holders.of_sku(sku, besides=wanted.id)}
    for name in new_names(wanted, current) if holders else ():
        needs |= {each.product.id: "name" for each in holders.of_name(name, besides=wanted.id)}
    return {id_: need for id_, need in needs.items() if holders.standing(id_) not in STAYING}


def _sku_clash(sku: str, holder: Holder) -> str:
    subject = f'Its SKU "{sku}" belongs to the target\'s product "{holder.product.label}"'
    if holder.standing == "kept":
        return f"{subject}, which has left the source and which this run leaves alone. Remove it there."
    if holder.job is None:
        return f"{subject}, which this job does not change. Give one of the two another SKU."
    return (
        f'{subject}, which the job "{holder.job}" put there from another source. Give one of the two another '
        "SKU. If this job replaces that one, remove that job and its source from the configuration."
    )


def _skus(variants: Iterable[Variant]) -> set[str]:
    return {variant.sku for variant in variants if variant.sku}


def _substitute(name: str, mark: str) -> str:
    """Add the product's mark and four check digits, which tell this from other suffixes."""
    return f"{name[:_LONGEST_STEM].rstrip('-')}-{mark}{derive_id(_fold(name), mark)[:4]}"


def _is_substitute(held: str, name: str) -> bool:
    return held[-9:-8] == "-" and _substitute(name, held[-8:-4]).endswith(held[-9:])


def _set_aside(name: str, *identity: str) -> str:
    return f"{name[:_LONGEST_STEM].rstrip('-')}-{derive_id(*identity)[:8]}"


def _fold(name: str) -> str:
    """Each platform respells a name in its own way, so only its words count."""
    return slugify(name)
