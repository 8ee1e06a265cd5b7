"""What becomes of each field of Shopify's catalog types, with the value that proves it."""

from decimal import Decimal

MARK = "planted"
"""A value that has this word must arrive with it."""
URL = f"https://cdn.example/{MARK}"
MONEY = {"amount": "3.21"}

TYPES = (
    *("Product", "ProductOption", "ProductOptionValue", "ProductVariant", "SEO", "UnitPriceMeasurement"),
    *("InventoryItem", "InventoryItemMeasurement", "Weight", "InventoryLevel"),
    *("MediaImage", "Video", "ExternalVideo", "Model3d", "Metafield", "MetafieldDefinition"),
    *("Collection", "CollectionConditionsSource", "CollectionSubCollectionsSource"),
    *("Publication", "ResourcePublicationV2", "ShopLocale", "Translation"),
    *("PriceList", "PriceListParent", "PriceListPrice", "QuantityRule", "QuantityPriceBreak"),
)
MEDIA = ("MediaImage", "Video", "ExternalVideo", "Model3d")


def nodes(*entries):
    return lambda page: page | {"nodes": list(entries)}


def marked(old):
    return f"{old}-{MARK}"


def each_of(kinds, names):
    """Both may be texts with spaces between the names."""
    return [
        f"{kind}.{name}"
        for kind in (kinds.split() if isinstance(kinds, str) else kinds)
        for name in names.split()
    ]


CARRIED = {
    **dict.fromkeys(each_of("Product", "title handle descriptionHtml vendor productType"), MARK),
    **dict.fromkeys(each_of("Product", "templateSuffix giftCardTemplateSuffix"), MARK),
    "Product.id": marked,
    "Product.seo": {"title": MARK, "description": None},
    "Product.status": "ARCHIVED",
    "Product.tags": [MARK],
    "Product.category": {"id": MARK},
    "Product.isGiftCard": True,
    "Product.options": lambda old: old[::-1],
    "Product.variants": lambda page: page | {"nodes": page["nodes"][:1]},
    **dict.fromkeys(each_of("Product", "media metafields collections resourcePublicationsV2"), nodes()),
    **dict.fromkeys(each_of("SEO", "title description"), MARK),
    "ProductOption.linkedMetafield": {"namespace": "shopify", "key": MARK},
    "ProductOption.optionValues": lambda old: old[::-1],
    "ProductOptionValue.swatch": {"color": MARK},
    # A variant names its values too, so these two decide the order and the translations.
    **dict.fromkeys(each_of("ProductOption ProductOptionValue", "name"), lambda old: f"{old}2"),
    "ProductVariant.id": lambda old: f"{old}0",
    "ProductVariant.position": lambda old: -old,
    "ProductVariant.selectedOptions": lambda old: [each | {"value": marked(each["value"])} for each in old],
    **dict.fromkeys(each_of("ProductVariant", "sku barcode"), MARK),
    **dict.fromkeys(each_of("ProductVariant", "price compareAtPrice"), "3.21"),
    **dict.fromkeys(each_of("ProductVariant", "taxable showUnitPrice publishedOnPublication"), False),
    "ProductVariant.inventoryPolicy": "CONTINUE",
    "ProductVariant.inventoryItem": lambda old: old | {"harmonizedSystemCode": MARK},
    "ProductVariant.unitPriceMeasurement": None,
    **dict.fromkeys(each_of("ProductVariant", "media metafields"), nodes()),
    **dict.fromkeys(each_of("UnitPriceMeasurement", "quantityValue referenceValue"), 7),
    **dict.fromkeys(each_of("UnitPriceMeasurement", "quantityUnit referenceUnit"), "ML"),
    **dict.fromkeys(each_of("InventoryItem", "tracked requiresShipping"), False),
    **dict.fromkeys(
        each_of("InventoryItem", "harmonizedSystemCode countryCodeOfOrigin provinceCodeOfOrigin"), MARK
    ),
    "InventoryItem.unitCost": MONEY,
    "InventoryItem.measurement": {"weight": None},
    "InventoryItem.inventoryLevels": nodes(),
    "InventoryItemMeasurement.weight": {"value": 7, "unit": "GRAMS"},
    "Weight.value": Decimal(7),
    "Weight.unit": "POUNDS",
    "InventoryLevel.location": {"id": MARK},
    "InventoryLevel.quantities": [{"quantity": 77}],
    **dict.fromkeys(each_of(MEDIA, "alt"), MARK),
    **dict.fromkeys(each_of(("Video", "ExternalVideo", "Model3d"), "mediaContentType"), "IMAGE"),
    "MediaImage.mediaContentType": "VIDEO",
    "MediaImage.image": lambda old: {"url": marked(old["url"])},
    **dict.fromkeys(each_of("Video Model3d", "sources"), lambda _: [{"url": URL}]),
    "ExternalVideo.originUrl": URL,
    **dict.fromkeys(each_of("Metafield", "namespace key value"), marked),
    "Metafield.type": "color",
    "MetafieldDefinition.name": MARK,
    "MetafieldDefinition.access": {"storefront": "NONE"},
    **dict.fromkeys(each_of("Collection", "title handle descriptionHtml"), MARK),
    "Collection.seo": {"title": MARK, "description": None},
    "Collection.resourcePublicationsV2": nodes(),
    "Publication.name": marked,
    "Publication.supportsFuturePublishing": lambda old: not old,
    "ResourcePublicationV2.publication": {"id": "gid://shopify/Publication/1"},
    "ResourcePublicationV2.isPublished": False,
    "ShopLocale.locale": {"en": "fr", "de": "it"}.get,
    "ShopLocale.primary": lambda old: not old,
    "Translation.key": "product_type",
    "Translation.value": MARK,
    "PriceList.currency": "JPY",
    "PriceList.catalog": lambda old: old | {"__typename": "CompanyLocationCatalog", "id": "1", "title": MARK},
    "PriceList.prices": nodes(),
    **dict.fromkeys(each_of("PriceListPrice", "price compareAtPrice"), MONEY),
    "PriceListPrice.originType": "RELATIVE",
    "PriceListPrice.variant": {"id": "gid://shopify/ProductVariant/1"},
    "PriceListPrice.quantityPriceBreaks": nodes(),
    "QuantityPriceBreak.minimumQuantity": 77,
    "QuantityPriceBreak.price": MONEY,
}

