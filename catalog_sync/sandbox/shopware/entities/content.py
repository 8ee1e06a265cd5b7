"""What products share: categories, properties, media and the like."""

from catalog_sync.sandbox.shopware.entities.columns import (
    BOOL,
    CUSTOM,
    DATE,
    FALSE,
    HTML,
    ID,
    INT,
    JSON,
    LIST,
    STRING,
    TEXT,
    TRUE,
    computed,
    part_of,
    protected,
    required,
    translated,
)
from catalog_sync.sandbox.shopware.schema import Entity, Field, Member, Reference, entity, linked, many

_PICTURE = Reference("media", "clear")
_FIRST = Field("int", default=1)


def define(line: str) -> list[Entity]:
    return [
        _category(line),
        *_properties(line),
        *_labels(),
        *_media(line),
        *_custom_fields(line),
        _seo_url(line),
    ]


def _category(line: str) -> Entity:
    meta = HTML if line == "6.5" else TEXT
    return entity(
        "category",
        {
            "parent": Reference("category", "cascade"),
            "afterCategoryId": Field("id", target="category", on_delete="clear"),
            "media": _PICTURE,
            "displayNestedProducts": required(TRUE),
            "type": Field("string", required=True, default="page"),
            "productAssignmentType": Field("string", required=True, default="product"),
            "visible": TRUE,
            "active": TRUE,
            **dict.fromkeys(("autoIncrement", "level", "childCount"), protected(INT)),
            "path": protected(TEXT),
            "cmsPageIdSwitched": computed(BOOL),
            "visibleChildCount": computed(INT),
            **dict.fromkeys(("cmsPageId", "productStreamId", "customEntityTypeId"), ID),
            **translated(
                breadcrumb=protected(LIST),
                name=required(STRING),
                customFields=CUSTOM,
                slotConfig=JSON,
                linkType=STRING,
                internalLink=ID,
                externalLink=STRING,
                linkNewTab=BOOL,
                description=HTML,
                metaTitle=meta,
                metaDescription=meta,
                keywords=meta,
            ),
            "children": many("category", "parentId"),
            "products": linked("product", "product_category", "categoryId", "productId"),
            "nestedProducts": linked(
                "product", "product_category_tree", "categoryId", "productId", protected=True
            ),
            "tags": linked("tag", "category_tag", "categoryId", "tagId"),
            "navigationSalesChannels": many("sales_channel", "navigationCategoryId"),
            "footerSalesChannels": many("sales_channel", "footerCategoryId"),
            "serviceSalesChannels": many("sales_channel", "serviceCategoryId"),
            "mainCategories": many("main_category", "categoryId"),
            "seoUrls": many("seo_url", "foreignKey"),
        },
        versioned=True,
    )


def _properties(line: str) -> list[Entity]:
    return [
        entity(
            "property_group",
            {
                **translated(name=required(STRING), description=TEXT, position=_FIRST, customFields=CUSTOM),
                "displayType": Field("string", required=True, default="text"),
                "sortingType": Field("string", required=True, default="alphanumeric"),
                "filterable": TRUE,
                "visibleOnProductDetailPage": TRUE,
                "options": many("property_group_option", "groupId"),
            },
        ),
        entity(
            "property_group_option",
            {
                "group": part_of("property_group"),
                **translated(name=required(STRING), position=_FIRST, customFields=CUSTOM),
                "colorHexCode": STRING,
                **({"combinable": computed(BOOL)} if line == "6.7" else {}),
                "media": _PICTURE,
                "productConfiguratorSettings": many("product_configurator_setting", "optionId"),
                "productProperties": linked("product", "product_property", "optionId", "productId"),
                "productOptions": linked("product", "product_option", "optionId", "productId"),
            },
            owner="groupId",
        ),
    ]


def _labels() -> list[Entity]:
    return [
        entity(
            "product_manufacturer",
            {
                "media": _PICTURE,
                "link": STRING,
                **translated(name=required(STRING), description=HTML, customFields=CUSTOM),
                "products": many("product", "manufacturerId"),
            },
            versioned=True,
        ),
        entity(
            "tag",
            {
                "name": required(STRING),
                "products": linked("product", "product_tag", "tagId", "productId"),
                "media": linked("media", "media_tag", "tagId", "mediaId"),
                "categories": linked("category", "category_tag", "tagId", "categoryId"),
                "rules": linked("rule", "rule_tag", "tagId", "ruleId"),
            },
        ),
        entity(
            "unit",
            {
                **translated(shortCode=required(STRING), name=required(STRING), customFields=CUSTOM),
                "products": many("product", "unitId"),
            },
        ),
        entity(
            "delivery_time",
            {
                **translated(name=required(STRING), customFields=CUSTOM),
                "min": Field("int", required=True, minimum=0),
                "max": Field("int", required=True, minimum=0),
                "unit": required(STRING),
                "products": many("product", "deliveryTimeId"),
            },
        ),
    ]


def _file(line: str) -> dict[str, Member]:
    names = {"mimeType": STRING, "fileExtension": STRING, "fileName": TEXT}
    if line == "6.7":
        return {**names, "fileHash": STRING, "productOpenGraphImages": many("product", "openGraphMediaId")}
    return {name: protected(column) for name, column in names.items()}


