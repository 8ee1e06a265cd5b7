"""How something is shown to buyers: the fields that products and variants have in common."""

from typing import Literal, Self

from pydantic import model_validator

from catalog_sync.canonical.attribute import Attribute
from catalog_sync.canonical.base import EMPTY, Extensions, Key, Locale, Localized, Model, require_unique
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

    name: Localized = EMPTY
    description: Localized = EMPTY
    """HTML."""
    slug: Localized = EMPTY
    seo: Seo = Seo()
    search_keywords: dict[Locale, tuple[str, ...]] = EMPTY
    visibility: tuple[Visibility, ...] = ()
    brand: Brand | None = None
    tags: tuple[Key, ...] = ()
    categories: tuple[Category, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    media: tuple[Media, ...] = ()
    """In gallery order."""
    cover: Key | None = None
    """The key (origin, or else URL) of the cover, when that is not the first of `media`."""
    extensions: Extensions = EMPTY

    @model_validator(mode="after")
    def _members_are_distinct(self) -> Self:
        for what, members in (
            ("channel", self.visibility),
            ("category", self.categories),
            ("attribute", self.attributes),
            ("file", self.media),
        ):
            if len(members) > 1:
                require_unique(what, [member.key for member in members])
        return self
