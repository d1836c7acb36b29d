"""The hourly statistics that a meter's log is written to, and exported with."""

from array import array
from collections.abc import Container, Mapping, Sequence
from functools import partial
import math

from homeassistant.core import HomeAssistant

from ...const import DOMAIN
from ...history.hourly import changed_rows, to_amount
from ...history.series import HOUR, ONE
from ...history.sums import Row
from ...statistics.hooks import StatisticMeanType, StatisticMetaData
from ...statistics.ledger import get_ledger
from ...statistics.recorder import metadata_of, unit_class_of
from ...statistics.tables import Tables, in_transaction, reading, unit_factor
from ...util.pauses import with_pauses


async def sensor_changes(
    hass: HomeAssistant, entity_id: str, start: int, end: int, unit: str | None
) -> tuple[Sequence[int], Sequence[float]]:
    """The hours for which a sensor has a row, and its change in each."""

    def read(tables: Tables) -> tuple[Sequence[int], Sequence[float]]:
        hours, changes = array("q"), array("d")
        if statistic := tables.find(entity_id):
            factor = unit_factor(statistic.unit, unit) or 1
            for hour, use in statistic.columns(HOUR, start, end).uses(start, end):
                hours.append(hour)
                changes.append(use * factor)
        return hours, changes

    return await reading(hass, read)


class ImportedStatistic:
    """One of our series. A row's state is its hour's amount."""

    def __init__(
        self, hass: HomeAssistant, statistic_id: str, name: str, unit: str | None
    ) -> None:
        self._hass = hass
        self._id = statistic_id
        self._unit = unit
        self.changed_from = math.inf
        """By its last `write`."""
        self._metadata = StatisticMetaData(
            statistic_id=statistic_id,
            source=DOMAIN,
            name=name,
            has_sum=True,
            mean_type=StatisticMeanType.NONE,
            unit_class=unit_class_of(unit),
            unit_of_measurement=unit,
        )

    async def prepare(self) -> int:
        """Bring existing rows into our unit, and return the hour to go on from."""
        if (found := await metadata_of(self._hass, self._id)) is None:
            return 0
        old = found["unit_of_measurement"]
        if unit_class_of(old) != unit_class_of(self._unit):
            await get_ledger(self._hass).set_aside(self._id)
            return 0
        if (factor := unit_factor(old, self._unit) or 1) != 1:
            # The recorder will not convert an external series.
            await self._add(await self._read(0, factor=factor))
            return 0
        last = await self._read(math.inf)
        return int(last[0].start) if last else 0

    async def amounts(self, start: float, end: float) -> dict[int, int]:
        """Those of the hours that have a row, without a user's adjustments."""
        rows = await self._read(start, end)
        return {int(r.start): int(r.state or 0) for r in rows if start <= r.start < end}

    async def write(
        self, hours: Mapping[int, int], incomplete: Container[int] = ()
    ) -> set[int]:
        """Give these hours their amounts and all later ones their sums, and wait.

        An incomplete hour does not replace a row that holds more. Those are returned.
        """
        if not hours:
            return set()
        existing = await self._read(first := min(hours))
        total = existing.pop(0).sum if existing and existing[0].start < first else 0
        kept = {
            start
            for row in existing
            if (start := int(row.start)) in incomplete
            and (row.state or 0) > hours.get(start, 0)
        }
        wanted = {hour: hours[hour] for hour in hours.keys() - kept}
        change = partial(changed_rows, wanted, existing, total)
        # With no row to change there may still be a new name.
        await self._add(rows := await self._hass.async_add_executor_job(change))
        self.changed_from = rows[0].start if rows else math.inf
        return kept

    async def _read(
        self, since: float, until: float = math.inf, factor: float = 1
    ) -> list[Row]:
        """In whole amounts, with one more row on each side."""

        def read(tables: Tables) -> list[Row]:
            statistic = tables.find(self._id)
            rows = statistic.columns(HOUR, since, until).each(HOUR) if statistic else ()
            return [
                Row(
                    start,
                    end,
                    to_amount((state or 0) * factor),
                    to_amount(total * factor),
                )
                for start, end, state, total, _ in with_pauses(rows, 500)
            ]

        return await reading(self._hass, read)

    async def _add(self, rows: Sequence[Row]) -> None:
        """In one transaction: sums that were moved by half would pass for adjusted."""

        def write(tables: Tables) -> None:
            tables.create(self._metadata).write_hours(
                [Row(r.start, r.end, (r.state or 0) / ONE, r.sum / ONE) for r in rows]
            )

        await in_transaction(self._hass, write)
