"""One project's state."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from catalog_sync.sandbox.commercetools import errors
from catalog_sync.sandbox.commercetools.documents import Json
from catalog_sync.sandbox.commercetools.store import Table


@dataclass(frozen=True)
class Limits:
    """Those of a new project."""

    actions: int = 500
    document_bytes: int = 16 * 2**20
    embedded_variants: int = 100
    embedded_prices: int = 100
    modular_variants: int = 10_000
    standalone_prices: int = 50_000
    categories: int = 10_000
    product_types: int = 1_000


@dataclass
class Shop:
    project: Json
    tables: Mapping[str, Table]
    limits: Limits
    # By URL, the id of the product that an image was uploaded to, and the file.
    uploads: dict[str, tuple[str, bytes]] = field(default_factory=dict)

    def __getitem__(self, type_id: str) -> Table:
        return self.tables[type_id]

    @property
    def catalog_model(self) -> str:
        return str(self.project.get("productCatalogModel", "Classic"))

    @property
    def is_modular(self) -> bool:
        return self.catalog_model == "Modular"

    def resolve(self, type_id: str, index: str, value: str) -> str:
        """The id of the resource with that id or key. Types without a table have no resources."""
        for resource_id in self[type_id].ids_with(index, value) if type_id in self.tables else ():
            return resource_id
        message = f'There is no {type_id} with the {index} "{value}".'
        raise errors.refusal("ReferencedResourceNotFound", message, typeId=type_id, **{index: value})

    def is_taken(self, type_id: str, resource: Json, index: str, value: str) -> bool:
        return any(other != resource["id"] for other in self[type_id].ids_with(index, value))

    def claim(self, type_id: str, resource: Json, field: str, value: str | None) -> None:
        if value is not None and self.is_taken(type_id, resource, field, value):
            raise errors.duplicate_field(field, value)

    def claim_slug(self, type_id: str, resource: Json, slug: Json) -> None:
        for locale, text in slug.items():
            if self.is_taken(type_id, resource, f"slug.{locale}", text):
                raise errors.duplicate_field(f"slug.{locale}", text)
