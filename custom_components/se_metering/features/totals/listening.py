"""Notices when a meter's totals are shown anew, and when we were not listening."""

import asyncio
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
import time

from ...meter.guard import Guard
from ...meter.meter import Meter
from ...meter.state import Jump
from ...util.signal import Unsubscribe
from .store import Books, Register, Seam

SHORTEST_GAP = 600
"""Use during a shorter one stays where the recorder books it."""


@dataclass(slots=True)
class _Wait:
    """For a register's next reading that is believed."""

    read_at: float
    total: Fraction
    began_at: float
    deaf_since: float
    stop: Unsubscribe


class Listening:
    __slots__ = ("_back_at", "_waits", "books", "meter")

    def __init__(self, meter: Meter, books: Books) -> None:
        self.meter, self.books = meter, books
        self._waits: dict[int, _Wait] = {}
        self._back_at: float | None = None
        for attribute_id in meter.known.guards:
            self._wait(attribute_id, books.listened_until)
            self.open_seam(attribute_id)
        self.on_changed()

    def close(self) -> None:
        self.note_stop()
        while self._waits:
            self._waits.popitem()[1].stop()

    def note_stop(self) -> None:
        if self.meter.available and not self._waits:
            self.books.listened_until = time.time()

    def open_seam(self, attribute_id: int) -> Seam:
        guard, registers = self.meter.known.guards[attribute_id], self.books.registers
        register = registers.setdefault(attribute_id, Register(guard.dimension))
        if register.dimension is not guard.dimension:
            register.dimension, register.booked = guard.dimension, []
        seam = register.seam = register.seam or Seam(time.time())
        seam.read_at = None
        self._check_soon(attribute_id)
        return seam

    def on_changed(self) -> None:
        meter = self.meter
        for attribute_id, guard in meter.known.guards.items():
            register = self.books.registers.get(attribute_id)
            if register is None or register.dimension is not guard.dimension:
                if wait := self._waits.pop(attribute_id, None):
                    wait.stop()
                self.open_seam(attribute_id)
            elif register.seam and register.seam.read_at is None:
                self._check_soon(attribute_id)
        if meter.available:
            self._back_at = self._back_at or time.time()
        elif self._back_at:
            self._back_at = None
            since = meter.presence.heard_at if meter.link else time.time()
            for attribute_id in meter.known.guards.keys() - self._waits.keys():
                self._wait(attribute_id, since or 0)

    def _wait(self, attribute_id: int, deaf_since: float) -> None:
        guard = self.meter.known.guards[attribute_id]
        check = partial(self._check_soon, attribute_id)
        self._waits[attribute_id] = _Wait(
            guard.read_at,
            guard.total - guard.jump,
            time.time(),
            max(deaf_since, guard.read_at),
            self.meter.watch(attribute_id, check, poll=False),
        )

    def _check_soon(self, attribute_id: int) -> None:
        """After the sensor has shown the reading, and has noted any jump."""
        asyncio.get_running_loop().call_soon(self._check, attribute_id)

    def _check(self, attribute_id: int) -> None:
        guard, gained = self.meter.known.guards.get(attribute_id), Fraction(0)
        if guard is None or guard.jump:
            return
        if wait := self._waits.get(attribute_id):
            if guard.read_at == wait.read_at:
                return
            self._waits.pop(attribute_id).stop()
            gained = self._spread_gap(attribute_id, guard, wait)
        register = self.books.registers.get(attribute_id)
        if register and (seam := register.seam) and seam.read_at is None:
            seam.read_at, seam.total = time.time(), float(guard.total)
            seam.gained += float(gained)

    def _spread_gap(self, attribute_id: int, guard: Guard, wait: _Wait) -> Fraction:
        """Return what was used meanwhile."""
        now = time.time()
        not_use = self.books.not_use(self.meter.known, attribute_id, wait.began_at)
        gained = max(guard.total - wait.total - Fraction(not_use), Fraction(0))
        deaf = (self._back_at or now) - wait.deaf_since
        # A meter that stayed silent for longer than that had nothing to report.
        if gained > guard.step / 2 and deaf >= max(
            SHORTEST_GAP, (now - wait.deaf_since) / 2
        ):
            self.meter.known.jumps.append(
                Jump(attribute_id, now, gained, guard.dimension, since=wait.deaf_since)
            )
            self.meter.jumped.emit()
        return gained
