"""SKUs and keys for a target in which they must be unique."""

from dataclasses import dataclass

from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.capabilities import Capabilities, SkuLimits
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses
from catalog_sync.reconcile.claims import Claims, sku_claim
from catalog_sync.reconcile.fit_text import TAG_START
from catalog_sync.reconcile.holders import is_set_aside

_SUFFIX = 8


def number(
    product: Product,
    current: Product | None,
    sent: Product | None,
    claims: Claims,
    capabilities: Capabilities,
    losses: Losses,
) -> Product:
    """A generated number comes from the target's id, so it does not depend on the order of the source."""
    limits = capabilities.unique_skus
    if limits is None:
        return product
    numbers = _Numbers(product.id, claims, limits, capabilities.text.strips_tags, losses)
    stored = {variant.id: variant.sku for variant in current.variants} if current else {}
    stem = product.key or next(iter(product.slug.values()), "SKU")
    product = product.map_variants(lambda variant: numbers.variant(variant, stored.get(variant.id), stem))
    keys = current.key if current else None, sent.key if sent else None
    if not limits.numbers_families:
        return numbers.key(product, *keys)
    if not product.states("options"):
        return product.without("key")
    return product if product.is_simple else numbers.family(product, *keys, stem)


def release_skus(product: Product, claims: Claims, capabilities: Capabilities) -> Product:
    """A product that has left the source gives up the SKUs that have passed to another one there."""
    limits = capabilities.unique_skus
    if limits is None:
        return product
    return product.map_variants(
        lambda variant: (
            variant.but(sku=_generate(variant.sku, derive_id(product.id, variant.id), limits))
            if variant.sku and len(claims.of_sku(variant.sku)) == 1
            else variant
        )
    )


def is_parked(variant: Variant, product_id: str) -> bool:
    """Tell whether the variant has a SKU that we gave it when it passed its own to another."""
    return (variant.sku or "").endswith(f"-{derive_id(product_id, variant.id)[:_SUFFIX]}")


def park_skus(current: Product, wanted: Product, claims: Claims, capabilities: Capabilities) -> Product:
    """Without the SKUs that it is about to pass to another product."""
    leaving = {variant.sku for variant in current.variants} - {variant.sku for variant in wanted.variants}
    passed = Claims({sku_claim(sku): claims.of_sku(sku) for sku in leaving if sku})
    return release_skus(current, passed, capabilities)


@dataclass(frozen=True)
class _Numbers:
    product_id: str
    claims: Claims
    limits: SkuLimits
    strips_tags: bool
    losses: Losses

    def variant(self, variant: Variant, stored: str | None, stem: str) -> Variant:
        sku = variant.sku if variant.sku and variant.sku.strip() else None
        if stored and not variant.states("sku"):
            return variant
        if not (sku or stored or self.limits.required or variant.stock):
            return variant.revised(sku=None)
        fault = self._fault(sku) or (
            "is not unique in the source" if len(self.claims.of_sku(sku or "")) > 1 else None
        )
        if fault is None:
            return variant
        given = self._still_free(stored) or _generate(
            sku or stem, derive_id(self.product_id, variant.id), self.limits
        )
        reason = f"the SKU {fault}, and the target needs a unique one, so one was generated"
        self.losses.add(
            LossKind.GENERATED,
            "sku",
            f"{sku or '(blank)'} → {given}",
            reason,
            "Give it a SKU of its own in the source.",
        )
        return variant.but(sku=given)

    def key(self, product: Product, stored: str | None, sent: str | None) -> Product:
        """For a target in which a key is optional. Other systems may know a product by the one it has."""
        key = product.key
        if key is None or key == stored:
            return product if key else product.without("key")
        if stored and stored != sent and not self._must_give_up(stored):
            reason, remedy = "the target has its own key for the product", "Change it in the target."
            self.losses.add(LossKind.KEPT, "key", key, reason, remedy)
        elif len(self.claims.of_key(key)) > 1:
            reason, remedy = "the key is not unique in the source", "Give it a key of its own in the source."
            self.losses.add(LossKind.UNSUPPORTED, "key", key, reason, remedy)
        else:
            return product
        return product.without("key")

    def family(self, product: Product, stored: str | None, sent: str | None, stem: str) -> Product:
        key = product.key
        is_shared = key is not None and (self.claims.of_sku(key) or len(self.claims.of_key(key)) > 1)
        fault = self._fault(key) or ("is also a SKU or another product's key" if is_shared else None)
        kept = None if stored and stored != key and self._must_give_up(stored) else self._still_free(stored)
        # The merchant's own number for a family that we adopted is not ours to change.
        if kept and kept not in (key, sent) and not kept.endswith(product.id[:_SUFFIX]):
            if key and not fault and key not in product.slug.values():
                reason = "the target has its own number for the family"
                self.losses.add(LossKind.KEPT, "key", key, reason, "Change it in the target.")
            return product.without("key")
        if fault is None:
            return product
        given = kept or _generate(stem, product.id, self.limits)
        reason = f"the key {fault}, and the target needs a unique number for the family, so one was generated"
        self.losses.add(
            LossKind.GENERATED,
            "key",
            f"{key or '(blank)'} → {given}",
            reason,
            "Nothing: buyers do not see it.",
        )
        return product.but(key=given)

    def _must_give_up(self, stored: str) -> bool:
        """Tell whether a key is another source product's, or one that we set aside."""
        return bool(self.claims.of_key(stored)) or is_set_aside(stored, self.product_id)

    def _fault(self, text: str | None) -> str | None:
        if not text:
            return "is blank"
        if len(text) > self.limits.max_length:
            return f"is longer than {self.limits.max_length} characters"
        return 'has a "<"' if self.strips_tags and TAG_START.search(text) else None

    def _still_free(self, stored: str | None) -> str | None:
        """A number stays once given, unless it has become some variant's own SKU."""
        return stored if stored and len(self.claims.of_sku(stored)) != 1 else None


def _generate(stem: str, id_: str, limits: SkuLimits) -> str:
    return f"{stem.replace('<', '').strip()[: limits.max_length - _SUFFIX - 1]}-{id_[:_SUFFIX]}"
