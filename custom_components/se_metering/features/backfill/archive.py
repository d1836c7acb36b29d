"""One meter's stored history, and the statistics that follow from it."""

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import astuple
from fractions import Fraction
from pathlib import Path
import time

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.util import slugify
from homeassistant.util.file import WriteError
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN
from ...history.hourly import hour_of, hourly, partial_hours
from ...history.log import ScaleChange
from ...history.prices import FOREVER, OwnPrice, Price, Tariff, repriced, with_own_price
from ...history.series import (
    DAY,
    HOUR,
    Channel,
    Reading,
    Summary,
    readings,
    summarise,
)
from ...meter.meter import Meter
from ...meter.tariff import kwh_per_cubic_metre, own_price, per_meter_unit
from ...protocol.scale import Scale
from ...runtime.hub import Hub
from ...runtime.issues import raise_issue
from ...statistics.recorder import has_recorder
from ...storage.journal import NewerFormatError
from ...util.signal import Signal
from ...util.text import as_markdown_text
from ...util.token_bucket import TokenBucket
from .conversion import Conversion
from .recorder import Statistic
from .store import (
    PRICES,
    ChannelState,
    HistoryStore,
    IntervalStore,
    Repricing,
    history_folder,
    month_start,
    slug_of,
)

DAMAGED, UNUSABLE = "history_damaged", "history_unusable"
MAX_WAITING_PRICES = 300
SECONDS_PER_LINE = 60
_LINES_PER_PUBLICATION = 5
_ONE_CHANGE = 60
"""Seconds within which a new multiplier and a new divisor are one change."""
_NAMES = {
    Channel.CONSUMPTION_DELIVERED: "consumption",
    Channel.CONSUMPTION_RECEIVED: "return",
    Channel.REACTIVE_CONSUMPTION_DELIVERED: "reactive consumption",
    Channel.REACTIVE_CONSUMPTION_RECEIVED: "reactive return",
}


