"""A variant's prices, placed where Shopify has room: the base price, and the markets' price lists. Pure."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from catalog_sync.adapters.shopify.shop import PriceList, Shop
from catalog_sync.canonical import Amount, Cost, LossKind, Price, TaxClass, Tier, Variant
from catalog_sync.canonical.currencies import minor_digits
from catalog_sync.canonical.loss import Losses
from catalog_sync.errors import Refusal

_MOST_BREAKS = 10
_MOST_DECIMALS = 2
_EXEMPT = TaxClass(rate=Decimal(0))


def admit_money(variant: Variant, stored: Variant | None, shop: Shop, losses: Losses) -> Variant:
    has_breaks = shop.has_quantity_pricing
    if has_breaks is None:
        # Breaks that the shop holds prove that it takes them.
        has_breaks = stored is not None and any(price.tiers for price in stored.prices)
    till = _Till(variant, variant.tax or (stored.tax if stored else None), shop, losses, has_breaks)
    prices = till.prices()
    if stored is None and variant.prices and not any(price.key == shop.currency for price in prices):
        raise Refusal(
            f"The shop sells in {shop.currency} to {shop.country}, and the source has no such price "
            'for that country or for every buyer. Add one, or set "country" in the connection.'
        )
    return variant.revised(prices=prices, costs=till.costs(), tax=_taxable(variant.tax, losses))


def value_of(amount: Amount) -> str:
    """The one side that an admitted amount has."""
    return f"{amount.net if amount.gross is None else amount.gross:f}"


def price_on(price_list: PriceList, variant: Variant | None) -> Price | None:
    prices = variant.prices if variant else ()
    return next(
        (each for each in prices if each.currency == price_list.currency and each.scope in price_list.scopes),
        None,
    )


@dataclass
class _Till:
    variant: Variant
    tax: TaxClass | None
    shop: Shop
    losses: Losses
    has_breaks: bool
    _charged: set[str] = field(default_factory=set)
    """The keys of the source's prices that some buyer will pay, or whose loss is reported."""

    def prices(self) -> tuple[Price, ...]:
        base = self._base()
        placed = {base.key: base} if base else {}
        for price_list in self.shop.public_lists:
            if price := self._on_list(price_list, base):
                for scoped in (price.but(**scope) for scope in price_list.scopes):
                    placed.setdefault(scoped.key, scoped)
        for price in (price for price in self.variant.prices if price.key not in self._charged):
            self._report_unplaced(price)
        return tuple(placed.values())

    def costs(self) -> tuple[Cost, ...]:
        kept = []
        for cost in self.variant.costs:
            net = self._side(cost.amount, cost.currency, None, includes_tax=False)
            if cost.currency == self.shop.currency and net is not None:
                kept.append(cost.but(amount=Amount(net=self._rounded(net, cost.currency, "costs"))))
            else:
                reason = "Shopify holds one cost, before tax and in the shop's currency"
                remedy = 'Give it in that form, or set "tax_rate" in the job.'
                self.losses.add(
                    LossKind.UNSUPPORTED, "costs", f"{cost.amount} {cost.currency}", reason, remedy
                )
        return tuple(kept)

    def _paid_in(self, currency: str, country: str | None) -> Price | None:
        """What the source charges any buyer there. A price for some buyers only is never the answer."""
        scopes: tuple[dict[str, str | None], ...] = ({"country": country}, {})
        offers = (each for scope in scopes for each in self.variant.prices if each.scope == scope)
        return next((each for each in offers if each.currency == currency), None)

    def _is_listed(self, currency: str, country: str | None) -> bool:
        return any(each.currency == currency and country in each.countries for each in self.shop.public_lists)

    def _source_of_base(self) -> Price | None:
        currency, home = self.shop.currency, self.shop.country
        general = self._paid_in(currency, None) if self._is_listed(currency, home) else None
        return general or self._paid_in(currency, home)

    def _base(self) -> Price | None:
        if (price := self._source_of_base()) is None:
            return None
        self._charged.add(price.key)
        if price.tiers and not self.has_breaks:
            self._breaks(price)
        elif price.tiers and not self._is_listed(price.currency, self.shop.country):
            reason = "Shopify has quantity breaks on price lists only, and the shop's own market has none"
            self._lose_tiers(price, reason, "Give that market a catalog with a price list, and sync again.")
        return self._held(price.without("tiers"), includes_tax=self.shop.includes_tax)

    def _on_list(self, price_list: PriceList, base: Price | None) -> Price | None:
        offers = [self._paid_in(price_list.currency, country) for country in price_list.countries]
        sources = {price.key: price for price in offers if price}
        if not sources:
            return None
        held = {
            key: self._held(price, includes_tax=price_list.includes_tax) for key, price in sources.items()
        }
        # The general price is everyone's unless the source says otherwise, so it beats any one country's.
        votes = Counter(price.key for price in offers if price)
        chosen = held.get(price_list.currency) or held[votes.most_common(1)[0][0]]
        self._charged.update(sources)
        for key in (key for key, price in held.items() if _terms(price) != _terms(chosen)):
            reason = "one price list serves this country and others, for which the source has another price"
            remedy = "Give the country a market and a price list of its own."
            self._lose(sources[key], reason, remedy, LossKind.OBSTRUCTED)
        # Left unfixed, it follows the base price by whatever adjustment the merchant gave the list.
        follows_base = base and price_list.currency in sources and _terms(base) == _terms(chosen)
        if follows_base and price_list.adjustment:
            reason = "a price list of the shop adjusts the base price, so its countries pay another price"
            remedy = "Remove the adjustment, or give those countries prices of their own in the source."
            self.losses.add(LossKind.OBSTRUCTED, "prices", price_list.adjustment, reason, remedy)
        return None if follows_base else chosen

    def _report_unplaced(self, price: Price) -> None:
        base = self._source_of_base()
        if price.scope.keys() - {"country"}:
            self._lose(price, "Shopify's markets have no prices for some buyers only", "Use a B2B catalog.")
        elif base and _terms(base) == _terms(price) and not price.tiers:
            return
        elif price.country is None and any(
            each.currency == price.currency for each in self.shop.public_lists
        ):
            self._lose(
                price, "the prices for the shop's countries take its place", "Nothing, if that is meant."
            )
        elif price.key == self.shop.currency:
            reason = "the price for the shop's own country takes its place as the base price"
            self._lose(price, reason, "Give that country's market a price list, to have both.")
        else:
            reason = "no market of the shop has a price list for this country and currency"
            remedy = "Give such a market a catalog with a price list, and sync again."
            self._lose(
                price, reason, remedy, LossKind.OBSTRUCTED if self._is_sold(price) else LossKind.UNSUPPORTED
            )

    def _is_sold(self, price: Price) -> bool:
        """Tell whether the shop charges this price's buyers in its currency, and so another amount."""
        if price.currency not in self.shop.currencies:
            return False
        if price.country is None:
            return True
        has_list = any(price.country in each.countries for each in self.shop.public_lists)
        return not has_list and any(price.country in market.countries for market in self.shop.markets)

    def _held(self, price: Price, *, includes_tax: bool) -> Price:
        def held(amount: Amount) -> Amount:
            value = self._side(amount, price.currency, price.country, includes_tax=includes_tax)
            if value is None:
                shop_side, source_side = ("include", "do not") if includes_tax else ("exclude", "include it")
                raise Refusal(
                    f"The shop's prices {shop_side} tax, the source's {source_side}, and it gives no rate. "
                    'Set "tax_rate" in the job.'
                )
            return Amount.of(self._rounded(value, price.currency, "prices"), includes_tax=includes_tax)

        struck = price.compare_at and held(price.compare_at)
        tiers = tuple(
            Tier(min_quantity=each.min_quantity, amount=held(each.amount)) for each in self._breaks(price)
        )
        return price.without("country", "extensions").revised(
            amount=held(price.amount),
            compare_at=struck if struck and Decimal(value_of(struck)) else None,
            tiers=tiers,
        )

    def _breaks(self, price: Price) -> tuple[Tier, ...]:
        if price.tiers and not self.has_breaks:
            remedy = "Set them up in a B2B catalog, or as discounts."
            self._lose_tiers(
                price, "Shopify has quantity breaks for B2B buyers, and not for a market", remedy
            )
            return ()
        if beyond := price.tiers[_MOST_BREAKS:]:
            reason = f"Shopify holds {_MOST_BREAKS} quantity breaks for a price"
            self._lose_tiers(price.but(tiers=beyond), reason, "Use fewer in the source.")
        for tier in (tier for tier in price.tiers if tier.compare_at):
            value, reason = f"{tier.compare_at} {price.key}", "a quantity break has no compare-at price"
            self.losses.add(
                LossKind.UNSUPPORTED, "prices.tiers", value, reason, "Nothing: buyers pay the same."
            )
        return price.tiers[:_MOST_BREAKS]

    def _side(
        self, amount: Amount, currency: str, country: str | None, *, includes_tax: bool
    ) -> Decimal | None:
        rate = self.tax.rate_in(country) if self.tax else None
        whole = amount if rate is None else amount.completed(rate, currency)
        return whole.gross if includes_tax else whole.net

    def _rounded(self, value: Decimal, currency: str, place: str) -> Decimal:
        digits = min(minor_digits(currency), _MOST_DECIMALS)
        rounded = value.quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP)
        if rounded != value:
            reason = "Shopify holds whole minor units, and two decimals at most, so it was rounded"
            self.losses.add(
                LossKind.ADJUSTED, place, f"{value:f} {currency}", reason, "Round it in the source."
            )
        return rounded

    def _lose(self, price: Price, reason: str, remedy: str, kind: LossKind = LossKind.UNSUPPORTED) -> None:
        self.losses.add(kind, "prices", f"{price.amount} {price.key}", reason, remedy)

    def _lose_tiers(self, price: Price, reason: str, remedy: str) -> None:
        steps = ", ".join(f"{tier.amount} from {tier.min_quantity}" for tier in price.tiers)
        self.losses.add(LossKind.UNSUPPORTED, "prices.tiers", f"{price.key}: {steps}", reason, remedy)


def _terms(price: Price) -> tuple[object, ...]:
    return price.currency, price.amount, price.compare_at, price.tiers


def _taxable(tax: TaxClass | None, losses: Losses) -> TaxClass | None:
    """Shopify knows only whether a variant is taxed. `None` says that it is."""
    if tax is None:
        return None
    rates = {tax.rate, *(each.rate for each in tax.countries)} - {None}
    if rates == {0}:
        return _EXEMPT
    if tax.name or tax.key or tax.countries:
        reason = "Shopify works out tax rates itself, so the variant is only marked as taxed"
        value = tax.name or tax.key or ", ".join(f"{each.key} {each.rate:f} %" for each in tax.countries)
        remedy = "Set up reduced rates as tax overrides in the shop."
        losses.add(LossKind.UNSUPPORTED, "tax", value, reason, remedy)
    return None
