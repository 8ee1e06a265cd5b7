"""Which page of the new shop each page of the old one has become."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from catalog_sync.canonical import Category, Product
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.redirect import Page, PageKind, Redirect
from catalog_sync.config.rules import Maps
from catalog_sync.reconcile.maps import map_category


def pages_by_pattern(
    products: Sequence[Product], patterns: Mapping[PageKind, str], prefix: str
) -> Iterator[Page]:
    """`prefix` goes before the paths of all languages but a page's first."""
    for product in products:
        things: list[tuple[PageKind, str, Product | Category]] = [("product", product.id, product)]
        things += [("category", node.key, node) for node in categories_of(product)]
        for kind, id_, thing in (entry for entry in things if entry[0] in patterns):
            slugs = thing.slug or (dict.fromkeys(thing.name, "") if "{slug}" not in patterns[kind] else {})
            for rank, (locale, slug) in enumerate(slugs.items()):
                if thing.key or "{key}" not in patterns[kind]:
                    pattern = (prefix if rank else "") + patterns[kind]
                    path = pattern.format(slug=slug, key=thing.key, locale=locale, language=_language(locale))
                    yield Page(kind, id_, locale, path)


def categories_of(product: Product) -> list[Category]:
    return list({node.key: node for category in product.categories for node in category.lineage}.values())


def redirects(
    pairs: Iterable[tuple[Product, Product]], old_pages: Iterable[Page], new_pages: Iterable[Page], maps: Maps
) -> Iterator[Redirect]:
    """`pairs` has each product of the source with its counterpart."""
    becomes: dict[tuple[PageKind, str], str] = {}
    for source, target in pairs:
        becomes.setdefault(("product", source.id), target.id)
        for node in categories_of(source):
            mapped = map_category(node, maps.categories)
            if mapped and (namesake := _namesake(mapped, categories_of(target))):
                becomes["category", node.key] = namesake.key
    offered = defaultdict(list)
    for page in new_pages:
        offered[page.kind, page.id].append(page)
    for old in old_pages:
        if pages := offered[old.kind, becomes.get((old.kind, old.id), "")]:
            ranks = [
                (page.locale != old.locale, _language(page.locale) != _language(old.locale)) for page in pages
            ]
            new = pages[ranks.index(min(ranks))]
            if all(page.path != old.path for page in pages):
                yield Redirect(old.path, new.path, new.kind, new.id, new.locale)


def _namesake(category: Category, others: Sequence[Category]) -> Category | None:
    alike = [other for other in others if _names(other) & _names(category)]
    kin = [other for other in alike if _names(other.parent) & _names(category.parent)]
    return next(iter(kin or alike), None)


def _names(category: Category | None) -> set[str]:
    return set(map(fold_name, category.name.values())) if category else {""}


def _language(locale: str) -> str:
    return locale.partition("-")[0]
