"""The keys of a Shopify connection."""

from pathlib import Path

from catalog_sync.config.connection import Settings
from catalog_sync.config.values import CurrencyCode, Encoding, LocaleTag


class FileSettings(Settings):
    """Shopify's files name no currency, language or tax mode, and none of the three is safe to guess."""

    path: Path
    currency: CurrencyCode
    locale: LocaleTag
    prices_include_tax: bool
    encoding: Encoding | None = None
