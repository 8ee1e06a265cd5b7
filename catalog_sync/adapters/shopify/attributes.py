"""Which metafield an attribute goes to, and what becomes of it there. Pure."""

import re
from collections.abc import Sequence

from catalog_sync.adapters.shopify.metafields import (
    Value,
    decode_value,
    encode_value,
    is_attribute,
    natural_type,
)
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.shop import PRIVATE, Owner, Shop, extension, own
from catalog_sync.canonical import Attribute, LocalizedAttribute, LossKind, ReferenceAttribute, TextAttribute
from catalog_sync.canonical.identity import derive_id
from catalog_sync.canonical.loss import Losses

_NAME = re.compile(r"[\w-]{3,255}\.[\w-]{2,64}", re.ASCII)
_RESERVED = ("shopify.", "shopify--", "app--")
_LONGEST_KEY = 64
_MOST = 240
"""An input holds 250 metafields, and some are our own."""


def admit_attributes(
    attributes: Sequence[Attribute], stored: Sequence[Attribute], owner: Owner, shop: Shop, losses: Losses
) -> tuple[Attribute, ...]:
    counterparts = {attribute.key: attribute for attribute in stored}
    admitted: dict[str, Attribute] = {}
    for attribute in attributes:
        named = attribute.but(key=_name(attribute.key))
        counterpart = counterparts.get(named.key)
        definition = shop.definitions.get((owner, named.key))
        if shop.is_headless and definition and not definition.is_public and not is_private(attribute):
            reason = "the metafield's definition has no storefront access, so the storefront cannot show it"
            losses.add(
                LossKind.OBSTRUCTED, "attributes", named.key, reason, "Turn that on in the definition."
            )
        if counterpart and (counterpart.type, counterpart.value) == (named.type, named.value):
            admitted[named.key] = counterpart
        elif obstacle := _obstacle(named, admitted):
            _lose(attribute, obstacle, "Set it in the shop.", losses)
        elif held := _held(named, counterpart, owner, shop, losses):
            admitted[named.key] = held
    return tuple(admitted.values())


def stored_value(attribute: Attribute, owner: Owner, shop: Shop) -> Value | None:
    """`None` if it is blank, or its definition cannot hold it."""
    try:
        return encode_value(attribute, _type(attribute, owner, shop), shop)
    except ValueError:
        return None


def is_private(attribute: Attribute) -> bool:
    return PRIVATE.items() <= own(attribute.extensions).items()


def identifier(attribute: Attribute) -> Json:
    namespace, _, key = attribute.key.partition(".")
    return {"namespace": namespace, "key": key}


def metafield_inputs(attributes: Sequence[Attribute], owner: Owner, shop: Shop) -> list[Json]:
    values = ((attribute, stored_value(attribute, owner, shop)) for attribute in attributes)
    return [
        identifier(attribute) | {"type": value.type, "value": value.texts[shop.locale]}
        for attribute, value in values
        if value
    ]


def _name(key: str) -> str:
    """`namespace.key`. A key that names no namespace goes to the one that the admin offers."""
    if _NAME.fullmatch(key) and is_attribute(key):
        return key
    plain = re.sub(r"[^\w-]+", "_", key, flags=re.ASCII).strip("_")
    if not key.isascii() or not 2 <= len(plain) <= _LONGEST_KEY:
        plain = f"{plain[: _LONGEST_KEY - 9]}_{derive_id(key)[:8]}"
    return f"custom.{plain}"


def _type(attribute: Attribute, owner: Owner, shop: Shop) -> str:
    definition = shop.definitions.get((owner, attribute.key))
    return definition.type if definition else natural_type(attribute, shop)


def _obstacle(attribute: Attribute, admitted: dict[str, Attribute]) -> str | None:
    if attribute.key.startswith(_RESERVED):
        return "its namespace is reserved for Shopify or for an app"
    if isinstance(attribute, ReferenceAttribute):
        return "it refers to something in the source shop"
    if attribute.key in admitted:
        return "another attribute goes to the same metafield"
    return f"Shopify takes {_MOST} metafields at a time" if len(admitted) >= _MOST else None


def _held(
    attribute: Attribute, counterpart: Attribute | None, owner: Owner, shop: Shop, losses: Losses
) -> Attribute | None:
    try:
        value = encode_value(attribute, _type(attribute, owner, shop), shop)
    except ValueError as kind:
        reason = f"a metafield of type {kind} cannot hold it"
        _lose(attribute, reason, "Change the value, or the metafield's definition.", losses)
        return None
    if value is None:
        return None
    if not value.is_exact:
        reason = f"it was changed to fit a metafield of type {value.type}"
        remedy = "Change the metafield's definition, if that matters."
        losses.add(LossKind.ADJUSTED, "attributes", _shown(attribute), reason, remedy)
    held = _as_translatable(decode_value(attribute.key, value, shop.locale), counterpart, shop.locale)
    if labels := [label for locale, label in attribute.name.items() if locale != shop.locale]:
        reason = "a metafield's definition has its name in one language"
        losses.add(LossKind.UNSUPPORTED, "attributes.name", ", ".join(labels), reason, "Put it in the theme.")
    # A name is the definition's, which is made once and is the merchant's from then on.
    if counterpart or (owner, attribute.key) in shop.definitions:
        return held
    if is_private(attribute):
        held = held.but(extensions=extension(own(held.extensions) | PRIVATE))
    return held.but(
        name={shop.locale: (attribute.name.get(shop.locale) or identifier(attribute)["key"]).strip()}
    )


def _as_translatable(attribute: Attribute, counterpart: Attribute | None, locale: str) -> Attribute:
    """A text that has been translated in the shop reads as another type, and must not displace it."""
    if isinstance(counterpart, LocalizedAttribute) and isinstance(attribute, TextAttribute):
        value = attribute.value
        texts = {locale: value} if isinstance(value, str) else tuple({locale: each} for each in value)
        if attribute.type == "html":
            return LocalizedAttribute(
                key=attribute.key, type="localized_html", value=texts, extensions=attribute.extensions
            )
        return LocalizedAttribute(key=attribute.key, type="localized_text", value=texts)
    return attribute


def _lose(attribute: Attribute, reason: str, remedy: str, losses: Losses) -> None:
    losses.add(LossKind.UNSUPPORTED, "attributes", _shown(attribute), reason, remedy)


def _shown(attribute: Attribute) -> str:
    return f"{attribute.key}: {attribute.model_dump(mode='json', exclude_defaults=True)['value']}"