def _media(line: str) -> list[Entity]:
    return [
        entity(
            "media",
            {
                "userId": ID,
                "mediaFolder": Reference("media_folder", "clear"),
                **_file(line),
                "uploadedAt": protected(DATE),
                "fileSize": protected(INT),
                "metaData": protected(JSON),
                "mediaType": protected(computed(JSON)),
                **({} if line == "6.5" else {"config": JSON}),
                **translated(alt=TEXT, title=STRING, customFields=CUSTOM),
                "url": computed(STRING),
                "path": STRING,
                "hasFile": computed(BOOL),
                "private": FALSE,
                "tags": linked("tag", "media_tag", "mediaId", "tagId"),
                "thumbnails": many("media_thumbnail", "mediaId", autoload=True),
                "categories": many("category", "mediaId"),
                "productManufacturers": many("product_manufacturer", "mediaId"),
                "productMedia": many("product_media", "mediaId"),
                "productDownloads": many("product_download", "mediaId"),
                "propertyGroupOptions": many("property_group_option", "mediaId"),
                "productConfiguratorSettings": many("product_configurator_setting", "mediaId"),
            },
        ),
        entity(
            "media_thumbnail",
            {
                "media": part_of("media"),
                **dict.fromkeys(("width", "height"), protected(required(INT))),
                **({"mediaThumbnailSizeId": ID} if line == "6.7" else {}),
                "url": computed(STRING),
                "path": STRING,
                "customFields": CUSTOM,
            },
            owner="mediaId",
        ),
        entity(
            "media_folder",
            {
                "name": required(STRING),
                "useParentConfiguration": TRUE,
                "configuration": Reference("media_folder_configuration", "ignore", required=True),
                "defaultFolder": Reference("media_default_folder", "clear"),
                "parent": Reference("media_folder", "cascade"),
                "children": many("media_folder", "parentId"),
                "childCount": protected(INT),
                "path": protected(TEXT),
                "media": many("media", "mediaFolderId"),
                "customFields": CUSTOM,
            },
            unique={"uniq.media_folder.default_folder_id": ("defaultFolderId",)},
        ),
        entity(
            "media_folder_configuration",
            {
                **dict.fromkeys(("createThumbnails", "keepAspectRatio"), TRUE),
                "thumbnailQuality": Field("int", default=80),
                "private": FALSE,
                "noAssociation": BOOL,
                "mediaFolders": many("media_folder", "configurationId"),
                "customFields": CUSTOM,
            },
        ),
        entity(
            "media_default_folder",
            {
                "entity": required(STRING),
                "folder": many("media_folder", "defaultFolderId", single=True),
                "customFields": CUSTOM,
            },
            unique={"uniq.media_default_folder.entity": ("entity",)},
        ),
    ]


def _custom_fields(line: str) -> list[Entity]:
    identifier = Field("string", required=True, immutable=line == "6.7")
    return [
        entity(
            "custom_field_set",
            {
                "name": identifier,
                "config": JSON,
                "active": TRUE,
                "global": FALSE,
                "position": _FIRST,
                "appId": ID,
                "customFields": many("custom_field", "customFieldSetId"),
                "relations": many("custom_field_set_relation", "customFieldSetId"),
                "products": linked("product", "product_custom_field_set", "customFieldSetId", "productId"),
            },
        ),
        entity(
            "custom_field",
            {
                **dict.fromkeys(("name", "type"), identifier),
                "config": JSON,
                "active": TRUE,
                "customFieldSet": Reference("custom_field_set", "cascade"),
                **dict.fromkeys(("allowCustomerWrite", "allowCartExpose"), FALSE),
                **({"storeApiAware": TRUE, "includeInSearch": FALSE} if line == "6.7" else {}),
            },
            unique={"uniq.custom_field.name": ("name",)},
        ),
        entity(
            "custom_field_set_relation",
            {
                "customFieldSet": part_of("custom_field_set"),
                "entityName": Field("string", required=True, length=63),
            },
            unique={"uniq.custom_field_set_relation.entity_name": ("customFieldSetId", "entityName")},
        ),
    ]


def _seo_url(line: str) -> Entity:
    return entity(
        "seo_url",
        {
            "salesChannel": Reference("sales_channel", "cascade"),
            "language": part_of("language"),
            "foreignKey": required(ID),
            "routeName": Field("string", required=True, length=50),
            **dict.fromkeys(("pathInfo", "seoPathInfo"), Field("string", required=True, length=750)),
            "isCanonical": BOOL,
            **dict.fromkeys(("isModified", "isDeleted"), FALSE),
            **({"isValid": computed(BOOL)} if line == "6.5" else {"error": computed(STRING)}),
            "url": computed(STRING),
            "customFields": CUSTOM,
        },
        unique={
            "uniq.seo_url.seo_path_info": ("seoPathInfo", "languageId", "salesChannelId"),
            "uniq.seo_url.foreign_key": (
                "foreignKey",
                "languageId",
                "salesChannelId",
                "routeName",
                "isCanonical",
            ),
        },
    )
