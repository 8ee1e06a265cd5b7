"""Find the values that only one platform has a place for, and take them out of a product."""

import json
from typing import Any, NamedTuple

from pydantic import JsonValue

from catalog_sync.canonical import LossKind, Product
from catalog_sync.canonical.base import Model
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses

_COLUMNS = "columns"
"""The key under which a reader keeps the cells of the columns that it does not know, by header."""


class PlatformField(NamedTuple):
    platform: str
    name: str
    """Such as `gift_card`, `categories.type`, or the header of a column."""
    is_column: bool = False

    @property
    def field(self) -> str:
        return f"extensions.{self.platform}.{self.name}"


def without_foreign_extensions(product: Product, capabilities: Capabilities, losses: Losses) -> Product:
    """Remove other platforms' fields. Each gives one loss a product, however many variants have it."""
    product, removed = split_extensions(product, keep=capabilities.extension)
    for each, value in removed.items():
        if each.is_column:
            kind, reason = LossKind.UNREAD, "catalog-sync does not read this column"
        else:
            kind = LossKind.UNSUPPORTED
            reason = f"{capabilities.title} has no place for this field, which only {each.platform} has"
        losses.add(kind, each.field, value, reason, "Set it in the target, if it matters there.")
    return product


def split_extensions(product: Product, *, keep: str | None) -> tuple[Product, dict[PlatformField, str]]:
    """Return the product with only the extensions of `keep`, and the first value of each other field."""
    removed: dict[PlatformField, str] = {}

    def strip(value: Any, prefix: str) -> Any:
        if isinstance(value, tuple) and value and isinstance(value[0], Model):
            items = tuple(strip(item, prefix) for item in value)
            return value if all(new is old for new, old in zip(items, value, strict=True)) else items
        if not isinstance(value, Model):
            return value
        fields = vars(value)
        changes = {
            name: new
            for name in sorted(value.model_fields_set)
            if isinstance(old := fields[name], tuple | Model)
            and (new := strip(old, prefix if name in ("variants", "parent") else f"{prefix}{name}."))
            is not old
        }
        extensions = fields.get("extensions", {})
        if foreign := [platform for platform in extensions if platform != keep]:
            for platform in foreign:
                _note(removed, platform, prefix, extensions[platform])
            changes["extensions"] = {name: own for name, own in extensions.items() if name == keep}
        return value.but(**changes) if changes else value

    return strip(product, ""), removed


def _note(
    removed: dict[PlatformField, str], platform: str, prefix: str, values: dict[str, JsonValue]
) -> None:
    for key, value in values.items():
        is_columns = key == _COLUMNS and isinstance(value, dict)
        for name, each in value.items() if is_columns and isinstance(value, dict) else [(key, value)]:
            if (field := PlatformField(platform, prefix + name, is_columns)) not in removed:
                removed[field] = each if isinstance(each, str) else json.dumps(each, ensure_ascii=False)
