"""What products and collections share: title, description, handle and texts for search engines. Pure."""

from typing import TypeVar

from catalog_sync.adapters.shopify.handles import as_handle
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.canonical import Category, LossKind, Product
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.loss import Losses

Page = TypeVar("Page", Product, Category)


def admit_page(page: Page, stored: Page | None, locale: str, losses: Losses) -> Page:
    prefix = "categories." if isinstance(page, Category) else ""

    def held(field: str, texts: Localized, before: Localized) -> Localized:
        if locale in texts or locale in before:
            return {language: text.strip() for language, text in texts.items()}
        for text in texts.values():
            reason = "Shopify holds a translation only of a text that it has in its primary language"
            losses.add(LossKind.UNSUPPORTED, prefix + field, text, reason, "Add that text in the source.")
        return {}

    name = held("name", page.name, stored.name if stored else {})
    titles = {language: " ".join(text.split()) for language, text in page.seo.title.items()}
    title = name or (stored.name if stored else {})
    if locale in titles and titles[locale] == title.get(locale):
        # The title is the default, and Shopify does not store a default.
        titles = {language: text for language, text in titles.items() if text != title.get(language)}
        stored_titles: Localized = {}
    else:
        stored_titles = stored.seo.title if stored else {}
    for words in page.seo.keywords.values():
        losses.add(
            LossKind.UNSUPPORTED, f"{prefix}seo.keywords", words, "Shopify has no meta keywords", "Nothing."
        )
    seo = page.seo.without("keywords").revised(
        title=held("seo.title", titles, stored_titles),
        description=held("seo.description", page.seo.description, stored.seo.description if stored else {}),
    )
    description = held("description", page.description, stored.description if stored else {})
    return page.revised(name=name, description=description, seo=seo)


def admit_slugs(slugs: Localized, handle: str, field: str, locale: str, losses: Losses) -> Localized:
    """With `handle` for the primary language. A translation that equals it is none."""
    for slug in dict.fromkeys(slug for slug in slugs.values() if as_handle(slug) != slug):
        reason = 'a handle has only lower-case letters, digits, "_" and "-"'
        losses.add(
            LossKind.ADJUSTED, field, f"{slug} → {as_handle(slug)}", reason, "Redirect the old address."
        )
    translated = {language: as_handle(slug) for language, slug in slugs.items() if language != locale}
    own = {language: each for language, each in translated.items() if each not in ("", handle)}
    return {locale: handle, **own} if handle else own


def admit_categories(
    product: Product, current: Product | None, shop: Shop, losses: Losses
) -> tuple[Category, ...]:
    """Each becomes the collection that has its handle."""
    joined = {category.key for category in current.categories} if current else set()
    admitted: dict[str, Category] = {}
    for category in product.categories:
        path = " > ".join(each.name[shop.locale] for each in category.lineage)
        handle = as_handle(category.slug.get(shop.locale, "")) or as_handle(path) or as_handle(category.key)
        stored = shop.collections.get(handle)
        if not handle or (stored and stored.rules and handle not in joined):
            reason = (
                "its collection chooses products by rules" if handle else "no handle can be made of its name"
            )
            losses.add(LossKind.UNSUPPORTED, "categories", path, reason, "Arrange for it in the shop.")
            continue
        if category.parent:
            reason = "collections do not nest, so the product is in that of the innermost category only"
            losses.add(LossKind.ADJUSTED, "categories.parent", path, reason, "Build the tree as a menu.")
        page = admit_page(category, stored.category if stored else None, shop.locale, losses)
        slugs = admit_slugs(category.slug, handle, "categories.slug", shop.locale, losses)
        page = page.without("parent", "extensions").but(key=handle, slug=slugs)
        if not shop.storefront:
            page = page.without("active")
        elif stored and stored.is_pending:
            # Stated, it differs from what a killed run left unpublished.
            page = page.but(active=page.active)
        admitted.setdefault(handle, _spelled_as(page, stored.category, shop.locale) if stored else page)
    return tuple(admitted.values())


def page_input(page: Page, locale: str) -> Json:
    return {
        "title": page.name.get(locale, ""),
        "descriptionHtml": page.description.get(locale, ""),
        "seo": {"title": page.seo.title.get(locale, ""), "description": page.seo.description.get(locale, "")},
    }


def page_texts(page: Page) -> dict[str, Localized]:
    """By the key under which Shopify translates each."""
    return {
        "title": page.name,
        "body_html": page.description,
        "handle": page.slug,
        "meta_title": page.seo.title,
        "meta_description": page.seo.description,
    }


def _spelled_as(category: Category, stored: Category, locale: str) -> Category:
    """Names such as "T-Shirts" and "T shirts" share a collection, and must not take turns at renaming it."""
    is_respelled = as_handle(category.name[locale]) == as_handle(stored.name.get(locale, "")) == category.key
    return category.but(name=category.name | {locale: stored.name[locale]}) if is_respelled else category
