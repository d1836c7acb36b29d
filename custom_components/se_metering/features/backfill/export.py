"""The action that exports a meter's readings, from its log and its statistics."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
import math
import time
from typing import Any

from homeassistant.util import dt as dt_util, slugify

from ...history.espi import MEASURES, write_feed
from ...history.export import (
    Coverage,
    ExportedChannel,
    Usage,
    combined,
    coverage,
    of_period,
    write_csv,
)
from ...history.hourly import from_changes, hour_of
from ...history.prices import NOISE, Price, rate
from ...history.series import (
    DAY,
    HOUR,
    ONE,
    Channel,
    IntervalReading,
    Quality,
    Run,
    Worth,
)
from ...history.steps import Steps
from ...meter.shown import shown_time
from ...protocol.scale import UNITS
from ...runtime.actions import ActionCall, Response, check_period
from ...statistics.recorder import has_recorder, total_id
from ...statistics.tables import Tables, reading
from ...util.pauses import with_pauses
from ..bill.feature import Bills
from ..tariffs.terms import Pricer
from .archive import FLOWS, Archive
from .conversion import TOTALS, Conversion
from .download import export_folder, is_file_name, links, save
from .recorder import sensor_changes
from .store import RETENTION

WRITERS = {"xml": write_feed, "csv": write_csv}
MAX_GAPS = 100
_READINGS_PER_PAUSE = 400
_MARGIN = 90 * DAY
"""For the rows around a period, which tell how far its first and last reading reach."""

type Covered = list[tuple[ExportedChannel, Coverage]]


def _format(call: ActionCall) -> tuple[str | None, str]:
    """The name, if one is given, and the format, which its ending may decide."""
    name = call.data.get("filename")
    _, dot, ending = (name or "").lower().rpartition(".")
    named = ending if dot and ending in WRITERS else None
    file_format = call.data.get("format", named or "xml")
    if named not in (None, file_format):
        raise call.invalid("export_wrong_ending", format=file_format)
    if name is None:
        return None, file_format
    if not is_file_name(full := name if named else f"{name}.{file_format}"):
        raise call.invalid("export_bad_file_name")
    return full, file_format


def _default_name(call: ActionCall, found: Covered) -> str:
    """It has the period in it, so that no export replaces that of another."""
    meter_id, title = call.meter.id, slugify(call.hub.title(call.meter))[:40]
    start, end = (
        f"{dt_util.as_local(dt_util.utc_from_timestamp(each)):%Y-%m-%d_%H%M}"
        for each in _period(found)
    )
    address = meter_id.ieee.replace(":", "")[-6:]
    return f"{title}_{address}_{meter_id.endpoint}_{start}_to_{end}"


def check_export(call: ActionCall) -> None:
    check_period(call)
    _format(call)


async def export(archive: Archive, call: ActionCall) -> Response:
    hass, now = call.hass, int(time.time())
    name, file_format = _format(call)
    earliest = now - RETENTION - 31 * DAY
    start, end = int(call.time("start") or earliest), int(call.time("end") or now)
    usage = await _gather(archive, max(start, earliest), min(end, now))
    if not (found := await hass.async_add_executor_job(covered, usage)):
        raise call.invalid("export_nothing")
    name = name or f"{_default_name(call, found)}.{file_format}"
    write = partial(WRITERS[file_format], usage=usage)
    try:
        count, copy = await hass.async_add_executor_job(save, hass, name, write)
    except OSError as error:
        raise call.failed("export_not_written", error=error) from error
    return {
        "path": str(export_folder(hass) / name),
        **links(hass, name, copy),
        "readings": count,
        **_describe(found),
    }


async def _gather(archive: Archive, start: int, end: int) -> Usage:
    meter = archive.meter
    series = [
        await _series(archive, conversion, start, end)
        for channel in Channel
        if (conversion := Conversion.of(meter, channel))
        and conversion.scale.unit in MEASURES
    ]
    title, zone = archive.hub.title(meter), dt_util.get_default_time_zone()
    now, currency = int(time.time()), archive.hass.config.currency
    return Usage(str(meter.id), title, meter.commodity, zone, now, series, currency)


async def _series(
    archive: Archive, conversion: Conversion, start: int, end: int
) -> ExportedChannel:
    hass, channel, shown = archive.hass, conversion.channel, conversion.shown
    since, until = start - _MARGIN, end + DAY
    hours: Sequence[int] = ()
    changes: Sequence[float] = ()
    sensor = channel in TOTALS and total_id(hass, archive.meter, TOTALS[channel])
    if sensor and has_recorder(hass):
        hours, changes = await sensor_changes(hass, sensor, since, until, shown.unit)

    def recorded() -> Iterator[IntervalReading]:
        worth = float(ONE / shown.factor)
        rows = zip(hours, (round(each * worth) for each in changes), strict=True)
        return from_changes(rows, conversion.step, with_falls=True)

    def logged() -> list[Run]:
        return list(conversion.guarded(archive.files.runs(channel, since, until)))

    runs = await archive.on_disk(logged)
    passes = partial(one_pass, runs, conversion.in_meter_unit, recorded, start, end)
    cost = await _cost(archive, conversion, start, until)
    return ExportedChannel(
        channel, conversion.scale.unit, passes, conversion.step, cost
    )


async def _cost(
    archive: Archive, conversion: Conversion, start: int, end: int
) -> Callable[[IntervalReading], float | None] | None:
    """That of a reading, as the bill or the log has it. None if nothing has a price."""
    hass, flow = archive.hass, FLOWS.get(conversion.channel)
    basis = archive.hub.feature(Bills).basis(archive.meter)
    if flow is None or flow not in basis.terms.totals:
        return None
    pricer = Pricer(archive.home.record, hour_of(start), end)
    size = float(UNITS[conversion.scale.unit].size) / ONE
    hours: dict[float, float] = defaultdict(float)

    def work_out(tables: Tables | None) -> Steps[Price]:
        if found := tables and basis.reckon(tables, pricer, flow, by_row=True):
            for at, money, _, unpriced in zip(found.times, *found.costs, strict=False):
                hours[hour_of(at)] += math.nan if unpriced > NOISE else money
        return pricer.of_log(basis.terms, flow, tables)

    def cost(each: IntervalReading) -> float | None:
        if each.quality is Quality.DERIVED and each.end - HOUR in hours:
            return None if math.isnan(money := hours[each.end - HOUR]) else money
        found = rate(prices, each.start, each.end)
        return None if found.unpriced else each.amount * size * found.mean

    if has_recorder(hass):
        prices = await reading(hass, work_out)
    else:
        prices = await archive.on_disk(work_out, None)
    return (
        cost if prices or any(e and not math.isnan(e) for e in hours.values()) else None
    )


def one_pass(
    runs: list[Run],
    worth: Worth,
    recorded: Callable[[], Iterator[IntervalReading]],
    start: int,
    end: int,
) -> Iterator[IntervalReading]:
    """This blocks."""
    series = with_pauses(combined(runs, worth, recorded()), _READINGS_PER_PAUSE)
    return of_period(series, start, end)


def covered(usage: Usage) -> Covered:
    """The series that have readings, and how far. This blocks."""
    return [
        (series, found)
        for series in usage.series
        if (found := coverage(series.readings()))
    ]


def _period(found: Covered) -> tuple[int, int]:
    return min(each.start for _, each in found), max(each.end for _, each in found)


def _describe(found: Covered) -> dict[str, Any]:
    """For the action's response. A channel that starts or ends early has a gap."""
    start, end = _period(found)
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
