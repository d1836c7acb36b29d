"""One meter's stored history, and the statistics that follow from it."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import astuple
from functools import partial
from pathlib import Path
import time

from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import slugify
from homeassistant.util.file import WriteError

from ...const import DOMAIN
from ...history.billing import BilledTotal
from ...history.hourly import hour_of, hourly, partial_hours
from ...history.log import ScaleChange
from ...history.prices import Price, priced
from ...history.series import (
    DAY,
    Channel,
    IntervalReading,
    Summary,
    readings,
    summarise,
)
from ...history.steps import Steps, differing
from ...meter.meter import Meter
from ...protocol.scale import UNITS, Scale
from ...runtime.hub import Hub
from ...runtime.issues import raise_issue
from ...statistics.recorder import has_recorder
from ...statistics.tables import reading
from ...storage.journal import NewerFormatError
from ...util.signal import Signal
from ...util.text import as_markdown_text
from ...util.token_bucket import TokenBucket
from ..tariffs.home import Home, log_id
from ..tariffs.record import series_of
from ..tariffs.terms import Pricer, Terms
from .conversion import Conversion
from .recorder import ImportedStatistic
from .store import (
    FOREVER,
    RETENTION,
    ChannelState,
    HistoryStore,
    IntervalStore,
    history_folder,
    month_start,
)

DAMAGED, UNUSABLE = "history_damaged", "history_unusable"
FLOWS = {
    Channel.CONSUMPTION_DELIVERED: BilledTotal.COST,
    Channel.CONSUMPTION_RECEIVED: BilledTotal.COMPENSATION,
}
QUICK_PUBLICATIONS = 60
"""In a row. After that, one is earned every five minutes."""
_ONE_CHANGE = 60
"""Seconds within which a new multiplier and a new divisor are one change."""
_NAMES = {
    Channel.CONSUMPTION_DELIVERED: "consumption",
    Channel.CONSUMPTION_RECEIVED: "return",
    Channel.REACTIVE_CONSUMPTION_DELIVERED: "reactive consumption",
    Channel.REACTIVE_CONSUMPTION_RECEIVED: "reactive return",
}


class Archive:
    def __init__(self, hub: Hub, meter: Meter, home: Home, store: HistoryStore) -> None:
        self.hub = hub
        self.home = home
        self.hass = hub.hass
        self.meter = meter
        self.store = store
        self.state = store.get(meter.id)
        self.files = IntervalStore(
            history_folder(self.hass, hub.scope) / meter.id.slug,
            self._on_damage_in_thread,
        )
        self.changed: Signal[()] = Signal()
        """The readings are not as before."""
        self.rewritten: Signal[str, float] = Signal()
        """One of its statistics of use, from a time on."""
        self._publishing = asyncio.Lock()
        self._saved = self._essentials()
        self._costs_checked: set[Channel] = set()
        self._wants_publishing = False
        self._publications = TokenBucket(QUICK_PUBLICATIONS, 300)

    @property
    def channels(self) -> list[Channel]:
        """Those that the meter has sent intervals for."""
        states = self.state.channels
        return [each for each in Channel if each in states and states[each].kind]

    def channel(self, channel: Channel) -> ChannelState:
        return self.state.channels.setdefault(channel, ChannelState())

    def statistic_id(self, channel: Channel) -> str:
        return log_id(self.meter.id, channel)

    async def readings(
        self, channel: Channel, start: int, end: int
    ) -> list[IntervalReading]:
        """What starts in a period, in the unit of `Conversion.shown`. Never on air."""
        return await self._read(channel, start, end, list)

    async def summary(self, channel: Channel, start: int) -> Summary:
        return await self._read(channel, start, FOREVER, summarise)

    async def _read[T](
        self,
        channel: Channel,
        start: int,
        end: int,
        use: Callable[[Iterable[IntervalReading]], T],
    ) -> T:
        if (conversion := Conversion.of(self.meter, channel)) is None:
            return use(())

        def read() -> T:
            runs = conversion.guarded(self.files.runs(channel, start, end))
            found = readings(runs, conversion.in_shown_unit)
            return use(each for each in found if start <= each.start < end)

        return await self.on_disk(read)

    def _essentials(self) -> tuple[object, ...]:
        state, clock = self.state, self.state.clock
        change = state.scale_change and astuple(state.scale_change)
        return self.channels, clock.shift, clock.taken_as_is, state.scale, change

    async def save_essentials(self, *, anyway: bool) -> None:
        """What gives intervals their time and scale must be on disk before they are."""
        if (essentials := self._essentials()) != self._saved or anyway:
            self._saved = essentials
            await self.store.async_save()

    def note_scale(self, scale: Scale, now: int) -> None:
        """The meter has this scale now."""
        state, change = self.state, self.state.scale_change
        if change and scale != state.scale and now - change.latest < _ONE_CHANGE:
            change.latest = now
        elif state.scale and scale != state.scale:
            state.scale_change = ScaleChange(state.scale, state.scale_seen_at, now)
        state.scale, state.scale_seen_at = scale, now

    async def on_disk[*Args, T](self, work: Callable[[*Args], T], *args: *Args) -> T:
        """Trouble with the files becomes a repair and a translated error."""
        try:
            return await self.hass.async_add_executor_job(work, *args)
        except (OSError, WriteError, NewerFormatError) as error:
            title = self.hub.title(self.meter)
            words = {"error": as_markdown_text(str(error))}
            raise_issue(self.hub, UNUSABLE, self.meter, words, is_error=True)
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key=UNUSABLE,
                translation_placeholders={"meter": title, "error": str(error)},
            ) from error

    def _name(self, channel: Channel) -> str:
        return f"{self.hub.title(self.meter)} {_NAMES[channel]}"

    def _cost(self, channel: Channel) -> ImportedStatistic:
        money = "compensation" if channel.is_received else "cost"
        return ImportedStatistic(
            self.hass,
            f"{self.statistic_id(channel)}_cost",
            f"{self._name(channel)} {money}",
            self.hass.config.currency,
        )

    def on_price(self, series: str, since: float) -> None:
        """A price for the time to come is used when its intervals arrive."""
        for state in map(self.channel, FLOWS.keys() & self.channels):
            if since < state.complete_until and self._terms().follows(series):
                state.check_from = min(since, state.check_from or since)
                self.store.save_later()
                self.publish_soon()

    def publish_soon(self) -> None:
        """However often a meter changes its price or its scale, this is one task."""
        self._wants_publishing = True
        self.home.priced_logs -= set(map(self.statistic_id, FLOWS))
        if not self.meter.tasks.running(self):
            self.meter.tasks.start(self._publish_in_turn(), self)

    async def _publish_in_turn(self) -> None:
        """At a pace that a disk can bear."""
        while self._wants_publishing:
            await asyncio.sleep(self._publications.wait)
            self._publications.spend()
            await self.catch_up()

    async def catch_up(self) -> None:
        # Nobody waits for this, and trouble with the files has raised a repair.
        with suppress(HomeAssistantError):
            if self._wants_publishing or self._publishing.locked():
                await self.publish()

    def _terms(self) -> Terms:
        return self.home.terms(self.hub, self.meter)

    @property
    def is_outdated(self) -> bool:
        """Whether a setting has changed since the statistics were worked out."""
        return any(
            (self._basis(conversion), self._terms().digest_of_log)
            != (self.channel(each).published_as, self.channel(each).priced_by)
            for each in self.channels
            if (conversion := Conversion.of(self.meter, each))
        )

    def _basis(self, conversion: Conversion) -> str:
        return f"{conversion.basis}{conversion.max_rate} {self.hass.config.currency}"

    async def publish(self) -> None:
        """Bring the statistics up to date with the files and the settings."""
        async with self._publishing:
            self._wants_publishing = False
            for channel in self.channels:
                if conversion := Conversion.of(self.meter, channel):
                    await self._publish(conversion)
        self.store.save_later()
        self.changed.emit()

    async def _publish(self, conversion: Conversion) -> None:
        channel, terms = conversion.channel, self._terms()
        state, basis = self.channel(channel), self._basis(conversion)
        months = await self.on_disk(self.files.sizes, channel)
        sizes = {f"{channel}/{month}": size for month, size in months.items()}
        for name, size in state.published.items():
            if sizes.get(name, 0) < size and name.startswith(channel):
                self._fetch_again(channel, name[-7:])
        changed = [
            name for name, size in sizes.items() if state.published.get(name) != size
        ]
        # A daily interval from the month before may reach into a changed one.
        since = min((month_start(name[-7:]) - DAY for name in changed), default=FOREVER)
        check_from = state.check_from
        if has_recorder(self.hass):
            since = min(since, int(check_from or FOREVER))
            await self._write(conversion, terms, since * (basis == state.published_as))
            state.published = sizes
        else:
            state.published = {}
        state.published_as, state.priced_by = basis, terms.digest_of_log
        if not self._wants_publishing:
            state.check_from = None
            self.home.priced_logs.add(self.statistic_id(channel))

    async def _write(self, conversion: Conversion, terms: Terms, since: int) -> None:
        hass, channel, now = self.hass, conversion.channel, int(time.time())
        state, name = self.channel(channel), f"{self._name(channel)} history"
        usage = ImportedStatistic(
            hass, self.statistic_id(channel), name, conversion.shown.unit
        )
        cost, flow = self._cost(channel), FLOWS.get(channel)
        # The database may be new, or restored from a backup.
        since = min(since, await usage.prepare())
        stale = differing(state.priced_by, terms.digest_of_log)
        for start, _ in stale[:1]:
            since, state.priced_until = (
                min(since, int(start)),
                min(state.priced_until, start),
            )
        prices: Steps[Price] = []
        if flow and (
            terms.digest or series_of(terms.meter, flow) in self.home.record.latest
        ):
            if channel not in self._costs_checked:
                since = min(since, await cost.prepare())
            first = hour_of(min(max(since, now - RETENTION - 31 * DAY), now))
            pricer = Pricer(self.home.record, first, now + DAY)
            prices = await reading(hass, partial(pricer.of_log, terms, flow))

        before = state.published_as
        rescaled = bool(before) and not before.startswith(conversion.basis)

        def work_out() -> tuple[dict[int, int], dict[int, int], set[int]]:
            runs = list(conversion.guarded(self.files.runs(channel, since), instead=0))
            used = partial(readings, runs, conversion.in_meter_unit)
            size = float(UNITS[conversion.scale.unit].size)
            return (
                hourly(readings(runs, conversion.in_shown_unit), since),
                hourly(priced(used(), prices, size), since) if prices else {},
                partial_hours(used()),
            )

        amounts, costs, incomplete = await self.on_disk(work_out)
        if since < state.priced_until:
            used = await usage.amounts(hour_of(since), state.priced_until)
            same = {hour for hour in used if used[hour] == amounts.get(hour)}
            same &= (await cost.amounts(hour_of(since), state.priced_until)).keys()
            costs = {hour: costs[hour] for hour in costs.keys() - same}
        # Only an hour whose tariff has been taken away loses its cost.
        for start, end in stale if flow else ():
            booked = await cost.amounts(hour_of(start), end)
            costs = dict.fromkeys(booked.keys() & amounts.keys(), 0) | costs
        # Under another scale, a row that holds more need not have had more intervals.
        kept = await usage.write(amounts, () if rescaled else incomplete)
        await cost.write({hour: costs[hour] for hour in costs.keys() - kept})
        self._costs_checked.add(channel)
        if usage.changed_from < now:
            self.rewritten.emit(self.statistic_id(channel), usage.changed_from)

    def _on_damage_in_thread(self, copy: Path) -> None:
        self.hass.loop.call_soon_threadsafe(self._on_damage, copy)

    def _on_damage(self, copy: Path) -> None:
        """Tell the user, and have the lost part fetched again if the meter has it."""
        # The meter's folder is named by its address, which diagnostics must not show.
        name = f"{copy.parent.name}/{copy.name}"
        raise_issue(
            self.hub, DAMAGED, self.meter, {"file": name}, about=f"_{slugify(name)}"
        )
        if copy.parent.name in Channel:
            self._fetch_again(Channel(copy.parent.name), copy.name[:7])

    def _fetch_again(self, channel: Channel, month: str) -> None:
        state = self.channel(channel)
        state.complete_until = min(state.complete_until, month_start(month))
        self.store.save_later()
