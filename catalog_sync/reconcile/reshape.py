"""Products with more options or variants than the target holds: folded, or split into several."""

from collections.abc import Collection, Sequence

from slugify import slugify

from catalog_sync.canonical import Choice, LossKind, Option, Product, Variant
from catalog_sync.canonical.base import Localized, Named
from catalog_sync.canonical.identity import derive_id, fold_name
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal
from catalog_sync.reconcile.filters import names_of
from catalog_sync.reconcile.merge import with_options_in_use


def fold(product: Product, most: int, losses: Losses) -> Product:
    """The last options become one."""
    kept, folded = product.options[: most - 1], product.options[most - 1 :]
    if len(folded) < 2:
        return product
    combined = _joined(folded, " & ")
    ranks = {(option.key, value.key): rank for option in folded for rank, value in enumerate(option.values)}
    values: dict[tuple[int, ...], Choice] = {}

    def refit(variant: Variant) -> Variant:
        own = {option.key: variant.options[option.key] for option in kept if option.key in variant.options}
        place = tuple(ranks.get((option.key, variant.options.get(option.key, "")), -1) for option in folded)
        if chosen := [option.values[rank] for option, rank in zip(folded, place, strict=True) if rank >= 0]:
            if place not in values:
                values[place] = _distinct(_joined(chosen, " / "), values.values())
            own[combined.key] = values[place].key
        return variant.but(options=own)

    product = product.map_variants(refit)
    reason = f"the target holds {most} options in a product, so the last ones were combined"
    losses.add(LossKind.ADJUSTED, "options", combined.key, reason, "Nothing: every variant can be bought.")
    option = Option(**dict(combined), values=tuple(values[place] for place in sorted(values)))
    return product.but(options=(*kept, option))


def part_ids(product: Product) -> set[str]:
    """The ids that its parts would have, along any option."""
    return {_part_id(product, option, value) for option in product.options for value in option.values}


def split(
    product: Product, most: int, by: str | None, known: Collection[str], losses: Losses
) -> list[Product]:
    """One product for each value of an option. `known` are the ids of the parts that the target has.

    What was split stays split along the same option, or its variants would change products.
    """
    product = with_options_in_use(product)
    earlier = [
        option
        for option in product.options
        if any(_part_id(product, option, value) in known for value in option.values)
    ]
    if len(product.variants) <= most and not earlier:
        return [product]
    named = [option for option in product.options if by and fold_name(by) in map(fold_name, names_of(option))]
    for option in earlier or named or sorted(product.options, key=lambda option: len(option.values)):
        parts = [_part(product, option, value) for value in option.values]
        sizes = [len(part.variants) for part in parts]
        if sum(sizes) == len(product.variants) and (earlier or max(sizes) <= most):
            reason = f"the target holds {most} variants in a product, so it was split along an option"
            value = f"{option.key}: {len(parts)} products"
            losses.add(LossKind.ADJUSTED, "variants", value, reason, "Nothing: every variant can be bought.")
            return parts
    axis = f'"{by}"' if named else "any one option"
    raise Refusal(
        f"It has {len(product.variants)} variants, and splitting it along {axis} still leaves over {most} "
        "in a part. Split it in the source."
    )


def _part(product: Product, option: Option, value: Choice) -> Product:
    variants = tuple(
        variant.but(options={key: chosen for key, chosen in variant.options.items() if key != option.key})
        for variant in product.variants
        if variant.options.get(option.key) == value.key
    )
    suffix = _suffix(option, value)
    return with_options_in_use(
        product.but(id=_part_id(product, option, value), variants=variants).revised(
            key=product.key and f"{product.key}-{suffix}",
            name={locale: f"{name} - {_label(value, locale)}" for locale, name in product.name.items()},
            slug={locale: f"{slug}-{suffix}" for locale, slug in product.slug.items()},
        )
    )


def _suffix(option: Option, value: Choice) -> str:
    slugs = [slugify(each.key) for each in option.values]
    slug = slugify(value.key)
    return slug if slug and slugs.count(slug) == 1 else derive_id(value.key)[:8]


def _part_id(product: Product, option: Option, value: Choice) -> str:
    return f"{product.id} ({option.key}: {value.key})"


def _label(thing: Named, locale: str) -> str:
    return thing.name.get(locale) or next(iter(thing.name.values()), thing.key)


def _joined(things: Sequence[Named], joint: str) -> Choice:
    locales = dict.fromkeys(locale for thing in things for locale in thing.name)
    name: Localized = {locale: joint.join(_label(thing, locale) for thing in things) for locale in locales}
    return Choice(key=joint.join(thing.key for thing in things), name=name)


def _distinct(choice: Choice, others: Collection[Choice]) -> Choice:
    """Values that have the joint in them can combine to the same text."""
    while any(other.key == choice.key for other in others):
        choice = Choice(
            key=f"{choice.key}*", name={locale: f"{name}*" for locale, name in choice.name.items()}
        )
    return choice
