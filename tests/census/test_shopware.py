"""Every field of Shopware's catalog entities is carried, reported or ignored for a reason.

The fields are those of the entity schemas of 6.5 and 6.6 and of the API description of 6.7. Each verdict but
`Ignored` is proved: a value is planted in a sandbox, and the live source must then read or report more.
"""

import json
from contextlib import closing

import pytest

import catalog_sync
from catalog_sync.adapters import Traffic
from catalog_sync.adapters.registry import open_source
from catalog_sync.canonical.reading import CatalogLoss, Extracted
from catalog_sync.config.file import load_config
from catalog_sync.sandbox import Settings, serve
from tests.census.verdicts import Carried, Ignored, Reported, require_complete
from tests.corpus import corpus
from tests.project import Project
from tests.sandbox.shopware.admin import uid
from tests.shopware_admin import DEFAULT_CURRENCY, Admin

NOT_CATALOG = {
    **dict.fromkeys(
        ("currency", "language", "locale", "customer_group", "sales_channel", "sales_channel_domain"),
        "the shop's set-up, which is never created: products refer to it by code or name",
    ),
    **dict.fromkeys(("media_folder", "media_thumbnail"), "the target files images and scales them itself"),
    **dict.fromkeys(
        ("custom_field_set", "custom_field_set_relation", "product_custom_field_set"),
        "it arranges the administration's forms, and holds no product's value",
    ),
    **dict.fromkeys(
        ("product_option", "product_property", "product_category", "product_tag"),
        "it only links two ids, and counts as the product's association",
    ),
}

CARRIED, REPORTED = Carried(), Reported()
BOOKKEEPING = Ignored("the shop's own record of a row's identity, owner, version or age")
DERIVED = Ignored("the shop works it out from other fields")
BY_ID = Ignored("it is the row that the field with this name and Id refers to, and has that field's verdict")
REVERSE = Ignored("it is the reverse of another entity's field, which has the verdict")
FILE = Ignored("the target takes it from the file, which it fetches itself")
ADMINISTRATION = Ignored("it steers the administration or the APIs, and not what buyers see of a product")
WITH_DOWNLOAD = Ignored("it is part of a download, and product.downloads reports those whole")
WITH_STREAM = Ignored("it applies only to a dynamic product group, which product_cross_selling.type reports")

