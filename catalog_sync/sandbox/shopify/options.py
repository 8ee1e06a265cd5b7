"""A product's options, and the combination of their values that each variant stands for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from catalog_sync.sandbox.shopify.errors import Path, Problem, reject, reject_any, too_long
from catalog_sync.sandbox.shopify.records import Json, Option, OptionValue, Product
from catalog_sync.sandbox.shopify.shop import Shop

OPTION_LIMIT = 3
VARIANT_LIMIT = 2048
DEFAULT_OPTIONS: list[Json] = [{"name": "Title", "values": [{"name": "Default Title"}]}]
_MIXED = "CANNOT_COMBINE_LINKED_AND_NONLINKED_OPTION_VALUES"


@dataclass
class Draft:
    """An option as it will be. Nothing of the product changes until `apply`."""

    option: Option
    name: str
    values: dict[str, OptionValue] = field(default_factory=dict)  # By the name that they will have.
    link: Json | None = None  # The metafield whose metaobjects its values are.


def current(product: Product) -> list[Draft]:
    return [
        Draft(
            option,
            option.name,
            {value.name: value for value in option.option_values},
            option.linked_metafield,
        )
        for option in product.options
    ]


def drafted(product: Product, entries: list[Json]) -> list[Draft]:
    """An entry without an id continues the option or value of the same name."""
    if len(entries) > OPTION_LIMIT:
        reject(["productOptions"], f"A product has {OPTION_LIMIT} options at most.", "OPTIONS_OVER_LIMIT")
    by_id = {option.id: option for option in product.options}
    claimed = {entry.get("id") for entry in entries}
    by_name = {option.name: option for option in product.options if option.id not in claimed}
    drafts: list[Draft] = []
    for index, entry in enumerate(entries):
        path: Path = ["productOptions", index]
        name = (entry.get("name") or "").strip()
        option = by_id.pop(entry["id"], None) if entry.get("id") else by_name.get(name, Option(name=name))
        if option is None:
            reject([*path, "id"], "The product has no such option.", "OPTION_DOES_NOT_EXIST")
        draft = Draft(option, name or option.name)
        reject_any(_name_problems([*path, "name"], draft.name))
        if " / " in draft.name:
            reject([*path, "name"], 'The name of an option may not contain " / ".', "INVALID_INPUT")
        if any(other.name.casefold() == draft.name.casefold() for other in drafts):
            reject(path, f'The option "{draft.name}" is given twice.', "DUPLICATED_OPTION_NAME")
        if entry.get("linkedMetafield") or option.linked_metafield:
            _draft_linked_values(draft, entry, path)
        else:
            _draft_values(draft, entry.get("values") or [], path)
        drafts.append(draft)
    positions = [entry.get("position") or index + 1 for index, entry in enumerate(entries)]
    if sorted(positions) != list(range(1, len(entries) + 1)):
        reject(["productOptions"], "The positions must count from 1, with none twice.", "INVALID_INPUT")
    return [drafts[positions.index(position)] for position in sorted(positions)]


def _draft_linked_values(draft: Draft, entry: Json, path: Path) -> None:
    """The shop holds no metaobjects, so a value is named after the last part of its metaobject's id."""
    if entry.get("values"):
        reject(path, "A linked option takes no plain values.", _MIXED)
    link = entry.get("linkedMetafield") or {}
    if not link.get("values"):
        reject(path, f'The option "{draft.name}" has no values.', "OPTION_VALUES_MISSING")
    draft.link = {"namespace": link["namespace"], "key": link["key"]}
    stored = {value.linked_metafield_value: value for value in draft.option.option_values}
    for metaobject in link["values"]:
        name = metaobject.removeprefix("gid://shopify/Metaobject/")
        if name == metaobject:
            reject(path, "A linked value must be a metaobject.", "INVALID_METAFIELD_VALUE_FOR_LINKED_OPTION")
        draft.values[name] = stored.get(metaobject) or OptionValue(
            name=name, linked_metafield_value=metaobject
        )


