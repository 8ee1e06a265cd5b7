"""Choice attributes as Shopware's properties, which buyers can filter by."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from catalog_sync.adapters.shopware.options import resolve
from catalog_sync.adapters.shopware.rows import Json, ProductRow
from catalog_sync.adapters.shopware.shared import admit_choice, admit_group, option_id
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical import Attribute, Choice, ChoiceAttribute, LossKind
from catalog_sync.canonical.base import Named
from catalog_sync.canonical.loss import Losses


def choices_among(attributes: Iterable[Attribute]) -> list[ChoiceAttribute]:
    return [attribute for attribute in attributes if isinstance(attribute, ChoiceAttribute)]


def decode_properties(
    row: ProductRow, inherited: Sequence[ChoiceAttribute], shop: Shop, losses: Losses
) -> list[ChoiceAttribute]:
    found = []
    for entry in row.properties or ():
        if pair := resolve(entry.id, shop):
            found.append(pair)
        else:
            remedy = 'Export with the association "properties.group".'
            losses.add(
                LossKind.UNREADABLE, "attributes", entry.id, "the property is known by id only", remedy
            )
    own = _grouped(found)
    # One property of a variant's own hides all its parent's, which an empty value says.
    return _over([attribute.but(value=()) for attribute in inherited], own) if own else []


def admit_properties(
    attributes: Sequence[ChoiceAttribute], inherited: Sequence[ChoiceAttribute], shop: Shop, losses: Losses
) -> list[ChoiceAttribute]:
    groups = [
        (admit_group(attribute, shop, "attributes", losses), attribute.choices) for attribute in attributes
    ]
    own = _grouped(
        (group, admit_choice(choice, group, shop, "attributes", losses))
        for group, choices in groups
        for choice in choices
    )
    emptied = {group.key for group, choices in groups if not choices}
    base = [attribute.but(value=()) if attribute.key in emptied else attribute for attribute in inherited]
    return _over(base, own) if own else []


def property_columns(
    wanted: Sequence[ChoiceAttribute], row_id: str, stored: ProductRow | None, shop: Shop, writes: Writes
) -> Json:
    before = (entry.id for entry in (stored and stored.properties) or ())
    after = [option_id(choice, group, shop, writes) for group in wanted for choice in group.choices]
    return nonempty(properties=writes.replace_links("product_property", "optionId", row_id, before, after))


def _grouped(pairs: Iterable[tuple[Named, Choice]]) -> list[ChoiceAttribute]:
    groups: dict[str, Named] = {}
    choices: dict[str, dict[str, Choice]] = defaultdict(dict)
    for group, choice in pairs:
        groups.setdefault(group.key, group)
        choices[group.key].setdefault(choice.key, choice)
    return [
        ChoiceAttribute(
            **dict(groups[key]),
            type="choice",
            value=tuple(choices[key][name] for name in sorted(choices[key])),
        )
        for key in sorted(groups)
    ]


def _over(base: Sequence[ChoiceAttribute], own: Sequence[ChoiceAttribute]) -> list[ChoiceAttribute]:
    by_key = {attribute.key: attribute for attribute in (*base, *own)}
    return [by_key[key] for key in sorted(by_key)]