IGNORED = {
    "product": {
        DERIVED: "available displayGroup variation ratingAverage categoryTree propertyIds optionIds "
        "streamIds tagIds categoryIds childCount sales states categoriesRo",
        BOOKKEEPING: "autoIncrement",
        REVERSE: "crossSellingAssignedProducts",
        ADMINISTRATION: "customFieldSetSelectionActive customFieldSets",
    },
    "product_price": {BOOKKEEPING: "productId"},
    "product_visibility": {BOOKKEEPING: "productId"},
    "product_media": {BOOKKEEPING: "productId", REVERSE: "coverProducts", FILE: "thumbnails"},
    "product_configurator_setting": {BOOKKEEPING: "productId"},
    "product_download": {WITH_DOWNLOAD: "productId mediaId position customFields"},
    "product_cross_selling": {
        BOOKKEEPING: "productId",
        WITH_STREAM: "sortBy sortDirection limit productStreamId",
    },
    "product_cross_selling_assigned_products": {BOOKKEEPING: "crossSellingId"},
    "product_manufacturer": {REVERSE: "products"},
    "main_category": {BOOKKEEPING: "productId"},
    "property_group": {REVERSE: "options"},
    "property_group_option": {
        REVERSE: "productConfiguratorSettings productProperties productOptions",
        DERIVED: "combinable",
    },
    "category": {
        BOOKKEEPING: "autoIncrement",
        DERIVED: "breadcrumb level path childCount visibleChildCount cmsPageIdSwitched nestedProducts",
        REVERSE: "children products mainCategories navigationSalesChannels footerSalesChannels "
        "serviceSalesChannels",
        Ignored("the target makes its own category URLs, and `migrate` redirects these to them"): "seoUrls",
        Ignored("it counts only with productAssignmentType, which reports the category"): "productStreamId",
    },
    "media": {
        BOOKKEEPING: "userId uploadedAt",
        ADMINISTRATION: "mediaFolderId",
        FILE: "mimeType fileExtension fileName fileSize fileHash mediaTypeRaw mediaType metaData thumbnails "
        "thumbnailsRo",
        DERIVED: "hasFile",
        Ignored("it is derived from `path`, which is how it is carried"): "url",
        REVERSE: "categories productManufacturers productMedia productDownloads propertyGroupOptions "
        "productConfiguratorSettings mailTemplateMedia productOpenGraphImages",
    },
    "tag": {REVERSE: "products media categories rules"},
    "tax": {ADMINISTRATION: "position", REVERSE: "products"},
    "tax_rule": {
        BOOKKEEPING: "taxId",
        Ignored("it holds the region of a rule that tax_rule.taxRuleTypeId reports"): "data",
    },
    "unit": {REVERSE: "products"},
    "delivery_time": {REVERSE: "products"},
    "rule": {DERIVED: "payload invalid areas", ADMINISTRATION: "moduleTypes", REVERSE: "productPrices"},
    "rule_condition": {
        BOOKKEEPING: "ruleId",
        REVERSE: "children",
        Ignored("the order of conditions changes nothing"): "position",
    },
    "seo_url": {
        BOOKKEEPING: "foreignKey routeName pathInfo",
        DERIVED: "url isValid error isDeleted",
    },
    "custom_field": {
        ADMINISTRATION: "active customFieldSetId allowCustomerWrite allowCartExpose storeApiAware "
        "includeInSearch",
        Ignored("it is the key of the values in product.customFields, and is carried with them"): "name type",
    },
}


def ref(name):
    return {"id": uid(name)}


def money(amount):
    return [{"currencyId": DEFAULT_CURRENCY, "gross": amount, "net": amount, "linked": False}]


