"""Runs one meter's imports, whether asked for or due, one at a time."""

import asyncio
from collections.abc import Coroutine, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial
import logging
import math
import time
from typing import Any

from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError

from ...history.hourly import hour_of
from ...history.series import DAY, HOUR, Channel
from ...meter.link import LinkKind, MeterError
from ...meter.meter import Meter
from ...meter.state import Discovery
from ...meter.zcl.exchange import OperationError
from ...protocol import attributes as ids
from ...protocol.enums import Commodity
from ...runtime.actions import dispatch, make_call
from ...runtime.issues import clear_issue
from ...util.backoff import backoff
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from ...util.tasks import Timer
from .archive import UNUSABLE, Archive
from .conversion import declared_scale
from .fetch import Fetch, may_be_deaf
from .store import RETENTION, ChannelState, HistoryState

_LOGGER = logging.getLogger(__name__)

IMPORT_HISTORY, ONLY_NEW = "import_history", "only_new"
DEFAULT_DEPTH = 2 * 366 * DAY
SETTLING_TIME = 60
"""Seconds for live values and the meter's clock to be read, once it is there."""
_PAGES_PER_REPORT = 5
_PAGES_TO_SHOW = (10, 100, 1000)
"""A long import shows what it has so far, but seldom: older data moves every sum."""
SLOW_PACE = 6 * HOUR
"""For battery meters, and for the reactive channels, which no dashboard shows."""
AFTER_THE_HOUR = 120
FIRST_RETRY = 300
LONGEST_WAIT_FOR_A_LOG = 30 * DAY


@dataclass(slots=True)
class Progress:
    channel: Channel
    pages: int = 0
    reached: int | None = None
    added: int = 0


class Importer:
    def __init__(self, archive: Archive, stack: Cleanup) -> None:
        self.archive = archive
        self.progress: Progress | None = None
        self.progressed: Signal[()] = Signal()
        self._meter = archive.meter
        self._lock = asyncio.Lock()
        self._timer = Timer(self._on_due)
        self._not_before = math.inf
        self._awaits_waking = self._stopped = False
        self._announced = bool(archive.channels)
        self._pruned_at = 0
        stack.callback(self._stop)
        stack.callback(self._meter.changed.subscribe(self.on_change))
        stack.callback(self._meter.needs_work.subscribe(self._on_heard))
        self.on_change()
        if archive.channels and not archive.is_outdated:
            # A kill may have come between storing and the recorder's write.
            archive.publish_soon()

    @property
    def due_in(self) -> float:
        """Seconds until the next routine import; negative while it is held up."""
        now = time.time()
        times = due_times(self._meter, self.archive.state, now)
        return min(times.values(), default=math.inf) - now

    async def run(
        self, channel: Channel | None, start: int | None, *, routine: bool
    ) -> dict[Channel, int]:
        """Import, and return how many intervals each channel gained."""
        if not routine:
            # Somebody is waiting. The routine import takes up its work afterwards.
            self._meter.tasks.cancel(self)
        task = self._spawn(self._import(channel, start, routine=routine))
        try:
            return await task
        except asyncio.CancelledError:
            if (caller := asyncio.current_task()) and caller.cancelling():
                raise
            raise OperationError("history_interrupted") from None

    def _spawn[T](
        self, work: Coroutine[Any, Any, T], key: Hashable = None
    ) -> asyncio.Task[T]:
        task = self._meter.tasks.start(work, key)
        task.add_done_callback(lambda _: self._plan())
        return task

    async def _import(
        self, channel: Channel | None, start: int | None, *, routine: bool
    ) -> dict[Channel, int]:
        archive = self.archive
        added: dict[Channel, int] = {}
        async with self._lock:
            # A queued import has come up.
            self._not_before = (
                min(self._not_before, time.monotonic() + SETTLING_TIME)
                if can_import(self._meter)
                else math.inf
            )
            try:
                for each in [channel] if channel else self._channels(routine=routine):
                    self.progress = progress = Progress(each)
                    try:
                        await self._import_channel(progress, start, routine=routine)
                    except MeterError:
                        # A channel that was only tried must not fail the ones it has.
                        if not added or each in archive.channels:
                            raise
                    added[each] = progress.added
            except Exception:
                await archive.publish()
                raise
            else:
                await archive.publish()
                clear_issue(archive.hub, UNUSABLE, self._meter.id)
            finally:
                self.progress = None
                self.progressed.emit()
        return added

    def _channels(self, *, routine: bool) -> Iterable[Channel]:
        """Lazy, as the other channels are tried only once the first has a log."""
        archive = self.archive
        for each in Channel:
            if routine:
                now = time.time()
                due = due_times(self._meter, archive.state, now).get(each, math.inf)
                wanted = due <= now or (
                    each in archive.channels and not each.is_reactive
                )
            else:
                likely = likely_channels(self._meter)[: None if archive.channels else 1]
                wanted = each in archive.channels + likely
            if wanted:
                yield each

    async def _import_channel(
        self, progress: Progress, start: int | None, *, routine: bool
    ) -> None:
        archive, now = self.archive, int(time.time())
        state = archive.channel(progress.channel)
        state.complete_until = state.complete_until or now - DEFAULT_DEPTH
        if start is None:
            start = state.complete_until if routine else now - DEFAULT_DEPTH
        floor = max(start, now - RETENTION)
        # If this is cut off, the routine import finishes it.
        state.complete_until = min(state.complete_until, floor)
        state.checked_at = 0
        archive.store.save_later()
        fetch = Fetch(
            archive,
            progress.channel,
            floor,
            partial(self._on_page, progress),
            routine=routine,
        )
        try:
            found = await fetch.run()
            if found and now - self._pruned_at > DAY:
                self._pruned_at = now
                await archive.on_disk(archive.files.prune, now)
        except Exception:
            self._note_check(state, found=False)
            raise
        self._note_check(state, found=found)
        if found and state.complete_until < floor:
            state.checked_at = 0

    def _note_check(self, state: ChannelState, *, found: bool) -> None:
        state.checked_at = int(time.time())
        state.misses = 0 if found else state.misses + 1
        self._announce()

    def _on_page(self, progress: Progress, reached: int, added: int) -> None:
        progress.pages += 1
        progress.reached = reached
        progress.added += added
        # The routine import of one page is not worth a change of state.
        if progress.pages % _PAGES_PER_REPORT == 2:
            self.progressed.emit()
        if progress.pages in _PAGES_TO_SHOW:
            self.archive.publish_soon()
        self._announce()

    def _announce(self) -> None:
        """Have the progress sensor added once the meter turns out to keep a log."""
        if self.archive.channels and not self._announced:
            self._announced = True
            self._meter.changed.emit()

    @callback
    def on_change(self) -> None:
        """The meter, its settings, a tariff or the currency is not as before."""
        archive, meter, now = self.archive, self._meter, int(time.time())
        if (
            archive.state.scale
            and (scale := declared_scale(meter))
            and scale != archive.state.scale
        ):
            if meter.known.reporting & {ids.MULTIPLIER, ids.DIVISOR}:
                archive.state.scale_seen_at = now
            archive.note_scale(scale, now)
        if archive.is_outdated:
            archive.publish_soon()
        if not can_import(meter):
            if meter.known.discovery is not Discovery.DONE:
                # It has joined anew, perhaps with other firmware.
                for state in archive.state.channels.values():
                    if state.refused:
                        state.refused, state.checked_at = False, 0
            self._not_before = math.inf
        elif self._not_before == math.inf:
            self._not_before = time.monotonic() + SETTLING_TIME
            for channel in archive.channels:
                if (state := archive.channel(channel)).misses:
                    state.checked_at = 0
        self._plan()

    def _on_heard(self) -> None:
        if self._awaits_waking and self._meter.presence.is_awake(time.time()):
            self._start_routine()

    def _plan(self) -> None:
        self._awaits_waking = False
        self._timer.cancel()
        if self._stopped or self._lock.locked() or self._not_before == math.inf:
            return
        if (due_in := self.due_in) < math.inf:
            delay = max(due_in, self._not_before - time.monotonic(), 0)
            # Timers may fire a hair early.
            self._timer.set(delay + 1)

    def _on_due(self) -> None:
        meter, states = self._meter, self.archive.state.channels.values()
        # The first look is tried blind: most battery meters poll their parent.
        if states and may_be_deaf(meter) and not meter.presence.is_awake(time.time()):
            self._awaits_waking = True
            self.progressed.emit()
        else:
            self._start_routine()

    def _start_routine(self) -> None:
        self._awaits_waking = False
        if not self._meter.tasks.running(self):
            self._spawn(self._ask(), self)

    async def _ask(self) -> None:
        """Go through the action, so that a mirrored meter's import is queued."""
        self._not_before = time.monotonic() + SETTLING_TIME
        call = make_call(
            self.archive.hub, self._meter, IMPORT_HISTORY, {ONLY_NEW: True}
        )
        try:
            if (await dispatch(replace(call, routine=True))).get("queued"):
                self._not_before = time.monotonic() + SLOW_PACE
        except HomeAssistantError as error:
            # Nobody waits for this. What the user must know is a repair.
            _LOGGER.debug("History of %s: %s", self._meter.id, error)

    def _stop(self) -> None:
        self._stopped = True
        self._plan()


