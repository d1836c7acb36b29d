"""Which price held when, and what readings cost."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from .series import DAY, Reading

FOREVER = 2**40
CORRECTION_TIME = DAY
"""A price of the user's that is replaced this soon was a slip, not a tariff."""


class Price(NamedTuple):
    start: int
    end: int
    per_unit: Fraction


class OwnPrice(NamedTuple):
    """The user set a price, or with None took it away."""

    since: int
    per_unit: Fraction | None


def with_own_price(
    history: Sequence[OwnPrice], per_unit: Fraction | None, now: int
) -> list[OwnPrice]:
    """Return the user's prices after the setting was found to be `per_unit`."""
    if per_unit == (history[-1].per_unit if history else None):
        return list(history)
    if history and per_unit is not None and now - history[-1].since < CORRECTION_TIME:
        return [*history[:-1], OwnPrice(history[-1].since, per_unit)]
    return repriced(history, per_unit, now)


def repriced(
    history: Sequence[OwnPrice], per_unit: Fraction | None, since: int
) -> list[OwnPrice]:
    """Return the user's prices with this one from a time on, and no change before."""
    earlier = [own for own in history if own.since < since]
    # The first price also stands for the time before it, so it must stay first.
    first = [own._replace(since=since) for own in history[:1]]
    return [*(earlier or first), OwnPrice(since, per_unit)]


class Tariff:
    """Prices over time. Of two that overlap, the one given later holds."""

    def __init__(self, prices: Iterable[Price] = ()) -> None:
        self._prices: list[Price] = []
        for price in prices:
            self._overlay(price)

    @classmethod
    def of(cls, own: Sequence[OwnPrice], seen: Iterable[Price]) -> Tariff:
        """The user's price wins while it is set; the first also fills in the past."""
        set_prices = [
            Price(this.since, following.since, this.per_unit)
            for this, following in pairwise([*own, OwnPrice(FOREVER, None)])
            if this.per_unit is not None
        ]
        past = [Price(0, first.start, first.per_unit) for first in set_prices[:1]]
        return cls([*past, *seen, *set_prices])

    def _overlap(self, start: int, end: int) -> slice:
        return slice(
            bisect_right(self._prices, start, key=lambda price: price.end),
            bisect_left(self._prices, end, key=lambda price: price.start),
        )

    def _overlay(self, new: Price) -> None:
        place = self._overlap(new.start, new.end)
        covered = self._prices[place]
        pieces = [
            *(price._replace(end=new.start) for price in covered[:1]),
            new,
            *(price._replace(start=new.end) for price in covered[-1:]),
        ]
        self._prices[place] = [piece for piece in pieces if piece.start < piece.end]

    def holds(self, price: Price) -> bool:
        """Whether giving this price again would change nothing."""
        known = self._prices[self._overlap(price.start, price.end)]
        seconds = sum(
            min(other.end, price.end) - max(other.start, price.start)
            for other in known
            if other.per_unit == price.per_unit
        )
        return seconds == price.end - price.start

    def costs(self, series: Iterable[Reading]) -> Iterator[Reading]:
        """Return the cost of each part of a reading that has a price."""
        for reading in series:
            for price in self._prices[self._overlap(reading.start, reading.end)]:
                start, end = (
                    max(price.start, reading.start),
                    min(price.end, reading.end),
                )
                cost = round(reading.share(start, end) * price.per_unit)
                yield Reading(start, end, cost, reading.quality)
