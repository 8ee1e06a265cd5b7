"""Options as Shopify holds them: known by name, and with one combination for each variant. Pure."""

from collections.abc import Callable, Container
from itertools import count

from catalog_sync.adapters.shopify.decode_nodes import NO_OPTIONS
from catalog_sync.adapters.shopify.handles import as_handle
from catalog_sync.adapters.shopify.shop import LINKED_TO, own
from catalog_sync.canonical import Choice, LossKind, Option, Product, Variant
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal

_MOST_OPTIONS = 3
_NO_VALUE = "-"
_ADDED = "\0"
"""The key of what we add, until everything is keyed by name. No source has it."""


def admit_options(product: Product, current: Product | None, locale: str, losses: Losses) -> Product:
    if not product.states("options"):
        return product
    product = _by_name(
        _told_apart(_with_every_value(product, locale, losses), locale, losses), locale, losses
    )
    if [variant.options for variant in product.variants] == [NO_OPTIONS]:
        product = product.but(options=()).map_variants(lambda variant: variant.but(options={}))
    if current is None:
        return product
    for stored in (each for each in current.options if LINKED_TO in own(each.extensions)):
        product = _within_linked_values(product, stored, current, losses)
    return _reunited(product, current)


def _within_linked_values(product: Product, stored: Option, current: Product, losses: Losses) -> Product:
    """Use only the values that a linked option has. A new one needs a metaobject, which we do not make."""
    option = next((each for each in product.options if each.key == stored.key), None)
    if option is None:
        return product
    # A CSV file names such a value by its handle.
    known = {as_handle(value.key): value for value in stored.values} | {
        value.key: value for value in stored.values
    }
    held = {variant.id: variant.options.get(stored.key, "") for variant in current.variants}
    why = "the option is linked to metaobjects in the shop, and has no such value"
    remedy = "Add the value to the product's option in the shop, and sync with --full."
    chosen: dict[str, Choice] = {}
    for variant in product.variants:
        name = variant.options[stored.key]
        if value := known.get(name) or known.get(as_handle(name) or name):
            chosen[variant.id] = value
            if value.key != name:
                reason = "the value is a metaobject that products share, so it keeps its spelling"
                text = f"{stored.key}: {name} → {value.key}"
                losses.add(
                    LossKind.KEPT, "options.values", text, reason, "Rename the metaobject in the shop."
                )
        elif held.get(variant.id):
            chosen[variant.id] = known[held[variant.id]]
            losses.add(LossKind.KEPT, "options.values", f"{stored.key}: {name}", why, remedy)
        else:
            value_text = f"{variant.label} ({stored.key}: {name})"
            losses.add(
                LossKind.OBSTRUCTED, "options", value_text, f"{why}, so the variant is left out", remedy
            )
    if not chosen:
        raise Refusal(
            f'The shop links the option "{stored.key}" to metaobjects, and has none of its values. {remedy}'
        )
    ranks = {value.key: rank for rank, value in enumerate(option.values)}
    kept = [variant for variant in product.variants if variant.id in chosen]
    in_order = (chosen[each.id] for each in sorted(kept, key=lambda each: ranks[each.options[stored.key]]))
    linked = option.but(values=tuple({value.key: value for value in in_order}.values()))
    return product.but(options=tuple(linked if each is option else each for each in product.options)).but(
        variants=tuple(each.but(options=each.options | {stored.key: chosen[each.id].key}) for each in kept)
    )


def _with_every_value(product: Product, locale: str, losses: Losses) -> Product:
    lacking = [
        each for each in product.options if any(each.key not in one.options for one in product.variants)
    ]
    for option in lacking:
        reason = f'every variant needs a value for every option, so some got "{_NO_VALUE}"'
        losses.add(LossKind.GENERATED, "options", option.name[locale], reason, "Give them one in the source.")
    blank = Choice(key=_ADDED, name={locale: _NO_VALUE})
    options = tuple(
        each.but(values=(*each.values, blank)) if each in lacking else each for each in product.options
    )
    filler = {option.key: blank.key for option in lacking}
    return product.but(options=options).map_variants(
        lambda variant: variant.but(options=filler | variant.options)
    )


def _told_apart(product: Product, locale: str, losses: Losses) -> Product:
    if len({frozenset(variant.options.items()) for variant in product.variants}) == len(product.variants):
        return product
    reason = "its options do not tell its variants apart, so their SKUs or numbers do"
    losses.add(LossKind.GENERATED, "options", "Variant", reason, "Give each variant its own option values.")
    marks = {variant.id: variant.sku or str(rank) for rank, variant in enumerate(product.variants, 1)}
    kept = product.options[: _MOST_OPTIONS - 1]
    last = next(iter(product.options[len(kept) :]), Option(key=_ADDED, name={locale: "Variant"}, values=()))
    names = {value.key: value.name for value in last.values}

    def choice(variant: Variant) -> Choice:
        mark, texts = marks[variant.id], names.get(variant.options.get(last.key, ""), {})
        marked = {language: f"{text} ({mark})" for language, text in texts.items()}
        return Choice(key=variant.id, name=marked or {locale: mark})

    options = (*kept, last.but(values=tuple(map(choice, product.variants))))
    return product.but(options=options).map_variants(
        lambda variant: variant.but(options=variant.options | {last.key: variant.id})
    )


def _by_name(product: Product, locale: str, losses: Losses) -> Product:
    def named(texts: Localized, taken: Container[str], fold: Callable[[str], str], field: str) -> Localized:
        names = {language: text.strip() for language, text in texts.items()}
        given = names[locale]
        plain = given.replace(" / ", "/") if field == "options" else given
        spellings = (plain if number == 1 else f"{plain[:245]} ({number})" for number in count(1))
        if (name := next(each for each in spellings if fold(each) not in taken)) != given:
            reason = 'Shopify needs distinct names here, and an option\'s may not hold " / "'
            losses.add(LossKind.ADJUSTED, field, f"{given} → {name}", reason, "Rename it in the source.")
        return names | {locale: name}

    options: dict[str, Option] = {}
    renamed: dict[tuple[str, str], tuple[str, str]] = {}
    for option in product.options:
        name = named(option.name, options, str.casefold, "options")
        values: dict[str, Choice] = {}
        for value in option.values:
            texts = named(value.name, values, str, "options.values")
            values[texts[locale]] = Choice(key=texts[locale], name=texts)
            renamed[option.key, value.key] = name[locale], texts[locale]
        options[name[locale].casefold()] = Option(key=name[locale], name=name, values=tuple(values.values()))
    return product.but(options=tuple(options.values())).map_variants(
        lambda variant: variant.but(options=dict(renamed[pair] for pair in variant.options.items()))
    )


def _reunited(product: Product, current: Product) -> Product:
    """A variant without SKU or link, whose values were changed above, is still the one that has those."""
    stored, paired = (
        {variant.id for variant in current.variants},
        {variant.id for variant in product.variants},
    )
    free = {frozenset(each.options.items()): each.id for each in current.variants if each.id not in paired}
    return product.map_variants(
        lambda variant: (
            variant
            if variant.id in stored
            else variant.but(id=free.get(frozenset(variant.options.items()), variant.id))
        )
    )
