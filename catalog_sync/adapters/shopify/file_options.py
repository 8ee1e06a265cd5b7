"""Options as Shopify's files need them: three at most, known by name, and different for each variant."""

from collections.abc import Iterable

from catalog_sync.adapters.shopify.settings import FileSettings
from catalog_sync.canonical import Choice, LossKind, Option, Product
from catalog_sync.canonical.identity import fold_name
from catalog_sync.canonical.loss import Losses

_MOST = 3
_NO_VALUE = "-"
Axis = tuple[str, list[str]]
"""An option's name, and the value of each variant."""


def admit_options(product: Product, settings: FileSettings, losses: Losses) -> Product:
    if not product.states("options"):
        return product
    locale = settings.locale
    axes = [_axis(option, product, locale, losses) for option in product.options]
    combinations = {
        tuple(fold_name(values[index]) for _, values in axes) for index in range(len(product.variants))
    }
    if len(combinations) < len(product.variants):
        reason = "its options do not tell its variants apart, so one was added that does"
        losses.add(LossKind.GENERATED, "options", "Variant", reason, "Give each variant its own values.")
        axes.append(("Variant", _distinct(variant.sku or "Variant" for variant in product.variants)))
    if len(axes) > _MOST:
        names, columns = zip(*axes[_MOST - 1 :], strict=True)
        axes[_MOST - 1 :] = [(" & ".join(names), [" / ".join(parts) for parts in zip(*columns, strict=True)])]
        reason = f"Shopify has {_MOST} options at most, so the last ones were joined"
        losses.add(LossKind.ADJUSTED, "options", axes[-1][0], reason, "Nothing: every variant is kept.")
    named = dict(zip(_distinct(name for name, _ in axes), (values for _, values in axes), strict=True))
    options = tuple(
        Option(
            key=name,
            name={locale: name},
            values=tuple(Choice(key=value, name={locale: value}) for value in dict.fromkeys(values)),
        )
        for name, values in named.items()
    )
    variants = tuple(
        variant.but(options={name: values[index] for name, values in named.items()})
        for index, variant in enumerate(product.variants)
    )
    return product.but(options=options, variants=variants)


def _axis(option: Option, product: Product, locale: str, losses: Losses) -> Axis:
    labels = {value.key: value.name[locale].strip() for value in option.values}
    values = [labels.get(variant.options.get(option.key, ""), _NO_VALUE) for variant in product.variants]
    name = option.name[locale].strip()
    if " / " in name:
        reason = 'Shopify takes no " / " in the name of an option, so the spaces were left out'
        losses.add(LossKind.ADJUSTED, "options.name", name, reason, "Nothing, if that reads well.")
    if any(option.key not in variant.options for variant in product.variants):
        reason = f'Shopify needs a value of each option on every variant, so "{_NO_VALUE}" stands in'
        losses.add(LossKind.GENERATED, "options", name, reason, "Give each variant a value.")
    elif list(dict.fromkeys(values)) != list(dict.fromkeys(labels.values())):
        reason = "an import orders an option's values as the variants use them"
        losses.add(LossKind.ADJUSTED, "options.values", name, reason, "Reorder them in the Shopify admin.")
    return name.replace(" / ", "/"), values


def _distinct(names: Iterable[str]) -> list[str]:
    taken: dict[str, str] = {}
    for position, name in enumerate(names, 1):
        while fold_name(name) in taken:
            name = f"{name} {position}"
        taken[fold_name(name)] = name
    return list(taken.values())
