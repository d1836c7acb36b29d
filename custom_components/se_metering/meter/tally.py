"""What a register has used in each period, by all that its guard knows.

Amounts are in the base unit of the register's dimension; times are Unix seconds.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
import math
from typing import NamedTuple, Self

from ..history.hourly import hour_of
from ..history.series import DAY, HOUR
from ..history.sums import FIVE_MINUTES, spread
from ..protocol.scale import Dimension
from .guard import Guard, Rebooking

RECENT = 2 * FIVE_MINUTES
"""Longer than the recorder, or our store, can lag behind at a kill."""
LONGEST_SILENCE = 40 * DAY
MOST_VERDICTS = 200
"""Of those that the statistics agree with."""
MOST_WAITING = 2000
MOST_GAPS = 50


def period_of(at: float) -> int:
    return int(at // FIVE_MINUTES) * FIVE_MINUTES


def _is_power_of_ten(one: float, other: float) -> bool:
    if one <= 0 or other <= 0:
        return False
    digits = math.log10(one / other)
    return round(digits) != 0 and abs(digits - round(digits)) < 0.001


class Verdict(NamedTuple):
    """Use that the total's change at that time does not show; negative if it was none.

    With `since`, the total did show it `at` once, and it belongs to all that time.
    """

    at: float
    amount: float
    since: float | None
    made_at: float

    def shares(self) -> Iterator[tuple[float, float]]:
        if self.since is not None:
            yield from spread(self.amount, self.since, self.at)
        yield self.at, self.amount if self.since is None else -self.amount


class Confirmation(NamedTuple):
    """The first reading that was believed after a gap."""

    at: float
    total: float
    reading: float
    shown: float
    """The total's change in that period, until then."""

    def use_since(self, state: float, most: float, step: float) -> float:
        """From a row's state. The store may lack an offset of the rows, or have one."""
        for shown in (self.total, self.reading):
            use = shown - state
            is_rescaled = use > 100 * step and _is_power_of_ten(shown, state)
            if -step / 10 < use <= most and not is_rescaled:
                return max(use, 0.0)
        if _is_power_of_ten(self.reading, state):
            # A divisor that the user had corrected is gone with the settings.
            use = self.reading * 10 ** round(math.log10(state / self.reading)) - state
            return use if step / 10 < use <= most else 0.0
        return 0.0


@dataclass(slots=True)
class Gap:
    """A time without us, after which the store and the database may disagree."""

    since: float | None
    """None if the statistics know better what came before."""
    until: float
    confirmed: Confirmation | None = None
    is_compared: bool = False
    """From then on, its rows may hold our own corrections."""


