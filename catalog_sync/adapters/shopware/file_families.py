"""A file's rows, gathered into families on disk and then read one by one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from catalog_sync.adapters.files.cells import ANY_CURRENCY
from catalog_sync.adapters.files.readings import Doubt, Located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.adapters.shopware.categories import empty_categories
from catalog_sync.adapters.shopware.decode import read_family
from catalog_sync.adapters.shopware.file_shop import shop_of
from catalog_sync.adapters.shopware.found import Found
from catalog_sync.adapters.shopware.harvest import Harvest, size_of
from catalog_sync.adapters.shopware.rows import Json, ProductRow
from catalog_sync.adapters.shopware.settings import FileSettings
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.store_api import with_inheritance
from catalog_sync.canonical import Loss, LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.validation import explain

_SAID_ONCE = ("productNumber", "name", "price", "stock", "active")
_LISTS_OF_IDS = {
    "categoryIds": "categories",
    "propertyIds": "properties",
    "tagIds": "tags",
    "coverId": "media",
}


def read_families(rows: Iterable[Found | Gap], name: str, settings: FileSettings) -> Iterator[Reading]:
    with Spool[Found]() as families, Spool[Json]() as media, Spool[str]() as numbers:
        gathering = _Gathering(families, media, numbers)
        faults = [fault for row in rows for fault in ([row] if isinstance(row, Gap) else gathering.add(row))]
        if gathering.is_foreign:
            raise InputError(f'{name} is not Shopware product JSON: none of its rows has a "productNumber".')
        channels = (id_ for id_, _ in gathering.channels.most_common())
        shop = shop_of(gathering.harvest, channels, name, settings)
        if gathering.has_calculated_prices and settings.currency not in (
            None,
            ANY_CURRENCY,
            shop.default_currency,
        ):
            raise InputError(
                f"{name}: its currencies have {shop.default_currency} as the default, and the Store API's "
                f"prices are said to be in {settings.currency}. Take the currencies out of the folder."
            )
        shop.numbers.update((id_, number) for id_ in gathering.cross_sold for number in numbers.get(id_))
        for id_, members in families.groups():
            for entry in (entry for member in members for entry in _entries(member.row, "media")):
                entry["media"] = max(
                    reversed(media.get(str(entry.get("mediaId")))), key=size_of, default=entry.get("media")
                )
            # Asked first, since reading merges the rows.
            is_off_sale = _is_switched_off(id_, members)
            for reading in _family(id_, members, shop):
                yield replace(reading, is_off_sale=is_off_sale) if isinstance(reading, Rejected) else reading
        yield from faults
        # Products that were not read may be in any category.
        if not any(isinstance(fault, Rejected | Gap) and not isinstance(fault, Doubt) for fault in faults):
            yield from empty_categories(shop, gathering.categories_in_use)


class _Gathering:
    def __init__(self, families: Spool[Found], media: Spool[Json], numbers: Spool[str]) -> None:
        self._families, self._media, self._numbers = families, media, numbers
        self._products = self._numbered = 0
        self.harvest = Harvest()
        self.channels: Counter[str] = Counter()
        self.cross_sold: set[str] = set()
        self.categories_in_use: set[str] = set()
        self.has_calculated_prices = False

    @property
    def is_foreign(self) -> bool:
        return self._products > 0 and self._numbered == 0

    def add(self, found: Found) -> Iterator[Reading]:
        if found.entity == "product":
            yield from self._add_product(found, found.row, None)
        else:
            self.harvest.take(found.entity, found.row)
        # There are several images for each product, so they do not stay in memory like the other tables.
        for id_, row in self.harvest.tables.pop("media", {}).items():
            self._media.add(id_, row)

    def _add_product(self, found: Found, row: Any, parent_id: str | None) -> Iterator[Reading]:
        self._products += 1
        self._numbered += isinstance(row, dict) and not row.keys().isdisjoint({"productNumber", "parentId"})
        if not isinstance(row, dict) or not any(map(row.get, ("id", "productNumber", "parentId"))):
            yield Rejected(
                found.place,
                f"{found.place}: {found.fault}." if found.fault else f"{found.place} is not a product.",
            )
            yield Gap(f"{found.file} has damaged rows.")
            return
        row = self.harvest.take("product", row) | ({"parentId": parent_id} if parent_id else {})
        children = row.pop("children", None)
        self._families.add(str(row.get("parentId") or row["id"]), replace(found, row=row))
        if row.get("productNumber"):
            self._numbers.add(row["id"], str(row["productNumber"]))
        self.channels.update(str(entry.get("salesChannelId")) for entry in _entries(row, "visibilities"))
        self.categories_in_use.update(str(entry.get("id")) for entry in _entries(row, "categories"))
        if found.is_resolved:
            self.has_calculated_prices = True
            # The Store API shows no visibilities, and its URLs are those of the buyer's channel.
            self.channels.update(str(entry.get("salesChannelId")) for entry in _entries(row, "seoUrls"))
        assigned = (
            each for entry in _entries(row, "crossSellings") for each in _entries(entry, "assignedProducts")
        )
        self.cross_sold.update(str(each.get("productId")) for each in assigned)
        for child in children if isinstance(children, list) else ():
            yield from self._add_product(found, child, row["id"])


def _entries(row: Json, name: str) -> list[Json]:
    return (
        [entry for entry in row[name] if isinstance(entry, dict)] if isinstance(row.get(name), list) else []
    )


def _is_switched_off(id_: str, members: Sequence[Found]) -> bool:
    """Tell whether a product and all its variants are off. A variant that is on sells without its parent."""
    parents = [member.row for member in members if member.row["id"] == id_]
    variants = {member.row["id"] for member in members} - {id_}
    return (
        any(row.get("active") is False for row in parents)
        and not any(each.row.get("active") or (each.fault and "active" not in each.row) for each in members)
        and all(count <= len(variants) for row in parents if isinstance(count := row.get("childCount"), int))
    )


def _family(id_: str, members: Sequence[Found], shop: Shop) -> Iterator[Reading]:
    name, places = members[0].file, {member.row["id"]: member.place for member in reversed(members)}
    rows: dict[str, Json] = {}
    for member in members:
        row, label = member.row, str(member.row.get("productNumber") or member.row["id"])
        # A variant may be both nested in its parent and a row of its own, with other associations.
        earlier = rows.setdefault(row["id"], row)
        if member.fault:
            yield Rejected(id_, f'{member.place} (product "{label}"): {member.fault}.', label)
            return
        if any(earlier[key] != row[key] for key in _SAID_ONCE if key in earlier and key in row):
            yield Rejected(
                id_, f'{name}, product "{label}": it is in the file twice, with other values.', label
            )
            return
        earlier.update((key, value) for key, value in row.items() if earlier.get(key) is None)
    is_resolved = all(member.is_resolved for member in members)
    if is_resolved and id_ not in rows:
        yield Doubt(f"{name} has variants without their parent, so their products may have more variants.")
    rows = with_inheritance(id_, rows) if is_resolved else rows
    found = [*(loss for each in members for loss in each.losses), *_unexported(rows.get(id_, {}))]
    found += _flattened(rows.get(id_, {}), shop)
    for reading in _read(id_, rows, shop, name):
        if isinstance(reading, Extracted):
            losses = _once([*found, *reading.losses])
            yield Located(
                reading.product, losses, place=places.get(id_, members[0].place), variant_places=places
            )
        else:
            yield reading


def _once(losses: Iterable[Loss]) -> list[Loss]:
    """Drop repeats. An unread column counts once for a product, however many of its rows fill it."""
    first: dict[object, Loss] = {}
    for loss in losses:
        first.setdefault(loss.field if loss.kind is LossKind.UNREAD else loss, loss)
    return list(first.values())


def _unexported(row: Json) -> Losses:
    """Report the associations that a product has, going by its lists of ids, and that were not requested."""
    losses = Losses()
    for ids, association in _LISTS_OF_IDS.items():
        if row.get(ids) and row.get(association) is None:
            value = ", ".join(map(str, row[ids])) if isinstance(row[ids], list) else row[ids]
            remedy = f'Request the products with the association "{association}".'
            field = "attributes" if association == "properties" else association
            losses.add(LossKind.UNREADABLE, field, value, "it is known by id only", remedy)
    return losses


def _flattened(row: Json, shop: Shop) -> Losses:
    """Report the categories that lie below others which the file lacks. Level 1 is a storefront's root."""
    losses = Losses()
    for category in _entries(row, "categories"):
        level, parent_id = category.get("level"), str(category.get("parentId"))
        if isinstance(level, int) and level > 2 and parent_id not in shop.rows["category"]:
            reason = "the categories above it are not in the file, so it is read as a top category"
            remedy = "Export the categories beside the products."
            losses.add(LossKind.UNREADABLE, "categories", category.get("name"), reason, remedy)
    return losses


def _read(id_: str, rows: dict[str, Json], shop: Shop, name: str) -> Iterator[Reading]:
    parent = rows.pop(id_, None)
    label = str((parent or next(iter(rows.values()))).get("productNumber") or id_)
    place = f'{name}, product "{label}"'
    if parent is None:
        yield Rejected(id_, f"{place}: it is a variant, and its parent {id_} is not in the file.", label)
        return
    try:
        row = ProductRow.model_validate({**parent, "children": list(rows.values())})
    except ValidationError as error:
        yield Rejected(id_, f"{place}: {explain(error)}.", label)
        return
    if row.child_count and not row.children:
        remedy = 'Export with the association "children", or a CSV with "Include variants"'
        yield Rejected(id_, f"{place}: its variants are not in the file. {remedy}.", label)
        return
    if (row.child_count or 0) > len(row.children):
        yield Gap(f"{place} has {row.child_count} variants, and the file holds {len(row.children)}.")
    yield read_family(row, shop, name)
