"""Shares out airtime: who may send a request, and when."""

import asyncio
from bisect import insort
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from enum import Enum, auto

MAX_IN_FLIGHT = 4
MAX_BACKGROUND_IN_FLIGHT = 2
SPACING = 1.1
"""Seconds between background requests, over the whole network."""
SETUP_SPACING = 0.1
"""The same for one-off set-up work, as long as there are few meters."""
FEW_METERS = 10


class Priority(Enum):
    USER = auto()
    """Somebody is waiting for the answer."""
    AWAKE = auto()
    """A sleepy meter is listening, but not for long."""
    SETUP = auto()
    POLL = auto()
    BULK = auto()

    @property
    def is_background(self) -> bool:
        return self not in (Priority.USER, Priority.AWAKE)


# Seconds added to a request's place in the queue. Bulk work yields, but never starves.
_HANDICAP = {Priority.USER: -2e9, Priority.AWAKE: -1e9, Priority.BULK: 60.0}


@dataclass(order=True)
class _Waiter:
    place: float
    device: str = field(compare=False)
    priority: Priority = field(compare=False)
    granted: asyncio.Future[None] = field(compare=False)


class Scheduler:
    """One request in flight per device and few in the network, a user's first."""

    def __init__(self) -> None:
        self.meter_count = 0
        self._queue: list[_Waiter] = []
        self._in_flight: dict[str, _Waiter] = {}
        self._last_background = float("-inf")
        self._timer: asyncio.TimerHandle | None = None

    @asynccontextmanager
    async def turn(self, device: str, priority: Priority) -> AsyncIterator[None]:
        """Wait for, and hold, the right to have one request in flight."""
        loop = asyncio.get_running_loop()
        place = loop.time() + _HANDICAP.get(priority, 0)
        waiter = _Waiter(place, device, priority, loop.create_future())
        insort(self._queue, waiter)
        self._grant()
        try:
            await waiter.granted
            yield
        finally:
            if self._in_flight.get(device) is waiter:
                del self._in_flight[device]
            else:
                self._queue = [other for other in self._queue if other is not waiter]
            self._grant()

    def _spacing(self, priority: Priority) -> float:
        quick = priority is Priority.SETUP and self.meter_count <= FEW_METERS
        return SETUP_SPACING if quick else SPACING

    def _grant(self, not_before: float = float("-inf")) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        loop = asyncio.get_running_loop()
        # A timer may fire a hair early.
        now = max(loop.time(), not_before)
        while waiter := self._next():
            if waiter.priority.is_background:
                earliest = self._last_background + self._spacing(waiter.priority)
                if now < earliest:
                    self._timer = loop.call_at(earliest, self._grant, earliest)
                    return
                self._last_background = now
            self._queue = [other for other in self._queue if other is not waiter]
            self._in_flight[waiter.device] = waiter
            waiter.granted.set_result(None)

    def _next(self) -> _Waiter | None:
        for waiter in self._queue:
            if waiter.device in self._in_flight or waiter.granted.done():
                continue
            background = waiter.priority.is_background
            limit = MAX_BACKGROUND_IN_FLIGHT if background else MAX_IN_FLIGHT
            return waiter if len(self._in_flight) < limit else None
        return None
