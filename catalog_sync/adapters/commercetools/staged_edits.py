"""Keep the edits that someone has staged on a published product while a sync changes it.

Our actions go to the current and the staged data alike, so that buyers see them without a publish. That
would overwrite a staged edit to the same field. So the same request sets such a field back, in the staged
data only. What the source removes, such as a variant or an image, goes with its staged edits.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from catalog_sync.adapters.commercetools.actions import TEXT_ACTIONS
from catalog_sync.adapters.commercetools.money import money_draft, read_money
from catalog_sync.adapters.commercetools.resources import (
    Json,
    MasterData,
    MoneyValue,
    PriceResource,
    ProductData,
    VariantData,
    VariantResource,
    custom_draft,
    present,
)
from catalog_sync.adapters.commercetools.variant_actions import ASSET_ACTIONS, action, image_moves

Settings = dict[tuple[Any, ...], Json]
"""For each value that an action can set, the action that would set it to what it is."""

_ADDRESS = ("action", "variantId", "name", "categoryId", "priceId", "imageUrl", "assetId")
_LISTED_IF_SET = frozenset(
    {
        "setAttribute",
        "setAttributeInAllVariants",
        "setProductAttribute",
        "setCategoryOrderHint",
        "setDefaultVariant",
    }
)
"""Other values are missing only if what has them is, such as a price. The API then refuses our action."""
_LOCALIZED = {name: field for field, name in TEXT_ACTIONS.items()} | {
    "changeAssetName": "name",
    "setAssetDescription": "description",
}


def keeping_product_edits(due: list[Json], versions: MasterData) -> list[Json]:
    """Return a product's actions, with those added that restore the staged edits which they overwrite."""
    current, staged = versions.current, versions.staged
    leaving = {each["id"] for each in due if each["action"] == "removeVariant"}
    restoring = list(_restoring(due, _of_product(current), _of_product(staged)))
    before = {variant.id: variant for variant in current.all_variants}
    for variant in (each for each in staged.all_variants if each.id in before.keys() - leaving):
        place = {"variantId": variant.id}
        own = [each for each in due if each.get("variantId") == variant.id]
        restoring += (each | place for each in _restoring_order(own, before[variant.id], variant))
        due = _keeping_asset_order(due, place, before[variant.id], variant)
    master = staged.master_variant
    is_chosen = master and current.master_variant and master.id != current.master_variant.id
    if master and is_chosen and master.id not in leaving and _has(due, "changeMasterVariant"):
        restoring.append(action("changeMasterVariant", variantId=master.id))
    return [*due, *map(_staged, restoring)]


def keeping_variant_edits(due: list[Json], module: VariantResource) -> list[Json]:
    """Do the same for the actions on a variant of a Modular catalog."""
    current, staged = module.current, module.staged
    if staged is None:
        return due
    settings = (_by_address(list(_of_variant(each))) for each in (current, staged))
    restoring = [*_restoring(due, *settings), *_restoring_order(due, current, staged)]
    return [*_keeping_asset_order(due, {}, current, staged), *map(_staged, restoring)]


def _restoring(due: Sequence[Json], current: Settings, staged: Settings) -> Iterator[Json]:
    # Of several actions on one value, the last one counts.
    for address, ours in _by_address(due).items():
        is_unset = address in current and ours["action"] in _LISTED_IF_SET
        if address not in staged and not is_unset:
            continue
        unset = {name: ours[name] for name in _ADDRESS if name in ours}
        before, theirs = current.get(address, unset), staged.get(address, unset)
        if theirs != before:
            yield _merged(ours, before, theirs)


def _merged(ours: Json, before: Json, theirs: Json) -> Json:
    """Return their action, in which the languages that they left alone have our new texts."""
    field = _LOCALIZED.get(ours["action"], "value")
    sides = [side.get(field, {}) for side in (ours, before, theirs)]
    if field == "value" and not (all(map(_is_localized, sides)) and sides[2]):
        return theirs
    new, old, edited = sides
    texts = {
        locale: new.get(locale) if edited.get(locale) == old.get(locale) else edited.get(locale)
        for locale in new | edited
    }
    merged = {locale: text for locale, text in texts.items() if text is not None}
    rest = {name: value for name, value in theirs.items() if name != field}
    return rest | ({field: merged} if merged or field == "searchKeywords" else {})


