"""What a shop's products refer to, in canonical form. It holds data and sends no request."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from pydantic.alias_generators import to_camel

from catalog_sync.adapters.shopware import rows
from catalog_sync.adapters.shopware.directory import Directory
from catalog_sync.adapters.shopware.rows import DEFAULT_CURRENCY, SYSTEM_LANGUAGE, Json, Translated
from catalog_sync.canonical import Brand, Category, Choice, CountryRate, Seo, TaxClass
from catalog_sync.canonical.base import Extensions, Localized, Named
from catalog_sync.canonical.identity import fold_name

NAMESPACE = "shopware"
ROOT_KEY = "/"
"""The key of the main storefront's root category. The other categories' keys are paths below it."""
WHOLE_COUNTRY = "entire_country"
_STOREFRONT = "8a243080f92e4c719546314b577cf82b"

HIDDEN_FOR = "catalog_sync_hidden_for"
"""The custom field in which a category that we switched off remembers the source's category."""

CATEGORY_SETTINGS = ("visible", "type")
GROUP_SETTINGS = ("display_type", "sorting_type", "filterable", "visible_on_product_detail_page")


@dataclass(frozen=True)
class Table:
    row: type[rows.Entity]
    associations: tuple[str, ...] = ()


_TRANSLATIONS = ("translations",)
TABLES: Mapping[str, Table] = {
    "language": Table(rows.LanguageRow, ("locale",)),
    "currency": Table(rows.CurrencyRow),
    "country": Table(rows.CountryRow),
    "sales_channel": Table(rows.ChannelRow, ("currencies",)),
    "customer_group": Table(rows.NameRow),
    "tax_rule_type": Table(rows.TaxRuleTypeRow),
    "tax": Table(rows.TaxRow, ("rules",)),
    "rule": Table(rows.RuleRow, ("conditions", "tags")),
    "unit": Table(Translated, _TRANSLATIONS),
    "delivery_time": Table(rows.DeliveryTimeRow, _TRANSLATIONS),
    "custom_field": Table(rows.CustomFieldRow),
    "tag": Table(rows.NameRow),
    "product_manufacturer": Table(rows.ManufacturerRow, _TRANSLATIONS),
    "category": Table(rows.CategoryRow, (*_TRANSLATIONS, "tags")),
    "property_group": Table(rows.GroupRow, _TRANSLATIONS),
    "property_group_option": Table(rows.OptionRow, _TRANSLATIONS),
}
"""By entity name. Each refers only to those above it."""


@dataclass(frozen=True)
class Rule:
    key: str
    row: rows.RuleRow


class Shop:
    def __init__(self, main_channel: str | None = None) -> None:
        self._main_channel_name = main_channel
        self.rows: dict[str, dict[str, Any]] = defaultdict(dict)
        """Each table's rows by id."""
        self.locales: dict[str, str] = {}
        self.currencies: dict[str, str] = {}
        self.channels = Directory[str]("sales_channel")
        self.main_channel: str | None = None
        self.root_category: str | None = None
        self.taxes: dict[str, TaxClass] = {}
        self.rules = Directory[Rule]("rule")
        self.units = Directory[Json]("unit")
        self.delivery_times = Directory[Json]("delivery_time")
        self.custom_fields: dict[str, rows.CustomFieldRow] = {}
        self.tags = Directory[str]("tag")
        self.brands = Directory[Brand]("product_manufacturer")
        self.categories = Directory[Category]("category")
        self.groups = Directory[Named]("property_group")
        self._choices: dict[str, Directory[Choice]] = {}
        self.numbers: dict[str, str] = {}
        """The product numbers of the products that cross-sellings name, by id."""
        self.synced_rules: set[tuple[str, str]] = set()
        """The id of each family read so far with that of each rule under which a sync wrote its prices."""
        self.unread: dict[tuple[str, str], Json] = {}
        """A cache of the unread values of shared rows, by entity and id."""

    @property
    def default_locale(self) -> str:
        return self.locales[SYSTEM_LANGUAGE]

    @property
    def default_currency(self) -> str:
        return self.currencies[DEFAULT_CURRENCY]

    @property
    def storefronts(self) -> list[rows.ChannelRow]:
        """The channels that could be the main one, oldest first."""
        channels = sorted(self.rows["sales_channel"].values(), key=lambda row: (row.created_at or "", row.id))
        if self._main_channel_name:
            return [
                row for row in channels if fold_name(row.name or "") == fold_name(self._main_channel_name)
            ]
        storefronts = [row for row in channels if row.type_id == _STOREFRONT] or channels
        return [row for row in storefronts if row.active] or storefronts

    def language_id(self, locale: str) -> str:
        return next(id_ for id_, known in self.locales.items() if known == locale)

    def currency_id(self, currency: str) -> str:
        return next(id_ for id_, known in self.currencies.items() if known == currency)

    def choices(self, group_id: str) -> Directory[Choice]:
        return self._choices.setdefault(group_id, Directory("property_group_option", group_id))

    def localized(self, row: Translated, field: str) -> Localized:
        return {
            self.locales[texts.language_id]: getattr(texts, field)
            for texts in row.translations
            if getattr(texts, field) and texts.language_id in self.locales
        }

    def absorb(self, entity: str, found: Sequence[Any]) -> None:
        """Add or replace rows of one of the `TABLES`."""
        self.rows[entity].update((row.id, row) for row in found)
        self.unread.clear()
        if (index := _INDEXES.get(entity)) is not None:
            index(self, found)


