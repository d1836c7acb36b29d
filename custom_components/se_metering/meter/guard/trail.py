"""A register's readings since it began to fall, and the kind of counter they show."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, takewhile

from ...history.series import DAY, HOUR
from .limit import LATE, RESTART_BELOW, TURNS, Count, Limit

LONGEST_PAUSE = 35 * DAY
"""Between two falls of a counter that restarts each month."""
MOST_MARKS = 120
LEAST_EXPORT = 0.05
"""In kWh. Some idle devices creep backwards, by less or more slowly."""
SLOWEST_EXPORT = 0.02
"""In kW."""


@dataclass(slots=True)
class Mark:
    """A reading. It may also stand for the ordinary rises before it."""

    at: float
    count: Count
    rise: Count
    """Over the reading just before."""
    booked: Count = 0
    is_ordinary: bool = False


@dataclass(slots=True)
class Trail:
    """Kept while the kind of counter is open, so that they can be judged anew."""

    step: Fraction
    total: Fraction
    """At the first mark."""
    marks: list[Mark]
    fell_at: float

    def __post_init__(self) -> None:
        if not self.marks:
            raise ValueError("a trail starts with a reading")

    def add(self, count: Count, now: float) -> None:
        if rise := count - self.marks[-1].count:
            self.marks.append(Mark(now, count, rise))
            self.fell_at = now if rise < 0 else self.fell_at

    def book(self, at: float, used: Count) -> None:
        """To the first reading from then on. It is shown a moment after it came."""
        later = (each for each in self.marks if each.at >= at - 1)
        next(later, self.marks[-1]).booked += used

    def close(self, limit: Limit, *, is_ordinary: bool) -> bool:
        """The latest reading has been judged. Say if any counter can have shown it."""
        marks = self.marks
        rise, seconds = marks[-1].rise, marks[-1].at - marks[-2].at
        marks[-1].is_ordinary = is_ordinary
        if is_ordinary and marks[-2].is_ordinary:
            marks[-1].booked += marks[-2].booked
            del marks[-2]
        elif len(marks) > MOST_MARKS:
            del marks[0]
            self.total += marks[0].booked * self.step
            marks[0].booked = 0
        return is_ordinary or rise < 0 or limit.allows(rise, seconds + LATE)

    def restarts(self, limit: Limit) -> tuple[int, bool]:
        """The latest turns that only a restart or a false zero explains.

        Also whether enough of them stayed low, which no false zero does.
        """
        turns = proofs = 0
        for old, new in pairwise(self._runs()):
            top, first = old[-1], next((each for each in new if each.count), None)
            if not _may_be_fresh(top, new, limit):
                turns = proofs = 0
            elif first and len(new) > 1:
                turns += 1
                proofs += first.count < top.count * (0.5 if new[0].count else 0.99)
        return turns, turns >= TURNS and 4 * proofs >= turns

    def exports(self, limit: Limit) -> bool:
        """Whether it is running backwards as only export makes it, in kWh."""
        pairs = reversed([*pairwise(self.marks)])
        falls = [
            *takewhile(
                lambda pair: limit.allows(-pair[1].rise, pair[1].at - pair[0].at), pairs
            )
        ]
        if len(falls) < TURNS:
            return False
        sizes = [float(-low.rise * self.step) for _, low in falls]
        # The first fall may come after any silence.
        hours = (falls[0][1].at - falls[-1][1].at) / HOUR
        return (
            sum(sizes) >= max(LEAST_EXPORT, 1.5 * max(sizes))
            and sum(sizes[:-1]) >= SLOWEST_EXPORT * hours
        )

    def _runs(self) -> list[list[Mark]]:
        runs: list[list[Mark]] = [[]]
        for each in self.marks:
            # One count back is jitter, unless that is all there was.
            if each.rise < (-1 if each.count else 0):
                runs.append([])
            runs[-1].append(each)
        return [each for each in runs if each]


def _may_be_fresh(top: Mark, run: list[Mark], limit: Limit) -> bool:
    """Whether the readings after a fall can have been counted from zero."""
    start, before_top = run[0], top.count - top.rise
    if start.count >= RESTART_BELOW * top.count:
        return False
    if not limit.allows(start.count, start.at - top.at + LATE):
        return False
    # A counter that climbed in steps is not back in one, nor on its earlier course.
    return not before_top or (
        start.count < before_top
        and not any(
            each.rise > RESTART_BELOW * (top.count - start.count) for each in run
        )
    )
