"""What a page tells search engines."""

from catalog_sync.canonical.base import EMPTY, Localized, Model


class Seo(Model):
    title: Localized = EMPTY
    description: Localized = EMPTY
    keywords: Localized = EMPTY
