"""The rules that attribute constraints lay on the variants of one product."""

from collections.abc import Sequence

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.attributes import Definitions
from catalog_sync.sandbox.commercetools.documents import Json, fingerprint


def constrained(definitions: Definitions) -> dict[str, str]:
    constraints = {name: definition["attributeConstraint"] for name, definition in definitions.items()}
    return {name: constraint for name, constraint in constraints.items() if constraint != "None"}


def check_constraints(definitions: Definitions, variants: Sequence[Json]) -> None:
    constraints = constrained(definitions)
    if len(variants) < 2 or not constraints:
        return
    rows = [{each["name"]: each for each in variant["attributes"]} for variant in variants]
    for name, constraint in constraints.items():
        if constraint == "SameForAll" and len({_identity(row.get(name)) for row in rows}) > 1:
            raise errors.invalid_operation(f'The attribute "{name}" must be the same in all variants.')
        if constraint == "Unique" and (clash := _clash([[row[name]] for row in rows if name in row])):
            message = f'Two variants have the same value for "{name}".'
            raise errors.refusal("DuplicateAttributeValue", message, attribute=clash[0])
    axes = [name for name, constraint in constraints.items() if constraint == "CombinationUnique"]
    if axes and (clash := _clash([[row[name] for name in axes if name in row] for row in rows])) is not None:
        message = f"Two variants have the same combination of {', '.join(axes)}."
        raise errors.refusal("DuplicateAttributeValues", message, attributes=clash)


def _identity(attribute: Json | None) -> object:
    if attribute is None:
        return None
    name, value = attribute["name"], attribute["value"]
    if isinstance(value, list):
        return name, frozenset(map(fingerprint, value))
    return name, fingerprint(value) if isinstance(value, dict) else value


def _clash(groups: list[list[Json]]) -> list[Json] | None:
    seen = set()
    for group in groups:
        if (identity := tuple(map(_identity, group))) in seen:
            return group
        seen.add(identity)
    return None
