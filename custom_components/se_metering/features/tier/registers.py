"""Which tier is active, told by the register that moves. No I/O, no clock."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

RECENT = 3900.0
"""Seconds. A rise since an older reading may belong to a tier that has long ended."""
LAST_WORD = 1200.0
"""Seconds after a change in which the old register may still report its last rise."""


class Rise(NamedTuple):
    tier: int
    since: float
    """The time of the reading before."""


@dataclass(slots=True)
class MovingRegister:
    readings: dict[int, tuple[float, Fraction]] = field(default_factory=dict)
    _left: int | None = None
    """The tier before this one, until its register has been read again."""
    _changed_at: float = 0.0

    def read(
        self, at: float, totals: Mapping[int, Fraction], present: int | None
    ) -> Rise | None:
        """Take the registers of one frame, by tier. Return the one that counts now."""
        rises = {}
        for tier, total in totals.items():
            read_at, before = self.readings.get(tier, (at, total))
            self.readings[tier] = at, total
            if total > before and at - read_at <= RECENT:
                rises[tier] = Rise(tier, read_at)
        if self._left is not None and self._left in totals:
            if at - self._changed_at <= LAST_WORD:
                rises.pop(self._left, None)
            self._left = None
        others = [rise for tier, rise in rises.items() if tier != present]
        if len(others) == 1:
            self._left, self._changed_at = None if present in totals else present, at
            return others[0]
        return next(iter(rises.values())) if len(rises) == 1 else None
