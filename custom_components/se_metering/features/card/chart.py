"""Today and yesterday: from the meter's log, and the recorder where that ends."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from ...history.series import DAY, HOUR, ONE, Channel
from ...history.sums import FIVE_MINUTES
from ...meter.meter import Meter
from ...statistics.recorder import has_recorder
from ...statistics.tables import RecorderError, Tables, reading, unit_factor
from ...units import shown_total
from ..backfill.archive import Archive
from .layout import own_sensor

SLOT_LENGTHS = (HOUR // 4, HOUR // 2, HOUR)
# The recorder's newest row can be ten minutes old.
USUAL_LAG = 660


class ChartStep(NamedTuple):
    start: float
    end: float
    amount: float


async def chart(
    hass: HomeAssistant, meter: Meter, archive: Archive
) -> dict[str, Any] | None:
    """Both days by time of day, so that they line up across a change of clocks."""
    if (scale := meter.scale()) is None:
        return None
    unit, now = shown_total(scale).unit, dt_util.now()
    days = {"yesterday": now.date() - timedelta(days=1), "today": now.date()}
    start = int(dt_util.start_of_local_day(days["yesterday"]).timestamp())
    flows: dict[bool, list[ChartStep]] = {}
    for channel, role in (
        (Channel.CONSUMPTION_DELIVERED, "total"),
        (Channel.CONSUMPTION_RECEIVED, "total_export"),
    ):
        if sensor := own_sensor(hass, meter, role):
            spans = await _logged(archive, channel, start, int(now.timestamp()))
            flows[channel.is_received] = await _continued(
                hass, spans, sensor, start, unit
            )
    slot, offset = _slots([span for spans in flows.values() for span in spans])
    return {
        "unit": unit,
        "minutes": slot // 60,
        "offset": offset // 60,
        "series": [
            {"day": name, "exported": exported}
            | _day(spans, days[name], slot, offset, now)
            for exported, spans in flows.items()
            for name in ("today", "yesterday")
        ],
    }


async def _logged(
    archive: Archive, channel: Channel, start: int, end: int
) -> list[ChartStep]:
    """The meter's own intervals, unless they are too long to draw a day with."""
    try:
        # Half an interval early, for a meter whose clock is a little behind.
        logged = await archive.readings(channel, start - HOUR // 2, end)
    except HomeAssistantError:  # The archive has raised a repair.
        return []
    if any(each.end - each.start > HOUR for each in logged):
        return []
    return [ChartStep(each.start, each.end, each.amount / ONE) for each in logged]


async def _continued(
    hass: HomeAssistant,
    spans: list[ChartStep],
    sensor: str,
    start: int,
    unit: str | None,
) -> list[ChartStep]:
    """Add what the recorder knows before the first span and after the last."""

    def read(tables: Tables) -> list[ChartStep]:
        if (statistic := tables.find(sensor)) is None:
            return spans
        factor = unit_factor(statistic.unit, unit) or 1

        def recorded(since: float, span: int) -> list[ChartStep]:
            uses = statistic.columns(span, since).uses(since)
            return [ChartStep(at, at + span, use * factor) for at, use in uses]

        coarse = spans or recorded(start, HOUR)
        if not coarse:
            return recorded(start, FIVE_MINUTES)
        first, last = coarse[0].start, coarse[-1].end
        # The log may be short, or not all imported yet.
        fine = recorded(start if first > start else last, FIVE_MINUTES)
        return [
            *(each for each in fine if each.end <= first),
            *coarse,
            *(each for each in fine if each.start >= last),
        ]

    try:
        return await reading(hass, read) if has_recorder(hass) else spans
    except RecorderError:  # The card asks again after the recorder's next run.
        return spans


def _slots(spans: list[ChartStep]) -> tuple[int, int]:
    """The shortest slot that no span crosses, and how far past midnight they start."""
    lengths = {span.end - span.start for span in spans}
    fitting = (slot for slot in SLOT_LENGTHS if all(slot % n == 0 for n in lengths))
    slot = next(fitting, HOUR)
    # The recorder's hours are those of UTC, which in some zones start at half past.
    whole = next((span for span in spans if span.end - span.start == slot), None)
    quarter = round(_local(whole.start).minute / 15) if whole else 0
    return slot, quarter * SLOT_LENGTHS[0] % slot


def _day(
    spans: list[ChartStep], day: date, slot: int, offset: int, now: datetime
) -> dict[str, Any]:
    amounts: defaultdict[int, float] = defaultdict(float)
    covered = 0.0
    for span in spans:
        middle = _local((span.start + span.end) / 2 - offset)
        if middle.date() == day:
            amounts[(middle.hour * HOUR + middle.minute * 60) // slot] += span.amount
            covered += span.end - span.start
    start, end = (
        dt_util.start_of_local_day(each).timestamp() + offset
        for each in (day, day + timedelta(days=1))
    )
    return {
        "values": [
            round(amounts[index], 9) if index in amounts else None
            for index in range(DAY // slot)
        ],
        "total": round(sum(amounts.values()), 9) if amounts else None,
        "partial": covered < min(end, now.timestamp() - USUAL_LAG) - start,
    }


def _local(timestamp: float) -> datetime:
    return dt_util.as_local(dt_util.utc_from_timestamp(timestamp))
