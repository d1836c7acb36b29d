"""Reads a flow's statistics beside those of its registers. This blocks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
import time
from typing import Literal

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.const import UnitOfEnergy, UnitOfReactiveEnergy, UnitOfVolume
from homeassistant.core import HomeAssistant
from homeassistant.util.dt import utc_from_timestamp

from ...history.billing import Use
from ...history.hourly import hour_of
from ...history.series import DAY, HOUR
from ...util.breathing import breathing
from .account import SLOT

_BASE_UNITS: dict[str, str] = {
    "energy": UnitOfEnergy.KILO_WATT_HOUR,
    "reactive_energy": UnitOfReactiveEnergy.KILO_VOLT_AMPERE_REACTIVE_HOUR,
    "volume": UnitOfVolume.CUBIC_METERS,
}
_READ_SPAN = 30 * DAY
"""Rows are read in pieces, since many objects at once stall the event loop."""

type _Changes = dict[int, dict[str, float]]
"""By a row's start, the change of each statistic."""


def _changes(
    hass: HomeAssistant,
    names: set[str],
    period: Literal["5minute", "hour"],
    start: int,
    end: int,
    older: set[str],
) -> _Changes:
    """Adds to `older` the statistics that had counted something before `start`."""
    changes: _Changes = defaultdict(dict)
    met: set[str] = set()
    for piece in breathing(range(start, end, _READ_SPAN)):
        found = statistics_during_period(
            hass,
            utc_from_timestamp(piece),
            utc_from_timestamp(min(piece + _READ_SPAN, end)),
            names,
            period,
            _BASE_UNITS,
            {"change", "sum"},
        )
        for name, rows in found.items():
            if name not in met and rows[0].get("sum") != rows[0].get("change"):
                older.add(name)
            met.add(name)
            for row in rows:
                if (change := row.get("change")) is not None:
                    changes[int(row["start"])][name] = change
    return changes


def _finest(
    hours: _Changes, slots: _Changes
) -> Iterator[tuple[int, int, dict[str, float]]]:
    """An hour's five-minute rows, unless they are purged or do not add up to it."""
    for hour in sorted(hours.keys() | set(map(hour_of, slots))):
        parts = [each for each in range(hour, hour + HOUR, SLOT) if each in slots]
        if all(
            abs(sum(slots[each].get(name, 0) for each in parts) - change) < 1e-6
            for name, change in hours.get(hour, {}).items()
        ):
            yield from ((each, each + SLOT, slots[each]) for each in parts)
        else:
            yield hour, hour + HOUR, hours[hour]


def read_use(
    hass: HomeAssistant, sources: Mapping[str, int], own: str | None, start: int
) -> list[Use]:
    """`sources` has the register of each statistic; `own` is the flow's statistic."""
    names, end = {*sources, *filter(None, [own])}, int(time.time()) + 1
    older: set[str] = set()
    hours = _changes(hass, names, "hour", hour_of(start), end, older)
    slots = _changes(hass, names, "5minute", hour_of(start), end, set())
    uses: list[Use] = []
    begun = older & sources.keys()
    for since, until, changes in _finest(hours, slots):
        found = changes.keys() & sources.keys()
        # A statistic starts from its first state: it lacks what came before that.
        lacking = bool(found - begun) if begun else not found
        begun |= found
        amounts = {sources[name]: changes[name] for name in found}
        uses.append(Use(since, until, amounts, changes.get(own or ""), lacking))
    return uses if any(use.amounts for use in uses) else []
