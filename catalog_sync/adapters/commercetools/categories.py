"""Categories: reused by key, or by name under the same parent. They gain translations, and keep the rest."""

from collections.abc import Iterable, Iterator, Mapping

from catalog_sync.adapters.commercetools.descriptions import as_html, as_stored
from catalog_sync.adapters.commercetools.keys import as_key, distinct_key, is_key
from catalog_sync.adapters.commercetools.project import Project, extension, label_of, particulars
from catalog_sync.adapters.commercetools.resources import CategoryResource, Json, Link, Texts, link, present
from catalog_sync.canonical import Category, LossKind, Seo
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Loss, Losses
from catalog_sync.canonical.reading import CatalogLoss

POSITION = "productOrderHint"
"""In the extension of a product's category: where the product stands in it."""
_ACTIONS = {
    "name": "changeName",
    "slug": "changeSlug",
    "description": "setDescription",
    "metaTitle": "setMetaTitle",
    "metaDescription": "setMetaDescription",
    "metaKeywords": "setMetaKeywords",
}


def decode_categories(
    links: tuple[Link, ...], hints: Texts, project: Project, losses: Losses
) -> tuple[Category, ...]:
    categories = []
    for id_ in dict.fromkeys(each.id for each in links):
        if id_ in project.categories.by_id:
            category = _decode(project.categories.by_id[id_], project, losses)
            categories.append(_placed(category, hints.get(id_)))
        else:
            _report_unknown(id_, losses)
    return tuple(categories)


def with_ancestors(ids: Iterable[str], project: Project) -> list[CategoryResource]:
    """Return those of these categories that the project has, and all above them."""
    found: dict[str, CategoryResource] = {}
    waiting = list(ids)
    while waiting:
        if (id_ := waiting.pop()) not in found and (category := project.categories.by_id.get(id_)):
            found[id_] = category
            waiting += (parent.id for parent in category.rests_on)
    return list(found.values())


def empty_categories(project: Project, used_ids: Iterable[str]) -> Iterator[CatalogLoss]:
    """Name the categories that have no product in or below them, since only products bring theirs along."""
    filled = {category.id for category in with_ancestors(used_ids, project)}
    for category in (each for each in project.categories if each.id not in filled):
        name = project.text(category.name) or label_of(category)
        loss = Loss(
            kind=LossKind.UNREAD,
            field="categories",
            value=name,
            reason="the category has no products, and categories are copied only with their products",
            remedy="Create it in the target, if it should be there while it is empty.",
        )
        yield CatalogLoss(f'category "{name}"', loss)


def admit_categories(wanted: tuple[Category, ...], project: Project, losses: Losses) -> tuple[Category, ...]:
    shown = [each for each in wanted if not _is_hidden(each, project, losses)]
    admitted = (_placed(_admit(each, project, losses), particulars(each).get(POSITION)) for each in shown)
    return tuple({category.key: category for category in admitted}.values())


def category_draft(category: Category, project: Project) -> Json:
    parent, given = category.parent, particulars(category)
    return present(
        key=category.key,
        parent=parent and link("category", project.categories.id_for(parent.key)),
        orderHint=given.get("orderHint"),
        externalId=given.get("externalId"),
        **_texts(category),
    )


def category_actions(category: Category, stored: CategoryResource) -> list[Json]:
    held = stored.draft()
    return [
        {"action": _ACTIONS[field], field: texts | held.get(field, {})}
        for field, texts in _texts(category).items()
        if texts.keys() - held.get(field, {}).keys()
    ]


def _decode(stored: CategoryResource, project: Project, losses: Losses, depth: int = 0) -> Category:
    parent = stored.parent and project.categories.by_id.get(stored.parent.id)
    # Only a damaged file can make a category its own ancestor.
    parent = parent if depth < min(len(project.categories.by_id), 100) else None
    if stored.parent and parent is None:
        _report_unknown(stored.parent.id, losses)
    if stored.assets or stored.custom:
        reason = "assets and custom fields of categories are not copied"
        losses.add(LossKind.UNREADABLE, "categories", label_of(stored), reason, "Set them in the target.")
    return Category(
        key=label_of(stored),
        name=stored.name,
        slug=stored.slug,
        parent=_decode(parent, project, losses, depth + 1) if parent else None,
        description=as_html(stored.description),
        seo=Seo(
            title=stored.meta_title or {},
            description=stored.meta_description or {},
            keywords=stored.meta_keywords or {},
        ),
        extensions=extension(orderHint=stored.order_hint, externalId=stored.external_id),
    )


