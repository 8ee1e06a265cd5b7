"""Fields that commercetools lacks travel in attributes with fixed names, and are read back from them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from catalog_sync.adapters.commercetools.prices import value_of
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.canonical import (
    Amount,
    Attribute,
    Brand,
    Dimensions,
    LocalizedAttribute,
    LossKind,
    Money,
    MoneyAttribute,
    NumberAttribute,
    Price,
    Product,
    TextAttribute,
    Variant,
)
from catalog_sync.canonical.currencies import round_to_minor_unit
from catalog_sync.canonical.loss import Losses

BRAND, TAGS, BARCODE, COMPARE_AT = "catalog-brand", "catalog-tags", "catalog-barcode", "catalog-compare-at"
_WEIGHT = "catalog-weight-grams"
_SIDES = {f"catalog-{side}-mm": f"{side}_mm" for side in ("length", "width", "height")}
TYPES: Mapping[str, str] = {
    BRAND: "ltext",
    TAGS: "set of text",
    BARCODE: "text",
    COMPARE_AT: "set of money",
    **dict.fromkeys((_WEIGHT, *_SIDES), "number"),
}


def product_carriers(product: Product, project: Project) -> list[Attribute]:
    carriers: list[Attribute] = []
    if product.brand:
        carriers.append(
            LocalizedAttribute(**_named(BRAND, project), type="localized_text", value=product.brand.name)
        )
    if product.tags:
        carriers.append(
            TextAttribute(**_named(TAGS, project), type="text", value=tuple(sorted(product.tags)))
        )
    return carriers


def variant_carriers(variant: Variant, project: Project) -> list[Attribute]:
    sizes = {_WEIGHT: variant.weight_grams} | {
        name: getattr(variant.dimensions, side) for name, side in _SIDES.items()
    }
    carriers: list[Attribute] = [
        NumberAttribute(**_named(name, project), type="number", value=size)
        for name, size in sizes.items()
        if size is not None
    ]
    if variant.barcode:
        carriers.append(TextAttribute(**_named(BARCODE, project), type="text", value=variant.barcode))
    if struck := tuple(
        Money(currency=price.currency, amount=value_of(price.compare_at))
        for price in sorted(variant.prices, key=lambda price: price.currency)
        if price.compare_at
    ):
        carriers.append(MoneyAttribute(**_named(COMPARE_AT, project), type="money", value=struck))
    return carriers


def product_fields(values: Mapping[str, Any], declared: set[str]) -> dict[str, Any]:
    """From the carriers' values by name. A field that the product's type has no carrier for is absent."""
    fields: dict[str, Any] = {}
    if BRAND in declared:
        fields["brand"] = _brand(values[BRAND]) if BRAND in values else None
    if TAGS in declared:
        fields["tags"] = tuple(sorted(filter(None, values.get(TAGS, ()))))
    return fields


def variant_fields(values: Mapping[str, Any], declared: set[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {
        field: None if values.get(name) == "" else values.get(name)
        for name, field in ((BARCODE, "barcode"), (_WEIGHT, "weight_grams"))
        if name in declared
    }
    sides = {side: values.get(name) for name, side in _SIDES.items() if name in declared}
    return fields | ({"dimensions": Dimensions(**sides)} if sides else {})


def with_compare_at(prices: tuple[Price, ...], values: Mapping[str, Any]) -> tuple[Price, ...]:
    struck = {money.currency: money.amount for money in values.get(COMPARE_AT, ())}
    return tuple(
        price.but(compare_at=Amount.of(struck[price.currency], includes_tax=price.amount.net is None))
        if price.currency in struck and not price.scope
        else price.but(compare_at=None)
        for price in prices
    )


def admit_brand(brand: Brand, losses: Losses) -> Brand:
    for value in (*brand.description.values(), *filter(None, [brand.url])):
        reason = "commercetools has no brands, so only the name is kept, in an attribute"
        losses.add(LossKind.UNSUPPORTED, "brand", value, reason, "Keep it in your content system.")
    return _brand(brand.name)


def admit_compare_at(price: Price, losses: Losses) -> Price:
    if price.compare_at is None:
        return price
    if price.scope:
        reason = "commercetools has no compare-at price, and the attribute for it holds one for each currency"
        value = f"{price.compare_at} {price.key}"
        losses.add(LossKind.UNSUPPORTED, "prices.compare_at", value, reason, "Use a Product Discount.")
        return price.but(compare_at=None)
    amount: Decimal = round_to_minor_unit(value_of(price.compare_at), price.currency)
    return price.but(compare_at=Amount.of(amount, includes_tax=price.amount.net is None))


def _brand(names: dict[str, str]) -> Brand:
    return Brand(key=names[min(names)], name=names)


def _named(name: str, project: Project) -> dict[str, Any]:
    return {
        "key": name,
        "name": {project.locale: name.removeprefix("catalog-").replace("-", " ").capitalize()},
    }
