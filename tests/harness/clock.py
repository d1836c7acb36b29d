"""Virtual time: whenever nothing is left to do, jump to the next timer.

Time stands still while a callback is ready, a worker thread has a job, or bytes
are on their way through a loopback socket. So a test sees the same times on a
busy machine as on an idle one, and waiting costs nothing.
"""

import asyncio
from contextlib import ExitStack, contextmanager
import math
import time
from time import monotonic as real_monotonic
from unittest.mock import patch

import time_machine

from .busy import Sockets, Threads

MICROSECONDS = 1_000_000
# A test that waits this long without asking for time to pass is stuck.
STUCK_AFTER = 2 * 3600
# Real seconds that a thread or a socket may hold time up.
PATIENCE = 60


class StuckError(Exception):
    """The test awaits something that will never happen."""


class Clock:
    """Drives the loop's clock, time.monotonic() and every wall clock."""

    def __init__(self, loop, start):
        self._loop = loop
        self._ticks = 1000 * MICROSECONDS
        self._wall_offset = round(start.timestamp() * MICROSECONDS) - self._ticks
        self._deadline = self.monotonic() + STUCK_AFTER
        self._watchers = []
        self._threads = Threads()
        self._sockets = Sockets()
        self._select = loop._selector.select

    def monotonic(self):
        return self._ticks / MICROSECONDS

    @contextmanager
    def running(self):
        loop = self._loop
        with ExitStack() as stack:
            self._traveller = stack.enter_context(time_machine.travel(0, tick=False))
            self._set_wall_clock()
            self._shift_timers(self.monotonic() - loop.time())
            stack.callback(lambda: self._shift_timers(loop.time() - self.monotonic()))
            stack.enter_context(patch.object(loop, "time", self.monotonic))
            stack.enter_context(patch.object(loop, "_clock_resolution", 1e-7))
            stack.enter_context(patch.object(time, "monotonic", self.monotonic))
            stack.enter_context(patch.object(loop._selector, "select", self._wait))
            stack.enter_context(self._threads.watching(loop))
            stack.enter_context(self._sockets.watching(loop))
            yield self

    def step_wall_clock(self, seconds):
        """Set the host's clock forward or back, as NTP would. No timer fires."""
        self._wall_offset += round(seconds * MICROSECONDS)
        self._set_wall_clock()

    def skip(self, seconds):
        """Let time pass at a stroke. Each timer that fell due then fires once."""
        self._ticks += round(seconds * MICROSECONDS)
        self._set_wall_clock()

    async def until(self, predicate, timeout):
        """Run until the predicate holds with everything at rest; say if it did."""
        end = self.monotonic() + timeout
        self._deadline = max(self._deadline, end + STUCK_AFTER)
        watcher = (self._loop.create_future(), predicate, end)
        self._watchers.append(watcher)
        try:
            return await watcher[0]
        finally:
            self._watchers.remove(watcher)

    async def advance(self, seconds):
        """Let time pass, and return with everything at rest."""
        await self.until(lambda: False, seconds)

    def _shift_timers(self, seconds):
        for timer in self._loop._scheduled:
            timer._when += seconds

    def _set_wall_clock(self):
        self._traveller.move_to((self._ticks + self._wall_offset) / MICROSECONDS)

    def _wait(self, timeout):
        """Stand in for the selector, which the loop calls when it would sleep."""
        if timeout == 0:
            return self._select(0)
        give_up = real_monotonic() + PATIENCE
        while True:
            # A thread posts its result before it turns idle, so ask it first.
            busy = self._threads.busy or self._sockets.busy
            if (events := self._select(0.001 if busy else 0)) or self._loop._ready:
                return events
            if not busy:
                break
            if real_monotonic() > give_up:
                raise StuckError("A thread or a socket never came to rest")
        if not self._wake_watchers():
            self._jump()
        return []

    def _wake_watchers(self):
        woken = False
        for future, predicate, end in self._watchers:
            if future.done():
                continue
            try:
                if (held := predicate()) or self.monotonic() >= end - 1e-7:
                    future.set_result(held)
            except Exception as error:
                future.set_exception(error)
            woken |= future.done()
        return woken

    def _jump(self):
        moments = [end for _, _, end in self._watchers]
        if self._loop._scheduled:
            moments.append(self._loop._scheduled[0].when())
        if (target := min(moments, default=math.inf)) > self._deadline:
            self._deadline += STUCK_AFTER
            tasks = "\n".join(map(repr, asyncio.all_tasks(self._loop)))
            raise StuckError(f"The test waits for something that never comes:\n{tasks}")
        self._ticks = max(self._ticks + 1, math.ceil(target * MICROSECONDS - 0.05))
        self._set_wall_clock()
