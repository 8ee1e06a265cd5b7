"""What commercetools, and this project, can hold."""

from catalog_sync.adapters.commercetools.project import NAMESPACE, Project
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.canonical.capabilities import (
    Capabilities,
    PriceLimits,
    SkuLimits,
    TextLimits,
    VariantLimits,
)

_NOT_ON_VARIANTS = frozenset(
    {
        *("name", "description", "slug", "seo", "search_keywords", "visibility", "brand", "tags"),
        *("categories", "costs", "requires_shipping", "stock_policy"),
    }
)


def capabilities(project: Project, settings: LiveSettings) -> Capabilities:
    return Capabilities(
        title="commercetools",
        extension=NAMESPACE,
        locales=tuple(dict.fromkeys((project.locale, *project.languages))),
        channels=(),
        stock_locations=None,
        statuses=frozenset({"active", "draft"}),
        stock_policies=frozenset(),
        unsupported_fields=_NOT_ON_VARIANTS,
        text=TextLimits(max_length={}, strips_tags=False, needs_default_locale=False),
        prices=PriceLimits(
            currencies=project.currencies,
            required_currency=None,
            scopes=frozenset({"country", "customer_group", "channel", "valid_from", "valid_until"}),
            needs_gross_and_net=False,
            tax_countries=project.countries,
            includes_tax_by_country=True,
            one_tax_per_product=True,
        ),
        unique_skus=SkuLimits(
            max_length=256,
            required=project.is_modular or settings.price_mode == "standalone",
            numbers_families=False,
        ),
        variants=VariantLimits(
            most=settings.max_variants or (10_000 if project.is_modular else 100),
            has_master=True,
            needs_distinct_options=True,
        ),
        links_media=True,
    )
