"""Timers and tasks that start and stop together."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any


class Timer:
    """One pending call, or a series of them."""

    def __init__(
        self,
        pending: set[Timer],
        callback: Callable[[], object],
        delay: float,
        period: float | None,
    ) -> None:
        self._pending = pending
        self._callback = callback
        self._delay = delay
        self._period = period
        self._handle: asyncio.Handle | None = None
        pending.add(self)

    def start(self) -> None:
        """Begin to count down."""
        loop = asyncio.get_running_loop()
        # Only call_soon keeps calls in order; equal deadlines fire in any order.
        self._handle = (
            loop.call_later(self._delay, self._fire)
            if self._delay > 0
            else loop.call_soon(self._fire)
        )

    def cancel(self) -> None:
        """Call no more."""
        self._pending.discard(self)
        if self._handle is not None:
            self._handle.cancel()

    def _fire(self) -> None:
        if self._period is None:
            self._pending.discard(self)
        else:
            self._delay = self._period
            self.start()
        self._callback()


class Timers:
    """A set of timers. Those made before start() wait for it, and need no loop."""

    def __init__(self) -> None:
        self._pending: set[Timer] = set()
        self._waiting: list[Timer] | None = []
        self._tasks: set[asyncio.Task[Any]] = set()
        self._stopped = False

    def later(self, seconds: float, callback: Callable[[], object]) -> Timer:
        """Call once."""
        return self._add(Timer(self._pending, callback, seconds, None))

    def every(
        self, seconds: float, callback: Callable[[], object], first: float | None = None
    ) -> Timer:
        """Call at an interval."""
        delay = seconds if first is None else first
        return self._add(Timer(self._pending, callback, delay, seconds))

    def spawn[T](self, coroutine: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        """Run a coroutine until it ends or the timers stop."""
        task = asyncio.create_task(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        if self._stopped:
            task.cancel()
        return task

    def start(self) -> None:
        """Start the timers made so far, and later ones at once."""
        waiting, self._waiting, self._stopped = self._waiting or [], None, False
        for timer in waiting:
            if timer in self._pending:
                timer.start()

    def stop(self) -> None:
        """Cancel everything, and whatever is added from now on."""
        self._stopped = True
        for timer in list(self._pending):
            timer.cancel()
        for task in self._tasks:
            task.cancel()

    def _add(self, timer: Timer) -> Timer:
        if self._stopped:
            timer.cancel()
        elif self._waiting is None:
            timer.start()
        else:
            self._waiting.append(timer)
        return timer