def extension(values: Mapping[str, Any]) -> Extensions:
    return {NAMESPACE: dict(values)} if values else {}


def category_key(parent: Category | None, name: str) -> str:
    step = fold_name(name).replace(">", r"\>")
    if parent is None:
        return ROOT_KEY + step
    return step if parent.key == ROOT_KEY else f"{parent.key} > {step}"


def _unusual(row: rows.Row, fields: Iterable[str]) -> Json:
    defaults = type(row).model_fields
    return {
        to_camel(name): getattr(row, name) for name in fields if getattr(row, name) != defaults[name].default
    }


def _folded(row: Translated) -> str:
    return fold_name(row.label)


def _languages(shop: Shop, found: Sequence[rows.LanguageRow]) -> None:
    for row in sorted(found, key=lambda row: (row.id != SYSTEM_LANGUAGE, row.created_at or "", row.id)):
        # Two languages may share a locale, and each needs a tag of its own.
        is_taken = row.locale.code in shop.locales.values()
        shop.locales.setdefault(row.id, f"{row.locale.code}-{row.id[-8:]}" if is_taken else row.locale.code)


def _currencies(shop: Shop, found: Sequence[rows.CurrencyRow]) -> None:
    for row in sorted(found, key=lambda row: (row.id != DEFAULT_CURRENCY, row.id)):
        code = row.iso_code.upper()
        if len(code) == 3 and code.isascii() and code.isalpha() and code not in shop.currencies.values():
            shop.currencies[row.id] = code


def _channels(shop: Shop, found: Sequence[rows.ChannelRow]) -> None:
    shop.channels.absorb(found, lambda row: row.name or row.id, lambda _, key: key)
    if shop.main_channel is None and shop.storefronts:
        main = shop.storefronts[0]
        shop.main_channel, shop.root_category = main.id, main.navigation_category_id


def _taxes(shop: Shop, found: Sequence[rows.TaxRow]) -> None:
    countries, types = shop.rows["country"], shop.rows["tax_rule_type"]
    now = datetime.now(UTC).isoformat()
    for row in found:
        rates: dict[str, Decimal] = {}
        for rule in sorted(row.rules, key=lambda rule: rule.active_from or ""):
            country, kind = countries.get(rule.country_id), types.get(rule.tax_rule_type_id)
            is_in_force = (rule.active_from or "") <= now
            if (
                country
                and len(country.iso or "") == 2
                and kind
                and kind.technical_name == WHOLE_COUNTRY
                and is_in_force
            ):
                rates[country.iso.upper()] = rule.tax_rate
        by_country = tuple(CountryRate(country=country, rate=rate) for country, rate in sorted(rates.items()))
        shop.taxes[row.id] = TaxClass(name=row.name or None, rate=row.tax_rate, countries=by_country)


def _rules(shop: Shop, found: Sequence[rows.RuleRow]) -> None:
    shop.rules.absorb(found, lambda row: row.name or row.id, lambda row, key: Rule(key, row))


def _units(shop: Shop, found: Sequence[Translated]) -> None:
    def build(row: Translated, _: str) -> Json:
        return {"name": shop.localized(row, "name"), "shortCode": shop.localized(row, "short_code")}

    shop.units.absorb(found, _folded, build)


