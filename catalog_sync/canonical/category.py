"""The category tree and brands."""

from catalog_sync.canonical.base import EMPTY, Localized, Named
from catalog_sync.canonical.seo import Seo


class Category(Named):
    """A node of the tree. It carries its ancestors, so that a product can travel alone."""

    parent: "Category | None" = None
    slug: Localized = EMPTY
    description: Localized = EMPTY
    """HTML."""
    seo: Seo = Seo()
    active: bool = True
    """False hides the category's own page from buyers. Its products stay on sale."""

    @property
    def lineage(self) -> tuple["Category", ...]:
        """From the top of the tree down to this category."""
        return (*self.parent.lineage, self) if self.parent else (self,)


class Brand(Named):
    description: Localized = EMPTY
    """HTML."""
    url: str | None = None