def _is_localized(value: Any) -> bool:
    """Tell an attribute's texts by locale from its other objects: enum values, money and references."""
    return isinstance(value, dict) and value.keys().isdisjoint({"key", "currencyCode", "typeId"})


def _of_product(data: ProductData) -> Settings:
    stored = data.draft("master_variant", "variants", "attributes")
    settings = [
        *(action(name) | {field: stored.get(field, {})} for field, name in TEXT_ACTIONS.items()),
        *(action("setProductAttribute", name=each.name, value=each.value) for each in data.attributes),
        *(
            action("setCategoryOrderHint", categoryId=id_, orderHint=hint)
            for id_, hint in data.category_order_hints.items()
        ),
        *(
            action("setAttributeInAllVariants", name=each.name, value=each.value)
            for each in (data.master_variant.attributes if data.master_variant else ())
        ),
    ]
    if data.default_variant:
        settings.append(action("setDefaultVariant", variant=data.default_variant.draft()))
    for variant in data.all_variants:
        own = [*_of_variant(variant), action("setProductVariantKey", key=variant.key)]
        settings += (each | {"variantId": variant.id} for each in own)
        settings += (action("changePrice", priceId=each.id, price=_draft(each)) for each in variant.prices)
    return _by_address(settings)


def _of_variant(data: VariantData) -> Iterator[Json]:
    yield action("setSku", sku=data.sku)
    yield from (action("setAttribute", name=each.name, value=each.value) for each in data.attributes)
    yield from (action("setImageLabel", imageUrl=each.url, label=each.label) for each in data.images)
    for asset in data.assets:
        stored = asset.draft()
        for field, name in ASSET_ACTIONS.items():
            yield action(name, assetId=asset.id, **{field: stored.get(field)})


def _draft(price: PriceResource) -> Json:
    def money(value: MoneyValue) -> Json:
        return money_draft(read_money(value), value.currency_code)

    return price.draft("id", "version", "active", "discounted", "custom", "tiers") | present(
        value=money(price.value),
        tiers=[
            {"minimumQuantity": each.minimum_quantity, "value": money(each.value)} for each in price.tiers
        ],
        custom=custom_draft(price.custom),
    )


def _restoring_order(due: Sequence[Json], current: VariantData, staged: VariantData) -> Iterator[Json]:
    """Move a variant's images back into the order that someone gave them, with our new ones last."""
    before, theirs = ([image.url for image in each.images] for each in (current, staged))
    if not _is_reordered(before, theirs):
        return
    order = list(theirs)
    for each in due:
        if each["action"] in ("removeImage", "moveImageToPosition") and each["imageUrl"] in order:
            order.remove(each["imageUrl"])
        if each["action"] == "moveImageToPosition":
            order.insert(each["position"], each["imageUrl"])
        elif each["action"] == "addExternalImage":
            order.append(each["image"]["url"])
    yield from image_moves(order, [url for url in dict.fromkeys([*theirs, *order]) if url in order])


def _keeping_asset_order(
    due: list[Json], place: Json, current: VariantData, staged: VariantData
) -> list[Json]:
    """Set a staged order of assets back at once, since assets that are added later have no id to name."""
    before, theirs = ([asset.id for asset in each.assets] for each in (current, staged))
    if not _is_reordered(before, theirs):
        return due
    kept = []
    for each in due:
        kept.append(each)
        if each["action"] == "changeAssetOrder" and each.items() >= place.items():
            order = [id_ for id_ in theirs if id_ in each["assetOrder"]]
            kept += [_staged(each | {"assetOrder": order})] if order != each["assetOrder"] else []
    return kept


def _is_reordered(before: list[str], after: list[str]) -> bool:
    return [each for each in before if each in after] != [each for each in after if each in before]


def _by_address(actions: Sequence[Json]) -> Settings:
    # In `changeName` and `changeAssetName`, "name" is the value itself.
    return {
        tuple(None if isinstance(part := each.get(name), dict) else part for name in _ADDRESS): each
        for each in actions
    }


def _has(actions: Sequence[Json], name: str) -> bool:
    return any(each["action"] == name for each in actions)


def _staged(step: Json) -> Json:
    return step | {"staged": True}
