"""Gives each meter a `Demand`, and its sensors once the user has set it up."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from homeassistant.const import Platform

from ...meter.demand import Demand
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...protocol import attributes as ids
from ...protocol.enums import Commodity
from ...runtime.entity import EntityPlan
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.settings import Setting, choice, number
from ...storage.records import Record, RecordStore
from ...util.cleanup import Cleanup
from . import power
from .sensor import AVERAGE, HEADROOM, PEAK, WindowSensor
from .tracker import StoredDemand, Tracker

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


def _is_set_up(meter: Meter) -> bool:
    data = meter.settings.data
    return bool(data.get("demand_window") or data.get("demand_limit"))


class _Running:
    """Costs nothing, in time or on the air, until the demand is asked for."""

    def __init__(self, meter: Meter, store: DemandStore, stack: Cleanup) -> None:
        self._meter = meter
        self._store = store
        self._stored = stored = store.get(meter.id)
        self.demand = Demand(
            apparent=bool(stored.windows and stored.windows.apparent),
            power_before=stored.power,
            average_before=stored.average,
        )
        self.tracker: Tracker | None = None
        stack.callback(self._stop)
        for unsubscribe in (
            self.demand.followers_changed.subscribe(self._update),
            meter.changed.subscribe(self._update),
            meter.watch(ids.DEMAND_LIMIT, self._update, poll=False),
        ):
            stack.callback(unsubscribe)
        self._update()

    def _update(self) -> None:
        meter, demand = self._meter, self.demand
        if self.tracker is None:
            demand.limit = power.limit_of(meter)
        demand.window_is_set = bool(meter.settings.data.get("demand_window"))
        if not (demand.is_followed or _is_set_up(meter)):
            self._stop()
        elif self.tracker is None:
            save = partial(self._store.save_later, SAVE_DELAY)
            self.tracker = Tracker(meter, demand, self._stored, save)
            self.tracker.start()

    def _stop(self) -> None:
        if self.tracker:
            self.tracker.stop()
            self.tracker = None


class Demands(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(DemandStore)
        self._running: dict[MeterId, _Running] = {}

    def of(self, meter: Meter) -> Demand:
        if meter.id not in self._running:
            stack = self.hub.stack_of(meter)
            self._running[meter.id] = _Running(meter, self._store, stack)
            stack.callback(self._running.pop, meter.id)
        return self._running[meter.id].demand

    def settings(self, meter: Meter) -> Iterator[Setting]:
        applies = meter.commodity is Commodity.ELECTRICITY
        has_own = bool(power.kilowatts(meter, ids.DEMAND_LIMIT))
        measured = power.measured(meter)
        limit = number(0.01, 100_000, "kVA" if measured and measured.apparent else "kW")
        yield Setting("demand", "demand_limit", limit, applies and not has_own)
        yield Setting(
            "demand", "demand_window", choice("demand_window", WINDOWS), applies
        )

    def entities(self, meter: Meter) -> Iterator[EntityPlan]:
        if _is_set_up(meter) and meter.scale() is None:
            return
        wanted = _is_set_up(meter) and power.counts_energy(meter)
        demand = self.of(meter) if wanted else None
        for each in (AVERAGE, HEADROOM, PEAK):
            build = None
            if demand and (power.limit_of(meter) or each is not HEADROOM):
                build = partial(WindowSensor, meter, demand, each)
            yield EntityPlan(Platform.SENSOR, each.key, build)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        running = meter and self._running.get(meter.id)
        if not (running and running.tracker):
            return {}
        shown = ("power", "apparent", "limit", "average", "headroom", "partial")
        return {"demand": {each: getattr(running.demand, each) for each in shown}}
