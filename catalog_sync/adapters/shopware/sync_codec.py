"""A body for the sync API as a file to write.

It is made for a shop of which only the system language and the default currency are known, since those
alone have the same ids everywhere. All else that a product refers to is in the file.
"""

import locale as system_locale
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.files.target import Contents, Entry, TargetSettings
from catalog_sync.adapters.jsonfile import Record, json_list, parse_json, stream_json, to_json
from catalog_sync.adapters.shopware.admit import admit
from catalog_sync.adapters.shopware.capabilities import capabilities
from catalog_sync.adapters.shopware.decode import decode
from catalog_sync.adapters.shopware.encode import Lookups, encode
from catalog_sync.adapters.shopware.file_shop import absorb, shop_of
from catalog_sync.adapters.shopware.found import SIDE_TABLES
from catalog_sync.adapters.shopware.harvest import Harvest
from catalog_sync.adapters.shopware.json_rows import operations_in
from catalog_sync.adapters.shopware.rows import Json, ProductRow
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.adapters.shopware.shared import settings as settings_of
from catalog_sync.adapters.shopware.shop import extension
from catalog_sync.adapters.shopware.writes import Writes
from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.config.connection import Connection
from catalog_sync.config.values import CurrencyCode, LocaleTag
from catalog_sync.errors import InputError, Refusal
from catalog_sync.textfile import replace_atomically

P = TypeVar("P", bound=Presentation)
_MOST_ROWS, _MOST_CHARACTERS = 250, 10**6
"""In an operation, to stay clear of PHP's limits."""
_LIVE = "Sync to the live shop, or set it in the administration."


class _Settings(TargetSettings):
    currency: CurrencyCode
    locale: LocaleTag


class SyncCodec:
    """A product's body is the list of its rows, the parent first."""

    def __init__(self, connection: Connection) -> None:
        self._settings = settings = connection.settings(_Settings)
        self._shared = Writes()
        languages = Harvest()
        others = (_with_region(each) for each in settings.other_locales if each != settings.locale)
        languages.locale_codes.update((code, None) for code in others if code and code != settings.locale)
        told = FileSettings(path=settings.path, currency=settings.currency, locale=settings.locale)
        self._shop = shop_of(languages, (), settings.path.name, told)

    def capabilities(self) -> Capabilities:
        return replace(capabilities(self._shop), title="A file for Shopware")

    def admit(self, product: Product, current: Product | None, losses: Losses) -> Product:
        for shown in (product, *product.variants):
            if shown.slug:
                reason = "a URL belongs to a sales channel, whose id only the shop knows"
                losses.add(LossKind.UNSUPPORTED, "slug", ", ".join(shown.slug.values()), reason, _LIVE)
        if product.status == "active":
            reason = "only the shop knows its sales channels' ids, so the product is not shown in any"
            losses.add(LossKind.UNSUPPORTED, "visibility", "main storefront", reason, _LIVE)
        bare = _bare(product, losses).map_variants(lambda each: _bare(each, losses))
        return admit(bare, self._shop, losses).without("slug").map_variants(lambda each: each.without("slug"))

    def load(self, path: Path) -> Iterator[Entry]:
        with Spool[Json]() as families:
            shared = Writes()
            for entity, row in _upserts(path, self._settings.encoding):
                if entity == "product":
                    families.add(str(row.get("parentId") or row["id"]), row)
                else:
                    shared.upsert(entity, row["id"], row)
            self._share(shared)
            for id_, rows in families.groups():
                body = to_json(sorted(rows, key=lambda row: row["id"] != id_))
                try:
                    yield Entry.of(self.decode(body), body)
                except (Refusal, ValidationError):
                    raise InputError(
                        f"{path.name}: the product {id_} is not as catalog-sync writes one."
                    ) from None

    def encode(self, product: Product, current: Product | None) -> str:
        writes = encode(product, None, None, self._shop, Lookups()).writes
        parent, *children = writes.upserts.pop("product").values()
        self._share(writes)
        return to_json([parent, *({"options": []} | child for child in children)])

    def decode(self, body: str) -> Product:
        parent, *children = parse_json(body)
        if parent.get("parentId") or "children" in parent:
            raise Refusal("its variants and their parent should each be a row of the file")
        return decode(ProductRow.model_validate(parent | {"children": children}), self._shop, Losses())

    def save(self, path: Path, contents: Contents) -> None:
        shared = (
            operation
            for entity in SIDE_TABLES
            for operation in _operations(entity, ([row] for row in self._shared.upserts[entity].values()))
        )
        with replace_atomically(path) as file:
            file.writelines(
                json_list(chain(shared, _operations("product", map(parse_json, contents.bodies()))))
            )
            file.write("\n")

    def _share(self, writes: Writes) -> None:
        harvest = Harvest()
        for entity, rows in writes.upserts.items():
            for id_, row in rows.items():
                self._shared.upsert(entity, id_, _without_null_parent(row))
                harvest.take(entity, self._shared.upserts[entity][id_])
        absorb(harvest, self._shop, self._settings.path.name)
        self._shop.locales.update({code: code for code in harvest.locale_codes})


def _without_null_parent(row: Json) -> Json:
    """Leave a top category's parent unsaid. A null would take one that the shop has out of its navigation."""
    return {column: value for column, value in row.items() if (column, value) != ("parentId", None)}


def _bare(shown: P, losses: Losses) -> P:
    """Less what takes requests of its own."""
    if shown.media:
        urls = ", ".join(file.url for file in shown.media)
        losses.add(LossKind.UNSUPPORTED, "media", urls, "the sync API fetches no files", _LIVE)
    own = dict(settings_of(shown))
    if groups := own.pop("crossSellings", None):
        reason = "the products that they name would have to be in the shop first"
        losses.add(LossKind.UNSUPPORTED, "extensions.shopware.crossSellings", to_json(groups), reason, _LIVE)
    return shown.without("media", "cover").revised(extensions=extension(own))


def _upserts(path: Path, encoding: str | None) -> Iterator[tuple[str, Json]]:
    for record in (item for item in stream_json(path, encoding, ()) if isinstance(item, Record)):
        for operation in operations_in(record.value) or [{}]:
            entity, rows = operation.get("entity"), operation.get("payload")
            if not (
                operation.get("action") == "upsert"
                and entity in ("product", *SIDE_TABLES)
                and isinstance(rows, list)
                and all(isinstance(row, dict) and isinstance(row.get("id"), str) for row in rows)
            ):
                raise InputError(
                    f"{path.name}, line {record.line}: this is no upsert as catalog-sync writes one."
                )
            yield from ((entity, row) for row in rows)


def _operations(entity: str, families: Iterable[list[Json]]) -> Iterator[str]:
    """Each can be sent by itself, after those before it."""
    rows: list[str] = []
    for family in chain(([to_json(row) for row in each] for each in families), [[]]):
        is_full = len(rows) + len(family) > _MOST_ROWS or sum(map(len, (*rows, *family))) > _MOST_CHARACTERS
        if rows and (is_full or not family):
            yield f'{{"entity": "{entity}", "action": "upsert", "payload": [{", ".join(rows)}]}}'
            rows = []
        rows += family


def _with_region(locale: str) -> str | None:
    """Shopware's locales all have one, and it drops a text in any other without a word."""
    if "-" in locale:
        return locale
    usual = "en_GB" if locale == "en" else system_locale.normalize(locale).partition(".")[0]
    return usual.replace("_", "-") if "_" in usual else None
