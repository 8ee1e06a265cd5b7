"""Reading products."""

from catalog_sync.sandbox.shopify import files, handles, pages
from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.inventory import items_with
from catalog_sync.sandbox.shopify.options import VARIANT_LIMIT
from catalog_sync.sandbox.shopify.paging import PAGE_LIMIT, Connection, counted, order, page, sorted_page
from catalog_sync.sandbox.shopify.records import Json, Option, Product
from catalog_sync.sandbox.shopify.scalars import money
from catalog_sync.sandbox.shopify.search import Search

resolvers = Resolvers()

SEARCH = Search(
    Product,
    {
        "": lambda product: [product.title, product.vendor, product.product_type, *product.tags],
        "title": lambda product: [product.title],
        "handle": lambda product: [product.handle],
        "status": lambda product: [product.status],
        "vendor": lambda product: [product.vendor],
        "product_type": lambda product: [product.product_type],
        "tag": lambda product: product.tags,
        "gift_card": lambda product: [str(product.is_gift_card)],
        "sku": lambda product: (variant.sku for variant in product.variants),
        "barcode": lambda product: (variant.barcode for variant in product.variants),
        "variant_id": lambda product: (variant.number for variant in product.variants),
    },
    {
        "handle": lambda shop, text: handles.holders(shop, Product, text),
        "sku": lambda shop, sku: [item.variant.product for item in items_with(shop, sku)],
    },
)

_SINGLE_PRODUCT_FIELDS = ("product", "productByIdentifier")


def _variants(product: Product, call: Call) -> Connection:
    parent = call.info.path.prev if call.info else None
    at_root = parent is not None and parent.prev is None
    alone = at_root and len(call.context.roots) == 1 and call.context.roots[0] in _SINGLE_PRODUCT_FIELDS
    key = order(call)
    return page(sorted(product.variants, key=key), call, key, VARIANT_LIMIT if alone else PAGE_LIMIT)


def _media(product: Product, call: Call) -> Connection:
    found = files.search(call.shop).filter(call, product.media) if call.args.get("query") else product.media
    return sorted_page(found, call) if call.args.get("sortKey") == "ID" else page(found, call)


def _price_range(product: Product, call: Call) -> Json:
    prices, currency = [variant.price for variant in product.variants], call.shop.currency
    return {"minVariantPrice": money(min(prices), currency), "maxVariantPrice": money(max(prices), currency)}


resolvers.lookups(product=Product)
resolvers.queries(
    productByHandle=lambda call: handles.holder(call.shop, Product, call.args["handle"]),
    productByIdentifier=lambda call: pages.identified(call.shop, Product, call.args["identifier"]),
    products=SEARCH.page,
    productsCount=SEARCH.count,
)
resolvers.fields(
    "Product",
    Product,
    options=lambda product, call: product.options[: call.args.get("first")],
    variants=_variants,
    variantsCount=lambda product, _: counted(product.variants),
    hasVariantsThatRequiresComponents=lambda product, _: any(v.requires_components for v in product.variants),
    sellingPlanGroupsCount=lambda *_: counted([]),
    priceRangeV2=_price_range,
    totalInventory=lambda p, _: sum(v.inventory_quantity for v in p.variants if v.inventory_item.tracked),
    tracksInventory=lambda product, _: any(variant.inventory_item.tracked for variant in product.variants),
    media=_media,
    mediaCount=lambda product, _: counted(product.media),
    featuredMedia=lambda p, call: next((f for f in p.media if files.status(call.shop, f) == "READY"), None),
)
resolvers.fields(
    "ProductOption", Option, values=lambda option, _: [v.name for v in option.option_values if v.has_variants]
)