HEADLESS = "98432def39fc4624b33213a56b8c944d"
NOTE = {"note": "planted"}
PLANTED = {
    "product": {
        CARRIED: {
            **dict.fromkeys(("name", "description", "metaTitle", "metaDescription", "keywords"), "planted"),
            **dict.fromkeys(("packUnit", "packUnitPlural", "manufacturerNumber", "productNumber"), "planted"),
            **dict.fromkeys(("weight", "width", "height", "length", "purchaseUnit", "referenceUnit"), 7),
            **dict.fromkeys(("minPurchase", "maxPurchase", "purchaseSteps", "restockTime"), 7),
            **dict.fromkeys(("isCloseout", "shippingFree", "markAsTopseller"), True),
            **dict.fromkeys(("price", "purchasePrices"), money(7)),
            "ean": "4006381333931",
            "active": False,
            "releaseDate": "2030-01-01T00:00:00+00:00",
            "customFields": NOTE,
            "customSearchKeywords": ["planted"],
            "variantListingConfig": {"displayParent": True},
            "manufacturerId": None,
            "unitId": None,
            "deliveryTimeId": None,
            "taxId": uid("other tax"),
            "coverId": uid("second product_media"),
            "stock": lambda admin: admin.upsert("product", ref("variant") | {"stock": 7}),
            "parentId": lambda admin: admin.add("NEW", parentId=uid("product")),
            "children": [{"productNumber": "NEW", "stock": 1}],
            "options": lambda admin: admin.upsert("product", ref("variant") | {"options": [ref("slim")]}),
            "properties": [ref("slim")],
            "categories": [ref("other category")],
            "tags": [{"name": "planted"}],
            "media": [{"mediaId": uid("spare file"), "position": 9}],
            "prices": [{"ruleId": uid("other rule"), "quantityStart": 1, "price": money(7)}],
            "visibilities": [{"salesChannelId": HEADLESS, "visibility": 10}],
            "crossSellings": [{"name": "planted", "type": "productList", "position": 9}],
            "configuratorSettings": [ref("product_configurator_setting") | {"position": 1}],
            "mainCategories": [ref("main_category") | {"categoryId": uid("other category")}],
            "seoUrls": [ref("seo_url") | {"seoPathInfo": "planted"}],
        },
        REPORTED: {
            **dict.fromkeys(("featureSetId", "cmsPageId"), uid("elsewhere")),
            **dict.fromkeys(("ogTitle", "ogDescription"), "planted"),
            "openGraphMediaId": uid("spare file"),
            "canonicalProductId": uid("variant"),
            "slotConfig": NOTE,
            "variantRestrictions": [{"id": "planted"}],
            "downloads": [{"mediaId": uid("spare file")}],
            "type": lambda admin: admin.add("EBOOK", type="digital"),
        },
    },
    "product_price": {
        CARRIED: {"ruleId": uid("other rule"), "price": money(7), "quantityStart": 20, "quantityEnd": 7},
        REPORTED: {"customFields": NOTE},
    },
    "product_visibility": {CARRIED: {"salesChannelId": HEADLESS, "visibility": 10}},
    "product_media": {
        CARRIED: {"mediaId": uid("spare file"), "position": 9},
        REPORTED: {"customFields": NOTE},
    },
    "product_configurator_setting": {
        CARRIED: {"optionId": uid("slim"), "position": 1},
        REPORTED: {"mediaId": uid("spare file"), "price": NOTE, "customFields": NOTE},
    },
    "product_cross_selling": {
        CARRIED: {
            "name": "planted",
            "position": 9,
            "active": True,
            "assignedProducts": [{"productId": uid("spare product"), "position": 9}],
        },
        REPORTED: {"type": "productStream"},
    },
    "product_cross_selling_assigned_products": {CARRIED: {"productId": uid("spare product"), "position": 9}},
    "product_manufacturer": {
        CARRIED: {"name": "planted", "description": "planted", "link": "https://example.com"},
        REPORTED: {"mediaId": uid("spare file"), "customFields": NOTE},
    },
    "main_category": {CARRIED: {"categoryId": uid("other category"), "salesChannelId": HEADLESS}},
    "property_group": {
        CARRIED: {
            "name": "planted",
            "displayType": "select",
            "sortingType": "position",
            **dict.fromkeys(("filterable", "visibleOnProductDetailPage"), False),
        },
        REPORTED: {"description": "planted", "position": 7, "customFields": NOTE},
    },
    "property_group_option": {
        CARRIED: {"name": "planted", "position": 7, "colorHexCode": "#070707", "groupId": uid("fit")},
        REPORTED: {"mediaId": uid("spare file"), "customFields": NOTE},
    },
    "category": {
        CARRIED: {
            **dict.fromkeys(("name", "description", "metaTitle", "metaDescription", "keywords"), "planted"),
            **dict.fromkeys(("active", "visible"), False),
            "type": "folder",
            "parentId": uid("other category"),
        },
        REPORTED: {
            **dict.fromkeys(("cmsPageId", "internalLink", "customEntityTypeId"), uid("elsewhere")),
            **dict.fromkeys(("slotConfig", "customFields"), NOTE),
            **dict.fromkeys(("linkType", "externalLink"), "planted"),
            "linkNewTab": True,
            "displayNestedProducts": False,
            "mediaId": uid("spare file"),
            "afterCategoryId": uid("other category"),
            "tags": [{"name": "planted"}],
            "productAssignmentType": "product_stream",
        },
    },
    "media": {
        CARRIED: {"alt": "planted", "title": "planted", "path": "media/planted.png"},
        REPORTED: {"customFields": NOTE, "config": NOTE, "tags": [{"name": "planted"}], "private": True},
    },
    "tag": {CARRIED: {"name": "planted"}},
    "tax": {
        CARRIED: {"name": "planted", "taxRate": 77, "rules": [ref("tax_rule") | {"taxRate": 7}]},
        REPORTED: {"customFields": NOTE},
    },
    "tax_rule": {
        CARRIED: {
            "taxRate": 7,
            "countryId": lambda admin: admin.upsert(
                "tax_rule", ref("tax_rule") | {"countryId": admin.one("country", iso="FR")["id"]}
            ),
        },
        REPORTED: {
            "activeFrom": "2999-01-01T00:00:00+00:00",
            "taxRuleTypeId": lambda admin: admin.upsert(
                "tax_rule", ref("tax_rule") | {"taxRuleTypeId": tax_rule_type(admin, "zip_code")}
            ),
        },
    },
    "unit": {CARRIED: {"name": "planted", "shortCode": "planted"}, REPORTED: {"customFields": NOTE}},
    "delivery_time": {
        CARRIED: {"name": "planted", "min": 0, "max": 7, "unit": "week"},
        REPORTED: {"customFields": NOTE},
    },
    "rule": {
        CARRIED: {"name": "planted", "priority": 7, "conditions": [{"type": "alwaysValid"}]},
        REPORTED: {"description": "planted", "customFields": NOTE, "tags": [{"name": "planted"}]},
    },
    "rule_condition": {
        CARRIED: {"type": "customerIsGuest", "value": {"isCompany": False}, "parentId": uid("container")},
        REPORTED: {"scriptId": uid("elsewhere"), "customFields": NOTE},
    },
    "seo_url": {
        CARRIED: {
            "seoPathInfo": "planted",
            "isCanonical": None,
            "isModified": False,
            "salesChannelId": HEADLESS,
            "languageId": lambda admin: admin.upsert(
                "seo_url", ref("seo_url") | {"languageId": admin.one("language", name="Deutsch")["id"]}
            ),
        },
        REPORTED: {"customFields": NOTE},
    },
    "custom_field": {CARRIED: {"config": {"label": {"en-GB": "planted"}}}},
}
"""By entity and verdict: each field's value for the row named after the entity, or what plants it."""

