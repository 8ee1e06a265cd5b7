"""What Shopify's product files can hold, and a fitted product cut down to that. Pure."""

import json
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeVar

from slugify import slugify

from catalog_sync.adapters.files.aliases import Aliases
from catalog_sync.adapters.files.target import TargetSettings
from catalog_sync.adapters.shopify.decode import NAMESPACE, decode
from catalog_sync.adapters.shopify.file_options import admit_options
from catalog_sync.adapters.shopify.file_record import (
    as_metafield,
    is_plain_collection,
    taxonomy_path,
    to_record,
)
from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical import Amount, LossKind, Media, Product, StockLevel, Variant
from catalog_sync.canonical.capabilities import Capabilities, PriceLimits, TextLimits, VariantLimits
from catalog_sync.canonical.converted import converted_id
from catalog_sync.canonical.currencies import round_to_minor_unit
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.config.connection import Connection
from catalog_sync.errors import Refusal

P = TypeVar("P", bound=Presentation)
_IN_THE_ADMIN = "Set it in the Shopify admin after the import, or sync to the live shop."
_NOT_IN_A_HANDLE = re.compile(r"[\x00-,./:-^`{-\x7f]")
_NOT_ON_VARIANTS = frozenset(
    {"name", "description", "slug", "seo", "search_keywords", "visibility", "brand", "tags", "categories"}
    | {"dimensions"}
)
_SHORT_TEXTS = (
    "name",
    "slug",
    "tags",
    "brand.name",
    "product_type.name",
    "options.name",
    "options.values.name",
)


@dataclass(frozen=True)
class Shape:
    """Where the two formats differ."""

    title: str
    particulars: Collection[str]
    """The keys of our extension that it has a place for."""
    lacks: Collection[str] = ()
    """Canonical fields."""


def shop_settings(connection: Connection) -> FileSettings:
    """The file is read back under the same settings as it is written."""
    table = connection.settings(TargetSettings).model_dump(exclude_none=True, exclude={"other_locales"})
    return replace(connection, table=table).settings(FileSettings)


def capabilities(shape: Shape, settings: FileSettings) -> Capabilities:
    return Capabilities(
        title=shape.title,
        extension=NAMESPACE,
        locales=(settings.locale,),
        channels=("Online Store",),
        stock_locations=(),
        statuses=frozenset({"active", "draft", "archived"}),
        stock_policies=frozenset({"deny", "continue", "untracked"}),
        unsupported_fields=_NOT_ON_VARIANTS | ({"costs"} & set(shape.lacks)),
        text=TextLimits(max_length={**dict.fromkeys(_SHORT_TEXTS, 255), "media.alt": 512}, strips_tags=False),
        prices=PriceLimits(
            currencies=(settings.currency,),
            required_currency=settings.currency,
            scopes=frozenset(),
            needs_gross_and_net=False,
            holds_tax_rates=False,
        ),
        unique_skus=None,
        variants=VariantLimits(most=2048, most_options=3),
    )


def admit(
    product: Product, current: Product | None, shape: Shape, settings: FileSettings, losses: Losses
) -> Product:
    """First all that the file has no place for is reported. Then it is written and read, to take its form."""
    cutter = _Cutter(shape, settings, losses)
    product = cutter.product(
        admit_options(_with_handle(product, current, settings, losses), settings, losses)
    )
    record = to_record(product, settings.locale)
    # Variants keep their ids, as they may have nothing else to tell them apart in this job.
    written = zip(record.variants, product.variants, strict=True)
    variants = [each.model_copy(update={"id": own.id}) for each, own in written]
    shown = decode(record.model_copy(update={"variants": variants}), settings)
    pairs = zip(product.variants, shown.variants, strict=True)
    read_back = tuple(ours.revised(**dict(theirs)) for ours, theirs in pairs)
    return product.revised(**dict(shown) | {"id": product.id, "variants": read_back})


def converted_handles(product: Product) -> Aliases:
    """Return each handle that `convert` may have given a source's product, whichever language it wrote."""
    proposed = product.but(id=converted_id(product))
    made = (_from_names([name], proposed) for name in product.name.values())
    return Aliases(
        names=[handle or proposed.id for handle in (*map(_from_slug, product.slug.values()), *made)]
    )


def _from_slug(slug: str) -> str:
    return slugify(slug, allow_unicode=True) if _NOT_IN_A_HANDLE.search(slug) else slug


