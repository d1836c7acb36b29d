"""What the targets run in: a still clock, files in memory, and a loop with no waits."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator
from contextlib import ExitStack, contextmanager
import logging
from types import SimpleNamespace
from typing import Any, cast
from unittest.mock import patch

from homeassistant.core import CoreState, HomeAssistant
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store
from homeassistant.util.json import json_loads
import time_machine

NO_HASS = cast(HomeAssistant, SimpleNamespace(state=CoreState.running))
"""All that a Store needs of it here."""
START = 1_781_524_800.0
FILES: dict[str, Any] = {}
"""The data of each Store, by its key."""

_swallowed: list[BaseException] = []
_travellers: list[time_machine.Traveller] = []


class _InstantLoop(asyncio.BaseEventLoop):
    """Jumps to its next timer, and is its own selector and worker thread."""

    def __init__(self) -> None:
        super().__init__()
        self._selector, self._now = self, 0.0
        self._clock_resolution = 1e-6
        self.set_exception_handler(
            lambda _, context: _swallowed.append(
                context.get("exception") or RuntimeError(context["message"])
            )
        )

    def time(self) -> float:
        return self._now

    def select(self, timeout: float | None) -> list[object]:
        assert timeout is not None, "It waits for something that never comes"
        if timeout:
            self._now += timeout
            _travellers[-1].move_to(START + self._now)
        return []

    def run_in_executor[*Ts, T](
        self, executor: object, func: Callable[[*Ts], T], *args: *Ts
    ) -> asyncio.Future[T]:
        async def call() -> T:
            return func(*args)

        return self.create_task(call())

    def _process_events(self, events: object) -> None:
        pass

    def _write_to_self(self) -> None:
        pass


class _NoteSwallowed(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Storage logs the damage that it has dealt with.
        error = record.exc_info and record.exc_info[1]
        if error and ".storage." not in record.name and "util.json" not in record.name:
            _swallowed.append(error)


def _open(
    store: Store[Any], hass: Any, version: int, key: str, *_: Any, **__: Any
) -> None:
    store.key, store.hass = key, hass


async def _load(store: Store[Any]) -> Any:
    return FILES.get(store.key)


async def _save(store: Store[Any], data: object) -> None:
    FILES[store.key] = json_loads(json_bytes(data))


@contextmanager
def world() -> Iterator[None]:
    """Enter this once, around any number of runs."""
    logger = logging.getLogger()
    with ExitStack() as stack:
        _travellers.append(stack.enter_context(time_machine.travel(START, tick=False)))
        stack.callback(_travellers.pop)
        stack.enter_context(
            patch.multiple(Store, __init__=_open, async_load=_load, async_save=_save)
        )
        stack.enter_context(patch.object(Store, "async_delay_save", lambda *_: None))
        stack.enter_context(patch("os.fsync", lambda _: None))
        stack.enter_context(patch.object(logger, "handlers", [_NoteSwallowed()]))
        yield


def play(scene: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """Run from the start time, and raise even what a callback or a task swallowed."""
    _swallowed.clear()
    _travellers[-1].move_to(START)
    loop = _InstantLoop()
    try:
        loop.run_until_complete(scene())
    finally:
        for task in asyncio.all_tasks(loop):
            task.cancel()
        loop.run_until_complete(asyncio.sleep(0))
        loop.close()
    if _swallowed:
        raise _swallowed[0]
