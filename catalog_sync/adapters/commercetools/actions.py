"""The update actions that turn one product into another, and their order. Pure."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from catalog_sync.adapters.commercetools.encode import ProductForm, VariantForm
from catalog_sync.adapters.commercetools.family import Family
from catalog_sync.adapters.commercetools.prices import by_scope
from catalog_sync.adapters.commercetools.resources import EmbeddedVariant, Json, custom_draft, link, present
from catalog_sync.adapters.commercetools.variant_actions import (
    Forms,
    Step,
    action,
    asset_actions,
    attribute_steps,
    identity_steps,
    image_actions,
)

TEXT_ACTIONS = {
    "name": "changeName",
    "slug": "changeSlug",
    "description": "setDescription",
    "metaTitle": "setMetaTitle",
    "metaDescription": "setMetaDescription",
    "metaKeywords": "setMetaKeywords",
    "searchKeywords": "setSearchKeywords",
}
_NEVER_STAGED = frozenset({"setKey", "setTaxCategory", "publish", "unpublish"})


def staged_as(actions: list[Json], *, staged: bool) -> list[Json]:
    """Unstaged, an action changes both versions. That needs no publish, which would take others' edits."""
    return [each if each["action"] in _NEVER_STAGED else each | {"staged": staged} for each in actions]


def product_actions(before: ProductForm, after: ProductForm) -> Iterator[Json]:
    """All that is outside the variants, but for publishing."""
    if after.key != before.key:
        yield action("setKey", key=after.key)
    if after.tax_id != before.tax_id:
        yield action("setTaxCategory", taxCategory=after.tax_id and link("tax-category", after.tax_id))
    for field, texts in after.texts.items():
        if texts != before.texts[field]:
            yield action(TEXT_ACTIONS[field]) | ({field: texts} if texts or field == "searchKeywords" else {})
    for id_, hint in after.categories.items():
        if id_ not in before.categories:
            yield action("addToCategory", category=link("category", id_), orderHint=hint)
        elif hint != before.categories[id_]:
            yield action("setCategoryOrderHint", categoryId=id_, orderHint=hint)
    for id_ in (id_ for id_ in before.categories if id_ not in after.categories):
        yield action("removeFromCategory", category=link("category", id_))
    yield from _set_each("setProductAttribute", before.attributes, after.attributes)


def variant_steps(
    before: Forms, after: Forms, form: ProductForm, stored: Mapping[str, EmbeddedVariant], key_action: str
) -> Iterator[Step]:
    """For the variants that stay."""
    yield from identity_steps(before, after, key_action)
    yield from attribute_steps(before, after, form.definitions)
    for id_, new in after.items():
        old = before[id_]
        yield from ((id_, each) for each in image_actions(old.images, new.images))
        yield from ((id_, each) for each in asset_actions(old.assets, new.assets, stored[id_].assets))


def successors(before: ProductForm, after: ProductForm) -> dict[str, str]:
    """The id under which each variant is written. A new one with the SKU of one that leaves is that one."""
    leaving = {
        each.sku: id_ for id_, each in before.variants.items() if each.sku and id_ not in after.variants
    }
    return {
        id_: id_ if id_ in before.variants else leaving.get(each.sku or "", id_)
        for id_, each in after.variants.items()
    }


def classic_actions(before: ProductForm, after: ProductForm, family: Family) -> Iterator[Json]:
    """Variants leave first, which frees their SKUs and values, and come last, when the others are in place.

    A new master that has no SKU cannot be named yet. `master_actions` sees to it afterwards.
    """
    stored = {str(variant.id): variant for variant in family.variants}
    master, first = next(iter(before.variants)), next(iter(after.variants))
    staying = {id_: form for id_, form in after.variants.items() if id_ in stored}
    added = [id_ for id_ in after.variants if id_ not in stored]
    if staying and (first in staying or master not in staying) and master != (heir := next(iter(staying))):
        master = heir
        yield action("changeMasterVariant", variantId=int(master))
    yield from (action("removeVariant", id=int(id_)) for id_ in stored if id_ not in (master, *staying))
    yield from _set_each("setAttributeInAllVariants", before.same_for_all, after.same_for_all)
    forms = staying or {master: _out_of_the_way(before.variants[master], after)}
    for id_, each in variant_steps(before.variants, forms, after, stored, "setProductVariantKey"):
        yield each | {"variantId": int(id_)}
    for id_ in () if after.is_standalone else staying:
        yield from _price_actions(before.variants[id_], after.variants[id_], stored[id_])
    unread = _unread_common_values(before, stored[master])
    for id_ in added:
        draft = replace(after, same_for_all=unread | after.same_for_all).variant_draft(id_)
        yield action("addVariant", **draft)
        if id_ == first and (sku := after.variants[id_].sku):
            yield action("changeMasterVariant", sku=sku)
            yield from () if staying else [action("removeVariant", id=int(master))]
    yield from product_actions(before, after)


def master_actions(ids: list[int], family: Family) -> list[Json]:
    """`ids` are those of the variants that the product should have, the master first."""
    master = family.variants[0].id
    if master == ids[0]:
        return []
    leaving = [] if master in ids else [action("removeVariant", id=master)]
    return [action("changeMasterVariant", variantId=ids[0]), *leaving]


def _out_of_the_way(old: VariantForm, after: ProductForm) -> VariantForm:
    """The master must stay until its successor is in, so it gives up what any new variant needs."""
    new = after.variants.values()
    unique = {
        name for name, each in after.definitions.items() if each.attribute_constraint.endswith("Unique")
    }
    clashing = {
        name for name in unique if any(each.attributes.get(name) == old.attributes.get(name) for each in new)
    }
    return replace(
        old,
        key=None if any(each.key == old.key for each in new) else old.key,
        attributes={
            name: value
            for name, value in old.attributes.items()
            if name not in clashing or after.definitions[name].is_required
        },
    )


def _unread_common_values(before: ProductForm, master: EmbeddedVariant) -> Json:
    """Such as an empty set. It means nothing to us, and still every variant must have it."""
    return {
        each.name: each.value
        for each in master.attributes
        if each.name not in before.same_for_all
        and each.name in before.definitions
        and before.definitions[each.name].is_product_wide
        and each.value is not None
    }


def _price_actions(before: VariantForm, after: VariantForm, variant: EmbeddedVariant) -> Iterator[Json]:
    """Removals first, or a new period of validity could overlap an old one."""
    stored = by_scope(variant.prices)
    for scope in (scope for scope in before.prices if scope not in after.prices):
        yield action("removePrice", priceId=stored[scope].id)
    for scope, draft in after.prices.items():
        if scope in before.prices and draft != before.prices[scope]:
            # The action replaces the whole price.
            kept = present(custom=custom_draft(stored[scope].custom))
            yield action("changePrice", priceId=stored[scope].id, price=draft | kept)
    for scope in (scope for scope in after.prices if scope not in before.prices):
        yield action("addPrice", variantId=variant.id, price=after.prices[scope])


def _set_each(name: str, before: Json, after: Json) -> Iterator[Json]:
    for key in {**before, **after}:
        if before.get(key) != after.get(key):
            yield action(name, name=key, value=after.get(key))
