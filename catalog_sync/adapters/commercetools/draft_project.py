"""A project that exists only as drafts: what a file's products share."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

from catalog_sync.adapters.commercetools.categories import POSITION, category_draft
from catalog_sync.adapters.commercetools.drafts import as_resource, by_key
from catalog_sync.adapters.commercetools.encode import tax_label, tax_of
from catalog_sync.adapters.commercetools.evolution import Evolution
from catalog_sync.adapters.commercetools.keys import as_key
from catalog_sync.adapters.commercetools.layout import lay_out
from catalog_sync.adapters.commercetools.listing import parse
from catalog_sync.adapters.commercetools.offers import channel_roles
from catalog_sync.adapters.commercetools.project import Project, extension, particulars
from catalog_sync.adapters.commercetools.resources import Json, present
from catalog_sync.adapters.commercetools.taxes import rate_draft
from catalog_sync.canonical import (
    Attribute,
    AttributeDefinition,
    Category,
    LossKind,
    Product,
    TaxClass,
    Variant,
)
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation

P = TypeVar("P", bound=Presentation)
_LIVE = "Sync to the live project, or set it there."


class DraftProject(Project):
    """As in a live project, what is shared only ever gains."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._drafts: dict[str, dict[str, Json]] = defaultdict(dict)
        self._group_names: dict[str, str] = {}

    def with_group_keys(self, variant: Variant) -> Variant:
        """A draft names a customer group by its key. The name is kept for when the group is written."""

        def key_of(name: str) -> str:
            self._group_names.setdefault(as_key(name), name)
            return as_key(name)

        return variant.revised(
            prices=tuple(
                price.revised(customer_group=price.customer_group and key_of(price.customer_group))
                for price in variant.prices
            )
        )

    def drafts(self, endpoint: str) -> Iterable[Json]:
        return self._drafts[endpoint].values()

    def load(self, endpoint: str, draft: Json, place: str = "A draft") -> None:
        table = next(table for table in self.tables.values() if table.path == endpoint)
        resource = parse(table.model, as_resource(endpoint, draft), f"{place}, {endpoint}")
        table.absorb([resource])
        self._drafts[endpoint][resource.id] = draft

    def provide(self, product: Product, current: Product | None) -> None:
        """All that it refers to. May raise `Refusal`."""
        if tax := tax_of(product, current):
            self._tax(tax)
        for category in (node for each in product.categories for node in each.lineage):
            self._category(category)
        prices = [price for variant in product.variants for price in variant.prices]
        for key, roles in channel_roles(product).items():
            held = self._drafts["channels"].get(key, {"key": key})
            self.load("channels", held | {"roles": sorted({*roles, *held.get("roles", ())})})
        for key in filter(None, (price.customer_group for price in prices)):
            if self.groups.get(key) is None:
                self.load("customer-groups", {"key": key, "groupName": self._group_names.get(key, key)})
        lay_out(product, current, evolution := Evolution(self, Losses()))
        for kind in evolution.changed():
            self.load("product-types", kind.draft("id", "version"))

    def _tax(self, tax: TaxClass) -> None:
        key = self.taxes.id_for(tax_label(tax)) if self.taxes.get(tax_label(tax)) else tax.key
        held = self._drafts["tax-categories"].get(key or "", present(name=tax.name, key=key))
        rates = {(rate["country"], rate.get("state")): rate for rate in held.get("rates", ())}
        if lacking := [rate_draft(rate) for rate in tax.countries if (rate.country, rate.state) not in rates]:
            self.load("tax-categories", held | {"rates": [*rates.values(), *lacking]})
        elif self.taxes.get(tax_label(tax)) is None:
            self.load("tax-categories", held)

    def _category(self, category: Category) -> None:
        draft = by_key(category_draft(category, self))
        held = self._drafts["categories"].get(category.key, {})
        for name in held.keys() - {"parent"}:
            draft[name] = draft.get(name, {}) | held[name] if isinstance(held[name], dict) else held[name]
        if draft != held:
            self.load("categories", draft)


def without_ids(product: Product, losses: Losses) -> Product:
    """Less what a draft can say only by ids, which exist once the drafts have been sent."""

    def needs_ids(each: Attribute | AttributeDefinition) -> bool:
        declared = str(particulars(each).get("type", ""))
        return each.type == "reference" or declared.endswith(("nested", " reference"))

    kind = product.product_type
    dropped = {each.key for each in kind.attributes if needs_ids(each)} if kind else set()

    def without_references(shown: P) -> P:
        lost = [each for each in shown.attributes if each.key in dropped or needs_ids(each)]
        for each in lost:
            reason = "references and nested attributes go by ids, which only the project can give"
            losses.add(LossKind.UNSUPPORTED, "attributes", each.key, reason, _LIVE)
        return shown.revised(attributes=tuple(each for each in shown.attributes if each not in lost))

    def unplaced(category: Category) -> Category:
        if hint := particulars(category).get(POSITION):
            reason = (
                "a product's place in a category goes by the category's id, which only the project can give"
            )
            losses.add(LossKind.UNSUPPORTED, "categories", f"{category.key}: {hint}", reason, _LIVE)
        return category.revised(extensions=extension(**{**particulars(category), POSITION: None}))

    return (
        without_references(product)
        .revised(
            categories=tuple(map(unplaced, product.categories)),
            product_type=kind
            and kind.revised(attributes=tuple(each for each in kind.attributes if each.key not in dropped)),
        )
        .map_variants(without_references)
    )
