"""Keeps a Linky's contract and warnings fresh, and shows tomorrow's Tempo colour."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
import time
from zoneinfo import ZoneInfo

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import Platform

from ..meter import linky
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..protocol import makers as ids
from ..runtime.entity import EntityPlan, MeterEntity
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..util.cleanup import Cleanup
from ..util.signal import Signal
from ..util.tasks import Timer

FRESH = 1800
DAY_STARTS = 6
"""A Tempo day runs from 06:00 to 06:00 in France."""
_FRANCE = ZoneInfo("Europe/Paris")
_CONTRACT = (ids.LINKY_MODE, ids.LINKY_CONTRACT, ids.LINKY_SUBSCRIBED)


def _holds_until(heard_at: float) -> float:
    """A meter that is heard withdraws its announcement by itself, as the day starts."""
    heard = datetime.fromtimestamp(heard_at, _FRANCE)
    start = heard.replace(hour=DAY_STARTS, minute=0, second=0, microsecond=0)
    if start <= heard:
        start += timedelta(days=1)
    return max(start.timestamp(), heard_at + FRESH)


class Linky:
    """Asks for what the meter has in its mode and under its contract, and no more."""

    def __init__(self, hub: Hub, meter: Meter, stack: Cleanup) -> None:
        self.changed: Signal[()] = Signal()
        self._hub = hub
        self._meter = meter
        self._polled: set[int] = set()
        self._polls = Cleanup()
        self._timer = Timer(self._update)
        self._told = self._facts()
        self.tomorrow = self._announced()
        stack.callback(self._polls.close)
        stack.callback(self._timer.cancel)
        for each in (*_CONTRACT, ids.LINKY_TOMORROW, ids.LINKY_STATUS):
            stack.callback(meter.watch(each, self._update, poll=each in _CONTRACT))
        meter.tasks.start(self._update_when_started())

    @property
    def has_colours(self) -> bool:
        return linky.is_tempo(self._meter) or bool(linky.tomorrow(self._meter))

    def _facts(self) -> object:
        """What entities, their names and the limit depend on."""
        meter = self._meter
        return linky.tier_names(meter), linky.subscribed_power(meter), self.has_colours

    def _announced(self) -> str | None:
        heard_at = self._meter.known.heard_at.get(linky.tomorrow_input(self._meter), 0)
        if (left := _holds_until(heard_at) - time.time()) <= 0:
            return None
        self._timer.set(min(left, FRESH))
        return linky.tomorrow(self._meter)

    async def _update_when_started(self) -> None:
        self._update()
        await self._hub.started.wait()
        await self._hub.entity_sync.async_wait()
        self._update()

    def _update(self) -> None:
        meter = self._meter
        wanted = set(linky.alarm_inputs(meter).values())
        if linky.is_tempo(meter) or not linky.tier_names(meter):
            wanted.add(linky.tomorrow_input(meter))
        if meter.known.values.get(ids.LINKY_MODE) is None:
            wanted.add(ids.LINKY_STATUS)
        if wanted != self._polled:
            self._polled = wanted
            self._polls.close()
            for each in wanted:
                self._polls.callback(meter.watch(each, lambda: None))
        if (facts := self._facts()) != self._told:
            self._told = facts
            meter.changed.emit()
        # What was announced during a restart waits for the automations.
        if self._hub.started.is_set() and (now := self._announced()) != self.tomorrow:
            self.tomorrow = now
            # After a crash it must not be news again.
            self._hub.store.save_later(1)
            self.changed.emit()


class Linkys(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._linkys: dict[MeterId, Linky] = {}

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        is_linky = not meter.known.supported.isdisjoint(linky.ALARM_INPUTS + _CONTRACT)
        if is_linky and meter.id not in self._linkys:
            stack = self.hub.stack_of(meter)
            self._linkys[meter.id] = Linky(self.hub, meter, stack)
            stack.callback(self._linkys.pop, meter.id)

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if found := self._linkys.get(meter.id):
            build = partial(TomorrowSensor, meter, found)
            yield EntityPlan(
                Platform.SENSOR, "tariff_tomorrow", build, found.has_colours
            )


class TomorrowSensor(MeterEntity, SensorEntity):
    _attr_translation_key = "tariff_tomorrow"
    _attr_device_class = SensorDeviceClass.ENUM
    _attr_options = list(linky.COLOURS)  # noqa: RUF012

    def __init__(self, meter: Meter, followed: Linky) -> None:
        super().__init__(meter, followed.changed)
        self._followed = followed

    @property
    def available(self) -> bool:
        """Always: a meter that comes back must not announce the same day again."""
        return True

    @property
    def native_value(self) -> str | None:
        return self._followed.tomorrow
