"""Reads and writes the recorder's hourly statistics."""

from array import array
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import partial

from homeassistant.components.recorder import statistics
from homeassistant.components.recorder.models import (
    StatisticData,
    StatisticMeanType,
    StatisticMetaData,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.util.dt import utc_from_timestamp

from ...const import DOMAIN
from ...history.hourly import Row, changed_rows, to_amount
from ...history.series import DAY, ONE
from ...protocol.datatypes import ZIGBEE_EPOCH
from ...statistics.ledger import async_get_ledger
from ...statistics.recorder import committed
from ...util.breathing import breathing

_EARLIEST = ZIGBEE_EPOCH
_READ_SPAN = 45 * DAY
"""Rows are read in pieces, since many objects at once stall the event loop."""


def _unit_class(unit: str | None) -> str | None:
    converter = statistics.STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    return converter.UNIT_CLASS if converter else None


def _rows(
    hass: HomeAssistant,
    statistic_id: str,
    start: int,
    end: int,
    unit: str | None = None,
) -> Iterator[statistics.StatisticsRow]:
    unit_class = _unit_class(unit)
    for piece in breathing(range(start, end, _READ_SPAN)):
        yield from statistics.statistics_during_period(
            hass,
            utc_from_timestamp(piece),
            utc_from_timestamp(min(piece + _READ_SPAN, end)),
            {statistic_id},
            "hour",
            {unit_class: unit} if unit and unit_class else None,
            {"change", "state", "sum"},
        ).get(statistic_id, ())


async def sensor_changes(
    hass: HomeAssistant, entity_id: str, start: int, end: int, unit: str | None
) -> tuple[Sequence[int], Sequence[float]]:
    """The hours for which a sensor has a row, and its change in each."""

    def read() -> tuple[Sequence[int], Sequence[float]]:
        hours, changes = array("q"), array("d")
        for row in _rows(hass, entity_id, start, end, unit):
            if (change := row.get("change")) is not None:
                hours.append(int(row["start"]))
                changes.append(change)
        return hours, changes

    return await get_instance(hass).async_add_executor_job(read)


class Statistic:
    """One of our series. A row's state is its hour's amount."""

    def __init__(
        self, hass: HomeAssistant, statistic_id: str, name: str, unit: str | None
    ) -> None:
        self._hass = hass
        self._recorder = get_instance(hass)
        self._id = statistic_id
        self._unit = unit
        self._metadata = StatisticMetaData(
            statistic_id=statistic_id,
            source=DOMAIN,
            name=name,
            has_sum=True,
            mean_type=StatisticMeanType.NONE,
            unit_class=_unit_class(unit),
            unit_of_measurement=unit,
        )

    async def prepare(self) -> int:
        """Bring existing rows into our unit, and return the hour to go on from."""
        # A write of ours from before a reload may still be on its way.
        await committed(self._hass)
        found = await self._recorder.async_add_executor_job(
            partial(statistics.get_metadata, self._hass, statistic_ids={self._id})
        )
        if self._id not in found:
            return 0
        old = found[self._id][1]["unit_of_measurement"]
        if _unit_class(old) != _unit_class(self._unit):
            await (await async_get_ledger(self._hass)).set_aside(self._id)
            return 0
        if (
            last := await self._recorder.async_add_executor_job(self._last_row)
        ) is None:
            return 0
        if old != self._unit and _unit_class(old):
            await self._convert(last.start + 1)
            return 0
        return last.start

    async def _convert(self, end: int) -> None:
        """The recorder will not convert an external series.

        All rows go in one write with the new unit, so none is ever under the wrong one.
        """

        def converted() -> list[Row]:
            return [*map(_row, _rows(self._hass, self._id, _EARLIEST, end, self._unit))]

        await self._add(await self._recorder.async_add_executor_job(converted))

    async def amounts(self, start: int, end: int) -> dict[int, int]:
        """Those of the hours that have a row, without a user's adjustments."""

        def read() -> dict[int, int]:
            found = _rows(self._hass, self._id, max(start, _EARLIEST), end)
            return {row.start: row.amount for row in map(_row, found)}

        return await self._recorder.async_add_executor_job(read)

    async def write(
        self, hours: Mapping[int, int], partial: Container[int] = ()
    ) -> set[int]:
        """Give these hours their amounts and all later ones their sums, and wait.

        A partial hour does not replace a row that holds more. Those are returned.
        """
        if not hours:
            return set()
        rows, kept = await self._recorder.async_add_executor_job(
            self._changes, hours, partial
        )
        # With no row to change there may still be a new name.
        await self._add(rows)
        return kept

    async def _add(self, rows: Sequence[Row]) -> None:
        """In one transaction: sums that were moved by half would pass for adjusted."""
        data = [
            StatisticData(
                start=utc_from_timestamp(start), state=amount / ONE, sum=total / ONE
            )
            for start, amount, total in rows
        ]
        statistics.async_add_external_statistics(self._hass, self._metadata, data)
        await committed(self._hass)

    def _changes(
        self, hours: Mapping[int, int], partial: Container[int]
    ) -> tuple[list[Row], set[int]]:
        if (last := self._last_row()) is None:
            return changed_rows(hours, (), 0), set()
        found = [*_rows(self._hass, self._id, min(hours), last.start + 1)]
        existing, total = [*map(_row, found)], last.total
        if found:
            total = to_amount(
                (found[0].get("sum") or 0) - (found[0].get("change") or 0)
            )
        kept = {
            row.start
            for row in existing
            if row.start in partial and row.amount > hours.get(row.start, 0)
        }
        wanted = {hour: hours[hour] for hour in hours.keys() - kept}
        return changed_rows(wanted, existing, total), kept

    def _last_row(self) -> Row | None:
        found = statistics.get_last_statistics(
            self._hass, 1, self._id, False, {"state", "sum"}
        )
        return _row(found[self._id][0]) if found else None


def _row(row: statistics.StatisticsRow) -> Row:
    return Row(
        int(row["start"]),
        to_amount(row.get("state") or 0),
        to_amount(row.get("sum") or 0),
    )
