"""An export holds what the statistics hold, whatever the meter's log lacks."""

# ruff: noqa: ASYNC240

from fractions import Fraction
from pathlib import Path
import random

from homeassistant.components.recorder import get_instance, statistics
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.util.dt import utc_from_timestamp
import pytest

from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod as Period
from simulator.metering import meter
from tests.history.feeds import values

from .house import (
    DAY,
    DELIVERED,
    HOUR,
    NOON,
    adopt,
    call,
    imported,
    iso,
    logging_meter,
    register,
)
from .test_export import EXPORT, checked_feed, rows

pytestmark = pytest.mark.usefixtures("recorder_mock")


async def give_past(rig, node, starts, total=register):
    """Hourly rows of the meter's sensor, as if the recorder had run then."""
    metadata = {
        "statistic_id": rig.entity_id(node, 0),
        "source": "recorder",
        "name": None,
        "has_sum": True,
        "mean_type": StatisticMeanType.NONE,
        "unit_class": "energy",
        "unit_of_measurement": "kWh",
    }
    data = [
        {
            "start": utc_from_timestamp(at),
            "sum": (total(at + HOUR) - total(starts[0])) / 1000,
        }
        for at in starts
    ]
    statistics.async_import_statistics(rig.hass, metadata, data)
    await rig.advance(1)


async def booked(rig, node, start, end):
    name, period = rig.entity_id(node, 0), map(utc_from_timestamp, (start, end))
    found = await get_instance(rig.hass).async_add_executor_job(
        statistics.statistics_during_period,
        rig.hass,
        *period,
        {name},
        "hour",
        None,
        {"change"},
    )
    return sum(row["change"] for row in found[name])


async def exported(rig, node, start, end):
    """The sum, which the two files and the response must agree on."""
    period = {"start": iso(start), "end": iso(end)}
    sheet = await call(rig, EXPORT, node, format="csv", **period)
    amount = sum(Fraction(row["value"]) for row in rows(sheet))
    feed = values(checked_feed(await call(rig, EXPORT, node, **period)))
    assert sum(value for _, _, value, _ in feed[1]) == amount * 1000
    assert sheet["totals"][DELIVERED] == {"amount": float(amount), "unit": "kWh"}
    return pytest.approx(float(amount), abs=1e-6)


async def test_any_period_has_the_sum_of_the_statistics(rig):
    logged, daily = logging_meter(days=1.3), logging_meter(period=Period.DAILY, days=3)
    lying = meter()
    await adopt(rig, logged, daily, lying)
    await imported(rig, logged)
    await imported(rig, daily)
    week = range(NOON - 7 * DAY, NOON, HOUR)
    outage = range(NOON - 5 * DAY, NOON - 4 * DAY - 3 * HOUR)
    for node in (logged, daily):
        await give_past(rig, node, [at for at in week if at not in outage])
    await give_past(
        rig, lying, week, lambda at: register(at) + 550_000 * (at == NOON - 2 * DAY)
    )
    chance = random.Random(1)
    periods = [
        (NOON - 7 * DAY, NOON),
        (NOON - 2 * DAY, NOON - DAY),
        (outage.start + HOUR, NOON),
        (NOON - 6 * DAY - 1234, outage.start + 2 * HOUR),
        *(
            (start, start + chance.randrange(22, 48) * HOUR)
            for start in chance.sample(week[:-48], 4)
        ),
    ]
    for node in (logged, daily, lying):
        for start, end in periods:
            assert await booked(rig, node, start, end) == await exported(
                rig, node, start, end
            ), (node.ieee, iso(start), iso(end))

    response = await call(rig, EXPORT, logged, start=iso(NOON - 30 * DAY))
    assert (response["start"], response["end"]) == (iso(week[0]), iso(NOON))
    assert response["gaps"] == [
        {"start": iso(outage.start), "end": iso(outage.stop), "channel": DELIVERED}
    ]


async def test_the_log_of_an_outage_is_not_counted_again_by_the_row_after_it(rig):
    node = await adopt(rig, logging_meter(days=0.5))
    await imported(rig, node)
    await give_past(rig, node, [NOON - DAY, NOON - 23 * HOUR, NOON - HOUR])
    used = (register(NOON) - register(NOON - DAY)) / 1000
    assert used == await exported(rig, node, NOON - DAY, NOON)


async def test_each_link_serves_its_own_export(rig, hass_client_no_auth, monkeypatch):
    monkeypatch.setattr("aiohttp.web_fileresponse.NOSENDFILE", True)
    await rig.hass.config.async_update(external_url="https://home.example")
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    client, made = await hass_client_no_auth(), []
    for name in ({}, {}, {"filename": "a"}, {"filename": "a"}):
        start = iso(NOON - (len(made) + 1) * HOUR)
        response = await call(rig, EXPORT, node, format="csv", start=start, **name)
        made.append((response, Path(response["path"]).read_text()))
    assert len({response["path"] for response, _ in made}) == 3
    assert made[0][0]["path"].endswith("_2026-06-15_0400_to_2026-06-15_0500.csv")
    for response, text in made:
        assert response["download_url"] == "https://home.example" + response["url"]
        served = await (await client.get(response["url"])).text()
        assert served.splitlines() == text.splitlines()

    copies = Path(rig.hass.config.path("se_metering/.downloads"))
    await rig.advance(16 * 60)
    await call(rig, EXPORT, node)
    assert len(list(copies.iterdir())) == 1
