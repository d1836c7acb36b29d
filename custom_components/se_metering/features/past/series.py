"""All rows of one statistic of energy, gas or water, in its own unit."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any

from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticMetaData
from homeassistant.components.recorder.statistics import get_metadata
from homeassistant.const import UnitOfEnergy, UnitOfReactiveEnergy, UnitOfVolume
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.recorder import get_instance, session_scope
from sqlalchemy import select
from sqlalchemy.orm import Session

from ...const import DOMAIN
from ...history.counter import CounterKind
from ...history.faults.bookings import CUBIC_METRES, KILOWATT_HOURS, Bounds, Rows
from ...meter.meter import Meter
from ...meter.scaling import COUNTER
from ...protocol.attributes import SUMMATION_DELIVERED
from ...runtime.hub import Hub, loaded_hubs
from ...statistics.recorder import committed, has_recorder, sensor_id
from ...statistics.tables import Table, unit_factor

_BOUNDS = {
    UnitOfEnergy.KILO_WATT_HOUR: KILOWATT_HOURS,
    UnitOfReactiveEnergy.KILO_VOLT_AMPERE_REACTIVE_HOUR: KILOWATT_HOURS,
    UnitOfVolume.CUBIC_METERS: CUBIC_METRES,
}
_ROWS_AT_ONCE = 500
"""Few enough to be gone before the garbage collector, which stops all threads, runs."""


def refusal(key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders=placeholders,
    )


@dataclass(frozen=True, slots=True)
class Series:
    statistic_id: str
    key: int
    """The recorder's number for it, which outlasts a rename."""
    unit: str
    bounds: Bounds

    def read(self, hass: HomeAssistant) -> tuple[Rows, Rows]:
        """The hourly and the five-minute rows. It blocks."""
        with session_scope(hass=hass, read_only=True) as session:
            return self._rows(session, Statistics), self._rows(
                session, StatisticsShortTerm
            )

    def _rows(self, session: Session, table: Table) -> Rows:
        # The recorder's own call makes a dict of each row, and converts its unit.
        query = (
            select(table.start_ts, table.state, table.sum, table.last_reset_ts)
            .where(table.metadata_id == self.key)
            .order_by(table.start_ts)
        )
        columns: tuple[list[Any], ...] = ([], [], [], [])
        for rows in session.connection().execute(query).partitions(_ROWS_AT_ONCE):
            for column, values in zip(columns, zip(*rows, strict=True), strict=True):
                column.extend(values)
        if None not in columns[2]:
            return Rows(*columns)
        has_sum = [each is not None for each in columns[2]]
        empty = [at for at, has in zip(columns[0], has_sum, strict=True) if not has]
        starts, states, sums, resets = ([*compress(each, has_sum)] for each in columns)
        return Rows(starts, states, sums, resets, empty)


def statistics_of(hub: Hub, meter: Meter) -> list[str]:
    """Those of a meter's totals, and of its source's own sensors for them."""
    totals = sorted({SUMMATION_DELIVERED, *meter.known.guards})
    ours = (sensor_id(hub.hass, meter.id, each) for each in totals)
    return [*filter(None, ours), *hub.source.sibling_statistics(meter)]


def counter_of(hass: HomeAssistant, statistic_id: str) -> CounterKind | None:
    """What the user has said of its meter, if anything."""
    told = (
        CounterKind(kind)
        for hub in loaded_hubs(hass)
        for meter in hub.meters.values()
        if (kind := meter.settings.data.get(COUNTER))
        and statistic_id in statistics_of(hub, meter)
    )
    return next(told, None)


def _series(key: int, metadata: StatisticMetaData) -> Series | None:
    unit = metadata["unit_of_measurement"]
    for base, bounds in _BOUNDS.items():
        if unit and metadata["has_sum"] and (factor := unit_factor(base, unit)):
            return Series(metadata["statistic_id"], key, unit, bounds.times(factor))
    return None


async def _metadata(
    hass: HomeAssistant, statistic_ids: Collection[str]
) -> dict[str, tuple[int, StatisticMetaData]]:
    if not has_recorder(hass):
        raise refusal("no_statistics")
    if not statistic_ids:
        return {}
    await committed(hass)
    return await get_instance(hass).async_add_executor_job(
        partial(get_metadata, hass, statistic_ids=set(statistic_ids))
    )


async def series_among(
    hass: HomeAssistant, statistic_ids: Collection[str]
) -> list[Series]:
    """Those that exist and can be checked."""
    found = await _metadata(hass, statistic_ids)
    return [each for name in sorted(found) if (each := _series(*found[name]))]


async def series_named(hass: HomeAssistant, statistic_id: str) -> Series:
    """Raises why it cannot be checked."""
    if not (found := (await _metadata(hass, [statistic_id])).get(statistic_id)):
        raise refusal("unknown_statistic", statistic_id=statistic_id)
    if not (series := _series(*found)):
        key = "not_a_use_statistic" if found[1]["has_sum"] else "statistic_without_sum"
        raise refusal(key, statistic_id=statistic_id)
    return series
