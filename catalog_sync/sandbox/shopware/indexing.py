"""The derived fields that Shopware's indexers fill after a write: at once, from the queue, or never."""

import hashlib
from collections.abc import Callable
from functools import partial

from catalog_sync.sandbox.shopware import seo
from catalog_sync.sandbox.shopware.changes import Changes
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import Context, Shop
from catalog_sync.sandbox.shopware.view import View

_ID_LISTS = {
    "optionIds": "options",
    "propertyIds": "properties",
    "categoryIds": "categories",
    "tagIds": "tags",
}


def index(changes: Changes, behaviour: str | None) -> None:
    shop, products = changes.shop, changes.touched("product")
    with shop.store.transaction():
        if not shop.release.indexes_available_stock:
            _mirror_stock(shop, products)
        if behaviour == "disable-indexing":
            return
        _index_stock(shop, [*products, *_ordered_products(changes)], changes.now)
        categories = [*changes.touched("category"), *map(str, changes.former_parents["category"])]
        renamed = {key[0] for key in changes.written["category_translation"]}
        gone = [str(key) for name in ("product", "category") for key in changes.deleted[name]]
        jobs: list[Callable[[], None]] = [
            partial(seo.retire, shop, gone),
            partial(_index_categories, shop, categories, {*changes.written["category"], *renamed}),
            partial(_index_products, shop, products, changes.now),
        ]
        for job in jobs:
            if behaviour == "use-queue-indexing":
                shop.queue.append(job)
            else:
                job()
        # A product's parent and variants always wait for the queue.
        shop.queue.append(partial(_index_products, shop, _relatives(shop, products), changes.now))


def reindex(shop: Shop, ids: list[str], now: str) -> None:
    ids = [key for key in ids if key in shop.store["product"].rows]
    _index_stock(shop, ids, now)
    _index_products(shop, ids, now)


def _relatives(shop: Shop, ids: list[str]) -> list[str]:
    table = shop.store["product"]
    parents = [table.rows[key]["parentId"] for key in ids if table.rows[key].get("parentId")]
    variants = [row["id"] for key in ids for row in table.where("parentId", key)]
    return list(dict.fromkeys(parents + variants).keys() - set(ids))


def _ordered_products(changes: Changes) -> list[str]:
    items, products = (changes.shop.store[name].rows for name in ("order_line_item", "product"))
    ids = (items[key].get("productId") for key in changes.touched("order_line_item"))
    return [key for key in ids if key in products] if changes.shop.release.indexes_available_stock else []


def _reserved(shop: Shop, key: str) -> int:
    """Count the units in open orders, which 6.5 keeps in `stock` and takes off `availableStock`."""
    if not shop.release.indexes_available_stock:
        return 0
    return sum(item["quantity"] for item in shop.store["order_line_item"].where("productId", key))


def _mirror_stock(shop: Shop, ids: list[str]) -> None:
    table = shop.store["product"]
    for key in ids:
        if table.rows[key].get("availableStock") != table.rows[key]["stock"]:
            table.update(key, {"availableStock": table.rows[key]["stock"]})


def _index_stock(shop: Shop, ids: list[str], now: str) -> None:
    view, entity, table = View(shop, Context(inheritance=True)), shop.schema["product"], shop.store["product"]
    for key in ids:
        row = table.rows[key]
        is_limited = view.value(entity, row, "isCloseout")
        sellable = row["stock"] - _reserved(shop, key)
        available = not is_limited or sellable >= (view.value(entity, row, "minPurchase") or 1)
        stamp = {"updatedAt": now} if shop.release.indexes_available_stock else {}
        table.update(key, {"available": available, "availableStock": sellable, **stamp})


def _index_products(shop: Shop, ids: list[str], now: str) -> None:
    view, entity, table = View(shop, Context(inheritance=True)), shop.schema["product"], shop.store["product"]
    ids = [key for key in ids if key in table.rows]
    for key in ids:
        row = table.rows[key]
        derived: Row = {
            name: sorted(other["id"] for other in view.related(entity, row, entity.associations[link]))
            or None
            for name, link in _ID_LISTS.items()
        }
        tree = [each for category in derived["categoryIds"] or () for each in _lineage(shop, category)]
        variants = len(table.where("parentId", key))
        family = (row.get("parentId") or key).encode()
        derived |= {
            "categoryTree": list(dict.fromkeys(tree)) or None,
            "childCount": None if row.get("parentId") else variants,
            "displayGroup": None if variants else hashlib.md5(family, usedforsecurity=False).hexdigest(),
            "states": [
                "is-download" if shop.store["product_download"].where("productId", key) else "is-physical"
            ],
            "updatedAt": max(now, row.get("updatedAt") or now),
        }
        table.update(key, derived)
        _mirror_tree(shop, key, set(tree))
    seo.generate_for_products(shop, ids)


def _mirror_tree(shop: Shop, product: str, categories: set[str]) -> None:
    table = shop.store["product_category_tree"]
    known = {row["categoryId"] for row in table.where("productId", product)}
    for category in known - categories:
        table.remove((product, category))
    for category in categories - known:
        table.put({"productId": product, "categoryId": category})


def _lineage(shop: Shop, category: str | None) -> list[str]:
    """From the root down to the category itself."""
    line: list[str] = []
    while category and category not in line:
        line.append(category)
        category = shop.store["category"].rows[category].get("parentId")
    return line[::-1]


def _index_categories(shop: Shop, ids: list[str], written: set[object]) -> None:
    table = shop.store["category"]
    ids = [key for key in ids if key in table.rows]
    for key in {*ids, *(table.rows[key].get("parentId") or key for key in ids)}:
        table.update(key, {"childCount": len(table.where("parentId", key))})
    branch = [key for key in ids if key in written]
    seen = set(branch)
    for key in branch:
        _place_category(shop, key)
        children = {row["id"] for row in table.where("parentId", key)} - seen
        seen |= children
        branch += children
    seo.generate_for_categories(shop, branch)


def _place_category(shop: Shop, key: str) -> None:
    table, texts = shop.store["category"], shop.store["category_translation"]
    line = _lineage(shop, key)
    table.update(key, {"level": len(line), "path": f"|{'|'.join(line[:-1])}|" if line[:-1] else None})
    # The breadcrumb gives every language a translation row, with or without a name.
    for language in map(str, shop.store["language"].rows):
        view = View(shop, Context(shop.fallbacks(language)))
        names = {each: view.value(table.entity, table.rows[each], "name") for each in line}
        empty = {"categoryId": key, "languageId": language, "createdAt": table.rows[key]["createdAt"]}
        texts.put(texts.rows.get((key, language), empty) | {"breadcrumb": names})
