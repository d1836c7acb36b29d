"""Gathers a meter's readings into a file."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
import time

from homeassistant.util import dt as dt_util

from ...history.espi import MEASURES, write_feed
from ...history.hourly import from_changes, to_amount
from ...history.series import DAY, Channel, Reading, readings, within
from ...history.spreadsheet import write_csv
from ...history.usage import Series, Usage
from ...protocol import attributes as ids
from ...storage.recorder import has_recorder, sensor_id
from .archive import Archive
from .conversion import Conversion
from .exports import write_export
from .recorder import sensor_changes

WRITERS = {"xml": write_feed, "csv": write_csv}
_TOTALS = {
    Channel.CONSUMPTION_DELIVERED: ids.SUMMATION_DELIVERED,
    Channel.CONSUMPTION_RECEIVED: ids.SUMMATION_RECEIVED,
}
_LOOK_BACK = 90 * DAY
"""For the row before the first, which tells when the first reading began."""


async def gather(archive: Archive, start: int, end: int) -> Usage:
    meter, series = archive.meter, []
    for channel in Channel:
        conversion = Conversion.of(meter, channel)
        if conversion and conversion.scale.unit in MEASURES:
            source = _from_log if channel in archive.channels else _from_statistics
            if passes := await source(archive, conversion, start, end):
                series.append(
                    Series(channel, conversion.scale.unit, passes, conversion.step)
                )
    title, zone = archive.hub.title(meter), dt_util.get_default_time_zone()
    return Usage(str(meter.id), title, meter.commodity, zone, int(time.time()), series)


async def _from_log(
    archive: Archive, conversion: Conversion, start: int, end: int
) -> Callable[[], Iterator[Reading]] | None:
    with archive.disk_errors():
        runs = await archive.hass.async_add_executor_job(
            archive.files.runs, conversion.channel, start, end
        )
    return lambda: within(readings(runs, conversion.in_meter_unit), start, end)


async def _from_statistics(
    archive: Archive, conversion: Conversion, start: int, end: int
) -> Callable[[], Iterator[Reading]] | None:
    hass, shown = archive.hass, conversion.shown
    if conversion.channel not in _TOTALS or not has_recorder(hass):
        return None
    entity_id = sensor_id(hass, archive.meter.id, _TOTALS[conversion.channel])
    if entity_id is None:
        return None
    hours, changes = await sensor_changes(
        hass, entity_id, start - _LOOK_BACK, end, shown.unit
    )

    def passes() -> Iterator[Reading]:
        amounts = (round(to_amount(change) / shown.factor) for change in changes)
        return within(
            from_changes(zip(hours, amounts, strict=True), conversion.step), start, end
        )

    return passes


def write(path: Path, file_format: str, usage: Usage) -> int:
    """Write the file, and return its number of readings. This blocks."""
    return write_export(path, partial(WRITERS[file_format], usage=usage))
