"""Finds a leak or a burst in a water or gas total, for events and binary sensors.

Amounts are in the total's base unit, flows in that per hour, and times in seconds.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
import math
import time
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import Platform, UnitOfTime

from ..history.series import HOUR
from ..meter.changes import BURST_FLOW, CONTINUOUS_FLOW, FLOW_ALARMS
from ..meter.guard import Use
from ..meter.link import MeterId
from ..meter.meter import EventType, Meter
from ..meter.scaling import hourly_size
from ..protocol import attributes as ids
from ..protocol.enums import Commodity
from ..protocol.scale import UNITS, Dimension
from ..runtime.entity import EntityPlan, MeterEntity
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..runtime.settings import Setting, number
from ..storage.codec import DAMAGE
from ..storage.records import RecordStore
from ..util.cleanup import Cleanup
from ..util.signal import Signal
from ..util.tasks import Timer

HOURS = "continuous_flow_hours"
WATER_HOURS = 24.0
WATER_BURST = 2.0
"""m³/h. A shower takes up to 0.9, and a garden hose up to 1.5."""
LONGEST_PAUSE = 75 * 60
"""A total that stands still for longer has stopped. Some move only once an hour."""
_PAUSES_IN_A_LEAK = 4
_BURST_SPAN = 150
_BURST_SPANS = 2
"""One false reading makes one fast span, and a burst makes many."""
_BURST_ENDS_BELOW = 0.8
_LEAST_BURST_PAUSE = 600


@dataclass(slots=True)
class Flow:
    """One meter's recent flow. Only rises count: a register may lag, and repeat."""

    hours: float | None = None
    """Of use without a pause that make a leak. None turns that alarm off."""
    burst_rate: float | None = None
    rose_at: float = 0.0
    flowing_since: float | None = None
    span_start: float | None = None
    span_used: float = 0.0
    span_length: float = 0.0
    """Of the last span that was measured."""
    fast_spans: int = 0

    @property
    def pause(self) -> float:
        return min(LONGEST_PAUSE, (self.hours or 24) * HOUR / _PAUSES_IN_A_LEAK)

    @property
    def is_continuous(self) -> bool:
        return (
            self.hours is not None
            and self.flowing_since is not None
            and self.rose_at - self.flowing_since >= self.hours * HOUR
        )

    @property
    def is_burst(self) -> bool:
        return self.burst_rate is not None and self.fast_spans >= _BURST_SPANS

    @property
    def ends_at(self) -> float | None:
        """When an alarm that is on ends, unless the total rises first."""
        if self.is_burst:
            return self.rose_at + self._burst_pause
        return self.rose_at + self.pause if self.is_continuous else None

    @property
    def _burst_pause(self) -> float:
        return min(max(_LEAST_BURST_PAUSE, 2.5 * self.span_length), LONGEST_PAUSE)

    def read(self, use: Use) -> None:
        since, at, amount, _ = use
        self.wait_until(at)
        if amount is None or amount < 0:
            self.span_start, self.fast_spans = None, 0
        elif amount:
            if self.flowing_since is None:
                self.flowing_since = since if 0 <= at - since <= self.pause else at
            self.rose_at = at
            self.span_used += amount
            self._measure(at)

    def wait_until(self, now: float) -> None:
        """We have listened until now, and the total has not risen."""
        if now - self.rose_at >= self.pause:
            self.flowing_since = None
        if now - self.rose_at >= self._burst_pause:
            self.fast_spans = 0

    def skip(self, seconds: float) -> None:
        """Time in which nobody listened is neither flow nor a pause."""
        self.rose_at += seconds
        if self.flowing_since is not None:
            self.flowing_since += seconds
        self.span_start = None

    def _measure(self, at: float) -> None:
        if self.span_start is not None and at >= self.span_start:
            if (seconds := at - self.span_start) < _BURST_SPAN:
                return
            rate = self.span_used * HOUR / seconds
            share = _BURST_ENDS_BELOW if self.is_burst else 1
            fast = self.burst_rate is not None and rate >= self.burst_rate * share
            self.fast_spans = self.fast_spans + 1 if fast else 0
            self.span_length = seconds
        self.span_start, self.span_used = at, 0.0


def _is_piped(meter: Meter) -> bool:
    return meter.commodity in (Commodity.WATER, Commodity.GAS)


