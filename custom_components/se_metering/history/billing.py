"""What use comes to, in money or in a gas's energy, and what a bill adds up to.

Amounts are floats here, as in the statistics that they are held against.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum, auto
from itertools import pairwise
from typing import NamedTuple

DECIMALS = 6
NOISE = 1e-4
"""A row that is off by less than this is not worth a correction."""


class Flow(StrEnum):
    """A running total that follows from a meter's registers."""

    COST = auto()
    COMPENSATION = auto()
    GAS_ENERGY = auto()


MONEY = (Flow.COST, Flow.COMPENSATION)


class Terms(NamedTuple):
    """What a kWh or m³ on each register adds to each flow, from a time on."""

    since: int
    rates: dict[Flow, dict[int, float]]


class Use(NamedTuple):
    """A row of the statistics: what each register counted, and what a flow booked."""

    start: int
    end: int
    amounts: Mapping[int, float]
    booked: float | None
    lacking: bool = False
    """The statistics of a register had not begun, so `booked` knows more."""


def due(use: Use, flow: Flow, history: Sequence[Terms]) -> float:
    """Return what a flow should hold for a row.

    If a rate changed within the row, only the live readings knew how the use was
    split. So what they booked stands, if any split explains it.
    """
    if use.lacking and use.booked is not None:
        return use.booked
    first = bisect_right(history, use.start, key=lambda terms: terms.since)
    last = bisect_left(history, use.end, key=lambda terms: terms.since)
    rates = [history[first - 1].rates.get(flow, {}) if first else {}]
    rates += [terms.rates.get(flow, {}) for terms in history[first:last]]
    edges = [use.start, *(terms.since for terms in history[first:last]), use.end]
    shares = [(end - start) / (use.end - use.start) for start, end in pairwise(edges)]
    least = most = mean = 0.0
    for register, amount in use.amounts.items():
        worths = [amount * each.get(register, 0) for each in rates]
        least += min(worths)
        most += max(worths)
        mean += sum(each * share for each, share in zip(worths, shares, strict=True))
    if use.booked is not None and least - NOISE <= use.booked <= most + NOISE:
        return min(max(use.booked, least), most)
    return mean


def billing_period(day: date, billing_day: int) -> tuple[date, date]:
    """Return the first day of the period that holds a day, and that of the next."""
    month = day if day.day >= billing_day else day.replace(day=1) - timedelta(days=1)
    following = month.replace(day=1) + timedelta(days=31)
    return month.replace(day=billing_day), following.replace(day=billing_day)


def rounded(amount: float, decimals: int = DECIMALS) -> Decimal:
    """Half a cent goes up, whatever a float has made of it."""
    exact = Decimal(f"{amount:.9f}")
    # Adding nothing turns -0.00 into 0.00.
    return exact.quantize(Decimal(10) ** -decimals, ROUND_HALF_UP) + 0


@dataclass(frozen=True, slots=True)
class Bill:
    start: date
    end: date
    """The first day of the next period."""
    counted_from: date
    """Later than `start` if the tariff was set during the period."""
    cost: float
    compensation: float
    standing_charges: float

    @property
    def total(self) -> float:
        return self.cost + self.standing_charges - self.compensation