_CONDITIONS = {"conditions": [{"__typename": "CollectionSourceInclusionConditionProductVendor"}]}
REPORTED = {
    "Product.requiresSellingPlan": True,
    "Product.combinedListingRole": "CHILD",
    "Product.giftCardSettings": {"issuanceCurrency": "USD", "crossCurrencyRedeemable": True},
    **dict.fromkeys(each_of("Product ProductVariant", "sellingPlanGroupsCount"), lambda _: {"count": 1}),
    "ProductVariant.requiresComponents": True,
    "ProductVariant.taxCode": MARK,
    "ProductVariant.resourcePublicationsCount": lambda old: {"count": id(old)},
    **dict.fromkeys(each_of(MEDIA, "status"), "FAILED"),
    "MetafieldDefinition.description": MARK,
    "MetafieldDefinition.validations": [{"name": "regex", "value": MARK}],
    "Collection.image": {"url": URL},
    "Collection.sortOrder": "MANUAL",
    "Collection.templateSuffix": MARK,
    "Collection.metafields": nodes({"namespace": "custom", "key": MARK}),
    "Collection.productsCount": {"count": 0},
    "Collection.sources": [{"__typename": "CollectionSubCollectionsSource"}],
    **dict.fromkeys(each_of("CollectionConditionsSource", "inclusion exclusion"), _CONDITIONS),
    "CollectionConditionsSource.shareable": True,
    "CollectionConditionsSource.targetType": "VARIANTS",
    "ShopLocale.published": False,
    "PriceList.parent": lambda old: old | {"adjustment": {"type": "PERCENTAGE_INCREASE", "value": 5}},
    "PriceListParent.adjustment": {"type": "PERCENTAGE_DECREASE", "value": 5},
    "PriceListParent.settings": {"compareAtMode": "NULLIFY"},
    **dict.fromkeys(each_of("QuantityRule", "minimum maximum increment"), 77),
    "QuantityRule.productVariant": {"displayName": MARK},
}

