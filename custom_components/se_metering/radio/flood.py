"""Keeps a device that sends without end from costing the others anything."""

from collections.abc import Callable
import time

from ..meter.allowance import Allowance

BURST = 300
"""Enough for a meter to report every attribute that there is."""
PER_SECOND = 5
TRICKLE = 5.0
"""Seconds between the frames that are still taken from a flood."""
_WINDOW = 10.0


class FloodGate:
    """What it keeps out is as good as lost on the air, which everything can bear."""

    def __init__(self, on_flood: Callable[[], None] = lambda: None) -> None:
        self._on_flood = on_flood
        self._allowance = Allowance(BURST, 1 / PER_SECOND)
        self._trickle = Allowance(1, TRICKLE)
        self._counting_since: float | None = None
        self._count = 0

    def admits(self) -> bool:
        if self._counting_since is None:
            if self._allowance.take():
                return True
            self._counting_since, self._count = time.monotonic(), 0
            self._on_flood()
        self._count += 1
        if (elapsed := time.monotonic() - self._counting_since) >= _WINDOW:
            if self._count <= PER_SECOND * elapsed:
                self._counting_since = None
                return True
            self._counting_since, self._count = time.monotonic(), 0
        return self._trickle.take()
