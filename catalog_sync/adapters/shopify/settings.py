"""The keys of a Shopify connection."""

from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from catalog_sync.adapters.http import HttpSettings
from catalog_sync.config.connection import Settings
from catalog_sync.config.values import CountryCode, CurrencyCode, Encoding, LocaleTag, Secret

API_VERSIONS = ("2026-07", "2026-10")
"""Our documents are checked against these. Earlier versions lack collections' sources, which they ask for."""


class LiveSettings(HttpSettings):
    client_id: Secret | None = None
    client_secret: Secret | None = None
    access_token: Secret | None = None
    api_version: str = Field(default=API_VERSIONS[0], pattern=r"^\d{4}-(01|04|07|10)$")
    sales_channel: str | None = None
    """The name of the main storefront, if that is not the online store."""
    location: str | None = None
    """The name of the location for stock that names none, if that is not the primary one."""
    country: CountryCode | None = None
    """Whose buyers pay the base price, if that is not the country of the shop's address."""
    quantity_pricing: bool | None = None
    """Whether the markets' price lists take quantity breaks. Unset, only a variant that has some gets any."""
    bulk_read_from: int = Field(default=250, ge=1)
    """The number of products from which a whole catalog is read as a bulk export."""
    bulk_write_from: int = Field(default=50, ge=1)
    """The number of mutations of one kind from which they run as a bulk operation."""

    @field_validator("url")
    @classmethod
    def _is_the_shop_itself(cls, url: str) -> str:
        if url.startswith("https://admin.shopify.com"):
            raise ValueError('should be the shop\'s own address, such as "https://example.myshopify.com"')
        return url.removesuffix("/admin")

    @field_validator("api_version")
    @classmethod
    def _is_new_enough(cls, version: str) -> str:
        if version < API_VERSIONS[0]:
            raise ValueError(
                f'should be "{API_VERSIONS[0]}" or later, since {version} has no sources of collections and '
                "cannot publish single variants. Remove the key to use the default"
            )
        return version

    @model_validator(mode="after")
    def _has_one_kind_of_credentials(self) -> Self:
        given = [secret is not None for secret in (self.client_id, self.client_secret, self.access_token)]
        if given not in ([True, True, False], [False, False, True]):
            raise ValueError('needs either "client_id" and "client_secret", or "access_token"')
        return self


class FileSettings(Settings):
    """Shopify's files name no currency, language or tax mode, and none of the three is safe to guess."""

    path: Path
    currency: CurrencyCode
    locale: LocaleTag
    prices_include_tax: bool
    encoding: Encoding | None = None
