"""What a guard remembers of its register's past."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from .limit import Count, distance


class Use(NamedTuple):
    """What a register has counted from one reading that was believed to the next."""

    since: float
    until: float
    amount: float | None
    """Negative if a false rise is taken back. None if the total was set anew."""
    total: float
    """At `until`. Both are in the base unit."""


class Rebooking(NamedTuple):
    """Use to add at a time in the past, or with `since` to spread up to it."""

    at: float
    amount: Fraction
    since: float | None = None
    seen: float | None = None
    """Where another sensor's statistics have it, if its reading was true."""


class Climb(NamedTuple):
    """Since when a register has only risen. Any fall that lasts changes its offset."""

    since: float
    offset: Fraction


@dataclass(slots=True, eq=False)
class Move:
    """A change of the register that was believed, with how things stood before it."""

    start: Count
    end: Count
    used: Count
    offset: Fraction
    pace: float
    changed_at: float
    at: float
    """Where its use is booked."""
    since: float | None = None
    steep: bool = False
    """A break, or a rise far beyond the pace."""
    shown: bool = False
    age: int = 0
    """The moves after it."""
    seen: float | None = None
    """When it was read, if only its meter's rhythm or an outage has placed it."""
    backed: bool = False
    """The power bore it out, so it was no spike."""
    is_return: bool = False
    """It was taken to undo an old jump, which may have been a coincidence."""

    @property
    def size(self) -> Count:
        return distance(self.end, self.start)

    @property
    def is_break(self) -> bool:
        return self.steep and self.used != self.end - self.start


@dataclass(slots=True)
class Question:
    """A rise that may or may not have been use. Only the user can tell."""

    since: float
    at: float
    amount: Fraction
    booked: bool
    over_restart: bool = False
    """Its time was measured across this start, when the clock may have been wrong."""
    seen: float | None = None
    """That of its move."""
    is_spread: bool = True
    """Its use belongs to all the time `since`."""
    is_unusual: bool = False
    """It is believable, and only unlike the meter's habit or its power."""
    is_denied: bool = False
    """By the power."""
    is_lost: bool = False
    """The register has fallen back by it, perhaps in a power cut."""
    pace: float | None = None
    """The register's before that, if it may yet turn out to have only dipped."""

    def follow(self, move: Move) -> None:
        """It is about a move that is booked, so an answer must find it there."""
        self.at, self.seen, self.is_spread = move.at, move.seen, move.since is not None
        self.since = min(move.since or self.since, move.at)


@dataclass(slots=True)
class Relabel:
    """The meter has stated another scale for the same counts, perhaps by mistake."""

    step: Fraction
    """The scale before."""
    uses: list[tuple[float, Count]] = field(default_factory=list)
    """What it has counted since, for each period of the statistics."""
