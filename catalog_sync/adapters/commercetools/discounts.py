"""Product Discounts. No sync copies or removes one, yet its amount is what buyers pay.

A variant's extension has these amounts under `discounted`, by the key of the price that each overrides.
"""

from collections.abc import Iterable, Mapping

from catalog_sync.adapters.commercetools.money import read_money
from catalog_sync.adapters.commercetools.prices import decode_prices
from catalog_sync.adapters.commercetools.project import NAMESPACE, Project, extension, particulars
from catalog_sync.adapters.commercetools.resources import MoneyValue, PriceResource
from catalog_sync.canonical import LossKind, Product, TaxClass, Variant
from catalog_sync.canonical.loss import Losses

_KEY = "discounted"


def decode_discounts(
    stored: Iterable[PriceResource], tax: TaxClass | None, project: Project
) -> dict[str, str]:
    """Return what buyers pay instead of each discounted price."""
    return {
        price.key: f"{read_money(MoneyValue.model_validate(each.discounted.get('value'))):f}"
        for each in stored
        if each.discounted
        for price in decode_prices([each], tax, project, Losses(), strict=False)
    }


def admit_discounts(product: Product, current: Product | None, losses: Losses) -> Product:
    """Report each price that buyers pay differently because of a discount on either side."""
    held = {variant.id: _discounts(variant) for variant in current.variants} if current else {}

    def admitted(variant: Variant) -> Variant:
        in_source, in_target = _discounts(variant), held.get(variant.id, {})
        for key in (price.key for price in variant.prices) if in_source or in_target else ():
            if in_source.get(key) != in_target.get(key):
                _report(f"{variant.label}, {key}", in_target.get(key), in_source.get(key), losses)
        if _KEY not in particulars(variant):
            return variant
        others = {name: each for name, each in variant.extensions.items() if name != NAMESPACE}
        return variant.but(extensions=others | extension(**{**particulars(variant), _KEY: None}))

    return product.map_variants(admitted)


def _discounts(variant: Variant) -> Mapping[str, object]:
    found = particulars(variant).get(_KEY)
    return found if isinstance(found, dict) else {}


def _report(place: str, in_target: object, in_source: object, losses: Losses) -> None:
    if in_target:
        reason = "a Product Discount in the target overrides the price, so buyers pay this instead"
        remedy = "End the discount in the project, or leave the product out of it."
    else:
        reason = "buyers pay this in the source, under a Product Discount that the target lacks"
        remedy = "Set up the same discount in the target."
    losses.add(LossKind.OBSTRUCTED, "prices", f"{place}: {in_target or in_source}", reason, remedy)