PROVED_ELSEWHERE = {"product.availableStock": CARRIED}
"""It differs from the stock only in 6.5: see `test_stock_in_open_orders_is_not_for_sale_in_6_5`."""


def tax_rule_type(admin, name):
    return admin.one("tax-rule-type", technicalName=name)["id"]


def stock_shop(admin):
    """Write one product that has a row of every entity, and some spare rows to point its fields at."""
    storefront = admin.storefront()
    channel = {"salesChannelId": storefront["id"]}
    for name in ("media", "second file", "spare file"):
        admin.upsert("media", ref(name))
        upload = f"/api/_action/media/{uid(name)}/upload"
        admin.post(upload, {"url": "https://images.example.com/a.png"}, extension="png", fileName=name)
    rate = {"taxRate": 3, "taxRuleTypeId": tax_rule_type(admin, "entire_country")}
    rate |= ref("tax_rule") | {"countryId": admin.one("country", iso="AT")["id"]}
    conditions = [
        ref("rule_condition") | {"type": "customerIsCompany", "value": {"isCompany": True}},
        ref("container") | {"type": "andContainer"},
    ]
    sizes = [ref("property_group_option") | {"name": "S"}, ref("large") | {"name": "L"}]
    top = {"parentId": storefront["navigationCategoryId"]}
    for entity, name, columns in (
        ("tax", "tax", {"taxRate": 5, "rules": [rate]}),
        ("tax", "other tax", {"taxRate": 6}),
        ("rule", "rule", {"priority": 1, "conditions": conditions}),
        ("rule", "other rule", {"priority": 2}),
        ("category", "category", top),
        ("category", "other category", top),
        ("property_group", "property_group", {"options": sizes}),
        ("property_group", "fit", {"options": [ref("slim") | {"name": "Slim"}]}),
        ("product_manufacturer", "product_manufacturer", {}),
        ("tag", "tag", {}),
        ("unit", "unit", {"shortCode": "u"}),
        ("delivery_time", "delivery_time", {"min": 1, "max": 2, "unit": "day"}),
        ("custom_field", "custom_field", {"type": "text"}),
    ):
        admin.upsert(entity, ref(name) | {"name": name} | columns)
    for name in ("first product", "second product", "spare product"):
        admin.add(name, id=uid(name))
    tiers = [
        ref("product_price") | {"quantityStart": 1, "quantityEnd": 4, "price": money(4)},
        {"quantityStart": 5, "price": money(3)},
    ]
    assigned = [
        ref("product_cross_selling_assigned_products") | {"productId": uid("first product"), "position": 1},
        {"productId": uid("second product"), "position": 2},
    ]
    lists = [
        ref("product_cross_selling") | {"name": "First", "position": 1, "assignedProducts": assigned},
        {"name": "Second", "position": 2},
    ]
    url = {"seoPathInfo": "shirt", "pathInfo": "/detail", "routeName": "frontend.detail.page"}
    url |= {"isCanonical": True, "isModified": True, "languageId": storefront["languageId"]}
    admin.add(
        "SHIRT",
        id=uid("product"),
        taxId=uid("tax"),
        manufacturerId=uid("product_manufacturer"),
        unitId=uid("unit"),
        deliveryTimeId=uid("delivery_time"),
        customFields={"custom_field": "value"},
        tags=[ref("tag")],
        categories=[ref("category")],
        prices=[tier | {"ruleId": uid("rule")} for tier in tiers],
        visibilities=[ref("product_visibility") | channel | {"visibility": 30}],
        media=[
            ref("product_media") | {"mediaId": uid("media"), "position": 1},
            ref("second product_media") | {"mediaId": uid("second file"), "position": 2},
        ],
        configuratorSettings=[
            {"optionId": uid("large"), "position": 2},
            ref("product_configurator_setting") | {"optionId": uid("property_group_option"), "position": 3},
        ],
        crossSellings=[each | {"type": "productList"} for each in lists],
        mainCategories=[ref("main_category") | channel | {"categoryId": uid("category")}],
        seoUrls=[ref("seo_url") | channel | url],
        children=[
            ref("variant") | {"productNumber": "S", "stock": 1, "options": [ref("property_group_option")]},
            {"productNumber": "L", "stock": 1, "options": [ref("large")]},
        ],
    )


