"""Fixed prices, quantity rules and breaks in one mutation: all or nothing, deletions first."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from catalog_sync.sandbox.shopify import prices
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Path, failure, reject, reject_any, under
from catalog_sync.sandbox.shopify.records import Json, PriceBreak, PriceList, Variant
from catalog_sync.sandbox.shopify.scalars import cents
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_BREAK_LIMIT = 10


@dataclass
class _Trial:
    """Holds a copy of what the list says about each variant that the input names."""

    shop: Shop
    values: Json
    original: PriceList
    copy: PriceList
    touched: dict[Variant, None] = field(default_factory=dict)

    def take(self, variant: Variant) -> None:
        if variant not in self.touched:
            self.touched[variant] = None
            _transfer(variant, self.original, self.copy)

    def entries(self, name: str, prefix: str) -> Iterator[tuple[Path, Variant, Json]]:
        for index, item in enumerate(self.values.get(name) or ()):
            path: Path = ["input", name, index]
            entry = item if isinstance(item, dict) else {"variantId": item}
            variant = self.shop.find(Variant, entry["variantId"]) or _refuse(
                path, f"{prefix}_VARIANT_NOT_FOUND"
            )
            self.take(variant)
            yield path, variant, entry


def _transfer(variant: Variant, source: PriceList, target: PriceList) -> None:
    target.unfix(variant)
    target.rules.pop(variant, None)
    if variant in source.fixed:
        target.fixed[variant] = source.fixed[variant]
        target.breaks[variant] = list(source.breaks.get(variant, ()))
    if variant in source.rules:
        target.rules[variant] = source.rules[variant]


def _refuse(path: Path, code: str) -> NoReturn:
    reject(path, f"{code.replace('_', ' ').capitalize()}.", code)


@resolvers.mutation("quantityPricingByVariantUpdate")
def _update(call: Call) -> Json:
    if not call.shop.switches.quantity_pricing:
        raise failure("Quantity pricing needs a shop with B2B features.", "ACCESS_DENIED")
    original = prices.existing(call)
    for name in (
        () if call.shop.switches.market_breaks else ("quantityRulesToAdd", "quantityPriceBreaksToAdd")
    ):
        if call.args["input"][name]:
            _refuse(["input", name, 0], "QUANTITY_RULE_ADD_CATALOG_CONTEXT_NOT_SUPPORTED")
    copy = PriceList(name=original.name, currency=original.currency, catalog=original.catalog)
    trial = _Trial(call.shop, call.args["input"], original, copy)
    for step in (_delete_breaks, _delete_rules_and_prices, _add_prices, _add_rules, _add_breaks):
        step(trial)
    for variant in trial.touched:
        _transfer(variant, copy, original)
    return {"productVariants": list(trial.touched)}


def _delete_breaks(trial: _Trial) -> None:
    wanted = trial.values["quantityPriceBreaksToDelete"]
    known = {tier.id: tier for tiers in trial.original.breaks.values() for tier in tiers} if wanted else {}
    for index, global_id in enumerate(wanted):
        path: Path = ["input", "quantityPriceBreaksToDelete", index]
        tier = known.pop(global_id, None) or _refuse(path, "QUANTITY_PRICE_BREAK_DELETE_NOT_FOUND")
        trial.take(tier.variant)
        trial.copy.breaks[tier.variant].remove(tier)
    prefix = "QUANTITY_PRICE_BREAK_DELETE_BY_VARIANT_ID"
    for _, variant, _ in trial.entries("quantityPriceBreaksToDeleteByVariantId", prefix):
        trial.copy.breaks.pop(variant, None)


def _delete_rules_and_prices(trial: _Trial) -> None:
    for path, variant, _ in trial.entries("quantityRulesToDeleteByVariantId", "QUANTITY_RULE_DELETE"):
        if trial.copy.rules.pop(variant, None) is None:
            _refuse(path, "QUANTITY_RULE_DELETE_RULE_NOT_FOUND")
    for path, variant, _ in trial.entries("pricesToDeleteByVariantId", "PRICE_DELETE"):
        if variant not in trial.copy.fixed:
            _refuse(path, "PRICE_DELETE_PRICE_NOT_FIXED")
        trial.copy.unfix(variant)


def _add_prices(trial: _Trial) -> None:
    seen = set()
    for path, variant, entry in trial.entries("pricesToAdd", "PRICE_ADD"):
        reject_any(under(path, prices.mismatches(trial.copy, entry, "PRICE_ADD_CURRENCY_MISMATCH")))
        if variant in seen:
            _refuse(path, "PRICE_ADD_DUPLICATE_INPUT_FOR_VARIANT")
        seen.add(variant)
        prices.fix(trial.copy, variant, entry)


def _refuse_first(path: Path, prefix: str, **faults: object) -> None:
    for name, fault in faults.items():
        if fault:
            _refuse(path, f"{prefix}_{name}")


def _add_rules(trial: _Trial) -> None:
    seen, prefix = set(), "QUANTITY_RULE_ADD"
    for path, variant, entry in trial.entries("quantityRulesToAdd", prefix):
        least, most, step = entry["minimum"], entry["maximum"], entry["increment"]
        _refuse_first(path, prefix, MINIMUM_IS_LESS_THAN_ONE=least < 1, INCREMENT_IS_LESS_THAN_ONE=step < 1)
        starts = [tier.minimum_quantity for tier in trial.copy.breaks.get(variant, ())]
        _refuse_first(
            path,
            prefix,
            DUPLICATE_INPUT_FOR_VARIANT=variant in seen,
            INCREMENT_IS_GREATER_THAN_MINIMUM=step > least,
            MINIMUM_GREATER_THAN_MAXIMUM=most is not None and least > most,
            MINIMUM_NOT_A_MULTIPLE_OF_INCREMENT=least % step,
            MAXIMUM_NOT_A_MULTIPLE_OF_INCREMENT=most and most % step,
            MIN_HIGHER_THAN_QUANTITY_PRICE_BREAK_MIN=any(start <= least for start in starts),
            MAX_LOWER_THAN_QUANTITY_PRICE_BREAK_MIN=most and any(start > most for start in starts),
            INCREMENT_NOT_A_MULTIPLE_OF_QUANTITY_PRICE_BREAK_MIN=any(start % step for start in starts),
        )
        seen.add(variant)
        trial.copy.rules[variant] = {"minimum": least, "maximum": most, "increment": step}


def _add_breaks(trial: _Trial) -> None:
    seen, prefix = set(), "QUANTITY_PRICE_BREAK_ADD"
    for path, variant, entry in trial.entries("quantityPriceBreaksToAdd", prefix):
        reject_any(under(path, prices.mismatches(trial.copy, entry, f"{prefix}_CURRENCY_MISMATCH")))
        start, rule = entry["minimumQuantity"], trial.copy.rules.get(variant, prices.DEFAULT_RULE)
        others = [tier for tier in trial.copy.breaks.get(variant, ()) if tier.minimum_quantity != start]
        _refuse_first(
            path,
            prefix,
            PRICE_LIST_PRICE_NOT_FOUND=variant not in trial.copy.fixed,
            DUPLICATE_INPUT_FOR_VARIANT_AND_MIN=(variant, start) in seen,
            MIN_LOWER_THAN_QUANTITY_RULES_MIN=start <= rule["minimum"],
            MIN_HIGHER_THAN_QUANTITY_RULES_MAX=rule["maximum"] and start > rule["maximum"],
            MIN_NOT_A_MULTIPLE_OF_QUANTITY_RULES_INCREMENT=start % rule["increment"],
            LIMIT_EXCEEDED=len(others) >= _BREAK_LIMIT,
        )
        seen.add((variant, start))
        tier = PriceBreak(
            number=trial.shop.next_number(),
            price_list=trial.original,
            variant=variant,
            minimum_quantity=start,
            amount=cents(entry["price"]["amount"]),
        )
        trial.copy.breaks[variant] = [*others, tier]
