"""The one way to run work in the background or later, and to cancel it."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from functools import partial
import math
from typing import Any

type Create = Callable[[Coroutine[Any, Any, Any]], asyncio.Task[Any]]


class Tasks:
    """Tasks that end with their owner. Of those with one key, only the latest runs."""

    __slots__ = ("_running", "create")

    def __init__(self, create: Create = asyncio.create_task) -> None:
        self.create = create
        self._running: dict[Hashable, asyncio.Task[Any]] = {}

    def start[T](
        self, work: Coroutine[Any, Any, T], key: Hashable = None
    ) -> asyncio.Task[T]:
        self.cancel(key)
        task = self.create(work)
        self._running[key := key or task] = task
        task.add_done_callback(partial(self._forget, key))
        return task

    async def finish(self, work: Coroutine[Any, Any, object]) -> None:
        """For a caller that outlives the owner, and goes on if that cancels it."""
        await asyncio.wait([task := self.start(work)])
        if not task.cancelled():
            task.result()

    def running(self, key: Hashable) -> asyncio.Task[Any] | None:
        task = self._running.get(key)
        return None if task is None or task.done() else task

    def cancel(self, key: Hashable) -> None:
        if task := self._running.pop(key, None):
            task.cancel()

    def cancel_all(self) -> None:
        for key in list(self._running):
            self.cancel(key)

    async def wait(self) -> None:
        """Return when all have ended, those that start meanwhile too."""
        while self._running:
            await asyncio.wait(self._running.values())

    def _forget(self, key: Hashable, task: asyncio.Task[Any]) -> None:
        if self._running.get(key) is task:
            del self._running[key]


class Timer:
    """One timer, which each `set` replaces."""

    __slots__ = ("_handle", "_ring")

    def __init__(self, ring: Callable[[], object]) -> None:
        self._ring = ring
        self._handle: asyncio.TimerHandle | None = None

    def set(self, seconds: float) -> None:
        self.cancel()
        if seconds < math.inf:
            # A timer may fire a hair early, and must not spin then.
            delay = max(seconds, 0.001)
            self._handle = asyncio.get_running_loop().call_later(delay, self._ring)

    def cancel(self) -> None:
        if self._handle:
            self._handle.cancel()
            self._handle = None
