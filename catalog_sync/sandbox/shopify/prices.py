"""Price lists and their fixed prices."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from catalog_sync.sandbox.shopify import variants
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, failure, reject, reject_any, within
from catalog_sync.sandbox.shopify.paging import Connection, order, page, sorted_page
from catalog_sync.sandbox.shopify.records import Json, Market, PriceBreak, PriceList, Product, Variant
from catalog_sync.sandbox.shopify.scalars import AMOUNT_LIMIT, cents, money
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

DEFAULT_RULE: Json = {"minimum": 1, "maximum": None, "increment": 1}

# Not 1, so that a converted price cannot pass for the base price.
_EXCHANGE_RATE = Decimal("1.25")
_SEARCH = Search(
    Variant,
    {"variant_id": lambda variant: [variant.number], "product_id": lambda variant: [variant.product.number]},
    {"variant_id": lambda shop, number: [shop.numbered(Variant, number)], "product_id": variants.of_product},
)


@dataclass(frozen=True)
class _Offer:
    """A variant as one price list sells it, or with none, as the shop does."""

    price_list: PriceList | None
    variant: Variant

    @property
    def number(self) -> int:
        return self.variant.number

    @property
    def origin_type(self) -> str:
        return "FIXED" if self.price_list and self.variant in self.price_list.fixed else "RELATIVE"


def _amount(offer: _Offer, shop: Shop, which: int) -> Json | None:
    price_list, variant = offer.price_list, offer.variant
    base = (variant.price, variant.compare_at_price)[which]
    if price_list is None:
        return money(base, shop.currency)
    if variant in price_list.fixed:
        return money(price_list.fixed[variant][which], price_list.currency)
    rate = Decimal(1) if price_list.currency == shop.currency else _EXCHANGE_RATE
    rate *= 1 + Decimal(shop.switches.price_adjustment) / 100
    return money(None if base is None else cents(base * rate), price_list.currency)


def _parent(_price_list: PriceList, call: Call) -> Json:
    percent = call.shop.switches.price_adjustment
    kind = "PERCENTAGE_INCREASE" if percent > 0 else "PERCENTAGE_DECREASE"
    return {"adjustment": {"type": kind, "value": abs(percent)}, "settings": {"compareAtMode": "ADJUSTED"}}


def _offers(price_list: PriceList, call: Call) -> Connection:
    origin, query = call.args.get("originType"), call.args.get("query")

    def build() -> list[_Offer]:
        candidates = _SEARCH.filter(call, price_list.fixed if origin == "FIXED" and not query else None)
        offers = (_Offer(price_list, variant) for variant in candidates)
        return sorted((offer for offer in offers if origin in (None, offer.origin_type)), key=order(call))

    return page(call.shop.listing((price_list, origin, query), build), call, order(call))


def _rule(offer: _Offer, _call: Call) -> Json:
    rule = offer.price_list.rules.get(offer.variant) if offer.price_list else None
    origin = {"isDefault": rule is None, "originType": "FIXED" if rule else "RELATIVE"}
    return {**(rule or DEFAULT_RULE), **origin, "productVariant": offer.variant}


def _rules(price_list: PriceList, call: Call) -> Connection:
    ruled = [] if call.args.get("originType") == "RELATIVE" else price_list.rules
    return page([_rule(_Offer(price_list, variant), call) for variant in ruled], call)


def _breaks(offer: _Offer, call: Call) -> Connection:
    return sorted_page(offer.price_list.breaks.get(offer.variant, []) if offer.price_list else [], call)


def _in_context(variant: Variant, call: Call) -> _Offer:
    country = call.args["context"].get("country")
    return _Offer(next((m.price_list for m in call.shop.all(Market) if m.country == country), None), variant)


def mismatches(price_list: PriceList, entry: Json, code: str) -> Iterator[Problem]:
    for name in ("price", "compareAtPrice"):
        if not entry.get(name):
            continue
        if not 0 <= entry[name]["amount"] < AMOUNT_LIMIT:
            raise failure(f"An amount must be at least 0 and below {AMOUNT_LIMIT}.", "BAD_REQUEST")
        if entry[name]["currencyCode"] != price_list.currency:
            yield Problem([name, "currencyCode"], f"The price list is in {price_list.currency}.", code)


def fix(price_list: PriceList, variant: Variant, entry: Json) -> None:
    """Replaces both amounts: a compare-at price that is left out is cleared."""
    compare_at = cents(entry["compareAtPrice"]["amount"]) if entry.get("compareAtPrice") else None
    price_list.fixed[variant] = cents(entry["price"]["amount"]), compare_at


def existing(call: Call, code: str = "PRICE_LIST_NOT_FOUND") -> PriceList:
    return call.shop.find(PriceList, call.args["priceListId"]) or reject(
        ["priceListId"], "No such price list.", code
    )


def _adding_problems(call: Call, price_list: PriceList, name: str) -> Iterator[Problem]:
    def check(entry: Json) -> Iterator[Problem]:
        if call.shop.find(Variant, entry["variantId"]) is None:
            yield Problem(["variantId"], "No such variant.", "VARIANT_NOT_FOUND")
        else:
            yield from mismatches(price_list, entry, "PRICE_LIST_CURRENCY_MISMATCH")

    return within([name], call.args[name], check)


def _deleting_problems(call: Call, price_list: PriceList, name: str) -> Iterator[Problem]:
    def check(global_id: str) -> Iterator[Problem]:
        variant = call.shop.find(Variant, global_id)
        if variant is None:
            yield Problem([], "No such variant.", "VARIANT_NOT_FOUND")
        elif variant not in price_list.fixed:
            yield Problem([], "The variant has no fixed price on this list.", "PRICE_NOT_FIXED")

    return within([name], call.args[name], check)


def _add(shop: Shop, price_list: PriceList, entries: list[Json]) -> list[_Offer]:
    named = shop.find_all(Variant, [entry["variantId"] for entry in entries])
    for variant, entry in zip(named, entries, strict=True):
        fix(price_list, variant, entry)
    return [_Offer(price_list, variant) for variant in dict.fromkeys(named)]


def _delete(shop: Shop, price_list: PriceList, global_ids: list[str]) -> list[str]:
    for variant in shop.find_all(Variant, global_ids):
        price_list.unfix(variant)
    return global_ids


@resolvers.mutation("priceListFixedPricesAdd")
def _add_prices(call: Call) -> Json:
    price_list = existing(call)
    reject_any(_adding_problems(call, price_list, "prices"), prices=[])
    return {"prices": _add(call.shop, price_list, call.args["prices"])}


@resolvers.mutation("priceListFixedPricesDelete")
def _delete_prices(call: Call) -> Json:
    price_list = existing(call)
    reject_any(_deleting_problems(call, price_list, "variantIds"), deletedFixedPriceVariantIds=[])
    return {"deletedFixedPriceVariantIds": _delete(call.shop, price_list, call.args["variantIds"])}


@resolvers.mutation("priceListFixedPricesUpdate")
def _update_prices(call: Call) -> Json:
    price_list = existing(call)
    found = [
        *_adding_problems(call, price_list, "pricesToAdd"),
        *_deleting_problems(call, price_list, "variantIdsToDelete"),
    ]
    reject_any(found, priceList=price_list, pricesAdded=[], deletedFixedPriceVariantIds=[])
    return {
        "priceList": price_list,
        "deletedFixedPriceVariantIds": _delete(call.shop, price_list, call.args["variantIdsToDelete"]),
        "pricesAdded": _add(call.shop, price_list, call.args["pricesToAdd"]),
    }


@resolvers.mutation("priceListFixedPricesByProductUpdate")
def _update_by_product(call: Call) -> Json:
    shop, price_list = call.shop, existing(call, "PRICE_LIST_DOES_NOT_EXIST")
    entries, deleting = call.args.get("pricesToAdd") or [], call.args.get("pricesToDeleteByProductIds") or []
    adding = [entry["productId"] for entry in entries]
    if not adding and not deleting:
        reject([], "There is nothing to add or delete.", "NO_UPDATE_OPERATIONS_SPECIFIED")
    if set(adding) & set(deleting):
        reject([], "A product is both added and deleted.", "ID_MUST_BE_MUTUALLY_EXCLUSIVE")
    for name, global_ids in (("pricesToAdd", adding), ("pricesToDeleteByProductIds", deleting)):
        if len(set(global_ids)) < len(global_ids):
            reject([name], "A product is given twice.", "DUPLICATE_ID_IN_INPUT")
        if len(shop.find_all(Product, global_ids)) < len(global_ids):
            reject([name], "One of the products does not exist.", "PRODUCT_DOES_NOT_EXIST")
    code = "PRICES_TO_ADD_CURRENCY_MISMATCH"
    reject_any(within(["pricesToAdd"], entries, lambda entry: mismatches(price_list, entry, code)))
    added, deleted = shop.find_all(Product, adding), shop.find_all(Product, deleting)
    for variant in (variant for product in deleted for variant in product.variants):
        price_list.unfix(variant)
    for product, entry in zip(added, entries, strict=True):
        for variant in product.variants:
            fix(price_list, variant, entry)
    return {"priceList": price_list, "pricesToAddProducts": added, "pricesToDeleteProducts": deleted}


resolvers.lookups(priceList=PriceList)
resolvers.queries(priceLists=lambda call: sorted_page(call.shop.all(PriceList), call))
resolvers.fields(
    "PriceList",
    PriceList,
    parent=_parent,
    fixedPricesCount=lambda price_list, _: len(price_list.fixed),
    prices=_offers,
    quantityRules=_rules,
)
resolvers.fields("ProductVariant", Variant, contextualPricing=_in_context)
resolvers.fields("ProductVariantContextualPricing", _Offer, quantityRule=_rule)
resolvers.fields(
    "QuantityPriceBreak", PriceBreak, price=lambda tier, _: money(tier.amount, tier.price_list.currency)
)
for _name in ("PriceListPrice", "ProductVariantContextualPricing"):
    resolvers.fields(
        _name,
        _Offer,
        price=lambda offer, call: _amount(offer, call.shop, 0),
        compareAtPrice=lambda offer, call: _amount(offer, call.shop, 1),
        quantityPriceBreaks=_breaks,
    )
