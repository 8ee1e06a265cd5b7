"""The keys of a Shopware connection."""

from pathlib import Path

from pydantic import field_validator

from catalog_sync.adapters.http import HttpSettings
from catalog_sync.config.connection import Settings
from catalog_sync.config.values import CurrencyCode, Encoding, LocaleTag, Secret


class LiveSettings(HttpSettings):
    client_id: Secret
    client_secret: Secret
    sales_channel: str | None = None
    """The name of the main storefront, in a shop that has several."""

    @field_validator("url")
    @classmethod
    def _is_the_shop_itself(cls, url: str) -> str:
        return url.removesuffix("/api").removesuffix("/admin")


class FileSettings(Settings):
    path: Path
    currency: CurrencyCode | None = None
    """The shop's default currency, where the files do not name it."""
    locale: LocaleTag | None = None
    """The shop's system language, where the files do not name it."""
    prices_include_tax: bool | None = None
    """For a price of the Store API whose calculated tax does not tell. Others state both gross and net."""
    sales_channel: str | None = None
    encoding: Encoding | None = None
