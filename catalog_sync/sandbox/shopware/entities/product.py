"""A product and the rows that belong to it."""

from catalog_sync.sandbox.shopware.entities.columns import (
    BOOL,
    CUSTOM,
    DATE,
    FALSE,
    FLOAT,
    HTML,
    ID,
    INT,
    JSON,
    LIST,
    PRICE,
    STRING,
    TEXT,
    TRUE,
    computed,
    inherited,
    part_of,
    protected,
    required,
    translated,
)
from catalog_sync.sandbox.shopware.schema import Entity, Field, Member, Reference, entity, linked, many


def define(line: str) -> list[Entity]:
    members = {**_own(line), **inherited(_inheritable())}
    if line == "6.7":
        members |= _added_in_6_7()
    unique = {"uniq.product.product_number__version_id": ("productNumber",)}
    return [entity("product", members, versioned=True, unique=unique), *_parts()]


def _own(line: str) -> dict[str, Member]:
    return {
        "parent": Reference("product", "cascade"),
        "productNumber": Field("string", required=True, length=64),
        "stock": required(INT),
        "availableStock": INT if line == "6.5" else protected(INT),
        "available": protected(BOOL),
        "autoIncrement": protected(INT),
        "displayGroup": protected(STRING),
        "childCount": protected(INT),
        "sales": protected(INT),
        "states": protected(LIST),
        "variation": computed(LIST),
        "variantRestrictions": JSON,
        "children": many("product", "parentId"),
        "downloads": many("product_download", "productId"),
        "configuratorSettings": many("product_configurator_setting", "productId"),
        "crossSellingAssignedProducts": many("product_cross_selling_assigned_products", "productId"),
        "mainCategories": many("main_category", "productId", inherited=line == "6.7"),
        "seoUrls": many("seo_url", "foreignKey"),
        "options": linked("property_group_option", "product_option", "productId", "optionId"),
        "categoriesRo": linked(
            "category", "product_category_tree", "productId", "categoryId", protected=True
        ),
    }


def _inheritable() -> dict[str, Member]:
    return {
        "tax": Reference("tax", "restrict", required=True, autoload=True),
        "manufacturer": Reference("product_manufacturer", "clear"),
        "unit": Reference("unit", "restrict"),
        "deliveryTime": Reference("delivery_time", "clear"),
        "cover": Reference("product_media", "clear"),
        "canonicalProduct": Reference("product", "clear"),
        "featureSetId": ID,
        "cmsPageId": ID,
        "price": required(PRICE),
        "purchasePrices": PRICE,
        "active": TRUE,
        **dict.fromkeys(("isCloseout", "shippingFree", "markAsTopseller"), FALSE),
        "customFieldSetSelectionActive": BOOL,
        **dict.fromkeys(("minPurchase", "purchaseSteps"), Field("int", minimum=1, default=1)),
        **dict.fromkeys(("maxPurchase", "restockTime"), INT),
        **dict.fromkeys(("weight", "width", "height", "length", "purchaseUnit", "referenceUnit"), FLOAT),
        **dict.fromkeys(("manufacturerNumber", "ean"), STRING),
        "releaseDate": DATE,
        "variantListingConfig": JSON,
        "ratingAverage": protected(FLOAT),
        **dict.fromkeys(
            ("categoryTree", "categoryIds", "propertyIds", "optionIds", "streamIds", "tagIds"),
            protected(LIST),
        ),
        **translated(
            metaDescription=STRING,
            name=required(STRING),
            keywords=TEXT,
            description=HTML,
            metaTitle=STRING,
            packUnit=STRING,
            packUnitPlural=STRING,
            customFields=CUSTOM,
            slotConfig=JSON,
            customSearchKeywords=LIST,
        ),
        "prices": many("product_price", "productId"),
        "media": many("product_media", "productId"),
        "crossSellings": many("product_cross_selling", "productId"),
        "visibilities": many("product_visibility", "productId"),
        "properties": linked("property_group_option", "product_property", "productId", "optionId"),
        "categories": linked("category", "product_category", "productId", "categoryId"),
        "tags": linked("tag", "product_tag", "productId", "tagId"),
        "customFieldSets": linked(
            "custom_field_set", "product_custom_field_set", "productId", "customFieldSetId"
        ),
    }


def _added_in_6_7() -> dict[str, Member]:
    social = {
        **translated(ogTitle=STRING, ogDescription=STRING),
        "openGraphMedia": Reference("media", "clear"),
    }
    return {"type": Field("string", default="physical", immutable=True), **inherited(social)}


def _parts() -> list[Entity]:
    product = {"product": part_of("product")}
    position = Field("int", default=1)
    return [
        entity(
            "product_price",
            {
                **product,
                "rule": Reference("rule", "restrict", required=True),
                "price": required(PRICE),
                "quantityStart": required(INT),
                "quantityEnd": INT,
                "customFields": CUSTOM,
            },
            versioned=True,
            owner="productId",
        ),
        entity(
            "product_visibility",
            {**product, "salesChannel": part_of("sales_channel"), "visibility": required(INT)},
            owner="productId",
            unique={"uniq.product_id__sales_channel_id": ("productId", "salesChannelId")},
        ),
        entity(
            "product_media",
            {
                **product,
                "media": Reference("media", "cascade", required=True, autoload=True),
                "position": position,
                "coverProducts": many("product", "coverId"),
                "customFields": CUSTOM,
            },
            versioned=True,
            owner="productId",
        ),
        entity(
            "product_download",
            {
                **product,
                "media": Reference("media", "restrict", required=True),
                "position": position,
                "customFields": CUSTOM,
            },
            versioned=True,
            owner="productId",
        ),
        entity(
            "product_configurator_setting",
            {
                **product,
                "option": Reference("property_group_option", "restrict", required=True),
                "media": Reference("media", "clear"),
                "price": JSON,
                "position": Field("int", default=0),
                "customFields": CUSTOM,
            },
            versioned=True,
            owner="productId",
            unique={
                "uniq.product_configurator_setting.prod_id.vers_id.prop_group_id": ("productId", "optionId")
            },
        ),
        entity(
            "product_cross_selling",
            {
                **product,
                **translated(name=required(STRING)),
                "position": Field("int", required=True, minimum=0, default=0),
                "sortBy": Field("string", default="price"),
                "sortDirection": Field("string", default="ASC"),
                "type": Field("string", required=True, default="productStream"),
                "active": FALSE,
                "limit": Field("int", minimum=0, default=24),
                "productStreamId": ID,
                "assignedProducts": many("product_cross_selling_assigned_products", "crossSellingId"),
            },
            owner="productId",
        ),
        entity(
            "product_cross_selling_assigned_products",
            {
                **product,
                "crossSelling": part_of("product_cross_selling"),
                "position": Field("int", default=0),
            },
            owner="crossSellingId",
        ),
        entity(
            "main_category",
            {**product, "category": part_of("category"), "salesChannel": part_of("sales_channel")},
            unique={"uniq.main_category.sales_channel_product": ("productId", "salesChannelId")},
        ),
    ]
