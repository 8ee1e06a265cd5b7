"""The shop's set-up: money, languages, channels, rules and access."""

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
    STRING,
    TEXT,
    TRUE,
    computed,
    part_of,
    protected,
    required,
    translated,
)
from catalog_sync.sandbox.shopware.schema import Association, Entity, Field, Reference, entity, linked, many

_NAME = required(STRING)
_FIRST = Field("int", default=1)


def define(line: str) -> list[Entity]:
    return [*_taxes(), _currency(), *_languages(line), *_channels(line), *_rules(), *_orders(), *_access()]


def _orders() -> list[Entity]:
    """Only so far as they tell whose stock has moved. Every order counts as open."""
    return [
        entity("order", {"orderNumber": STRING}),
        entity(
            "order_line_item",
            {"order": Reference("order", "cascade", required=True), "productId": ID, "quantity": _FIRST},
        ),
    ]


def _taxes() -> list[Entity]:
    return [
        entity(
            "tax",
            {
                "taxRate": required(FLOAT),
                "name": _NAME,
                "position": Field("int", required=True, default=0),
                "customFields": CUSTOM,
                "products": many("product", "taxId"),
                "rules": many("tax_rule", "taxId"),
            },
        ),
        entity(
            "tax_rule",
            {
                "tax": Reference("tax", "restrict", required=True),
                "taxRuleTypeId": Field("id", required=True, target="tax_rule_type", on_delete="restrict"),
                "type": Association("one", "tax_rule_type", "taxRuleTypeId"),
                "country": Reference("country", "restrict", required=True),
                "taxRate": required(FLOAT),
                "data": JSON,
                "activeFrom": DATE,
            },
        ),
        entity(
            "tax_rule_type",
            {
                "technicalName": protected(_NAME),
                "position": required(INT),
                **translated(typeName=_NAME),
                "rules": many("tax_rule", "taxRuleTypeId"),
            },
        ),
        entity(
            "country",
            {
                **translated(name=_NAME, customFields=CUSTOM),
                **dict.fromkeys(("iso", "iso3"), STRING),
                "position": _FIRST,
                **dict.fromkeys(("active", "shippingAvailable"), TRUE),
                "taxRules": many("tax_rule", "countryId"),
                "salesChannels": linked(
                    "sales_channel", "sales_channel_country", "countryId", "salesChannelId"
                ),
            },
        ),
    ]


def _currency() -> Entity:
    return entity(
        "currency",
        {
            "factor": required(FLOAT),
            "symbol": _NAME,
            "isoCode": Field("string", required=True, length=3),
            **translated(shortName=_NAME, name=_NAME, customFields=CUSTOM),
            "position": _FIRST,
            "isSystemDefault": computed(BOOL),
            "taxFreeFrom": Field("float", default=0),
            **dict.fromkeys(("itemRounding", "totalRounding"), required(JSON)),
            "salesChannelDefaultAssignments": many("sales_channel", "currencyId"),
            "salesChannels": linked(
                "sales_channel", "sales_channel_currency", "currencyId", "salesChannelId"
            ),
            "salesChannelDomains": many("sales_channel_domain", "currencyId"),
        },
        unique={"uniq.currency.iso_code": ("isoCode",)},
    )


def _languages(line: str) -> list[Entity]:
    return [
        entity(
            "language",
            {
                "parent": Reference("language", "cascade"),
                "locale": part_of("locale"),
                "translationCode": Reference("locale", "fail"),
                "name": _NAME,
                **({"active": TRUE} if line == "6.7" else {}),
                "customFields": CUSTOM,
                "children": many("language", "parentId"),
                "salesChannels": linked(
                    "sales_channel", "sales_channel_language", "languageId", "salesChannelId"
                ),
                "salesChannelDefaultAssignments": many("sales_channel", "languageId"),
                "salesChannelDomains": many("sales_channel_domain", "languageId"),
                "seoUrlTranslations": many("seo_url", "languageId"),
            },
        ),
        entity(
            "locale",
            {
                "code": _NAME,
                **translated(name=_NAME, territory=_NAME, customFields=CUSTOM),
                "languages": many("language", "localeId"),
            },
            unique={"uniq.code": ("code",)},
        ),
    ]


