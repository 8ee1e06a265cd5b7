"""What goes into the `shopware` extension of a product or variant, and back into its row."""

from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cache
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel, to_snake

from catalog_sync.adapters.shopware.options import decode_listing
from catalog_sync.adapters.shopware.product_page import CANONICAL, decode_canonical, write_canonical
from catalog_sync.adapters.shopware.rows import Json, ProductRow, plain
from catalog_sync.adapters.shopware.seo_urls import admit_paths, decode_paths
from catalog_sync.adapters.shopware.shared import report_kept
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty, translations
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.identity import fold_name, fold_sku
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

_DEFAULT_LAYOUT = "7a6d253a67204037966f42b0119704d5"
_COLUMNS = (
    *("manufacturerNumber", "minPurchase", "maxPurchase", "purchaseSteps", "purchaseUnit", "referenceUnit"),
    *("restockTime", "shippingFree", "markAsTopseller", "releaseDate"),
)
_ORDINARY: Mapping[str, object] = {
    "minPurchase": 1,
    "purchaseSteps": 1,
    "shippingFree": False,
    "markAsTopseller": False,
}
"""What every parent has unless a merchant chose otherwise. On a variant, these override the parent's."""
TEXTS = ("packUnit", "packUnitPlural")
_snake = cache(to_snake)


class _Shape(BaseModel):
    model_config = ConfigDict(extra="forbid", alias_generator=to_camel, strict=True)


class _Unit(_Shape):
    name: Localized = Field(min_length=1)
    short_code: Localized = Field(min_length=1)


class _DeliveryTime(_Shape):
    name: Localized = Field(min_length=1)
    min: int
    max: int
    unit: str


class _CrossSelling(_Shape):
    name: Localized = Field(min_length=1)
    active: bool
    products: list[str]


class _Listing(_Shape):
    display_parent: bool = False
    main_variant: str = ""
    expand: list[str] = []


class _Extension(_Shape):
    """Checks an extension from a canonical file, which anyone may have written."""

    manufacturer_number: str = ""
    min_purchase: int = 1
    max_purchase: int = 0
    purchase_steps: int = 1
    purchase_unit: float = 1
    reference_unit: float = 1
    restock_time: int = 0
    shipping_free: bool = False
    mark_as_topseller: bool = False
    release_date: str = ""
    pack_unit: Localized = {}
    pack_unit_plural: Localized = {}
    unit: _Unit | None = None
    delivery_time: _DeliveryTime | None = None
    main_categories: dict[str, str] = {}
    cross_sellings: list[_CrossSelling] = []
    listing: _Listing | None = None
    seo_urls: dict[str, Localized] = {}


def decode_particulars(row: ProductRow, shop: Shop, losses: Losses) -> Json:
    values = {column: plain(getattr(row, _snake(column))) for column in _COLUMNS}
    _report_unread(row, shop, losses)
    return _as_read(values, is_variant=row.parent_id is not None) | nonempty(
        **{CANONICAL: decode_canonical(row)},
        **{column: shop.localized(row, _snake(column)) for column in TEXTS},
        unit=shop.units.by_id.get(row.unit_id or ""),
        deliveryTime=shop.delivery_times.by_id.get(row.delivery_time_id or ""),
        mainCategories={
            shop.channels.by_id[entry.sales_channel_id]: shop.categories.by_id[entry.category_id].key
            for entry in row.main_categories
            if entry.sales_channel_id in shop.channels.by_id and entry.category_id in shop.categories.by_id
        },
        crossSellings=_cross_sellings(row, shop),
        listing=row.children and decode_listing(row, shop),
        seoUrls=decode_paths(row, shop)[1],
    )


