"""What a page tells search engines."""

from catalog_sync.canonical.base import Localized, Model


class Seo(Model):
    title: Localized = {}
    description: Localized = {}
    keywords: Localized = {}