def _from_names(names: Iterable[str], product: Product) -> str:
    # Names repeat, and two products with one handle would be imported as one.
    number = product.key or product.variants[0].sku or product.id[:8]
    words = [slugify(text, allow_unicode=True, max_length=120) for text in (*names, number)]
    return "-".join(dict.fromkeys(filter(None, words)))


def _with_handle(
    product: Product, current: Product | None, settings: FileSettings, losses: Losses
) -> Product:
    slug = product.slug.get(settings.locale)
    if slug:
        handle = _from_slug(slug)
    elif current:
        handle = current.key or current.id
    else:
        handle = _from_names(product.name.values(), product)
        reason = "Shopify needs a handle, so one was made from the name"
        losses.add(LossKind.GENERATED, "slug", handle, reason, "Give it a slug in the source.")
    handle = handle or product.id
    if slug and slug != handle:
        reason = "a handle has only lower-case letters, digits and hyphens"
        losses.add(LossKind.ADJUSTED, "slug", f"{slug} → {handle}", reason, "Redirect the old address.")
    if product.key not in (None, handle):
        reason = "a Shopify product has no key beside its handle"
        losses.add(LossKind.UNSUPPORTED, "key", product.key, reason, "Nothing, unless other systems use it.")
    return product.but(key=handle, slug={settings.locale: handle})


