"""How far a run moves prices: a histogram, and the largest moves."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from catalog_sync.canonical.price_move import PriceMove

_EDGES = (5, 10, 20, 50)
_SIZES = (
    *(f"{low} to {high} %" for low, high in pairwise((0, *_EDGES))),
    f"over {_EDGES[-1]} %",
)
_LARGEST = 6


@dataclass(frozen=True)
class Band:
    number: int
    size: str
    is_rise: bool
    count: int


def band_of(move: PriceMove) -> int:
    """From 1 for the least rise and -1 for the least cut, outwards."""
    number = bisect_left(_EDGES, _size(move)) + 1
    return number if move.new > move.old else -number


@dataclass
class Movements:
    """It takes the same room however many moves are added."""

    largest: list[PriceMove] = field(default_factory=list)
    _counts: Counter[int] = field(default_factory=Counter)

    def add(self, move: PriceMove) -> None:
        self._counts[band_of(move)] += 1
        if len(self.largest) < _LARGEST or _size(move) > _size(self.largest[-1]):
            self.largest = sorted([*self.largest, move], key=_size, reverse=True)[:_LARGEST]

    @property
    def bands(self) -> list[Band]:
        """The greatest rise first."""
        numbers = (number for number in range(len(_SIZES), -len(_SIZES) - 1, -1) if number)
        return [Band(number, _SIZES[abs(number) - 1], number > 0, self._counts[number]) for number in numbers]


def _size(move: PriceMove) -> Decimal:
    percent = move.percent
    return Decimal("Infinity") if percent is None else abs(percent)
