"""Checks that stop a run before it writes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from catalog_sync.canonical import Price, Product
from catalog_sync.canonical.buyer import unit_price
from catalog_sync.canonical.price_move import PriceMove
from catalog_sync.config.job import Guards
from catalog_sync.errors import GuardError
from catalog_sync.reconcile.on_sale import on_sale

_EXAMPLES = 3
_SLIPPED_POINT = 10


def price_moves(current: Product, wanted: Product) -> Iterator[PriceMove]:
    stored = {(variant.id, price.key): price for variant in current.variants for price in variant.prices}
    dearest = {price.key: price for price in sorted(stored.values(), key=_size)}
    offered = {variant.id for variant in on_sale(wanted)}
    for variant in wanted.variants:
        for new in variant.prices:
            old = stored.get((variant.id, new.key))
            if old is None and variant.id in offered and not _size(new):
                # A variant that is new and free is compared with its siblings.
                old = dearest.get(new.key)
            if old and old != new:
                yield from _moves(variant.label, old, new)


def _size(price: Price) -> Decimal:
    return price.amount.gross or price.amount.net or Decimal(0)


def _moves(variant: str, old: Price, new: Price) -> Iterator[PriceMove]:
    for quantity in (1, *(tier.min_quantity for tier in new.tiers)):
        before, after = unit_price(old, quantity), unit_price(new, quantity)
        was, now = (
            (before.net, after.net) if None in (before.gross, after.gross) else (before.gross, after.gross)
        )
        if was is not None and now is not None and was != now:
            price = new.key if quantity == 1 else f"{new.key}, from {quantity}"
            yield PriceMove(variant=variant, price=price, old=was, new=now)


@dataclass
class Stakes:
    """What a run would do to the products that the job has synced. The wrong file looks like a clearance."""

    guards: Guards
    linked: int
    read: int = 0
    removed: int = 0
    unpublished: int = 0
    """Products that the source still has, and that would go off sale."""
    variants_off_sale: int = 0
    linked_variants: int = 0
    unread: int = 0
    """Missing from a source that was not read whole."""
    _alarms: dict[str, tuple[int, list[PriceMove]]] = field(default_factory=dict)

    def note(self, move: PriceMove) -> None:
        limit = self.guards.price_move_percent
        if move.new == 0:
            alarm = "go to zero" if self.guards.zero_prices else None
        elif move.percent is None or abs(move.percent) <= limit:
            alarm = None
        else:
            is_slip = max(move.old, move.new) >= min(move.old, move.new) * _SLIPPED_POINT
            alarm = f"move by over {limit:f} %" if is_slip or not self._is_small else None
        if alarm:
            count, examples = self._alarms.get(alarm, (0, []))
            self._alarms[alarm] = count + 1, [*examples, move][:_EXAMPLES]

    def check(self, *, is_whole: bool) -> None:
        if problems := list(self._problems(is_whole=is_whole)):
            raise GuardError(
                " ".join([*problems, "Nothing was written. If that is meant, run again with --force."])
            )

    @property
    def _is_small(self) -> bool:
        return self.linked <= self.guards.small_catalog

    @property
    def _has_many_variants(self) -> bool:
        """A few products may have hundreds of variants, and then a percentage of those does say something."""
        return not self._is_small or self.variants_off_sale > self.guards.small_catalog

    def _problems(self, *, is_whole: bool) -> Iterator[str]:
        share = self.guards.removed_percent
        missing = f"of the {self.linked} synced products, which is over {share:f} %."
        if is_whole and self.removed and not self.read:
            yield f"The source is empty, so all {self.removed} synced products would be withdrawn."
        elif not self._is_small and self.removed * 100 > self.linked * share:
            yield f"The source lacks {self.removed} {missing}"
        elif not self._is_small and (self.removed + self.unpublished) * 100 > self.linked * share:
            yield f"The run would take off sale {self.removed + self.unpublished} {missing}"
        elif self._has_many_variants and self.variants_off_sale * 100 > self.linked_variants * share:
            yield (
                f"The run would take off sale {self.variants_off_sale} of the {self.linked_variants} synced "
                f"variants, which is over {share:f} %."
            )
        if not self._is_small and self.unread * 100 > self.linked * share:
            yield f"The source was not read whole, and lacks {self.unread} {missing}"
        for alarm, (count, examples) in self._alarms.items():
            prices = "1 price" if count == 1 else f"{count} prices"
            yield f"{prices} would {alarm}: {'; '.join(map(str, examples))}."
