"""Mutations of files, and of their order on a product."""

from collections.abc import Iterator

from catalog_sync.sandbox.shopify import files, library
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.errors import Problem, reject, reject_any, within
from catalog_sync.sandbox.shopify.records import File, GenericFile, Json, Product
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()


@resolvers.mutation("fileCreate")
def _create(call: Call) -> Json:
    shop, entries = call.shop, call.args["files"]
    reject_any(within(["files"], entries, lambda entry: library.problems(shop, entry)), files=[])
    return {"files": [library.take_in(shop, entry) for entry in entries]}


@resolvers.mutation("fileUpdate")
def _update(call: Call) -> Json:
    shop, entries = call.shop, call.args["files"]
    reject_any(within(["files"], entries, lambda entry: _update_problems(shop, entry)), files=[])
    updated = shop.find_all(File, [entry["id"] for entry in entries])
    for file, entry in zip(updated, entries, strict=True):
        if entry.get("alt") is not None:
            file.alt = entry["alt"]
        if entry.get("filename"):
            library.rename(shop, file, entry["filename"])
        if entry.get("originalSource"):
            library.fetch(shop, file, entry["originalSource"])
        for product in shop.find_all(Product, entry.get("referencesToAdd")):
            library.show(shop, product, [*product.media, file])
        for product in shop.find_all(Product, entry.get("referencesToRemove")):
            library.show(shop, product, [other for other in product.media if other is not file])
        shop.touch(file)
    return {"files": updated}


def _update_problems(shop: Shop, entry: Json) -> Iterator[Problem]:
    file = shop.find(File, entry["id"])
    if file is None:
        yield Problem(["id"], "No such file.", "FILE_DOES_NOT_EXIST")
        return
    if (status := files.status(shop, file)) != "READY":
        code = "INVALID_FAILED_MEDIA_STATE" if status == "FAILED" else "NON_READY_STATE"
        yield Problem(["id"], f"Only a file that is READY can be updated; this one is {status}.", code)
    yield from library.alt_problems(entry)
    if entry.get("originalSource") and not library.source_name(entry["originalSource"]):
        yield Problem(["originalSource"], "The source is not an http or https URL.", "INVALID")
    if filename := entry.get("filename"):
        if library.extension(filename) != library.extension(file.filename):
            yield Problem(["filename"], "The extension cannot change.", "INVALID_FILENAME_EXTENSION")
        if library.named(shop, filename) not in (None, file):
            yield Problem(["filename"], "A file of this name exists.", "FILENAME_ALREADY_EXISTS")
    yield from _reference_problems(shop, file, entry)


def _reference_problems(shop: Shop, file: File, entry: Json) -> Iterator[Problem]:
    for name in ("referencesToAdd", "referencesToRemove"):
        for product in (shop.find(Product, global_id) for global_id in entry.get(name) or ()):
            if product is None:
                yield Problem([name], "No such product.", "REFERENCE_TARGET_DOES_NOT_EXIST")
            elif isinstance(file, GenericFile):
                yield Problem([name], "A product cannot show such a file.", "UNSUPPORTED_FILE_REFERENCE")
            elif name == "referencesToAdd" and len({*product.media, file}) > library.MEDIA_LIMIT:
                yield Problem(
                    [name], "The product has no room for more media.", "PRODUCT_MEDIA_LIMIT_EXCEEDED"
                )


@resolvers.mutation("fileDelete")
def _delete(call: Call) -> Json:
    global_ids = list(dict.fromkeys(call.args["fileIds"]))
    doomed = call.shop.find_all(File, global_ids)
    if len(doomed) < len(global_ids):
        reject(["fileIds"], "One of the files does not exist.", "FILE_DOES_NOT_EXIST")
    for file in doomed:
        library.discard(call.shop, file)
    return {"deletedFileIds": global_ids}


@resolvers.mutation("productReorderMedia")
def _reorder(call: Call) -> Json:
    shop = call.shop
    product = shop.find(Product, call.args["id"])
    if product is None:
        return _media_refusal(Problem(["id"], "No such product.", "PRODUCT_DOES_NOT_EXIST"))
    moves = [(shop.find(File, move["id"]), move["newPosition"]) for move in call.args["moves"]]
    if any(file not in product.media for file, _ in moves):
        message = "The product does not show one of the files."
        return _media_refusal(Problem(["moves"], message, "MEDIA_DOES_NOT_EXIST_ON_PRODUCT"))

    def move() -> None:
        for file, position in moves:
            if file and file in product.media:
                others = [other for other in product.media if other is not file]
                library.show(shop, product, [*others[:position], file, *others[position:]])

    return {"job": shop.defer(move), "mediaUserErrors": []}


def _media_refusal(problem: Problem) -> Json:
    return {"mediaUserErrors": [problem], "userErrors": [problem]}
