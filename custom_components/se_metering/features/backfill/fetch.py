"""Fetches what is missing of one channel's log, and stores it page by page."""

from collections.abc import Callable
import time

from ...history.log import TOLERANCE, ScaleChange
from ...history.series import DAY, HOUR, Channel, Run, Span, spans
from ...meter.link import LinkKind, NoAnswerError, RefusedError
from ...meter.meter import Meter
from ...meter.scheduler import Priority
from ...meter.zcl.exchange import OperationError, askable_link
from ...meter.zcl.logs import (
    PRECONFIGURED_SAMPLES,
    ChannelNotSupportedError,
    Page,
    profile_page,
    samples_page,
)
from ...meter.zcl.reads import read_all, require_scale
from ...protocol import attributes as ids
from ...protocol.attribute import Quantity
from ...protocol.clock import NOW, TIME_CLUSTER
from ...protocol.commands import IntervalChannel
from ...protocol.datatypes import ZIGBEE_EPOCH
from ...protocol.scale import Scale
from ...protocol.zcl import Status
from .archive import Archive
from .conversion import declared_scale
from .store import LogKind

MAX_PAGES = 5000
MAX_EMPTY_PAGES = 100
"""Some meters pad their log with gaps for ever."""
_TAIL = 12
"""Samples that surely fit one frame."""
_SCALE_IS_FRESH = 300
_SCALE = (ids.UNIT_OF_MEASURE, ids.MULTIPLIER, ids.DIVISOR)
_PASSING = (Status.FAILURE, Status.NOT_AUTHORIZED, Status.INSUFFICIENT_SPACE)
"""Refusals that may pass, and say nothing of whether there is a log."""


def may_be_deaf(meter: Meter) -> bool:
    """Whether it is better asked just after it has spoken."""
    link = meter.link
    return (
        link is not None
        and link.sleepy
        and link.kind is LinkKind.LIVE
        and meter.presence.speaks_up
    )


