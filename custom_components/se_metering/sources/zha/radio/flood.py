"""Keeps a device that sends without end from costing the others anything."""

from collections.abc import Callable
from contextlib import suppress
import time

from ....protocol.zcl import Frame, General, decode_records, encode_records
from ....util.token_bucket import TokenBucket

BURST = 300
"""Enough for a meter to report every attribute that there is."""
PER_SECOND = 5
TRICKLE = 5.0
"""Seconds between the frames that are still taken from a flood."""
_WINDOW = 10.0


def sound_reading(data: bytes) -> Frame | None:
    """The frame, if it is a whole report or read response. zigpy logs most others."""
    with suppress(ValueError):
        frame = Frame.decode(data)
        with_status = frame.is_general(General.READ_RESPONSE)
        if with_status or frame.is_general(General.REPORT):
            records = decode_records(frame.payload, with_status=with_status)
            if encode_records(records, with_status=with_status) == frame.payload:
                return frame
    return None


class FloodGate:
    """What it keeps out is as good as lost on the air, which everything can bear."""

    def __init__(self, on_flood: Callable[[], None] = lambda: None) -> None:
        self._on_flood = on_flood
        self._bucket = TokenBucket(BURST, 1 / PER_SECOND)
        self._trickle = TokenBucket(1, TRICKLE)
        self._flooding = False
        self._counting_since = self._last_at = 0.0
        self._count = 0

    def admits(self) -> bool:
        if self._flooding and self._has_calmed_down():
            self._flooding = False
        if not self._flooding:
            if self._bucket.take():
                return True
            self._flooding, self._count = True, 0
            self._counting_since = self._last_at = time.monotonic()
            self._on_flood()
        return self._trickle.take()

    def _has_calmed_down(self) -> bool:
        now = time.monotonic()
        silence, self._last_at = now - self._last_at, now
        self._count += 1
        if (elapsed := now - self._counting_since) < _WINDOW:
            return False
        rate = self._count / elapsed
        self._counting_since, self._count = now, 0
        return rate <= PER_SECOND or silence >= _WINDOW
