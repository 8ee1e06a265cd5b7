"""Reading products from files, with what they refer to from the files beside them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.categories import empty_categories
from catalog_sync.adapters.commercetools.decode import read_family
from catalog_sync.adapters.commercetools.draft_imports import take_attribute_types
from catalog_sync.adapters.commercetools.draft_parts import ImportedParts, orphaned
from catalog_sync.adapters.commercetools.drafts import (
    as_resource,
    identity_of,
    is_draft,
    numbered,
    with_labels,
    with_master_data,
)
from catalog_sync.adapters.commercetools.family import Family, product_name
from catalog_sync.adapters.commercetools.guesswork import guess_type
from catalog_sync.adapters.commercetools.listing import Listing, parse
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import (
    Channel,
    CustomerGroup,
    InventoryEntry,
    Json,
    Part,
    PriceResource,
    ProductData,
    ProductResource,
    VariantResource,
)
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.adapters.commercetools.shared_losses import with_shared_losses
from catalog_sync.adapters.files.readings import located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.canonical import Loss, LossKind
from catalog_sync.canonical.base import require_unique
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import Extracted, Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.validation import explain

P = TypeVar("P", bound=Part)


def read_listings(listings: Mapping[str, Listing], settings: FileSettings) -> Iterator[Reading]:
    """`listings` are by endpoint. One that is not there says nothing."""
    with ExitStack() as stack:
        reader = _Reader(listings, settings, stack)
        faults = list(reader.gather())
        yield from with_shared_losses(reader.read(), reader.project)
        yield from faults
        # Products that were not read may be in any category.
        if not any(isinstance(fault, Gap | Rejected) for fault in faults):
            yield from empty_categories(reader.project, reader.categories_in_use)


@dataclass(frozen=True)
class _Waiting:
    """A product that has been parsed, and waits for all others to be."""

    file: str
    place: str
    family: Family
    losses: Sequence[Loss]
    is_draft: bool
    states_prices: bool


class _Reader:
    """The project's languages and types depend on all products, so those wait on disk until it is known."""

    def __init__(self, listings: Mapping[str, Listing], settings: FileSettings, stack: ExitStack) -> None:
        self._listings, self._settings, self._stack = listings, settings, stack
        self.project = Project(settings, ())
        self._type_keys: set[str] = set()
        """Those by which drafts name product types that the files lack."""
        self._declared: dict[str, str] = {}
        for table in (table for table in self.project.tables.values() if table.path in listings):
            for file, position, body in listings[table.path]:
                place = f"{file.name}, entry {position}"
                table.absorb([parse(table.model, self._resource(table.path, body), place)])
        # A product type may nest one that follows it in the files.
        self._type_keys -= self.project.types.by_id.keys()
        self._modules = self._grouped("variants", VariantResource)
        self._prices = self._grouped("standalone-prices", PriceResource)
        self._inventory = self._grouped("inventory", InventoryEntry)
        self._parts = ImportedParts(listings.get("product-variants"), listings.get("prices"), stack)
        self._families = stack.enter_context(Spool[_Waiting]())
        self.categories_in_use: set[str] = set()

    def gather(self) -> Iterator[Reading]:
        """Yields what cannot be read."""
        products, project = self._listings["products"], self.project
        locales: Counter[str] = Counter()
        by_type = defaultdict(list)
        count = typed = 0
        for count, (file, position, given) in enumerate(products, 1):
            place, body = f"{file.name}, product {position}", _unwrapped(given)
            typed += isinstance(body, dict) and "productType" in body
            try:
                waiting = self._waiting(body, file.name, place)
            except ValueError as error:
                fault = explain(error) if isinstance(error, ValidationError) else f"it {error}"
                yield from _rejection(body, place, fault)
                continue
            self._take_expanded(body, place)
            family = waiting.family
            locales.update(family.data.name.keys())
            project.product_names[family.product.id] = product_name(family)
            self.categories_in_use.update(each.id for each in family.data.categories)
            by_type[family.product.product_type.id].append(str(count))
            self._families.add(str(count), waiting)
        name = products.files[-1].name
        if count and not typed:
            raise InputError(f'{name} is not commercetools product JSON: nothing in it has a "productType".')
        if not products.is_whole:
            yield Gap(f"{name} holds {products.count} products, and is one page of a longer list.")
        project.languages = tuple(locale for locale, _ in locales.most_common()) or ("en",)
        for id_ in by_type.keys() - project.types.by_id.keys():
            families = (each.family for key in by_type[id_] for each in self._families.get(key))
            guessed = guess_type(id_, families, project.locale, self._declared)
            project.types.absorb([guessed.but(key=id_) if id_ in self._type_keys else guessed])
            if id_ not in self._type_keys:
                project.guessed_types.add(id_)
        yield from self._parts.orphans()
        for id_, modules in self._modules.groups() if self._modules else ():
            if id_ not in project.product_names:
                yield orphaned("variants", id_, [each.key or each.id for each in modules])

    def read(self) -> Iterator[Reading]:
        for waiting in self._families.values():
            prices, inventory = (
                _by_sku(self._prices, waiting.family),
                _by_sku(self._inventory, waiting.family),
            )
            family = replace(waiting.family, prices=prices, inventory=inventory)
            reading = read_family(family, self.project, waiting.file)
            if isinstance(reading, Extracted) and waiting.is_draft:
                reading = self._as_drafted(reading, waiting, family)
            yield located(reading, waiting.place)

    def _as_drafted(self, reading: Extracted, waiting: _Waiting, family: Family) -> Extracted:
        """Add what only a draft leaves open to the reading of its product."""
        product, losses = reading.product, Losses([*waiting.losses, *reading.losses])
        if not (waiting.states_prices or family.has_standalone_prices):
            product = product.map_variants(lambda variant: variant.without("prices"))
        if (key := family.product.product_type.id) in self._type_keys:
            reason = (
                "it is not in the files, so its attributes' types and labels are inferred from the values"
            )
            losses.add(LossKind.UNREADABLE, "product_type", key, reason, "Put it beside the products.")
        by_key = (loss.but(reason=loss.reason.replace("by id only", "by key or id only")) for loss in losses)
        return Extracted(product, list(by_key))

    def _waiting(self, body: Any, file: str, place: str) -> _Waiting:
        """Raises `ValueError` for a body that is no product."""
        losses, drafted, states_prices = Losses(), is_draft(body), True
        is_flat = isinstance(body, dict) and "masterData" not in body
        if drafted:
            joined = self._parts.joined(body, losses)
            states_prices = not self._parts.is_silent_on_prices(body)
            body = self._drafted(joined, losses)
        elif is_flat:
            # A projection is one version of a product's data, with the rest of the product beside it.
            body = with_master_data(body, published=body.get("published", True))
        if is_flat:
            # Parsed by itself, so that a fault is named as the file has it, and once.
            data = ProductData.model_validate(body["masterData"]["current"])
            body["masterData"] |= {"current": data, "staged": data}
        family = Family(ProductResource.model_validate(body), None, self._settings.data == "staged")
        if not family.variants and self._modules is not None:
            family = replace(family, modules=self._modules.get(family.product.id))
        require_unique("variant id", (str(variant.id) for variant in family.variants))
        return _Waiting(file, place, family, losses, drafted, states_prices)

    def _drafted(self, draft: Json, losses: Losses) -> Json:
        if identity_of(draft) is None:
            raise ValueError('has no "id", and neither the "key" nor the "slug" of a draft')
        if "publish" not in draft and "published" not in draft:
            reason = 'its draft does not say "publish", so it is read as commercetools would: not on sale'
            remedy = 'To put it on sale, give its draft "publish": true.'
            losses.add(LossKind.GENERATED, "status", "draft", reason, remedy)
        body = with_labels(self._resource("products", draft), self.project)
        data = body["masterData"]["current"]
        # Jobs have linked the variants in the files that we write by their positions.
        if not self._listings["products"].of_drafts and isinstance(data["variants"], list):
            variants = [data["masterVariant"], *data["variants"]]
            stated = variants if draft.get("masterVariant") else variants[1:]
            data["masterVariant"], *data["variants"] = numbered(stated, by_name=True) or [None]
        product: Json = body
        return product

    def _resource(self, endpoint: str, body: Any) -> Any:
        if not is_draft(body):
            return body
        if endpoint in ("products", "variants"):
            self._declared |= take_attribute_types(body)
        return as_resource(endpoint, body, self._id_for)

    def _id_for(self, type_id: str, key: str) -> str:
        """Resolve a draft's reference. A key is all that is needed of a channel or a customer group."""
        project = self.project
        if type_id in project.tables and (found := project.tables[type_id].get(key)):
            return str(found.id)
        if type_id == "channel":
            project.channels.absorb([Channel(id=key, key=key)])
        elif type_id == "customer-group":
            project.groups.absorb([CustomerGroup(id=key, key=key, name=key)])
        elif type_id == "product-type":
            self._type_keys.add(key)
        return key

    def _take_expanded(self, body: Any, place: str) -> None:
        tables = self.project.tables
        for type_id, each in _expansions(body):
            if type_id in tables and not (
                isinstance(each, dict) and str(each.get("id")) in tables[type_id].by_id
            ):
                tables[type_id].absorb(
                    [parse(tables[type_id].model, each, f"{place}, its expanded {type_id}")]
                )

    def _grouped(self, endpoint: str, model: type[P]) -> Spool[P] | None:
        """By product id or SKU."""
        if (listing := self._listings.get(endpoint)) is None:
            return None
        spool = self._stack.enter_context(Spool[P]())
        for file, position, body in listing:
            each = parse(model, self._resource(endpoint, body), place := f"{file.name}, entry {position}")
            spool.add(
                each.product.id if isinstance(each, VariantResource) else getattr(each, "sku", None) or "",
                each,
            )
            self._take_expanded(body, place)
        if not listing.is_whole:
            # What is missing from it would look like variants, prices or stock that were removed.
            raise InputError(
                f"{listing.files[-1].name} is one page of a longer list. Export all of it, or leave it out."
            )
        return spool


