"""Writing a batch. Shopify has no transactions, so each step leaves a state that the next run can finish."""

import logging
import re
from collections.abc import Container, Iterator, Mapping, Sequence

from catalog_sync.adapters.shopify import encode
from catalog_sync.adapters.shopify.attributes import identifier, metafield_inputs
from catalog_sync.adapters.shopify.batch import Batch, Draft, failure_of
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.client import DAILY_LIMIT, Client, Fault, chunks
from catalog_sync.adapters.shopify.decode_nodes import origins
from catalog_sync.adapters.shopify.finder import Finder
from catalog_sync.adapters.shopify.list_prices import write_list_prices
from catalog_sync.adapters.shopify.mutations import Mutations
from catalog_sync.adapters.shopify.nodes import Connection, Family, Json, Node, VariantNode
from catalog_sync.adapters.shopify.overview import Overview
from catalog_sync.adapters.shopify.publishing import channels_of, has_note
from catalog_sync.adapters.shopify.reader import Reader
from catalog_sync.adapters.shopify.shared import (
    define_metafields,
    forget_deleted_collections,
    pending_note,
    provide_collections,
)
from catalog_sync.adapters.shopify.shop import ORIGINS, Owner, Shop
from catalog_sync.adapters.shopify.stock import write_stock
from catalog_sync.adapters.shopify.target_view import as_target
from catalog_sync.adapters.shopify.translations import translate_products
from catalog_sync.adapters.shopify.uploads import Uploads
from catalog_sync.canonical import Attribute, Product
from catalog_sync.canonical.change import Change, Create, Delete, Outcome, Outdated, Refused, Update, Written
from catalog_sync.canonical.reading import Rejected
from catalog_sync.errors import Refusal

log = logging.getLogger(__name__)

_METAFIELDS_PER_CALL = 25
_OVERTAKEN = Outdated("The product keeps changing in the shop.")


class _Outline(Node):
    """What productSet says of its product."""

    id: str
    variants: Connection[VariantNode] = ()