def read(project):
    """Return the live source's products, and its losses."""
    with closing(open_source(load_config(project.config).connection("new"), Traffic())) as source:
        readings = list(source.read())
    products = [each for each in readings if isinstance(each, Extracted)]
    others = [each.loss for each in readings if isinstance(each, CatalogLoss)]
    assert len(products) + len(others) == len(readings)
    return [each.product for each in products], {
        *others,
        *(loss for each in products for loss in each.losses),
    }


def effects(folder, entity, field, value):
    """Plant a value in a new shop, and return the verdicts that the source bears out."""
    with serve("shopware", Settings(version="6.7")) as sandbox, Admin(sandbox.connection) as admin:
        project = Project(folder, sandbox.connection)
        stock_shop(admin)
        products, losses = read(project)
        if callable(value):
            value(admin)
        else:
            admin.upsert(entity, ref(entity) | {field: value})
        products_after, losses_after = read(project)
    seen = {CARRIED: products_after != products, REPORTED: losses_after - losses}
    return {verdict for verdict in seen if seen[verdict]}


def official_fields():
    """Map each entity to its fields in any of the three versions."""

    def spec(name):
        return json.loads(corpus(f"specs/shopware/{name}.json").read_text("utf-8"))

    newest = spec("admin-api-6.7.10.1.openapi")["components"]["schemas"]
    fields = {}
    for version in ("6.5.7.3", "6.6.7.1"):
        for entity, members in spec(f"entity-schema-{version}")["entities"].items():
            later = newest.get(entity.title().replace("_", ""), {}).get("properties", {})
            fields.setdefault(entity, set()).update(members, later)
    return fields


