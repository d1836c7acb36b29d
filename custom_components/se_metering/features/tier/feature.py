"""Gives each meter with tiers an `ActiveTier`, and a sensor where it has no number."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from homeassistant.components.sensor import SensorEntity
from homeassistant.const import Platform

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.tariff import tier_name
from ...protocol.attributes import TIER_COUNT
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...storage.records import Record, RecordStore
from .active import ActiveTier, Tier, has_tiers


class TierStore(RecordStore[Tier]):
    NAME = "tiers"
    KIND = Tier

    def decode(self, record: Record) -> Tier:
        tier = super().decode(record)
        if not all(1 <= each <= TIER_COUNT for each in tier.learnt.values()):
            raise ValueError("no such tier")
        return tier


class Tiers(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(TierStore)
        self._active: dict[MeterId, ActiveTier] = {}

    def of(self, meter: Meter) -> ActiveTier | None:
        """None for a meter without tiers."""
        if meter.id not in self._active and has_tiers(meter):
            save = partial(self._store.save_later, 1)
            last, stack = self._store.get(meter.id), self.hub.stack_of(meter)
            self._active[meter.id] = ActiveTier(meter, last, save, stack)
            stack.callback(self._active.pop, meter.id)
        return self._active.get(meter.id)

    def meter_removed(self, meter_id: MeterId) -> None:
        last = self._store.get(meter_id)
        last.number = last.label = None

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if active := self.of(meter):
            build = partial(TierSensor, meter, active) if active.is_derived else None
            enabled = not meter.known.switches_load
            yield EntityPlan(Platform.SENSOR, "tier", build, enabled)


class TierSensor(MeterEntity, SensorEntity):
    _attr_translation_key = "tier"

    def __init__(self, meter: Meter, active: ActiveTier) -> None:
        super().__init__(meter, active.changed)
        self._active = active

    @property
    def native_value(self) -> int | None:
        tier = self._active.now
        return tier.number if tier else None

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        name = tier_name(self.meter, self.native_value or 0)
        return {"name": name} if name else {}