ALREADY_REPORTED = {
    "InventoryItem.countryHarmonizedSystemCodes": "6912001000",
    "PriceList.quantityRules": "in steps of 1",
    "ResourcePublicationV2.publishDate": "2099-01-01",
    "Translation.market": "title (de, US)",
}
"""The census's shop has a value in each of these, and a loss must have these words."""

STANDING_IN = {
    "Product.resourcePublicationsV2": each_of(
        "Product", "resourcePublications publishedAt publishedInContext"
    ),
    "Product.sellingPlanGroupsCount": ["Product.sellingPlanGroups"],
    "Product.combinedListingRole": ["Product.combinedListing"],
    "ProductVariant.sellingPlanGroupsCount": ["ProductVariant.sellingPlanGroups"],
    "ProductVariant.resourcePublicationsCount": each_of(
        "ProductVariant", "resourcePublications resourcePublicationsV2"
    ),
    "ProductVariant.requiresComponents": [
        *each_of("Product", "bundleComponents bundleConsolidatedOptions productComponents"),
        *each_of("Product ProductVariant", "productParents"),
        "ProductVariant.productVariantComponents",
    ],
    "ProductVariant.sku": ["InventoryItem.sku"],
    "ProductOption.linkedMetafield": ["ProductOptionValue.linkedMetafieldValue"],
    "Product.options": ["ProductOption.position"],
    "Product.collections": ["Collection.products", "CollectionConditionsSource.products"],
    "Collection.resourcePublicationsV2": ["Collection.resourcePublications"],
    "Collection.sources": ["Collection.ruleSet", "CollectionSubCollectionsSource.collections"],
    "Metafield.value": each_of("Metafield", "jsonValue reference references"),
    "Metafield.type": ["MetafieldDefinition.type"],
    "Metafield.key": each_of("MetafieldDefinition", "namespace key"),
    "MediaImage.image": ["MediaImage.originalSource"],
    "Video.sources": ["Video.originalSource"],
    "Model3d.sources": ["Model3d.originalSource"],
    "ExternalVideo.originUrl": each_of("ExternalVideo", "embedUrl host"),
    **{f"{kind}.status": each_of(kind, "fileStatus fileErrors mediaErrors") for kind in MEDIA},
    "Translation.value": [
        *each_of("Product ProductOption ProductOptionValue MediaImage Metafield Collection", "translations"),
        "Translation.locale",
    ],
}
"""Fields that say the same as another, or give its details, by that other field. They share its verdict."""

