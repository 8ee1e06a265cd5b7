"""A stored product to a canonical one. Pure.

A source's product is made to be understood elsewhere: its axes are inferred and its type comes whole.
A target's must compare equal to what was sent, so nothing in it depends on the values of other variants.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from catalog_sync.adapters.commercetools import carriers
from catalog_sync.adapters.commercetools.axes import infer_axes, options_of
from catalog_sync.adapters.commercetools.categories import decode_categories
from catalog_sync.adapters.commercetools.definitions import brief_type, decode_type, is_carrier
from catalog_sync.adapters.commercetools.descriptions import as_html
from catalog_sync.adapters.commercetools.discounts import decode_discounts
from catalog_sync.adapters.commercetools.family import Family, product_name
from catalog_sync.adapters.commercetools.gallery import decode_gallery
from catalog_sync.adapters.commercetools.keys import own_key
from catalog_sync.adapters.commercetools.keywords import decode_tokenizers
from catalog_sync.adapters.commercetools.prices import decode_prices
from catalog_sync.adapters.commercetools.project import Project, extension
from catalog_sync.adapters.commercetools.resources import EmbeddedVariant, InventoryEntry, ProductData, Value
from catalog_sync.adapters.commercetools.taxes import decode_tax
from catalog_sync.adapters.commercetools.unread import report_unread_fields
from catalog_sync.adapters.commercetools.values import Values
from catalog_sync.canonical import Attribute, LossKind, Product, Seo, StockLevel, TaxClass, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Reading, Rejected
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

NO_VARIANT = "0"
"""The id of the stand-in variant of a Modular product that has none yet."""
_ACCOUNTED_FOR = ("id", "version", "key", "sku", "supply_channel", "quantity_on_stock", "available_quantity")
"""The fields of an inventory entry that are read, or reported under their own name."""


def read_family(family: Family, project: Project, place: str) -> Reading:
    losses = Losses()
    try:
        if not family.variants:
            raise Refusal("it has no variants")
        product = _Decoder(family, project, losses, is_target=False).product()
        report_unread_fields(family, project, losses)
        return Extracted(product, losses)
    except (Refusal, ValidationError) as error:
        fault = explain(error) if isinstance(error, ValidationError) else error
        label = own_key(family.product.key) or next(iter(family.skus), family.product.id)
        reason = f'{place}, product "{label}": {fault}.'
        return Rejected(family.product.id, reason, label, is_off_sale=not family.is_published)


def decode(family: Family, project: Project) -> Product:
    """Return the product as a target holds it, or raise `Refusal` if it cannot be read."""
    try:
        return _Decoder(family, project, Losses(), is_target=True).product()
    except (Refusal, ValidationError) as error:
        fault = explain(error) if isinstance(error, ValidationError) else error
        raise Refusal(f'The target\'s product "{product_name(family)}" cannot be read: {fault}.') from None


class _Decoder:
    def __init__(self, family: Family, project: Project, losses: Losses, *, is_target: bool) -> None:
        self.family, self.project, self.losses, self.is_target = family, project, losses, is_target
        self.kind = project.types.by_id[family.product.product_type.id]
        self.definitions = self.kind.definitions
        self.carriers = {name for name, definition in self.definitions.items() if is_carrier(definition)}
        self.is_unfinished = is_target and family.is_unfinished
        self.values = Values(project, project.types.by_id, is_target)

    def product(self) -> Product:
        family, project, data = self.family, self.project, self.family.data
        stored = family.variants or (EmbeddedVariant(id=int(NO_VARIANT)),)
        rows = {str(variant.id): self._attributes(variant.attributes) for variant in stored}
        common = self._attributes(data.attributes) | self._take_common(rows)
        axes = self._axes(rows)
        options, chosen = options_of(rows, axes, self.definitions, project, sort=self.is_target)
        tax = self._tax()
        variants = tuple(
            self._variant(variant, {name: each for name, each in row.items() if name not in axes}, tax).but(
                options=chosen[id_]
            )
            for variant, (id_, row) in zip(stored, rows.items(), strict=True)
        )
        product = Product(
            id=family.product.id,
            key=own_key(family.product.key),
            status="active" if family.is_published or self.is_unfinished else "draft",
            categories=decode_categories(data.categories, data.category_order_hints, project, self.losses),
            options=options,
            variants=variants,
            attributes=self._ordinary(common),
            extensions=self._extension(),
            **_texts(data),
            **carriers.product_fields(self._carried(common), self.carriers),
        )
        if self.is_target:
            return product.but(product_type=brief_type(self.kind, project))
        return self._with_type(_with_common_gallery(product))

    def _attributes(self, stored: Iterable[Value]) -> dict[str, Attribute]:
        found = {}
        for value in stored:
            try:
                if attribute := self.values.attribute(value.value, self.definitions[value.name]):
                    found[value.name] = attribute
            except (KeyError, ValueError):
                reason = "it does not match its definition"
                remedy = "Set it in the target."
                self.losses.add(
                    LossKind.UNREADABLE, "attributes", f"{value.name}: {value.value}", reason, remedy
                )
            while self.values.dangling:
                reason = "it refers to something that is deleted, not in the export, or no part of a catalog"
                named = f"{value.name}: {self.values.dangling.pop(0)}"
                self.losses.add(LossKind.UNREADABLE, "attributes", named, reason, "Set it in the target.")
        return found

    def _take_common(self, rows: Mapping[str, dict[str, Attribute]]) -> dict[str, Attribute]:
        common = {}
        for name in (name for name, each in self.definitions.items() if each.is_product_wide):
            first, *others = (row.get(name) for row in rows.values())
            if first and all(other == first for other in others):
                common[name] = first
                for row in rows.values():
                    del row[name]
        return common

    def _axes(self, rows: Mapping[str, dict[str, Attribute]]) -> list[str]:
        declared = [name for name, each in self.definitions.items() if each.is_axis]
        if self.is_target or any(name in row for name in declared for row in rows.values()):
            return declared
        candidates = {name: each for name, each in self.definitions.items() if name not in self.carriers}
        return infer_axes(rows, candidates, self.project)

    def _variant(
        self, stored: EmbeddedVariant, row: Mapping[str, Attribute], tax: TaxClass | None
    ) -> Variant:
        family, project, carried = self.family, self.project, self._carried(row)
        fields = carriers.variant_fields(carried, self.carriers)
        discounts: dict[str, str] = {}
        if not family.has_standalone_prices or family.prices is not None:
            found = (family.prices or {}).get(stored.sku or "", ()) if family.has_standalone_prices else None
            prices = stored.prices if found is None else found
            decoded = decode_prices(prices, tax, project, self.losses, strict=not self.is_target)
            discounts = decode_discounts(prices, tax, project)
            fields["prices"] = carriers.with_compare_at(decoded, carried) if self.carriers else decoded
        if family.inventory is not None:
            fields["stock"] = self._stock(family.inventory.get(stored.sku or "", ()))
        if family.modules is not None:
            is_off = any(each.variant_id == stored.id and not each.published for each in family.modules)
            fields["active"] = self.is_unfinished or not (is_off and family.is_published)
        return Variant(
            id=str(stored.id),
            sku=stored.sku or None,
            tax=tax,
            attributes=self._ordinary(row),
            media=decode_gallery(stored, project, self.losses),
            extensions=extension(key=stored.key, discounted=discounts),
            **fields,
        )

    def _stock(self, entries: Iterable[InventoryEntry]) -> tuple[StockLevel, ...]:
        levels = []
        for entry in entries:
            id_ = entry.supply_channel.id if entry.supply_channel else None
            channel = self.project.channels.by_id.get(id_ or "")
            levels.append(StockLevel(quantity=entry.sellable, location=channel.key if channel else id_))
            if details := entry.draft(*_ACCOUNTED_FOR):
                reason, value = (
                    "of an inventory entry, only the quantity is copied",
                    f"{entry.sku}: {details}",
                )
                self.losses.add(LossKind.UNREADABLE, "stock", value, reason, "Set the rest in the target.")
        return tuple(sorted(levels, key=lambda level: level.key))

    def _tax(self) -> TaxClass | None:
        given = self.family.product.tax_category
        category = given and self.project.taxes.by_id.get(given.id)
        if given and category is None:
            remedy = 'Export the tax categories beside the products, or set "tax_rate".'
            self.losses.add(LossKind.UNREADABLE, "tax", given.id, "it is known by id only", remedy)
        if category and any(rate.sub_rates for rate in category.rates):
            reason = "only the sum of a rate's sub-rates is copied"
            self.losses.add(LossKind.UNREADABLE, "tax", category.name, reason, "Divide it up in the target.")
        return decode_tax(category) if category else None

    def _extension(self) -> dict[str, Any]:
        family = self.family
        if state := family.product.state:
            reason = "workflow states are not copied"
            self.losses.add(LossKind.UNREADABLE, "state", state.id, reason, "Set it in the target.")
        return extension(
            priceMode="Standalone" if family.has_standalone_prices else None,
            **decode_tokenizers(family.data.search_keywords, is_target=self.is_target),
            hasStagedChanges=(self.is_target and family.holds_staged_edits) or None,
            unfinished=self.is_unfinished or None,
        )

    def _with_type(self, product: Product) -> Product:
        if self.kind.id not in self.project.guessed_types:
            return product.but(product_type=decode_type(self.kind, self.project, self.project.types.by_id))
        reason, remedy = "it is known by id only", "Export the product types beside the products."
        self.losses.add(LossKind.UNREADABLE, "product_type", self.kind.id, reason, remedy)
        return product

    def _ordinary(self, attributes: Mapping[str, Attribute]) -> tuple[Attribute, ...]:
        return tuple(each for name, each in attributes.items() if name not in self.carriers)

    def _carried(self, attributes: Mapping[str, Attribute]) -> dict[str, Any]:
        return {name: each.value for name, each in attributes.items() if name in self.carriers}


def _texts(data: ProductData) -> dict[str, Any]:
    return {
        "name": data.name,
        "slug": data.slug,
        "description": as_html(data.description),
        "seo": Seo(
            title=data.meta_title or {},
            description=data.meta_description or {},
            keywords=data.meta_keywords or {},
        ),
        "search_keywords": {
            locale: tuple(keyword.text for keyword in keywords)
            for locale, keywords in data.search_keywords.items()
            if keywords
        },
    }


def _with_common_gallery(product: Product) -> Product:
    """Files that every variant has alike are the product's."""
    first = product.variants[0].media
    if any(variant.media != first for variant in product.variants):
        return product.but(media=())
    return product.but(media=first).map_variants(lambda variant: variant.but(media=()))
