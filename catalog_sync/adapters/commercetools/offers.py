"""Admitting what a variant is sold on: its tax, prices and stock, and whether it is sold at all. Pure."""

from collections import Counter

from catalog_sync.adapters.commercetools.carriers import admit_compare_at
from catalog_sync.adapters.commercetools.prices import admit_prices, channel_key
from catalog_sync.adapters.commercetools.project import Project, extension, particulars
from catalog_sync.adapters.commercetools.settings import LiveSettings
from catalog_sync.adapters.commercetools.taxes import admit_tax, stated_tax
from catalog_sync.canonical import LossKind, Price, Product, StockLevel, Variant
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal


def is_standalone(product: Product) -> bool:
    return particulars(product).get("priceMode") == "Standalone"


def channel_roles(product: Product) -> dict[str, list[str]]:
    """Return the roles that the product's stock and prices need, by the key of each channel."""
    needs = {
        "InventorySupply": [level.location for variant in product.variants for level in variant.stock],
        "ProductDistribution": [price.channel for variant in product.variants for price in variant.prices],
    }
    roles: dict[str, list[str]] = {}
    for role, keys in needs.items():
        for key in filter(None, dict.fromkeys(keys)):
            roles.setdefault(key, []).append(role)
    return roles


def admit_offers(
    product: Product, current: Product | None, project: Project, settings: LiveSettings, losses: Losses
) -> Product:
    stated, tax = stated_tax(product), current.variants[0].tax if current else None
    if stated:
        amounts = [price.amount for variant in product.variants for price in variant.prices]
        tax = admit_tax(
            stated, tax, project, losses, is_gross=all(each.gross is not None for each in amounts)
        )
    # A price's key is unique in its variant in one mode, and in the project in the other.
    standalone = _wants_standalone(product, current, project, settings)
    keeps_keys = is_standalone(product) or not standalone
    is_on_sale = (product if product.states("status") or current is None else current).status == "active"

    def admitted(variant: Variant) -> Variant:
        variant = _switched(variant, project, losses, is_on_sale=is_on_sale)
        prices = tuple(
            admit_compare_at(price if keeps_keys else _without_key(price, losses), losses)
            for price in admit_prices(variant.prices, stated, tax, project, losses)
        )
        if prices and standalone and variant.states("sku") and not variant.sku:
            raise Refusal("Standalone prices go by SKU, and one of its variants has none. Give it one.")
        if not standalone and len(prices) > settings.max_embedded_prices:
            raise Refusal(
                f"A variant has {len(prices)} prices, and {settings.max_embedded_prices} can be embedded. "
                'Set "price_mode" to "standalone" in the connection.'
            )
        variant = variant.revised(prices=prices, stock=_stock(variant, project, losses))
        return variant.but(tax=tax) if stated else variant

    own = {
        **particulars(product),
        "priceMode": "Standalone" if standalone else None,
        "hasStagedChanges": None,
        # This differs from the target's, so the product is written, whatever else is in place.
        "unfinished": False if current and particulars(current).get("unfinished") else None,
    }
    return product.but(extensions=extension(**own)).map_variants(admitted)


def _wants_standalone(
    product: Product, current: Product | None, project: Project, settings: LiveSettings
) -> bool:
    """A product keeps its mode: prices stored the other way would be accepted, and never used."""
    if project.is_modular or current:
        return project.is_modular or is_standalone(current or product)
    return settings.price_mode == "standalone" if settings.price_mode else is_standalone(product)


def _without_key(price: Price, losses: Losses) -> Price:
    if key := particulars(price).get("key"):
        reason = "an embedded price's key is unique only in its variant, so a standalone price cannot keep it"
        losses.add(LossKind.UNSUPPORTED, "prices.key", key, reason, "Nothing, unless other systems use it.")
    return price.without("extensions")


def _switched(variant: Variant, project: Project, losses: Losses, *, is_on_sale: bool) -> Variant:
    if project.is_modular:
        # The variants of an unpublished product are all unpublished.
        return variant if is_on_sale else variant.without("active")
    if variant.active:
        return variant.without("active")
    reason = "a Classic catalog cannot switch one variant off, so it gets no prices and cannot be bought"
    losses.add(LossKind.ADJUSTED, "active", variant.label, reason, "Nothing: they follow once it is on.")
    return variant.without("active").revised(prices=())


def _stock(variant: Variant, project: Project, losses: Losses) -> tuple[StockLevel, ...]:
    quantities: Counter[str | None] = Counter()
    for level in variant.stock:
        if level.quantity < 0:
            reason, value = (
                "commercetools takes no negative stock, so it is 0",
                f"{variant.label}: {level.quantity}",
            )
            losses.add(LossKind.ADJUSTED, "stock", value, reason, "Keep backorders in your order system.")
        quantities[level.location and channel_key(level.location, project)] += max(level.quantity, 0)
    return tuple(StockLevel(quantity=quantity, location=key) for key, quantity in quantities.items())
