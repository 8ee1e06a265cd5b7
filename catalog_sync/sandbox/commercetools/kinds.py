"""How a type of resource and its update actions are declared."""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from types import NoneType
from typing import get_args

from catalog_sync.sandbox.commercetools.documents import Json, assign
from catalog_sync.sandbox.commercetools.fields import Fields
from catalog_sync.sandbox.commercetools.forms import Form, field_name
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import Term


@dataclass(frozen=True)
class Edit:
    shop: Shop
    resource: Json
    # The part that the action is aimed at, such as one variant of the staged data.
    target: Json


def _whole(resource: Json) -> list[Json]:
    return [resource]


@dataclass(frozen=True)
class Action:
    change: Form[None]
    # Reads the fields that say where the change goes, such as "staged" and "variantId".
    aim: Form[list[Json]]
    # False where the change checks its own rules, which saves checking the whole resource after it.
    recheck: bool = True

    def apply(self, shop: Shop, resource: Json, body: Json) -> None:
        place = self.aim.read(shop, {k: v for k, v in body.items() if k in self.aim.names})
        fields = self.change.read(shop, {k: v for k, v in body.items() if k not in self.aim.names})
        # Read once and copied, so that a new price or asset has the same id in every target.
        for target in self.aim.function(resource, **place):
            self.change.function(Edit(shop, resource, target), **deepcopy(fields))


Change = Callable[..., None] | Form[None]


def actions(
    changes: Mapping[str, Change], aim: Callable[..., list[Json]] = _whole, recheck: bool = True
) -> dict[str, Action]:
    place = Form(aim)
    return {
        name: Action(change if isinstance(change, Form) else Form(change), place, recheck)
        for name, change in changes.items()
    }


def sets(parameter: str, annotation: object) -> Form[None]:
    """Sets the field of that name. If the type allows None, leaving the value out removes the field."""

    def change(edit: Edit, **fields: object) -> None:
        assign(edit.target, field_name(parameter), fields[parameter])

    return Form(change, **{parameter: (annotation, None if NoneType in get_args(annotation) else ...)})


def _nothing(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Kind:
    type_id: str
    path: str
    # What follows "view_" or "manage_" in the scopes that give access.
    scopes: tuple[str, ...]
    fields: Fields
    draft: Form[Json]
    actions: Mapping[str, Action]
    terms: Callable[[Json], Iterable[Term]]
    # Runs on a new resource and after each action.
    check: Callable[[Shop, Json], None] = _nothing
    # Runs after the last action, with the resource as it was and as it is about to be. May still refuse.
    settle: Callable[[Shop, Json, Json], None] = _nothing
    # Runs once the resource is stored, with what it was, or None if it is new. Updates other resources.
    spread: Callable[[Shop, Json | None, Json], None] = _nothing
    # Runs before a deletion. May refuse it, or else removes what goes with the resource.
    release: Callable[[Shop, Json], None] = _nothing
    # Adds what a response shows and the store does not hold.
    decorate: Callable[[Shop, Json], None] = _nothing
