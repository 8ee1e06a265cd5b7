"""The productVariantsBulk mutations."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from catalog_sync.sandbox.shopify import metafields, options, variants
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, Rejected, reject, reject_any, under
from catalog_sync.sandbox.shopify.records import File, Json, OptionValue, Product, Variant
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()


@dataclass
class _Row:
    variant: Variant
    entry: Json
    values: list[OptionValue]
    problems: list[Problem]

    @property
    def stock(self) -> list[Json]:
        return [
            {"locationId": level["locationId"], "name": "available", "quantity": level["availableQuantity"]}
            for level in self.entry.get("inventoryQuantities") or ()
        ]


def _product(call: Call) -> Product:
    product = call.shop.find(Product, call.args["productId"])
    return product or reject(["productId"], "No such product.", "PRODUCT_DOES_NOT_EXIST")


def _row(
    shop: Shop, variant: Variant, entry: Json, drafts: list[options.Draft], claims: metafields.Claims
) -> _Row:
    row = _Row(variant, entry, variant.values, list(variants.problems(shop, variant, entry, claims)))
    try:
        row.values = options.combination(drafts, entry.get("optionValues") or [], variant.values, extend=True)
    except Rejected as rejected:
        row.problems += under([], rejected.problems, "INVALID_INPUT")
    if entry.get("mediaId") and shop.find(File, entry["mediaId"]) not in variant.product.media:
        row.problems.append(Problem(["mediaId"], "The product does not show this file.", "INVALID_INPUT"))
    return row


def _problems(rows: list[_Row]) -> Iterator[Problem]:
    for index, row in enumerate(rows):
        yield from under(["variants", index], row.problems)


def _apply(shop: Shop, row: _Row) -> None:
    row.variant.values = row.values
    if "mediaId" in row.entry:
        row.variant.file = shop.find(File, row.entry["mediaId"] or None)
    variants.apply(shop, row.variant, row.entry, row.stock)


def _exists() -> Problem:
    return Problem([], "Another variant has these option values.", "VARIANT_ALREADY_EXISTS")


@resolvers.mutation("productVariantsBulkCreate")
def _create(call: Call) -> Json:
    shop, product, entries = call.shop, _product(call), call.args["variants"]
    displaced = _displaced(product, call.args["strategy"]) if entries else []
    kept = [variant for variant in product.variants if variant not in displaced]
    if len(kept) + len(entries) > options.VARIANT_LIMIT:
        message = f"A product has {options.VARIANT_LIMIT} variants at most."
        reject(["variants"], message, "SUBSCRIPTION_VIOLATION", productVariants=[])
    drafts, taken = options.current(product), {tuple(variant.values) for variant in kept}
    claims: metafields.Claims = set()
    rows = [_row(shop, variants.blank(product), entry, drafts, claims) for entry in entries]
    for row in rows:
        if row.entry.get("id"):
            row.problems.append(Problem(["id"], "A new variant cannot have an id.", "NO_KEY_ON_CREATE"))
        if row.values and tuple(row.values) in taken:
            row.problems.append(_exists())
        taken.add(tuple(row.values))
        row.problems += under([], variants.stock_problems(shop, row.variant, row.stock), "INVALID_INPUT")
    reject_any(_problems(rows), productVariants=[])
    for row in rows:
        _apply(shop, row)
    variants.discard(shop, displaced)
    product.variants = [*kept, *(row.variant for row in rows)]
    options.apply(shop, product, drafts, keep_unused=False)
    return {"product": product, "productVariants": [row.variant for row in rows]}


def _displaced(product: Product, strategy: str | None) -> list[Variant]:
    if len(product.variants) > 1 or strategy == "PRESERVE_STANDALONE_VARIANT":
        return []
    return (
        product.variants
        if strategy == "REMOVE_STANDALONE_VARIANT" or product.has_only_default_variant
        else []
    )


@resolvers.mutation("productVariantsBulkUpdate")
def _update(call: Call) -> Json:
    shop, product = call.shop, _product(call)
    drafts = options.current(product)
    claims: metafields.Claims = set()
    rows = [_update_row(shop, product, entry, drafts, claims) for entry in call.args["variants"]]
    _flag_collisions(product, rows)
    problems = list(_problems(rows))
    if not call.args["allowPartialUpdates"]:
        reject_any(problems, product=product)
    for row in rows:
        if not row.problems:
            _apply(shop, row)
    options.apply(shop, product, drafts, keep_unused=False)
    named = [row.variant for row in rows if row.variant.number]
    return {"product": product, "productVariants": named, "userErrors": problems}


def _update_row(
    shop: Shop, product: Product, entry: Json, drafts: list[options.Draft], claims: metafields.Claims
) -> _Row:
    variant = shop.find(Variant, entry.get("id"))
    if variant is None or variant.product is not product:
        code = "PRODUCT_VARIANT_DOES_NOT_EXIST" if entry.get("id") else "PRODUCT_VARIANT_ID_MISSING"
        return _Row(
            variants.blank(product), entry, [], [Problem(["id"], "The product has no such variant.", code)]
        )
    row = _row(shop, variant, entry, drafts, claims)
    if entry.get("inventoryQuantities"):
        message = "Quantities can be given only for a new variant."
        refusal = Problem(["inventoryQuantities"], message, "NO_INVENTORY_QUANTITIES_ON_VARIANTS_UPDATE")
        return replace(row, problems=[*row.problems, refusal])
    return row


def _flag_collisions(product: Product, rows: list[_Row]) -> None:
    # A row that is refused keeps its old values, with which another row may then collide.
    while moving := [row for row in rows if not row.problems and row.values != row.variant.values]:
        after = {variant: variant.values for variant in product.variants} | {
            r.variant: r.values for r in moving
        }
        counts = Counter(tuple(values) for values in after.values())
        colliding = [row for row in moving if counts[tuple(row.values)] > 1]
        if not colliding:
            return
        for row in colliding:
            row.problems.append(_exists())


@resolvers.mutation("productVariantsBulkDelete")
def _delete(call: Call) -> Json:
    shop, product = call.shop, _product(call)
    doomed = set()
    for index, global_id in enumerate(call.args["variantsIds"]):
        variant = shop.find(Variant, global_id)
        if variant is None or variant.product is not product:
            code = "AT_LEAST_ONE_VARIANT_DOES_NOT_BELONG_TO_THE_PRODUCT"
            reject(["variantsIds", index], "The product has no such variant.", code)
        doomed.add(variant)
    if len(doomed) == len(product.variants):
        reject(["variantsIds"], "A product keeps one variant at least.", "CANNOT_DELETE_LAST_VARIANT")
    variants.discard(shop, doomed)
    product.variants = [variant for variant in product.variants if variant not in doomed]
    options.apply(shop, product, options.current(product), keep_unused=False)
    shop.touch(product)
    return {"product": product}