class Fetch:
    def __init__(
        self,
        archive: Archive,
        channel: Channel,
        floor: int,
        on_page: Callable[[int, int], None],
        *,
        routine: bool,
    ) -> None:
        """Fetch back to `floor`. `on_page` gets the time reached and count added."""
        self._archive = archive
        self._meter = archive.meter
        self._channel = channel
        self._wire = IntervalChannel[channel.name]
        self._state = archive.channel(channel)
        self._clock = archive.state.clock
        self._floor = floor
        self._on_page = on_page
        self._routine = routine
        self._stored: list[Span] = []
        self._pages = self._empty_pages = 0
        self._scale: Scale

    async def run(self) -> bool:
        """Return whether the meter sent intervals; set `refused` if it never will."""
        state = self._state
        if not (newest := await self._newest()):
            return False
        last, now = newest[-1], int(time.time())
        state.seconds = last.seconds
        if not self._clock_is_judged(last, now):
            return True
        await self._check_scale(now)
        await self._archive.save_essentials(anyway=not self._routine)
        self._stored = spans(await self._stored_runs(self._floor))
        for page in newest:
            await self._store(page)
        if state.kind is LogKind.PROFILE:
            await self._page_back(last)
        else:
            await self._page_forward(self._ours(newest[0].start))
        if self._floor <= state.complete_until:
            # A meter may fill in its latest gaps later, so they are asked for again.
            ends = [run.end for page in newest for run in self._runs(page)]
            until = max([self._ours(last.end) - DAY, self._floor, *ends])
            state.complete_until = min(until, now)
        return True

    def _clock_is_judged(self, newest: Page, now: int) -> bool:
        """One channel speaks for the clock, since another may merely lag."""
        meter = self._meter
        if self._channel is not self._archive.channels[0]:
            return self._clock.stale_since is None or not self._routine
        has_clock = meter.clock_drift or TIME_CLUSTER in askable_link(meter).clusters
        drift = meter.clock_drift if has_clock else None
        end = newest.end + ZIGBEE_EPOCH
        return self._clock.observe(
            end, newest.seconds, now, drift, patient=self._routine
        )

    @property
    def _priority(self) -> Priority:
        meter = self._meter
        if askable_link(meter).kind is LinkKind.MIRRORED or (
            may_be_deaf(meter) and meter.presence.is_awake(time.time())
        ):
            return Priority.AWAKE
        # A user soon learns whether it works; then it yields to all other traffic.
        return Priority.BULK if self._routine or self._pages > 1 else Priority.USER

    async def _stored_runs(self, start: int) -> list[Run]:
        archive = self._archive
        return await archive.on_disk(archive.files.runs, self._channel, start)

    def _ours(self, meter_time: int) -> int:
        return meter_time + ZIGBEE_EPOCH - self._clock.shift

    def _theirs(self, time: int) -> int:
        # Zero would mean "now".
        return max(time - ZIGBEE_EPOCH + self._clock.shift, 1)

    async def _newest(self) -> list[Page]:
        """Find out which kind of log the meter keeps, and fetch its end."""
        state, archive = self._state, self._archive
        known = [each.kind for each in archive.state.channels.values() if each.kind]
        kinds = known[:1] or list(LogKind)
        # A meter may meet one of the two commands with silence.
        if state.misses % 2 and self._routine:
            kinds.reverse()
        refusals, silence = 0, None
        for kind in kinds:
            tail = self._profile_tail if kind is LogKind.PROFILE else self._samples_tail
            try:
                if pages := await tail():
                    state.kind, state.refused = kind, False
                    return pages
            except ChannelNotSupportedError:
                refusals += 1
            except RefusedError as refusal:
                if state.kind or refusal.status in _PASSING:
                    raise
                refusals += 1
            except NoAnswerError as error:
                if self._routine:
                    raise
                silence = error
        if silence:
            raise silence
        state.refused = refusals == len(kinds) and not state.kind
        return []

    async def _profile(self, end: int) -> Page | None:
        self._count_page()
        return await profile_page(self._meter, self._wire, end, None, self._priority)

    async def _samples(self, earliest: int) -> Page | None:
        self._count_page()
        return await samples_page(
            self._meter,
            PRECONFIGURED_SAMPLES,
            self._wire,
            earliest,
            None,
            self._priority,
        )

    def _count_page(self) -> None:
        self._pages += 1
        if self._pages > MAX_PAGES:
            raise OperationError("history_too_long", limit=MAX_PAGES)

    async def _profile_tail(self) -> list[Page]:
        page = await self._profile(NOW)
        return [page] if page else []

    async def _samples_tail(self) -> list[Page]:
        """Samples come oldest first, but only the newest shows a wrong clock."""
        now = int(time.time() + self._meter.clock_drift - self._clock.drift)
        starts = [self._theirs(now - _TAIL * (self._state.seconds or 300)), 0]
        if self._state.kind and self._clock.newest:
            starts.insert(1, self._clock.newest - ZIGBEE_EPOCH)
        page = None
        while starts and not page:
            page = await self._samples(starts.pop(0))
        pages = []
        while page:
            pages.append(page)
            if (
                0 <= self._theirs(now) - page.end < page.seconds
                and len(page.values) <= _TAIL + 1
            ):
                break
            page = await self._samples(page.end + 1)
        return pages

    async def _page_back(self, page: Page) -> None:
        while self._empty_pages < MAX_EMPTY_PAGES:
            here = self._ours(page.start)
            end = next(
                (first for first, last in self._stored if first < here <= last), here
            )
            # What is stored may sit a little off the meter's boundaries.
            asked = page.start - round((here - end) / page.seconds) * page.seconds
            if (
                end <= self._floor
                or asked <= 0
                or not (older := await self._profile(asked))
            ):
                return
            await self._store(page := older)

    async def _page_forward(self, until: int) -> None:
        start = self._floor
        while True:
            start = next(
                (last for first, last in self._stored if first <= start < last), start
            )
            if start >= until or not (
                page := await self._samples(self._theirs(start) + 1)
            ):
                return
            await self._store(page)
            start = self._ours(page.end)

    def _runs(self, page: Page) -> list[Run]:
        scale = self._scale
        slots = Run(
            self._ours(page.start), page.seconds, (), scale, self._clock.uncertain
        )
        counts = (None if raw is None else scale.count(raw) for raw in page.values)
        return list(
            slots.split(None if count is None else int(count) for count in counts)
        )

    async def _store(self, page: Page) -> None:
        archive = self._archive
        runs = self._runs(page)
        self._empty_pages = 0 if runs else self._empty_pages + 1
        latest = time.time() + max(min(page.seconds, HOUR) / 2, TOLERANCE)

        def is_wanted(start: int) -> bool:
            return self._floor < start + page.seconds <= latest

        runs = [part for run in runs for part in run.where(is_wanted)]
        if change := archive.state.scale_change:
            runs = [part for run in runs for part in change.sort_out(run)]
        new = await archive.on_disk(archive.files.add, self._channel, runs)
        self._on_page(self._ours(page.start), sum(len(run.counts) for run in new))

    async def _check_scale(self, now: int) -> None:
        """An interval keeps its scale for good, so make sure of it first."""
        meter, history = self._meter, self._archive.state
        link, known = askable_link(meter), meter.known
        unsure = [
            each
            for each in _SCALE
            if each not in known.unsupported
            and each not in link.constants
            and now - known.heard_at.get(each, 0) > _SCALE_IS_FRESH
        ]
        if unsure and link.kind is LinkKind.LIVE:
            await read_all(meter, unsure, self._priority)
        effective = await require_scale(meter, Quantity.INTERVAL, self._priority)
        self._scale = declared_scale(meter) or effective
        self._archive.note_scale(self._scale, now)
        change = history.scale_change
        if change and change.converted is None and self._floor < change.latest:
            await self._compare(change)

    async def _compare(self, change: ScaleChange) -> None:
        """Fetch some intervals from before a change of scale once more."""
        if self._state.kind is LogKind.PROFILE:
            page = await self._profile(self._theirs(change.earliest))
        else:
            start = change.earliest - _TAIL * self._state.seconds
            page = await self._samples(self._theirs(start))
        if page:
            stored = await self._stored_runs(self._ours(page.start))
            change.compare(stored, self._runs(page))