def _channels(line: str) -> list[Entity]:
    units = {"measurementUnits": JSON} if line == "6.7" else {}
    registration = "customer_group_registration_sales_channels"
    return [
        entity(
            "sales_channel",
            {
                "type": Reference("sales_channel_type", "fail", required=True),
                "language": Reference("language", "fail", required=True),
                "customerGroup": Reference("customer_group", "restrict", required=True),
                "currency": Reference("currency", "restrict", required=True),
                "country": Reference("country", "restrict", required=True),
                "navigationCategory": Reference("category", "fail", required=True),
                **dict.fromkeys(("footerCategory", "serviceCategory"), Reference("category", "fail")),
                "hreflangDefaultDomain": Reference("sales_channel_domain", "clear"),
                **dict.fromkeys(("paymentMethodId", "shippingMethodId"), required(ID)),
                **dict.fromkeys(("analyticsId", "mailHeaderFooterId", "homeCmsPageId"), ID),
                "navigationCategoryDepth": Field("int", minimum=1, default=2),
                "shortName": STRING,
                "taxCalculationType": Field("string", default="horizontal"),
                "accessKey": _NAME,
                "configuration": JSON,
                "active": TRUE,
                **dict.fromkeys(("hreflangActive", "maintenance"), FALSE),
                "maintenanceIpWhitelist": LIST,
                "paymentMethodIds": protected(LIST),
                **translated(
                    name=_NAME,
                    customFields=CUSTOM,
                    homeSlotConfig=JSON,
                    homeEnabled=required(TRUE),
                    homeName=STRING,
                    homeMetaTitle=STRING,
                    homeMetaDescription=STRING,
                    homeKeywords=STRING,
                ),
                "currencies": linked("currency", "sales_channel_currency", "salesChannelId", "currencyId"),
                "languages": linked("language", "sales_channel_language", "salesChannelId", "languageId"),
                "countries": linked("country", "sales_channel_country", "salesChannelId", "countryId"),
                "domains": many("sales_channel_domain", "salesChannelId"),
                "productVisibilities": many("product_visibility", "salesChannelId"),
                "seoUrls": many("seo_url", "salesChannelId"),
                "mainCategories": many("main_category", "salesChannelId"),
                "customerGroupsRegistrations": linked(
                    "customer_group", registration, "salesChannelId", "customerGroupId"
                ),
                **units,
            },
            unique={"uniq.access_key": ("accessKey",)},
        ),
        entity(
            "sales_channel_type",
            {**translated(name=_NAME), "salesChannels": many("sales_channel", "typeId")},
        ),
        entity(
            "sales_channel_domain",
            {
                "url": _NAME,
                "salesChannel": part_of("sales_channel"),
                "language": Reference("language", "restrict", required=True),
                "currency": Reference("currency", "restrict", required=True),
                "snippetSetId": required(ID),
                "hreflangUseOnlyLocale": FALSE,
                "salesChannelDefaultHreflang": many("sales_channel", "hreflangDefaultDomainId", single=True),
                **units,
                "customFields": CUSTOM,
            },
            owner="salesChannelId",
            unique={"uniq.sales_channel_domain.url": ("url",)},
        ),
        entity(
            "customer_group",
            {
                "displayGross": TRUE,
                "registrationActive": FALSE,
                **translated(
                    name=_NAME,
                    customFields=CUSTOM,
                    registrationTitle=STRING,
                    registrationIntroduction=HTML,
                    registrationOnlyCompanyRegistration=BOOL,
                    registrationSeoMetaDescription=TEXT,
                ),
                "salesChannels": many("sales_channel", "customerGroupId"),
                "registrationSalesChannels": linked(
                    "sales_channel", registration, "customerGroupId", "salesChannelId"
                ),
            },
        ),
    ]


def _rules() -> list[Entity]:
    return [
        entity(
            "rule",
            {
                "name": _NAME,
                "priority": required(INT),
                "description": TEXT,
                "invalid": protected(FALSE),
                "areas": protected(LIST),
                "moduleTypes": JSON,
                "customFields": CUSTOM,
                "conditions": many("rule_condition", "ruleId"),
                "productPrices": many("product_price", "ruleId"),
                "tags": linked("tag", "rule_tag", "ruleId", "tagId"),
            },
        ),
        entity(
            "rule_condition",
            {
                "type": _NAME,
                "rule": part_of("rule"),
                "parent": Reference("rule_condition", "cascade"),
                "scriptId": ID,
                "value": JSON,
                "position": Field("int", default=0),
                "children": many("rule_condition", "parentId"),
                "customFields": CUSTOM,
            },
            owner="ruleId",
        ),
    ]


def _access() -> list[Entity]:
    return [
        entity("acl_role", {"name": _NAME, "description": TEXT, "privileges": required(LIST)}),
        entity(
            "integration",
            {
                **dict.fromkeys(("label", "accessKey", "secretAccessKey"), _NAME),
                "admin": FALSE,
                "aclRoles": linked("acl_role", "integration_role", "integrationId", "aclRoleId"),
            },
            unique={"uniq.integration.access_key": ("accessKey",)},
        ),
    ]
