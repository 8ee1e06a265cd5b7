"""The commercetools and Shopware catalogs of the corpus, with the counts of their SOURCES.md."""

from typing import NamedTuple

from tests.corpus import corpus


class Store(NamedTuple):
    platform: str
    products: int
    variants: int
    locales: tuple[str, ...]


STORES = {
    "b2c-lifestyle": Store("commercetools", 117, 144, ("en-GB", "de-DE", "en-US")),
    "sunrise": Store("commercetools", 27, 102, ("en-GB", "de-DE", "it-IT")),
    "demo-store": Store("shopware", 12, 27, ("en-GB", "de-DE", "de-CH")),
    "generated": Store("shopware", 42, 104, ("en-GB", "de-DE")),
    "luma": Store("shopware", 42, 271, ("en-GB", "de-DE")),
}


def stores_of(platform):
    return [name for name, store in STORES.items() if store.platform == platform]


def read_store(project, name):
    folder = corpus(f"data/{STORES[name].platform}/{name}")
    project.read_from(STORES[name].platform, path=folder)
    return folder