def admit_particulars(
    given: Mapping[str, Any], categories: Mapping[str, str], shop: Shop, losses: Losses, *, is_variant: bool
) -> Json:
    """`categories` gives the shop's key for each of the product's, by the source's key."""
    try:
        _Extension.model_validate(given)
    except ValidationError as error:
        raise Refusal(f'in its "shopware" extension, {explain(error)}') from None

    def lost(column: str, value: object, reason: str) -> None:
        losses.add(
            LossKind.UNSUPPORTED,
            f"extensions.shopware.{column}",
            value,
            reason,
            "Add it in the shop, and sync again.",
        )

    def localized(texts: Localized, column: str, *, required: bool = False) -> Localized:
        kept = {locale: text for locale, text in texts.items() if locale in shop.locales.values()}
        for locale in texts.keys() - kept.keys():
            lost(column, f"{locale}: {texts[locale]}", "the shop lacks this language")
        return {shop.default_locale: next(iter(texts.values())), **kept} if required else kept

    def by_channel(column: str) -> Json:
        known = set(shop.channels.by_id.values())
        for channel in given.get(column, {}).keys() - known:
            lost(column, channel, "the shop has no sales channel of this name")
        return {channel: value for channel, value in given.get(column, {}).items() if channel in known}

    admitted = _as_read({column: given.get(column) for column in _COLUMNS}, is_variant=is_variant)
    admitted |= nonempty(listing=nonempty(**given.get("listing") or {}))
    main_categories = by_channel("mainCategories")
    for key in (key for key in main_categories.values() if key not in categories):
        lost("mainCategories", key, "the product is not in this category")
    for column, directory in (("unit", shop.units), ("deliveryTime", shop.delivery_times)):
        if value := given.get(column):
            texts = {
                name: localized(item, column, required=True)
                for name, item in value.items()
                if isinstance(item, dict)
            }
            stored = directory.find(fold_name(texts["name"][shop.default_locale])) or {}
            admitted[column] = _reused(value | texts, stored, column, losses)
    return admitted | nonempty(
        **{column: localized(given.get(column, {}), column) for column in TEXTS},
        mainCategories={name: categories[key] for name, key in main_categories.items() if key in categories},
        crossSellings=[
            group | {"name": localized(group["name"], "crossSellings", required=True)}
            for group in given.get("crossSellings", ())
        ],
        seoUrls={
            name: kept
            for name, paths in by_channel("seoUrls").items()
            if (kept := admit_paths(localized(paths, "seoUrls"), losses))
        },
    )


def cross_sold(particulars: Mapping[str, Any]) -> list[str]:
    return [number for group in particulars.get("crossSellings", ()) for number in group["products"]]


def particular_columns(
    wanted: Mapping[str, Any],
    current: Mapping[str, Any],
    row_id: str,
    stored: ProductRow | None,
    product_ids: Mapping[str, str],
    shop: Shop,
    writes: Writes,
) -> Json:
    """All but the texts, the listing and the URLs, which are written with their kind."""
    changed = {
        column for column in wanted.keys() | current.keys() if wanted.get(column) != current.get(column)
    }
    ordinary = _ORDINARY if stored and stored.parent_id is None else {}
    columns = {column: wanted.get(column, ordinary.get(column)) for column in _COLUMNS if column in changed}
    write_canonical(wanted, current, row_id, writes)
    for column, entity, directory in (
        ("unit", "unit", shop.units),
        ("deliveryTime", "delivery_time", shop.delivery_times),
    ):
        if column in changed:
            value = wanted.get(column)
            id_ = columns[f"{column}Id"] = value and directory.id_for(
                fold_name(value["name"][shop.default_locale])
            )
            if value and id_:
                has = directory.by_id.get(id_, {})
                texts = {name: item for name, item in value.items() if isinstance(item, dict)}
                rest = {name: item for name, item in value.items() if name not in texts and not has}
                filled = {name: item | dict(has.get(name, {})) for name, item in texts.items()}
                writes.upsert(entity, id_, rest | translations(shop, filled, has))
    if "mainCategories" in changed:
        before = [(entry.sales_channel_id, entry.id) for entry in (stored.main_categories if stored else ())]
        after = {
            (channel := shop.channels.id_for(name)): {
                "salesChannelId": channel,
                "categoryId": shop.categories.id_for(key),
            }
            for name, key in wanted.get("mainCategories", {}).items()
        }
        columns |= nonempty(mainCategories=writes.replace_rows("main_category", row_id, before, after))
    if "crossSellings" in changed:
        found = _cross_selling_rows(
            wanted.get("crossSellings", []), row_id, stored, product_ids, shop, writes
        )
        columns |= nonempty(crossSellings=found)
    return columns


