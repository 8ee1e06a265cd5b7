"""The keys of a commercetools connection."""

import re
from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from catalog_sync.adapters.http import HttpSettings
from catalog_sync.config.connection import Settings
from catalog_sync.config.values import CurrencyCode, Encoding, LocaleTag, Secret, ShopUrl


class CatalogSettings(Settings):
    """How to read a catalog, wherever it comes from."""

    data: Literal["current", "staged"] = "current"
    prices_include_tax: bool | None = None
    """For prices of which the product's tax category does not say it."""
    options: tuple[str, ...] = ()
    """The attributes that tell variants apart, where no product type declares them."""
    locale: LocaleTag | None = None
    """The language of texts that have none, such as enum labels."""


class LiveSettings(HttpSettings, CatalogSettings):
    auth_url: ShopUrl
    project_key: str
    client_id: Secret
    client_secret: Secret
    price_mode: Literal["embedded", "standalone"] | None = None
    """For new products."""
    publish_staged: bool = False
    """Publish a product even if it holds someone's staged edits."""
    max_variants: int | None = Field(default=None, ge=1)
    max_embedded_prices: int = Field(default=100, ge=1)

    @field_validator("project_key")
    @classmethod
    def _is_a_key(cls, key: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9_-]+", key.strip()):
            raise ValueError('should be the project\'s key, such as "my-shop"')
        return key.strip()

    @field_validator("auth_url")
    @classmethod
    def _is_the_host(cls, url: str) -> str:
        return url.removesuffix("/oauth/token")


class FileSettings(CatalogSettings):
    path: Path
    currency: CurrencyCode | None = None
    """Accepted like any file's, and of no effect: every price names its currency."""
    encoding: Encoding | None = None
