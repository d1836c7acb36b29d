"""Notices when a meter's totals are shown anew, and when the meter confirms them."""

import asyncio
from fractions import Fraction
from functools import partial
import time
from typing import NamedTuple

from ...history.sums import FIVE_MINUTES
from ...meter.meter import Meter
from ...util.signal import Unsubscribe
from .store import Books, Register, Seam

JUST_READ = 60
"""A meter is adopted within so many seconds of its first reading."""
UNCOMMITTED = 60
"""The recorder may keep states in memory for so many seconds."""


class _Stored(NamedTuple):
    """A total as we found it at the start, until the next believed reading."""

    read_at: float
    total: Fraction
    found_at: float
    stop_waiting: Unsubscribe


class Seams:
    __slots__ = ("_stored", "books", "meter")

    def __init__(self, meter: Meter, books: Books, started_at: float) -> None:
        self.meter, self.books = meter, books
        self._stored: dict[int, _Stored] = {}
        for attribute_id, guard in meter.known.guards.items():
            if guard.read_at > max(started_at, time.time() - JUST_READ):
                self._open(attribute_id)
                continue
            check = partial(self._check_soon, attribute_id)
            self._stored[attribute_id] = _Stored(
                guard.read_at,
                guard.total - guard.jump,
                time.time(),
                meter.watch(attribute_id, check, poll=False),
            )
            # A crash loses the last states, and a jump among them shows only later.
            last_jumps = [
                each.at
                for each in meter.known.jumps
                if each.attribute_id == attribute_id
                and not each.backdated
                and each.since is None
                and each.at > guard.read_at - UNCOMMITTED
            ]
            seam = self._open(attribute_id, min(last_jumps, default=None))
            seam.stored_at = seam.stored_at or guard.read_at

    def close(self) -> None:
        while self._stored:
            self._stored.popitem()[1].stop_waiting()

    def on_renamed(self, attribute_id: int) -> None:
        """The new id may have statistics of its own."""
        seam = self.books.registers[attribute_id].seam
        if (
            seam is None
            or (seam.read_at or 0) // FIVE_MINUTES < time.time() // FIVE_MINUTES
        ):
            self._open(attribute_id)

    def on_changed(self) -> None:
        for attribute_id, guard in self.meter.known.guards.items():
            register = self.books.registers.get(attribute_id)
            if register is None or register.dimension is not guard.dimension:
                if stored := self._stored.pop(attribute_id, None):
                    stored.stop_waiting()
                self._open(attribute_id)
            elif register.seam and register.seam.read_at is None:
                self._check_soon(attribute_id)

    def _open(self, attribute_id: int, at: float | None = None) -> Seam:
        guard, registers = self.meter.known.guards[attribute_id], self.books.registers
        register = registers.setdefault(attribute_id, Register(guard.dimension))
        if register.dimension is not guard.dimension:
            register.dimension, register.booked = guard.dimension, []
        register.seam = register.seam or Seam(at or time.time())
        register.seam.read_at = None
        self._check_soon(attribute_id)
        return register.seam

    def _check_soon(self, attribute_id: int) -> None:
        """After the sensor has shown the reading, and has noted any jump."""
        asyncio.get_running_loop().call_soon(self._check, attribute_id)

    def _check(self, attribute_id: int) -> None:
        known, seam = self.meter.known, self.books.registers[attribute_id].seam
        guard, stored = known.guards.get(attribute_id), self._stored.get(attribute_id)
        if guard is None or guard.jump or (stored and guard.read_at == stored.read_at):
            return
        if stored:
            self._stored.pop(attribute_id).stop_waiting()
        if seam and seam.read_at is None:
            seam.read_at, seam.total = time.time(), float(guard.total)
            seam.offset = float(guard.offset)
            seam.jumped = self.books.not_use(known, attribute_id, seam.read_at)
            if stored:
                not_use = self.books.not_use(known, attribute_id, stored.found_at)
                seam.gained += max(float(guard.total - stored.total) - not_use, 0)