def thresholds(meter: Meter) -> dict[str, float]:
    """Those of the alarms that are on: hours, and base units an hour."""
    scale, data = meter.scale(), meter.settings.data
    if scale is None or scale.dimension is Dimension.PRESSURE or not _is_piped(meter):
        return {}
    water = meter.commodity is Commodity.WATER and scale.dimension is Dimension.VOLUME
    found = {CONTINUOUS_FLOW: WATER_HOURS, BURST_FLOW: WATER_BURST} if water else {}
    if (hours := data.get(HOURS)) is not None:
        found[CONTINUOUS_FLOW] = hours
    if (rate := data.get(BURST_FLOW)) is not None:
        found[BURST_FLOW] = rate * float(hourly_size(scale.unit))
    return {name: each for name, each in found.items() if each}


@dataclass(slots=True)
class StoredFlow:
    flow: Flow = field(default_factory=Flow)
    raised: set[str] = field(default_factory=set)


class FlowStore(RecordStore[StoredFlow]):
    NAME = "flow"
    VERSION = 2
    KIND = StoredFlow

    def migrate(self, version: int, stored: Any) -> Any:
        """Version 1 kept the total, and the guard's scale and offset."""
        for record in stored.values() if isinstance(stored, dict) else ():
            with suppress(*DAMAGE):
                flow = record["flow"]
                del record["step"], record["offset"], flow["read_at"]
                flow["span_used"] = (flow.pop("total") or 0) - flow.pop("span_total")
        return stored


class FlowWatch:
    def __init__(
        self,
        meter: Meter,
        stored: StoredFlow,
        save: Callable[..., None],
        stack: Cleanup,
    ) -> None:
        self.stored = stored
        self.changed: Signal[()] = Signal()
        self._meter = meter
        self._save = save
        self._timer = Timer(self._on_pause)
        self._has_gap = True
        stack.callback(self._timer.cancel)
        stack.callback(meter.watch_use(self._on_used))
        stack.callback(meter.changed.subscribe(self._judge))
        self._judge()

    def _on_used(self, uses: Mapping[int, Use]) -> None:
        if (use := uses.get(ids.SUMMATION_DELIVERED)) is None:
            return
        if self._has_gap and (use.amount or 0) > 0:
            self.stored.flow.skip(max(use.until - use.since, 0))
            use = use._replace(since=use.until)
        self._has_gap = False
        self.stored.flow.read(use)
        self._save()
        self._judge()

    def _on_pause(self) -> None:
        self.stored.flow.wait_until(time.time())
        self._judge()

    def _judge(self) -> None:
        meter, flow = self._meter, self.stored.flow
        limits = thresholds(meter)
        flow.hours, flow.burst_rate = map(limits.get, FLOW_ALARMS)
        self._has_gap |= not meter.available
        # An alarm does not end because the meter, or we, stopped listening.
        ends_at = None if self._has_gap else flow.ends_at
        self._timer.set((ends_at or math.inf) - time.time())
        on = {CONTINUOUS_FLOW: flow.is_continuous, BURST_FLOW: flow.is_burst}
        before, raised = self.stored.raised, {name for name in on if on[name]}
        if raised == before:
            return
        self.stored.raised = raised
        self._save(1)
        self.changed.emit()
        for name in sorted(before - raised):
            meter.events.emit(EventType.ALARM_CLEARED, {"alarm": name})
        for name in sorted(raised - before):
            meter.events.emit(EventType.ALARM, {"alarm": name, "code": None})


class FlowAlarms(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(FlowStore)
        self._watches: dict[MeterId, FlowWatch] = {}

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        if meter.id not in self._watches and thresholds(meter):
            store, stack = self._store, self.hub.stack_of(meter)
            watch = FlowWatch(meter, store.get(meter.id), store.save_later, stack)
            self._watches[meter.id] = watch
            stack.callback(self._watches.pop, meter.id)

    def settings(self, meter: Meter) -> Iterator[Setting]:
        scale, applies = meter.scale(), _is_piped(meter)
        unit = UNITS[scale.unit].rate if scale else None
        yield Setting("demand", HOURS, number(0, 720, UnitOfTime.HOURS), applies)
        yield Setting("demand", BURST_FLOW, number(0, 10**9, unit), applies)

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if meter.scale() is None:
            return
        limits, data = thresholds(meter), meter.settings.data
        enabled = not meter.known.switches_load or HOURS in data or BURST_FLOW in data
        for name in FLOW_ALARMS:
            build = None
            if name in limits:
                build = partial(FlowAlarm, meter, self._watches[meter.id], name)
            yield EntityPlan(Platform.BINARY_SENSOR, name, build, enabled)


class FlowAlarm(MeterEntity, BinarySensorEntity):
    _attr_device_class = BinarySensorDeviceClass.PROBLEM

    def __init__(self, meter: Meter, watch: FlowWatch, name: str) -> None:
        super().__init__(meter, watch.changed)
        self._stored = watch.stored
        self._attr_translation_key = self._alarm = name

    @property
    def is_on(self) -> bool:
        return self._alarm in self._stored.raised
