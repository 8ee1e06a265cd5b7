"""Which attribute definition holds each of a product's options, attributes and carried fields. Pure."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from catalog_sync.adapters.commercetools import carriers
from catalog_sync.adapters.commercetools.definitions import parse_type, type_name
from catalog_sync.adapters.commercetools.evolution import DERIVED, Evolution
from catalog_sync.adapters.commercetools.keys import as_name, is_key
from catalog_sync.adapters.commercetools.resources import AttributeType, Definition, TypeResource
from catalog_sync.adapters.commercetools.values import Misfit, Values
from catalog_sync.canonical import Attribute, Choice, ChoiceAttribute, LossKind, Product, Reference
from catalog_sync.errors import Refusal

_REFERABLE = frozenset({"product", "category", "channel", "customer-group", "product-type"})
_SEARCHABLE = frozenset({"lenum", "boolean", "number"})
"""A searchable text is limited in length, and a source's may be of any."""


@dataclass
class Layout:
    """Values as the API takes them, by attribute name."""

    type_id: str
    common: dict[str, Any] = field(default_factory=dict)
    """Of the attributes that the type declares to be the same for the whole product."""
    by_variant: dict[str, dict[str, Any]] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    """The name of the attribute that holds each option, by the option's key."""


@dataclass
class _Slot:
    """One option or attribute of a product, with its value in each variant."""

    key: str
    is_option: bool
    values: dict[str, Attribute]
    is_of_product: bool = False

    @property
    def sample(self) -> Attribute:
        return next(iter(self.values.values()))


def lay_out(product: Product, current: Product | None, evolution: Evolution) -> Layout:
    """Adds to `evolution` the definitions and enum values that the product needs."""
    layout = Layout(evolution.type_for(product, current))
    layout.by_variant = {variant.id: {} for variant in product.variants}
    declared = {each.key for each in product.product_type.attributes} if product.product_type else set()
    slots = _slots(product, evolution)
    placer = _Placer(layout, evolution, declared, {slot.key for slot in slots})
    for slot in slots:
        placer.place(slot)
    return layout


def _slots(product: Product, evolution: Evolution) -> list[_Slot]:
    project, ids = evolution.project, [variant.id for variant in product.variants]
    attributes: dict[str, _Slot] = {
        each.key: _Slot(each.key, False, dict.fromkeys(ids, each), is_of_product=True)
        for each in (*product.attributes, *carriers.product_carriers(product, project))
    }
    for variant in product.variants:
        for each in (*variant.attributes, *carriers.variant_carriers(variant, project)):
            slot = attributes.setdefault(each.key, _Slot(each.key, False, {}))
            slot.values[variant.id], slot.is_of_product = each, False
    for slot in attributes.values():
        slot.values = {id_: each for id_, each in slot.values.items() if each.value not in (None, (), {})}
    options = []
    for option in product.options:
        choices = {
            choice.key: ChoiceAttribute(key=option.key, name=option.name, type="choice", value=choice)
            for choice in option.values
        }
        chosen = ((variant.id, variant.options.get(option.key)) for variant in product.variants)
        values: dict[str, Attribute] = {id_: choices[key] for id_, key in chosen if key is not None}
        # An axis that the type does not declare is an attribute on the variants that the target has.
        if option.key in attributes and values.keys().isdisjoint(attributes[option.key].values):
            values |= attributes.pop(option.key).values
        options.append(_Slot(option.key, True, values))
    return [slot for slot in (*options, *attributes.values()) if slot.values]


