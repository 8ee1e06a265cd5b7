"""The current and the staged data of a product, and the variants embedded in them."""

from collections.abc import Sequence
from typing import Annotated

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.attributes import Attribute, definitions_of, read_attributes
from catalog_sync.sandbox.commercetools.documents import Json, present
from catalog_sync.sandbox.commercetools.forms import built_by, tagged
from catalog_sync.sandbox.commercetools.media import Assets, Images
from catalog_sync.sandbox.commercetools.prices import Price, check_embedded
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import IN_PROJECT_LANGUAGES, Filled, order_hint


def versions_of(product: Json) -> list[Json]:
    return [product["masterData"]["staged"], product["masterData"]["current"]]


def staged_or_both(product: Json, *, staged: bool = True) -> list[Json]:
    return versions_of(product)[: 1 if staged else 2]


def variants_of(data: Json) -> list[Json]:
    return [data["masterVariant"], *data["variants"]] if "masterVariant" in data else []


def variant_draft(
    shop: Shop,
    *,
    sku: Filled | None = None,
    key: Filled | None = None,
    prices: Sequence[Price] = (),
    images: Images | None = None,
    attributes: Sequence[Attribute] = (),
    assets: Assets | None = None,
) -> Json:
    check_embedded(shop, prices)
    return present(
        sku=sku, key=key, prices=[*prices], images=images or [], attributes=attributes, assets=assets or []
    )


def embed(shop: Shop, product: Json, draft: Json) -> Json:
    definitions = definitions_of(shop, product["productType"])
    attributes = read_attributes(shop, definitions, "Variant", draft["attributes"])
    product["lastVariantId"] += 1
    return {"id": product["lastVariantId"], **draft, "attributes": attributes}


def change_sku(shop: Shop, variant: Json, sku: str | None) -> None:
    old = variant.pop("sku", None)
    if old is not None and old != sku and shop["inventory-entry"].ids_with("sku", old):
        raise errors.invalid_operation(f'The SKU "{old}" has an inventory entry, so it cannot change.')
    variant.update(present(sku=sku))


def _whitespace(shop: Shop) -> Json:
    return {}


def _custom_tokenizer(shop: Shop, *, inputs: list[str]) -> Json:
    return {"inputs": inputs}


_Tokenizer = Annotated[Json, tagged("type", {"whitespace": _whitespace, "custom": _custom_tokenizer})]


def _keyword(shop: Shop, *, text: str, suggest_tokenizer: _Tokenizer | None = None) -> Json:
    return present(text=text, suggestTokenizer=suggest_tokenizer)


VariantDraft = Annotated[Json, built_by(variant_draft)]
SearchKeywords = Annotated[dict[str, list[Annotated[Json, built_by(_keyword)]]], IN_PROJECT_LANGUAGES]
OrderHint = Annotated[str, order_hint(r"0\.[0-9]*[1-9]", "must start with 0. and not end in 0")]
