"""Tax categories and their rates."""

import secrets
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

from catalog_sync.sandbox.commercetools import errors, fields
from catalog_sync.sandbox.commercetools.documents import Json, find, present, repeated
from catalog_sync.sandbox.commercetools.forms import Form, built_by, exactly_one
from catalog_sync.sandbox.commercetools.kinds import Edit, Kind, actions, sets
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.store import terms_of
from catalog_sync.sandbox.commercetools.values import Country, Filled, Key


def _fraction(amount: float) -> float:
    if not 0 <= amount <= 1:
        raise errors.invalid_field("amount", amount, "must be a fraction from 0 to 1")
    return amount


def _sub_rate(shop: Shop, *, name: str, amount: float) -> Json:
    return {"name": name, "amount": _fraction(amount)}


def _rate(
    shop: Shop,
    *,
    name: Filled,
    included_in_price: bool,
    country: Country,
    amount: float | None = None,
    state: str | None = None,
    sub_rates: Sequence[Annotated[Json, built_by(_sub_rate)]] = (),
    key: Key | None = None,
) -> Json:
    if sub_rates:
        total = float(sum(Decimal(str(each["amount"])) for each in sub_rates))
        if amount not in (None, total):
            raise errors.invalid_operation(f"The amount is {amount}, but the subrates add up to {total}.")
        amount = total
    if amount is None:
        raise errors.required_field("amount")
    return present(
        id=secrets.token_urlsafe(6),
        key=key,
        name=name,
        amount=_fraction(amount),
        includedInPrice=included_in_price,
        country=country,
        state=state or None,
        subRates=[*sub_rates],
    )


_Rate = Annotated[Json, built_by(_rate)]


def _create(
    shop: Shop,
    *,
    name: Filled,
    key: Key | None = None,
    description: str | None = None,
    rates: Sequence[_Rate] = (),
) -> Json:
    return present(key=key, name=name, description=description, rates=[*rates])


def _check(shop: Shop, category: Json) -> None:
    shop.claim("tax-category", category, "name", category["name"])
    for key in repeated(rate.get("key") for rate in category["rates"]):
        raise errors.duplicate_field("key", key)
    for country, state in repeated((rate["country"], rate.get("state")) for rate in category["rates"]):
        raise errors.duplicate_field("country", present(country=country, state=state))


def _add_rate(edit: Edit, *, tax_rate: _Rate) -> None:
    edit.target["rates"].append(tax_rate)


def _position(edit: Edit, rate_id: str | None, rate_key: str | None) -> int:
    name, value = exactly_one(taxRateId=rate_id, taxRateKey=rate_key)
    rates: list[Json] = edit.target["rates"]
    if rate := find(rates, "id" if name == "taxRateId" else "key", value):
        return rates.index(rate)
    raise errors.invalid_operation(f'The tax category has no rate "{value}".')


def _remove_rate(edit: Edit, *, tax_rate_id: str | None = None, tax_rate_key: str | None = None) -> None:
    del edit.target["rates"][_position(edit, tax_rate_id, tax_rate_key)]


def _replace_rate(
    edit: Edit, *, tax_rate: _Rate, tax_rate_id: str | None = None, tax_rate_key: str | None = None
) -> None:
    edit.target["rates"][_position(edit, tax_rate_id, tax_rate_key)] = tax_rate


TAX_CATEGORY = Kind(
    type_id="tax-category",
    path="tax-categories",
    scopes=("tax_categories", "products"),
    fields={
        **fields.RESOURCE,
        "name": "text",
        "description": "text",
        "rates": {
            "id": "text",
            "key": "text",
            "name": "text",
            "amount": "number",
            "includedInPrice": "boolean",
            "country": "text",
            "state": "text",
        },
    },
    draft=Form(_create),
    actions=actions(
        {
            "setKey": sets("key", Key | None),
            "changeName": sets("name", Filled),
            "setDescription": sets("description", str | None),
            "addTaxRate": _add_rate,
            "removeTaxRate": _remove_rate,
            "replaceTaxRate": _replace_rate,
        }
    ),
    terms=lambda category: terms_of("name", category["name"]),
    check=_check,
)
