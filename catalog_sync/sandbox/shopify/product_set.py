"""productSet: a list that is given replaces the product's own. All is checked before anything changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from graphql import GraphQLError

from catalog_sync.sandbox.shopify import (
    definitions,
    library,
    metafields,
    namespaces,
    options,
    pages,
    product_writes,
    taxonomy,
    variants,
)
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, Rejected, reject, reject_any, under, within
from catalog_sync.sandbox.shopify.records import (
    File,
    GenericFile,
    Json,
    OptionValue,
    Product,
    SetOperation,
    Variant,
)
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_QUANTITIES_LIMIT = 50_000
# Shopify reports these against the input as a whole.
_UNPLACED = (["handle"], ["vendor"], ["productType"])


@dataclass(frozen=True)
class _Row:
    variant: Variant
    entry: Json
    values: list[OptionValue]


@resolvers.mutation("productSet")
def _product_set(call: Call) -> Json:
    shop, identifier, values = call.shop, call.args.get("identifier") or {}, call.args["input"]
    taxonomy.category(values.get("category"))
    reject_any(_identifier_problems(shop, identifier, values))
    if call.args["synchronous"] is not False or call.context.importing:
        return {"product": _set(shop, identifier, values)}
    operation = shop.add(SetOperation())

    def work() -> None:
        operation.status = "COMPLETE"
        try:
            operation.product = _set(shop, identifier, values)
        except Rejected as rejected:
            operation.user_errors = list(rejected.problems)
        except GraphQLError as error:
            operation.user_errors = [Problem(["input"], error.message, "INVALID_INPUT")]

    operation.job = shop.defer(work)
    return {"productSetOperation": operation}


def _operation(call: Call) -> SetOperation | None:
    operation = call.shop.find(SetOperation, call.args["id"])
    if operation:
        call.shop.run_jobs(until=operation.job)
    return operation


resolvers.queries(productOperation=_operation)


def _identifier_problems(shop: Shop, identifier: Json, values: Json) -> Iterator[Problem]:
    if identifier and values.get("id"):
        yield Problem(["input"], "Give an identifier or an id, not both.", "ID_NOT_ALLOWED")
    elif "handle" in identifier and not values.get("handle"):
        yield Problem(["input"], "The input must repeat the identifier's handle.", "MISSING_FIELD_REQUIRED")
    elif "handle" in identifier and values["handle"] != identifier["handle"]:
        yield Problem(["input"], "The input has another handle than the identifier.", "INPUT_MISMATCH")
    elif custom := identifier.get("customId"):
        if definitions.of_custom_id(shop, Product.owner_type, custom) is None:
            yield Problem(
                ["identifier"], 'A custom id needs a metafield definition of type "id".', "NOT_FOUND"
            )
        elif values.get("metafields") is not None:
            sent = {namespaces.key_of(entry): entry for entry in values["metafields"]}
            entry = sent.get(namespaces.key_of(custom), {})
            # A real store takes an entry that has a type for another one than the identifier.
            if entry.get("value") != custom["value"] or "type" in entry or not shop.switches.custom_ids:
                yield Problem(["input"], "The metafields must include the custom id.", "METAFIELD_MISMATCH")


def _target(shop: Shop, identifier: Json, values: Json) -> Product:
    lookup = identifier or ({"id": values["id"]} if values.get("id") else {})
    product = pages.identified(shop, Product, lookup) if lookup else None
    if product is None and "id" in lookup:
        reject(["input", "id"], "No such product.", "PRODUCT_DOES_NOT_EXIST")
    return product or Product()


def _set(shop: Shop, identifier: Json, values: Json) -> Product:
    product = _target(shop, identifier, values)
    if not product.number and "customId" in identifier and values.get("metafields") is None:
        values = {**values, "metafields": [identifier["customId"]]}
    try:
        reject_any(map(_as_reported, product_writes.problems(shop, product, values)))
        reject_any(under([], _file_problems(shop, values.get("files") or []), "INVALID_INPUT"))
        drafts = _drafts(product, values)
        rows = _rows(shop, product, drafts, values)
    except Rejected as rejected:
        unchanged = product if product.number else None
        raise Rejected(under(["input"], rejected.problems), product=unchanged) from None
    variants.spend_allowance(shop, sum(not row.variant.number for row in rows) or int(not product.variants))
    product_writes.apply(shop, product, values, replace_metafields=True)
    shown = _set_files(shop, product, values["files"]) if values.get("files") is not None else {}
    if rows:
        _set_variants(shop, product, rows, shown)
        options.apply(shop, product, drafts, keep_unused=True)
    elif not product.variants:
        product_writes.add_first_variant(shop, product, options.drafted(product, options.DEFAULT_OPTIONS))
    return product


def _as_reported(problem: Problem) -> Problem:
    if problem.code:
        return problem
    return replace(problem, path=[] if problem.path in _UNPLACED else problem.path, code="INVALID_PRODUCT")


def _file_key(entry: Json) -> str:
    return entry.get("id") or entry.get("originalSource") or ""


def _file_problems(shop: Shop, entries: list[Json]) -> Iterator[Problem]:
    def check(entry: Json) -> Iterator[Problem]:
        if not entry.get("id"):
            yield from library.media_problems(shop, entry)
            return
        file = shop.find(File, entry["id"])
        if file is None or isinstance(file, GenericFile):
            yield Problem(["id"], "No such media.")
        yield from library.alt_problems(entry)

    yield from within(["files"], entries, check)
    ids = [entry["id"] for entry in entries if entry.get("id")]
    if len(set(ids)) < len(ids):
        yield Problem(["files"], "A file is given twice.")


def _set_files(shop: Shop, product: Product, entries: list[Json]) -> dict[str, File]:
    media = [shop.find(File, entry.get("id") or None) or library.take_in(shop, entry) for entry in entries]
    shown: dict[str, File] = {}
    for file, entry in zip(media, entries, strict=True):
        if entry.get("alt") is not None:
            file.alt = entry["alt"]
        shown.setdefault(_file_key(entry), file)
    library.show(shop, product, media)
    return shown


def _drafts(product: Product, values: Json) -> list[options.Draft]:
    option_entries, variant_entries = values.get("productOptions"), values.get("variants")
    if option_entries is None and variant_entries is None:
        return []
    if not variant_entries:
        reject(["variants"], "Options need at least one variant.", "VARIANTS_INPUT_MISSING")
    if not option_entries:
        reject(["productOptions"], "Variants need the product's options.", "PRODUCT_OPTIONS_INPUT_MISSING")
    if sum(len(entry.get("inventoryQuantities") or ()) for entry in variant_entries) > _QUANTITIES_LIMIT:
        message = f"One call sets {_QUANTITIES_LIMIT} quantities at most."
        reject(["variants"], message, "INVENTORY_QUANTITIES_LIMIT_EXCEEDED")
    return options.drafted(product, option_entries)


def _rows(shop: Shop, product: Product, drafts: list[options.Draft], values: Json) -> list[_Row]:
    unclaimed = {variant.id: variant for variant in product.variants}
    file_keys = {_file_key(entry) for entry in values.get("files") or ()}
    claims: metafields.Claims = set()
    rows: dict[tuple[OptionValue, ...], _Row] = {}
    found: list[Problem] = []
    for index, entry in enumerate(values.get("variants") or ()):
        try:
            # Without an id it is a new variant, even if an old one has the same option values.
            variant = unclaimed.pop(entry["id"], None) if entry.get("id") else variants.blank(product)
            if variant is None:
                reject(["id"], "The product has no such variant.", "PRODUCT_VARIANT_DOES_NOT_EXIST")
            row = _Row(variant, entry, options.combination(drafts, entry["optionValues"]))
            if rows.setdefault(tuple(row.values), row) is not row:
                reject([], "Another variant has these option values.", "INVALID_VARIANT")
            if entry.get("file") and _file_key(entry["file"]) not in file_keys:
                reject(
                    ["file"], "The variant's file must be among the files of the input.", "INVALID_VARIANT"
                )
            stock = variants.stock_problems(shop, variant, entry.get("inventoryQuantities") or [])
            reject_any(
                under([], [*variants.problems(shop, variant, entry, claims), *stock], "INVALID_VARIANT")
            )
        except Rejected as rejected:
            found += under(["variants", index], rejected.problems)
    reject_any(found)
    placed = sorted(enumerate(rows.values(), 1), key=lambda pair: pair[1].entry.get("position") or pair[0])
    return [row for _, row in placed]


def _set_variants(shop: Shop, product: Product, rows: list[_Row], shown: dict[str, File]) -> None:
    for row in rows:
        row.variant.values = row.values
        if "file" in row.entry:
            row.variant.file = shown[_file_key(row.entry["file"])] if row.entry["file"] else None
        stock = row.entry.get("inventoryQuantities") or []
        variants.apply(shop, row.variant, row.entry, stock, replace_metafields=True)
    before, product.variants = product.variants, [row.variant for row in rows]
    variants.discard(shop, set(before).difference(product.variants))