class Archive:
    def __init__(self, hub: Hub, meter: Meter, store: HistoryStore) -> None:
        self.hub = hub
        self.hass = hub.hass
        self.meter = meter
        self.store = store
        self.state = store.get(meter.id)
        self.files = IntervalStore(
            history_folder(self.hass, hub.scope) / slug_of(meter.id),
            self._on_damage_in_thread,
        )
        self.changed: Signal[()] = Signal()
        """The readings are not as before."""
        self._publishing = asyncio.Lock()
        self._saved = self._essentials()
        self._costs_checked: set[Channel] = set()
        self._prices: deque[tuple[Price, str | None]] = deque(maxlen=MAX_WAITING_PRICES)
        self._wants_publishing = False
        self._writes = TokenBucket(MAX_WAITING_PRICES, SECONDS_PER_LINE)

    @property
    def channels(self) -> list[Channel]:
        """Those that the meter has sent intervals for."""
        states = self.state.channels
        return [each for each in Channel if each in states and states[each].kind]

    def channel(self, channel: Channel) -> ChannelState:
        return self.state.channels.setdefault(channel, ChannelState())

    def statistic_id(self, channel: Channel) -> str:
        return f"{DOMAIN}:{slug_of(self.meter.id)}_{channel}"

    async def readings(self, channel: Channel, start: int, end: int) -> list[Reading]:
        """What starts in a period, in the unit of `Conversion.shown`. Never on air."""
        return await self._read(channel, start, end, list)

    async def summary(self, channel: Channel, start: int) -> Summary:
        return await self._read(channel, start, FOREVER, summarise)

    async def _read[T](
        self,
        channel: Channel,
        start: int,
        end: int,
        use: Callable[[Iterable[Reading]], T],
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

    def _own_prices(self) -> dict[Channel, Fraction | None]:
        meter, settings = self.meter, self.meter.settings
        price = settings.price_per_unit
        if kwh_per_cubic_metre(meter):
            price = per_meter_unit(meter, own_price(meter, price))
        return {
            Channel.CONSUMPTION_DELIVERED: price,
            Channel.CONSUMPTION_RECEIVED: settings.export_price_per_unit,
        }

    def note_own_prices(self) -> None:
        """Remember when the user's prices changed: the past keeps its cost."""
        state, now = self.state, int(time.time())
        for channel, price in self._own_prices().items():
            for prices in (state.prices, *(each.prices for each in state.repricings)):
                before = prices.get(channel, [])
                if (after := with_own_price(before, price, now)) != before:
                    prices[channel] = after
                    self.store.save_later(0)

    async def reprice(self, channels: Iterable[Channel], since: int) -> str | None:
        """Apply the user's prices of today from a time on; return the id to undo it."""
        state, now = self.state, int(time.time())
        async with self._publishing:
            unpriced = {
                each: await self._unpriced(each, since, now)
                for each in channels
                if self._is_new_price(each, since)
            }
            if not unpriced:
                return None
            done = Repricing(ulid_now(), since, now, dict(state.prices), unpriced)
            state.repricings.append(done)
            for each in unpriced:
                own = state.prices[each]
                state.prices[each] = repriced(own, own[-1].per_unit, since)
            await self.store.async_save()
        await self.publish()
        return done.id

    def _is_new_price(self, channel: Channel, since: int) -> bool:
        own = self.state.prices.get(channel)
        return bool(own and own[-1].per_unit is not None and own[-1].since > since)

    async def undo_repricing(self, fix_id: str) -> bool:
        """False if this meter has no such one. One that is cut off can be repeated."""
        state = self.state
        async with self._publishing:
            if all(each.id != fix_id for each in state.repricings):
                return False
            if (done := state.repricings[-1]).id != fix_id:
                raise ServiceValidationError(
                    translation_domain=DOMAIN,
                    translation_key="history_repriced_again",
                    translation_placeholders={"fix_id": done.id},
                )
            state.prices = dict(done.prices)
            await self.store.async_save()
            # Publishing leaves an hour without a price as it finds it.
            for channel, saved in done.unpriced.items():
                if hours := await self._unpriced(channel, done.since, done.at):
                    await self._cost(channel).write({h: saved.get(h, 0) for h in hours})
            state.repricings.pop()
            await self.store.async_save()
        await self.publish()
        return True

    async def _unpriced(self, channel: Channel, start: int, end: int) -> dict[int, int]:
        """The costs that are booked for hours of which no price is known."""
        if not has_recorder(self.hass):
            return {}
        booked = await self._cost(channel).amounts(hour_of(start), end)
        own = list(self.state.prices[channel])

        def find() -> dict[int, int]:
            hours = (Reading(hour, hour + HOUR, 0) for hour in booked)
            priced = hourly(self._tariff(channel, own, hour_of(start)).costs(hours))
            return {hour: booked[hour] for hour in booked.keys() - priced}

        return await self.on_disk(find)

    def _tariff(self, channel: Channel, own: list[OwnPrice], since: int) -> Tariff:
        """This blocks."""
        if channel is not Channel.CONSUMPTION_DELIVERED:
            return Tariff.of(own, ())
        return Tariff.of(own, self.files.prices(self.hass.config.currency, since))

    def _name(self, channel: Channel) -> str:
        return f"{self.hub.title(self.meter)} {_NAMES[channel]}"

    def _cost(self, channel: Channel) -> Statistic:
        money = "compensation" if channel.is_received else "cost"
        return Statistic(
            self.hass,
            f"{self.statistic_id(channel)}_cost",
            f"{self._name(channel)} {money}",
            self.hass.config.currency,
        )

    def add_price(self, price: Price, currency: str | None) -> None:
        """Store a price that the meter has published."""
        self._prices.append((price, currency))
        self._start_writing()

    def publish_soon(self) -> None:
        self._wants_publishing = True
        self._start_writing()

    def _start_writing(self) -> None:
        """However often a meter changes its price or its scale, this is one task."""
        if not self.meter.tasks.running(self):
            self.meter.tasks.start(self._write_what_waits(), self)

    async def _write_what_waits(self) -> None:
        """At a pace that a disk can bear."""
        # Nobody waits for this, and trouble with the files has raised a repair.
        with suppress(HomeAssistantError):
            while self._prices or self._wants_publishing:
                await asyncio.sleep(self._writes.wait)
                if self._prices:
                    await self._store_price(*self._prices.popleft())
                if self._wants_publishing and (self._writes.wait or not self._prices):
                    self._wants_publishing = False
                    self._writes.spend(_LINES_PER_PUBLICATION)
                    await self.publish()

    async def _store_price(self, price: Price, currency: str | None) -> None:
        lines = await self.on_disk(self.files.add_price, price, currency)
        self._writes.spend(lines)
        state = self.state.channels.get(Channel.CONSUMPTION_DELIVERED)
        # A price for the time to come is used when its intervals arrive.
        if lines and state and state.kind and price.start < state.complete_until:
            self._wants_publishing = True

    @property
    def is_outdated(self) -> bool:
        """Whether a setting has changed since the statistics were worked out."""
        return any(
            self._basis(conversion) != self.channel(each).published_as
            for each in self.channels
            if (conversion := Conversion.of(self.meter, each))
        )

    def _basis(self, conversion: Conversion) -> str:
        own = [
            f"{since}={price}"
            for since, price in self.state.prices.get(conversion.channel, ())
        ]
        parts = (conversion.max_rate, self.hass.config.currency, *own)
        return conversion.basis + " ".join(map(str, parts))

    async def publish(self) -> None:
        """Bring the statistics up to date with the files and the settings."""
        async with self._publishing:
            for channel in self.channels:
                if conversion := Conversion.of(self.meter, channel):
                    await self._publish(conversion)
        self.store.save_later()
        self.changed.emit()

    async def _publish(self, conversion: Conversion) -> None:
        channel = conversion.channel
        state, basis = self.channel(channel), self._basis(conversion)
        sizes = await self.on_disk(self._sizes, channel)
        for name, size in state.published.items():
            if sizes.get(name, 0) < size and name.startswith(channel):
                self._fetch_again(channel, name[-7:])
        changed = [
            name for name, size in sizes.items() if state.published.get(name) != size
        ]
        # A daily interval from the month before may reach into a changed one.
        since = min((month_start(name[-7:]) - DAY for name in changed), default=FOREVER)
        if has_recorder(self.hass):
            await self._write(conversion, since if basis == state.published_as else 0)
            state.published = sizes
        else:
            state.published = {}
        state.published_as = basis

    def _sizes(self, channel: Channel) -> dict[str, int]:
        delivered = channel is Channel.CONSUMPTION_DELIVERED
        return {
            f"{name}/{month}": size
            for name in ((channel, PRICES) if delivered else (channel,))
            for month, size in self.files.sizes(name).items()
        }

    async def _write(self, conversion: Conversion, since: int) -> None:
        hass, channel = self.hass, conversion.channel
        name, cost = f"{self._name(channel)} history", self._cost(channel)
        usage = Statistic(hass, self.statistic_id(channel), name, conversion.shown.unit)
        # The database may be new, or restored from a backup.
        since = min(since, await usage.prepare())
        own = list(self.state.prices.get(channel, ()))
        if own and channel not in self._costs_checked:
            since = min(since, await cost.prepare())

        before = self.channel(channel).published_as
        rescaled = bool(before) and not before.startswith(conversion.basis)

        def work_out() -> tuple[dict[int, int], dict[int, int], set[int]]:
            runs = list(conversion.guarded(self.files.runs(channel, since), instead=0))
            tariff = self._tariff(channel, own, since)
            return (
                hourly(readings(runs, conversion.in_shown_unit), since),
                hourly(tariff.costs(readings(runs, conversion.in_meter_unit)), since),
                partial_hours(readings(runs, conversion.in_meter_unit)),
            )

        amounts, costs, incomplete = await self.on_disk(work_out)
        # Under another scale, a row that holds more need not have had more intervals.
        kept = await usage.write(amounts, () if rescaled else incomplete)
        await cost.write({hour: costs[hour] for hour in costs.keys() - kept})
        self._costs_checked.add(channel)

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
