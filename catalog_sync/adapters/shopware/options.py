"""Option axes: variants' options, the parent's configurator settings, and their order."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from catalog_sync.adapters.shopware.rows import Json, ListingConfig, ProductRow
from catalog_sync.adapters.shopware.shared import admit_choice, admit_group, group_id, option_id, settings
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.adapters.shopware.writes import Writes, nonempty
from catalog_sync.canonical import Choice, LossKind, Option, Product, Variant
from catalog_sync.canonical.base import Named
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal


def resolve(id_: str, shop: Shop) -> tuple[Named, Choice] | None:
    row = shop.rows["property_group_option"].get(id_)
    if row is None or row.group_id not in shop.groups.by_id:
        return None
    return shop.groups.by_id[row.group_id], shop.choices(row.group_id).by_id[id_]


def decode_choices(row: ProductRow, shop: Shop, losses: Losses) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for id_ in sorted(option.id for option in row.options or ()):
        if (found := resolve(id_, shop)) is None:
            raise Refusal(
                f'variant "{row.product_number}" has the option {id_}, which is known by id only. Export '
                'with the association "options.group", or put property-group.json beside the products'
            )
        group, choice = found
        if chosen.setdefault(group.key, choice.key) != choice.key:
            reason, remedy = "the variant has two values of one option", "Remove one in the shop."
            losses.add(LossKind.UNREADABLE, "options", f"{row.product_number}: {choice.key}", reason, remedy)
    return chosen


def decode_options(parent: ProductRow, shop: Shop) -> tuple[Option, ...]:
    """In the order in which the storefront shows them."""
    in_use: dict[str, set[str]] = defaultdict(set)
    for child in parent.children:
        for option in child.options or ():
            in_use[shop.rows["property_group_option"][option.id].group_id].add(option.id)
    listed = [
        entry.id for entry in (parent.variant_listing_config or ListingConfig()).configurator_group_config
    ]
    positions = {setting.option_id: setting.position for setting in parent.configurator_settings}

    def group_order(id_: str) -> tuple[int, int, str]:
        rank = listed.index(id_) if id_ in listed else len(listed)
        return rank, shop.rows["property_group"][id_].position, shop.groups.by_id[id_].key

    def value_order(id_: str) -> tuple[Any, ...]:
        row = shop.rows["property_group_option"][id_]
        by_position = shop.rows["property_group"][row.group_id].sorting_type == "position"
        return positions.get(id_, 0), row.position if by_position else 0, _natural(row.label), id_

    return tuple(
        Option(
            **dict(shop.groups.by_id[group]),
            values=tuple(shop.choices(group).by_id[id_] for id_ in sorted(in_use[group], key=value_order)),
        )
        for group in sorted(in_use, key=group_order)
    )


def decode_listing(parent: ProductRow, shop: Shop) -> Json:
    config = parent.variant_listing_config or ListingConfig()
    expanded = [entry.id for entry in config.configurator_group_config if entry.expression_for_listings]
    return nonempty(
        displayParent=config.display_parent,
        mainVariant=next(
            (row.product_number for row in parent.children if row.id == config.main_variant_id), None
        ),
        expand=sorted(shop.groups.by_id[id_].key for id_ in expanded if id_ in shop.groups.by_id),
    )


def admit_options(product: Product, shop: Shop, losses: Losses) -> Product:
    options: dict[str, Option] = {}
    renamed: dict[tuple[str, str], tuple[str, str]] = {}
    for option in product.options:
        group = admit_group(option, shop, "options", losses, options)
        values: dict[str, Choice] = {}
        for value in option.values:
            choice = admit_choice(value, group, shop, "options", losses, values)
            values[choice.key] = choice
            renamed[option.key, value.key] = group.key, choice.key
        options[group.key] = Option(**dict(group), values=tuple(values.values()))
    return product.revised(options=tuple(options.values())).map_variants(
        lambda variant: variant.revised(options=dict(renamed[pair] for pair in variant.options.items()))
    )


def option_ids(product: Product, shop: Shop, writes: Writes) -> dict[tuple[str, str], str]:
    return {
        (option.key, value.key): option_id(value, option, shop, writes)
        for option in product.options
        for value in option.values
    }


def variant_columns(
    wanted: Variant,
    row_id: str,
    stored: ProductRow | None,
    ids: Mapping[tuple[str, str], str],
    writes: Writes,
) -> Json:
    before = (option.id for option in (stored and stored.options) or ())
    after = (ids[pair] for pair in wanted.options.items())
    return nonempty(options=writes.replace_links("product_option", "optionId", row_id, before, after))


def configurator_columns(
    wanted: Product, stored: ProductRow | None, ids: Mapping[tuple[str, str], str], writes: Writes
) -> Json:
    """One setting for each value in use: without them the storefront's selector misleads buyers."""
    after = {
        ids[option.key, value.key]: {"optionId": ids[option.key, value.key], "position": position}
        for option in wanted.options
        for position, value in enumerate(option.values, 1)
    }
    before = [(setting.option_id, setting.id) for setting in (stored.configurator_settings if stored else ())]
    return nonempty(
        configuratorSettings=writes.replace_rows("product_configurator_setting", wanted.id, before, after)
    )


def listing_column(
    wanted: Product, row_ids: Mapping[str, str], stored: ProductRow | None, shop: Shop, writes: Writes
) -> Json:
    listing = settings(wanted).get("listing", {})
    before = (stored and stored.variant_listing_config) or ListingConfig()
    by_sku = {variant.sku: row_ids[variant.id] for variant in wanted.variants}
    # The main variant stays the main one when its number changes.
    still_there = before.main_variant_id if before.main_variant_id in row_ids.values() else None
    main = by_sku.get(listing["mainVariant"], still_there) if "mainVariant" in listing else None
    # The parent's URL would answer 404.
    if main in {row_ids[variant.id] for variant in wanted.variants if not variant.active}:
        main = None
    shapes = {entry.id: entry.representation for entry in before.configurator_group_config}
    groups = [
        {
            "id": (id_ := group_id(option, shop, writes)),
            "representation": shapes.get(id_) or "box",
            "expressionForListings": option.key in listing.get("expand", ()),
        }
        for option in wanted.options
    ]
    if not (listing or len(groups) > 1 or shapes):
        return {} if before == ListingConfig() else {"variantListingConfig": None}
    display_parent = listing.get("displayParent", before.display_parent and None)
    config = {
        "displayParent": display_parent,
        "mainVariantId": main,
        "configuratorGroupConfig": groups or None,
    }
    return {"variantListingConfig": config}


def _natural(name: str) -> list[tuple[int, str]]:
    parts = re.findall(r"[0-9]{1,18}|[^0-9]+", name.casefold())
    return [(int(part), "") if part.isascii() and part.isdigit() else (2**63, part) for part in parts]
