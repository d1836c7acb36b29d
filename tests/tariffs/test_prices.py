"""Bands by the clock on the wall, and the record of prices that move."""

from datetime import datetime
import random
from zoneinfo import ZoneInfo

import pytest

from custom_components.se_metering.features.tariffs.record import IN_STORE, PriceRecord
from custom_components.se_metering.history.prices import WEEKDAYS, Price, bands_during
from custom_components.se_metering.history.steps import at
from tests.bill.household import HOUR, at as moment

ZONES = ("Europe/London", "America/Santiago", "Asia/Kathmandu", "Australia/Lord_Howe")


def holding(bands, clock):
    """The first band that matches, straight from the manual's words."""
    now = f"{clock:%H:%M}"
    for number, band in enumerate(bands):
        start, end = band["from"], band["to"]
        is_inside = start <= now < end if start < end else now >= start or now < end
        if (
            is_inside
            and WEEKDAYS[clock.weekday()] in band["days"]
            and clock.month in band["months"]
        ):
            return number
    return None


@pytest.mark.parametrize("seed", range(8))
def test_each_quarter_hour_of_a_year_has_the_band_of_its_local_time(seed):
    dice, zone = random.Random(seed), ZoneInfo(ZONES[seed % len(ZONES)])
    times = [f"{hour:02}:{minute:02}" for hour in range(24) for minute in (0, 15, 30)]
    bands = [
        dict(
            zip(
                ("from", "to"),
                dice.sample(times[: dice.choice((9, 72))], 2),
                strict=True,
            )
        )
        | {"days": dice.sample(WEEKDAYS, 5), "months": dice.sample(range(1, 13), 9)}
        for _ in range(4)
    ]
    start, end = int(moment("2025-01-01T00:00Z")), int(moment("2026-01-01T00:00Z"))
    steps = bands_during(bands, zone, start, end)
    for each in range(start, end, 900):
        assert at(steps, each) == holding(bands, datetime.fromtimestamp(each, zone))


@pytest.mark.parametrize("is_writable", [True, False])
async def test_old_prices_leave_the_store_only_once_they_are_filed(
    clock, hass, is_writable
):
    record, first = PriceRecord(hass), moment("2025-12-30T00:00Z")
    steps = [(first + n * HOUR, Price(n)) for n in range(3 * IN_STORE)]
    if not is_writable:
        record.folder.parent.mkdir(exist_ok=True)
        record.folder.touch()
    for part in (steps[:150], steps[150:]):
        record.note("spot", part)
        await record.async_file()
    await record.async_save()
    await (record := PriceRecord(hass)).async_load()
    assert len(record.latest["spot"]) == (IN_STORE // 2 if is_writable else len(steps))
    assert record.read("spot", first) == steps
    assert at(record.read("spot", first + 60.5 * HOUR), first + 60.5 * HOUR) == Price(
        60
    )


async def test_a_price_that_never_rests_is_noted_once_a_minute(clock, hass):
    record, first = PriceRecord(hass), moment("2026-06-15T00:00Z")
    for second in range(HOUR):
        record.note("spot", [(first + second, Price(second))])
    assert len(record.latest["spot"]) < 2 * IN_STORE + 60
    assert record.latest["spot"][-1] == (first + HOUR - 60, Price(HOUR - 1))
    await record.async_save()
