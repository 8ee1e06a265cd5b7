"""Variants of a table that have the same option values, and differ by SKU."""

from collections import Counter

from catalog_sync.adapters.shopify.records import OptionRecord, ProductRecord, VariantRecord
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses

_MOST_OPTIONS = 3
_ADDED = "Variant"


def told_apart(record: ProductRecord, losses: Losses) -> ProductRecord:
    """Give a product an option that lets a buyer choose between variants with the same option values.

    The option is called "Variant" and holds the SKUs. Where there is no room for it, the SKUs go into the
    values of the last option. A variant's id does not depend on the order of the rows.
    """
    counts = Counter(variant.option_values for variant in record.variants)
    if not record.options or len(counts) == len(record.variants):
        return record
    names = [option.name for option in record.options]
    has_room = len(names) < _MOST_OPTIONS and fold_name(_ADDED) not in map(fold_name, names)
    # The stand-in for "no options" is not worth showing beside a real option.
    kept = 0 if list(counts) == [("Default Title", None, None)] else len(names)

    def marked(variant: VariantRecord) -> VariantRecord:
        values = [value for value in variant.option_values if value]
        plain, is_twin = " / ".join(values), counts[variant.option_values] > 1
        changes = {"id": f"{plain} ({variant.sku})" if is_twin else plain}
        if has_room:
            changes[f"option{kept + 1}"] = variant.sku or plain
        elif is_twin:
            changes[f"option{len(values)}"] = f"{values[-1]} ({variant.sku})"
        return variant.model_copy(update=changes)

    twins = ", ".join(variant.sku or "" for variant in record.variants if counts[variant.option_values] > 1)
    reason = "variants with different SKUs have the same option values, so their SKUs tell them apart"
    losses.add(LossKind.ADJUSTED, "options", twins, reason, "Give each variant its own option values.")
    options = (*record.options[:kept], OptionRecord(name=_ADDED)) if has_room else record.options
    return record.model_copy(update={"options": options, "variants": tuple(map(marked, record.variants))})
