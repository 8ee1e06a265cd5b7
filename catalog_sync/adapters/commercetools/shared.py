"""Creating what products refer to, and adding what it lacks, before the products are written."""

from collections.abc import Sequence
from typing import TypeVar

from catalog_sync.adapters.commercetools.categories import category_actions, category_draft
from catalog_sync.adapters.commercetools.client import Client, Declined
from catalog_sync.adapters.commercetools.definitions import type_actions
from catalog_sync.adapters.commercetools.encode import tax_label, tax_of
from catalog_sync.adapters.commercetools.evolution import NEW, Evolution
from catalog_sync.adapters.commercetools.keys import is_key
from catalog_sync.adapters.commercetools.offers import channel_roles
from catalog_sync.adapters.commercetools.project import Project, Table
from catalog_sync.adapters.commercetools.resources import Definition, Json, Resource, TypeResource, present
from catalog_sync.adapters.commercetools.taxes import decode_tax, rate_draft
from catalog_sync.adapters.commercetools.variant_actions import action
from catalog_sync.canonical import Category, Product, TaxClass
from catalog_sync.errors import OutcomeUnknown

R = TypeVar("R", bound=Resource)


class Shared:
    """Raises `Declined` or `OutcomeUnknown`, after reading the table concerned again."""

    def __init__(self, client: Client, project: Project) -> None:
        self._client, self._project = client, project

    def provide(self, product: Product, current: Product | None) -> None:
        """All but its type."""
        if tax := tax_of(product, current):
            self._tax(tax)
        for category in (node for each in product.categories for node in each.lineage):
            self._category(category)
        for key, roles in channel_roles(product).items():
            self._channel(key, roles)
        prices = (price for variant in product.variants for price in variant.prices)
        for name in dict.fromkeys(price.customer_group for price in prices):
            if name and self._project.groups.get(name) is None:
                self._create(
                    self._project.groups, present(groupName=name, key=name if is_key(name) else None)
                )

    def evolve(self, evolution: Evolution) -> None:
        types, changed = self._project.types, evolution.changed()
        # A nested type is reached after the one that holds it, and must be created before it.
        for kind in reversed(changed):
            if types.get(kind.key or kind.id) is None:
                definitions = [each.draft() for each in self._resolved(kind).attributes]
                self._create(types, kind.draft("id", "version") | {"attributes": definitions})
        for kind in changed:
            stored = types.by_id[types.id_for(kind.key or kind.id)]
            self._update(types, stored, type_actions(self._resolved(kind), stored))

    def _resolved(self, kind: TypeResource) -> TypeResource:
        """With the real ids of nested types, less the definitions whose nested type is still to come."""

        def resolved(definition: Definition) -> Definition | None:
            element = definition.type.element
            if element.type_reference is None or not element.type_reference.id.startswith(NEW):
                return definition
            nested = self._project.types.get(element.type_reference.id.removeprefix(NEW))
            element = element.but(type_reference=nested and element.type_reference.but(id=nested.id))
            return definition.but(type=definition.type.with_element(element)) if nested else None

        return kind.but(attributes=tuple(filter(None, map(resolved, kind.attributes))))

    def _tax(self, tax: TaxClass) -> None:
        taxes = self._project.taxes
        if stored := taxes.get(tax_label(tax)):
            held = {rate.key for rate in decode_tax(stored).countries}
            lacking = (rate for rate in tax.countries if rate.key not in held)
            self._update(taxes, stored, [action("addTaxRate", taxRate=rate_draft(rate)) for rate in lacking])
        else:
            self._create(
                taxes, present(name=tax.name, key=tax.key, rates=list(map(rate_draft, tax.countries)))
            )

    def _category(self, category: Category) -> None:
        categories = self._project.categories
        if stored := categories.get(category.key):
            self._update(categories, stored, category_actions(category, stored))
        else:
            self._create(categories, category_draft(category, self._project))

    def _channel(self, key: str, roles: list[str]) -> None:
        channels = self._project.channels
        if (stored := channels.get(key)) is None:
            self._create(channels, {"key": key, "roles": roles})
        elif lacking := [role for role in roles if role not in stored.roles]:
            self._update(channels, stored, [action("addRoles", roles=lacking)])

    def _create(self, table: Table[R], draft: Json) -> None:
        try:
            table.absorb([self._client.create(table.path, table.model, draft)])
        except (Declined, OutcomeUnknown):
            table.absorb(self._client.every(table.path, table.model))
            raise

    def _update(self, table: Table[R], stored: R, actions: Sequence[Json]) -> None:
        try:
            table.absorb([self._client.update(table.path, table.model, stored, actions)] if actions else [])
        except (Declined, OutcomeUnknown):
            table.absorb(self._client.every(table.path, table.model))
            raise
