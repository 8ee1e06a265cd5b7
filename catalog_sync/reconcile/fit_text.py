"""Fitting texts to the target's languages and limits."""

import re
from collections.abc import Callable, Mapping
from typing import TypeVar

from catalog_sync.canonical import (
    Attribute,
    Category,
    ChoiceAttribute,
    LocalizedAttribute,
    LossKind,
    Product,
    ProductType,
    Seo,
    TextAttribute,
    Variant,
)
from catalog_sync.canonical.base import Localized, Named
from catalog_sync.canonical.capabilities import Capabilities
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.markup import same_text
from catalog_sync.canonical.presentation import Presentation
from catalog_sync.reconcile.languages import Languages

N = TypeVar("N", bound=Named)
P = TypeVar("P", bound=Presentation)
T = TypeVar("T")
TAG_START = re.compile(r"<(?!\s)")
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def fit_texts(product: Product, languages: Languages, capabilities: Capabilities, losses: Losses) -> Product:
    texts = _Texts(languages, capabilities, losses)
    options = tuple(
        texts.named(option, "options").but(
            values=tuple(texts.named(value, "options.values") for value in option.values)
        )
        for option in product.options
    )
    kind = product.product_type and texts.product_type(product.product_type)
    return texts.presentation(product).revised(options=options, product_type=kind).map_variants(texts.variant)


def add_stand_ins(
    product: Product, current: Product | None, sent: Product | None, languages: Languages, losses: Losses
) -> Product:
    """Fill the default language from the source's, except where the merchant has translated a text."""
    if languages.stand_in is None:
        return product
    default, origin = languages.default, languages.route(languages.stand_in)
    reason = f"the source has no text in {default}, the target's default language, so another stands in"
    losses.add(
        LossKind.ADJUSTED, "name", languages.stand_in, reason, "Translate it in the source or the target."
    )

    def filled(texts_of: Callable[[Product], Localized]) -> Localized:
        texts = texts_of(product)
        shown = texts_of(current).get(default) if current else None
        ours = [*texts.values(), texts_of(sent).get(default, "") if sent else ""]
        is_free = shown is None or any(same_text(shown, text) for text in ours)
        return {default: texts[origin], **texts} if origin in texts and is_free else texts

    seo = product.seo.revised(
        title=filled(lambda product: product.seo.title),
        description=filled(lambda product: product.seo.description),
        keywords=filled(lambda product: product.seo.keywords),
    )
    return product.revised(
        name=filled(lambda product: product.name),
        description=filled(lambda product: product.description),
        slug=filled(lambda product: product.slug),
        seo=seo,
    )


