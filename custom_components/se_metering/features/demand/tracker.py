"""Feeds a meter's readings to its windows, and keeps its `Demand` true."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
import math
import time

from homeassistant.util import dt as dt_util

from ...meter.demand import Demand, Peak
from ...meter.guard import Use
from ...meter.meter import POWER, Meter
from ...meter.tariff import BILLING_DAY
from ...protocol import attributes as ids
from ...util.cleanup import Cleanup
from ...util.tasks import Timer
from . import power
from .growth import Growth
from .windows import Windows

DEFAULT_WINDOW = 15
TICK = 60
_TOTAL = ids.SUMMATION_DELIVERED


@dataclass(slots=True)
class StoredDemand:
    windows: Windows | None = None
    intervals: list[float] = field(default_factory=list)
    """Between rises of the total."""
    offset: Fraction = Fraction(0)
    """The guard's, under which the windows hold their totals."""
    has_been_active: bool = False
    """Electrical Measurement has given an active power other than 0."""
    power: float | None = None
    average: float | None = None


class Tracker:
    """Runs while somebody follows the demand."""

    def __init__(
        self,
        meter: Meter,
        demand: Demand,
        stored: StoredDemand,
        save: Callable[[], None],
    ) -> None:
        self._meter = meter
        self._demand = demand
        self._stored = stored
        self._save = save
        self._growth = Growth(0.0, stored.intervals)
        self._timer = Timer(self._on_tick)
        self._watched: set[int] = set()
        self._stack = Cleanup()
        self._stopped = False
        self._asked_if_idle: float | None = None
        self._period = (0, 0.0, 0.0)

    def start(self) -> None:
        meter, stack = self._meter, self._stack
        if self._stored.windows:
            # Nobody knows how long the stored power lasted.
            self._stored.windows.power = None
        stack.callback(self._timer.cancel)
        stack.callback(meter.watch(_TOTAL, lambda: None))
        stack.callback(meter.watch_use(self._on_used))
        stack.callback(meter.watch(POWER, self._on_power, poll=False))
        stack.callback(meter.changed.subscribe(self._on_change))
        self._on_change()

    def stop(self) -> None:
        self._stack.close()
        self._stopped = True
        demand = self._demand
        demand.power = demand.average = demand.headroom = demand.window = None

    def _on_change(self) -> None:
        # The change that is being signalled may itself have stopped it.
        if self._stopped:
            return
        meter = self._meter
        wanted = {power.demand_attribute(meter), ids.DEMAND_LIMIT}
        if self._demand.window_is_set or "demand_limit" in meter.settings.data:
            wanted |= {power.MAX_DEMAND, power.MAX_DEMAND_TIME}
        for each in wanted - self._watched:
            self._watched.add(each)
            self._stack.callback(meter.watch(each, self._on_power))
        if not meter.available:
            self._growth.interrupt()
        self._on_power()

    def _windows(self, now: float) -> Windows | None:
        """Other windows, or another scale, start afresh."""
        scale, stored = self._meter.scale(), self._stored
        if scale is None or not power.counts_energy(self._meter):
            return None
        minutes = self._meter.settings.data.get("demand_window", DEFAULT_WINDOW)
        length, resolution = 60 * int(minutes), float(scale.step)
        offset = dt_util.as_local(dt_util.utc_from_timestamp(now)).utcoffset()
        shift = int(offset.total_seconds()) % length if offset else 0
        old = stored.windows
        if old is None or (old.length, old.resolution) != (length, resolution):
            stored.windows = Windows(length, shift, resolution)
            self._growth.interrupt()
        elif old.shift != shift:
            stored.windows = Windows(length, shift, resolution, peaks=old.peaks)
        self._growth.resolution = resolution
        return stored.windows

    def _measured(self) -> power.Measured | None:
        meter, stored = self._meter, self._stored
        stored.has_been_active |= bool(meter.power and meter.power.active)
        return (
            power.measured(meter, stored.has_been_active) if meter.available else None
        )

    def _on_power(self) -> None:
        if self._stopped:
            return
        now = time.time()
        if windows := self._windows(now):
            measured = self._measured()
            if measured and measured.power is not None:
                windows.apparent = measured.apparent
                windows.read_power(now, measured.power)
            else:
                windows.power = None
        self._publish()

    def _on_used(self, uses: Mapping[int, Use]) -> None:
        growth, now = self._growth, time.time()
        if not ((use := uses.get(_TOTAL)) and (windows := self._windows(now))):
            return
        offset = self._meter.known.guards[_TOTAL].offset
        # A total that stood still and now catches up does not say when it was used.
        catches_up = use.amount and growth.was_idle_after(use.since)
        if use.amount is None or catches_up or offset != self._stored.offset:
            self._stored.offset = offset
            windows.forget_total()
            growth.interrupt()
        if use.amount is None:
            return
        is_first, marks = not growth.has_begun, growth.read(now, use.total)
        self._stored.intervals = self._growth.intervals
        if windows.power is None and not self._measured():
            for mark in marks:
                windows.read_total(*mark)
            for mark in self._growth.standstills:
                windows.insert_total(*mark)
        elif marks if is_first else use.amount:
            # Beside a power, a repeat is a register that lags.
            windows.read_total(now, use.total)
        self._publish()

    def _on_tick(self) -> None:
        idle_at = self._growth.idle_at
        if (
            self._growth.power
            and not self._measured()
            and idle_at != self._asked_if_idle
            and time.time() >= (idle_at or math.inf)
        ):
            # A meter that reports changes says nothing when the use ends.
            self._asked_if_idle = idle_at
            self._meter.expire((_TOTAL,))
        self._publish()

    def _publish(self) -> None:
        meter, demand, now = self._meter, self._demand, time.time()
        windows = self._windows(now)
        before = demand.apparent, bool(demand.limit)
        demand.power, demand.read_at, demand.apparent = self._present(demand.apparent)
        demand.limit = power.limit_of(meter)
        demand.window = demand.average = demand.headroom = demand.peak = None
        if windows:
            figures = windows.figures(now, self._period_start(now))
            demand.window, demand.partial = (
                (figures.start, figures.end),
                figures.partial,
            )
            demand.peak = power.own_peak(meter) or (
                Peak(*figures.peak) if figures.peak else None
            )
            if demand.power is not None:
                average = figures.average
                demand.average = max(demand.power, 0) if average is None else average
                if demand.limit:
                    demand.headroom = figures.headroom(
                        demand.limit, demand.average, demand.power, now
                    )
                self._stored.power, self._stored.average = demand.power, demand.average
        self._save()
        self._timer.set(TICK - now % TICK)
        demand.changed.emit()
        if before != (demand.apparent, bool(demand.limit)):
            meter.changed.emit()

    def _present(self, apparent: bool) -> power.Measured:
        meter = self._meter
        if not (meter.available and power.counts_energy(meter)):
            return power.Measured(None, meter.presence.heard_at, apparent)
        if measured := self._measured():
            return measured
        at = meter.known.heard_at.get(_TOTAL, 0.0)
        if self._growth.power is None:
            return power.Measured(power.kilowatts(meter, ids.DEMAND), at, apparent)
        return power.Measured(self._growth.power, at, apparent)

    def _period_start(self, now: float) -> float:
        day = self._meter.settings.data.get(BILLING_DAY, 1)
        known_day, start, until = self._period
        if day != known_day or not start <= now < until:
            today = dt_util.as_local(dt_util.utc_from_timestamp(now)).date()
            month = today if today.day >= day else today - timedelta(days=today.day)
            start = dt_util.start_of_local_day(month.replace(day=day)).timestamp()
            until = dt_util.start_of_local_day(today + timedelta(days=1)).timestamp()
            self._period = day, start, until
        return start
