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
_READ_SCOPES = ("products", "inventory", "locations", "publications", "locales", "translations", "markets")
_WRITE_SCOPES = ("products", "inventory", "publications", "translations", "files", "online_store_navigation")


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
        variants=VariantLimits(most=2048, most_options=3),
    )


def missing_scopes(granted: set[str], *, to_write: bool) -> list[str]:
    """A scope to write includes the one to read."""
    to_change = _WRITE_SCOPES if to_write else ()
    readable = {scope.partition("_")[2] for scope in granted if scope.startswith(("read_", "write_"))}
    return [
        *(f"write_{name}" for name in to_change if f"write_{name}" not in granted),
        *(f"read_{name}" for name in _READ_SCOPES if name not in readable and name not in to_change),
    ]
