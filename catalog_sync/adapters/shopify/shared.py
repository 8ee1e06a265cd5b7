"""Making what products share: metafield definitions and collections."""

from collections.abc import Iterable, Iterator, Sequence

from catalog_sync.adapters.shopify.attributes import identifier, is_private
from catalog_sync.adapters.shopify.batch import Batch, Draft
from catalog_sync.adapters.shopify.client import PAGE, Client
from catalog_sync.adapters.shopify.encode import differing, note
from catalog_sync.adapters.shopify.metafields import LINES, natural_type
from catalog_sync.adapters.shopify.mutations import Answer
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.overview import Overview
from catalog_sync.adapters.shopify.pages import page_input, page_texts
from catalog_sync.adapters.shopify.shop import (
    CUSTOM_ID,
    CUSTOM_ID_DEFINITION,
    OWN_NAMESPACE,
    PENDING,
    Owner,
    Shop,
)
from catalog_sync.adapters.shopify.translations import Retranslation, translate
from catalog_sync.canonical import Attribute, Category, Seo
from catalog_sync.canonical.change import Outdated

_ID_INPUT = {
    "ownerType": "PRODUCT",
    "namespace": OWN_NAMESPACE,
    "key": CUSTOM_ID,
    "type": "id",
    "name": "catalog-sync id",
    "description": "Tells catalog-sync which product of its source this is. Do not edit it.",
}


def define_metafields(batch: Batch, overview: Overview) -> None:
    """A metafield that Shopify will not define is written without a definition."""
    shop, creations = overview.shop, [draft for draft in batch if draft.current is None]
    missing: dict[tuple[Owner, str], Json] = {}
    if creations and CUSTOM_ID_DEFINITION not in shop.definitions:
        missing[CUSTOM_ID_DEFINITION] = _ID_INPUT
    for owner, attribute in (pair for draft in batch for pair in _new_attributes(draft)):
        place, kind = (owner, attribute.key), natural_type(attribute, shop)
        # Where one product has a line of text and another has several, the definition must hold both.
        if place not in shop.definitions and attribute.name and (place not in missing or kind == LINES):
            name = attribute.name[shop.locale]
            missing[place] = {"ownerType": owner, "type": kind, "name": name, **identifier(attribute)}
            # Without it, only a theme can show the value, and no headless storefront.
            missing[place]["access"] = {"storefront": "NONE" if is_private(attribute) else "PUBLIC_READ"}
    if not missing:
        return
    answers = batch.mutations.run("CreateDefinition", [{"definition": each} for each in missing.values()])
    overview.refresh_definitions()
    # A shop that refuses the definition of our id gets its products without a custom id.
    for draft in creations if CUSTOM_ID_DEFINITION not in shop.definitions and not answers[0].faults else ():
        draft.failure = Outdated(answers[0].doubt or "The shop does not show the definition of our id.")


def provide_collections(batch: Batch, client: Client, overview: Overview) -> None:
    """Create, change, show and hide the collections of products that exist by now.

    Shopify needs a source with products for a new collection. It is marked as pending until it is published,
    as a new product is.
    """
    shop = overview.shop
    users: dict[str, list[Draft]] = {}
    wanted: dict[str, Category] = {}
    for draft in batch:
        for category in _due_categories(draft, shop):
            users.setdefault(category.key, []).append(draft)
            wanted[category.key] = category

    def run(name: str, calls: dict[str, Json]) -> dict[str, Answer]:
        return dict(zip(calls, batch.mutations.run(name, list(calls.values())), strict=True))

    def require(answers: dict[str, Answer]) -> None:
        for handle, answer in answers.items():
            for draft in users[handle]:
                draft.take(answer)

    absent = [handle for handle in wanted if handle not in shop.collections]
    created = run(
        "CreateCollection", {each: _creation(wanted[each], users[each][:PAGE], shop) for each in absent}
    )
    overview.refresh_collections(absent)
    # One that was refused for its handle exists, by an earlier attempt or by another worker.
    require(
        {
            each: answer
            for each, answer in created.items()
            if answer.is_success or each not in shop.collections
        }
    )
    stored = {handle: shop.collections[handle] for handle in wanted if handle in shop.collections}
    latecomers: dict[Draft, list[str]] = {}
    for handle in (each for each in created if each in stored):
        for draft in users[handle][PAGE if created[handle].is_success else 0 :]:
            latecomers.setdefault(draft, []).append(stored[handle].id)
    batch.run(
        "UpdateProduct",
        [
            (draft, {"product": {"id": draft.id, "collectionsToJoin": ids}})
            for draft, ids in latecomers.items()
        ],
    )
    edits = {
        handle: {"collection": {"id": each.id, **values}}
        for handle, each in stored.items()
        if (
            values := differing(
                page_input(wanted[handle], shop.locale), page_input(each.category, shop.locale)
            )
        )
        and handle not in created
    }
    require(run("UpdateCollection", edits))
    changes = [
        Retranslation(users[handle][0], "categories", each.id, key, locale, text)
        for handle, each in stored.items()
        for key, locale, text in _retranslated(wanted[handle], each.category, shop.locales[1:])
    ]
    translate(changes, batch, client)
    switched = {
        h: each for h, each in stored.items() if shop.storefront and wanted[h].active != each.category.active
    }
    require(
        run("Unpublish", {h: _listing(c.id, c.channels) for h, c in switched.items() if c.category.active})
    )
    published = run(
        "Publish",
        {h: _listing(c.id, [shop.storefront]) for h, c in switched.items() if not c.category.active},
    )
    require(published)
    notes = [
        (users[handle][0], pending_note(stored[handle].id))
        for handle, answer in published.items()
        if answer.is_success and stored[handle].is_pending
    ]
    batch.pool("DeleteMetafields", notes)
    overview.refresh_collections(stored)