def _draft_values(draft: Draft, entries: list[Json], path: Path) -> None:
    if not entries:
        reject(path, f'The option "{draft.name}" has no values.', "OPTION_VALUES_MISSING")
    by_id = {value.id: value for value in draft.option.option_values}
    claimed = {entry.get("id") for entry in entries}
    by_name = {value.name: value for value in by_id.values() if value.id not in claimed}
    for index, entry in enumerate(entries):
        at = [*path, "values", index]
        name = (entry.get("name") or "").strip()
        value = by_id.pop(entry["id"], None) if entry.get("id") else by_name.get(name, OptionValue(name=name))
        if value is None:
            reject([*at, "id"], "The option has no such value.", "OPTION_VALUE_DOES_NOT_EXIST")
        name = name or value.name
        reject_any(_name_problems([*at, "name"], name))
        if name in draft.values:
            reject(at, f'The value "{name}" is given twice.', "DUPLICATED_OPTION_VALUE")
        draft.values[name] = value


def _name_problems(path: Path, name: str) -> Iterator[Problem]:
    if not name:
        yield Problem(path, "The name is blank.", "INVALID_INPUT")
    yield from too_long(path, name, "INVALID_INPUT")


def combination(
    drafts: list[Draft], entries: list[Json], kept: Sequence[OptionValue] = (), *, extend: bool = False
) -> list[OptionValue]:
    """One value for each option. With `extend`, a name that an option lacks becomes a new value."""
    chosen: dict[int, OptionValue] = {}
    for index, entry in enumerate(entries):
        path: Path = ["optionValues", index]
        place = next((n for n, draft in enumerate(drafts) if _names(entry, draft)), None)
        if place is None:
            reject(path, "The product has no such option.", "OPTION_DOES_NOT_EXIST")
        if place in chosen:
            reject(path, f'The variant has two values for "{drafts[place].name}".', "INVALID_INPUT")
        chosen[place] = _value(drafts[place], entry, path, extend)
    chosen = dict(enumerate(kept)) | chosen
    if len(chosen) < len(drafts):
        reject(["optionValues"], "The variant needs a value for each option.", "INVALID_VARIANT")
    return [chosen[place] for place in range(len(drafts))]


def _names(entry: Json, draft: Draft) -> bool:
    if entry.get("optionId"):
        return bool(entry["optionId"] == draft.option.id)
    return (entry.get("optionName") or "").strip() == draft.name


def _value(draft: Draft, entry: Json, path: Path, extend: bool) -> OptionValue:
    name = (entry.get("name") or "").strip()
    if draft.link and name:
        reject(path, "A linked option's value cannot be given by name.", _MIXED)
    if entry.get("id"):
        found = next((value for value in draft.values.values() if value.id == entry["id"]), None)
    elif metaobject := entry.get("linkedMetafieldValue"):
        found = next((v for v in draft.values.values() if v.linked_metafield_value == metaobject), None)
    elif extend:
        reject_any(_name_problems([*path, "name"], name))
        found = draft.values.setdefault(name, OptionValue(name=name))
    else:
        found = draft.values.get(name)
    return found or reject(path, f'"{draft.name}" has no such value.', "OPTION_VALUE_DOES_NOT_EXIST")


def apply(shop: Shop, product: Product, drafts: list[Draft], *, keep_unused: bool) -> None:
    """The product has its variants by now. Without `keep_unused`, a value goes with its last variant."""
    used = {value for variant in product.variants for value in variant.values}
    before = _records(product)
    for position, draft in enumerate(drafts, 1):
        option = draft.option
        option.name, option.position, option.option_values = draft.name, position, []
        option.linked_metafield = draft.link
        for name, value in draft.values.items():
            if value in used or keep_unused or (value.number and not value.has_variants):
                value.name, value.has_variants = name, value in used
                option.option_values.append(value)
    product.options = [draft.option for draft in drafts]
    after = _records(product)
    for record in after:
        if not record.number:
            shop.add(record)
    for record in set(before).difference(after):
        shop.remove(record)
    for position, variant in enumerate(product.variants, 1):
        variant.position = position


def _records(product: Product) -> list[Option | OptionValue]:
    return [*product.options, *(value for option in product.options for value in option.option_values)]
