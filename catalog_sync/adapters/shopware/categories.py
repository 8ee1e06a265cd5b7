"""Categories: found by their path of names, kept hidden where the source hides them, and reported where no
product leads to them."""

from collections.abc import Collection, Iterator

from catalog_sync.adapters.shopware.rows import SYSTEM_LANGUAGE
from catalog_sync.adapters.shopware.shared import additions, reused, settings
from catalog_sync.adapters.shopware.shop import HIDDEN_FOR, ROOT_KEY, Shop, category_key, extension
from catalog_sync.adapters.shopware.writes import Writes
from catalog_sync.canonical import Category, Loss, LossKind
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss


def admit_category(category: Category, shop: Shop, losses: Losses) -> Category | None:
    """Return the category to put a product in, and report it if buyers will not find the product there."""
    admitted = _admit_node(category, shop, losses)
    row = admitted and shop.rows["category"].get(shop.categories.id_for(admitted.key))
    if row and admitted and admitted.key != ROOT_KEY:
        has_other_type = row.type != settings(category).get("type", "page")
        if row.is_filled_by_stream or (row.type == "link" and has_other_type):
            reason = "the shop's category is a link or shows a dynamic product group, so it omits the product"
            remedy = "Make it a page with manual assignment, or name another in map.categories."
            losses.add(LossKind.OBSTRUCTED, "categories", _path(admitted), reason, remedy)
    return admitted


def category_id(category: Category, shop: Shop, writes: Writes) -> str:
    """Return the category's id, and write what the shop lacks of it and its ancestors."""
    id_ = shop.categories.id_for(category.key)
    stored = shop.categories.by_id.get(id_)
    top = None if settings(category).get("root") else shop.root_category
    parent_id = category_id(category.parent, shop, writes) if category.parent else top
    columns = additions(category, stored, shop)
    if stored is None:
        defaults = {"visible": True, "type": "page"}
        columns |= {name: settings(category).get(name, value) for name, value in defaults.items()}
        columns |= {"parentId": parent_id, "displayNestedProducts": True, "productAssignmentType": "product"}
    elif parent_id and _is_outside_navigation(stored, shop):
        columns["parentId"] = parent_id
    writes.upsert("category", id_, columns)
    # A new category is active unless a product says otherwise, wherever that one stands in its request.
    if _hidden_for(category) and category.active != (stored is None or stored.active):
        mark = {
            SYSTEM_LANGUAGE: {
                "customFields": {HIDDEN_FOR: None if category.active else _hidden_for(category)}
            }
        }
        writes.upsert("category", id_, {"active": category.active, "translations": mark})
    return id_


def as_offered(category: Category) -> Category:
    """Return the category without our own note of why it is hidden, which must not travel on."""
    if not any(map(_hidden_for, category.lineage)):
        return category
    return _without(category, "hiddenFor").but(parent=category.parent and as_offered(category.parent))


def empty_categories(shop: Shop, used_ids: Collection[str]) -> Iterator[CatalogLoss]:
    """Report the categories that do not arrive with the products, given those that products are in."""
    tree = shop.categories.by_id
    reached = {node.key for id_ in used_ids if id_ in tree for node in tree[id_].lineage}
    for id_, category in sorted(tree.items(), key=lambda item: item[1].key):
        if shop.rows["category"][id_].is_filled_by_stream:
            reason = "a dynamic product group fills it, and neither its rules nor its products are copied"
            remedy = "Fill the category in the target, or assign its products manually in the source."
        elif category.key not in reached and category.key != ROOT_KEY:
            reason = "no product is in it, and a category is copied only with its products"
            remedy = "Create it in the target, if it is needed there."
        else:
            continue
        path = _path(category)
        loss = Loss(kind=LossKind.UNREADABLE, field="categories", value=path, reason=reason, remedy=remedy)
        yield CatalogLoss(f'category "{path}"', loss)


def _admit_node(category: Category, shop: Shop, losses: Losses) -> Category | None:
    kind = settings(category).get("root")
    if kind == "main":
        return shop.categories.find(ROOT_KEY)
    parent = _admit_node(category.parent, shop, losses) if category.parent else None
    if parent is None or parent.key == ROOT_KEY:
        parent, above = None, None if kind == "other" else Category(key=ROOT_KEY)
    else:
        above = parent
    if category.slug:
        reason, remedy = "Shopware makes category URLs from their names", "Set the URL in the shop."
        losses.add(
            LossKind.UNSUPPORTED, "categories.slug", next(iter(category.slug.values())), reason, remedy
        )
    # Canonical files of release 0.1.0 say this in the extension.
    if settings(category).get("active") is False:
        category = category.but(active=False)
    key = category_key(above, category.name[shop.default_locale])
    plain = _without(category, "active", "hiddenFor").without("slug")
    admitted = reused(plain, key, shop.categories, "categories", losses).but(parent=parent)
    stored = shop.categories.find(key)
    if stored and stored.key != key and _is_outside_navigation(stored.lineage[0], shop):
        admitted = _without(admitted, "root").but(key=key)
    return _switched(admitted, category, stored, shop.categories.is_ours(key), losses)


def _switched(
    admitted: Category, source: Category, stored: Category | None, is_ours: bool, losses: Losses
) -> Category:
    """Switch a category that a sync made off or on with the source's.

    Only the source category that had it switched off gets it switched on again. Two that share a name
    would otherwise take turns for ever, and a merchant's choice to hide it would not last.
    """
    owner = derive_id("source category", source.key)
    if stored is None or (stored.active and is_ours):
        if source.active:
            return admitted
        return admitted.but(active=False, extensions=extension({**settings(admitted), "hiddenFor": owner}))
    if stored.active == source.active:
        return admitted
    if source.states("active") and _hidden_for(stored) == owner:
        return admitted.but(active=True)
    if source.active:
        reason = "the shop's category is inactive, so buyers do not find the product in it"
    else:
        reason = "the source hides this category, and the shop's own category of that name is active"
    remedy = "Switch the category in the shop, or name another in map.categories."
    losses.add(LossKind.OBSTRUCTED, "categories", _path(admitted), reason, remedy)
    return admitted


def _is_outside_navigation(top: Category, shop: Shop) -> bool:
    """Tell a top category that came from one of our files, which cannot name the navigation's root."""
    id_ = shop.categories.id_for(top.key)
    return (
        settings(top).get("root") == "other"
        and id_ == derive_id("shopware", "category", top.key.removeprefix(ROOT_KEY))
        and all(channel.navigation_category_id != id_ for channel in shop.rows["sales_channel"].values())
    )


def _hidden_for(category: Category) -> str | None:
    return settings(category).get("hiddenFor")


def _without(category: Category, *names: str) -> Category:
    kept = {name: value for name, value in settings(category).items() if name not in names}
    return category if len(kept) == len(settings(category)) else category.but(extensions=extension(kept))


def _path(category: Category) -> str:
    return " > ".join(next(iter(node.name.values()), node.key) for node in category.lineage)
