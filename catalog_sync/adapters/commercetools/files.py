"""commercetools JSON as a source: a folder of paged responses, a single one, or one product.

Products may be projections, and references may be expanded.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from catalog_sync.adapters.commercetools.decode import read_family
from catalog_sync.adapters.commercetools.family import Family, product_name
from catalog_sync.adapters.commercetools.guesswork import guess_type
from catalog_sync.adapters.commercetools.project import Project
from catalog_sync.adapters.commercetools.resources import (
    InventoryEntry,
    Part,
    PriceResource,
    ProductResource,
    VariantResource,
)
from catalog_sync.adapters.commercetools.settings import FileSettings
from catalog_sync.adapters.jsonfile import read_json
from catalog_sync.canonical.reading import Gap, Reading, Rejected
from catalog_sync.errors import InputError
from catalog_sync.validation import explain

P = TypeVar("P", bound=Part)
_PRODUCT_FILES = ("products.json", "product-projections.json")


def scan(path: Path, settings: FileSettings) -> Iterator[Reading]:
    file = next((path / name for name in _PRODUCT_FILES if (path / name).exists()), path)
    if file.is_dir():
        raise InputError(
            f"{path} has no products.json. A commercetools folder holds one response per resource."
        )
    found, is_whole = _results(file, settings)
    if found and not any(isinstance(body, dict) and "productType" in body for body in found):
        raise InputError(f'{file.name} is not commercetools product JSON: nothing in it has a "productType".')
    if not is_whole:
        yield Gap(f"{file.name} holds {len(found)} products, and is one page of a longer list.")
    products = []
    for position, body in enumerate(found, 1):
        try:
            products.append(ProductResource.model_validate(_as_product(body)))
        except ValidationError as error:
            yield from _rejection(body, f"{file.name}, product {position}", explain(error))
    side = _SideFiles(path if path.is_dir() else None, settings)
    families = side.families(products)
    project = side.project(families, found)
    yield from (read_family(family, project, file.name) for family in families)


def _rejection(body: Any, place: str, fault: str) -> Iterator[Reading]:
    id_ = body.get("id") if isinstance(body, dict) else None
    yield Rejected(id_ if id_ and isinstance(id_, str) else place, f"{place}: {fault}.", place)
    if not (id_ and isinstance(id_, str)):
        yield Gap(f"{place} is damaged, and has no id.")


def _results(path: Path, settings: FileSettings) -> tuple[list[Any], bool]:
    """The resources in a file, and whether they are all that there are."""
    document = read_json(path, settings.encoding)
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document], True
    if "statusCode" in document and "results" not in document:
        raise InputError(f"{path.name} holds an error response in place of results. Request it again.")
    found = document.get("results", [document])
    if not isinstance(found, list):
        raise InputError(f'{path.name}: "results" should be a list.')
    total = document.get("total")
    is_cut = total > len(found) if isinstance(total, int) else document.get("limit") == len(found)
    return found, not (is_cut or document.get("offset"))


def _as_product(body: Any) -> Any:
    """A projection is one version of a product's data, with the rest of the product beside it."""
    if not isinstance(body, dict) or "masterData" in body:
        return body
    return body | {"masterData": {"published": body.get("published", True), "current": body, "staged": body}}


class _SideFiles:
    def __init__(self, folder: Path | None, settings: FileSettings) -> None:
        self._folder, self._settings = folder, settings

    def families(self, products: list[ProductResource]) -> list[Family]:
        modules = self._grouped("variants", VariantResource)
        prices = self._grouped("standalone-prices", PriceResource)
        inventory = self._grouped("inventory", InventoryEntry)
        family = (Family(each, None, self._settings.data == "staged", prices, inventory) for each in products)
        return [
            each if each.variants or not modules else replace(each, modules=modules[each.product.id])
            for each in family
        ]

    def project(self, families: list[Family], bodies: list[Any]) -> Project:
        locales = Counter(locale for family in families for locale in family.data.name)
        project = Project(self._settings, tuple(locale for locale, _ in locales.most_common()) or ("en",))
        expanded = defaultdict(list)
        for type_id, body in _expansions(bodies):
            expanded[type_id].append(body)
        for type_id, table in project.tables.items():
            table.absorb(_parse(table.model, expanded[type_id], f"An expanded {type_id} reference"))
            table.absorb(self._read(table.path, table.model) or ())
        for id_ in {family.product.product_type.id for family in families} - project.types.by_id.keys():
            of_type = (family for family in families if family.product.product_type.id == id_)
            project.types.absorb([guess_type(id_, of_type, project.locale)])
            project.guessed_types.add(id_)
        project.product_names.update((family.product.id, product_name(family)) for family in families)
        return project

    def _grouped(self, name: str, model: type[P]) -> dict[str, list[P]] | None:
        """By product id or SKU. `None` if there is no such file, which then says nothing."""
        found = self._read(name, model)
        grouped = defaultdict(list)
        for each in found or ():
            grouped[
                each.product.id if isinstance(each, VariantResource) else getattr(each, "sku", "")
            ].append(each)
        return None if found is None else grouped

    def _read(self, name: str, model: type[P]) -> list[P] | None:
        path = self._folder and self._folder / f"{name}.json"
        if path is None or not path.exists():
            return None
        found, is_whole = _results(path, self._settings)
        if not is_whole and model in (VariantResource, PriceResource, InventoryEntry):
            # What is missing from it would look like variants, prices or stock that were removed.
            raise InputError(f"{path.name} is one page of a longer list. Export all of it, or leave it out.")
        return _parse(model, found, path.name)


def _parse(model: type[P], found: list[Any], place: str) -> list[P]:
    parsed = []
    for position, body in enumerate(found, 1):
        try:
            parsed.append(model.model_validate(body))
        except ValidationError as error:
            raise InputError(f"{place}, entry {position}: {explain(error)}.") from None
    return parsed


def _expansions(value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict) and "obj" in value and isinstance(value.get("typeId"), str):
        yield value["typeId"], value["obj"]
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _expansions(item)