_PUBLISHABLE = ("Product", "ProductVariant", "Collection")
IGNORED = {
    "Shopify's own record of the object, which no merchant enters and no buyer sees": [
        *each_of(("ProductOption", "ProductOptionValue", "InventoryItem", "InventoryItemMeasurement"), "id"),
        *each_of((*MEDIA, "InventoryLevel", "Metafield", "MetafieldDefinition", "Collection"), "id"),
        *each_of("CollectionConditionsSource CollectionSubCollectionsSource", "id app"),
        *each_of("Publication PriceList QuantityPriceBreak", "id"),
        *each_of(
            (*MEDIA, "Product", "ProductVariant", "InventoryItem", "InventoryLevel", "Metafield"),
            "createdAt updatedAt",
        ),
        *each_of("Collection Translation", "updatedAt"),
        *each_of((*_PUBLISHABLE, "InventoryItem", "Metafield"), "legacyResourceId"),
        *each_of(_PUBLISHABLE, "events"),
        *each_of("Product ProductVariant", "defaultCursor"),
        *each_of("Product Collection", "feedback"),
        *each_of(MEDIA, "mediaWarnings"),
        *each_of("Metafield", "compareDigest"),
        *each_of("MetafieldDefinition", "validationStatus standardTemplate"),
        *each_of("Collection", "activeOperations subCollectionEligibility"),
        *each_of("InventoryItem", "inventoryHistoryUrl trackedEditable"),
        *each_of("InventoryLevel", "canDeactivate deactivationAlert"),
        *each_of("Product", "restrictedForResource"),
        *each_of("Publication", "operation"),
    ],
    "Shopify works it out from fields that are read": [
        *each_of("Product", "description featuredMedia mediaCount variantsCount hasOnlyDefaultVariant"),
        *each_of(
            "Product", "priceRangeV2 compareAtPriceRange totalInventory tracksInventory hasOutOfStockVariants"
        ),
        *each_of("Product", "hasVariantsThatRequiresComponents productComponentsCount"),
        *each_of("Product", "onlineStoreUrl onlineStorePreviewUrl"),
        *each_of("Product ProductVariant", "contextualPricing"),
        *each_of("Product Collection", "resourcePublicationsCount"),
        *each_of(_PUBLISHABLE, "availablePublicationsCount unpublishedPublications"),
        *each_of(
            "ProductVariant",
            "title displayName availableForSale inventoryQuantity sellableOnlineQuantity unitPrice",
        ),
        *each_of("InventoryItem", "duplicateSkuCount locationsCount"),
        *("ProductOption.values", "ProductOptionValue.hasVariants", "UnitPriceMeasurement.measuredType"),
        *("Collection.description", "Metafield.sizeInBytes", "MetafieldDefinition.metafieldsCount"),
        *("PriceList.fixedPricesCount", "QuantityRule.isDefault", "ShopLocale.name"),
    ],
    "Shopify takes it from the file, whose address is read": [
        *each_of(MEDIA, "preview"),
        *(
            "MediaImage.mimeType",
            "Video.duration",
            "Video.filename",
            "Model3d.filename",
            "Model3d.boundingBox",
        ),
    ],
    "it leads to what is read from the other side, or asks for one entry of a list that is read whole": [
        *each_of(_PUBLISHABLE, "metafield"),
        *each_of("Product Collection", "publishedOnPublication"),
        *each_of("Product", "inCollection variantsInCollection variantsInCollectionCount"),
        *each_of("InventoryItem", "inventoryLevel variants"),
        *each_of("Metafield", "definition owner ownerType"),
        *each_of("MetafieldDefinition", "metafields ownerType"),
        *each_of("Publication", "catalog channels collections collectionPublicationsV3 hasCollection"),
        *each_of("Publication", "products productPublicationsV3 includedProducts includedProductsCount"),
        *each_of("QuantityPriceBreak", "priceList variant"),
        *("ProductVariant.product", "InventoryLevel.item", "Collection.hasProduct"),
        "ResourcePublicationV2.publishable",
    ],
    "it is a deprecated form of a field that has a verdict of its own": [
        *each_of(
            "Product", "bodyHtml descriptionPlainSummary customProductType featuredImage images priceRange"
        ),
        *each_of("Product", "productCategory standardizedProductType productPublications totalVariants"),
        *each_of("Product", "resourcePublicationOnCurrentPublication"),
        *each_of("Product Collection", "publications"),
        *each_of("Product ProductVariant", "sellingPlanGroupCount"),
        *each_of(_PUBLISHABLE, "metafieldDefinitions publicationCount storefrontId unpublishedChannels"),
        *each_of(_PUBLISHABLE, "publishedOnChannel publishedOnCurrentChannel publishedOnCurrentPublication"),
        *each_of("ProductVariant", "image presentmentPrices"),
        *("InventoryItem.variant", "ExternalVideo.embeddedUrl", "Metafield.description", "Publication.app"),
    ],
    "it is deprecated, and only apps kept data in it": [
        *each_of("MediaImage", "metafield metafields"),
        "InventoryLevel.scheduledChanges",
    ],
    "it only arranges or labels things in Shopify's admin": [
        *each_of("MetafieldDefinition", "pinnedPosition capabilities constraints useAsCollectionCondition"),
        *each_of("CollectionConditionsSource CollectionSubCollectionsSource", "title description"),
        "PriceList.name",
    ],
    "it is a setting of the shop and no part of a product": [
        "Publication.autoPublish",
        "ShopLocale.marketWebPresences",
    ],
    "it belongs to the shipping settings, which need an access scope that a catalog does not": [
        "ProductVariant.deliveryProfile"
    ],
    "a variant has no text of its own: its name is that of its option values": [
        "ProductVariant.translations"
    ],
    "buyers see an outdated translation all the same, so it is read like any other": ["Translation.outdated"],
    "only active levels are asked for, since the stock of another cannot be sold": [
        "InventoryLevel.isActive"
    ],
    "only fixed rules are asked for, since the others are the default": ["QuantityRule.originType"],
}