@dataclass(slots=True)
class Tally:
    """The use of a period is the total's change in it, plus the verdicts on it.

    Nothing is used up by writing it to the statistics, so that can be done again.
    """

    dimension: Dimension
    total: float
    """As it was last shown."""
    shown_at: float
    since: float
    """From then on, `shown` is complete."""
    shown: dict[int, float] = field(default_factory=dict)
    """The total's change, by the start of each period that had one."""
    hours: set[int] = field(default_factory=set)
    """Earlier hours that `shown` keeps. In all others, the rows' states tell it."""
    verdicts: list[Verdict] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    check_from: float | None = None
    """The rows from then on may be wrong."""
    check_until: float = 0.0
    is_hidden: bool = False
    entity_id: str | None = None
    statistic: int | None = None
    """The recorder's number for the statistic that was last compared."""
    renamed_at: float = 0.0
    first_state: float = 0.0
    """A new statistic counts from it, and none of its rows shows it."""

    @classmethod
    def start(cls, dimension: Dimension, total: float, now: float) -> Self:
        tally = cls(dimension, total, now, period_of(now), gaps=[Gap(None, now)])
        tally.first_state = total
        tally.check(now, now)
        return tally

    def fits(self, dimension: Dimension, now: float) -> bool:
        """Not after a change of unit, or a start with the clock behind."""
        return self.dimension is dimension and now > self.shown_at - FIVE_MINUTES

    def note(self, guard: Guard, rebookings: list[Rebooking], now: float) -> None:
        """The guard's total is being shown, with what it has to put right."""
        total, period = float(guard.total), period_of(now)
        if rebookings:
            here = sum(e.amount for e in rebookings if period_of(e.at) == period)
            for at, amount, since, _ in rebookings:
                if period_of(at) != period:
                    self.add(Verdict(at, float(amount), None, now))
                if since is not None:
                    self.add(Verdict(at, float(amount), since, now))
            self.add(Verdict(now, float(here), None, now))
        if self.gaps and not self.gaps[-1].confirmed and not guard.resumed:
            shown = self.shown.get(period, 0) + total - self.total
            self.gaps[-1].confirmed = Confirmation(
                now, total, float(guard.reading), shown
            )
            self.check(now, now)
        self.show(total, total - self.total, now)

    def show(self, total: float, change: float, now: float) -> None:
        if change:
            period = period_of(now)
            self.shown[period] = self.shown.get(period, 0) + change
        if self.is_hidden and now - self.shown_at > HOUR:
            # The recorder starts its sum at zero if the last row was purged meanwhile.
            self.check(now, now)
        self.total, self.shown_at, self.is_hidden = total, now, False
        if now - self.since > HOUR + RECENT:
            self._forget_changes(now)

    def join(self, verdict: Verdict) -> None:
        """Add it to the last one, if both are on a period that has no row yet."""
        running = period_of(verdict.made_at), None
        if self.verdicts and verdict[::2] == self.verdicts[-1][::2] == running:
            amount = verdict.amount + self.verdicts.pop().amount
            verdict = verdict._replace(amount=amount if abs(amount) > 1e-9 else 0)
        self.add(verdict)

    def add(self, verdict: Verdict) -> None:
        if verdict.amount:
            self.verdicts.append(verdict)
            self._keep_verdicts(self.verdicts[-MOST_WAITING:])
            self.check(verdict.since or verdict.at, verdict.made_at)

    def check(self, since: float, now: float) -> None:
        self.check_from = min(since, self.check_from or since)
        # The state is written a moment later, perhaps in the next period.
        self.check_until = max(now + 1, self.check_until + 1e-3)

    def resume(self, now: float) -> None:
        """Go on from what was stored."""
        if not self.gaps or self.gaps[-1].confirmed:
            self.gaps.append(Gap(self.shown_at, now))
            del self.gaps[1:-MOST_GAPS]
        self.check(min(self.since, now), now)

    def note_rename(self, now: float) -> None:
        """The new id may have statistics of its own."""
        self.renamed_at = now
        self.check(now, now)

    def forget(self, before: float) -> None:
        """The earlier rows are another statistic's, which has seen none of this."""
        self.since, self.hours = max(self.since, before), set()
        self.shown = {at: each for at, each in self.shown.items() if at >= before}
        self.verdicts = [each for each in self.verdicts if each.made_at >= before]

    def settle(self, guard: Guard | None, now: float, until: float | None) -> None:
        """The statistics agree as far as a time; for None wholly, or there are none."""
        self.check_from = until
        if until is None:
            self.gaps[:] = [each for each in self.gaps if not each.confirmed]
        asked = (each.since for each in guard.questions) if guard else ()
        needed = min([until or math.inf, *asked]) - FIVE_MINUTES
        self._keep_verdicts(
            [
                each
                for age, each in enumerate(reversed(self.verdicts))
                if each.made_at >= needed
                or (age < MOST_VERDICTS and each.at >= now - LONGEST_SILENCE)
            ][::-1]
        )

    @property
    def unsettled_from(self) -> float:
        """The first time with a verdict that its row may not have yet."""
        if (since := self.check_from) is None:
            return math.inf
        waiting = (e.since or e.at for e in self.verdicts if e.at >= since)
        return max(since, min(waiting, default=math.inf))

    def knows(self, at: float) -> bool:
        return at >= self.since or hour_of(at) in self.hours

    def used_since(self, start: float) -> float:
        """From the start of a recent period on."""
        shares = (share for each in self.verdicts for share in each.shares())
        amounts = (*self.shown.items(), *shares)
        return math.fsum(amount for at, amount in amounts if at >= start)

    def change_since(self, start: float) -> tuple[float, float | None]:
        """The total's rise, and the use in it if that is not all of it."""
        rise = math.fsum(each for at, each in self.shown.items() if at >= start)
        leaps = [e.amount for e in self.verdicts if e.at >= start and e.since is None]
        return rise, rise + math.fsum(leaps) if leaps else None

    def has_just_leapt(self, now: float) -> bool:
        """Whether it has a fresh verdict that the rows have not been told of."""
        is_left = bool(self.gaps) and not (
            self.gaps[-1].since or self.gaps[-1].confirmed
        )
        is_fresh = bool(self.verdicts) and self.verdicts[-1].made_at > now - RECENT
        return is_fresh and self.check_from is not None and not is_left

    def _keep_verdicts(self, kept: list[Verdict]) -> None:
        """An hour keeps all of its verdicts or none."""
        if len(kept) < len(self.verdicts):
            gone = {hour_of(each.at) for each in {*self.verdicts} - {*kept}}
            self.verdicts = [each for each in kept if hour_of(each.at) not in gone]

    def _forget_changes(self, now: float) -> None:
        recent = hour_of(now - RECENT)
        is_due = self.gaps or (self.check_from or now) < recent
        if is_due and now - self.check_until < DAY:
            return
        first = hour_of(self.since)
        if first < self.since:
            # Only a part of that hour is known, so its rows stay as they are.
            self.verdicts = [e for e in self.verdicts if hour_of(e.at) != first]
        judged = {int(hour_of(each.at)) for each in self.verdicts}
        self.hours = {hour for hour in judged if hour < recent and self.knows(hour)}
        self.since = recent
        self.shown = {at: each for at, each in self.shown.items() if self.knows(at)}
