"""The writes that turn a stored family into a wanted product. Pure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from catalog_sync.adapters.shopware import inheritance, options, shared
from catalog_sync.adapters.shopware.categories import category_id
from catalog_sync.adapters.shopware.custom_fields import field_values, others_among
from catalog_sync.adapters.shopware.gallery import gallery_columns, write_captions
from catalog_sync.adapters.shopware.inheritance import Terms, stored_terms, term_columns, terms_of
from catalog_sync.adapters.shopware.particulars import TEXTS, particular_columns
from catalog_sync.adapters.shopware.product_page import CANONICAL
from catalog_sync.adapters.shopware.properties import choices_among, property_columns
from catalog_sync.adapters.shopware.rows import Json, MediaRow, ProductRow, SeoUrlRow
from catalog_sync.adapters.shopware.seo_urls import changed_paths, write_paths
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.visibility import LEVELS
from catalog_sync.adapters.shopware.writes import Writes, nonempty, translations
from catalog_sync.canonical import Product, Variant
from catalog_sync.canonical.identity import derive_id, fold_sku
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

NOTHING_SHOWN = Presentation()
_NUMBERS = {level: number for number, level in LEVELS.items()}


@dataclass(frozen=True)
class Lookups:
    """What the shop holds of the things that a product is about to refer to."""

    files: Mapping[str, MediaRow] = field(default_factory=dict)
    """By media key."""
    seo_urls: Sequence[SeoUrlRow] = ()
    product_ids: Mapping[str, str] = field(default_factory=dict)
    """By folded product number."""


@dataclass(frozen=True)
class Encoded:
    writes: Writes
    row_ids: dict[str, str]
    """The row that holds each variant, by variant id."""
    losses: Losses


def encode(
    wanted: Product, current: Product | None, stored: ProductRow | None, shop: Shop, lookups: Lookups
) -> Encoded:
    """`current` is `stored`, decoded. Only columns whose canonical value differs are written."""
    family = _Family(wanted, current, stored, shop, lookups)
    family.write()
    return Encoded(family.writes, family.row_ids, family.losses)


class _Family:
    def __init__(
        self,
        wanted: Product,
        current: Product | None,
        stored: ProductRow | None,
        shop: Shop,
        lookups: Lookups,
    ) -> None:
        self.wanted, self.current, self.stored, self.shop, self.lookups = (
            wanted,
            current,
            stored,
            shop,
            lookups,
        )
        self.writes, self.losses = Writes(), Losses()
        self.rows = {row.id: row for row in stored.family} if stored else {}
        self.variants = {variant.id: variant for variant in current.variants} if current else {}
        # A parent with one child and no options reads as a simple product, and stays as the merchant made it.
        keeps_its_child = bool(current and current.is_simple and stored and stored.children)
        self.is_one_row = wanted.is_simple and not keeps_its_child
        self.row_ids = {variant.id: self._row_id(variant) for variant in wanted.variants}

    def write(self) -> None:
        for id_ in self.rows.keys() - {self.wanted.id, *self.row_ids.values()}:
            self.writes.delete("product", id=id_)
        columns = self._one_row() if self.is_one_row else self._parent_and_children()
        self._release_numbers(columns)
        for id_, row in columns.items():
            self.writes.upsert("product", id_, row)
        media = (file for shown in (self.wanted, *self.wanted.variants) for file in shown.media)
        write_captions(media, self.wanted.id, self.lookups.files, self.shop, self.writes)

    def _row_id(self, variant: Variant) -> str:
        if self.is_one_row:
            return self.wanted.id
        return derive_id("variant", variant.id) if variant.id == self.wanted.id else variant.id

    def _one_row(self) -> dict[str, Json]:
        wanted, (variant,) = self.wanted, self.wanted.variants
        terms = terms_of(variant)
        if before := self.variants.get(wanted.id):
            terms = inheritance.changed_terms(terms, terms_of(before))
        columns = self._top_row() | self._own(wanted.id, variant.sku, variant) | self._terms(wanted.id, terms)
        is_active = wanted.status == "active" and variant.active
        return {wanted.id: columns | self._if_changed(wanted.id, active=is_active)}

    def _parent_and_children(self) -> dict[str, Json]:
        wanted, shop = self.wanted, self.shop
        by_row = {self.row_ids[variant.id]: variant for variant in wanted.variants}
        current = {id_: self.variants[id_] for id_ in by_row if id_ in self.variants}
        for_parent, for_children = inheritance.share_out(
            {id_: terms_of(variant) for id_, variant in by_row.items()},
            {id_: terms_of(variant) for id_, variant in current.items()},
            {id_: self._stored_terms(id_) for id_ in current},
            self._stored_terms(wanted.id),
        )
        parent = self._top_row() | self._own(wanted.id, wanted.key, None) | self._terms(wanted.id, for_parent)
        columns = {wanted.id: parent}
        option_ids = options.option_ids(wanted, shop, self.writes)
        for id_, variant in by_row.items():
            row = {} if id_ in self.rows else {"parentId": wanted.id}
            row |= self._own(id_, variant.sku, variant) | self._terms(id_, for_children[id_])
            if id_ not in current or variant.options != current[id_].options:
                row |= options.variant_columns(variant, id_, self.rows.get(id_), option_ids, self.writes)
            columns[id_] = row | self._presentation(id_, variant, current.get(id_, NOTHING_SHOWN))
        for id_, is_active in self._switches(by_row).items():
            columns[id_] |= self._if_changed(id_, active=is_active)
        columns[wanted.id] |= self._borrowed_cover(columns)
        return columns

    def _borrowed_cover(self, columns: Mapping[str, Json]) -> Json:
        """Give a parent without a gallery its main variant's cover, since listings show it in their place."""
        wanted, own = self.wanted, shared.settings(self.wanted)
        if own.get(CANONICAL) != "self" or any(file.key in self.lookups.files for file in wanted.media):
            return {}
        main = own.get("listing", {}).get("mainVariant")
        ids = (self.row_ids[each.id] for each in sorted(wanted.variants, key=lambda each: each.sku != main))
        covers = (columns[id_].get("coverId", getattr(self.rows.get(id_), "cover_id", None)) for id_ in ids)
        return self._if_changed(wanted.id, cover_id=next(filter(None, covers), None))

    def _switches(self, by_row: Mapping[str, Variant]) -> dict[str, bool | None]:
        """`active` for each row. The parent holds the status, and a variant says only that it is off."""
        if self.current and self.current.status == self.wanted.status:
            before = {id_: variant.active for id_, variant in self.variants.items()}
            if all(before.get(id_) == variant.active for id_, variant in by_row.items()):
                return {}
        children = {id_: None if variant.active else False for id_, variant in by_row.items()}
        return {self.wanted.id: self.wanted.status == "active", **children}

    def _top_row(self) -> Json:
        wanted, current, shop, writes = self.wanted, self.current, self.shop, self.writes
        columns = self._presentation(wanted.id, wanted, current or NOTHING_SHOWN)
        axes_changed = _axes(wanted) != (_axes(current) if current else [])
        if axes_changed:
            columns |= options.configurator_columns(
                wanted, self.stored, options.option_ids(wanted, shop, writes), writes
            )
        listing = shared.settings(current or NOTHING_SHOWN).get("listing")
        on_sale = {variant.id for variant in wanted.variants if variant.active}
        lost_a_variant = listing and any(
            id_ not in self.row_ids or (each.active and id_ not in on_sale)
            for id_, each in self.variants.items()
        )
        if axes_changed or lost_a_variant or shared.settings(wanted).get("listing") != listing:
            columns |= options.listing_column(wanted, self.row_ids, self.stored, shop, writes)
        return columns

    def _own(self, id_: str, number: str | None, variant: Variant | None) -> Json:
        """The two columns that every row has for itself. A parent's stock counts for nothing."""
        columns = self._if_changed(id_, product_number=number) if number else {}
        if variant is not None and variant.stock:
            reserved = self.rows[id_].reserved_stock if id_ in self.rows else 0
            sellable = sum(level.quantity for level in variant.stock)
            return columns | self._if_changed(id_, stock=sellable + reserved)
        return columns if id_ in self.rows else columns | {"stock": 0}

    def _if_changed(self, id_: str, **values: Any) -> Json:
        row, names = self.rows.get(id_), ProductRow.model_fields
        return {
            str(names[name].alias): value
            for name, value in values.items()
            if value != (row and getattr(row, name))
        }

    def _stored_terms(self, id_: str) -> Terms:
        return stored_terms(self.rows[id_], self.shop, Losses()) if id_ in self.rows else {}

    def _terms(self, id_: str, terms: Terms) -> Json:
        before = self._stored_terms(id_) if terms else {}
        return term_columns(terms, before, id_, self.rows.get(id_), self.shop, self.writes)

    def _release_numbers(self, columns: Mapping[str, Json]) -> None:
        """A number that passes from one of our rows to another is unique at every step of the way."""
        taken_over = {
            fold_sku(row["productNumber"]): id_ for id_, row in columns.items() if "productNumber" in row
        }
        for id_, row in self.rows.items():
            if (
                "productNumber" in columns.get(id_, {})
                and taken_over.get(fold_sku(row.product_number or ""), id_) != id_
            ):
                self.writes.releases["product"].append({"id": id_, "productNumber": id_})

    def _presentation(self, id_: str, wanted: Presentation, current: Presentation) -> Json:
        shop, writes, stored, lookups = self.shop, self.writes, self.rows.get(id_), self.lookups
        fields = field_values(others_among(wanted.attributes), others_among(current.attributes), shop, writes)
        columns = translations(shop, _texts(wanted) | {"customFields": fields}, _texts(current))
        if "translations" in columns and stored is None:
            # A new row with any translation needs one in the system language, even if that is empty.
            columns["translations"].setdefault(shop.language_id(shop.default_locale), {"name": None})
        columns |= self._classification(id_, wanted, current)
        if wanted.visibility != current.visibility:
            after = {
                (channel := shop.channels.id_for(entry.channel)): {
                    "salesChannelId": channel,
                    "visibility": _NUMBERS[entry.level],
                }
                for entry in wanted.visibility
                if entry.level != "hidden"
            }
            before = [(entry.sales_channel_id, entry.id) for entry in (stored and stored.visibilities) or ()]
            columns |= nonempty(visibilities=writes.replace_rows("product_visibility", id_, before, after))
        write_paths(
            changed_paths(wanted, current, shop), id_, stored, lookups.seo_urls, shop, writes, self.losses
        )
        particulars = shared.settings(wanted), shared.settings(current)
        columns |= particular_columns(*particulars, id_, stored, lookups.product_ids, shop, writes)
        return columns | gallery_columns(wanted, current, id_, stored, lookups.files, shop, writes)

    def _classification(self, id_: str, wanted: Presentation, current: Presentation) -> Json:
        shop, writes, stored = self.shop, self.writes, self.rows.get(id_)
        columns: Json = {}
        if wanted.brand != current.brand:
            columns |= self._if_changed(
                id_, manufacturer_id=wanted.brand and shared.brand_id(wanted.brand, shop, writes)
            )
        if set(wanted.tags) != set(current.tags):
            before = [tag.id for tag in (stored and stored.tags) or ()]
            kept = [tag for tag in before if shop.tags.by_id.get(tag) in wanted.tags]
            added = [shared.tag_id(tag, shop, writes) for tag in wanted.tags if tag not in current.tags]
            columns |= nonempty(tags=writes.replace_links("product_tag", "tagId", id_, before, kept + added))
        if wanted.categories != current.categories:
            before = [category.id for category in (stored and stored.categories) or ()]
            after = [category_id(category, shop, writes) for category in wanted.categories]
            columns |= nonempty(
                categories=writes.replace_links("product_category", "categoryId", id_, before, after)
            )
        if choices_among(wanted.attributes) != choices_among(current.attributes):
            columns |= property_columns(choices_among(wanted.attributes), id_, stored, shop, writes)
        return columns


def _axes(product: Product) -> list[tuple[str, list[str]]]:
    return [(option.key, [value.key for value in option.values]) for option in product.options]


def _texts(shown: Presentation) -> dict[str, Mapping[str, Any]]:
    return {
        "name": shown.name,
        "description": shown.description,
        "metaTitle": shown.seo.title,
        "metaDescription": shown.seo.description,
        "keywords": shown.seo.keywords,
        "customSearchKeywords": shown.search_keywords,
        **{column: shared.settings(shown).get(column, {}) for column in TEXTS},
    }