def _is_hidden(category: Category, project: Project, losses: Losses) -> bool:
    """Tell whether the source hides a category or one above it, and report it if so."""
    hidden = [each for each in category.lineage if not each.active]
    if hidden:
        reason = "the source hides it or one above it, and commercetools cannot, so it is left out"
        name = project.text(category.name) or category.key
        losses.add(LossKind.UNSUPPORTED, "categories", name, reason, "Nothing: it follows once it is shown.")
    for each in hidden:
        if project.categories.get(each.key) or project.categories.get(as_key(each.key)):
            reason = "the source hides this category, but the project has it and cannot hide it"
            name = project.text(each.name) or each.key
            losses.add(LossKind.OBSTRUCTED, "categories", name, reason, "Delete it in the project.")
    return bool(hidden)


def _admit(wanted: Category, project: Project, losses: Losses) -> Category:
    parent = wanted.parent and _admit(wanted.parent, project, losses)
    found = project.categories.get(wanted.key) or project.categories.get(as_key(wanted.key))
    found = found or next(
        (
            other
            for other in project.categories.named(*wanted.name.values())
            if _parent_key(other, project) == (parent.key if parent else None)
            # Siblings of one name are two categories, if each has a key of its own in a commercetools source.
            and not (other.key and particulars(wanted))
        ),
        None,
    )
    key = label_of(found) if found else as_key(wanted.key)
    wanted = wanted.but(description=as_html(as_stored(wanted.description)))
    slug = {locale: _free(slug, locale, key, project) for locale, slug in wanted.slug.items()}
    if slug != wanted.slug:
        reason = "the slug is taken, or has characters that commercetools does not allow"
        value = ", ".join(dict.fromkeys(wanted.slug.values()))
        losses.add(LossKind.ADJUSTED, "categories.slug", value, reason, "Change it in the source.")
    if found is None:
        slug = slug or {locale: _free(key, locale, key, project) for locale in wanted.name}
        return _placed(wanted.but(key=key, parent=parent, slug=slug), None)
    stored = _decode(found, project, Losses())
    is_in_place = _parent_key(found, project) == (parent.key if parent else None)
    if not is_in_place or _contradicts(_texts(wanted.but(slug=slug)), _texts(stored)):
        reason = "the project has this category under other texts or another parent, and products share it"
        losses.add(LossKind.KEPT, "categories", project.text(wanted.name), reason, "Edit it in the project.")
    return stored.but(
        parent=parent if is_in_place else stored.parent,
        name=wanted.name | stored.name,
        slug=slug | stored.slug,
        description=wanted.description | stored.description,
        seo=Seo(**{name: texts | getattr(stored.seo, name) for name, texts in wanted.seo}),
    )


def _free(slug: str, locale: str, key: str, project: Project) -> str:
    holder = project.categories.with_slug(locale, slug)
    is_free = holder is None or label_of(holder) == key
    return slug if is_key(slug) and is_free else distinct_key(slug, key)


def _parent_key(category: CategoryResource, project: Project) -> str | None:
    parent = category.parent and project.categories.by_id.get(category.parent.id)
    return label_of(parent) if parent else None


def _texts(category: Category) -> dict[str, Texts]:
    seo = category.seo
    texts = category.name, category.slug, as_stored(category.description), seo.title, seo.description
    return dict(zip(_ACTIONS, (*texts, seo.keywords), strict=True))


def _contradicts(wanted: Mapping[str, Texts], held: Mapping[str, Texts]) -> bool:
    return any(
        fold_name(held[field].get(locale, text)) != fold_name(text)
        for field, texts in wanted.items()
        for locale, text in texts.items()
    )


def _placed(category: Category, hint: str | None) -> Category:
    return category.but(extensions=extension(**{**particulars(category), POSITION: hint}))


def _report_unknown(id_: str, losses: Losses) -> None:
    losses.add(
        LossKind.UNREADABLE, "categories", id_, "it is known by id only", "Export it beside the products."
    )
