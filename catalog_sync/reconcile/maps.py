"""Giving things the names that the job maps them to."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from catalog_sync.canonical import (
    Category,
    LocalizedAttribute,
    Option,
    Price,
    Product,
    ProductType,
    StockLevel,
    TaxClass,
    Variant,
)
from catalog_sync.canonical.audiences import Audience, PriceTable, tabulate
from catalog_sync.canonical.base import Model, Named
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.config.rules import Maps, RuleMeaning
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.filters import names_of, paths_of

N = TypeVar("N", bound=Named)
P = TypeVar("P", bound=Presentation)
T = TypeVar("T")
_LOCALIZED = frozenset({"name", "description", "slug", "title", "keywords", "alt", "search_keywords"})
_DEFAULT_LOCATION = "default"


def apply_maps(product: Product, maps: Maps) -> Product:
    if not maps.model_fields_set:
        return product
    options = {option.key: _renamed(option, maps.attributes) or option for option in product.options}
    product = _shown(product, maps).revised(
        options=tuple(options.values()), product_type=_product_type(product.product_type, maps)
    )
    if len({option.key for option in options.values()}) < len(options):
        raise Refusal("map.attributes gives two of its options one name.")
    product = product.map_variants(lambda variant: _variant(_shown(variant, maps), options, maps))
    return _translated(product, maps.locales) if maps.locales else product


def _look_up(table: Mapping[str, T], names: Iterable[str | None]) -> T | None:
    folded = {fold_name(name): value for name, value in table.items()}
    return next((folded[key] for name in names if name and (key := fold_name(name)) in folded), None)


def _name(name: str, table: Mapping[str, str]) -> str:
    new = _look_up(table, [name])
    return name if new is None else new


def _renamed(thing: N, table: Mapping[str, str]) -> N | None:
    new = _look_up(table, names_of(thing))
    if new is None:
        return thing
    return thing.but(key=new, name=dict.fromkeys(thing.name, new)) if new else None


def _all_renamed(things: Iterable[N], table: Mapping[str, str]) -> tuple[N, ...]:
    renamed = [new for thing in things if (new := _renamed(thing, table))]
    for key, count in Counter(thing.key for thing in renamed).items():
        if count > 1:
            raise Refusal(f'map.attributes gives two of its attributes the name "{key}".')
    return tuple(renamed)


def _product_type(kind: ProductType | None, maps: Maps) -> ProductType | None:
    return kind and kind.revised(attributes=_all_renamed(kind.attributes, maps.attributes))


def _shown(shown: P, maps: Maps) -> P:
    categories = (map_category(category, maps.categories) for category in shown.categories)
    visibility = {
        channel: entry if channel == entry.channel else entry.but(channel=channel, main=False)
        for entry in shown.visibility
        if (channel := _name(entry.channel, maps.channels))
    }
    return shown.revised(
        categories=tuple({category.key: category for category in categories if category}.values()),
        attributes=_all_renamed(shown.attributes, maps.attributes),
        visibility=tuple(visibility.values()),
    )


def map_category(category: Category, table: Mapping[str, str]) -> Category | None:
    """A category takes those below it along."""
    path = _look_up(table, [*paths_of(category), *names_of(category)]) if table else None
    if path is None:
        if category.parent is None:
            return category
        parent = map_category(category.parent, table)
        return parent and category.but(parent=parent)
    names = [name.strip() for name in path.split(">") if name.strip()]
    locale, moved = next(iter(category.name), "en"), None
    for depth, name in enumerate(names, 1):
        moved = Category(key=" > ".join(names[:depth]), name={locale: name}, parent=moved)
    if moved and names[-1] in category.name.values():
        return category.but(parent=moved.parent)
    return moved and moved.but(**category.stated(["slug"]))


def _variant(variant: Variant, options: Mapping[str, Option], maps: Maps) -> Variant:
    return variant.revised(
        options={options[key].key: value for key, value in variant.options.items()},
        prices=_prices(variant.prices, maps),
        tax=variant.tax and map_tax(variant.tax, maps.tax_classes),
        stock=_stock(variant.stock, maps.locations),
    )


def map_tax(tax: TaxClass, table: Mapping[str, str]) -> TaxClass:
    rate = None if tax.rate is None else f"{tax.rate.normalize():f}"
    name = _look_up(table, [tax.name, tax.key, rate])
    return tax.without("key").but(name=name) if name else tax


def _stock(levels: Iterable[StockLevel], table: Mapping[str, str]) -> tuple[StockLevel, ...]:
    totals: dict[str, int] = {}
    for level in levels:
        if name := _name(level.location or _DEFAULT_LOCATION, table):
            totals[name] = totals.get(name, 0) + level.quantity
    return tuple(
        StockLevel(quantity=quantity, location=None if name == _DEFAULT_LOCATION else name)
        for name, quantity in totals.items()
    )


def _prices(prices: Iterable[Price], maps: Maps) -> tuple[Price, ...]:
    """A price whose group or channel is left out goes with it."""
    kept: list[Price] = []
    ruled: list[Price] = []
    for price in prices:
        group = price.customer_group and _name(price.customer_group, maps.customer_groups)
        channel = price.channel and _name(price.channel, maps.channels)
        meaning = _look_up(maps.rules, [price.rule])
        if "" in (group, channel, meaning):
            continue
        price = price.revised(customer_group=group, channel=channel)
        if meaning is None:
            kept.append(price)
        else:
            audience = meaning.model_dump(exclude_none=True) if isinstance(meaning, RuleMeaning) else {}
            ruled.append(price.without("rule", "extensions").but(**audience))
    for key, count in Counter(price.key for price in kept).items():
        if count > 1:
            raise Refusal(f"The job's maps give two of its prices the same buyers ({key}).")
    return _with_rules(kept, ruled) if ruled else tuple(kept)


def _with_rules(prices: list[Price], ruled: list[Price]) -> tuple[Price, ...]:
    """Of the rules that admit a buyer the first wins, however wide it is."""
    plain = [price for price in prices if not (price.rule or price.valid_from or price.valid_until)]
    table = PriceTable(plain)

    def pays(audience: Audience, currency: str) -> Price | None:
        wider = audience.fallbacks()
        first = (price for price in ruled if price.currency == currency and Audience.of(price) in wider)
        return next(first, None) or table.pays(audience, currency)

    return (*tabulate([*plain, *ruled], pays), *(price for price in prices if price not in plain))


def _translated(value: Any, table: Mapping[str, str], *, is_localized: bool = False) -> Any:
    if isinstance(value, tuple):
        return tuple(_translated(item, table, is_localized=is_localized) for item in value)
    if isinstance(value, dict) and is_localized:
        own = {locale: text for locale, text in value.items() if locale not in table}
        return {table[locale]: text for locale, text in value.items() if table.get(locale)} | {
            locale: text for locale, text in own.items() if locale not in map(table.get, value)
        }
    if not isinstance(value, Model):
        return value
    localized = _LOCALIZED | {"value"} if isinstance(value, LocalizedAttribute) else _LOCALIZED
    return value.revised(
        **{name: _translated(field, table, is_localized=name in localized) for name, field in value if field}
    )
