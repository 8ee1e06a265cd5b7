"""Reading products from files, with what they refer to from the files beside them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.decode import read_family
from catalog_sync.adapters.commercetools.drafts import with_labels
from catalog_sync.adapters.commercetools.family import Family, product_name
from catalog_sync.adapters.commercetools.guesswork import guess_type
from catalog_sync.adapters.commercetools.listing import Listing, parse
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import (
    InventoryEntry,
    Part,
    PriceResource,
    ProductResource,
    VariantResource,
)
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.adapters.files.readings import located
from catalog_sync.adapters.files.spool import Spool
from catalog_sync.canonical.reading import Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.validation import explain

P = TypeVar("P", bound=Part)


def read_listings(listings: Mapping[str, Listing], settings: FileSettings) -> Iterator[Reading]:
    """`listings` are by endpoint. One that is not there says nothing."""
    with ExitStack() as stack:
        reader = _Reader(listings, settings, stack)
        faults = list(reader.gather())
        yield from reader.read()
        yield from faults


class _Reader:
    """The project's languages and types depend on all products, so those wait on disk until it is known."""

    def __init__(self, listings: Mapping[str, Listing], settings: FileSettings, stack: ExitStack) -> None:
        self._listings, self._settings, self._stack = listings, settings, stack
        self._project = Project(settings, ())
        for table in (table for table in self._project.tables.values() if table.path in listings):
            table.absorb(listings[table.path].parsed(table.model))
        self._modules = self._grouped("variants", VariantResource)
        self._prices = self._grouped("standalone-prices", PriceResource)
        self._inventory = self._grouped("inventory", InventoryEntry)
        self._families = stack.enter_context(Spool[tuple[str, str, Family]]())

    def gather(self) -> Iterator[Reading]:
        """Yields what cannot be read."""
        products, project = self._listings["products"], self._project
        locales: Counter[str] = Counter()
        untyped = defaultdict(list)
        count = typed = 0
        for count, (file, position, body) in enumerate(products, 1):
            place = f"{file.name}, product {position}"
            typed += isinstance(body, dict) and "productType" in body
            try:
                family = self._family(body)
            except ValidationError as error:
                yield from _rejection(body, place, explain(error))
                continue
            self._take_expanded(body, place)
            locales.update(family.data.name.keys())
            project.product_names[family.product.id] = product_name(family)
            untyped[family.product.product_type.id].append(str(count))
            self._families.add(str(count), (file.name, place, family))
        name = products.files[-1].name
        if count and not typed:
            raise InputError(f'{name} is not commercetools product JSON: nothing in it has a "productType".')
        if not products.is_whole:
            yield Gap(f"{name} holds {products.count} products, and is one page of a longer list.")
        project.languages = tuple(locale for locale, _ in locales.most_common()) or ("en",)
        for id_ in untyped.keys() - project.types.by_id.keys():
            families = (family for key in untyped[id_] for *_, family in self._families.get(key))
            project.types.absorb([guess_type(id_, families, project.locale)])
            project.guessed_types.add(id_)

    def read(self) -> Iterator[Reading]:
        for name, place, family in self._families.values():
            prices, inventory = _by_sku(self._prices, family), _by_sku(self._inventory, family)
            yield located(
                read_family(replace(family, prices=prices, inventory=inventory), self._project, name), place
            )

    def _family(self, body: Any) -> Family:
        if isinstance(body, dict) and self._listings["products"].of_drafts:
            body = with_labels(body, self._project)
        elif isinstance(body, dict) and "masterData" not in body:
            # A projection is one version of a product's data, with the rest of the product beside it.
            body = body | {
                "masterData": {"published": body.get("published", True), "current": body, "staged": body}
            }
        family = Family(ProductResource.model_validate(body), None, self._settings.data == "staged")
        if family.variants or self._modules is None:
            return family
        return replace(family, modules=self._modules.get(family.product.id))

    def _take_expanded(self, body: Any, place: str) -> None:
        tables = self._project.tables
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
            each = parse(model, body, place := f"{file.name}, entry {position}")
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


def _rejection(body: Any, place: str, fault: str) -> Iterator[Reading]:
    id_ = body.get("id") if isinstance(body, dict) else None
    yield Rejected(id_ if id_ and isinstance(id_, str) else place, f"{place}: {fault}.", place)
    if not (id_ and isinstance(id_, str)):
        yield Gap(f"{place} is damaged, and has no id.")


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
