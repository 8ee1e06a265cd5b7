"""The shop that a file's products refer to, as far as the file and its connection tell of it."""

from collections.abc import Iterable

from pydantic import ValidationError

from catalog_sync.adapters.shopware.harvest import Harvest
from catalog_sync.adapters.shopware.rows import DEFAULT_CURRENCY, SYSTEM_LANGUAGE, Json
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.adapters.shopware.shop import TABLES, Shop
from catalog_sync.errors import InputError
from catalog_sync.validation import explain


def shop_of(harvest: Harvest, channel_ids: Iterable[str], name: str, settings: FileSettings) -> Shop:
    """Without names, the first of `channel_ids` is taken for the main storefront."""
    tables = harvest.tables
    for entity, id_, key, what, row in (
        ("language", SYSTEM_LANGUAGE, "locale", "system language", {"locale": {"code": settings.locale}}),
        ("currency", DEFAULT_CURRENCY, "currency", "default currency", {"isoCode": settings.currency}),
    ):
        if id_ not in tables[entity]:
            if getattr(settings, key) is None:
                raise InputError(f'{name} does not name the shop\'s {what}. Set "{key}" in its connection.')
            tables[entity][id_] = {"id": id_, **row}
    known = [_locale_of(language) for language in tables["language"].values()]
    for code in (code for code in harvest.locale_codes if code not in known):
        tables["language"][code] = {"id": code, "locale": {"code": code}}
    for rank, id_ in enumerate(channel_ids):
        tables["sales_channel"].setdefault(id_, {"id": id_, "createdAt": f"{rank:09}"})
    shop = Shop(settings.sales_channel)
    absorb(harvest, shop, name)
    if settings.sales_channel and shop.main_channel is None:
        raise InputError(
            f'{name} names no sales channel "{settings.sales_channel}". Correct "sales_channel" in its '
            "connection, or put sales-channel.json beside the products."
        )
    # A payload may name a language by its locale.
    shop.locales.update({code: code for code in harvest.locale_codes})
    return shop


def absorb(harvest: Harvest, shop: Shop, name: str) -> None:
    for entity, table in TABLES.items():
        try:
            if rows := harvest.tables[entity]:
                shop.absorb(entity, [table.row.model_validate(row) for row in rows.values()])
        except ValidationError as error:
            raise InputError(f"{name}: in a row of {entity}, {explain(error)}.") from None


def _locale_of(language: Json) -> object:
    locale = language.get("locale")
    return locale.get("code") if isinstance(locale, dict) else None
