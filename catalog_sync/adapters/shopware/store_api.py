"""Turn the Store API's products into rows of the Admin API.

The Store API answers for one buyer: in one language and currency, with the prices that this buyer would pay,
and with what a variant inherits filled in.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from pydantic import Field, ValidationError

from catalog_sync.adapters.shopware.found import Found
from catalog_sync.adapters.shopware.rows import DEFAULT_CURRENCY, SYSTEM_LANGUAGE, Json, Many, Row
from catalog_sync.adapters.shopware.rules import QUANTITY_RULE_ID
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

_CALCULATED = (
    *("calculatedPrice", "calculatedPrices", "calculatedCheapestPrice", "calculatedListingPrice"),
    *("calculatedMaxPurchase", "availableStock", "isNew", "grouped", "measurements", "configurator"),
    *("sortedProperties", "seoCategory"),
)
"""What the Store API derives from a product's fields."""
_NOT_INHERITED = frozenset(
    {
        "id",
        "parentId",
        "productNumber",
        "stock",
        "childCount",
        "options",
        "optionIds",
        "seoUrls",
        "price",
        "prices",
    }
)
_LARGEST = 10**13


class _StruckPrice(Row):
    price: Decimal = Field(ge=0, lt=_LARGEST)


class _TaxRule(Row):
    tax_rate: Decimal = Field(ge=0, le=1000)


class _Tax(_TaxRule):
    tax: Decimal
    price: Decimal
    """The sum that it is part of, or is added to."""


class _Price(Row):
    unit_price: Decimal = Field(ge=0, lt=_LARGEST)
    quantity: int = 1
    """The last quantity of a tier, or the first of one that has no end."""
    calculated_taxes: tuple[_Tax, ...] | None = None
    tax_rules: tuple[_TaxRule, ...] | None = None
    list_price: _StruckPrice | None = None
    regulation_price: _StruckPrice | None = None

    @property
    def rate(self) -> Decimal | None:
        rates = {each.tax_rate for each in self.tax_rules or self.calculated_taxes or ()}
        return rates.pop() if len(rates) == 1 else None

    @property
    def includes_tax(self) -> bool | None:
        """Tell gross from net by the tax that was calculated. `None` if the amount is too small to tell."""
        if self.calculated_taxes == () and self.tax_rules == ():
            # Shopware empties both for a buyer who pays no tax, and charges the net price.
            return False
        for each in self.calculated_taxes or ():
            if not each.tax_rate:
                return True
            unit = min(Decimal(1).scaleb(min(int(each.tax.as_tuple().exponent), 0)), Decimal(1))
            included, added = (each.price * each.tax_rate / base for base in (100 + each.tax_rate, 100))
            for tolerance in (min(unit, Decimal("0.01")) / 2, unit / 2):
                fits = [abs(tax - each.tax) <= tolerance for tax in (included, added)]
                if any(fits):
                    return None if all(fits) else fits[0]
        return None


class _Offer(Row):
    calculated_price: _Price | None = None
    calculated_prices: Many[_Price] = ()


def rows_in_response(item: Any, key: str | None) -> Iterator[tuple[str | None, Any]]:
    """Unwrap a record of a response. Each row comes with its entity, where that differs from the list's."""
    if not isinstance(item, dict) or "productNumber" in item:
        yield None, item
    elif key is None and isinstance(item.get("product"), dict) and "id" not in item:
        groups = item["configurator"] if isinstance(item.get("configurator"), list) else []
        yield from (("property_group", _in_one_language(group)) for group in groups)
        product = item["product"]
        if groups and product.get("options") is None and isinstance(product.get("optionIds"), list):
            product = product | {"options": [{"id": id_} for id_ in product["optionIds"]]}
        yield None, product
    elif key == "elements" and item and all(isinstance(row, dict) for row in item.values()):
        # PHP writes a list that is keyed by ids as an object.
        yield from ((None, row) for row in item.values())
    else:
        yield None, item


def is_from_store_api(row: Any, key: str | None) -> bool:
    """`key` is that of the response's list which holds the row."""
    return isinstance(row, dict) and (key == "elements" or "calculatedPrice" in row)


def as_admin_row(found: Found, prices_include_tax: bool | None) -> Found:
    """Translate a row of the Store API. The connection's setting counts only where a price does not tell."""
    if found.entity != "product":
        return replace(found, row=_in_one_language(found.row))
    losses = Losses()
    try:
        row = _product(_in_one_language(found.row), prices_include_tax, losses)
    except (Refusal, ValidationError) as error:
        known = {name: found.row.get(name) for name in ("id", "parentId", "productNumber")}
        fault = explain(error) if isinstance(error, ValidationError) else str(error)
        return replace(found, row=known, fault=fault, is_resolved=True)
    return replace(found, row=row, losses=losses, is_resolved=True)


