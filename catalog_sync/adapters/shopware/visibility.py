"""In which sales channels buyers see a product."""

from typing import TypeVar

from catalog_sync.adapters.shopware.rows import ProductRow
from catalog_sync.adapters.shopware.shop import Shop
from catalog_sync.canonical import LossKind, Visibility
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.presentation import Presentation, VisibilityLevel

P = TypeVar("P", bound=Presentation)
LEVELS: dict[int, VisibilityLevel] = {10: "link", 20: "search", 30: "everywhere"}


def decode_visibility(row: ProductRow, shop: Shop) -> tuple[Visibility, ...]:
    levels = {
        entry.sales_channel_id: LEVELS.get(entry.visibility, "hidden") for entry in row.visibilities or ()
    }
    if row.parent_id and not levels:
        return ()
    return tuple(
        Visibility(channel=name, level=levels.get(id_, "hidden"), main=id_ == shop.main_channel)
        for id_, name in sorted(shop.channels.by_id.items(), key=lambda channel: channel[1])
    )


def visibility_as_offered(shown: P, shop: Shop, losses: Losses) -> P:
    """Hide a source's product in the channels that are switched off, where no buyer sees it either."""
    closed = [
        entry
        for entry in shown.visibility
        if entry.level != "hidden" and is_switched_off(entry.channel, shop)
    ]
    for entry in closed:
        reason = "the sales channel is inactive in the source, so the product is hidden in it"
        remedy = "Activate the sales channel in the source, if buyers are to see the product."
        losses.add(LossKind.ADJUSTED, "visibility", entry.channel, reason, remedy)
    entries = (entry.but(level="hidden") if entry in closed else entry for entry in shown.visibility)
    return shown.but(visibility=tuple(entries)) if closed else shown


def is_switched_off(channel: str, shop: Shop) -> bool:
    row = shop.rows["sales_channel"].get(shop.channels.id_for(channel))
    return row is not None and not row.active
