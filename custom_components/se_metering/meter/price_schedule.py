"""Which of a meter's published prices holds when. Times are Unix seconds."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

OPEN_END = 2**40
"""The end of a price that holds until it is changed."""
MAX_PERIODS = 128


@dataclass(frozen=True, slots=True)
class PricePeriod:
    provider: int
    event_id: int
    start: int
    end: int
    unit: int
    currency: int
    per_unit: Fraction | None
    export_per_unit: Fraction | None
    tier: int | None
    rate_label: str | None
    heard_at: float

    def covers(self, time: float) -> bool:
        return self.start <= time < self.end

    def is_event(self, other: PricePeriod) -> bool:
        return (self.provider, self.event_id) == (other.provider, other.event_id)

    def outranks(self, other: PricePeriod) -> bool:
        """Two providers' ids say nothing about each other."""
        return self.provider == other.provider and self.event_id > other.event_id


@dataclass(slots=True)
class Schedule:
    periods: list[PricePeriod] = field(default_factory=list)
    """In order, and with no overlap."""
    settled_until: int = 0
    """What was before has been forgotten, so no price may claim it."""

    def at(self, time: float) -> PricePeriod | None:
        return next((each for each in self.periods if each.covers(time)), None)

    def after(self, time: float) -> PricePeriod | None:
        return next((each for each in self.periods if each.start > time), None)

    def next_change(self, time: float) -> int:
        edges = (edge for each in self.periods for edge in (each.start, each.end))
        return min((edge for edge in edges if edge > time), default=OPEN_END)

    def add(self, new: PricePeriod) -> None:
        """Where two overlap the higher event id holds, and otherwise the new one."""
        for piece in self._left_to(new):
            kept = [part for old in self.periods for part in _around(old, piece)]
            self.periods = sorted([*kept, piece], key=lambda each: each.start)
        del self.periods[MAX_PERIODS:]

    def end(self, periods: list[PricePeriod], time: int) -> None:
        """Let these hold no longer than until `time`."""
        cut = (
            replace(each, end=min(each.end, time)) if each in periods else each
            for each in self.periods
        )
        self.periods = [each for each in cut if each.start < each.end]

    def forget(self, before: float) -> None:
        while self.periods and self.periods[0].end <= before:
            self.settled_until = self.periods.pop(0).end

    def _left_to(self, new: PricePeriod) -> list[PricePeriod]:
        pieces, start = [], max(new.start, self.settled_until)
        for other in self.periods:
            if other.outranks(new) and other.end > start and other.start < new.end:
                pieces.append(replace(new, start=start, end=other.start))
                changed = new.end == OPEN_END and other.end > new.heard_at
                start = OPEN_END if changed else other.end
        pieces.append(replace(new, start=start))
        return [each for each in pieces if each.start < each.end]


def _around(old: PricePeriod, new: PricePeriod) -> list[PricePeriod]:
    """What is left of a period. One "until changed" does not come back."""
    if old.end <= new.start or old.start >= new.end:
        return [old]
    parts = [replace(old, end=new.start)]
    if old.end != OPEN_END and not old.is_event(new):
        parts.append(replace(old, start=new.end))
    return [each for each in parts if each.start < each.end]
