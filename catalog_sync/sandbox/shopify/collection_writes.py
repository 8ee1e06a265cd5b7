"""Mutations of collections, in the form with sources and in the older one."""

from collections.abc import Callable, Iterator
from functools import partial

from catalog_sync.sandbox.shopify import files, library, membership, pages
from catalog_sync.sandbox.shopify.calls import Call, Resolvers, assign
from catalog_sync.sandbox.shopify.errors import Problem, failure, reject, reject_any, under, within
from catalog_sync.sandbox.shopify.records import Collection, Json, Product, Source
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

_Step = Callable[[], object]


def _input(call: Call) -> Json:
    forms: list[Json] = [
        call.args[name] for name in ("collection", "input") if call.args.get(name) is not None
    ]
    if len(forms) != 1:
        raise failure("Give exactly one of collection and input.", "INVALID_FIELD_ARGUMENTS")
    return forms[0]


def _existing(shop: Shop, global_id: str | None) -> Collection:
    return shop.find(Collection, global_id) or reject(["id"], "No such collection.")


@resolvers.mutation("collectionCreate")
def _create(call: Call) -> Json:
    shop, values, collection = call.shop, _input(call), Collection()
    if values.get("id"):
        reject(["id"], "A new collection cannot have an id.")
    if call.args.get("collection") is not None and not values.get("sources"):
        reject(["sources"], "A collection needs a source.")
    products = shop.find_all(Product, values.get("products"))
    if len(products) < len(values.get("products") or ()) or (products and values.get("ruleSet")):
        reject(["products"], "The products must exist, and cannot be given together with rules.")
    for step in _save(shop, collection, values, "sources"):
        step()
    membership.select(shop, collection, products)
    return {"collection": collection}


@resolvers.mutation("collectionUpdate")
def _update(call: Call) -> Json:
    shop, values = call.shop, _input(call)
    collection = _existing(shop, values.get("id"))
    if values.get("products"):
        reject(["products"], "Products can be given only for a new collection.")
    if values.get("ruleSet") and not collection.rule_set:
        reject(["ruleSet"], "A collection that was made without rules cannot get any.")
    steps = _save(shop, collection, values, "sourcesToCreate")
    job = shop.defer(lambda: [step() for step in steps]) if steps else None
    return {"collection": collection, "job": job}


def _save(shop: Shop, collection: Collection, values: Json, new_sources: str) -> list[_Step]:
    """Returns the changes of membership, which are still to be made."""
    reject_any([*pages.problems(shop, collection, values), *_problems(shop, collection, values, new_sources)])
    pages.apply(shop, collection, values)
    assign(collection, values, required=("sortOrder",), nullable=())
    if (values.get("ruleSet") or {}).get("rules"):
        collection.rule_set = values["ruleSet"]
    if "image" in values:
        collection.image = _image(shop, collection.image, values["image"])
    for source in shop.find_all(Source, list(dict.fromkeys(values.get("sourcesToDelete") or ()))):
        _discard_source(shop, collection, source)
    steps: list[_Step] = []
    for entry in values.get(new_sources) or ():
        collection.sources.append(source := shop.add(Source(title="")))
        steps += _fill(shop, collection, source, entry["source"])
    for entry in values.get("sourcesToUpdate") or ():
        for source in shop.find_all(Source, [entry["condition"]["id"]]):
            steps += _fill(shop, collection, source, entry["condition"])
    shop.automatic_collections.discard(collection)
    if collection.rule_set or any(source.conditions for source in collection.sources):
        shop.automatic_collections.add(collection)
    return steps


def _problems(shop: Shop, collection: Collection, values: Json, new_sources: str) -> Iterator[Problem]:
    source_url = (values.get("image") or {}).get("src")
    if source_url and (not library.source_name(source_url) or files.UNREACHABLE in source_url):
        yield Problem(["image"], "The image could not be fetched.")
    check = partial(_source_problems, shop, collection)
    yield from within([new_sources], values.get(new_sources), lambda e: under(["source"], check(e["source"])))
    updates = values.get("sourcesToUpdate")
    yield from within(["sourcesToUpdate"], updates, lambda e: under(["condition"], check(e["condition"])))
    yield from within(
        ["sourcesToDelete"], values.get("sourcesToDelete"), lambda source: check({"id": source})
    )


