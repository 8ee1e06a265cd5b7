"""Status and sales channels. Pure.

A product is published after it is created, by another request. So that a run which dies between the two
is finished by the next, a new product carries a note of its channels until it is on them.
"""

from pydantic import JsonValue

from catalog_sync.adapters.shopify.decode_nodes import bookkeeping
from catalog_sync.adapters.shopify.nodes import ProductNode
from catalog_sync.adapters.shopify.shop import PENDING, Shop, extension, own
from catalog_sync.canonical import LossKind, Product, Visibility
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import VisibilityLevel

_NOTED, _DUE = "unpublished_on", "publish_on"


def with_note(product: Product, node: ProductNode) -> Product:
    """The product as a target shows it: unfinished, if it is."""
    if not isinstance(channels := bookkeeping(node, PENDING), list):
        return product
    return product.but(extensions=extension(own(product.extensions) | {_NOTED: channels}))


def has_note(product: Product) -> bool:
    return _NOTED in own(product.extensions)


def admit_publishing(product: Product, current: Product | None, losses: Losses) -> Product:
    if product.status == "active" and not any(variant.active for variant in product.variants):
        product = product.but(status="draft")
    status = current.status if current and not product.states("status") else product.status
    product = product.revised(
        visibility=tuple(each.but(level=_level(each, status, losses)) for each in product.visibility)
    )
    if current is None or not has_note(current):
        return product
    due: JsonValue = [] if product.states("visibility") else own(current.extensions)[_NOTED]
    return product.but(extensions=extension(own(product.extensions) | {_DUE: due}))


def is_bound_for_storefront(product: Product, current: Product | None) -> bool:
    """Tell whether an admitted product will be on sale in the main storefront, once it is written."""
    if (current if current and not product.states("status") else product).status != "active":
        return False
    if not product.states("visibility") and (current is None or has_note(current)):
        return True
    entries = (*product.visibility, *(current.visibility if current else ()))
    return next((each.level != "hidden" for each in entries if each.main), False)


def status_input(product: Product) -> str:
    is_unlisted = any(each.main and each.level == "link" for each in product.visibility)
    return "UNLISTED" if is_unlisted and product.status == "active" else product.status.upper()


def channels_of(product: Product | None, shop: Shop) -> list[str]:
    """The ids of the publications that it is on, or is due on."""
    if product is None:
        return []
    names = {each.channel for each in product.visibility if each.level != "hidden"}
    due = own(product.extensions).get(_DUE)
    return [
        id_ for id_, name in shop.channels.items() if name in names or (isinstance(due, list) and id_ in due)
    ]


def _level(entry: Visibility, status: str, losses: Losses) -> VisibilityLevel:
    if entry.level in ("hidden", "everywhere"):
        return entry.level
    if entry.main and status != "active":
        # Unlisted is a status, and this product has another, under which nobody sees it.
        return "everywhere"
    level: VisibilityLevel = "link" if entry.main else "hidden"
    if level != entry.level:
        reason = (
            "Shopify can keep a product out of listings only in the online store, and then out of search too"
        )
        value = f"{entry.channel}: {entry.level} → {level}"
        losses.add(LossKind.ADJUSTED, "visibility", value, reason, "Arrange for it in the shop.")
    return level
