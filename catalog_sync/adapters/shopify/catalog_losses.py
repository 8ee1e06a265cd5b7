"""Name what a live shop has beside its products, and a sync does not carry over."""

from collections.abc import Iterator

from catalog_sync.adapters.jsonfile import parse_json
from catalog_sync.adapters.shopify.bulk import Bulk
from catalog_sync.adapters.shopify.client import Client
from catalog_sync.adapters.shopify.market_texts import market_texts
from catalog_sync.adapters.shopify.metafields import is_attribute
from catalog_sync.adapters.shopify.nodes import Json
from catalog_sync.adapters.shopify.shop import Collection, Shop
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss
from catalog_sync.errors import ShopError

_DEFAULT_ORDERS = ("BEST_SELLING", "MOST_RELEVANT")


def catalog_losses(client: Client, shop: Shop) -> Iterator[CatalogLoss]:
    adapted = market_texts(client, shop, [each.id for each in shop.collections.values()])
    for node in client.pages("CollectionDetails") if shop.collections else ():
        if collection := shop.collections.get(node["handle"]):
            losses = _of_collection(collection, node, shop)
            report_unread(losses, "categories.translations for one market", adapted.get(collection.id))
            yield from _labelled(f'collection "{node["handle"]}"', losses)
    for node in client.pages("PriceListDetails"):
        yield from _labelled(f'price list "{node["name"]}"', _of_price_list(node, shop))
    for (_, name), definition in shop.definitions.items():
        if is_attribute(name):
            losses = Losses()
            report_unread(losses, "attributes.description", definition.description)
            report_unread(losses, "attributes.validations", dict(definition.validations))
            yield from _labelled(f'metafield definition "{name}"', losses)
    for locale in shop.unpublished_locales:
        losses = Losses()
        reason = "the language is not published in the source, and its texts are read all the same"
        losses.add(LossKind.UNREAD, "locales", locale, reason, "Leave it unpublished in the target too.")
        yield from _labelled(f'language "{locale}"', losses)


def customs_losses(bulk: Bulk) -> Iterator[CatalogLoss]:
    """Name the customs codes for single countries. The products' exports have no connection to spare."""
    field = "inventoryItem.countryHarmonizedSystemCodes"
    try:
        found = _customs_codes(bulk)
    except (ShopError, ValueError, LookupError, AttributeError) as error:
        # The products are whole without them, so this is no reason to end the run.
        losses = Losses()
        reason = "the export of customs codes for single countries failed, so any that exist are not named"
        losses.add(LossKind.UNREADABLE, field, error, reason, "Look for them in the source.")
        yield from _labelled("inventory items", losses)
        return
    for label, by_country in found:
        losses = Losses()
        report_unread(losses, field, by_country)
        yield from _labelled(f'inventory item "{label}"', losses)


def _customs_codes(bulk: Bulk) -> list[tuple[str, dict[str, str]]]:
    codes: dict[str, dict[str, str]] = {}
    with bulk.export("ExportCustomsCodes") as lines:
        for line in (parse_json(text) for text in lines if text.strip()):
            if parent := line.get("__parentId"):
                codes.setdefault(parent, {})[line["countryCode"]] = line["harmonizedSystemCode"]
        lines.seek(0)
        items = (parse_json(text) for text in lines if codes and text.strip())
        return [(item["sku"] or item["id"], codes[item["id"]]) for item in items if item.get("id") in codes]


def _labelled(label: str, losses: Losses) -> Iterator[CatalogLoss]:
    return (CatalogLoss(label, loss) for loss in losses)


def _of_collection(collection: Collection, node: Json, shop: Shop) -> Losses:
    losses = Losses()
    if collection.rules:
        losses.add(
            LossKind.UNREAD,
            "categories.rules",
            ", ".join(collection.rules),
            "the collection is automated, and the target gets its present products but not its rules",
            "Nothing while the job runs. Before you leave the source, set up the rules in the target.",
        )
    if not (node["productsCount"] or {}).get("count"):
        reason = "the collection is empty, and a category arrives only with its products"
        name = collection.category.name.get(shop.locale, node["handle"])
        losses.add(LossKind.UNREAD, "categories", name, reason, "Create it in the target, if you need it.")
    metafields = (f"{each['namespace']}.{each['key']}" for each in node["metafields"]["nodes"])
    unread = {
        "image": (node["image"] or {}).get("url"),
        "sortOrder": None if node["sortOrder"] in _DEFAULT_ORDERS else node["sortOrder"],
        "templateSuffix": node["templateSuffix"],
        "metafields": ", ".join(filter(is_attribute, metafields)),
        "publications": ", ".join(
            shop.channels.get(id_, id_)
            for id_ in collection.channels
            if id_ != shop.storefront or not (collection.category.active or collection.is_pending)
        ),
    }
    for name, value in unread.items():
        report_unread(losses, f"categories.{name}", value)
    return losses


def _of_price_list(node: Json, shop: Shop) -> Losses:
    losses = Losses()
    if node["id"] not in shop.price_lists:
        if count := node["fixedPricesCount"]:
            reason = "no buyer pays the list's prices, since its catalog or market is not active"
            remedy = "Activate that, if the prices should go to the target."
            losses.add(LossKind.UNREAD, "prices", f"{count} fixed prices", reason, remedy)
        return losses
    rules = [
        f"{each['productVariant']['displayName']}: "
        f"from {each['minimum']} to {each['maximum'] or 'any number'} in steps of {each['increment']}"
        for each in node["quantityRules"]["nodes"]
    ]
    report_unread(losses, "prices.quantityRules", "; ".join(rules))
    mode = node["parent"] and node["parent"]["settings"]["compareAtMode"]
    report_unread(losses, "prices.compareAtMode", None if mode == "ADJUSTED" else mode)
    return losses
