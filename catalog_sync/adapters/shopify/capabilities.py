"""What Shopify, and this shop, can hold."""

from catalog_sync.adapters.shopify.decode import NAMESPACE
from catalog_sync.adapters.shopify.shop import Shop
from catalog_sync.canonical.capabilities import Capabilities, PriceLimits, TextLimits, VariantLimits

_SHORT_TEXTS = (
    *("name", "tags", "barcode", "brand.name", "product_type.name", "categories.name"),
    *("options.name", "options.values.name", "attributes.name"),
)
_TEXT = TextLimits(max_length={**dict.fromkeys(_SHORT_TEXTS, 255), "media.alt": 512}, strips_tags=False)
_ONLY_ON_PRODUCTS = ("name", "description", "slug", "seo", "search_keywords", "brand", "tags", "categories")


def capabilities(shop: Shop) -> Capabilities:
    listed = (each.currency for each in shop.public_lists)
    return Capabilities(
        title="Shopify",
        extension=NAMESPACE,
        locales=shop.locales,
        channels=tuple(shop.channels.values()),
        stock_locations=tuple(filter(None, shop.locations.values())),
        statuses=frozenset({"active", "draft", "archived"}),
        stock_policies=frozenset({"deny", "continue", "untracked"}),
        unsupported_fields=frozenset({*_ONLY_ON_PRODUCTS, "visibility", "dimensions"}),
        text=_TEXT,
        prices=PriceLimits(
            currencies=tuple(dict.fromkeys([shop.currency, *listed, *shop.currencies])),
            required_currency=shop.currency,
            scopes=frozenset({"country"}),
            needs_gross_and_net=False,
            holds_tax_rates=False,
        ),
        unique_skus=None,
        variants=VariantLimits(
            most=2048, most_options=3, needs_distinct_options=True, needs_every_option=True
        ),
    )
