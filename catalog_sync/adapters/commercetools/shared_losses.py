"""Report what a project's tax categories, channels and customer groups have that a sync does not copy.

Many products share each of these, so each value is reported once, after the last product.
"""

from collections.abc import Iterable, Iterator, Mapping

from catalog_sync.adapters.commercetools.offers import channel_roles
from catalog_sync.adapters.commercetools.project import Project, label_of
from catalog_sync.adapters.commercetools.resources import Channel, CustomerGroup, TaxCategory
from catalog_sync.adapters.commercetools.taxes import decode_tax, rate_name
from catalog_sync.adapters.unread import report_unread
from catalog_sync.canonical import LossKind
from catalog_sync.canonical.loss import Losses
from catalog_sync.canonical.reading import CatalogLoss, Extracted, Reading


def with_shared_losses(readings: Iterable[Reading], project: Project) -> Iterator[Reading]:
    """Pass on all of a project's readings, and then the losses of what its products share."""
    taxes: set[str | None] = set()
    groups: set[str | None] = set()
    roles: dict[str, set[str]] = {}
    for reading in readings:
        if isinstance(reading, Extracted):
            variants = reading.product.variants
            taxes.update(variant.tax.key or variant.tax.name for variant in variants if variant.tax)
            groups.update(price.customer_group for variant in variants for price in variant.prices)
            for key, needed in channel_roles(reading.product).items():
                roles.setdefault(key, set()).update(needed)
        yield reading
    for tax in project.taxes:
        losses = _of_tax(tax) if label_of(tax) in taxes else _unused("tax", tax.name, "product")
        yield from (CatalogLoss(f"tax category {label_of(tax)}", loss) for loss in losses)
    for channel in project.channels:
        is_used = channel.key in roles
        losses = (
            _of_channel(channel, roles[channel.key])
            if is_used
            else _unused("channel", channel.key, "price or stock")
        )
        yield from (CatalogLoss(f"channel {channel.key}", loss) for loss in losses)
    for group in project.groups:
        losses = (
            _of_group(group) if label_of(group) in groups else _unused("customer_group", group.name, "price")
        )
        yield from (CatalogLoss(f"customer group {label_of(group)}", loss) for loss in losses)


def _unused(field: str, name: str, user: str) -> Losses:
    losses = Losses()
    reason = f"no {user} that was read uses it, so it is not copied"
    losses.add(LossKind.UNREAD, field, name, reason, "Create it in the target, if it is needed there.")
    return losses


def _of_tax(category: TaxCategory) -> Losses:
    # A name that only spells out the rate is the one that a target would give it too.
    usual = set(map(rate_name, decode_tax(category).countries))
    return _unread(
        {
            "tax.description": category.description,
            "tax.rates.name": ", ".join(
                rate.name for rate in category.rates if rate.name and rate.name not in usual
            ),
            "tax.rates.key": ", ".join(rate.key for rate in category.rates if rate.key),
        }
    )


def _of_channel(channel: Channel, needed: set[str]) -> Losses:
    losses = _unread(
        {
            "channel.name": channel.name,
            "channel.description": channel.description,
            "channel.address": channel.address,
            "channel.geoLocation": channel.geo_location,
            "channel.custom": channel.custom,
        }
    )
    if others := ", ".join(role for role in channel.roles if role not in needed):
        reason = "a channel gets only the roles that its prices and stock need"
        losses.add(LossKind.UNREAD, "channel.roles", others, reason, "Add the others in the target.")
    return losses


def _of_group(group: CustomerGroup) -> Losses:
    name = None if group.name == label_of(group) else group.name
    return _unread({"customer_group.name": name, "customer_group.custom": group.custom})


def _unread(values: Mapping[str, object]) -> Losses:
    losses = Losses()
    for field, value in values.items():
        report_unread(losses, field, value)
    return losses