def _as_read(values: Json, *, is_variant: bool) -> Json:
    """Drop the columns that say nothing, and spell a date as the shop does."""
    ordinary = {} if is_variant else _ORDINARY
    found = {
        column: value for column, value in values.items() if value not in (None, "", ordinary.get(column))
    }
    if "releaseDate" in found:
        found["releaseDate"] = _instant(found["releaseDate"])
    return found


def _reused(wanted: Json, stored: Json, column: str, losses: Losses) -> Json:
    """A shared row keeps what it has, and gains the translations that it lacks."""
    filled: Json = {
        name: item | stored.get(name, {}) if isinstance(item, dict) else stored.get(name, item)
        for name, item in wanted.items()
    }
    if any(
        filled[name] | item != filled[name] if isinstance(item, dict) else filled[name] != item
        for name, item in wanted.items()
    ):
        report_kept(f"extensions.shopware.{column}", next(iter(wanted["name"].values())), losses)
    return filled


def _instant(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return text
    return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC).isoformat(timespec="milliseconds")


def _lists(row: ProductRow | None) -> list[Any]:
    groups = [group for group in (row.cross_sellings if row else ()) if group.type == "productList"]
    return sorted(groups, key=lambda group: (group.position, group.id))


def _cross_sellings(row: ProductRow, shop: Shop) -> list[Json]:
    return [
        {
            "name": shop.localized(group, "name") or {shop.default_locale: group.id},
            "active": bool(group.active),
            "products": [
                shop.numbers[item.product_id]
                for item in sorted(group.assigned_products, key=lambda item: (item.position, item.id))
                if item.product_id in shop.numbers
            ],
        }
        for group in _lists(row)
    ]


def _cross_selling_rows(
    wanted: list[Json],
    row_id: str,
    stored: ProductRow | None,
    product_ids: Mapping[str, str],
    shop: Shop,
    writes: Writes,
) -> list[Json]:
    before = dict(enumerate(_lists(stored)))
    keyed = [(str(position), group.id) for position, group in before.items()]
    after = {
        str(position): {"type": "productList", "position": position, "active": group["active"]}
        for position, group in enumerate(wanted)
    }
    found = writes.replace_rows("product_cross_selling", row_id, keyed, after)
    for position, (row, group) in enumerate(zip(found, wanted, strict=True)):
        old = before.get(position)
        ids = dict.fromkeys(
            product_ids[key] for key in map(fold_sku, group["products"]) if key in product_ids
        )
        assigned = writes.replace_rows(
            "product_cross_selling_assigned_products",
            row["id"],
            [(item.product_id, item.id) for item in (old.assigned_products if old else ())],
            {id_: {"productId": id_, "position": rank} for rank, id_ in enumerate(ids, 1)},
        )
        row |= translations(
            shop, {"name": group["name"]}, {"name": shop.localized(old, "name")} if old else {}
        )
        row |= nonempty(assignedProducts=assigned)
    return found


def _report_unread(row: ProductRow, shop: Shop, losses: Losses) -> None:
    assigned = [item.product_id for group in _lists(row) for item in group.assigned_products]
    unread = {
        "downloads": len(row.downloads) and f"{len(row.downloads)} files",
        "cmsPageId": row.cms_page_id != _DEFAULT_LAYOUT and row.cms_page_id,
        "slotConfig": any(texts.slot_config for texts in row.translations) and "layout texts",
        "canonicalProductId": row.canonical_product_id != row.id and row.canonical_product_id,
        "configuratorSettings.mediaId": ", ".join(
            filter(None, (entry.media_id for entry in row.configurator_settings))
        ),
        "crossSellings": ", ".join(
            group.label for group in row.cross_sellings if group.type != "productList"
        ),
    }
    for column, value in unread.items():
        if value:
            reason = "it refers to files, layouts or product streams, which catalog-sync does not copy"
            losses.add(LossKind.UNREADABLE, column, value, reason, "Set it in the target shop.")
    unnamed = {
        "unitId": row.unit_id not in shop.units.by_id and row.unit_id,
        "deliveryTimeId": row.delivery_time_id not in shop.delivery_times.by_id and row.delivery_time_id,
        "crossSellings": ", ".join(id_ for id_ in assigned if id_ not in shop.numbers),
    }
    for column, value in unnamed.items():
        if value:
            losses.add(
                LossKind.UNREADABLE, column, value, "it is known by id only", "Export it beside the products."
            )
