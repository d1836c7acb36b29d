"""The readings that are held back, and what their pattern says of the register."""

from dataclasses import dataclass, field
from itertools import pairwise
import math

from ...history.counter import CounterKind
from ...history.series import DAY, HOUR
from .course import Course
from .limit import LATE, TURNS, Break, Count, Limit, distance

MAX_HELD = 8
RUNAWAY = 5
"""Rises in a row beyond the ceiling, after which the user is told."""
TURNS_FORGOTTEN_AFTER = 3 * DAY


@dataclass(slots=True)
class Held:
    """A doubtful reading, as things stood when it first came."""

    count: Count
    at: float
    window: float
    """The seconds that it had to grow in, since the register was last read."""
    fits: bool = False
    """It is believable for all the time since the register last moved."""
    refuted: bool = False
    """The power says that it is too high."""
    stood: float = 0.0
    """The seconds for which it has been repeated."""
    is_latest: bool = True
    flipped: bool = False
    """The register has since repeated the number that it stood at."""
    drawn: float = field(default=math.inf, kw_only=True)

    def is_refuted_with(self, later: Held) -> bool:
        """A power that does not explain the next rise either is itself wrong."""
        if not self.refuted or later.drawn == math.inf:
            return self.refuted
        return later.count - self.count <= later.drawn - self.drawn + 2

    def step_clock(self, seconds: float, course: Course, limit: Limit | None) -> None:
        """With a limit, the course's times are not moved, so more time has passed."""
        self.at += seconds
        if limit:
            self.window = max(self.at - course.read_at, 0)
            self.fits = limit.allows(self.count - course.count, self.window)


def is_odd(course: Course, first: Held, second: Held | None) -> bool:
    """Whether a rise is far beyond the moves before and after it, in size and pace."""
    sizes, paces = [each.used for each in course.moves[-1:]], [course.pace]
    if second:
        sizes.append(more := distance(second.count, first.count))
        paces.append(more / max(second.at - first.at, 1))
    rise, stood = first.count - course.count, first.at - course.changed_at
    return bool(sizes) and rise > 20 * max(*sizes, max(paces) * stood)


@dataclass(slots=True)
class Doubts:
    held: list[Held] = field(default_factory=list)
    restarts: int = 0
    reversals: int = 0
    turned_at: float = 0.0

    @property
    def last_number(self) -> Held | None:
        """The latest held reading but for zeros, which may come between any two."""
        return next((each for each in reversed(self.held) if each.count), None)

    @property
    def has_zero(self) -> bool:
        return any(not each.count for each in self.held)

    @property
    def suggests(self) -> CounterKind | None:
        if max(self.restarts, self.reversals) < TURNS:
            return None
        return CounterKind.RESTARTS if self.restarts >= TURNS else CounterKind.NET

    def runs_away(self, course: Course) -> bool:
        held = (each for each in self.held[-RUNAWAY:] if not each.flipped)
        counts = [course.count, *(each.count for each in held)]
        return len(counts) > RUNAWAY and counts == sorted(counts)

    def hold(
        self, course: Course, count: Count, limit: Limit, window: float, now: float
    ) -> list[Held] | None:
        """Return the readings that lead up to this one, once there are any."""
        held = self.held
        if held and held[-1].count == count:
            held[-1].stood, held[-1].is_latest = now - held[-1].at, True
            return None
        rise = count - course.count
        # Time does not make a reading more believable than it was at first.
        again = next((each for each in held if each.count == count and count), None)
        # The last move may have come late, or short.
        before = course.moves[-1].changed_at if course.moves else course.changed_at
        slack = max(LATE, min(course.changed_at - before, window))
        new = Held(
            count,
            now,
            again.window if again else window,
            fits=course.proven
            and (again is None or again.fits)
            and limit.allows(rise, max(now - course.changed_at, 0) + slack),
            refuted=limit.power_refutes(rise),
            drawn=limit.drawn if limit.trusts_power else math.inf,
        )
        chain, last_number = [new], self.last_number
        for each in reversed(held):
            is_next = len(chain) > 1 or each is held[-1] or each is last_number
            if is_next and _leads_to(each, chain[0], course, limit):
                chain.insert(0, each)
        held.append(new)
        if len(held) > MAX_HELD:
            del held[1]
        if len(chain) == 1 and self._falls_steadily(course, held, limit):
            self._reverse(now, TURNS)
        needed = 3 if chain[0].flipped and course.proven else 2
        return chain if len(chain) >= needed else None

    def release(self, now: float, *, keep: bool) -> bool:
        """A reading was believed. Say whether anything is left to remember.

        A number that is merely repeated does not clear what contradicts it.
        """
        self.held[:] = [each for each in self.held if keep and now - each.at < HOUR]
        for each in self.held:
            each.is_latest, each.flipped = False, True
        turned = self.restarts or self.reversals
        return bool(
            self.held or (turned and now - self.turned_at < TURNS_FORGOTTEN_AFTER)
        )

    def note_break(self, found: Break, now: float) -> None:
        if found is Break.ROLLBACK:
            self._reverse(now, 1)

    def ran_backwards(self, course: Course, lowest: Held, limit: Limit) -> bool:
        index = next(n for n, each in enumerate(self.held) if each is lowest)
        return self._falls_steadily(course, self.held[: index + 1], limit)

    def _falls_steadily(self, course: Course, held: list[Held], limit: Limit) -> bool:
        """Three falls in a row, of a like size, at a rate that export can have."""
        points = [(course.count, course.changed_at)]
        points += [(each.count, each.at) for each in held]
        if len(points) <= TURNS:
            return False
        pairs = list(pairwise(points[-TURNS - 1 :]))
        falls = [high - low for (high, _), (low, _) in pairs]
        return 1 < min(falls) >= max(falls) / 4 and all(
            limit.allows(high - low, end - start) for (high, start), (low, end) in pairs
        )

    def _reverse(self, now: float, times: int) -> None:
        if now - self.turned_at > TURNS_FORGOTTEN_AFTER:
            self.reversals = 0
        self.reversals = min(self.reversals + times, TURNS)
        self.turned_at = now


def _leads_to(earlier: Held, later: Held, course: Course, limit: Limit) -> bool:
    """Whether the register can have counted on from one reading to the other."""
    rise, seconds = later.count - earlier.count, later.at - earlier.at
    if limit.counter is CounterKind.NET:
        rise = distance(later.count, earlier.count)
    if not rise or not limit.might_allow(rise, seconds):
        return False
    if (fall := course.count - earlier.count) <= 0 or limit.step != course.step:
        return True
    # A rise that makes good most of the fall is the old course showing again.
    return rise - course.pace * seconds <= fall / 2 and rise < 0.9 * fall
