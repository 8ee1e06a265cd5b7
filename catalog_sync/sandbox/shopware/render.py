"""Rows as the plain JSON that `Accept: application/json` gets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from catalog_sync.sandbox.shopware.criteria import Criteria
from catalog_sync.sandbox.shopware.media import media_url
from catalog_sync.sandbox.shopware.schema import Association, Entity, Row
from catalog_sync.sandbox.shopware.search import narrow
from catalog_sync.sandbox.shopware.shop import DEFAULT_CURRENCY, LIVE_VERSION, Shop
from catalog_sync.sandbox.shopware.view import View

_EVERYTHING = Criteria()
_COMPUTED: dict[tuple[str, str], Callable[[Shop, Row], object]] = {
    ("product", "variation"): lambda shop, row: [],
    ("category", "visibleChildCount"): lambda shop, row: 0,
    ("category", "cmsPageIdSwitched"): lambda shop, row: False,
    ("currency", "isSystemDefault"): lambda shop, row: row["id"] == DEFAULT_CURRENCY,
    ("media", "hasFile"): lambda shop, row: bool(row.get("fileName")),
    ("media", "url"): media_url,
}
_ROUNDING = (
    "shopware_core_framework_data_abstraction_layer_pricing_cash_rounding_config",
    ("decimals", "interval", "roundForNet"),
)
# JSON columns that come back as objects of a fixed shape.
_STRUCTS = {
    "itemRounding": _ROUNDING,
    "totalRounding": _ROUNDING,
    "variantListingConfig": (
        "shopware_core_content_product_data_abstraction_layer_variant_listing_config",
        ("displayParent", "mainVariantId", "configuratorGroupConfig"),
    ),
}


@dataclass(frozen=True)
class Selection:
    """The request's `includes` and `excludes`, by alias."""

    includes: Mapping[str, frozenset[str]]
    excludes: Mapping[str, frozenset[str]]

    @classmethod
    def of(cls, shop: Shop, body: Row) -> "Selection":
        excludes = body.get("excludes") if shop.release.has_excludes else None
        return cls(_names_by_alias(body.get("includes")), _names_by_alias(excludes))

    def shows(self, alias: str, name: str) -> bool:
        wanted = self.includes.get(alias)
        return (wanted is None or name in wanted) and name not in self.excludes.get(alias, ())

    def pick(self, alias: str, members: Row) -> Row:
        if alias in self.includes or alias in self.excludes:
            members = {name: value for name, value in members.items() if self.shows(alias, name)}
        members["apiAlias"] = alias
        return members


def _names_by_alias(given: object) -> dict[str, frozenset[str]]:
    if not isinstance(given, dict):
        return {}
    return {alias: frozenset(map(str, names)) for alias, names in given.items() if isinstance(names, list)}


