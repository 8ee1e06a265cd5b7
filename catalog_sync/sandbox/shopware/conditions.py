"""Rule conditions. All types are known by name; the values are checked for those that set prices."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.errors import Problem
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import is_id

# Gives the code of the violation, if there is one.
_Check = Callable[[Any], str | None]


def _operator(*choices: str) -> _Check:
    return lambda value: errors.BLANK if not value else None if value in choices else errors.NO_SUCH_CHOICE


def _ids(value: Any) -> str | None:
    if not value:
        return errors.BLANK
    if not isinstance(value, list):
        return errors.WRONG_TYPE
    return None if all(map(is_id, value)) else "FRAMEWORK__INVALID_UUID_WRITE_CONSTRAINT_VALIDATION"


def _flag(value: Any) -> str | None:
    return errors.NULL if value is None else None if isinstance(value, bool) else errors.WRONG_TYPE


def _present(value: Any) -> str | None:
    return errors.BLANK if value in (None, "") else None


def _time(value: Any) -> str | None:
    is_atom = re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|[+-]\d\d:\d\d)", str(value))
    return _present(value) or (None if is_atom else errors.NOT_A_TIME)


def _among(name: str, *more_operators: str) -> dict[str, _Check]:
    return {"operator": _operator("=", "!=", *more_operators), name: _ids}


_COMPARISON = _operator("=", "!=", "<", "<=", ">", ">=")
_CHECKED: dict[str, dict[str, _Check]] = {
    "alwaysValid": {},
    "cartCartAmount": {"operator": _COMPARISON, "amount": _present},
    "currency": _among("currencyIds"),
    "customerBillingCountry": _among("countryIds", "empty"),
    "customerCustomerGroup": _among("customerGroupIds"),
    "customerIsCompany": {"isCompany": _flag},
    "customerLoggedIn": {"isLoggedIn": _flag},
    "customerShippingCountry": _among("countryIds", "empty"),
    "customerTag": _among("identifiers", "empty"),
    "dateRange": {"fromDate": _time, "toDate": _time, "useTime": _flag},
    "dayOfWeek": {"operator": _operator("=", "!="), "dayOfWeek": _present},
    "language": _among("languageIds"),
    "salesChannel": _among("salesChannelIds"),
}
_UNCHECKED = {
    prefix + name
    for prefix, names in {
        "": "allLineItemsContainer andContainer cartLineItem notContainer numberOfReviews orContainer "
        "paymentMethod promotionsInCartCount scriptRule shippingMethod simple timeRange xorContainer",
        "cart": "GoodsCount GoodsPrice HasDeliveryFreeItem LineItemsInCartCount PositionPrice ShippingCost "
        "TaxDisplay TotalPurchasePrice Volume Weight",
        "cartLineItem": "ActualStock ClearanceSale CreationDate CustomField GoodsTotal InCategory InGroup "
        "InProductStream IsNew ListPrice ListPriceRatio OfManufacturer OfType ProductStates "
        "Promoted Property PropertyValue PurchasePrice ReleaseDate Stock Tag Taxation "
        "TotalPrice UnitPrice VariantValue WithQuantity Wrapper",
        "cartLineItemDimension": "Height Length Volume Weight Width",
        "customer": "AffiliateCode Age Birthday CampaignCode CreatedByAdmin CustomField CustomerNumber "
        "DaysSinceFirstLogin DaysSinceLastLogin DaysSinceLastOrder DefaultPaymentMethod "
        "DifferentAddresses Email IsActive IsGuest IsNewCustomer IsNewsletterRecipient LastName "
        "OrderCount OrderTotalAmount Salutation",
        "customerBilling": "City State Street ZipCode",
        "customerShipping": "City State Street ZipCode",
        "order": "CreatedByAdmin CustomField DeliveryStatus DocumentType Status Tag TrackingCode "
        "TransactionStatus",
        "promotion": "CodeOfType LineItem Value",
    }.items()
    for name in names.split()
}


def check_condition(condition: Row, pointer: str) -> Iterator[Problem]:
    kind, value = condition["type"], condition.get("value")
    if kind in _UNCHECKED:
        return
    if kind not in _CHECKED:
        detail = f'"{kind}" is not a condition type.'
        yield errors.violation("CONTENT__INVALID_RULE_TYPE_EXCEPTION", detail, f"{pointer}/type")
        return
    checks, value = _CHECKED[kind], value if isinstance(value, dict) else {}
    if value.get("operator") == "empty" and checks.get("operator", _flag)("empty") is None:
        checks = {"operator": checks["operator"]}
    for name in value.keys() - checks.keys():
        yield errors.violation(errors.CONSTRAINT, f'"{name}" is not allowed here.', f"{pointer}/value/{name}")
    for name, check in checks.items():
        if code := check(value.get(name)):
            yield errors.violation(code, f'"{name}" is missing or not valid.', f"{pointer}/value/{name}")
