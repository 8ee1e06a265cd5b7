"""Options, from the attributes that tell a product's variants apart."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import Any

from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import CHOOSABLE, Definition
from catalog_sync.canonical import Attribute, Choice, Option

Rows = Mapping[str, Mapping[str, Attribute]]
"""Each variant's attributes by name, by the variant's id."""

_MOST_AXES = 4
_MOST_CANDIDATES = 12
_USUAL = re.compile(r"size|colou?r|farbe|gr(oe|o)sse|taille|couleur|material|finish|length|width|flavou?r")
_IDENTIFIER = re.compile(r"(^|-)(id|ean|gtin|upc|isbn|mpn|sku|code|barcode|number|no|hex|url)(-|$)")


def infer_axes(rows: Rows, definitions: Mapping[str, Definition], project: Project) -> list[str]:
    """The fewest attributes that tell all variants apart, with those that a buyer would choose by first."""
    columns = {
        name: [repr(row[name].value) for row in rows.values()]
        for name, definition in definitions.items()
        if (definition.type.element_type or definition.type).name in CHOOSABLE
        and all(name in row and _single(row[name]) not in (None, "") for row in rows.values())
    }
    if named := [name for name in project.settings.options if name in columns]:
        return named
    varying = sorted(
        (name for name in columns if len(set(columns[name])) > 1), key=lambda name: (len(name), name)
    )
    labels = [
        name
        for name in varying
        if definitions[name].attribute_constraint != "Unique" and not _IDENTIFIER.search(_words(name))
    ]
    for candidates in ([name for name in labels if _USUAL.search(_words(name))], labels, varying):
        for size in range(1, _MOST_AXES + 1):
            for chosen in combinations(candidates[:_MOST_CANDIDATES], size):
                if len(set(zip(*(columns[name] for name in chosen), strict=True))) == len(rows):
                    return [name for name in definitions if name in chosen]
    return []


def options_of(
    rows: Rows, axes: Collection[str], definitions: Mapping[str, Definition], project: Project, *, sort: bool
) -> tuple[tuple[Option, ...], dict[str, dict[str, str]]]:
    """The options, and each variant's values for them.

    Enum values are in the type's order. Others are as the variants have them, or sorted if `sort`.
    """
    options = []
    chosen: dict[str, dict[str, str]] = {id_: {} for id_ in rows}
    for name in axes:
        values: dict[str, Choice] = {}
        for id_, row in rows.items():
            if name in row and (value := _single(row[name])) != "":
                choice = _distinct(_choice(value, project), values)
                values[choice.key], chosen[id_][name] = choice, choice.key
        declared = [value.key for value in definitions[name].type.element.values or ()]
        order = _in_order(sorted(values) if sort else list(values), declared)
        if order:
            options.append(
                Option(key=name, name=definitions[name].label, values=tuple(map(values.get, order)))
            )
    return tuple(options), chosen


def _in_order(keys: Sequence[str], declared: Sequence[str]) -> list[str]:
    ranks = {key: rank for rank, key in enumerate(declared)}
    return sorted(keys, key=lambda key: ranks.get(key, len(ranks)))


def _single(attribute: Attribute) -> Any:
    value = attribute.value
    return (value[0] if len(value) == 1 else None) if isinstance(value, tuple) else value


def _choice(value: Any, project: Project) -> Choice:
    if isinstance(value, Choice):
        return value
    if isinstance(value, dict):
        return Choice(key=project.text(value) or "-", name=value)
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return Choice(key=text, name={project.locale: text})


def _distinct(choice: Choice, others: Mapping[str, Choice]) -> Choice:
    """Two localized texts may agree in the language that gives the key, and differ in another."""
    while others.get(choice.key, choice) != choice:
        choice = choice.but(key=f"{choice.key}+")
    return choice


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", "-", name).lower()
