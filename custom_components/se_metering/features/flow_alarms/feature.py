"""The alarms `continuous_flow` and `burst_flow`, as events and as binary sensors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
import math
import time

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import Platform, UnitOfTime

from ...meter.changes import BURST_FLOW, CONTINUOUS_FLOW, FLOW_ALARMS
from ...meter.link import MeterId
from ...meter.meter import EventType, Meter
from ...meter.readings import guarded_total
from ...meter.scaling import hourly_size
from ...protocol import attributes as ids
from ...protocol.enums import Commodity
from ...protocol.scale import UNITS, Dimension
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting, number
from ...storage.records import RecordStore
from ...util.cleanup import Cleanup
from ...util.signal import Signal
from ...util.tasks import Timer
from .flow import Flow

HOURS = "continuous_flow_hours"
WATER_HOURS = 24.0
WATER_BURST = 2.0
"""m³/h. A shower takes up to 0.9, and a garden hose up to 1.5."""
_TOTAL = ids.ATTRIBUTES[ids.SUMMATION_DELIVERED]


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
    step: Fraction = Fraction(0)
    offset: Fraction = Fraction(0)
    """The guard's, under which `flow` holds its totals."""


class FlowStore(RecordStore[StoredFlow]):
    NAME = "flow"
    KIND = StoredFlow


class FlowWatch:
    def __init__(
        self, meter: Meter, stored: StoredFlow, save: Callable[..., None]
    ) -> None:
        self.stored = stored
        self.changed: Signal[()] = Signal()
        self.stack = Cleanup()
        self._meter = meter
        self._save = save
        self._timer = Timer(self._on_pause)
        self._has_gap = True
        self.stack.callback(self._timer.cancel)
        self.stack.callback(meter.watch(_TOTAL.id, self._on_total, poll=False))
        self.stack.callback(meter.changed.subscribe(self._judge))
        self._judge()

    def _on_total(self) -> None:
        meter, stored, now = self._meter, self.stored, time.time()
        guard, flow = meter.known.guards.get(_TOTAL.id), stored.flow
        if guard is None or guard.suspect or guarded_total(meter, _TOTAL) is None:
            return
        if (guard.step, guard.offset) != (stored.step, stored.offset):
            stored.step, stored.offset, flow.total = guard.step, guard.offset, None
        total = float(guard.total)
        if self._has_gap and flow.total is not None and total > flow.total:
            flow.skip(max(now - flow.read_at, 0))
        self._has_gap = False
        flow.read(now, total)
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
        stack.callback(self._close, meter.id)

    def _close(self, meter_id: MeterId) -> None:
        if watch := self._watches.pop(meter_id, None):
            watch.stack.close()

    def settings(self, meter: Meter) -> Iterator[Setting]:
        scale, applies = meter.scale(), _is_piped(meter)
        unit = UNITS[scale.unit].rate if scale else None
        yield Setting("demand", HOURS, number(0, 720, UnitOfTime.HOURS), applies)
        yield Setting("demand", BURST_FLOW, number(0, 10**9, unit), applies)

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if meter.scale() is None:
            return
        if (limits := thresholds(meter)) and meter.id not in self._watches:
            stored = self._store.get(meter.id)
            self._watches[meter.id] = FlowWatch(meter, stored, self._store.save_later)
        data = meter.settings.data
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
