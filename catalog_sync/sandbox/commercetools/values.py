"""Field types that many resources share."""

import re
from datetime import datetime
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json, timestamp
from catalog_sync.sandbox.commercetools.forms import built_by, exactly_one
from catalog_sync.sandbox.commercetools.shop import Shop

UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
LOCALE = re.compile(r"[a-z]{2,3}(-[A-Za-z0-9]{2,8})*")

_KEY = re.compile(r"[A-Za-z0-9_-]{2,256}")
_KEY_RULE = "2 to 256 of A-Z, a-z, 0-9, _ and -"
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)")


def _key(key: str) -> str:
    if not _KEY.fullmatch(key):
        raise errors.invalid_input(f'"{key}" is not {_KEY_RULE}.')
    return key


def _in_project_languages(texts: Json, info: Any) -> Json:
    for locale in texts:
        if locale not in info.context.project["languages"]:
            raise errors.invalid_input(f'"{locale}" is not among the languages of the project.')
    return texts


def _slug(slug: Json) -> Json:
    for text in slug.values():
        if not _KEY.fullmatch(text):
            raise errors.invalid_field("slug", text, f"must be {_KEY_RULE}")
    return slug


def parse_moment(text: str) -> str:
    if not _MOMENT.fullmatch(text):
        raise ValueError("expected a date and time with a zone, such as 2030-01-31T12:00:00.000Z")
    try:
        return timestamp(datetime.fromisoformat(text))
    except OverflowError:
        raise ValueError("the date is out of range") from None


def order_hint(pattern: str, rule: str) -> AfterValidator:
    def check(hint: str) -> str:
        if not re.fullmatch(pattern, hint):
            raise errors.invalid_field("orderHint", hint, rule)
        return hint

    return AfterValidator(check)


def identifier(expected: str) -> PlainValidator:
    """Annotates a field that names a resource by id or key, and is stored as a reference by id."""

    def resolve(
        shop: Shop, *, type_id: str = expected, id_: str | None = None, key: str | None = None
    ) -> Json:
        if type_id != expected:
            raise ValueError(f'expected the typeId "{expected}"')
        if (id_ is None) == (key is None):
            raise ValueError("expected either an id or a key")
        return {"typeId": expected, "id": shop.resolve(expected, *exactly_one(id=id_, key=key))}

    return built_by(resolve)


IN_PROJECT_LANGUAGES = AfterValidator(_in_project_languages)

Key = Annotated[str, AfterValidator(_key)]
Filled = Annotated[str, Field(min_length=1)]
Int32 = Annotated[int, Field(ge=-(2**31), lt=2**31)]
Int64 = Annotated[int, Field(ge=-(2**63), lt=2**63)]
Country = Annotated[str, Field(pattern=r"^[A-Z]{2}$")]
Moment = Annotated[str, AfterValidator(parse_moment)]
Localized = Annotated[dict[str, str], IN_PROJECT_LANGUAGES]
Name = Annotated[dict[str, str], Field(min_length=1), IN_PROJECT_LANGUAGES]
Slug = Annotated[Name, AfterValidator(_slug)]

CategoryLink = Annotated[Json, identifier("category")]
ChannelLink = Annotated[Json, identifier("channel")]
CustomerGroupLink = Annotated[Json, identifier("customer-group")]
ProductLink = Annotated[Json, identifier("product")]
ProductTypeLink = Annotated[Json, identifier("product-type")]
TaxCategoryLink = Annotated[Json, identifier("tax-category")]
VariantLink = Annotated[Json, identifier("variant")]

# The project has no resources of the types below, so a field that names one is always refused.
StateLink = Annotated[Json, identifier("state")]
RecurrencePolicyLink = Annotated[Json, identifier("recurrence-policy")]


def _custom(shop: Shop, *, type_: Annotated[Json, identifier("type")], fields: Json | None = None) -> Json:
    return {"type": type_, "fields": fields or {}}


Custom = Annotated[Json, built_by(_custom)]
