"""Which of the target's languages each of the source's goes to."""

from collections.abc import Collection

from catalog_sync.canonical import Product
from catalog_sync.canonical.capabilities import Capabilities


class Languages:
    def __init__(self, product: Product, capabilities: Capabilities) -> None:
        # Sorted, so that all products send the same one of two locales that compete for a language.
        self._given = list(
            dict.fromkeys([*sorted(product.name), *sorted({*product.description, *product.slug})])
        )
        self._offered = offered = (
            (*self._given, "und") if capabilities.holds_everything else capabilities.locales
        )
        self._needs_default = capabilities.text.needs_default_locale
        self._routes: dict[str, str | None] = {}
        self.default = offered[0]
        self.stand_in: str | None = None
        """The source's locale that fills the target's default one, where the source's own do not suffice."""
        if self._given and not self.suffice(self.spoken):
            self.stand_in = self._given[0]
            self._routes[self.stand_in] = self._routes[self.stand_in] or self.default

    @property
    def spoken(self) -> Collection[str]:
        """The target's locales that the source speaks for."""
        return {target for locale in self._given if (target := self.route(locale))}

    def suffice(self, locales: Collection[str]) -> bool:
        """Whether the target takes a name in just these."""
        return self.default in locales if self._needs_default else bool(locales)

    def route(self, locale: str) -> str | None:
        """The same locale, or else a free one of the same language."""
        if locale not in self._routes:
            taken = {*self._given, *self._routes.values()}
            kin = (
                other
                for other in self._offered
                if _language(other) == _language(locale) and other not in taken
            )
            self._routes[locale] = locale if locale in self._offered else next(kin, None)
        return self._routes[locale]


def _language(locale: str) -> str:
    return locale.partition("-")[0]
