"""What Shopware, and this shop, can hold."""

from catalog_sync.adapters.shopware.audiences import names
from catalog_sync.adapters.shopware.seo_urls import LONGEST_PATH
from catalog_sync.adapters.shopware.shop import NAMESPACE, Shop
from catalog_sync.canonical.buyer import AUDIENCE_FIELDS
from catalog_sync.canonical.capabilities import Capabilities, PriceLimits, SkuLimits, TextLimits

_SHORT_TEXTS = (
    *("name", "seo.title", "seo.description", "tags", "barcode", "brand.name", "categories.name"),
    *("categories.seo.title", "categories.seo.description", "categories.seo.keywords"),
    *("options.name", "options.values.name", "attributes.name", "attributes.value.name"),
    *("media.alt", "media.title", "tax.name"),
)
_TEXT = TextLimits(max_length={**dict.fromkeys(_SHORT_TEXTS, 255), "slug": LONGEST_PATH}, strips_tags=True)


def capabilities(shop: Shop) -> Capabilities:
    return Capabilities(
        title="Shopware",
        extension=NAMESPACE,
        locales=tuple(shop.locales.values()),
        channels=tuple(
            name
            for id_, name in sorted(
                shop.channels.by_id.items(), key=lambda channel: channel[0] != shop.main_channel
            )
        ),
        stock_locations=(),
        statuses=frozenset({"active", "draft"}),
        stock_policies=frozenset({"deny", "continue"}),
        unsupported_fields=frozenset({"product_type", "requires_shipping"}),
        text=_TEXT,
        prices=PriceLimits(
            currencies=tuple(shop.currencies.values()),
            required_currency=shop.default_currency,
            scopes=frozenset({"rule", *AUDIENCE_FIELDS}),
            audiences={field: tuple(names(field, shop).values()) for field in AUDIENCE_FIELDS},
            needs_gross_and_net=True,
            tax_classes=tuple(shop.taxes.values()),
        ),
        unique_skus=SkuLimits(max_length=64),
    )
