"""Which products a collection holds: those selected by hand, and those that meet its conditions."""

from collections.abc import Callable, Iterable, Iterator

from catalog_sync.sandbox.shopify.errors import Problem
from catalog_sync.sandbox.shopify.records import Collection, Json, Product, Source
from catalog_sync.sandbox.shopify.shop import Shop

_COLUMNS: dict[str, Callable[[Product], list[str]]] = {
    "TAG": lambda product: product.tags,
    "TITLE": lambda product: [product.title],
    "TYPE": lambda product: [product.product_type],
    "VENDOR": lambda product: [product.vendor],
}
_RELATIONS: dict[str, Callable[[str, str], bool]] = {
    "EQUALS": str.__eq__,
    "CONTAINS": str.__contains__,
    "STARTS_WITH": str.startswith,
    "ENDS_WITH": str.endswith,
}


def members(shop: Shop, collection: Collection) -> list[Product]:
    def build() -> list[Product]:
        found = {product: None for source in collection.sources for product in source.selections}
        if collection in shop.automatic_collections:
            found |= {product: None for product in shop.all(Product) if _qualifies(product, collection)}
        return list(found)

    return shop.listing(collection, build)


def collections_of(shop: Shop, product: Product) -> set[Collection]:
    return product.selected_by | {c for c in shop.automatic_collections if _qualifies(product, c)}


def _qualifies(product: Product, collection: Collection) -> bool:
    if rule_set := collection.rule_set:
        combine = any if rule_set["appliedDisjunctively"] else all
        if combine(_obeys(product, rule) for rule in rule_set["rules"]):
            return True
    return any(
        (any if source.match_type == "ANY" else all)(_tagged(product, c) for c in source.conditions)
        for source in collection.sources
        if source.conditions
    )


def _obeys(product: Product, rule: Json) -> bool:
    test = _RELATIONS[rule["relation"].removeprefix("NOT_")]
    found = any(
        test(text.casefold(), rule["condition"].casefold()) for text in _COLUMNS[rule["column"]](product)
    )
    return found is not rule["relation"].startswith("NOT_")


def _tagged(product: Product, condition: Json) -> bool:
    tags = {tag.casefold() for tag in product.tags}
    combine = any if condition["matchType"] == "ANY" else all
    found = combine(value.casefold() in tags for value in condition["values"])
    return found is (condition["relation"] == "TAGGED_WITH")


def select(
    shop: Shop, collection: Collection, products: Iterable[Product], source: Source | None = None
) -> None:
    for product in filter(shop.holds, products):
        if source is None and collection in product.selected_by:
            continue
        (source or _manual_source(shop, collection)).selections[product] = None
        product.selected_by.add(collection)


def deselect(collection: Collection, products: Iterable[Product], source: Source | None = None) -> None:
    for product in products:
        for holder in [source] if source else collection.sources:
            holder.selections.pop(product, None)
        if not any(product in other.selections for other in collection.sources):
            product.selected_by.discard(collection)


def _manual_source(shop: Shop, collection: Collection) -> Source:
    source = next((source for source in collection.sources if not source.conditions), None)
    if source is None:
        source = shop.add(Source(title=collection.title))
        collection.sources.append(source)
    return source


def joining_problems(shop: Shop, global_id: str) -> Iterator[Problem]:
    collection = shop.find(Collection, global_id)
    if collection is None:
        yield Problem([], "No such collection.", "COLLECTION_DOES_NOT_EXIST")
    elif collection in shop.automatic_collections:
        yield Problem([], "The rules of this collection choose its products.", "CANT_ADD_TO_SMART_COLLECTION")
