"""The vocabulary of entity definitions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

Row = dict[str, Any]
Key = str | tuple[str, ...]

Kind = Literal[
    "id", "string", "text", "html", "int", "float", "bool", "date", "json", "list", "price", "custom"
]
# "restrict" is checked by Shopware (409), "fail" only by its database (500), "ignore" by nobody.
OnDelete = Literal["cascade", "clear", "restrict", "fail", "ignore"]


@dataclass(frozen=True)
class Field:
    kind: Kind
    required: bool = False
    inherited: bool = False
    translated: bool = False
    protected: bool = False
    computed: bool = False
    immutable: bool = False
    length: int = 255
    minimum: int | None = None
    default: object = None
    target: str = ""
    on_delete: OnDelete = "ignore"


@dataclass(frozen=True)
class Association:
    """`key` is our column for "one", the target's for "many", and the mapping's for "linked"."""

    kind: Literal["one", "many", "linked"]
    target: str
    key: str
    mapping: str = ""
    far_key: str = ""
    inherited: bool = False
    protected: bool = False
    autoload: bool = False
    # A "many" whose key is unique, and that is therefore read as one row.
    single: bool = False

    @property
    def to_one(self) -> bool:
        return self.kind == "one" or self.single


@dataclass
class Entity:
    name: str
    fields: dict[str, Field] = field(default_factory=dict)
    associations: dict[str, Association] = field(default_factory=dict)
    primary: tuple[str, ...] = ("id",)
    role: Literal["entity", "translation", "mapping"] = "entity"
    versioned: bool = False
    # Foreign keys to the rows that count as changed when this one changes.
    owners: tuple[str, ...] = ()
    unique: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    translated: tuple[str, ...] = ()
    # Entity and column of each foreign key that points here.
    referrers: list[tuple[str, str]] = field(default_factory=list)

    @property
    def path(self) -> str:
        return self.name.replace("_", "-")

    def key_of(self, row: Row) -> Key:
        return row["id"] if len(self.primary) == 1 else tuple(row[name] for name in self.primary)

    def spell_key(self, key: Key) -> str | Row:
        return key if isinstance(key, str) else dict(zip(self.primary, key, strict=True))


@dataclass(frozen=True)
class Reference:
    """A foreign key `<name>Id` together with its association `<name>`."""

    target: str
    on_delete: OnDelete
    required: bool = False
    inherited: bool = False
    autoload: bool = False


Member = Field | Association | Reference


def many(
    target: str, key: str, *, inherited: bool = False, autoload: bool = False, single: bool = False
) -> Association:
    return Association("many", target, key, inherited=inherited, autoload=autoload, single=single)


def linked(
    target: str, mapping: str, key: str, far_key: str, *, inherited: bool = False, protected: bool = False
) -> Association:
    return Association("linked", target, key, mapping, far_key, inherited, protected)


def entity(
    name: str,
    members: Mapping[str, Member],
    *,
    versioned: bool = False,
    owner: str = "",
    unique: Mapping[str, tuple[str, ...]] | None = None,
) -> Entity:
    made = Entity(name, versioned=versioned, owners=(owner,) if owner else (), unique=unique or {})
    _add(made, {"id": Field("id", required=True), **members, **_TIMESTAMPS})
    return made


def assemble(entities: list[Entity]) -> dict[str, Entity]:
    """Add the translation and mapping entities that the definitions imply."""
    schema = {each.name: each for each in entities}
    for each in entities:
        if each.translated:
            texts = schema[f"{each.name}_translation"] = _translation_of(each)
            schema["language"].associations[f"{camel_case(texts.name)}s"] = many(texts.name, "languageId")
        for link in each.associations.values():
            if link.mapping and link.mapping not in schema:
                schema[link.mapping] = _mapping_of(each, link)
    for each in schema.values():
        for name, column in each.fields.items():
            if column.target:
                schema[column.target].referrers.append((each.name, name))
    return schema


_TIMESTAMPS = {"createdAt": Field("date"), "updatedAt": Field("date")}


def _add(owner: Entity, members: Mapping[str, Member]) -> None:
    for name, member in members.items():
        if isinstance(member, Reference):
            owner.fields[f"{name}Id"] = Field(
                "id", member.required, member.inherited, target=member.target, on_delete=member.on_delete
            )
            owner.associations[name] = Association(
                "one", member.target, f"{name}Id", inherited=member.inherited, autoload=member.autoload
            )
        elif isinstance(member, Association):
            owner.associations[name] = member
        else:
            owner.fields[name] = member
    owner.translated = tuple(name for name, column in owner.fields.items() if column.translated)


def _translation_of(owner: Entity) -> Entity:
    back = camel_case(owner.name)
    made = Entity(
        f"{owner.name}_translation",
        primary=(f"{back}Id", "languageId"),
        role="translation",
        owners=(f"{back}Id",),
    )
    texts = {name: replace(owner.fields[name], translated=False) for name in owner.translated}
    keys = {back: Reference(owner.name, "cascade", True), "language": Reference("language", "cascade", True)}
    _add(made, {**keys, **texts, **_TIMESTAMPS})
    inherited = any(text.inherited for text in texts.values())
    owner.associations["translations"] = many(made.name, f"{back}Id", inherited=inherited)
    return made


def _mapping_of(owner: Entity, link: Association) -> Entity:
    keys = (link.key, link.far_key)
    made = Entity(link.mapping, primary=keys, role="mapping", owners=keys)
    # An option that defines a variant cannot be deleted; one that only describes products can.
    far: OnDelete = "restrict" if link.mapping == "product_option" else "cascade"
    members = {
        link.key.removesuffix("Id"): Reference(owner.name, "cascade", True),
        link.far_key.removesuffix("Id"): Reference(link.target, far, True),
    }
    _add(made, members)
    return made


def camel_case(name: str) -> str:
    first, *rest = re.split(r"[-_]", name)
    return first + "".join(word.title() for word in rest)


def snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda capital: f"_{capital[0].lower()}", name)
