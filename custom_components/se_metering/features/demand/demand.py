"""A meter's power against its limit, in kW, for whoever has to act on it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
import math
import time
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from ...meter.guard import Use
from ...meter.linky import subscribed_power
from ...meter.meter import POWER, Meter
from ...meter.readings import reading
from ...meter.scaling import hourly_size
from ...meter.state import Seen
from ...protocol import attributes as ids
from ...protocol.attribute import Quantity
from ...protocol.scale import Dimension
from ...util.cleanup import Cleanup
from ...util.signal import Signal, Unsubscribe
from ...util.tasks import Timer
from .growth import Growth
from .windows import Windows

DEMAND_DELIVERED = 0x0600
MAX_DEMAND, MAX_DEMAND_TIME = 0x0002, 0x0008
_TOTAL = ids.SUMMATION_DELIVERED
DEFAULT_WINDOW = 15
TICK = 60


class Peak(NamedTuple):
    power: float
    start: float | None
    """Of its window, in Unix time."""


class Measured(NamedTuple):
    power: float | None
    """None while the meter gives its non-value."""
    at: float
    apparent: bool = False


def counts_energy(meter: Meter) -> bool:
    scale = meter.scale()
    return scale is not None and scale.dimension is Dimension.ENERGY


def kilowatts(meter: Meter, attribute_id: int) -> float | None:
    value = reading(meter, ids.ATTRIBUTES[attribute_id])
    scale = meter.scale(Quantity.DEMAND)
    if not isinstance(value, Fraction) or scale is None or not counts_energy(meter):
        return None
    return float(value * hourly_size(scale.unit))


def demand_attribute(meter: Meter) -> int:
    seen = meter.known.seen
    if not seen.get(ids.DEMAND) and DEMAND_DELIVERED in meter.known.supported:
        return DEMAND_DELIVERED
    return ids.DEMAND


def best_power(meter: Meter, has_been_active: bool = False) -> Measured | None:
    """The best power that it measures. One that has only ever been 0 may be a dummy."""
    attribute_id = demand_attribute(meter)
    if meter.known.seen.get(attribute_id) is Seen.IN_USE:
        at = meter.known.heard_at.get(attribute_id, 0.0)
        return Measured(kilowatts(meter, attribute_id), at)
    if (power := meter.power) is None:
        return None
    trusts_zero = has_been_active or power.apparent is None or meter.known.switches_load
    if power.active or (power.active is not None and trusts_zero):
        return Measured(power.active, power.at)
    if power.apparent is not None:
        return Measured(power.apparent, power.at, apparent=True)
    return None


def limit_of(meter: Meter) -> float | None:
    own = kilowatts(meter, ids.DEMAND_LIMIT)
    chosen = float(meter.settings.data.get("demand_limit") or 0)
    return own or chosen or subscribed_power(meter)


def own_peak(meter: Meter) -> Peak | None:
    if not (power := kilowatts(meter, MAX_DEMAND)):
        return None
    at = reading(meter, ids.ATTRIBUTES[MAX_DEMAND_TIME])
    return Peak(power, at.timestamp() if isinstance(at, datetime) else None)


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


def is_set_up(meter: Meter) -> bool:
    data = meter.settings.data
    return bool(data.get("demand_window") or data.get("demand_limit"))


class Demand:
    """In kW, or in kVA where `apparent`. None is not known.

    It costs nothing, in time or on the air, unless it is set up or followed.
    """

    power: float | None = None
    """Negative while exporting."""
    read_at = 0.0
    window_end: float | None = None
    average: float | None = None
    partial = False
    """Much of the window so far was not seen, and is taken to be like the rest."""
    headroom: float | None = None
    """What may be added for the rest of the window; negative if something must go."""
    peak: Peak | None = None

    def __init__(
        self,
        meter: Meter,
        stored: StoredDemand,
        save: Callable[[], None],
        billing_day: Callable[[], int],
        stack: Cleanup,
    ) -> None:
        self.apparent = bool(stored.windows and stored.windows.apparent)
        self.power_before, self.average_before = stored.power, stored.average
        """As they were stored before this start."""
        self.changed: Signal[()] = Signal()
        self._meter = meter
        self._stored = stored
        self._save = save
        self._billing_day = billing_day
        self._timer = Timer(self._on_tick)
        self.is_tracking = False
        self._while_tracking = Cleanup()
        self._period = (0, 0.0, 0.0)
        stack.callback(self._stop)
        stack.callback(meter.changed.subscribe(self._start_or_stop))
        self._start_or_stop()

    @property
    def limit(self) -> float | None:
        return limit_of(self._meter)

    @property
    def window_is_set(self) -> bool:
        """The user is billed by the window. Otherwise it is a quarter of an hour."""
        return bool(self._meter.settings.data.get("demand_window"))

    def follow(self, callback: Callable[[], object]) -> Unsubscribe:
        """Be told of each reading and each change, and have the power kept fresh."""
        unsubscribe = self.changed.subscribe(callback)
        self._start_or_stop()

        def release() -> None:
            unsubscribe()
            # A follower may outlive the meter, which must not be tracked again.
            if self.is_tracking:
                self._start_or_stop()

        return release

    def _start_or_stop(self) -> None:
        if not (self.changed or is_set_up(self._meter)):
            self._stop()
        elif not self.is_tracking:
            self._start()

    def _start(self) -> None:
        meter, stack = self._meter, self._while_tracking
        self.is_tracking = True
        self._growth = Growth(0.0, self._stored.intervals)
        self._watched: set[int] = set()
        self._asked_if_idle: float | None = None
        self._has_limit = bool(self.limit)
        if self._stored.windows:
            # Nobody knows how long the stored power lasted.
            self._stored.windows.power = None
        stack.callback(self._timer.cancel)
        stack.callback(meter.watch(_TOTAL, lambda: None))
        stack.callback(meter.watch_use(self._on_used))
        stack.callback(meter.watch(POWER, self._on_power, poll=False))
        stack.callback(meter.changed.subscribe(self._on_change))
        self._on_change()

    def _stop(self) -> None:
        self.is_tracking = False
        self._while_tracking.close()
        self.power = self.average = self.headroom = self.window_end = None

    def _on_change(self) -> None:
        # The change that is being signalled may itself have stopped it.
        if not self.is_tracking:
            return
        meter = self._meter
        wanted = {demand_attribute(meter), ids.DEMAND_LIMIT}
        if self.window_is_set or "demand_limit" in meter.settings.data:
            wanted |= {MAX_DEMAND, MAX_DEMAND_TIME}
        for each in wanted - self._watched:
            self._watched.add(each)
            self._while_tracking.callback(meter.watch(each, self._on_power))
        if not meter.available:
            self._growth.interrupt()
        self._on_power()

    def _windows(self, now: float) -> Windows | None:
        """Other windows, or another scale, start afresh."""
        scale, stored = self._meter.scale(), self._stored
        if scale is None or not counts_energy(self._meter):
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

    def _measured(self) -> Measured | None:
        meter, stored = self._meter, self._stored
        stored.has_been_active |= bool(meter.power and meter.power.active)
        return best_power(meter, stored.has_been_active) if meter.available else None

    def _on_power(self) -> None:
        if not self.is_tracking:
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
        meter, limit, now = self._meter, self.limit, time.time()
        windows = self._windows(now)
        before = self.apparent, self._has_limit
        self.power, self.read_at, self.apparent = self._present()
        self._has_limit = bool(limit)
        self.window_end = self.average = self.headroom = self.peak = None
        if windows:
            figures = windows.figures(now, self._period_start(now))
            self.window_end, self.partial = figures.end, figures.partial
            self.peak = own_peak(meter) or (figures.peak and Peak(*figures.peak))
            if self.power is not None:
                average = figures.average
                self.average = max(self.power, 0) if average is None else average
                if limit:
                    self.headroom = figures.headroom(
                        limit, self.average, self.power, now
                    )
                self._stored.power, self._stored.average = self.power, self.average
        self._save()
        self._timer.set(TICK - now % TICK)
        self.changed.emit()
        # These decide which sensors the meter has, and their unit.
        if before != (self.apparent, self._has_limit):
            meter.changed.emit()

    def _present(self) -> Measured:
        meter = self._meter
        if not (meter.available and counts_energy(meter)):
            return Measured(None, meter.presence.heard_at, self.apparent)
        if measured := self._measured():
            return measured
        at = meter.known.heard_at.get(_TOTAL, 0.0)
        if self._growth.power is None:
            return Measured(kilowatts(meter, ids.DEMAND), at, self.apparent)
        return Measured(self._growth.power, at, self.apparent)

    def _period_start(self, now: float) -> float:
        day = self._billing_day()
        known_day, start, until = self._period
        if day != known_day or not start <= now < until:
            today = dt_util.as_local(dt_util.utc_from_timestamp(now)).date()
            month = today if today.day >= day else today - timedelta(days=today.day)
            start = dt_util.start_of_local_day(month.replace(day=day)).timestamp()
            until = dt_util.start_of_local_day(today + timedelta(days=1)).timestamp()
            self._period = day, start, until
        return start
