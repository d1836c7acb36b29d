"""Gives each meter a `Demand`, and its sensors once the user has set it up."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import Platform, UnitOfApparentPower, UnitOfPower

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.shown import shown_time
from ...protocol import attributes as ids
from ...protocol.enums import Commodity
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting, choice, number
from ...storage.records import Record, RecordStore
from ..tariffs.feature import Tariffs
from .demand import (
    Demand,
    StoredDemand,
    best_power,
    counts_energy,
    is_set_up,
    kilowatts,
)

WINDOWS = ("15", "30", "60")
SAVE_DELAY = 300


class DemandStore(RecordStore[StoredDemand]):
    NAME = "demand"
    KIND = StoredDemand

    def decode(self, record: Record) -> StoredDemand:
        stored = super().decode(record)
        if stored.windows and str(stored.windows.length // 60) not in WINDOWS:
            raise ValueError("no such window")
        return stored


class Demands(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(DemandStore)
        self._demands: dict[MeterId, Demand] = {}

    def of(self, meter: Meter) -> Demand:
        if meter.id not in self._demands:
            stored, stack = self._store.get(meter.id), self.hub.stack_of(meter)
            save = partial(self._store.save_later, SAVE_DELAY)
            day = partial(self.hub.feature(Tariffs).billing_day, meter)
            self._demands[meter.id] = Demand(meter, stored, save, day, stack)
            stack.callback(self._demands.pop, meter.id)
        return self._demands[meter.id]

    def settings(self, meter: Meter) -> Iterator[Setting]:
        applies = meter.commodity is Commodity.ELECTRICITY
        has_own = bool(kilowatts(meter, ids.DEMAND_LIMIT))
        measured = best_power(meter)
        limit = number(0.01, 100_000, "kVA" if measured and measured.apparent else "kW")
        yield Setting("demand", "demand_limit", limit, applies and not has_own)
        yield Setting(
            "demand", "demand_window", choice("demand_window", WINDOWS), applies
        )

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if is_set_up(meter) and meter.scale() is None:
            return
        wanted = is_set_up(meter) and counts_energy(meter)
        demand = self.of(meter) if wanted else None
        for each in (AVERAGE, HEADROOM, PEAK):
            build = None
            if demand and (demand.limit or each is not HEADROOM):
                build = partial(WindowSensor, meter, demand, each)
            yield EntityPlan(Platform.SENSOR, each.key, build)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        demand = meter and self._demands.get(meter.id)
        if not (demand and demand.is_tracking):
            return {}
        shown = ("power", "apparent", "limit", "average", "headroom", "partial")
        return {"demand": {each: getattr(demand, each) for each in shown}}


@dataclass(frozen=True, kw_only=True)
class WindowDescription(SensorEntityDescription):
    value: Callable[[Demand], float | None]
    attributes: Callable[[Demand], dict[str, Any]]


def _of_window(demand: Demand) -> dict[str, Any]:
    end = demand.window_end and shown_time(demand.window_end)
    return {"window_end": end, "partial": demand.partial}


def _of_peak(demand: Demand) -> dict[str, Any]:
    start = demand.peak.start if demand.peak else None
    return {"time": start and shown_time(start)}


AVERAGE = WindowDescription(
    key="demand_average",
    state_class=SensorStateClass.MEASUREMENT,
    value=lambda demand: demand.average,
    attributes=_of_window,
)
HEADROOM = WindowDescription(
    key="demand_headroom",
    value=lambda demand: demand.headroom,
    attributes=lambda demand: {"limit": demand.limit},
)
PEAK = WindowDescription(
    key="demand_peak",
    state_class=SensorStateClass.MEASUREMENT,
    value=lambda demand: demand.peak.power if demand.peak else None,
    attributes=_of_peak,
)


def unit_of(demand: Demand) -> str:
    if demand.apparent:
        return UnitOfApparentPower.KILO_VOLT_AMPERE
    return UnitOfPower.KILO_WATT


class WindowSensor(MeterEntity, SensorEntity):
    entity_description: WindowDescription
    _attr_suggested_display_precision = 2
    _unrecorded_attributes = frozenset({"window_end"})

    def __init__(
        self, meter: Meter, demand: Demand, description: WindowDescription
    ) -> None:
        super().__init__(meter, demand.changed)
        self._demand = demand
        self.entity_description = description
        self._attr_translation_key = description.key
        self._attr_native_unit_of_measurement = unit_of(demand)
        self._attr_device_class = (
            SensorDeviceClass.APPARENT_POWER
            if demand.apparent
            else SensorDeviceClass.POWER
        )

    def is_outdated(self) -> bool:
        return self._attr_native_unit_of_measurement != unit_of(self._demand)

    @property
    def native_value(self) -> float | None:
        value = self.entity_description.value(self._demand)
        return None if value is None else round(value, 3) + 0.0

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return self.entity_description.attributes(self._demand)