class Renderer:
    def __init__(self, view: View, selection: Selection) -> None:
        self.view, self.selection = view, selection
        self._shown: dict[str, tuple[list[str], list[str]]] = {}

    def row(self, entity: Entity, row: Row, criteria: Criteria) -> Row:
        members = self.attributes(entity, row)
        for name in self.shown(entity)[1]:
            link = entity.associations[name]
            rows = self.associated(entity, row, name, criteria)
            target, nested = self.view.shop.schema[link.target], criteria.associations.get(name, _EVERYTHING)
            members[name] = _shaped(link, rows and [self.row(target, other, nested) for other in rows])
        if (
            "variation" in members
            and "group" in criteria.associations.get("options", _EVERYTHING).associations
        ):
            members["variation"] = self._variation(entity, row)
        return members

    def _variation(self, product: Entity, row: Row) -> list[Row]:
        view, schema = self.view, self.view.shop.schema
        pairs = [
            {
                "group": view.value(
                    schema["property_group"],
                    view.shop.store["property_group"].rows[option["groupId"]],
                    "name",
                ),
                "option": view.value(schema["property_group_option"], option, "name"),
            }
            for option in view.related(product, row, product.associations["options"])
        ]
        return sorted(pairs, key=itemgetter("group"))

    def associated(self, entity: Entity, row: Row, name: str, criteria: Criteria) -> list[Row] | None:
        """None if the association was not loaded."""
        link = entity.associations[name]
        if name not in criteria.associations and not link.autoload:
            # A product's rule prices look empty, not unknown, when they were not asked for.
            return [] if name == "prices" else None
        rows = self.view.related(entity, row, link)
        if link.to_one or not rows:
            return rows
        target = self.view.shop.schema[link.target]
        return narrow(self.view, target, criteria.associations.get(name, _EVERYTHING), rows)

    def shown(self, entity: Entity) -> tuple[list[str], list[str]]:
        """The names of the selected fields and associations."""
        if entity.name not in self._shown:
            self._shown[entity.name] = (
                [name for name in entity.fields if self.selection.shows(entity.name, name)],
                [name for name in entity.associations if self.selection.shows(entity.name, name)],
            )
        return self._shown[entity.name]

    def attributes(self, entity: Entity, row: Row) -> Row:
        members = self.selection.pick(
            entity.name,
            {
                "extensions": {
                    "foreignKeys": {"extensions": [], "apiAlias": f"{entity.name}_foreign_keys_extension"}
                },
                "_uniqueIdentifier": "-".join(row[name] for name in entity.primary),
                "versionId": LIVE_VERSION if entity.versioned else None,
            },
        )
        if self.selection.shows(entity.name, "translated"):
            members["translated"] = self._translated(entity, row)
        text = self.view.own_text(entity, row) if entity.translated else {}
        parent = self.view.parent(entity, row)
        for name in self.shown(entity)[0]:
            column = entity.fields[name]
            value = (text if column.translated else row).get(name)
            # Inherited texts show only in `translated`.
            if value is None and parent and column.inherited and not column.translated:
                value = parent.get(name)
            if value is not None and column.kind in ("price", "json", "list"):
                value = self._structured(entity, name, value)
            elif column.computed and (compute := _COMPUTED.get((entity.name, name))):
                value = compute(self.view.shop, row)
            members[name] = value
        if self.view.context.inheritance and entity.name == "product" and "customFields" in members:
            members["customFields"] = _custom_fields([self.view.own_text(entity, parent or row), text])
        return members

    def _translated(self, entity: Entity, row: Row) -> object:
        if not entity.translated:
            return []
        translated: Row = dict.fromkeys(entity.translated)
        texts = list(self.view.texts(entity, row))[::-1]
        for text in texts:
            translated |= {name: text[name] for name in entity.translated if text.get(name) is not None}
        if "customFields" in translated:
            translated["customFields"] = _custom_fields(texts)
        if translated.get("breadcrumb"):
            translated["breadcrumb"] = list(translated["breadcrumb"].values())
        return translated

    def _structured(self, entity: Entity, name: str, value: Any) -> object:
        if entity.fields[name].kind == "price":
            return [self._price(price) for price in value]
        if name == "breadcrumb" and entity.name == "category":
            return list(value.values())
        if name in _STRUCTS:
            alias, keys = _STRUCTS[name]
            given = value if isinstance(value, dict) else {}
            return self.selection.pick(alias, {"extensions": [], **{key: given.get(key) for key in keys}})
        return value if value != {} else []

    def _price(self, price: Row | None) -> Row | None:
        if price is None:
            return None
        members = {
            "extensions": [],
            **{name: price[name] for name in ("currencyId", "net", "gross", "linked")},
            "listPrice": self._price(price.get("listPrice")),
            "percentage": price.get("percentage"),
            "regulationPrice": self._price(price.get("regulationPrice")),
        }
        return self.selection.pick("price", members)


def _custom_fields(texts: list[Row]) -> Row:
    """Merged by key, the last text winning. A null hides nothing."""
    merged = (pair for text in texts for pair in (text.get("customFields") or {}).items())
    return {name: value for name, value in merged if value is not None}


def _shaped(link: Association, rows: list[Row] | None) -> object:
    if link.to_one:
        return rows[0] if rows else None
    return rows
