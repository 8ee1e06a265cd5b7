"""Channels."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, present
from catalog_sync.sandbox.commercetools.forms import Form, tagged
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import terms_of
from catalog_sync.sandbox.commercetools.values import Custom, Localized

_Role = Literal["InventorySupply", "ProductDistribution", "OrderExport", "OrderImport", "Primary"]


def _with_country(address: dict[str, str]) -> dict[str, str]:
    if "country" not in address:
        raise ValueError("an address needs a country")
    return address


def _point(shop: Shop, *, coordinates: Annotated[list[float], Field(min_length=2, max_length=2)]) -> Json:
    return {"coordinates": coordinates}


def _filled(key: str) -> str:
    if not key:
        raise errors.invalid_operation("A channel's key cannot be empty.")
    return key


def _some(roles: Sequence[str]) -> list[str]:
    if not roles:
        raise errors.invalid_operation("A channel needs at least one role.")
    return [*dict.fromkeys(roles)]


# Unlike most keys, a channel's follows no pattern.
_Key = Annotated[str, AfterValidator(_filled)]
_Address = Annotated[dict[str, str], AfterValidator(_with_country)]
_Location = Annotated[Json, tagged("type", {"Point": _point})]


def _create(
    shop: Shop,
    *,
    key: _Key,
    roles: Sequence[_Role] = ("InventorySupply",),
    name: Localized | None = None,
    description: Localized | None = None,
    address: _Address | None = None,
    geo_location: _Location | None = None,
    custom: Custom | None = None,
) -> Json:
    return present(
        key=key,
        roles=_some(roles),
        name=name,
        description=description,
        address=address,
        geoLocation=geo_location,
    )


def _set_roles(edit: Edit, *, roles: list[_Role]) -> None:
    edit.target["roles"] = _some(roles)


def _add_roles(edit: Edit, *, roles: list[_Role]) -> None:
    _set_roles(edit, roles=[*edit.target["roles"], *roles])


def _remove_roles(edit: Edit, *, roles: list[_Role]) -> None:
    _set_roles(edit, roles=[role for role in edit.target["roles"] if role not in roles])


CHANNEL = Kind(
    type_id="channel",
    path="channels",
    scopes=("channels", "products"),
    fields={
        **fields.RESOURCE,
        "roles": "text",
        "name": fields.LOCALIZED,
        "description": fields.LOCALIZED,
        "address": "any",
    },
    draft=Form(_create),
    actions=actions(
        {
            "changeKey": sets("key", _Key),
            "changeName": sets("name", Localized),
            "changeDescription": sets("description", Localized),
            "setRoles": _set_roles,
            "addRoles": _add_roles,
            "removeRoles": _remove_roles,
            "setAddress": sets("address", _Address | None),
            "setGeoLocation": sets("geo_location", _Location | None),
        }
    ),
    terms=lambda channel: terms_of("role", *channel["roles"]),
)
