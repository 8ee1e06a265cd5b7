"""The shop itself, the app, and look-ups that span all types."""

from graphql import assert_interface_type, assert_object_type

from catalog_sync.sandbox.shopify.access import WRITE_SCOPES
from catalog_sync.sandbox.shopify.bulk import polled
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.inventory import find_level
from catalog_sync.sandbox.shopify.options import OPTION_LIMIT, VARIANT_LIMIT
from catalog_sync.sandbox.shopify.records import BulkOperation, Event, Job, Json, Market, Record
from catalog_sync.sandbox.shopify.schema import catalog_schema
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import APP_NUMBER, DOMAIN, NAME, Shop

resolvers = Resolvers()

_EVENTS = Search(Event, {"action": lambda e: [e.action], "subject_type": lambda e: [e.subject_type]})


def _shop(shop: Shop) -> Json:
    address = {"country": shop.country, "countryCodeV2": shop.country}
    plan = {"displayName": "Development", "publicDisplayName": "Development"}
    return {
        "id": "gid://shopify/Shop/1",
        "name": NAME,
        "email": f"owner@{DOMAIN}",
        "url": f"https://{DOMAIN}",
        "myshopifyDomain": DOMAIN,
        "primaryDomain": {"host": DOMAIN, "url": f"https://{DOMAIN}", "sslEnabled": True},
        "currencyCode": shop.currency,
        "enabledPresentmentCurrencies": sorted(market.currency for market in shop.all(Market)),
        "taxesIncluded": shop.switches.taxes_included,
        "taxShipping": False,
        "weightUnit": "KILOGRAMS",
        "ianaTimezone": "Etc/UTC",
        "timezoneOffsetMinutes": 0,
        "shopAddress": address,
        "billingAddress": address,
        "plan": {**plan, "partnerDevelopment": True, "shopifyPlus": shop.switches.quantity_pricing},
        "features": {"giftCards": True, "storefront": True, "unifiedMarkets": True},
        "resourceLimits": {
            "locationLimit": 10,
            "maxProductOptions": OPTION_LIMIT,
            "maxProductVariants": VARIANT_LIMIT,
            "redirectLimitReached": False,
        },
    }


def _installation(_call: Call) -> Json:
    handles = [*WRITE_SCOPES, *(scope.replace("write_", "read_") for scope in WRITE_SCOPES)]
    return {
        "id": f"gid://shopify/AppInstallation/{APP_NUMBER}",
        "accessScopes": [{"handle": handle, "description": handle} for handle in handles],
        "app": {"id": f"gid://shopify/App/{APP_NUMBER}", "title": "Sandbox app", "handle": "sandbox-app"},
    }


def _node(shop: Shop, global_id: str) -> Record | None:
    found = shop.find(Record, global_id) or find_level(shop, global_id)
    if found is None:
        return None
    if isinstance(found, BulkOperation):
        return polled(shop, found)
    types = catalog_schema(shop.version).type_map
    is_node = assert_interface_type(types["Node"]) in assert_object_type(types[found.kind]).interfaces
    return found if is_node else None


def _job(call: Call) -> Job | None:
    job = call.shop.find(Job, call.args["id"])
    call.shop.run_jobs(until=job)
    return job


resolvers.queries(
    shop=lambda call: _shop(call.shop),
    currentAppInstallation=_installation,
    node=lambda call: _node(call.shop, call.args["id"]),
    nodes=lambda call: [_node(call.shop, global_id) for global_id in call.args["ids"]],
    job=_job,
    events=_EVENTS.page,
)
resolvers.fields("Job", Job, query=lambda job, _: {} if job.done else None)
for _payload in ("ProductCreate", "ProductDelete", "PublishablePublish", "PublishableUnpublish"):
    resolvers.fields(f"{_payload}Payload", dict, shop=lambda _, call: _shop(call.shop))