class Writer:
    def __init__(
        self,
        client: Client,
        bulk: Bulk,
        mutations: Mutations,
        overview: Overview,
        reader: Reader,
        finder: Finder,
    ) -> None:
        self._client, self._bulk, self._mutations = client, bulk, mutations
        self._overview, self._reader, self._finder = overview, reader, finder
        self._uploads = Uploads(client, mutations)
        self._refuses_custom_ids = False
        self._daily_limit: Outdated | Refused | None = None
        """The failure of every product that needs a new variant, once the daily limit is reached."""

    def write(self, changes: Sequence[Change]) -> list[Outcome]:
        self._bulk.settle()
        shop = self._overview.shop
        stored = self._reader.stored(each.current.id for each in changes if not isinstance(each, Create))
        taken = self._finder.created_as([each.wanted.id for each in changes if isinstance(each, Create)])
        # First, since they free their handles.
        outcomes = self._delete({rank: c for rank, c in enumerate(changes) if isinstance(c, Delete)}, stored)
        drafts = {
            rank: _draft(change, stored, taken, shop, self._client.place)
            for rank, change in enumerate(changes)
            if not isinstance(change, Delete)
        }
        self._write(Batch(list(drafts.values()), self._mutations), shop)
        forget_deleted_collections(drafts.values(), self._overview)
        outcomes |= {rank: draft.outcome for rank, draft in drafts.items()}
        return [outcomes[rank] for rank in range(len(changes))]

    def _write(self, batch: Batch, shop: Shop) -> None:
        """Prices and stock come before what puts a product on sale."""
        for draft in batch if self._daily_limit else ():
            if any(before is None for *_, before in draft.variants()):
                draft.failure = self._daily_limit
        define_metafields(batch, self._overview)
        self._uploads.provide(batch, shop)
        batch.pool("SetMetafields", _origin_notes(batch), size=_METAFIELDS_PER_CALL)
        self._set_products(batch, shop)
        batch.run("UpdateVariants", _variant_updates(batch, shop))
        write_list_prices(batch, shop)
        write_stock(batch, shop)
        batch.run(
            "UpdateProduct",
            [(d, encode.product_update(d.wanted, current, shop)) for d, current, _ in batch.updates()],
        )
        provide_collections(batch, self._client, self._overview)
        _write_metafields(batch, shop)
        translate_products(batch, self._client, self._reader, shop)
        _publish(batch, shop)

    def _delete(self, changes: Mapping[int, Delete], stored: Container[str]) -> dict[int, Outcome]:
        due = [change.current.id for change in changes.values() if change.current.id in stored]
        answers = self._mutations.run("DeleteProduct", [{"id": id_} for id_ in due])
        failures = dict(zip(due, map(failure_of, answers), strict=True))
        return {
            rank: failures.get(each.current.id) or Written(each.current.id) for rank, each in changes.items()
        }

    def _set_products(self, batch: Batch, shop: Shop) -> None:
        calls: list[tuple[Draft, Json | None]] = [
            (draft, encode.restructuring(draft.wanted, current, stored, draft.file_ids, shop))
            for draft, current, stored in batch.updates()
        ]
        due, new = list(batch), [each for each in batch if not each.current]
        by_custom_id = shop.has_custom_ids and not self._refuses_custom_ids
        done = batch.run("SetProduct", [*calls, *self._creations(new, shop)])
        if by_custom_id and (refused := [each for each in new if any(map(_is_about_custom_id, each.faults))]):
            log.warning(
                "%s refuses custom ids, so we do without: %s", self._client.place, refused[0].faults[0]
            )
            self._refuses_custom_ids = True
            for draft in refused:
                draft.failure, draft.faults = None, ()
            done += batch.run("SetProduct", self._creations(refused, shop))
        for draft in (each for each in due if any(fault.code == DAILY_LIMIT for fault in each.faults)):
            self._daily_limit = draft.failure
        unknown = []
        for draft, payload in done:
            outline = _Outline.model_validate(payload["product"])
            draft.id = outline.id
            if not _learn_variant_ids(draft, outline.variants):
                unknown.append(draft)
        # The reply has only the first page of variants.
        families = self._reader.by_id(draft.id for draft in unknown)
        for draft in unknown:
            if draft.id not in families or not _learn_variant_ids(draft, families[draft.id].product.variants):
                draft.failure = _OVERTAKEN

    def _creations(self, drafts: Sequence[Draft], shop: Shop) -> list[tuple[Draft, Json]]:
        if shop.has_custom_ids:
            create = encode.plain_creation if self._refuses_custom_ids else encode.creation
            return [(each, create(each.wanted, each.file_ids, shop)) for each in drafts]
        # An earlier attempt, whose answer was lost, is found by its handle.
        handles = {each.wanted.id: encode.fixed_handle(each.wanted, shop) for each in drafts}
        self._finder.expect(handles)
        ours = self._finder.recognize(handles)
        for draft in (each for each in drafts if each.wanted.id in ours):
            draft.failure = _OVERTAKEN
        return [
            (each, encode.plain_creation(each.wanted, each.file_ids, shop))
            for each in drafts
            if not each.failure
        ]


def _is_about_custom_id(fault: Fault) -> bool:
    is_named = re.search(r"custom.?id", fault.message, re.IGNORECASE) is not None
    return is_named or fault.code == "METAFIELD_MISMATCH" or fault.path[:1] == ("identifier",)


def _draft(
    change: Create | Update,
    stored: Mapping[str, Family | Rejected],
    taken: Mapping[str, str],
    shop: Shop,
    place: str,
) -> Draft:
    """Lists are replaced whole, so a plan for a product that has changed since would undo the change."""
    wanted = change.wanted
    if isinstance(change, Create):
        return Draft(wanted, failure=_OVERTAKEN if wanted.id in taken else _unfit(wanted))
    current, family = change.current, stored.get(change.current.id)
    try:
        shown = as_target(family, shop, place) if family else None
    except Refusal as refusal:
        return Draft(wanted, current, id=current.id, failure=Refused(str(refusal)))
    assert not isinstance(family, Rejected)
    is_as_planned = shown is not None and _but_stock(shown) == _but_stock(current)
    return Draft(wanted, current, family, current.id, failure=_unfit(wanted) if is_as_planned else _OVERTAKEN)


def _but_stock(product: Product) -> Product:
    """Orders move it all the time, and it has a comparison of its own."""
    return product.map_variants(lambda variant: variant.but(stock=()))


