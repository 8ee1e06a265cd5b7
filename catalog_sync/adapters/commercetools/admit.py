"""A fitted product in the form in which commercetools would read it back. Pure."""

from collections.abc import Mapping
from typing import Any

from catalog_sync.adapters.commercetools import carriers
from catalog_sync.adapters.commercetools.axes import options_of
from catalog_sync.adapters.commercetools.categories import admit_categories
from catalog_sync.adapters.commercetools.definitions import brief_type, decode_definition, is_carrier
from catalog_sync.adapters.commercetools.descriptions import as_html, as_stored
from catalog_sync.adapters.commercetools.discounts import admit_discounts
from catalog_sync.adapters.commercetools.evolution import Evolution
from catalog_sync.adapters.commercetools.gallery import admit_galleries
from catalog_sync.adapters.commercetools.keys import as_key, is_key
from catalog_sync.adapters.commercetools.keywords import admit_tokenizers
from catalog_sync.adapters.commercetools.layout import Layout, lay_out
from catalog_sync.adapters.commercetools.offers import admit_offers
from catalog_sync.adapters.commercetools.project import Project, extension, particulars
from catalog_sync.adapters.commercetools.resources import Definition, TypeResource
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.adapters.commercetools.values import Values
from catalog_sync.canonical import Attribute, Choice, LossKind, Option, Product, ProductType, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal

_VARIANT_OPTION = "catalog-variant"


def admit(
    product: Product, current: Product | None, project: Project, settings: LiveSettings, losses: Losses
) -> Product:
    product = _addresses(_status(product, current, settings, losses), current, losses)
    product = admit_offers(admit_tokenizers(product, current), current, project, settings, losses)
    product = admit_discounts(product, current, losses)
    product = admit_galleries(product, current, project, losses).revised(
        description=as_html(as_stored(product.description)),
        brand=product.brand and carriers.admit_brand(product.brand, losses),
        categories=admit_categories(product.categories, project, losses),
    )
    return _attributes(*_laid_out(product, current, project, losses), current)


def _status(product: Product, current: Product | None, settings: LiveSettings, losses: Losses) -> Product:
    is_held_back = current and particulars(current).get("hasStagedChanges") and not settings.publish_staged
    if not (is_held_back and product.states("status") and product.status == "active"):
        return product
    reason = "publishing it would also publish edits that someone has staged, so it stays a draft"
    remedy = 'Publish or revert them in the project, or set "publish_staged".'
    losses.add(LossKind.OBSTRUCTED, "status", product.status, reason, remedy)
    return product.but(status="draft")


def _addresses(product: Product, current: Product | None, losses: Losses) -> Product:
    rule = 'commercetools allows only 2 to 256 letters, digits, "_" and "-" here'
    if product.key and not is_key(product.key):
        losses.add(
            LossKind.UNSUPPORTED, "key", product.key, rule, "Nothing, unless other systems use the key."
        )
        product = product.without("key")
    for slug in dict.fromkeys(slug for slug in product.slug.values() if not is_key(slug)):
        losses.add(LossKind.ADJUSTED, "slug", f"{slug} → {as_key(slug)}", rule, "Redirect the old address.")
    if product.slug:
        return product.but(slug={locale: as_key(slug) for locale, slug in product.slug.items()})
    if current is None:
        reason = "commercetools needs a slug, so one was made from the name"
        losses.add(LossKind.GENERATED, "slug", "(blank)", reason, "Give it one in the source.")
    return product.without("slug")


def _laid_out(
    product: Product, current: Product | None, project: Project, losses: Losses
) -> tuple[Product, Layout, Evolution]:
    """Place the product's values in its type, with one more option if its variants need telling apart."""
    may_add = product.states("options")
    is_declared = product.product_type and product.product_type.attributes
    combinations = {frozenset(variant.options.items()) for variant in product.variants}
    if not may_add or is_declared or len(combinations) == len(product.variants):
        evolution = Evolution(project, Losses())
        layout = lay_out(product, current, evolution)
        if not (may_add and _repeats_a_combination(layout, evolution.types[layout.type_id])):
            losses.extend(evolution.losses)
            evolution.losses = losses
            return product, layout, evolution
    product, evolution = _told_apart(product, project, losses), Evolution(project, losses)
    return product, lay_out(product, current, evolution), evolution


def _repeats_a_combination(layout: Layout, kind: TypeResource) -> bool:
    """Tell whether two variants get the same values, as different options can in a text or number."""
    unique = [each for each in kind.attributes if each.attribute_constraint == "CombinationUnique"]
    if not all(each.is_axis for each in unique):
        # The others are not options, so the job may say nothing of them.
        return False
    rows = ([row.get(each.name) for each in unique] for row in layout.by_variant.values())
    filled = [repr(row) for row in rows if any(value is not None for value in row)]
    return len(set(filled)) < len(filled)


