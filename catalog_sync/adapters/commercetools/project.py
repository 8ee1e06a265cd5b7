"""What a project's products share: its settings, and the resources that they refer to."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from catalog_sync.adapters.commercetools import resources
from catalog_sync.adapters.commercetools.keys import as_key
from catalog_sync.adapters.commercetools.resources import Resource
from catalog_sync.adapters.commercetools.settings import CatalogSettings
from catalog_sync.canonical.base import Extensions
from catalog_sync.canonical.identity import fold_name

NAMESPACE = "commercetools"
R = TypeVar("R", bound=Resource)


class Table(Generic[R]):
    """Resources of one kind. Keys are optional, so a resource without one goes by its name or id."""

    def __init__(self, path: str, model: type[R]) -> None:
        self.path, self.model = path, model
        self.by_id: dict[str, R] = {}
        self._by_label: dict[str, str] = {}
        self._by_name: dict[str, dict[str, None]] = {}
        self._by_slug: dict[tuple[str, str], str] = {}

    def __iter__(self) -> Iterator[R]:
        return iter(self.by_id.values())

    def absorb(self, found: Iterable[R]) -> None:
        for resource in found:
            self.by_id[resource.id] = resource
            self._by_label[label_of(resource)] = resource.id
            self._by_slug.update(dict.fromkeys(getattr(resource, "slug", {}).items(), resource.id))
            for name in _names(resource):
                self._by_name.setdefault(name, {})[resource.id] = None

    def get(self, label: str) -> R | None:
        return self.by_id.get(self._by_label.get(label, ""))

    def with_slug(self, locale: str, slug: str) -> R | None:
        return self.by_id.get(self._by_slug.get((locale, slug), ""))

    def named(self, *names: str) -> list[R]:
        ids = {id_: None for name in names for id_ in self._by_name.get(fold_name(name), ())}
        return [self.by_id[id_] for id_ in ids]

    def find(self, label: str) -> R | None:
        """By key, or else by a name that only one has."""
        named = self.named(label)
        return self.get(label) or (named[0] if len(named) == 1 else None)

    def by_source_key(self, key: str) -> R | None:
        """Find the one with this key, or with the key that stands for it where it is not a valid one."""
        return self.get(key) or self.get(as_key(key))

    def id_for(self, label: str) -> str:
        return self._by_label[label]


def label_of(resource: Resource) -> str:
    """What the canonical model calls it."""
    has_unique_name = isinstance(resource, resources.CustomerGroup | resources.TaxCategory)
    return resource.key or (getattr(resource, "name", "") if has_unique_name else resource.id)


def _names(resource: Resource) -> set[str]:
    name = getattr(resource, "name", None) or {}
    return set(map(fold_name, [name] if isinstance(name, str) else name.values()))


@dataclass
class Project:
    settings: CatalogSettings
    languages: tuple[str, ...]
    currencies: tuple[str, ...] = ()
    countries: tuple[str, ...] = ()
    is_modular: bool = False
    guessed_types: set[str] = field(default_factory=set)
    """The ids of the product types that a file lacks, and that were made up from its values."""
    product_names: dict[str, str] = field(default_factory=dict)
    """By id, what a source calls the products that attributes refer to."""
    product_ids: dict[str, str] = field(default_factory=dict)
    """The reverse, in a target."""

    def __post_init__(self) -> None:
        self.types = Table("product-types", resources.TypeResource)
        self.categories = Table("categories", resources.CategoryResource)
        self.taxes = Table("tax-categories", resources.TaxCategory)
        self.channels = Table("channels", resources.Channel)
        self.groups = Table("customer-groups", resources.CustomerGroup)

    @property
    def tables(self) -> Mapping[str, Table[Any]]:
        """By the type id that references give."""
        return {
            "product-type": self.types,
            "category": self.categories,
            "tax-category": self.taxes,
            "channel": self.channels,
            "customer-group": self.groups,
        }

    @property
    def locale(self) -> str:
        return self.settings.locale or self.languages[0]

    def text(self, texts: Mapping[str, str]) -> str | None:
        """The one to keep where there is room for only one."""
        return texts.get(self.locale) or (texts[min(texts)] if texts else None)


def extension(**values: Any) -> Extensions:
    stated = resources.present(**values)
    return {NAMESPACE: stated} if stated else {}


def particulars(thing: Any) -> Mapping[str, Any]:
    """Our extension of any canonical value."""
    found: Mapping[str, Any] = thing.extensions.get(NAMESPACE, {})
    return found