class _Texts:
    def __init__(self, languages: Languages, capabilities: Capabilities, losses: Losses) -> None:
        self._languages, self._losses = languages, losses
        self._title, self._limits = capabilities.title, capabilities.text

    def variant(self, variant: Variant) -> Variant:
        tax = variant.tax and variant.tax.revised(
            name=variant.tax.name and self._plain(variant.tax.name, "tax.name")
        )
        return self.presentation(variant).revised(
            barcode=variant.barcode and self._plain(variant.barcode, "barcode"), tax=tax
        )

    def product_type(self, kind: ProductType) -> ProductType:
        definitions = tuple(
            self.named(definition, "attributes").revised(
                choices=tuple(self.named(choice, "attributes.value") for choice in definition.choices)
            )
            for definition in kind.attributes
        )
        return self.named(kind, "product_type").revised(attributes=definitions)

    def presentation(self, shown: P) -> P:
        brand = shown.brand and self.named(shown.brand, "brand")
        keywords = self._routed(shown.search_keywords, "search_keywords")
        return shown.revised(
            name=self._localized(shown.name, "name"),
            description=self._html(shown.description, "description"),
            slug=self._localized(shown.slug, "slug"),
            seo=self._seo(shown.seo, "seo"),
            search_keywords={locale: words for locale, words in keywords.items() if words},
            brand=brand and brand.revised(description=self._html(brand.description, "brand.description")),
            tags=tuple(dict.fromkeys(self._plain(tag, "tags") for tag in shown.tags if tag.strip())),
            categories=tuple(map(self._category, shown.categories)),
            attributes=tuple(map(self._attribute, shown.attributes)),
            media=tuple(
                file.revised(
                    alt=self._localized(file.alt, "media.alt"),
                    title=self._localized(file.title, "media.title"),
                )
                for file in shown.media
            ),
        )

    def named(self, thing: N, field: str) -> N:
        """A shared thing is found by its name, so it always gets one that the target takes."""
        names = self._localized(thing.name, f"{field}.name")
        if not self._languages.suffice(names):
            given = next((text for text in thing.name.values() if text.strip()), thing.key)
            names = {self._languages.default: self._plain(given, f"{field}.name"), **names}
        return thing.but(name=names)

    def _category(self, category: Category) -> Category:
        return self.named(category, "categories").revised(
            parent=category.parent and self._category(category.parent),
            slug=self._localized(category.slug, "categories.slug"),
            description=self._html(category.description, "categories.description"),
            seo=self._seo(category.seo, "categories.seo"),
        )

    def _attribute(self, attribute: Attribute) -> Attribute:
        field = "attributes.value"
        if isinstance(attribute, ChoiceAttribute):
            choices = tuple(self.named(choice, field) for choice in attribute.choices)
            return self.named(attribute, "attributes").but(value=choices)
        attribute = attribute.revised(name=self._localized(attribute.name, "attributes.name"))
        if isinstance(attribute, LocalizedAttribute):
            fit = self._html if attribute.type == "localized_html" else self._localized
            value = attribute.value
            return attribute.but(
                value=fit(value, field)
                if isinstance(value, dict)
                else tuple(fit(entry, field) for entry in value)
            )
        if (
            isinstance(attribute, TextAttribute)
            and attribute.type == "text"
            and isinstance(attribute.value, str)
        ):
            return attribute.but(value=self._plain(attribute.value, field))
        return attribute

    def _seo(self, seo: Seo, field: str) -> Seo:
        return seo.revised(**{name: self._localized(texts, f"{field}.{name}") for name, texts in seo})

    def _localized(self, texts: Localized, field: str) -> Localized:
        return {locale: self._plain(text, field) for locale, text in self._html(texts, field).items()}

    def _html(self, texts: Localized, field: str) -> Localized:
        routed = {locale: self._printable(text, field) for locale, text in self._routed(texts, field).items()}
        return {locale: text for locale, text in routed.items() if text.strip()}

    def _printable(self, text: str, field: str) -> str:
        if not _CONTROLS.search(text):
            return text
        reason = "shops refuse or drop control characters, so spaces took their place"
        self._losses.add(LossKind.ADJUSTED, field, text, reason, "Remove them in the source.")
        return _CONTROLS.sub(" ", text)

    def _routed(self, values: Mapping[str, T], field: str) -> dict[str, T]:
        routed = {}
        for locale, value in values.items():
            target = self._languages.route(locale)
            if target is not None and (target == locale or target not in values):
                routed[target] = value
            else:
                reason = f"the target does not have the language {locale}"
                self._losses.add(
                    LossKind.UNSUPPORTED, field, value, reason, "Add the language, and sync again."
                )
        return routed

    def _plain(self, text: str, field: str) -> str:
        fitted = self._printable(text, field)
        if self._limits.strips_tags and TAG_START.search(fitted):
            fitted = TAG_START.sub("< ", fitted)
            reason = f'{self._title} drops what follows "<" in plain text, so a space was put after it'
            self._losses.add(LossKind.ADJUSTED, field, text, reason, "Reword it in the source.")
        limit = self._limits.max_length.get(field)
        if limit is not None and len(fitted) > limit:
            fitted = fitted[: limit - 1].rstrip(" <") + "…"
            reason = f"{self._title} holds {limit} characters here, so it was cut"
            self._losses.add(LossKind.ADJUSTED, field, text, reason, "Shorten it in the source.")
        return fitted
