"""Recognize the echo of an opposite job: values that a source has only because we put them there.

Such a value has been through two platforms' limits, and may have been prefixed, rounded or made up on the
way. Sending it back would change the shop that it came from. The opposite job's baseline says what that job
sent, and the job's own baseline says whether the target has moved on since.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from catalog_sync.canonical import Amount, Product, TaxClass, Variant
from catalog_sync.canonical.base import Model, Named
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.groups import GROUP_OF, FieldGroup
from catalog_sync.canonical.memory import Baseline
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.canonical.tax import same_value
from catalog_sync.reconcile.echo_members import is_type_attribute, with_members_recognized
from catalog_sync.reconcile.match import GENERATED_END
from catalog_sync.reconcile.merge import digest, keyed
from catalog_sync.reconcile.on_sale import on_sale
from catalog_sync.reconcile.step import Opposite

P = TypeVar("P", bound=Presentation)
_VALUES = (
    *("name", "description", "slug", "seo", "search_keywords", "brand", "tags", "key"),
    *("barcode", "weight_grams", "dimensions", "prices", "costs", "tax", "stock", "stock_policy"),
)
"""The fields of products and variants that are judged as a whole."""


@dataclass(frozen=True)
class Echo:
    wanted: Product
    """The source's product under the target's ids, without what the opposite job made up."""
    baseline: Baseline | None
    """What to merge with. It includes the members that were taken off the copy, so that they go here too."""
    fields: Mapping[str | None, list[str]]
    """The fields in which the target's value stands, by variant id. `None` is the product itself."""
    gaps: Mapping[str | None, list[str]]
    """The fields that the target lacks, and that the source's platform was left to fill in."""

    def silenced(self, sent: Product, current: Product) -> Product:
        """Return a fitted product that says nothing of the echoed fields."""
        before = self.baseline.sent if self.baseline else None
        earlier = keyed(before.variants) if before else {}
        product = self._silenced(None, sent, before)
        if not any(
            name in self.wanted.extensions or current.extensions.get(name, {}).keys() & settings.keys()
            for name, settings in sent.extensions.items()
        ):
            # These are only the settings that the target's adapter gives a product of its own making.
            product = product.without("extensions")
        return product.map_variants(lambda each: self._silenced(each.id, each, earlier.get(each.id)))

    def _silenced(self, id_: str | None, sent: P, before: P | None) -> P:
        # What fills a gap is the platform's default for as long as it is what this job first saw there.
        defaults = (
            name
            for name in self.gaps.get(id_, ())
            if not (before and before.states(name)) or getattr(before, name) == getattr(sent, name)
        )
        return sent.without(*self.fields.get(id_, ()), *defaults)


def find_echo(
    wanted: Product,
    current: Product,
    baseline: Baseline | None,
    opposite: Opposite,
    pairs: Mapping[str, str],
    capabilities: Capabilities,
) -> Echo:
    """Compare a source product with what the opposite job sent. `pairs` has the target's variant ids."""
    theirs = opposite.baseline.pending or opposite.baseline.sent
    theirs = theirs.map_variants(lambda each: each.but(id=pairs.get(each.id, f"source {each.id}")))
    ours = baseline.sent if baseline else None
    rewritten = {each.digest for each in opposite.baseline.rewrites.values()}
    judge = _Judge(opposite.fields, rewritten)
    fields: dict[str | None, list[str]] = {None: judge.echoed(wanted, theirs, current, ours)}
    if wanted.status == theirs.status != "active" and not on_sale(current):
        # Each platform has its own ways of being off sale.
        fields[None].append("status")
    if (
        wanted.key in theirs.slug.values()
        and not theirs.states("key")
        and not (ours and ours.key == current.key)
    ):
        # Its key is only the slug that we sent.
        fields[None].append("key")
    copies, stored, sent = (keyed(each.variants) if each else {} for each in (theirs, current, ours))
    gaps: dict[str | None, list[str]] = {None: judge.gaps(theirs, current, "brand", "slug")}
    variants = []
    for variant in wanted.variants:
        if variant.id in copies and variant.id in stored:
            copy, held = copies[variant.id], stored[variant.id]
            echoed = fields[variant.id] = judge.echoed(variant, copy, held, sent.get(variant.id))
            gaps[variant.id] = judge.gaps(copy, held, "tax")
            variant = _without_generated_sku(variant, copy, held, is_stock_echoed="stock" in echoed)
        variants.append(variant)
    wanted = wanted.but(variants=tuple(variants))
    has_sent_type = ours and (ours.product_type or any(map(is_type_attribute, ours.attributes)))
    if not has_sent_type and judge.agrees(wanted.product_type, theirs.product_type):
        wanted = wanted.without("product_type")
    is_sure = not (opposite.baseline.pending or opposite.baseline.is_tentative)
    doubtful = " ".join(opposite.baseline.rewrites)
    removable = [name for name in ("attributes", "categories") if is_sure and name not in doubtful]
    wanted, before = with_members_recognized(wanted, theirs, current, ours, removable, capabilities)
    if before is not None and before is not ours:
        baseline = baseline.but(sent=before) if baseline else Baseline(sent=before)
    return Echo(wanted, baseline, fields, gaps)