@dataclass
class _Placer:
    layout: Layout
    evolution: Evolution
    declared: set[str]
    """The attributes that the source's own product type defines."""
    keys: set[str]
    taken: set[str] = field(default_factory=set)

    @property
    def kind(self) -> TypeResource:
        return self.evolution.types[self.layout.type_id]

    def place(self, slot: _Slot) -> None:
        is_fixed = slot.key in carriers.TYPES or (slot.key in self.declared and is_key(slot.key))
        for attempt, (name, kind) in enumerate(self._candidates(slot)):
            is_another_slots = name in self.taken or (name != slot.key and name in self.keys)
            if not is_another_slots and self._try(slot, name, kind, is_fixed=is_fixed):
                break
            if is_fixed or attempt > len(self.keys) + len(self.kind.attributes) + 10:
                raise Refusal(
                    f'The target\'s product type "{self.kind.name}" cannot hold its values for "{slot.key}": '
                    "that attribute has another type or constraint there, which commercetools cannot change."
                )
        if attempt:
            reason = "the project has an attribute of this name that cannot hold the value, so it got another"
            remedy = "Nothing, or rename it in the source."
            self.evolution.losses.add(LossKind.ADJUSTED, "attributes", f"{slot.key} → {name}", reason, remedy)

    def _candidates(self, slot: _Slot) -> Iterator[tuple[str, AttributeType]]:
        """Names to try, each with the type that it would get if it is new."""
        natural = self._natural_type(slot)
        name = slot.key if self.evolution.elsewhere(slot.key) else as_name(slot.key)
        yield name, natural
        role = "option" if slot.is_option else str(natural).replace(" ", "-")
        for number in count(1):
            yield f"{name}-{role}" + (f"-{number}" if number > 1 else ""), natural

    def _natural_type(self, slot: _Slot) -> AttributeType:
        values = [each.value for each in slot.values.values() if each.type != "json"]
        many = any(isinstance(value, tuple) for value in values)
        first = next((value[0] if isinstance(value, tuple) else value for value in values), None)
        names = [type_name(slot.sample.type, many=many), type_name("text", many=many)]
        if isinstance(first, Reference):
            names[0] = names[0].replace("product", first.kind) if first.kind in _REFERABLE else names[1]
        for name in (*names, type_name("localized_text", many=many)):
            kind = parse_type(name, {}, self.evolution.adopt)
            with suppress(Misfit):
                self._raw(slot, kind)
                break
        return kind

    def _try(self, slot: _Slot, name: str, kind: AttributeType, *, is_fixed: bool) -> bool:
        definition = self.kind.definitions.get(name) or self._new(slot, name, kind)
        if not self._suits(definition, slot, is_fixed=is_fixed):
            return False
        try:
            raw, choices = self._raw(slot, definition.type)
        except Misfit:
            return False
        if not _keeps_constraint(definition, list(raw.values()), len(self.layout.by_variant)):
            return False
        if choices:
            definition, keys = self.evolution.with_choices(definition, choices, by_label=not is_fixed)
            raw = {id_: _renamed(value, keys) for id_, value in raw.items()}
        self.evolution.put(self.kind.id, definition.but(label=slot.sample.name | definition.label))
        self.taken.add(name)
        if slot.is_option:
            self.layout.options[slot.key] = name
        for id_, value in raw.items():
            (self.layout.common if definition.is_product_wide else self.layout.by_variant[id_])[name] = value
        return True

    def _raw(self, slot: _Slot, kind: AttributeType) -> tuple[dict[str, Any], list[Choice]]:
        choices: list[Choice] = []

        def enum_key(choice: Choice) -> str:
            choices.append(choice)
            return choice.key

        values = Values(self.evolution.project, self.evolution.types, is_target=True)
        return {id_: values.raw(each, kind, enum_key) for id_, each in slot.values.items()}, choices

    @property
    def _declares_axes(self) -> bool:
        """A first CombinationUnique attribute would outlaw the variants that the merchant's type has."""
        return self.kind.description == DERIVED or any(each.is_axis for each in self.kind.attributes)

    def _suits(self, definition: Definition, slot: _Slot, *, is_fixed: bool) -> bool:
        if not slot.is_option:
            return not definition.is_axis
        return definition.is_axis or not (
            definition.is_product_wide or (self._declares_axes and not is_fixed)
        )

    def _new(self, slot: _Slot, name: str, kind: AttributeType) -> Definition:
        project, namesake = self.evolution.project, self.evolution.elsewhere(name)
        if namesake:
            element = namesake.type.element
            kind = namesake.type.with_element(element.but(values=element.values and ()))
        definition = Definition(
            name=name,
            label=slot.sample.name or {project.locale: slot.key},
            type=kind,
            is_searchable=namesake.is_searchable if namesake else kind.element.name in _SEARCHABLE,
        )
        if slot.is_option and self._declares_axes:
            return definition.but(attribute_constraint="CombinationUnique")
        if slot.is_of_product:
            wide = {"level": "Product"} if project.is_modular else {"attribute_constraint": "SameForAll"}
            return definition.but(**wide)
        return definition


def _keeps_constraint(definition: Definition, values: list[Any], variants: int) -> bool:
    distinct = len(set(map(repr, values)))
    if definition.is_product_wide:
        return distinct == 1 and len(values) == variants
    return definition.attribute_constraint != "Unique" or distinct == len(values)


def _renamed(value: Any, keys: dict[str, str]) -> Any:
    return [keys[key] for key in value] if isinstance(value, list) else keys[value]
