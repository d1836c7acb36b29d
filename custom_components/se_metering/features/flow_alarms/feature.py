"""The alarms `continuous_flow` and `burst_flow`, as events and as binary sensors."""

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

from ...meter.changes import BURST_FLOW, CONTINUOUS_FLOW, FLOW_ALARMS
from ...meter.guard import Use
from ...meter.link import MeterId
from ...meter.meter import EventType, Meter
from ...meter.scaling import hourly_size
from ...protocol import attributes as ids
from ...protocol.enums import Commodity
from ...protocol.scale import UNITS, Dimension
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting, number
from ...storage.codec import DAMAGE
from ...storage.records import RecordStore
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from ...util.tasks import Timer
from .flow import Flow

HOURS = "continuous_flow_hours"
WATER_HOURS = 24.0
WATER_BURST = 2.0
"""m³/h. A shower takes up to 0.9, and a garden hose up to 1.5."""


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