def _without_generated_sku(
    variant: Variant, copy: Variant, held: Variant, *, is_stock_echoed: bool
) -> Variant:
    if variant.sku == copy.sku != held.sku and GENERATED_END.search(variant.sku or ""):
        variant = variant.without("sku")
    # A target that keeps stock by SKU would make one up for the count.
    return variant.without("stock") if is_stock_echoed and not (variant.sku or held.sku) else variant


@dataclass(frozen=True)
class _Judge:
    groups: tuple[FieldGroup, ...]
    """Those that the opposite job keeps up."""
    rewritten: set[str]
    """The digests of what the source made of values that were sent to it."""

    def echoed(self, found: P, theirs: P, current: P, ours: P | None) -> list[str]:
        """Name the fields that are as the opposite job sent them.

        If the target still has what this job sent, the opposite job has nothing newer, and the field is ours.
        """
        return [
            name
            for name in _VALUES
            if GROUP_OF[name] in self.groups
            and self._shows(found, theirs, name)
            and not (ours and self._shows(current, ours, name))
        ]

    def gaps(self, theirs: P, current: P, *names: str) -> list[str]:
        """Return those of these fields that the target has no value for, and the opposite job sent none."""
        unsent = (name for name in names if GROUP_OF[name] in self.groups and not theirs.states(name))
        return [name for name in unsent if not getattr(current, name)]

    def _shows(self, shown: Model, sent: Model, name: str) -> bool:
        if not sent.states(name):
            return False
        value, before = getattr(shown, name), getattr(sent, name)
        if name == "stock" and not before:
            # Some platforms give every variant a count.
            return not any(level.quantity for level in value)
        return self.agrees(value, before)

    def agrees(self, shown: Any, sent: Any) -> bool:
        """Tell whether a shop shows a value as it was sent, apart from what the shop itself fills in."""
        if same_value(shown, sent):
            return True
        if type(shown) is not type(sent) and not (isinstance(shown, dict) and isinstance(sent, dict)):
            return False
        if isinstance(sent, Amount):
            return bool(shown.gross == sent.gross if sent.gross is not None else shown.net == sent.net)
        if isinstance(sent, Named):
            return bool(shown.name == sent.name)
        if isinstance(sent, Model) and not isinstance(sent, TaxClass):
            names = type(sent).model_fields.keys() - {"extensions"}
            return all(self.agrees(getattr(shown, name), getattr(sent, name)) for name in names)
        if isinstance(sent, tuple):
            shown, sent = keyed(shown), keyed(sent)
        if isinstance(sent, dict):
            return shown.keys() == sent.keys() and all(self.agrees(shown[key], sent[key]) for key in sent)
        return isinstance(shown, str) and digest(shown) in self.rewritten
