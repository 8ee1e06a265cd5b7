"""Numbers for a target that needs a unique one on every variant and family."""

from catalog_sync.canonical import LossKind, Product, Variant
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.reconcile.claims import Claims
from catalog_sync.reconcile.fit_text import TAG_START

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
    if capabilities.unique_skus is None:
        return product
    numbers = _Numbers(claims, capabilities.unique_skus.max_length, capabilities.text.strips_tags, losses)
    stored = {variant.id: variant.sku for variant in current.variants} if current else {}
    stem = product.key or next(iter(product.slug.values()), "SKU")
    product = product.map_variants(lambda variant: numbers.variant(variant, stored.get(variant.id), stem))
    if not product.states("options"):
        return product.without("key")
    return (
        product
        if product.is_simple
        else numbers.family(product, current.key if current else None, sent.key if sent else None, stem)
    )


class _Numbers:
    def __init__(self, claims: Claims, max_length: int, strips_tags: bool, losses: Losses) -> None:
        self._claims, self._max_length, self._strips_tags, self._losses = (
            claims,
            max_length,
            strips_tags,
            losses,
        )

    def variant(self, variant: Variant, stored: str | None, stem: str) -> Variant:
        sku = variant.sku if variant.sku and variant.sku.strip() else None
        if stored and not variant.states("sku"):
            return variant
        fault = self._fault(sku) or (
            "is not unique in the source" if len(self._claims.of_sku(sku or "")) > 1 else None
        )
        if fault is None:
            return variant
        given = self._still_free(stored) or self._generate(sku or stem, variant.id)
        reason = f"the SKU {fault}, and the target needs a unique product number, so one was generated"
        self._losses.add(
            LossKind.GENERATED,
            "sku",
            f"{sku or '(blank)'} → {given}",
            reason,
            "Give it a SKU of its own in the source.",
        )
        return variant.but(sku=given)

    def family(self, product: Product, stored: str | None, sent: str | None, stem: str) -> Product:
        key = product.key
        is_shared = key is not None and (self._claims.of_sku(key) or len(self._claims.of_key(key)) > 1)
        fault = self._fault(key) or ("is also a SKU or another product's key" if is_shared else None)
        kept = self._still_free(stored)
        # The merchant's own number for a family that we adopted is not ours to change.
        if kept and kept not in (key, sent) and not kept.endswith(product.id[:_SUFFIX]):
            if key and not fault and key not in product.slug.values():
                reason = "the target has its own number for the family"
                self._losses.add(LossKind.KEPT, "key", key, reason, "Change it in the target.")
            return product.without("key")
        if fault is None:
            return product
        given = kept or self._generate(stem, product.id)
        reason = f"the key {fault}, and the target needs a unique number for the family, so one was generated"
        self._losses.add(
            LossKind.GENERATED,
            "key",
            f"{key or '(blank)'} → {given}",
            reason,
            "Nothing: buyers do not see it.",
        )
        return product.but(key=given)

    def _fault(self, text: str | None) -> str | None:
        if not text:
            return "is blank"
        if len(text) > self._max_length:
            return f"is longer than {self._max_length} characters"
        return 'has a "<"' if self._strips_tags and TAG_START.search(text) else None

    def _still_free(self, stored: str | None) -> str | None:
        """A number stays once given, unless it has become some variant's own SKU."""
        return stored if stored and len(self._claims.of_sku(stored)) != 1 else None

    def _generate(self, stem: str, id_: str) -> str:
        return f"{stem.replace('<', '').strip()[: self._max_length - _SUFFIX - 1]}-{id_[:_SUFFIX]}"
