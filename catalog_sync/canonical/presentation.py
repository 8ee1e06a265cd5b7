"""How something is shown to buyers: the fields that products and variants have in common."""

from typing import Literal, Self

from pydantic import model_validator

from catalog_sync.canonical.attribute import Attribute
from catalog_sync.canonical.base import Extensions, Key, Locale, Localized, Model, require_unique
from catalog_sync.canonical.category import Brand, Category
from catalog_sync.canonical.media import Media
from catalog_sync.canonical.seo import Seo

VisibilityLevel = Literal["hidden", "link", "search", "everywhere"]
"""Not at all; by its link only; by link and search; in listings too."""


class Visibility(Model):
    channel: Key
    level: VisibilityLevel
    main: bool = False
    """This is the shop's main storefront, which every shop has under some name."""

    @property
    def key(self) -> str:
        return self.channel


class Presentation(Model):
    """On a variant, an empty field means the product's, and attributes override the product's by key."""

    name: Localized = {}
    description: Localized = {}
    """HTML."""
    slug: Localized = {}
    seo: Seo = Seo()
    search_keywords: dict[Locale, tuple[str, ...]] = {}
    visibility: tuple[Visibility, ...] = ()
    brand: Brand | None = None
    tags: tuple[Key, ...] = ()
    categories: tuple[Category, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    media: tuple[Media, ...] = ()
    """In gallery order."""
    cover: Key | None = None
    """The key (origin, or else URL) of the cover, when that is not the first of `media`."""
    extensions: Extensions = {}

    @model_validator(mode="after")
    def _members_are_distinct(self) -> Self:
        require_unique("channel", (entry.key for entry in self.visibility))
        require_unique("category", (category.key for category in self.categories))
        require_unique("attribute", (attribute.key for attribute in self.attributes))
        require_unique("file", (media.key for media in self.media))
        return self
