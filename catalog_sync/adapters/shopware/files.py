"""Shopware JSON as a source: a folder of search responses, a single one, or bare product payloads."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from catalog_sync.adapters.jsonfile import read_json
from catalog_sync.adapters.shopware.decode import read_family
from catalog_sync.adapters.shopware.harvest import Harvest
from catalog_sync.adapters.shopware.rows import DEFAULT_CURRENCY, SYSTEM_LANGUAGE, Json, ProductRow
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.adapters.shopware.shop import TABLES, Shop
from catalog_sync.canonical.reading import Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.validation import explain

_SIDE_TABLES = (*TABLES, "custom_field_set", "media")
_SAID_ONCE = ("productNumber", "name", "price", "stock", "active")
_SILENT_LIMITS = (100, 500)
"""A search without a limit stops at one of these, and reports it as the total."""


def scan(path: Path, settings: FileSettings) -> Iterator[Reading]:
    file = path / "product.json" if path.is_dir() else path
    if not file.exists():
        raise InputError(
            f"{path} has no product.json. A Shopware folder holds one search response per entity."
        )
    harvest = Harvest()
    for entity in _SIDE_TABLES if path.is_dir() else ():
        if (side := path / f"{entity.replace('_', '-')}.json").exists():
            for row in _rows(side, settings)[0]:
                harvest.take(entity, row)
    found, gap = _rows(file, settings)
    if found and not any(
        isinstance(row, dict) and row.keys() & {"productNumber", "parentId"} for row in found
    ):
        raise InputError(f'{file.name} is not Shopware product JSON: nothing in it has a "productNumber".')
    products = list(_flattened(found, harvest))
    shop = _shop(harvest, products, path, settings)
    if settings.sales_channel and shop.main_channel is None:
        raise InputError(
            f'{path.name} names no sales channel "{settings.sales_channel}". Correct "sales_channel" in its '
            "connection, or put sales-channel.json beside the products."
        )
    if gap:
        yield gap
    yield from _families(products, harvest.tables["media"], shop, file.name)


def _rows(path: Path, settings: FileSettings) -> tuple[list[Any], Gap | None]:
    document = read_json(path, settings.encoding)
    if isinstance(document, dict) and "errors" in document and "data" not in document:
        raise InputError(f"{path.name} holds an error response in place of rows. Request it again.")
    data = document.get("data", document) if isinstance(document, dict) else document
    found = data if isinstance(data, list) else [data]
    if any(isinstance(row, dict) and "attributes" in row and "relationships" in row for row in found):
        raise InputError(
            f'{path.name} is in JSON:API form. Request it again with "Accept: application/json".'
        )
    total = document.get("total") if isinstance(document, dict) else None
    if isinstance(total, int) and (total > len(found) or total in _SILENT_LIMITS):
        return found, Gap(f"{path.name} holds {len(found)} rows, which looks like one page of a longer list.")
    return found, None


def _flattened(found: list[Any], harvest: Harvest, parent_id: str | None = None) -> Iterator[Any]:
    for row in found:
        taken = harvest.take("product", row)
        if not isinstance(taken, dict):
            yield taken
            continue
        children = taken.pop("children", None)
        yield taken | ({"parentId": parent_id} if parent_id else {})
        yield from _flattened(children if isinstance(children, list) else [], harvest, taken["id"])


def _shop(harvest: Harvest, products: list[Any], file: Path, settings: FileSettings) -> Shop:
    tables = harvest.tables
    for entity, id_, key, what, row in (
        ("language", SYSTEM_LANGUAGE, "locale", "system language", {"locale": {"code": settings.locale}}),
        ("currency", DEFAULT_CURRENCY, "currency", "default currency", {"isoCode": settings.currency}),
    ):
        if id_ not in tables[entity]:
            if getattr(settings, key) is None:
                raise InputError(
                    f'{file.name} does not name the shop\'s {what}. Set "{key}" in its connection.'
                )
            tables[entity][id_] = {"id": id_, **row}
    rows = [row for row in products if isinstance(row, dict)]
    for row in rows:
        for code in _locale_codes(row):
            if code not in [_locale_of(known) for known in tables["language"].values()]:
                tables["language"][code] = {"id": code, "locale": {"code": code}}
    entries = [
        entry for row in rows if isinstance(row.get("visibilities"), list) for entry in row["visibilities"]
    ]
    channels = Counter(str(entry.get("salesChannelId")) for entry in entries if isinstance(entry, dict))
    # Without names, the channel that most products are in is taken for the main one.
    for rank, (id_, _) in enumerate(channels.most_common()):
        tables["sales_channel"].setdefault(id_, {"id": id_, "createdAt": f"{rank:09}"})
    shop = Shop(settings.sales_channel)
    for entity, table in TABLES.items():
        try:
            shop.absorb(entity, [table.row.model_validate(row) for row in tables[entity].values()])
        except ValidationError as error:
            raise InputError(f"{file.name}: in a row of {entity}, {explain(error)}.") from None
    # A payload may name a language by its locale.
    shop.locales.update({code: code for code in list(shop.locales.values())})
    shop.numbers.update((row["id"], str(row["productNumber"])) for row in rows if row.get("productNumber"))
    return shop


def _locale_of(language: Json) -> object:
    locale = language.get("locale")
    return locale.get("code") if isinstance(locale, dict) else None


def _locale_codes(row: Json) -> list[str]:
    keys = row["translations"] if isinstance(row.get("translations"), dict) else ()
    return [key for key in keys if "-" in key]


def _families(products: list[Any], media: Mapping[str, Json], shop: Shop, name: str) -> Iterator[Reading]:
    families: dict[str, dict[str, Json]] = defaultdict(dict)
    contradicted = set()
    for position, row in enumerate(products, 1):
        if not isinstance(row, dict):
            yield Rejected(f"{name}, row {position}", f"{name}, row {position} is not a product.")
            yield Gap(f"{name} has damaged rows.")
            continue
        gallery = row["media"] if isinstance(row.get("media"), list) else ()
        for entry in (entry for entry in gallery if isinstance(entry, dict)):
            entry["media"] = media.get(str(entry.get("mediaId")), entry.get("media"))
        family_id = str(row.get("parentId") or row["id"])
        # A variant may be both nested in its parent and a row of its own, with other associations.
        earlier = families[family_id].setdefault(row["id"], row)
        if any(earlier[key] != row[key] for key in _SAID_ONCE if key in earlier and key in row):
            contradicted.add(row["id"])
        earlier.update((key, value) for key, value in row.items() if earlier.get(key) is None)
    for id_, family in families.items():
        if twice := [row for row in family.values() if row["id"] in contradicted]:
            label = str(twice[0].get("productNumber") or twice[0]["id"])
            yield Rejected(
                id_, f'{name}, product "{label}": it is in the file twice, with other values.', label
            )
        else:
            yield from _family(id_, family, shop, name)


def _family(id_: str, family: dict[str, Json], shop: Shop, name: str) -> Iterator[Reading]:
    parent = family.pop(id_, None)
    label = str((parent or next(iter(family.values()))).get("productNumber") or id_)
    place = f'{name}, product "{label}"'
    if parent is None:
        yield Rejected(id_, f"{place}: it is a variant, and its parent {id_} is not in the file.", label)
        return
    try:
        row = ProductRow.model_validate({**parent, "children": list(family.values())})
    except ValidationError as error:
        yield Rejected(id_, f"{place}: {explain(error)}.", label)
        return
    if row.child_count and not row.children:
        yield Rejected(
            id_, f'{place}: its variants are not in the file. Export with the association "children".', label
        )
        return
    if (row.child_count or 0) > len(row.children):
        yield Gap(f"{place} has {row.child_count} variants, and the file holds {len(row.children)}.")
    yield read_family(row, shop, name)
