"""A Metering server whose attributes follow from what the household uses."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta, timezone
from functools import cached_property, partial
import math
import re
import time

from custom_components.se_metering.protocol.attributes import ATTRIBUTES
from custom_components.se_metering.protocol.datatypes import ZIGBEE_EPOCH

from .attributes import Source
from .metering import Metering
from .usage import EXPORT_PRICE, TIER_PRICES, Usage, tier_of_hour

PROFILE_INTERVAL = 1800
# The part of each tier that falls in its first block; the rest is in the second.
FIRST_BLOCK_SHARE = 0.8
MEGAJOULES_PER_KWH = 3.6

_FLOW = "(?P<flow>Delivered|Received)"
_ALT = "(?P<alt>Alternative)?"
_TIER = r"Tier(?P<tier>\d+)"
_WHEN = "(?P<when>Current|Previous)"
_PERIOD = rf"{_WHEN}(?P<period>Day|Week|Month|Year)(?P<ago>\d*)"

type _Parts = Mapping[str, str]


class HouseholdMetering(Metering):
    """Supports the attributes it is told to, each with a live value.

    `delivered` and `received` give the truth at any instant, in raw units. The
    house keeps one UTC offset all year, as many meters do.
    """

    def __init__(
        self,
        delivered: Usage,
        received: Usage | None = None,
        *,
        live: Iterable[int],
        fixed: Mapping[int, Source],
        prices: Mapping[int, int] = TIER_PRICES,
    ) -> None:
        super().__init__(fixed)
        self.delivered = delivered
        self.received = received
        self.prices = prices
        self.zone = timezone(timedelta(seconds=delivered.utc_offset))
        for attribute in live:
            if (source := self.live_source(attribute)) is None:
                raise ValueError(f"No rule gives attribute 0x{attribute:04x} a value")
            self[attribute] = source

    def live_source(self, attribute: int) -> Source | None:
        """Return the function that gives an attribute, if it follows from usage."""
        name = ATTRIBUTES[attribute].name
        for pattern, rule in self._rules.items():
            if match := re.fullmatch(pattern, name):
                return partial(rule, match.groupdict(""))
        return None

    def tier_at(self, when: float) -> int:
        """Return the time-of-use tier at a Unix time."""
        return tier_of_hour(datetime.fromtimestamp(when, self.zone).hour)

    def demand_at(self, when: float) -> int:
        """Return the net demand, with the small ripple of a real load."""
        net = self.delivered.rate(when)
        net -= self.received.rate(when) if self.received else 0
        return round(net * (1 + 0.02 * math.sin(int(when) / 3)))

    @cached_property
    def _rules(self) -> dict[str, Callable[[_Parts], int]]:
        partial_interval = f"Current{_ALT}PartialProfileInterval"
        return {
            f"Current({_TIER})?Summation{_FLOW}": self._summation,
            rf"Current{_TIER}Block(?P<block>\d+)Summation{_FLOW}": self._block,
            f"DFTSummation{_FLOW}?": self._frozen_summation,
            f"{_ALT}InstantaneousDemand": self._demand,
            f"CurrentDemand{_FLOW}": lambda p: self._usage(p).rate(time.time()),
            f"{_PERIOD}{_ALT}Consumption{_FLOW}": self._consumption,
            f"{_WHEN}BlockPeriodConsumption{_FLOW}": self._consumption,
            f"{_PERIOD}{_ALT}MaxDemand{_FLOW}?(?P<time>Time)?": self._peak,
            f"(?P<when>Current)MaxDemand{_FLOW}(?P<time>Time)?": self._peak,
            f"{partial_interval}StartTime{_FLOW}": self._interval_start,
            f"{partial_interval}Value{_FLOW}": self._interval_value,
            f"ActiveRegisterTier{_FLOW}": lambda _: self.tier_at(time.time()),
            f"(?P<kind>BillToDate|ProjectedBill){_FLOW}": self._bill,
            f"(BillToDate|ProjectedBill)TimeStamp{_FLOW}": self._interval_start,
            "ReadingSnapshotTime": self._interval_start,
        }

    @cached_property
    def _tiers(self) -> dict[tuple[Usage, int], Usage]:
        flows = filter(None, (self.delivered, self.received))
        return {(f, tier): f.in_tier(tier) for f in flows for tier in TIER_PRICES}

    def _usage(self, parts: _Parts) -> Usage:
        if parts.get("flow") != "Received":
            return self.delivered
        if self.received is None:
            raise LookupError("This meter exports nothing")
        return self.received

    def _summation(self, parts: _Parts) -> int:
        usage: Usage | None = self._usage(parts)
        if usage and parts["tier"]:
            usage = self._tiers.get((usage, int(parts["tier"])))
        return usage.total(time.time()) if usage else 0

    def _block(self, parts: _Parts) -> int:
        if (block := int(parts["block"])) > 2:
            return 0
        total = self._summation(parts)
        first = int(total * FIRST_BLOCK_SHARE)
        return first if block == 1 else total - first

    def _frozen_summation(self, parts: _Parts) -> int:
        return self._usage(parts).total(self._period("Day", 0)[0])

    def _demand(self, parts: _Parts) -> int:
        return _converted(self.demand_at(time.time()), parts, rate=True)

    def _consumption(self, parts: _Parts) -> int:
        return _converted(self._usage(parts).between(*self._span(parts)), parts)

    def _peak(self, parts: _Parts) -> int:
        demand, when = self._usage(parts).peak(*self._span(parts))
        if parts["time"]:
            return when - ZIGBEE_EPOCH
        return _converted(demand, parts, rate=True)

    def _interval_start(self, _: _Parts) -> int:
        return _last_interval() - ZIGBEE_EPOCH

    def _interval_value(self, parts: _Parts) -> int:
        amount = self._usage(parts).between(_last_interval(), time.time())
        return _converted(amount, parts)

    def _bill(self, parts: _Parts) -> int:
        """Return cents for the calendar month, up to the last half hour."""
        usage = self._usage(parts)
        start, end = self._period("Month", 0)
        if parts["kind"] == "BillToDate":
            end = max(start, _last_interval())
        if usage is self.received:
            return usage.between(start, end) * EXPORT_PRICE // 1000
        costs = (
            self._tiers[usage, tier].between(start, end) * price
            for tier, price in self.prices.items()
        )
        return sum(costs) // 1000

    def _span(self, parts: _Parts) -> tuple[float, float]:
        ago = 0 if parts["when"] == "Current" else int(parts.get("ago") or 1)
        start, end = self._period(parts.get("period", "Month"), ago)
        return start, min(end, time.time())

    def _period(self, period: str, ago: int) -> tuple[float, float]:
        """Return the start and end of a day, week, month or year."""
        now = datetime.fromtimestamp(time.time(), self.zone)
        today = now.replace(hour=0, minute=0, second=0, microsecond=0)

        def start(back: int) -> float:
            if period == "Day":
                return (today - timedelta(days=back)).timestamp()
            if period == "Week":
                return (today - timedelta(days=today.weekday() + 7 * back)).timestamp()
            months = back if period == "Month" else 12 * back + today.month - 1
            year, month = divmod(12 * today.year + today.month - 1 - months, 12)
            return today.replace(year=year, month=month + 1, day=1).timestamp()

        return start(ago), start(ago - 1)


def _last_interval() -> int:
    return int(time.time()) // PROFILE_INTERVAL * PROFILE_INTERVAL


def _converted(amount: int, parts: _Parts, *, rate: bool = False) -> int:
    """Give the alternative set the same amount in MJ, or rate in MJ/s."""
    if not parts.get("alt"):
        return amount
    return round(amount * MEGAJOULES_PER_KWH / (3600 if rate else 1))