def with_inheritance(id_: str, rows: Mapping[str, Json]) -> dict[str, Json]:
    """Leave to the parent what its variants only repeat.

    A listing or a detail response has no parent, so one is made of what its variants have in common.
    """
    variants = [row for key, row in rows.items() if key != id_]
    if not variants:
        return dict(rows)
    common = {
        name: value
        for name, value in variants[0].items()
        if name not in _NOT_INHERITED and (name == "name" or all(row.get(name) == value for row in variants))
    }
    parent = rows.get(id_) or common | {"id": id_}
    parent = {name: value for name, value in parent.items() if name not in ("price", "prices")}

    def own(name: str, value: Any) -> Any:
        if name in _NOT_INHERITED or name == "active" or value != parent.get(name):
            return value
        return [] if isinstance(value, list) else None

    return {id_: parent} | {row["id"]: {name: own(name, row[name]) for name in row} for row in variants}


def _product(given: Json, prices_include_tax: bool | None, losses: Losses) -> Json:
    offer = _Offer.model_validate(given)
    row = {name: value for name, value in given.items() if name not in _CALCULATED}
    if given.get("availableStock") is not None:
        row["stock"] = given["availableStock"]
    # Early versions also gave the stored prices, with currencies and rules that the response does not name.
    for name in ("price", "prices"):
        report_unread(losses, name, row.pop(name, None))
    if row.get("media") is None and isinstance(row.get("cover"), dict):
        row["media"] = [row["cover"]]
    if row.get("properties") is None and (properties := _ungrouped(given.get("sortedProperties"))):
        row["properties"] = properties
    if isinstance(row.get("children"), list):
        children = row["children"]
        row["children"] = [
            _product(each, prices_include_tax, losses) if isinstance(each, dict) else each
            for each in children
        ]
    if isinstance(row.get("seoUrls"), list):
        language = {"languageId": SYSTEM_LANGUAGE}
        row["seoUrls"] = [each | language if isinstance(each, dict) else each for each in row["seoUrls"]]
    # The cart heeds the tiers wherever there are any, and then ignores `calculatedPrice`.
    if tiers := offer.calculated_prices or tuple(filter(None, [offer.calculated_price])):
        row |= _price_columns(tiers, prices_include_tax)
        if not isinstance(row.get("tax"), dict) and tiers[0].rate is not None:
            row["tax"] = {"taxRate": tiers[0].rate}
        reason = (
            "these are one buyer's calculated prices, as the Store API gives them. Those for other "
            "currencies, countries and customer groups are not in the file"
        )
        remedy = "Check that this buyer pays the public prices, or read the shop through its Admin API."
        losses.add(LossKind.UNREADABLE, "prices", "calculatedPrice", reason, remedy)
    return row


def _price_columns(tiers: tuple[_Price, ...], prices_include_tax: bool | None) -> Json:
    answers = (*(tier.includes_tax for tier in tiers), prices_include_tax)
    is_gross = next((answer for answer in answers if answer is not None), None)
    if is_gross is None:
        raise Refusal(
            'its price does not show whether it includes tax. Set "prices_include_tax" in its connection'
        )
    columns: Json = {"price": [_entry(tiers[0], is_gross=is_gross)], "prices": []}
    start = 1
    for position, tier in enumerate(tiers if len(tiers) > 1 else (), 1):
        end = tier.quantity if position < len(tiers) else None
        quantities = {"quantityStart": start, "quantityEnd": end}
        columns["prices"].append(
            {"ruleId": QUANTITY_RULE_ID, **quantities, "price": [_entry(tier, is_gross=is_gross)]}
        )
        start = max(start, tier.quantity + 1)
    return columns


def _entry(price: _Price, *, is_gross: bool) -> Json:
    side = "gross" if is_gross else "net"
    entry: Json = {"currencyId": DEFAULT_CURRENCY, side: price.unit_price}
    if price.list_price:
        entry["listPrice"] = {side: price.list_price.price}
    if price.regulation_price:
        # Nothing completes this one later, as it is not a price to pay.
        lowest, factor = price.regulation_price.price, 1 + (price.rate or 0) / Decimal(100)
        other = {"net": round(lowest / factor, 4)} if is_gross else {"gross": round(lowest * factor, 4)}
        entry["regulationPrice"] = {side: lowest, **other}
    return entry


def _ungrouped(groups: Any) -> list[Json]:
    """Turn groups that hold their options into options that hold their group."""
    options: list[Json] = []
    for group in groups if isinstance(groups, list) else ():
        if isinstance(group, dict) and isinstance(group.get("options"), list):
            bare = {name: value for name, value in group.items() if name != "options"}
            options += (each | {"group": bare} for each in group["options"] if isinstance(each, dict))
    return options


def _in_one_language(value: Any) -> Any:
    """Put the texts that the buyer sees, which may come from a fallback, in the place of a row's own."""
    if isinstance(value, list):
        return list(map(_in_one_language, value))
    if not isinstance(value, dict):
        return value
    seen = value["translated"] if isinstance(value.get("translated"), dict) else {}
    row = value | {name: text for name, text in seen.items() if text is not None or name not in value}
    return {
        name: item if name == "customFields" else _in_one_language(item)
        for name, item in row.items()
        if name != "translated"
    }