def forget_deleted_collections(drafts: Iterable[Draft], overview: Overview) -> None:
    """Have those products planned anew that were refused for a collection deleted since the run began."""
    refused = {
        draft: {category.key for category in draft.wanted.categories}
        for draft in drafts
        if any(step.startswith("collections") for fault in draft.faults for step in fault.path)
    }
    known = overview.shop.collections.keys() & {handle for handles in refused.values() for handle in handles}
    overview.refresh_collections(known)
    deleted = known - overview.shop.collections.keys()
    for draft in (each for each, handles in refused.items() if handles & deleted):
        draft.failure = Outdated("One of its collections was deleted in the shop.")


def pending_note(owner_id: str) -> Json:
    return {"ownerId": owner_id, "namespace": OWN_NAMESPACE, "key": PENDING}


def _new_attributes(draft: Draft) -> Iterator[tuple[Owner, Attribute]]:
    before = draft.current.attributes if draft.current else ()
    yield from (("PRODUCT", each) for each in draft.wanted.attributes if each not in before)
    for _, variant, old in draft.variants():
        yield from (
            ("PRODUCTVARIANT", each) for each in variant.attributes if not old or each not in old.attributes
        )


def _due_categories(draft: Draft, shop: Shop) -> Iterator[Category]:
    joined = {category.key: category for category in draft.current.categories} if draft.current else {}
    for category in (each for each in draft.wanted.categories if each != joined.get(each.key)):
        stored = shop.collections.get(category.key)
        # What the plan compared is whole. A collection that the product only joins keeps its other texts.
        whole = _laid_over(category, stored.category) if stored and category.key not in joined else category
        if stored is None or whole != stored.category:
            yield whole


def _laid_over(new: Category, old: Category) -> Category:
    seo = Seo(title=old.seo.title | new.seo.title, description=old.seo.description | new.seo.description)
    return old.but(
        name=old.name | new.name,
        description=old.description | new.description,
        slug=old.slug | new.slug,
        seo=seo,
        **new.stated(["active"]),
    )


def _creation(category: Category, members: Sequence[Draft], shop: Shop) -> Json:
    selections = [{"productId": draft.id} for draft in members]
    values = {
        **page_input(category, shop.locale),
        "handle": category.key,
        "sources": [{"source": {"title": "Products", "inclusion": {"selections": selections}}}],
    }
    is_due = category.active and shop.storefront
    return {"collection": values | ({"metafields": [note(PENDING, True)]} if is_due else {})}


def _listing(id_: str, channels: Sequence[str | None]) -> Json:
    return {"id": id_, "channels": [{"publicationId": each} for each in channels]}


def _retranslated(
    new: Category, old: Category, locales: Sequence[str]
) -> Iterator[tuple[str, str, str | None]]:
    before = page_texts(old)
    for key, texts in page_texts(new).items():
        yield from (
            (key, each, texts.get(each)) for each in locales if texts.get(each) != before[key].get(each)
        )