def _by_sku(spool: Spool[P] | None, family: Family) -> dict[str, list[P]] | None:
    return None if spool is None else {sku: spool.get(sku) for sku in family.skus}


def _unwrapped(body: Any) -> Any:
    """Take the projection out of a result of Product Search."""
    return body.get("productProjection") or body if isinstance(body, dict) else body


def _rejection(body: Any, place: str, fault: str) -> Iterator[Reading]:
    id_ = identity_of(body) if is_draft(body) else body.get("id") if isinstance(body, dict) else None
    if id_ and isinstance(id_, str):
        yield Rejected(id_, f"{place}: {fault}.", place, is_off_sale=_is_unpublished(body))
    else:
        yield Rejected(place, f"{place}: {fault}.", place)
        yield Gap(f"{place} is damaged, and has no id.")


def _is_unpublished(body: Json) -> bool:
    """Tell whether a product, a projection or a draft says in so many words that it is not published."""
    holder = body.get("masterData", body)
    return isinstance(holder, dict) and holder.get("publish", holder.get("published")) is False


def _expansions(value: Any) -> Iterator[tuple[str, Any]]:
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict):
            if value.get("obj") is not None and isinstance(value.get("typeId"), str):
                yield value["typeId"], value["obj"]
            waiting += value.values()
        elif isinstance(value, list):
            waiting += value