def _told_apart(product: Product, project: Project, losses: Losses) -> Product:
    reason = "its options do not tell its variants apart, so one was added that does"
    losses.add(LossKind.GENERATED, "options", "Variant", reason, "Give each variant its own option values.")
    names: dict[str, str] = {}
    taken: set[str] = set()
    for rank, variant in enumerate(product.variants, 1):
        name = variant.sku or str(rank)
        while name in taken:
            name = f"{name} ({rank})"
        taken.add(name)
        names[variant.id] = name
    values = tuple(Choice(key=name, name={project.locale: name}) for name in names.values())
    others = tuple(each for each in product.options if each.key != _VARIANT_OPTION)
    option = Option(key=_VARIANT_OPTION, name={project.locale: "Variant"}, values=values)
    return product.but(options=(*others, option)).map_variants(
        lambda variant: variant.but(options=variant.options | {option.key: names[variant.id]})
    )


def _attributes(product: Product, layout: Layout, evolution: Evolution, current: Product | None) -> Product:
    project = evolution.project
    kind = evolution.types[layout.type_id]
    definitions, values = kind.definitions, Values(project, evolution.types, is_target=True)
    stored = {variant.id for variant in current.variants} if current else set()
    _require_values(kind, layout, stored, current)

    def read_back(raw: Mapping[str, Any]) -> dict[str, Attribute]:
        ordinary = (name for name in raw if not is_carrier(definitions[name]))
        return {name: each for name in ordinary if (each := values.attribute(raw[name], definitions[name]))}

    rows = {id_: read_back(raw) for id_, raw in layout.by_variant.items()}
    axes = [name for name in definitions if name in layout.options.values()]
    # An axis that the type does not declare reads back as an attribute. A new variant keeps it as an option,
    # so that it arrives even if the job does not own attributes.
    taken = {
        id_: {
            name: row.pop(name)
            for name in axes
            if name in row and (definitions[name].is_axis or id_ not in stored)
        }
        for id_, row in rows.items()
    }
    options, chosen = options_of(taken, axes, definitions, project, sort=True)
    ordered = [each for each in options if _orders_values(definitions[each.key])]
    _report_order(product, layout, ordered, evolution.losses)
    states_attributes = any(shown.states("attributes") for shown in (product, *product.variants))

    def admitted(variant: Variant) -> Variant:
        variant = variant.revised(options=chosen[variant.id])
        own = tuple(rows[variant.id].values())
        return variant.but(attributes=own) if own or states_attributes else variant

    product = product.but(product_type=_additions(kind, evolution)).revised(options=options)
    if states_attributes:
        product = product.but(attributes=tuple(read_back(layout.common).values()))
    if project.is_modular and current and sum(variant.id in stored for variant in product.variants) > 1:
        _require_same_for_all(product, current, definitions)
    return product.map_variants(admitted)


def _additions(kind: TypeResource, evolution: Evolution) -> ProductType:
    """The type, with only what the project's lacks. Once that is written, it equals the one read back."""
    project = evolution.project
    stored = project.types.by_id.get(kind.id)
    held = stored.definitions if stored else {}
    grown = {each.id for each in evolution.changed()}
    lacking = tuple(
        decode_definition(_news(each, held.get(each.name)), project, evolution.types, {kind.id})
        for each in kind.attributes
        if not is_carrier(each) and (each != held.get(each.name) or _nests(each, grown))
    )
    brief = brief_type(kind, project).but(attributes=lacking)
    return brief if stored else brief.but(extensions=extension(description=kind.description))


def _nests(definition: Definition, type_ids: set[str]) -> bool:
    nested = definition.type.element.type_reference
    return nested is not None and nested.id in type_ids


def _news(definition: Definition, held: Definition | None) -> Definition:
    element = definition.type.element
    if held is None or element.values is None:
        return definition
    known = {value.key: value for value in held.type.element.values or ()}
    values = tuple(value for value in element.values if value != known.get(value.key))
    return definition.but(type=definition.type.with_element(element.but(values=values)))


def _require_values(kind: TypeResource, layout: Layout, stored: set[str], current: Product | None) -> None:
    common = {*layout.common, *(each.key for each in (current.attributes if current else ()))}
    for definition in (each for each in kind.attributes if each.is_required and each.name not in common):
        if any(definition.name not in row for id_, row in layout.by_variant.items() if id_ not in stored):
            raise Refusal(
                f'The target\'s product type "{kind.name}" requires the attribute "{definition.name}", and '
                "the source gives no value for it."
            )


def _require_same_for_all(product: Product, current: Product, definitions: Mapping[str, Definition]) -> None:
    held = {each.key: each.value for each in current.attributes}
    for each in product.attributes:
        if definitions[each.key].attribute_constraint == "SameForAll" and each.value != held.get(each.key):
            raise Refusal(
                f'The attribute "{each.key}" is SameForAll, and the variants of a Modular catalog cannot all '
                "change at once. Relax its constraint to None in the product type."
            )


def _orders_values(definition: Definition) -> bool:
    return definition.is_axis and definition.type.values is not None


def _report_order(product: Product, layout: Layout, options: list[Option], losses: Losses) -> None:
    held = {option.key: option for option in options}
    for option in product.options:
        admitted = held.get(layout.options.get(option.key, ""))
        keys = [value.key for value in option.values]
        shown = [value.key for value in admitted.values] if admitted else keys
        if shown != keys and set(shown) == set(keys):
            reason = "commercetools orders an option's values for the whole product type"
            value = f"{option.key}: {', '.join(keys)}"
            losses.add(LossKind.ADJUSTED, "options.values", value, reason, "Order them in the product type.")