def _delivery_times(shop: Shop, found: Sequence[rows.DeliveryTimeRow]) -> None:
    def build(row: rows.DeliveryTimeRow, _: str) -> Json:
        return {"name": shop.localized(row, "name"), "min": row.min, "max": row.max, "unit": row.unit}

    shop.delivery_times.absorb(found, _folded, build)


def _custom_fields(shop: Shop, found: Sequence[rows.CustomFieldRow]) -> None:
    shop.custom_fields.update((row.name, row) for row in found)


def _tags(shop: Shop, found: Sequence[rows.NameRow]) -> None:
    shop.tags.absorb(found, lambda row: fold_name(row.name or row.id), lambda row, _: row.name or row.id)


def _brands(shop: Shop, found: Sequence[rows.ManufacturerRow]) -> None:
    def build(row: rows.ManufacturerRow, key: str) -> Brand:
        name, description = shop.localized(row, "name"), shop.localized(row, "description")
        return Brand(key=key, name=name, description=description, url=row.link or None)

    shop.brands.absorb(found, _folded, build)


def _categories(shop: Shop, _: Sequence[rows.CategoryRow]) -> None:
    """Each category embeds its ancestors, so any change rebuilds the tree, level by level."""
    tree = shop.categories = Directory[Category]("category")
    children: dict[str | None, list[rows.CategoryRow]] = defaultdict(list)
    for row in shop.rows["category"].values():
        is_top = row.id == shop.root_category or row.parent_id not in shop.rows["category"]
        children[None if is_top else row.parent_id].append(row)

    def name(row: rows.CategoryRow) -> str:
        if row.id == shop.root_category:
            return ROOT_KEY
        parent = tree.by_id.get(row.parent_id or "")
        # Without a sales channel, a file does not say which top category is a root.
        return category_key(parent or (None if shop.root_category else Category(key=ROOT_KEY)), row.label)

    def build(row: rows.CategoryRow, key: str) -> Category:
        parent = None if key == ROOT_KEY else tree.by_id.get(row.parent_id or "")
        if key == ROOT_KEY:
            return Category(key=key, name=shop.localized(row, "name"), extensions=extension({"root": "main"}))
        is_other_root = parent is None and shop.root_category is not None
        hidden_for = None if row.active else row.system.custom_fields.get(HIDDEN_FOR)
        return Category(
            key=key,
            name=shop.localized(row, "name"),
            **({"active": row.active} if row.has("active") else {}),
            parent=None if parent is None or parent.key == ROOT_KEY else parent,
            description=shop.localized(row, "description"),
            seo=seo_of(row, shop),
            extensions=extension(
                _unusual(row, CATEGORY_SETTINGS)
                | ({"root": "other"} if is_other_root else {})
                | ({"hiddenFor": str(hidden_for)} if hidden_for else {})
            ),
        )

    level = children[None]
    while level:
        tree.absorb(level, name, build)
        level = [child for row in level for child in children[row.id]]


def seo_of(row: Translated, shop: Shop) -> Seo:
    texts = {"title": "meta_title", "description": "meta_description", "keywords": "keywords"}
    return Seo(**{field: shop.localized(row, text) for field, text in texts.items() if row.has_text(text)})


def _groups(shop: Shop, found: Sequence[rows.GroupRow]) -> None:
    def build(row: rows.GroupRow, key: str) -> Named:
        settings = extension(_unusual(row, GROUP_SETTINGS))
        return Named(key=key, name=shop.localized(row, "name"), extensions=settings)

    shop.groups.absorb(found, _folded, build)


def _choices(shop: Shop, found: Sequence[rows.OptionRow]) -> None:
    def build(row: rows.OptionRow, key: str) -> Choice:
        settings = _unusual(row, ["color_hex_code"]) | (
            {"position": row.position} if row.position > 1 else {}
        )
        return Choice(key=key, name=shop.localized(row, "name"), extensions=extension(settings))

    by_group = defaultdict(list)
    for row in found:
        by_group[row.group_id].append(row)
    for group_id, options in by_group.items():
        shop.choices(group_id).absorb(options, _folded, build)


_INDEXES: Mapping[str, Callable[[Shop, Sequence[Any]], None]] = {
    "language": _languages,
    "currency": _currencies,
    "sales_channel": _channels,
    "tax": _taxes,
    "rule": _rules,
    "unit": _units,
    "delivery_time": _delivery_times,
    "custom_field": _custom_fields,
    "tag": _tags,
    "product_manufacturer": _brands,
    "category": _categories,
    "property_group": _groups,
    "property_group_option": _choices,
}
