"""Notices when the host's clock is set, by the monotonic clock beside it."""

import time

SMALLEST_STEP = 2.0


class HostClock:
    __slots__ = ("_lead",)

    def __init__(self) -> None:
        self._lead = time.time() - time.monotonic()

    def take_step(self) -> float:
        """The seconds by which it was set forward since the last call."""
        step = time.time() - time.monotonic() - self._lead
        if abs(step) < SMALLEST_STEP:
            return 0.0
        self._lead += step
        return step