def _unfit(product: Product) -> Refused | None:
    """Variants that someone else added stay, and may not go with the source's options."""
    names = {option.key for option in product.options}
    seen = set()
    for variant in product.variants:
        combination = frozenset(variant.options.items())
        if variant.options.keys() != names or combination in seen:
            return Refused(
                f'With the variants that the shop has beside the source\'s, "{variant.label}" has no '
                "option values of its own. Remove those variants there, or give them the source's options."
            )
        seen.add(combination)
    return None


def _learn_variant_ids(draft: Draft, nodes: Sequence[VariantNode]) -> bool:
    """False unless every new variant is among the nodes."""
    ids = {frozenset((each.name, each.value) for each in node.selected_options): node.id for node in nodes}
    new = {
        v.id: frozenset(encode.chosen_values(v).items())
        for _, v, before in draft.variants()
        if before is None
    }
    draft.variant_ids = {proposed: ids[values] for proposed, values in new.items() if values in ids}
    return len(draft.variant_ids) == len(new)


def _origin_notes(batch: Batch) -> Iterator[tuple[Draft, Json]]:
    """Written before the gallery, so that it never shows a file whose source is forgotten."""
    for draft, _, stored in batch.updates():
        shown = {file.id for file in stored.product.media}
        if new := {id_: key for key, id_ in draft.file_ids.items() if id_ not in shown}:
            yield draft, {"ownerId": draft.id, **encode.note(ORIGINS, origins(stored.product) | new)}


def _variant_updates(batch: Batch, shop: Shop) -> Iterator[tuple[Draft, Json]]:
    for draft, current, stored in batch.updates():
        if not encode.is_restructured(draft.wanted, current):
            for part in chunks(encode.variant_updates(draft.wanted, current, stored, draft.file_ids, shop)):
                yield draft, {"productId": draft.id, "variants": part}


def _write_metafields(batch: Batch, shop: Shop) -> None:
    """One by one, since a list of them in productSet would delete other apps' metafields."""
    settings: list[tuple[Draft, Json]] = []
    removals: list[tuple[Draft, Json]] = []
    for draft, current, _ in batch.updates():
        owners: list[tuple[Owner, str, Sequence[Attribute], Sequence[Attribute]]] = [
            ("PRODUCT", draft.id, draft.wanted.attributes, current.attributes)
        ]
        owners += [
            ("PRODUCTVARIANT", id_, v.attributes, old.attributes) for id_, v, old in draft.variants() if old
        ]
        for owner, id_, new, old in owners:
            changed = metafield_inputs([each for each in new if each not in old], owner, shop)
            settings += [(draft, {"ownerId": id_, **each}) for each in changed]
            kept = {each.key for each in new}
            removals += [
                (draft, {"ownerId": id_, **identifier(each)}) for each in old if each.key not in kept
            ]
    batch.pool("SetMetafields", settings, size=_METAFIELDS_PER_CALL)
    batch.pool("DeleteMetafields", removals)


def _publish(batch: Batch, shop: Shop) -> None:
    def calls(*, joining: bool) -> Iterator[tuple[Draft, Json]]:
        for draft in batch:
            new, old = channels_of(draft.wanted, shop), channels_of(draft.current, shop)
            these, those = (new, old) if joining else (old, new)
            if channels := [{"publicationId": id_} for id_ in these if id_ not in those]:
                yield draft, {"id": draft.id, "channels": channels}

    batch.run("Unpublish", calls(joining=False))
    batch.run("Publish", calls(joining=True))
    batch.run("Unpublish", _variant_listings(batch, shop, active=False))
    batch.run("Publish", _variant_listings(batch, shop, active=True))
    noted = (
        each for each in batch if (has_note(each.current) if each.current else channels_of(each.wanted, shop))
    )
    batch.pool("DeleteMetafields", ((draft, pending_note(draft.id)) for draft in noted))


def _variant_listings(batch: Batch, shop: Shop, *, active: bool) -> Iterator[tuple[Draft, Json]]:
    """A variant is on each channel of its product, until it is unpublished there."""
    for draft in batch:
        channels, former = channels_of(draft.wanted, shop), channels_of(draft.current, shop)
        for id_, _, before in (each for each in draft.variants() if each[1].active == active):
            if (before is None or before.active) != active:
                due = channels
            else:
                due = [] if active else [each for each in channels if each not in former]
            if due:
                yield draft, {"id": id_, "channels": [{"publicationId": each} for each in due]}
