"""The project's product types as they must become. They only ever gain, since products share them. Pure."""

from collections.abc import Iterable

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.definitions import encode_definition, enum_value
from catalog_sync.adapters.commercetools.keys import as_key, is_key
from catalog_sync.adapters.commercetools.project import Project, label_of, particulars
from catalog_sync.adapters.commercetools.resources import Definition, EnumValue, TypeResource
from catalog_sync.canonical import AttributeDefinition, Choice, LossKind, Product, ProductType
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.validation import explain

DERIVED = "Derived from the source by catalog-sync."
"""The description of a type whose attributes, options among them, are ours to declare."""
NEW = "new:"
"""Starts the id of a type that the project lacks so far."""
_FOR_THE_UNTYPED = ProductType(key="catalog-sync-product", name={"en": "Product"})


class Evolution:
    def __init__(self, project: Project, losses: Losses) -> None:
        self.project, self.losses = project, losses
        self.types = dict(project.types.by_id)

    def changed(self) -> list[TypeResource]:
        return [kind for id_, kind in self.types.items() if kind != self.project.types.by_id.get(id_)]

    def type_for(self, product: Product, current: Product | None) -> str:
        """The id of the product's type, which now has all that the source's declares."""
        wanted, held = product.product_type, current.product_type if current else None
        if held is None:
            return self.adopt(wanted or _FOR_THE_UNTYPED)
        id_ = self.project.types.id_for(held.key)
        if wanted is None:
            return id_
        if (found := self._find(wanted)) and found.id == id_:
            return self.adopt(wanted)
        if wanted.attributes:
            raise Refusal(
                f'Its product type is "{wanted.key}" in the source and "{held.key}" in the target, and '
                "commercetools cannot change that. Delete the product in the target, and sync again."
            )
        reason, remedy = "commercetools cannot change a product's type", "Delete the product, and sync again."
        self.losses.add(LossKind.KEPT, "product_type", self.project.text(wanted.name), reason, remedy)
        return id_

    def adopt(self, wanted: ProductType) -> str:
        kind = self._find(wanted)
        if kind is None:
            key = as_key(wanted.key)
            description = particulars(wanted).get("description", "" if wanted.attributes else DERIVED)
            name = self.project.text(wanted.name) or wanted.key
            kind = TypeResource(id=NEW + key, key=key, name=name, description=str(description))
            self.types[kind.id] = kind
        for declared in wanted.attributes:
            self._declare(kind.id, declared)
        return kind.id

    def elsewhere(self, name: str) -> Definition | None:
        """One name has one type in the whole project."""
        found = (each for kind in self.types.values() for each in kind.attributes if each.name == name)
        return next(found, None)

    def put(self, type_id: str, definition: Definition) -> None:
        kind = self.types[type_id]
        if kind.definitions.get(definition.name) != definition:
            definitions = kind.definitions | {definition.name: definition}
            self.types[type_id] = kind.but(attributes=tuple(definitions.values()))

    def with_choices(
        self, definition: Definition, choices: Iterable[Choice], *, by_label: bool
    ) -> tuple[Definition, dict[str, str]]:
        """The definition with these among its enum values, and the key that each has there."""
        element = definition.type.element
        values = {value.key: value for value in element.values or ()}
        wanted = {choice.key: choice for choice in choices}
        free = {label: key for key in values if key not in wanted for label in _labels(values[key])}
        keys: dict[str, str] = {}
        for choice in wanted.values():
            new = enum_value(choice, element, self.project)
            namesakes = (free[label] for label in sorted(_labels(new)) if by_label and label in free)
            twin = next((key for key in namesakes if key not in keys.values()), choice.key)
            key = keys[choice.key] = choice.key if choice.key in values else twin
            values[key] = self._filled(values[key], new, definition) if key in values else new
            if element.name == "enum" and len(set(choice.name.values())) > 1:
                reason = "the attribute's values have one label, in one language"
                value = f"{definition.name}: {', '.join(choice.name.values())}"
                self.losses.add(
                    LossKind.UNSUPPORTED, "attributes", value, reason, "Make it a localized enum."
                )
        grown = definition.type.with_element(element.but(values=tuple(values.values())))
        return definition.but(type=grown), keys

    def _find(self, wanted: ProductType) -> TypeResource | None:
        keys = {wanted.key, as_key(wanted.key)}
        names = set(map(fold_name, wanted.name.values()))
        keyed = (kind for kind in self.types.values() if label_of(kind) in keys)
        # A type that declares its attributes is itself, whatever else goes by its name.
        named = (kind for kind in self.types.values() if not (kind.key and wanted.attributes))
        return next(keyed, None) or next((kind for kind in named if fold_name(kind.name) in names), None)

    def _declare(self, type_id: str, declared: AttributeDefinition) -> None:
        if not is_key(declared.key):
            return  # Its values, if it has any, get a definition under a name that is allowed.
        try:
            wanted = encode_definition(declared, self.project, self.adopt)
        except (AttributeError, ValidationError) as error:
            fault = explain(error) if isinstance(error, ValidationError) else "a value has the wrong form"
            raise Refusal(f'In the "commercetools" extension of "{declared.key}", {fault}.') from None
        held = self.types[type_id].definitions.get(wanted.name)
        other = held or self.elsewhere(wanted.name)
        if other and str(other.type) != str(wanted.type):
            raise Refusal(
                f'The attribute "{wanted.name}" is {wanted.type} in the source and {other.type} in the '
                "target. commercetools cannot change an attribute's type, and a name has one type in the "
                "whole project. Rename the attribute on one side."
            )
        definition = (
            held.but(label=wanted.label | held.label) if held else self._added(type_id, wanted, other)
        )
        if declared.choices:
            definition = self.with_choices(definition, declared.choices, by_label=False)[0]
        self.put(type_id, definition)

    def _added(self, type_id: str, wanted: Definition, namesake: Definition | None) -> Definition:
        if wanted.is_required and not type_id.startswith(NEW):
            reason = "an attribute that is added to a product type cannot be required"
            self.losses.add(LossKind.ADJUSTED, "product_type", wanted.name, reason, "Nothing: values arrive.")
            wanted = wanted.but(is_required=False)
        # Search silently loses an attribute on which the product types disagree.
        return wanted.but(is_searchable=namesake.is_searchable) if namesake else wanted

    def _filled(self, held: EnumValue, wanted: EnumValue, definition: Definition) -> EnumValue:
        if isinstance(held.label, dict) and isinstance(wanted.label, dict):
            held = held.but(label=wanted.label | held.label)
        if not _spellings(wanted) <= _spellings(held):
            reason = "the project has this value under another label, and other products may share it"
            field = "options.values" if definition.is_axis else "attributes"
            value = f"{definition.name}: {wanted.key}"
            self.losses.add(LossKind.KEPT, field, value, reason, "Edit the product type.")
        return held


def _labels(value: EnumValue) -> set[str]:
    return set(map(fold_name, _spellings(value)))


def _spellings(value: EnumValue) -> set[str]:
    return {value.label} if isinstance(value.label, str) else set(value.label.values())
