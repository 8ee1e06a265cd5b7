"""A product's own fields, and the mutations of them other than productSet."""

from collections.abc import Iterable, Iterator

from catalog_sync.sandbox.shopify import library, membership, options, pages, taxonomy, variants
from catalog_sync.sandbox.shopify.calls import Call, Resolvers, assign
from catalog_sync.sandbox.shopify.errors import (
    Problem,
    Rejected,
    failure,
    reject,
    reject_any,
    too_long,
    under,
    within,
)
from catalog_sync.sandbox.shopify.records import Collection, Event, Json, Product
from catalog_sync.sandbox.shopify.shop import NAME, Shop

resolvers = Resolvers()

_TAG_LIMIT = 250


def _tags(texts: Iterable[str]) -> list[str]:
    first_spellings: dict[str, str] = {}
    for tag in (part.strip() for text in texts for part in text.split(",")):
        first_spellings.setdefault(tag.casefold(), tag)
    return [tag for _, tag in sorted(first_spellings.items()) if tag]


def _tag_problems(texts: Iterable[str]) -> Iterator[Problem]:
    tags = _tags(texts)
    if len(tags) > _TAG_LIMIT or any(len(tag) > 255 for tag in tags):
        yield Problem(["tags"], f"A product has {_TAG_LIMIT} tags at most, of 255 characters at most.")


def problems(shop: Shop, product: Product, values: Json) -> Iterator[Problem]:
    taxonomy.category(values.get("category"))
    yield from pages.problems(shop, product, values)
    for name in ("vendor", "productType"):
        yield from too_long([name], values.get(name))
    yield from _tag_problems(values.get("tags") or ())
    if product.number and values.get("giftCard") not in (None, product.is_gift_card):
        yield Problem(["giftCard"], "This is fixed at creation.", "GIFT_CARD_ATTRIBUTE_CANNOT_BE_CHANGED")
    for name in ("collections", "collectionsToJoin", "collectionsToLeave"):
        found = within(
            [name], values.get(name), lambda global_id: membership.joining_problems(shop, global_id)
        )
        yield from under([], found, "INVALID_INPUT")


def apply(shop: Shop, product: Product, values: Json, *, replace_metafields: bool = False) -> None:
    is_new = not product.number
    pages.apply(shop, product, values, replace_metafields=replace_metafields)
    assign(product, values, required=("status", "requiresSellingPlan"), nullable=("giftCardTemplateSuffix",))
    product.vendor = (values.get("vendor", product.vendor) or "").strip()
    product.product_type = (values.get("productType", product.product_type) or "").strip()
    if values.get("tags") is not None:
        product.tags = _tags(values["tags"])
    if "category" in values:
        product.category = taxonomy.category(values["category"])
    if is_new:
        product.vendor, product.is_gift_card = product.vendor or NAME, bool(values.get("giftCard"))
        shop.add(Event(action="create", subject_id=product.id))
    joining = shop.find_all(Collection, values.get("collections") or values.get("collectionsToJoin"))
    leaving = set(shop.find_all(Collection, values.get("collectionsToLeave")))
    if values.get("collections") is not None:
        leaving = product.selected_by.difference(joining)
    for collection in leaving:
        membership.deselect(collection, [product])
    for collection in joining:
        membership.select(shop, collection, [product])


def add_first_variant(shop: Shop, product: Product, drafts: list[options.Draft]) -> None:
    variant = variants.blank(product)
    variant.values = [next(iter(draft.values.values())) for draft in drafts]
    variants.apply(shop, variant, {}, [])
    product.variants = [variant]
    options.apply(shop, product, drafts, keep_unused=True)


def _save(call: Call, product: Product, values: Json) -> None:
    shop, media = call.shop, call.args.get("media") or []
    # Of these errors, only that for a taken handle names the argument, and by its former name.
    found = [
        *(
            under(["input"], [p])[0] if p.code == "HANDLE_NOT_UNIQUE" else p
            for p in problems(shop, product, values)
        ),
        *within(["media"], media, lambda entry: library.media_problems(shop, entry)),
    ]
    if len(product.media) + len(media) > library.MEDIA_LIMIT:
        found.append(Problem(["media"], f"A product has {library.MEDIA_LIMIT} media at most."))
    reject_any(found, product=product if product.number else None)
    apply(shop, product, values)
    if media:
        library.show(shop, product, [*product.media, *(library.take_in(shop, entry) for entry in media)])


def _input(call: Call) -> Json:
    values: Json | None = call.args.get("product")
    if values is None:
        raise failure("The argument product is needed.", "INVALID_FIELD_ARGUMENTS")
    return values


@resolvers.mutation("productCreate")
def _create(call: Call) -> Json:
    product, values = Product(), _input(call)
    try:
        drafts = options.drafted(product, values.get("productOptions") or options.DEFAULT_OPTIONS)
    except Rejected as rejected:
        reject(["options"], rejected.problems[0].message)
    _save(call, product, values)
    add_first_variant(call.shop, product, drafts)
    return {"product": product}


@resolvers.mutation("productUpdate")
def _update(call: Call) -> Json:
    values, identifier = _input(call), call.args.get("identifier")
    if identifier and values.get("id"):
        reject(["id"], "Give an identifier or an id, not both.")
    product = pages.identified(call.shop, Product, identifier or {"id": values.get("id")})
    if product is None:
        reject(["id"], "No such product.")
    _save(call, product, values)
    return {"product": product}


def _existing(shop: Shop, global_id: str) -> Product:
    return shop.find(Product, global_id) or reject(["id"], "No such product.")


@resolvers.mutation("productDelete")
def _delete(call: Call) -> Json:
    shop = call.shop
    product = _existing(shop, call.args["input"]["id"])
    media = product.media
    library.show(shop, product, [])
    for file in media:
        if not file.products:
            library.discard(shop, file)
    for collection in list(product.selected_by):
        membership.deselect(collection, [product])
    variants.discard(shop, product.variants)
    options.apply(shop, product, [], keep_unused=False)
    pages.discard(shop, product)
    shop.add(Event(action="destroy", subject_id=product.id))
    return {"deletedProductId": product.id}


@resolvers.mutation("tagsAdd")
def _add_tags(call: Call) -> Json:
    product = _existing(call.shop, call.args["id"])
    return _retag(call.shop, product, [*product.tags, *call.args["tags"]])


@resolvers.mutation("tagsRemove")
def _remove_tags(call: Call) -> Json:
    product = _existing(call.shop, call.args["id"])
    unwanted = {tag.casefold() for tag in _tags(call.args["tags"])}
    return _retag(call.shop, product, [tag for tag in product.tags if tag.casefold() not in unwanted])


def _retag(shop: Shop, product: Product, texts: list[str]) -> Json:
    reject_any(_tag_problems(texts), node=product)
    product.tags = _tags(texts)
    shop.touch(product)
    return {"node": product}