def _source_problems(shop: Shop, collection: Collection, values: Json) -> Iterator[Problem]:
    if "id" in values and shop.find(Source, values["id"]) not in collection.sources:
        yield Problem(["id"], "The collection has no such source.")
    if values.get("title") is not None and not values["title"].strip():
        yield Problem(["title"], "The title is blank.")
    if "id" not in values and not any(
        (values.get("inclusion") or {}).get(k) for k in ("conditions", "selections")
    ):
        yield Problem(["inclusion"], "A new source must include something.")
    for name in ("selections", "selectionsToAdd", "selectionsToRemove"):
        for index, selection in enumerate((values.get("inclusion") or {}).get(name) or ()):
            if shop.find(Product, selection["productId"]) is None:
                yield Problem(["inclusion", name, index, "productId"], "No such product.")


def _fill(shop: Shop, collection: Collection, source: Source, values: Json) -> list[_Step]:
    inclusion = values.get("inclusion") or {}
    assign(source, values, required=("title",), nullable=("description",))
    assign(source, inclusion, required=("matchType",), nullable=())
    source.conditions = [
        c for c in source.conditions if c["id"] not in (inclusion.get("conditionsToDelete") or ())
    ]
    kind = "CollectionSourceInclusionConditionProductTag"
    for entry in inclusion.get("conditions") or inclusion.get("conditionsToCreate") or ():
        identity = {"__typename": kind, "id": f"gid://shopify/{kind}/{shop.next_number()}"}
        source.conditions.append(identity | entry["productTag"])
    added, removed = (
        shop.find_all(Product, [selection["productId"] for selection in selections or ()])
        for selections in (
            inclusion.get("selections") or inclusion.get("selectionsToAdd"),
            inclusion.get("selectionsToRemove"),
        )
    )

    def step() -> None:
        if shop.holds(source):
            membership.deselect(collection, removed, source)
            membership.select(shop, collection, added, source)

    return [step] if added or removed else []


def _image(shop: Shop, current: Json | None, values: Json | None) -> Json | None:
    if values and values.get("src"):
        filename = library.source_name(values["src"]) or ""
        return files.shown(shop.next_number(), filename, shop.now(), values.get("altText"))
    return {**current, "altText": values.get("altText")} if current and values else None


def _discard_source(shop: Shop, collection: Collection, source: Source) -> None:
    membership.deselect(collection, list(source.selections), source)
    collection.sources.remove(source)
    shop.remove(source)


@resolvers.mutation("collectionDelete")
def _delete(call: Call) -> Json:
    shop = call.shop
    collection = _existing(shop, call.args["input"]["id"])
    for source in list(collection.sources):
        _discard_source(shop, collection, source)
    shop.automatic_collections.discard(collection)
    pages.discard(shop, collection)
    return {"deletedCollectionId": collection.id}


def _manual(call: Call) -> tuple[Collection, list[Product]]:
    """Products that do not exist are passed over in silence."""
    reject_any(under(["id"], membership.joining_problems(call.shop, call.args["id"])))
    return _existing(call.shop, call.args["id"]), call.shop.find_all(Product, call.args["productIds"])


@resolvers.mutation("collectionAddProducts")
def _add(call: Call) -> Json:
    collection, products = _manual(call)
    if any(collection in product.selected_by for product in products):
        reject(["productIds"], "One of the products is in the collection already.")
    membership.select(call.shop, collection, products)
    return {"collection": collection}


@resolvers.mutation("collectionAddProductsV2")
def _add_later(call: Call) -> Json:
    shop, (collection, products) = call.shop, _manual(call)
    return {
        "job": shop.defer(
            lambda: membership.select(shop, collection, products if shop.holds(collection) else [])
        )
    }


@resolvers.mutation("collectionRemoveProducts")
def _remove_later(call: Call) -> Json:
    return {"job": call.shop.defer(partial(membership.deselect, *_manual(call)))}
