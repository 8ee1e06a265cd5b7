"""Brands, categories, property groups, options and tags: reused by name, and never overwritten.

Other products and other jobs use them too, so a sync only adds the translations that they lack.
"""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from catalog_sync.adapters.shopware.directory import Directory, with_id
from catalog_sync.adapters.shopware.rows import SYSTEM_LANGUAGE, Json
from catalog_sync.adapters.shopware.shop import NAMESPACE, Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty, translations
from catalog_sync.canonical import Brand, Category, Choice, LossKind
from catalog_sync.canonical.base import Localized, Named
from catalog_sync.canonical.identity import derive_id, fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.markup import same_text

N = TypeVar("N", bound=Named)


def admit_brand(brand: Brand, shop: Shop, losses: Losses) -> Brand:
    admitted = reused(brand, _key(brand, shop), shop.brands, "brand", losses)
    if brand.url and admitted.url and brand.url != admitted.url:
        report_kept("brand", brand.url, losses)
    return admitted.but(url=admitted.url or brand.url)


def admit_group(group: Named, shop: Shop, field: str, losses: Losses, taken: Collection[str] = ()) -> Named:
    """`taken` holds the keys that its product already uses for other things of the same name."""
    named = Named(key=group.key, name=group.name, extensions=group.extensions)
    return reused(named, _key(group, shop, taken), shop.groups, field, losses)


def admit_choice(
    choice: Choice, group: Named, shop: Shop, field: str, losses: Losses, taken: Collection[str] = ()
) -> Choice:
    choices = shop.choices(shop.groups.id_for(group.key))
    key = _key(choice, shop, taken, group.key)
    admitted = reused(choice, key, choices, field, losses)
    # Other products may share the value, so it keeps its spelling.
    for locale, name in choice.name.items():
        if name.strip() != admitted.name[locale].strip():
            report_kept(field, name, losses)
    return admitted


def admit_tag(tag: str, shop: Shop) -> str:
    return shop.tags.find(fold_name(tag)) or tag


def brand_id(brand: Brand, shop: Shop, writes: Writes) -> str:
    id_ = shop.brands.id_for(brand.key)
    stored = shop.brands.by_id.get(id_)
    link = nonempty(link=None if stored and stored.url else brand.url)
    writes.upsert("product_manufacturer", id_, additions(brand, stored, shop) | link)
    return id_


def group_id(group: Named, shop: Shop, writes: Writes) -> str:
    id_ = shop.groups.id_for(group.key)
    stored = shop.groups.by_id.get(id_)
    columns = additions(group, stored, shop)
    if stored is None:
        defaults = {
            "displayType": "text",
            "sortingType": "alphanumeric",
            "filterable": True,
            "visibleOnProductDetailPage": True,
        }
        columns |= {name: settings(group).get(name, value) for name, value in defaults.items()}
    writes.upsert("property_group", id_, columns)
    return id_


def option_id(choice: Choice, group: Named, shop: Shop, writes: Writes) -> str:
    parent_id = group_id(group, shop, writes)
    id_ = shop.choices(parent_id).id_for(choice.key)
    stored = shop.choices(parent_id).by_id.get(id_)
    columns = additions(choice, stored, shop)
    if stored is None:
        columns |= {"groupId": parent_id, **nonempty(colorHexCode=settings(choice).get("colorHexCode"))}
        columns["translations"][SYSTEM_LANGUAGE]["position"] = settings(choice).get("position", 1)
    writes.upsert("property_group_option", id_, columns)
    return id_


def tag_id(tag: str, shop: Shop, writes: Writes) -> str:
    id_ = shop.tags.id_for(fold_name(tag))
    if id_ not in shop.tags.by_id:
        writes.upsert("tag", id_, {"name": tag})
    return id_


def settings(thing: Any) -> Mapping[str, Any]:
    """Our extension of any canonical value."""
    found: Mapping[str, Any] = thing.extensions.get(NAMESPACE, {})
    return found


def _key(thing: Named, shop: Shop, taken: Collection[str] = (), scope: str = "") -> str:
    key = fold_name(thing.name[shop.default_locale])
    return with_id(key, derive_id("shopware", scope, thing.key)) if key in taken else key


def _texts(thing: Named) -> dict[str, Localized]:
    texts = {"name": thing.name}
    if isinstance(thing, Brand | Category):
        texts["description"] = thing.description
    if isinstance(thing, Category):
        texts |= {"metaTitle": thing.seo.title, "metaDescription": thing.seo.description}
        texts["keywords"] = thing.seo.keywords
    return texts


def reused(wanted: N, key: str, directory: Directory[N], field: str, losses: Losses) -> N:
    """Return the shop's thing of this key with the translations that it lacks, or else the wanted one."""
    stored = directory.find(key)
    if stored is None:
        return wanted.but(key=key)
    has = _texts(stored)
    for column, texts in _texts(wanted).items():
        for locale, text in texts.items():
            other = has[column].get(locale, text)
            if fold_name(text) != fold_name(other) and not (
                column == "description" and same_text(text, other)
            ):
                report_kept(field, text, losses)
    for name, value in settings(wanted).items():
        if name != "root" and settings(stored).get(name) != value:
            report_kept(field, f"{next(iter(wanted.name.values()))}: {name} = {value}", losses)
    filled: dict[str, Any] = {column: texts | has[column] for column, texts in _texts(wanted).items()}
    if isinstance(stored, Category):
        seo = {"title": "metaTitle", "description": "metaDescription", "keywords": "keywords"}
        filled["seo"] = stored.seo.but(**{name: filled.pop(column) for name, column in seo.items()})
    return stored.but(**filled)


def report_kept(field: str, value: str, losses: Losses) -> None:
    reason = "the shop already has this under other texts or settings, and other products may share it"
    losses.add(LossKind.KEPT, field, value, reason, "Edit it in the shop.")


def additions(wanted: Named, stored: Named | None, shop: Shop) -> Json:
    """Return the `translations` column for the texts that the stored thing lacks."""
    has = _texts(stored) if stored else {}
    filled = {column: texts | has.get(column, {}) for column, texts in _texts(wanted).items()}
    return translations(shop, filled, has)