@dataclass(frozen=True)
class _Cutter:
    shape: Shape
    settings: FileSettings
    losses: Losses

    def product(self, product: Product) -> Product:
        brand, kind = product.brand, product.product_type
        self._lose(
            "search_keywords", ", ".join(word for words in product.search_keywords.values() for word in words)
        )
        self._lose("seo.keywords", ", ".join(product.seo.keywords.values()))
        self._lose(
            "brand",
            brand and (brand.url or " ".join(brand.description.values())),
            "more of a vendor than its name",
        )
        self._lose(
            "product_type", kind and kind.attributes and kind.key, "the attributes that a type declares"
        )
        for entry in (entry for entry in product.visibility if entry.level in ("link", "search")):
            if entry.level == "search" or product.status != "active":
                self._adjust("visibility", entry.level, "Shopify has no such level, so the product is listed")
        product = self._gallery(self._classification(self._attributes(product, is_variant=False)))
        return product.map_variants(self._variant)

    def _classification(self, product: Product) -> Product:
        locale = self.settings.locale
        # The CSV has one column for a category of Shopify's taxonomy, and one for a collection.
        kept = [
            *[each for each in product.categories if each.active and taxonomy_path(each, locale)][:1],
            *[each for each in product.categories if is_plain_collection(each, locale)][:1],
        ]
        kept = [] if "categories" in self.shape.lacks else kept
        for category in (each for each in product.categories if each not in kept):
            path = " > ".join(each.name[self.settings.locale] for each in category.lineage)
            self._lose("categories", path, "collections")
        for tag in (tag for tag in product.tags if "," in tag):
            self._adjust("tags", tag, "a comma would divide the tag, so it became a semicolon")
        return product.revised(
            categories=tuple(kept), tags=tuple(tag.replace(",", ";") for tag in product.tags)
        )

    def _gallery(self, product: Product) -> Product:
        """A variant shows one image at most. Its others go to the product's gallery."""
        most = 0 if "media" in self.shape.lacks else 1
        gallery = {file.url: file for file in self._images(product)}
        variants = []
        for variant in product.variants:
            images = self._images(variant)
            if images[most:]:
                reason = "the file cannot tie these images to their variant, so the product shows them"
                self._adjust("media", ", ".join(file.url for file in images[most:]), reason)
            # The one that it keeps has its alternative text only as a part of the gallery.
            for file in images if images[most:] or any(file.alt for file in images) else ():
                gallery.setdefault(file.url, file)
            variants.append(variant.revised(media=tuple(images[:most]), cover=None))
        product = product.but(variants=tuple(variants)).revised(cover=None)
        return product.but(media=tuple(gallery.values())) if gallery else product.revised(media=())

    def _images(self, shown: Presentation) -> list[Media]:
        for file in shown.media:
            self._lose("media", file.kind != "image" and file.url, "files other than images")
            self._lose("media.title", ", ".join(file.title.values()))
        images = (file for file in shown.media if file.kind == "image")
        return sorted(images, key=lambda file: file.key != shown.cover)

    def _attributes(self, shown: P, *, is_variant: bool) -> P:
        kept = {}
        for attribute in shown.attributes:
            field = as_metafield(attribute, self.settings.locale)
            if field is None or field.key in kept:
                self._lose("attributes", attribute.key, "references, nor for two attributes of one name")
            elif (
                is_variant
                and "attributes" in self.shape.lacks
                and not field.key.startswith("google_shopping.")
            ):
                self._lose("attributes", f"{field.label}: {field.value}", "a variant's own attributes")
            else:
                kept[field.key] = attribute
        own = shown.extensions.get(NAMESPACE, {})
        # A row is a variant's, so the cells of a product's other rows have no place.
        fitting = set(self.shape.particulars) - (set() if is_variant else {"columns"})
        foreign = {key: value for key, value in own.items() if key not in fitting}
        for key, value in foreign.items():
            for name, each in (
                value.items() if key == "columns" and isinstance(value, dict) else [(key, value)]
            ):
                field_name = f"extensions.{NAMESPACE}.{name}"
                if all(loss.field != field_name for loss in self.losses):
                    self._lose(
                        field_name, each if isinstance(each, str) else json.dumps(each, ensure_ascii=False)
                    )
        own = {key: value for key, value in own.items() if key not in foreign}
        return shown.revised(attributes=tuple(kept.values()), extensions={NAMESPACE: own} if own else {})

    def _variant(self, variant: Variant) -> Variant:
        variant = self._attributes(variant, is_variant=True)
        if not variant.active:
            reason = "the file cannot switch a variant off, so it is sold out"
            self._adjust("active", variant.label, reason)
            variant = variant.but(stock=(StockLevel(quantity=0),), stock_policy="deny")
        elif variant.stock and not variant.stock_policy:
            # Shopify ignores the quantity of a variant that it does not track.
            variant = variant.but(stock_policy="deny")
        tax = variant.tax
        self._lose("tax", tax and (tax.name or tax.key), "tax classes: the shop's settings decide the rate")
        for price in variant.prices:
            self._lose(
                "prices.tiers", ", ".join(f"from {tier.min_quantity}: {tier.amount}" for tier in price.tiers)
            )
        weight = variant.weight_grams
        if weight and weight % 1 and "weight_grams" in self.shape.lacks:
            self._adjust("weight_grams", f"{weight:f}", "the file holds whole grams, so it was rounded")
            weight = round(weight, 0)
        rate = tax.rate if tax else None
        return variant.without("active").revised(
            weight_grams=weight,
            prices=tuple(
                price.revised(
                    amount=self._payable(price.amount, rate),
                    compare_at=price.compare_at and self._payable(price.compare_at, rate),
                )
                for price in variant.prices
            ),
            costs=tuple(
                cost.but(amount=Amount(net=self._side(cost.amount, rate, gross=False)))
                for cost in variant.costs
            ),
        )

    def _payable(self, amount: Amount, rate: Decimal | None) -> Amount:
        currency, is_gross = self.settings.currency, self.settings.prices_include_tax
        value = self._side(amount, rate, gross=is_gross)
        rounded = round_to_minor_unit(value, currency)
        if rounded != value:
            self._adjust(
                "prices", f"{value:f} → {rounded} {currency}", "Shopify holds no fractions of a cent"
            )
        if amount.net is None and not is_gross:
            paid = self._side(Amount(net=rounded), rate, gross=True)
            if paid != amount.gross:
                reason = "the file's prices are net, and no whole net amount gives this gross one"
                self._adjust("prices", f"{amount} {currency} → {paid}", reason)
        # The source's own spelling stays, unless it has more decimals than Shopify takes.
        is_short = rounded == value and len(f"{value:f}") <= len(f"{rounded:f}")
        return Amount.of(value if is_short else rounded, includes_tax=is_gross)

    def _side(self, amount: Amount, rate: Decimal | None, *, gross: bool) -> Decimal:
        both = amount if rate is None else amount.completed(rate, self.settings.currency)
        value = both.gross if gross else both.net
        if value is None:
            raise Refusal(
                f"The file needs {'gross' if gross else 'net'} amounts, the source's are not, and no one tax "
                'rate applies. Set "country" in the job, and "tax_rate" if the source has no tax.'
            )
        return value

    def _lose(self, field: str, value: object, what: str = "this") -> None:
        if value:
            reason = f"{self.shape.title} has no place for {what}"
            self.losses.add(LossKind.UNSUPPORTED, field, value, reason, _IN_THE_ADMIN)

    def _adjust(self, field: str, value: object, reason: str) -> None:
        self.losses.add(LossKind.ADJUSTED, field, value, reason, "Check it in the Shopify admin.")
