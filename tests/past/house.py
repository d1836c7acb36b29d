"""Statistics in the real recorder, and what a user does about them."""

from functools import partial
from itertools import zip_longest
import time

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Statistics, StatisticsShortTerm
from homeassistant.components.recorder.statistics import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    statistics_during_period,
)
from homeassistant.util.dt import utc_from_timestamp

from custom_components.se_metering.statistics.recorder import committed
from tests.user import DOMAIN, repairs

from .series import HOUR, Rows, as_rows, recorded


def hours_ago(hours):
    return (time.time() // HOUR - hours) * HOUR


async def put(hass, statistic_id, tables, unit="kWh", has_sum=True):
    """Give a statistic a past, in both of the recorder's tables."""
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    metadata = {
        "statistic_id": statistic_id,
        "source": statistic_id.split(":")[0] if ":" in statistic_id else "recorder",
        "name": None,
        "has_sum": has_sum,
        "mean_type": int(not has_sum),
        "unit_class": converter and converter.UNIT_CLASS,
        "unit_of_measurement": unit,
    }
    for table, rows in zip((Statistics, StatisticsShortTerm), tables, strict=True):
        data = [
            {
                "start": utc_from_timestamp(start),
                "state": state,
                "sum": total,
                "last_reset": last_reset and utc_from_timestamp(last_reset),
            }
            for start, state, total, last_reset in zip_longest(*Rows(*rows)[:4])
        ]
        get_instance(hass).async_import_statistics(metadata, data, table)
    await committed(hass)


def until_now(readings, state_class="total_increasing", per_hour=1, fine_hours=0):
    start = hours_ago(len(readings) // per_hour)
    return recorded(readings, state_class, per_hour, fine_hours, start)


async def tables_of(hass, statistic_id):
    """As Home Assistant's own call gives them."""
    await committed(hass)
    read = partial(statistics_during_period, hass, utc_from_timestamp(0), None)
    tables = []
    for period in ("hour", "5minute"):
        found = await get_instance(hass).async_add_executor_job(
            read, {statistic_id}, period, None, {"state", "sum"}
        )
        rows = found.get(statistic_id, ())
        tables.append(as_rows((r["start"], r["state"], r["sum"]) for r in rows))
    return tuple(tables)


async def act(hass, action, context=None, **data):
    return await hass.services.async_call(
        DOMAIN, action, data, blocking=True, context=context, return_response=True
    )


def spoiled_issue(rig):
    found = [each for each in repairs(rig) if each.issue_id == "spoiled_statistics"]
    return found[0] if found else None
