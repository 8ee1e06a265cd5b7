"""Writing translations. Shopify keeps them apart from their texts, which must be written first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from catalog_sync.adapters.shopify.attributes import stored_value
from catalog_sync.adapters.shopify.batch import Batch, Draft
from catalog_sync.adapters.shopify.client import Client, chunks
from catalog_sync.adapters.shopify.decode_nodes import gallery
from catalog_sync.adapters.shopify.nodes import Family, Json
from catalog_sync.adapters.shopify.pages import page_texts
from catalog_sync.adapters.shopify.reader import Reader
from catalog_sync.adapters.shopify.shop import Owner, Shop
from catalog_sync.canonical import Attribute, LocalizedAttribute, LossKind, Product
from catalog_sync.canonical.base import Localized
from catalog_sync.canonical.change import Outdated

_PER_CALL = 100

_Part = tuple[str, ...]
"""Names a part of a product before the shop has given it an id. It starts with the part's field."""


@dataclass(frozen=True)
class Retranslation:
    draft: Draft
    field: str
    resource: str
    key: str
    locale: str
    text: str | None
    """`None` removes the translation."""


def translate_products(batch: Batch, client: Client, reader: Reader, shop: Shop) -> None:
    texts = {
        draft: (_texts(draft.wanted, draft.variant_ids, shop), _texts(draft.current, {}, shop))
        for draft in batch
    }
    due = {draft: (new, old) for draft, (new, old) in texts.items() if new != old}
    families = reader.by_id(draft.id for draft in due)
    changes = []
    for draft, (new, old) in due.items():
        if family := families.get(draft.id):
            ids = dict(_resources(family, shop))
            for part, key in (place for place in {**old, **new} if place[0] in ids):
                held = family.translations.get((ids[part], key), {})
                wanted = new.get((part, key), {})
                for locale in (
                    each for each in {**old.get((part, key), {}), **wanted} if each != shop.locale
                ):
                    if wanted.get(locale) != held.get(locale):
                        changes.append(
                            Retranslation(draft, part[0], ids[part], key, locale, wanted.get(locale))
                        )
    translate(changes, batch, client)


def translate(changes: Sequence[Retranslation], batch: Batch, client: Client) -> None:
    """A translation that Shopify refuses is a loss, and does not fail its product."""
    additions: dict[str, list[Retranslation]] = defaultdict(list)
    removals: dict[tuple[str, str], list[Retranslation]] = defaultdict(list)
    for change in changes:
        (additions[change.resource] if change.text else removals[change.resource, change.locale]).append(
            change
        )
    digests = {
        (node["resourceId"], content["key"]): content["digest"]
        for part in chunks(list(additions))
        for node in client.pages("Digests", ids=part)
        for content in node["translatableContent"]
    }

    def entry(change: Retranslation) -> Json:
        digest = digests.get((change.resource, change.key)) or ""
        return {
            "locale": change.locale,
            "key": change.key,
            "value": change.text,
            "translatableContentDigest": digest,
        }

    groups = [part for group in additions.values() for part in chunks(group, _PER_CALL)]
    calls = [{"id": group[0].resource, "translations": list(map(entry, group))} for group in groups]
    _send(batch, "Translate", calls, groups)
    calls = [
        {"id": resource, "locale": locale, "keys": [change.key for change in group]}
        for (resource, locale), group in removals.items()
    ]
    _send(batch, "Untranslate", calls, list(removals.values()))


def _send(batch: Batch, name: str, calls: Sequence[Json], groups: Sequence[Sequence[Retranslation]]) -> None:
    for group, answer in zip(groups, batch.mutations.run(name, calls), strict=True):
        draft = group[0].draft
        draft.is_changed = True
        if answer.doubt is not None:
            draft.failure = Outdated(answer.doubt)
        for fault in answer.faults:
            ranks = [int(step) for step in fault.path if step.isdecimal() and int(step) < len(group)]
            for change in [group[ranks[0]]] if ranks else group:
                reason = f"Shopify refused the translation ({fault.code or 'no code'})"
                value = f"{change.text or change.key}: {fault.message}"
                draft.losses.add(
                    LossKind.UNSUPPORTED, change.field, value, reason, "Translate it in the shop."
                )


def _texts(
    product: Product | None, variant_ids: Mapping[str, str], shop: Shop
) -> dict[tuple[_Part, str], Localized]:
    """Those that have a translation, by their part and key."""
    if product is None:
        return {}
    texts: dict[tuple[_Part, str], Localized] = {
        (("name",), key): each for key, each in page_texts(product).items()
    }
    if product.product_type:
        texts[("name",), "product_type"] = product.product_type.name
    for option in product.options:
        texts[("options", option.key), "name"] = option.name
        texts |= {(("options", option.key, value.key), "name"): value.name for value in option.values}
    texts |= {(("media", file.key), "alt"): file.alt for file in product.media}
    owners: list[tuple[Owner, str, Sequence[Attribute]]] = [("PRODUCT", "", product.attributes)]
    owners += [
        ("PRODUCTVARIANT", variant_ids.get(each.id, each.id), each.attributes) for each in product.variants
    ]
    for owner, id_, attributes in owners:
        for attribute in (each for each in attributes if isinstance(each, LocalizedAttribute)):
            if value := stored_value(attribute, owner, shop):
                texts[("attributes", id_, attribute.key), "value"] = value.texts
    return {place: each for place, each in texts.items() if each.keys() - {shop.locale}}


def _resources(family: Family, shop: Shop) -> Iterator[tuple[_Part, str]]:
    product = family.product
    yield ("name",), product.id
    for option in product.options:
        yield ("options", option.name), option.id
        yield from ((("options", option.name, value.name), value.id) for value in option.option_values)
    yield from ((("media", file.key), id_) for id_, file in gallery(family, shop).items())
    yield from ((("attributes", "", each.name), each.id) for each in product.metafields)
    for variant in product.variants:
        yield from ((("attributes", variant.id, each.name), each.id) for each in variant.metafields)
