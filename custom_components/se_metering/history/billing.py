"""The running totals that follow from use, and what a bill adds up to."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum, auto

DECIMALS = 6


class BilledTotal(StrEnum):
    """A running total that follows from a meter's registers."""

    COST = auto()
    COMPENSATION = auto()
    GAS_ENERGY = auto()


MONEY = (BilledTotal.COST, BilledTotal.COMPENSATION)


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
    """Later than `start` if the tariff or the known use began during the period."""
    cost: float
    compensation: float
    standing_charges: float
    unpriced: float
    """Use that had no price, and so is not in it."""

    @property
    def total(self) -> float:
        return self.cost + self.standing_charges - self.compensation
