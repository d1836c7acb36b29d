"""All work on statistics, in one order, after each of the recorder's runs."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from enum import IntEnum, auto
from functools import partial
import logging

from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..util.signal import Unsubscribe
from .rebooking import LedgerError
from .tables import RecorderError

_LOGGER = logging.getLogger(__name__)

type Work = Callable[[], Awaitable[object]]


class Step(IntEnum):
    """Each rests on the rows that the earlier ones leave."""

    TOTALS = auto()
    FOLLOWERS = auto()
    TARIFFS = auto()
    LOGS = auto()
    BILLS = auto()
    HANDOVERS = auto()
    FAULTS = auto()


class Rounds:
    """One for all entries. Work that fails is simply done again in the next round."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._steps: dict[Step, list[Work]] = {step: [] for step in Step}
        self._is_due = False
        self._task: asyncio.Task[None] | None = None
        hass.bus.async_listen(EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self.request)

    def join(self, step: Step, work: Work) -> Unsubscribe:
        self._steps[step].append(work)
        return partial(self._steps[step].remove, work)

    @callback
    def request(self, _event: object = None) -> None:
        """Have a round now, or after the one that is under way."""
        self._is_due = True
        if self._task is None or self._task.done():
            self._task = self._hass.async_create_background_task(
                self._run(), f"{DOMAIN} statistics", eager_start=False
            )

    async def finish(self) -> None:
        """Have a round, and wait for its end."""
        self.request()
        await asyncio.wait(filter(None, [self._task]))

    async def _run(self) -> None:
        while self._is_due:
            self._is_due = False
            for works in self._steps.values():
                for work in tuple(works):
                    if work in works:
                        await _attempt(work)


async def _attempt(work: Work) -> None:
    try:
        with suppress(LedgerError, RecorderError):
            await work()
    except Exception:
        # One entry's fault must not keep the others from their turn.
        _LOGGER.exception("The work on statistics has failed")


@singleton(HassKey[Rounds](f"{DOMAIN}.rounds"))
def get_rounds(hass: HomeAssistant) -> Rounds:
    return Rounds(hass)