def by_convention(field, siblings):
    """Give the verdict on a kind of field that many entities have."""
    if field in ("id", "versionId", "createdAt", "updatedAt") or field.endswith("VersionId"):
        return BOOKKEEPING
    if field in ("translations", "translated"):
        return Ignored("it holds the texts, each of which has a verdict as a field of the entity")
    return BY_ID if f"{field}Id" in siblings else None


def test_every_field_has_a_verdict():
    official = official_fields()
    assert NOT_CATALOG.keys() <= official.keys()
    fields, verdicts = [], dict(PROVED_ELSEWHERE)
    for entity, names in official.items():
        owner = entity.removesuffix("_translation")
        if owner in NOT_CATALOG:
            continue
        if owner != entity:
            texts = {name for name in names - {"language", "languageId"} if not by_convention(name, names)}
            assert len(texts - official[owner]) == 1, "beside its owner's id, it has only the owner's fields"
            continue
        fields += [f"{entity}.{name}" for name in names]
        verdicts |= {f"{entity}.{name}": found for name in names if (found := by_convention(name, names))}
        for verdict, ignored in IGNORED.get(entity, {}).items():
            verdicts |= {f"{entity}.{name}": verdict for name in ignored.split()}
        for verdict, values in PLANTED.get(entity, {}).items():
            verdicts |= {f"{entity}.{name}": verdict for name in values}
    require_complete(fields, verdicts)


@pytest.mark.parametrize(
    ("entity", "field", "verdict", "value"),
    [
        pytest.param(entity, field, verdict, value, id=f"{entity}.{field}", marks=pytest.mark.slow)
        for entity, verdicts in PLANTED.items()
        for verdict, values in verdicts.items()
        for field, value in values.items()
    ],
)
def test_a_planted_value_is_carried_or_reported(tmp_path, entity, field, verdict, value):
    assert verdict in effects(tmp_path, entity, field, value)


def test_planting_tells_the_verdicts_apart(tmp_path):
    assert effects(tmp_path, "product", "ean", "4006381333931") == {CARRIED}
    assert effects(tmp_path, "category", "mediaId", uid("spare file")) == {REPORTED}
    assert effects(tmp_path, "tax", "position", 7) == set()


def test_categories_that_no_product_leads_to_are_reported(shops):
    with Admin(shops.connections["old"]) as admin:
        top = {"parentId": admin.storefront()["navigationCategoryId"]}
        admin.upsert(
            "category",
            ref("home") | top | {"name": "House"},
            ref("mugs") | {"name": "Mugs", "parentId": uid("home")},
            {"name": "Plates", "parentId": uid("home")},
            top | {"name": "New", "productAssignmentType": "product_stream"},
        )
        admin.add("MUG", categories=[ref("mugs")])

    report = catalog_sync.plan("move", config=shops.config).loss_report

    found = {each.value: group.reason for group in report for each in group.values}
    assert found.keys() == {"House > Plates", "New"}
    assert ("no product" in found["House > Plates"], "dynamic product group" in found["New"]) == (True, True)


def test_a_files_unread_fields_are_named_with_their_number_of_products(project):
    def row(number, **columns):
        return {"productNumber": number, "name": number, "tax": {"taxRate": 7}, "price": money(7), **columns}

    rows = [
        row("A", ogTitle="Tea", warranty=2, children=[{"productNumber": "A.1", "warranty": 3}]),
        row("B", warranty=1, extensions={"foreignKeys": NOTE, "bundle": NOTE}, sales=4, type="physical"),
        row("C", warranty=None, purchase_prices=money(1)),
    ]
    (project.folder / "product.json").write_text(json.dumps(rows))
    project.read_from("shopware", path="product.json", currency="EUR", locale="en-GB")

    report = catalog_sync.plan("move", config=project.config).loss_report

    unread = {group.field: group.count for group in report if group.kind == "unread"}
    assert unread == {"warranty": 2, "ogTitle": 1, "extensions.bundle": 1, "purchase_prices": 1}
