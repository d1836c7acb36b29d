"""Tells each new guard what the statistics from before show of its meter."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import batched, pairwise
import time
from typing import NamedTuple

from ...history.faults.bookings import CUBIC_METRES, KILOWATT_HOURS, MARGIN, Bookings
from ...history.faults.counting import as_it_counts
from ...history.series import DAY, HOUR
from ...history.sums import Rows
from ...meter.guard import CounterKind, Guard
from ...meter.guard.limit import TURNS
from ...meter.meter import Meter
from ...protocol.scale import Dimension
from ...runtime.feature import Feature
from ...statistics.recorder import has_recorder, sensor_id
from ...statistics.rounds import Step, get_rounds
from ...statistics.tables import Tables, reading, unit_factor
from ...units import BASE_UNITS

SPAN = 62 * DAY
LEAST_HOURS = 6
GUARDS_AT_ONCE = 10
_BOUNDS = {
    Dimension.ENERGY: KILOWATT_HOURS,
    Dimension.REACTIVE_ENERGY: KILOWATT_HOURS,
    Dimension.VOLUME: CUBIC_METRES,
}


class _Register(NamedTuple):
    meter: Meter
    attribute_id: int
    guard: Guard
    theirs: str | None
    ours: str | None


class _Past(NamedTuple):
    """Amounts are of one hour, in the base unit."""

    kind: CounterKind | None = None
    hours: int = 0
    mean: float = 0.0
    busy: float = 0.0


def _kind(bookings: Bookings) -> CounterKind | None:
    if bookings.runs_backwards:
        return CounterKind.NET
    restarts = len(bookings.restarts - bookings.new_cycles)
    numbers = pairwise(filter(None, bookings.readings))
    # Equal runs look just like an idle counter with false zeros.
    lower = sum(new < 0.99 * old for old, new in numbers)
    return CounterKind.RESTARTS if TURNS <= restarts <= 4 * lower else None


def _past(tables: Tables, name: str | None, dimension: Dimension) -> _Past | None:
    statistic = tables.find(name) if name and dimension in _BOUNDS else None
    if statistic is None or not statistic.metadata["has_sum"]:
        return None
    rows = statistic.columns(HOUR, time.time() - SPAN)
    factor = unit_factor(statistic.unit, BASE_UNITS[dimension])
    if not factor or len(rows.starts) < LEAST_HOURS:
        return None
    # The first row would book all that came before it.
    rows = rows._replace(sums=[each - rows.sums[0] for each in rows.sums])
    bounds = _BOUNDS[dimension].times(1 / factor)
    bookings = as_it_counts(Bookings.of(rows, Rows(), bounds), None)
    busy, hours = bookings.peak, round(bookings.hours(0, len(rows.starts) - 1))
    used = sum(each for each in bookings.steps if 0 < each <= MARGIN * busy)
    return _Past(_kind(bookings), hours, factor * used / hours, factor * busy)


def _read(registers: tuple[_Register, ...], tables: Tables) -> list[_Past]:
    return [
        _past(tables, each.theirs, each.guard.dimension)
        # Our own sensor falls only where it was corrected.
        or (_past(tables, each.ours, each.guard.dimension) or _Past())._replace(
            kind=None
        )
        for each in registers
    ]


class Habits(Feature):
    async def async_start(self, stack: ExitStack) -> None:
        stack.callback(get_rounds(self.hass).join(Step.TOTALS, self._recall))

    def meter_changed(self, meter: Meter) -> None:
        # Until it has been told, a guard holds back what a large meter truly counts.
        guards = meter.known.guards.values()
        if has_recorder(self.hass) and any(each.lacks_past for each in guards):
            get_rounds(self.hass).request()

    def _waiting(self) -> Iterator[_Register]:
        for meter in self.hub.meters.values():
            settings = meter.settings
            # Another integration's sensor has not got the scale that the user set.
            is_rescaled = settings.divisor or settings.multiplier or settings.unit
            for key, guard in meter.known.guards.items():
                if guard.habit.recorded is None:
                    sensors = {} if is_rescaled else self.hub.source.sensors_of(meter)
                    ours = sensor_id(self.hass, meter.id, key)
                    yield _Register(meter, key, guard, sensors.get(key), ours)

    async def _recall(self) -> None:
        if not (self.hub.started.is_set() and has_recorder(self.hass)):
            return
        for some in batched([*self._waiting()], GUARDS_AT_ONCE, strict=False):
            pasts = await reading(self.hass, partial(_read, some))
            for (meter, key, guard, *_), past in zip(some, pasts, strict=True):
                if self.hub.meters.get(meter.id) is not meter:
                    continue
                step = float(guard.step)
                guard.habit.recall(past.hours, past.mean / step, past.busy / step)
                meter.save()
                limit = meter.registers.limit(key)
                if limit and past.kind in limit.learns:
                    guard.kind = past.kind
                    # It takes effect just as if the user had said so.
                    meter.apply_settings(meter.settings)
