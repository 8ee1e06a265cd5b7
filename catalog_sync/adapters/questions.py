"""What to ask someone who sets up a connection, as each platform's settings model has it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import TypeAdapter, ValidationError

from catalog_sync.adapters.commercetools import settings as commercetools
from catalog_sync.adapters.files.target import TargetSettings
from catalog_sync.adapters.shopify import settings as shopify
from catalog_sync.adapters.shopware import settings as shopware
from catalog_sync.config.connection import Settings
from catalog_sync.config.values import Secret
from catalog_sync.validation import explain

_WORDS = {
    "url": "The address of the shop's API",
    "auth_url": "The address that issues its tokens",
    "project_key": "The project's key",
    "client_id": "The client ID",
    "client_secret": "The client secret",
    "access_token": "The access token",
    "path": "The file or folder",
    "currency": "The currency of its prices, such as EUR",
    "locale": "The language of its texts, such as en-GB",
    "prices_include_tax": "Whether its prices include tax",
}


@dataclass(frozen=True)
class Question:
    key: str
    is_required: bool
    is_secret: bool
    is_yes_or_no: bool

    @property
    def text(self) -> str:
        return _WORDS.get(self.key, self.key.replace("_", " ").capitalize())


@dataclass(frozen=True)
class Form:
    """The keys of one kind of connection."""

    model: type[Settings]
    advice: str = ""
    """Where the answers are found."""

    @property
    def keys(self) -> dict[str, Question]:
        return {
            key: Question(
                key,
                is_required=field.is_required(),
                is_secret=Secret in (self._type(key), *get_args(field.annotation)),
                is_yes_or_no=bool in (field.annotation, *get_args(field.annotation)),
            )
            for key, field in self.model.model_fields.items()
        }

    @property
    def questions(self) -> list[Question]:
        """What has no default. Secrets that are not required are alternatives: see `fault`."""
        return [question for question in self.keys.values() if question.is_required or question.is_secret]

    def read(self, key: str, answer: object) -> object:
        """The answer in the key's type and spelling. Raises `ValidationError`."""
        return TypeAdapter(self._type(key)).validate_python(answer)

    def fault(self, table: Mapping[str, object]) -> str | None:
        """What keeps these answers from making a connection."""
        try:
            self.model.model_validate(table)
        except ValidationError as error:
            return explain(error, self.model.model_fields)
        return None

    def _type(self, key: str) -> Any:
        field = self.model.model_fields[key]
        return Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation


SHOP_FORMS: Mapping[str, Form] = {
    "commercetools": Form(
        commercetools.LiveSettings,
        "Create an API client in the Merchant Center, under Settings > Developer settings.",
    ),
    "shopify": Form(
        shopify.LiveSettings,
        "Create an app in the Dev Dashboard, and install it. An older custom app has only an access token.",
    ),
    "shopware": Form(
        shopware.LiveSettings,
        "Create an integration under Settings > System > Integrations. Its access key ID is the client ID.",
    ),
}
FILE_FORMS: Mapping[str, Form] = {
    "canonical": Form(TargetSettings),
    "commercetools": Form(commercetools.FileSettings),
    "shopify": Form(shopify.FileSettings),
    "shopware": Form(shopware.FileSettings),
}
