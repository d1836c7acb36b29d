"""Today beside yesterday, against what the simulated meter really counted."""

from datetime import UTC, datetime
from pathlib import Path
import time

import pytest

from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod as Period
from simulator.metering import meter
from simulator.server.profile import LoadProfile
from tests.user import DOMAIN, adopt, repairs

HOUR, DAY = 3600, 86400


def register(at):
    """Wh. Each half hour of a week uses another amount."""
    return (int(at) % (28 * DAY) // 1800) ** 2


def logging_meter(period=Period.MINUTES_30, days=2, totals=None, values=None):
    node = meter(values)
    LoadProfile(node.metering, totals or {0: register}, period, days)
    return node


def used(start, length, count):
    starts = range(int(start), int(start) + count * length, length)
    return [(register(at + length) - register(at)) / 1000 for at in starts]


async def imported(rig, node, zone):
    await rig.hass.config.async_set_time_zone(zone)
    await adopt(rig, node)
    await rig.advance(200)
    return node


def utc(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


async def test_the_log_is_drawn_at_its_own_resolution_in_local_days(rig, open_card):
    await rig.hass.config.async_set_time_zone("Europe/Amsterdam")
    node = logging_meter(
        totals={0: register, 1: lambda at: int(at) // 18}, values={1: 5}
    )
    card = await open_card(await adopt(rig, node))
    assert card.series("today")["total"] is None
    await rig.advance(200)

    midnight = utc(2026, 6, 14, 22)
    chart = card.shown["chart"]
    assert (chart["unit"], chart["minutes"], chart["offset"]) == ("kWh", 30, 0)
    assert card.series("yesterday")["values"] == used(midnight - DAY, 1800, 48)
    assert card.series("today")["values"] == used(midnight, 1800, 28) + [None] * 20
    assert card.series("yesterday", exported=True)["total"] == 4.8
    assert not any(series["partial"] for series in chart["series"])


@pytest.mark.parametrize("start_time", [datetime(2026, 10, 26, 12, tzinfo=UTC)])
async def test_the_hour_that_comes_twice_is_counted_twice(rig, open_card):
    node = logging_meter(Period.MINUTES_60)
    card = await open_card(await imported(rig, node, "Europe/Amsterdam"))
    hours = used(utc(2026, 10, 24, 22), HOUR, 25)
    assert card.series("yesterday")["values"] == pytest.approx(
        [*hours[:2], hours[2] + hours[3], *hours[4:]]
    )


async def test_hours_that_start_at_half_past_are_labelled_so(rig, open_card):
    node = logging_meter(Period.MINUTES_60)
    card = await open_card(await imported(rig, node, "Asia/Kolkata"))
    assert card.shown["chart"]["offset"] == 30
    assert card.series("yesterday")["values"] == used(utc(2026, 6, 13, 19), HOUR, 24)


async def test_a_day_with_a_hole_is_marked_and_a_daily_log_is_not_drawn(rig, open_card):
    short, daily = logging_meter(days=1), logging_meter(Period.DAILY, days=5)
    await rig.hass.config.async_set_time_zone("UTC")
    await adopt(rig, short, daily)
    await rig.advance(200)

    yesterday = (await open_card(short)).series("yesterday")
    assert yesterday["partial"]
    assert yesterday["values"] == [None] * 24 + used(utc(2026, 6, 14, 12), 1800, 24)
    assert (await open_card(daily)).series("yesterday")["total"] is None


async def test_an_unreadable_log_costs_only_the_chart(rig, open_card):
    node = await imported(rig, logging_meter(), "UTC")
    for path in Path(rig.hass.config.config_dir).rglob("2026-06.log"):  # noqa: ASYNC240
        path.unlink()
        path.mkdir()

    card = await open_card(node)

    assert card.shown["meter"]["entities"]["total"]
    assert card.series("today")["total"] is None
    assert len(repairs(rig)) == 1


@pytest.mark.parametrize("start_time", [datetime(2026, 6, 15, 22, 58, tzinfo=UTC)])
@pytest.mark.parametrize("enable_statistics", [True])
async def test_without_a_log_the_recorder_fills_it_and_midnight_turns_the_page(
    recorder_mock, rig, open_card
):
    await rig.hass.config.async_set_time_zone("UTC")
    node = await adopt(rig, meter({0: 1000}))
    card = await open_card(node)
    for at, count in (((15, 23, 20), 1700), ((16, 0, 2), 1950)):
        await rig.advance(utc(2026, 6, *at) - time.time())
        node.metering.push({0: count})
        await rig.advance(600)

    assert card.series("yesterday")["values"][22:] == [0, 0.7]
    assert card.series("today")["values"][:2] == [0.25, None]
    assert card.series("yesterday")["partial"]
    assert not card.series("today")["partial"]


@pytest.mark.parametrize("enable_statistics", [True])
async def test_the_recorder_fills_what_lies_before_a_short_log(
    recorder_mock, rig, open_card
):
    await rig.hass.config.async_set_time_zone("UTC")
    node = await adopt(rig, meter({0: 1000}))
    card = await open_card(node)
    await rig.advance(600)
    node.metering.push({0: 1700})
    await rig.advance(utc(2026, 6, 15, 14, 1) - time.time())
    LoadProfile(node.metering, {0: register}, Period.MINUTES_30, days=1 / 24)
    call = {"device_id": rig.device_id(node)}
    await rig.hass.services.async_call(DOMAIN, "import_history", call, blocking=True)

    logged = used(utc(2026, 6, 15, 13), 1800, 2)
    await rig.advance(60)
    assert card.series("today")["values"][23:29] == [None, 0.7, 0, *logged, None]
