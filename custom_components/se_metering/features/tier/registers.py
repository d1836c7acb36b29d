"""Which tier is active, told by the register that moves. No I/O, no clock."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...meter.guard import Use

RECENT = 3900.0
"""Seconds. A rise since an older reading may belong to a tier that has long ended."""
LAST_WORD = 1200.0
"""Seconds after a change in which the old register may still report its last rise."""


@dataclass(slots=True)
class MovingRegister:
    _left: int | None = None
    """The tier before this one, until its register has been read again."""
    _changed_at: float = 0.0

    def read(self, uses: Mapping[int, Use], present: int | None) -> int | None:
        """Take the registers of one frame, by tier. Return the one that counts now."""
        at = max(each.until for each in uses.values())
        rose = {
            tier
            for tier, use in uses.items()
            if (use.amount or 0) > 0 and at - use.since <= RECENT
        }
        if self._left is not None and self._left in uses:
            if at - self._changed_at <= LAST_WORD:
                rose.discard(self._left)
            self._left = None
        if len(others := [tier for tier in rose if tier != present]) == 1:
            self._left, self._changed_at = None if present in uses else present, at
            return others[0]
        return rose.pop() if len(rose) == 1 else None
