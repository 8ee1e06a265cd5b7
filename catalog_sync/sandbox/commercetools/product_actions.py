"""The update actions of a product that leave single variants alone."""

from copy import deepcopy
from typing import Any, Literal

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.attributes import definitions_of, set_attribute
from catalog_sync.sandbox.commercetools.documents import Json, assign, find
from catalog_sync.sandbox.commercetools.kinds import Edit, actions, sets
from catalog_sync.sandbox.commercetools.product_data import (
    OrderHint,
    SearchKeywords,
    staged_or_both,
    variants_of,
    versions_of,
)
from catalog_sync.sandbox.commercetools.shop import Shop
from catalog_sync.sandbox.commercetools.values import (
    CategoryLink,
    Filled,
    Localized,
    Name,
    Slug,
    TaxCategoryLink,
    VariantLink,
)

PriceMode = Literal["Embedded", "Standalone"]


def price_mode_for(shop: Shop, wanted: PriceMode | None) -> PriceMode | None:
    if shop.is_modular and wanted == "Embedded":
        raise errors.invalid_operation("A Modular catalog has standalone prices only.")
    return "Standalone" if shop.is_modular else wanted


def _set_price_mode(edit: Edit, *, price_mode: PriceMode | None = None) -> None:
    if edit.shop.is_modular:
        raise errors.invalid_operation("The price mode is fixed in a Modular catalog.")
    assign(edit.target, "priceMode", price_mode)


def _publish(edit: Edit, *, scope: Literal["All", "Prices"] = "All") -> None:
    master_data = edit.resource["masterData"]
    staged, current = versions_of(edit.resource)
    if scope == "All":
        master_data.update(current=deepcopy(staged), published=True)
        return
    if not master_data["published"]:
        raise errors.invalid_operation("Prices alone can be published only on a published product.")
    for variant in variants_of(current):
        if source := find(variants_of(staged), "id", variant["id"]):
            variant["prices"] = deepcopy(source["prices"])


def _unpublish(edit: Edit) -> None:
    if edit.shop.is_modular and edit.shop["variant"].ids_with("publishedIn", edit.resource["id"]):
        raise errors.invalid_operation("The product has published variants. Unpublish them first.")
    edit.resource["masterData"]["published"] = False


def _revert(edit: Edit) -> None:
    edit.resource["masterData"]["staged"] = deepcopy(edit.resource["masterData"]["current"])


def require_category(data: Json, category_id: str) -> Json:
    if category := find(data["categories"], "id", category_id):
        return category
    raise errors.invalid_operation(f"The product is not in the category {category_id}.")


def _add_to_category(edit: Edit, *, category: CategoryLink, order_hint: OrderHint | None = None) -> None:
    if category in edit.target["categories"]:
        raise errors.invalid_operation(f"The product is in the category {category['id']} already.")
    edit.target["categories"].append(category)
    assign(edit.target["categoryOrderHints"], category["id"], order_hint)


def _remove_from_category(edit: Edit, *, category: CategoryLink) -> None:
    edit.target["categories"].remove(require_category(edit.target, category["id"]))
    edit.target["categoryOrderHints"].pop(category["id"], None)


def _set_order_hint(edit: Edit, *, category_id: str, order_hint: OrderHint | None = None) -> None:
    require_category(edit.target, category_id)
    assign(edit.target["categoryOrderHints"], category_id, order_hint)


def _set_attribute(edit: Edit, *, name: str, value: Any = None) -> None:
    definitions = definitions_of(edit.shop, edit.resource["productType"])
    set_attribute(edit.shop, definitions, "Product", edit.target, name, value)


def _set_default_variant(edit: Edit, *, variant: VariantLink | None = None) -> None:
    if not edit.shop.is_modular:
        raise errors.invalid_operation("Only a Modular catalog has default variants.")
    if variant and variant["id"] not in edit.shop["variant"].ids_with("link", edit.resource["id"]):
        raise errors.invalid_operation(f"The variant {variant['id']} belongs to another product.")
    assign(edit.target, "defaultVariant", variant)


PRODUCT_ACTIONS = {
    **actions(
        {
            "setKey": sets("key", Filled | None),
            "setTaxCategory": sets("tax_category", TaxCategoryLink | None),
            "setPriceMode": _set_price_mode,
            "publish": _publish,
            "unpublish": _unpublish,
            "revertStagedChanges": _revert,
        }
    ),
    **actions({"changeSlug": sets("slug", Slug)}, staged_or_both),
    **actions(
        {
            "changeName": sets("name", Name),
            "setDescription": sets("description", Localized | None),
            "setMetaTitle": sets("meta_title", Localized | None),
            "setMetaDescription": sets("meta_description", Localized | None),
            "setMetaKeywords": sets("meta_keywords", Localized | None),
            "setSearchKeywords": sets("search_keywords", SearchKeywords),
            "addToCategory": _add_to_category,
            "removeFromCategory": _remove_from_category,
            "setCategoryOrderHint": _set_order_hint,
            "setProductAttribute": _set_attribute,
            "setDefaultVariant": _set_default_variant,
        },
        staged_or_both,
        recheck=False,
    ),
}
