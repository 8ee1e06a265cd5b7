"""The terms of sale, which a variant inherits from its parent unless it has its own.

Canonical variants state them outright. They are resolved on read, and shared out again on write.
"""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from catalog_sync.adapters.shopware import prices
from catalog_sync.adapters.shopware.rows import Json, ProductRow
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.taxes import tax_id
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical import Cost, Dimensions, LossKind, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.tax import same_value

Terms = dict[str, Any]
"""By column. `None` is inherited or empty, and a column that is left out is absent."""

_SIDES = ("length", "width", "height")
_GRAMS_PER_KG = Decimal(1000)


def stored_terms(row: ProductRow, shop: Shop, losses: Losses) -> Terms:
    terms = {name: getattr(row, name) for name in ("ean", "weight", *_SIDES) if row.has(name)}
    if row.has("ean"):
        terms["ean"] = row.ean or None
    if row.has("is_closeout"):
        terms["isCloseout"] = row.is_closeout
    if row.has("price"):
        terms["price"] = prices.decode_prices(row.price, shop, losses) or None
    if row.prices is not None:
        terms["prices"] = prices.decode_rule_prices(row.prices, shop, losses) or None
    if row.has("purchase_prices"):
        found = prices.decode_prices(row.purchase_prices, shop, losses)
        terms["purchasePrices"] = (
            tuple(Cost(currency=cost.currency, amount=cost.amount) for cost in found) or None
        )
    if row.tax_id in shop.taxes:
        terms["taxId"] = shop.taxes[row.tax_id]
    elif row.tax_id:
        remedy = 'Export the taxes beside the products, or set "tax_rate".'
        losses.add(LossKind.UNREADABLE, "tax", row.tax_id, "it is known by id only", remedy)
    return terms


def variant_fields(own: Terms, parent: Terms) -> dict[str, Any]:
    terms = parent | {
        column: value for column, value in own.items() if value is not None or column not in parent
    }
    fields: dict[str, Any] = {}
    if "ean" in terms:
        fields["barcode"] = terms["ean"]
    if "weight" in terms:
        fields["weight_grams"] = None if terms["weight"] is None else terms["weight"] * _GRAMS_PER_KG
    if sides := {f"{side}_mm": terms[side] for side in _SIDES if side in terms}:
        fields["dimensions"] = Dimensions(**sides)
    if "isCloseout" in terms:
        fields["stock_policy"] = "deny" if terms["isCloseout"] else "continue"
    if "price" in terms or "prices" in terms:
        fields["prices"] = prices.joined(terms.get("price") or (), terms.get("prices") or ())
    if "purchasePrices" in terms:
        fields["costs"] = terms["purchasePrices"] or ()
    if "taxId" in terms:
        fields["tax"] = terms["taxId"]
    return fields


def terms_of(variant: Variant) -> Terms:
    """The inverse of `variant_fields`."""
    size = variant.dimensions
    terms = {side: getattr(size, f"{side}_mm") for side in _SIDES if size.states(f"{side}_mm")}
    if variant.states("barcode"):
        terms["ean"] = variant.barcode
    if variant.states("weight_grams"):
        terms["weight"] = None if variant.weight_grams is None else variant.weight_grams / _GRAMS_PER_KG
    if variant.stock_policy:
        terms["isCloseout"] = variant.stock_policy == "deny"
    if variant.states("prices"):
        terms["price"], terms["prices"] = (part or None for part in prices.split(variant.prices))
    if variant.states("costs"):
        terms["purchasePrices"] = tuple(sorted(variant.costs, key=lambda cost: cost.currency)) or None
    if variant.tax:
        terms["taxId"] = variant.tax
    return terms


def share_out(
    wanted: Mapping[str, Terms], current: Mapping[str, Terms], own: Mapping[str, Terms], parent: Terms
) -> tuple[Terms, dict[str, Terms]]:
    """What the parent and each variant should store, so that every variant resolves to `wanted`.

    `current` is what the stored variants resolve to, and `own` what they store. A column in which nothing
    changes is left out of the result, so the shop's own arrangement of it stays.
    """
    for_parent: Terms = {}
    for_variants: dict[str, Terms] = {id_: {} for id_ in wanted}
    for column in dict.fromkeys(column for terms in wanted.values() for column in terms):
        values = {id_: terms[column] for id_, terms in wanted.items() if column in terms}
        if all(
            id_ in current and same_value(current[id_].get(column), value) for id_, value in values.items()
        ):
            continue
        shared = for_parent[column] = _for_parent(column, list(values.values()), parent.get(column))
        for id_, value in values.items():
            before = own.get(id_, {}).get(column)
            stays_own = before is not None and same_value(before, value)
            for_variants[id_][column] = value if stays_own or not same_value(value, shared) else None
    return for_parent, for_variants


def term_columns(
    after: Terms, before: Terms, row_id: str, stored: ProductRow | None, shop: Shop, writes: Writes
) -> Json:
    columns: Json = {}
    for column, value in after.items():
        if same_value(value, before.get(column)):
            continue
        if column == "prices":
            found = prices.rule_price_rows(
                value or (), before.get(column) or (), row_id, stored, shop, writes
            )
            columns |= nonempty(prices=found)
        elif value is not None and column in ("price", "purchasePrices"):
            columns[column] = prices.price_column(value, shop)
        elif value is not None and column == "taxId":
            columns[column] = tax_id(value, shop, writes)
        else:
            columns[column] = value
    return columns


def changed_terms(wanted: Terms, current: Terms) -> Terms:
    return {column: value for column, value in wanted.items() if not same_value(value, current.get(column))}


def _for_parent(column: str, values: list[Any], stored: Any) -> Any:
    # A variant cannot store "nothing" against a parent's value.
    if any(value is None for value in values):
        return None
    if any(same_value(value, stored) for value in values):
        return stored
    # Models that hold dicts cannot be hashed.
    spellings = [repr(value) for value in values]
    commonest, count = Counter(spellings).most_common(1)[0]
    # On the parent, one variant's barcode would pass to every variant that is added later.
    return None if column == "ean" and count == 1 else values[spellings.index(commonest)]