def likely_channels(meter: Meter) -> list[Channel]:
    if meter.commodity is Commodity.ELECTRICITY:
        return list(Channel)
    exports = ids.SUMMATION_RECEIVED in meter.known.supported
    return list(Channel)[: 1 + exports]


def can_import(meter: Meter) -> bool:
    link = meter.link
    if link is None or meter.away or link.kind is LinkKind.LOCAL:
        return False
    return link.kind is LinkKind.MIRRORED or meter.known.discovery is Discovery.DONE


def due_times(meter: Meter, history: HistoryState, now: float) -> dict[Channel, float]:
    """When each channel that is worth a look is due for one."""
    found = [channel for channel, state in history.channels.items() if state.kind]
    if found:
        channels = [each for each in Channel if each in found + likely_channels(meter)]
    else:
        channels = [] if meter.known.switches_load else [Channel.CONSUMPTION_DELIVERED]
    link = meter.link
    sleepy = link is not None and (link.sleepy or link.kind is LinkKind.MIRRORED)
    return {
        each: _due(history.channels.get(each, ChannelState()), each, now, sleepy)
        for each in channels
    }


def _due(state: ChannelState, channel: Channel, now: float, sleepy: bool) -> float:
    if state.refused:
        return math.inf
    # The host's clock may have been set back since the last look.
    if not 0 < state.checked_at <= now:
        return 0
    if state.kind is None:
        first = HOUR if channel is Channel.CONSUMPTION_DELIVERED else DAY
        return state.checked_at + backoff(
            state.misses, first, LONGEST_WAIT_FOR_A_LOG, 4
        )
    if state.misses:
        return state.checked_at + backoff(state.misses, FIRST_RETRY, SLOW_PACE)
    pace = SLOW_PACE if sleepy or channel.is_reactive else HOUR
    next_interval = state.complete_until + state.seconds
    return max(hour_of(state.checked_at) + pace, next_interval) + AFTER_THE_HOUR
