"""The project's settings."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, present, repeated, timestamp
from catalog_sync.sandbox.commercetools.forms import built_by
from catalog_sync.sandbox.commercetools.kinds import Edit, actions, sets
from catalog_sync.sandbox.commercetools.money import minor_digits
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import LOCALE, Country, Filled
from catalog_sync.sandbox.settings import Settings

PROJECT_KEY = "sandbox"

_COUNTRIES = ("DE", "AT", "CH", "GB", "US", "FR", "IT", "NL", "ES", "BE", "DK", "SE", "PL", "IE", "CA", "AU")
# A Classic project does not name its model.
_MODELS = {"classic": None, "modular": "Modular", "in-migration": "InMigration"}


def new_project(settings: Settings) -> Json:
    version = "classic" if settings.version is None else settings.version
    if version not in _MODELS:
        raise ValueError(f'There is no commercetools version "{version}". Choose from: {", ".join(_MODELS)}.')
    return present(
        key=PROJECT_KEY,
        name="Sandbox",
        version=1,
        createdAt=timestamp(),
        countries=[*_COUNTRIES],
        currencies=[_currency(code) for code in settings.currencies],
        languages=[*settings.locales],
        messages={"enabled": False, "deleteDaysAfterCreation": 15},
        carts={"deleteDaysAfterLastModification": 90},
        inventory={"releaseExpiredReservations": False},
        discounts={"discountCombinationMode": "Stacking"},
        productCatalogModel=_MODELS[version],
    )


def _currency(code: str) -> str:
    try:
        minor_digits(code)
    except ValueError:
        raise ValueError(f'The currencies include "{code}", which commercetools does not know.') from None
    return code


def _codes(codes: list[str]) -> list[str]:
    if not codes or repeated(codes):
        raise errors.invalid_operation("The list must have at least one entry, and none twice.")
    return codes


def _messages(
    shop: Shop, *, enabled: bool, delete_days_after_creation: Annotated[int, Field(ge=1, le=90)]
) -> Json:
    return {"enabled": enabled, "deleteDaysAfterCreation": delete_days_after_creation}


def _change_messages(edit: Edit, *, messages_configuration: Annotated[Json, built_by(_messages)]) -> None:
    edit.target["messages"] = messages_configuration


def _set_model(edit: Edit, *, product_catalog_model: Literal["Classic", "Modular", "InMigration"]) -> None:
    if edit.shop["product"] and product_catalog_model != edit.shop.catalog_model:
        raise errors.unsupported("changing the catalog model of a project that has products")
    edit.target["productCatalogModel"] = product_catalog_model


_CODES = AfterValidator(_codes)
_Locale = Annotated[str, Field(pattern=f"^{LOCALE.pattern}$")]
_Currency = Annotated[str, AfterValidator(_currency)]

PROJECT_ACTIONS = actions(
    {
        "changeName": sets("name", Filled),
        "changeLanguages": sets("languages", Annotated[list[_Locale], _CODES]),
        "changeCurrencies": sets("currencies", Annotated[list[_Currency], _CODES]),
        "changeCountries": sets("countries", Annotated[list[Country], _CODES]),
        "changeMessagesConfiguration": _change_messages,
        "setProductCatalogModel": _set_model,
    }
)
