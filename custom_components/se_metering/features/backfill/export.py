"""Gathers a meter's readings, from its log and its statistics, for a file."""

from collections.abc import Callable, Iterator
from functools import partial
import time
from typing import Any

from homeassistant.util import dt as dt_util

from ...history.espi import MEASURES, write_feed
from ...history.hourly import from_changes
from ...history.period import Coverage, combined, coverage, of_period
from ...history.series import DAY, ONE, Channel, Reading, Run, Worth
from ...history.spreadsheet import write_csv
from ...history.usage import Series, Usage
from ...meter.shown import shown_time
from ...protocol.scale import UNITS
from ...statistics.recorder import has_recorder, total_id
from ...util.breathing import breathing
from .archive import Archive
from .conversion import TOTALS, Conversion
from .recorder import sensor_changes

WRITERS = {"xml": write_feed, "csv": write_csv}
MAX_GAPS = 100
_READINGS_PER_BREATH = 400
_MARGIN = 90 * DAY
"""For the rows around a period, which tell how far its first and last reading reach."""

type Covered = list[tuple[Series, Coverage]]


async def gather(archive: Archive, start: int, end: int) -> Usage:
    meter, series = archive.meter, []
    for channel in Channel:
        conversion = Conversion.of(meter, channel)
        if conversion and conversion.scale.unit in MEASURES:
            passes = await _passes(archive, conversion, start, end)
            series.append(
                Series(channel, conversion.scale.unit, passes, conversion.step)
            )
    title, zone = archive.hub.title(meter), dt_util.get_default_time_zone()
    return Usage(str(meter.id), title, meter.commodity, zone, int(time.time()), series)


async def _passes(
    archive: Archive, conversion: Conversion, start: int, end: int
) -> Callable[[], Iterator[Reading]]:
    recorded = await _recorded(archive, conversion, start - _MARGIN, end + DAY)

    def read_log() -> list[Run]:
        runs = archive.files.runs(conversion.channel, start - _MARGIN, end + DAY)
        return list(conversion.guarded(runs))

    with archive.disk_errors():
        runs = await archive.hass.async_add_executor_job(read_log)
    return partial(one_pass, runs, conversion.in_meter_unit, recorded, start, end)


def one_pass(
    runs: list[Run],
    worth: Worth,
    recorded: Callable[[], Iterator[Reading]],
    start: int,
    end: int,
) -> Iterator[Reading]:
    """This blocks."""
    series = breathing(combined(runs, worth, recorded()), _READINGS_PER_BREATH)
    return of_period(series, start, end)


async def _recorded(
    archive: Archive, conversion: Conversion, start: int, end: int
) -> Callable[[], Iterator[Reading]]:
    hass, shown, total = archive.hass, conversion.shown, TOTALS.get(conversion.channel)
    entity_id = None if total is None else total_id(hass, archive.meter, total)
    if entity_id is None or not has_recorder(hass):
        return lambda: iter(())
    hours, changes = await sensor_changes(hass, entity_id, start, end, shown.unit)
    worth = float(ONE / shown.factor)

    def passes() -> Iterator[Reading]:
        amounts = (round(change * worth) for change in changes)
        rows = zip(hours, amounts, strict=True)
        return from_changes(rows, conversion.step, with_falls=True)

    return passes


def covered(usage: Usage) -> Covered:
    """The series that have readings, and how far. This blocks."""
    return [
        (series, found)
        for series in usage.series
        if (found := coverage(series.readings()))
    ]


def period(found: Covered) -> tuple[int, int]:
    return min(each.start for _, each in found), max(each.end for _, each in found)


def describe(found: Covered) -> dict[str, Any]:
    """For the action's response. A channel that starts or ends early has a gap."""
    start, end = period(found)
    gaps = sorted(
        (since, until, series.channel.value)
        for series, each in found
        for since, until in ((start, each.start), *each.gaps, (each.end, end))
        if since < until
    )
    return {
        "start": shown_time(start),
        "end": shown_time(end),
        "gaps": [
            {"start": shown_time(since), "end": shown_time(until), "channel": channel}
            for since, until, channel in gaps[:MAX_GAPS]
        ],
        "gap_count": len(gaps),
        "totals": {
            series.channel.value: {
                "amount": each.total / ONE,
                "unit": UNITS[series.unit].total,
            }
            for series, each in found
        },
    }
