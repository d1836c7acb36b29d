"""Imports through real ZHA into the real recorder."""

import asyncio
from datetime import UTC, datetime
from math import ceil
from random import Random
import time

from homeassistant.components.energy import data as energy_data, validate
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.setup import async_setup_component
import pytest

from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod as Period
from simulator import household
from simulator.metering import meter, on_off_cluster
from simulator.network import Interference
from simulator.server import true_totals
from simulator.server.profile import LoadProfile
from simulator.server.sampling import Sampling

from .house import (
    DAY,
    DELIVERED,
    GET_PROFILE,
    GET_SAMPLES,
    HOUR,
    NOON,
    RECEIVED,
    adopt,
    advance_to,
    call,
    configure,
    hours,
    imported,
    iso,
    log_requests,
    logging_meter,
    register,
    statistic_id,
    truth,
)

pytestmark = pytest.mark.usefixtures("recorder_mock")


def sampling_meter(days, **options):
    node = meter({0x0300: 1, 0x0306: 1}, **options)
    node.sampling = Sampling(node.metering, {0: register})
    node.sampling.preconfigure(1800, days)
    return node


async def test_three_days_of_downtime_leave_each_hour_as_it_was(rig):
    nodes = (household.solar_home(), household.gas_meter(), household.water_meter())
    for node in nodes:
        node.metering.reporting.sample_interval = HOUR
        node.profile = LoadProfile(node.metering, true_totals(node), days=1)
    solar, gas, water = nodes
    await adopt(rig, *nodes)
    configure(rig, solar, price_per_unit=0.25, export_price_per_unit=0.08)
    for node in nodes:
        await imported(rig, node)
        node.profile.days = 35

    await rig.restart(downtime=3 * DAY)
    for node in nodes:
        await imported(rig, node)

    period = NOON - DAY, NOON + 3 * DAY
    delivered = truth(*period, solar.metering.delivered.total)
    received = truth(*period, solar.metering.received.total)
    assert await hours(rig, solar) == delivered
    assert await hours(rig, solar, RECEIVED) == received
    for channel, amounts, price in (
        (DELIVERED, delivered, 0.25),
        (RECEIVED, received, 0.08),
    ):
        costs = {hour: round(amount * price, 8) for hour, amount in amounts.items()}
        assert await hours(rig, solar, f"{channel}_cost") == costs
    for node in (gas, water):
        assert await hours(rig, node) == truth(*period, node.metering.delivered.total)
        assert await hours(rig, node, f"{DELIVERED}_cost") == {}

    assert await async_setup_component(rig.hass, "energy", {})
    manager = await energy_data.async_get_manager(rig.hass)
    grid = {
        "type": "grid",
        "stat_energy_from": statistic_id(solar),
        "stat_energy_to": statistic_id(solar, RECEIVED),
        "stat_cost": statistic_id(solar) + "_cost",
        "stat_compensation": statistic_id(solar, RECEIVED) + "_cost",
        "cost_adjustment_day": 0,
    }
    others = [
        {"type": kind, "stat_energy_from": statistic_id(node)}
        for kind, node in (("gas", gas), ("water", water))
    ]
    await manager.async_update(
        {"energy_sources": energy_data.ENERGY_SOURCE_SCHEMA([grid, *others])}
    )
    result = await validate.async_validate(rig.hass)
    assert result.as_dict()["energy_sources"] == [[], [], []]


@pytest.mark.parametrize(
    ("build", "intervals", "per_frame"),
    [
        (lambda: logging_meter(days=10), 960, 24),
        (lambda: logging_meter(values={0x0500: 7}, days=1), 96, 7),
        (lambda: sampling_meter(days=10), 480, 22),
    ],
)
async def test_requests_stay_within_the_bar(rig, build, intervals, per_frame):
    node = await adopt(rig, build())
    rig.log.clear()
    response = await call(rig, "import_history", node, channel=DELIVERED)
    assert response["intervals"] == intervals
    assert len(rig.log.where(node).requests) <= ceil(intervals / per_frame) + 2
    assert await hours(rig, node) == truth(
        NOON - len(await hours(rig, node)) * HOUR, NOON
    )


async def test_repeats_gaps_and_older_data(rig):
    node = logging_meter()
    node.profile.gaps = {NOON - 5 * HOUR + n * 900 for n in range(1, 6)}
    await adopt(rig, node)
    response = await call(rig, "import_history", node, start=iso(NOON - 8 * HOUR))
    summary = {
        "statistic_id": statistic_id(node),
        "intervals": 27,
        "gaps": 5,
        "estimated": 0,
        "added": 27,
        "first": "2026-06-15T04:00:00+00:00",
        "last": "2026-06-15T12:00:00+00:00",
    }
    assert response == summary | {"channels": {DELIVERED: summary}}
    expected = truth(NOON - 8 * HOUR, NOON)
    del expected[NOON - 5 * HOUR]
    expected[NOON - 4 * HOUR] = (
        register(NOON - 3 * HOUR) - register(NOON - 4 * HOUR + 900)
    ) / 1000
    assert await hours(rig, node) == expected

    again = await call(rig, "import_history", node, start=iso(NOON - 6 * HOUR))
    assert (again["intervals"], again["added"]) == (19, 0)
    assert await hours(rig, node) == expected

    node.profile.gaps.clear()
    response = await call(rig, "import_history", node)
    assert (response["intervals"], response["gaps"], response["added"]) == (96, 0, 69)
    assert await hours(rig, node) == truth(NOON - DAY, NOON)


@pytest.mark.parametrize("start_time", [datetime(2026, 7, 2, tzinfo=UTC)])
async def test_random_gaps_overlaps_and_orders_end_as_one_clean_import(rig, start_time):
    """tests/history has the wide search. This adds the files and the recorder."""
    periods = (Period.MINUTES_15, Period.MINUTES_30, Period.MINUTES_60)
    pairs = [[logging_meter(period=each, days=0) for _ in "ab"] for each in periods]
    await adopt(rig, *(node for pair in pairs for node in pair))
    dice, now = Random(5), int(start_time.timestamp())
    for (messy, clean), period in zip(pairs, periods, strict=True):
        ends = range(now - 2 * DAY, now + 1, period.seconds)
        for_good = set(dice.sample(ends, len(ends) // 10))
        for node in (messy, clean):
            configure(rig, node, price_per_unit=0.31)
            node.profile.days = 2
        for _ in range(5):
            messy.profile.gaps = for_good | set(dice.sample(ends, len(ends) // 2))
            await call(rig, "import_history", messy, start=iso(dice.choice(ends[:-9])))
        for node in (messy, clean):
            node.profile.gaps = for_good
            await call(rig, "import_history", node)
        for channel in (DELIVERED, f"{DELIVERED}_cost"):
            assert await hours(rig, messy, channel) == await hours(rig, clean, channel)
        assert len(await hours(rig, clean, channel)) > 40


async def test_the_routine_is_gentle_and_leaves_plugs_alone(rig):
    node, plain, sampler = logging_meter(), meter(), sampling_meter(days=1)
    plug = logging_meter(on_off_cluster())
    await adopt(rig, node, plain, plug, sampler)
    assert not log_requests(rig, node)
    await imported(rig, node)
    await advance_to(rig, NOON + HOUR)
    assert len(log_requests(rig, plain)) == 2

    await rig.restart()
    rig.log.clear()
    await advance_to(rig, NOON + 4 * HOUR + 200)
    assert [len(log_requests(rig, each)) for each in (node, sampler, plain, plug)] == [
        4,
        4,
        0,
        0,
    ]
    for each in (node, sampler):
        assert await hours(rig, each) == truth(NOON - DAY, NOON + 4 * HOUR)
    assert rig.state(plain, "history_import") is None

    assert (await call(rig, "import_history", plug))["intervals"] == 96
    with pytest.raises(HomeAssistantError, match="keeps no such log"):
        await call(rig, "import_history", plain)
    with pytest.raises(HomeAssistantError, match="keeps no such log"):
        await call(rig, "import_history", node, channel=RECEIVED)
    with pytest.raises(ServiceValidationError, match="future"):
        await call(rig, "import_history", node, start="2027-01-01")


@pytest.mark.parametrize(
    "build", [lambda: logging_meter(days=10), lambda: sampling_meter(days=20)]
)
async def test_a_long_import_shows_progress_yields_and_resumes(rig, build):
    node = await adopt(rig, build())
    task = asyncio.create_task(call(rig, "import_history", node, channel=DELIVERED))
    await rig.until(lambda: len(log_requests(rig, node)) >= 20)
    state = rig.state(node, "history_import")
    assert state.state == "importing"
    assert 300 < state.attributes["intervals_added"] <= 480
    assert state.attributes["reached"] < iso(NOON - 3 * DAY)

    assert await hours(rig, node)

    asked = time.monotonic()
    await call(rig, "read_attributes", node, attributes=[0])
    assert time.monotonic() - asked < 0.5

    await rig.restart()
    with pytest.raises(HomeAssistantError, match="carries on by itself"):
        await task
    await imported(rig, node)
    found = await hours(rig, node)
    assert len(found) in (240, 480)
    assert found == truth(NOON - len(found) * HOUR, NOON)
    # 960 intervals in 40 or 44 frames, and a few to find the log and its ends.
    assert len(log_requests(rig, node)) <= 56


async def test_a_user_does_not_wait_for_the_routine_import(rig):
    node = await adopt(rig, logging_meter(days=10))
    await rig.until(lambda: len(log_requests(rig, node)) > 3)
    asked = time.monotonic()
    await call(rig, "import_history", node, start=iso(NOON - HOUR))
    assert time.monotonic() - asked < 5
    await imported(rig, node)
    assert await hours(rig, node) == truth(NOON - 10 * DAY, NOON)


async def test_a_meter_that_was_away_is_caught_up_over_a_lossy_network(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    node.online = False
    await advance_to(rig, NOON + HOUR + 400)
    assert rig.state(node, "history_import").state in ("waiting", "unavailable")
    await advance_to(rig, NOON + 14 * HOUR + 200)
    node.online = True
    rig.network.interference = Interference(loss=0.2, duplication=0.2, seed=1)
    node.metering.report(0x0000)
    await advance_to(rig, NOON + 14 * HOUR + 800)
    assert await hours(rig, node) == truth(NOON - DAY, NOON + 14 * HOUR)


async def test_a_meter_that_ignores_get_profile_is_asked_for_samples(rig):
    node, mute = sampling_meter(days=1), meter()
    for each, commands in ((node, [GET_PROFILE]), (mute, [GET_PROFILE, GET_SAMPLES])):
        each.metering.commands |= dict.fromkeys(
            commands, lambda request: request.ignore()
        )
    await adopt(rig, node, mute)
    await advance_to(rig, NOON + HOUR + 600)
    assert await hours(rig, node) == truth(NOON - 23 * HOUR, NOON + HOUR)
    rig.log.clear()
    await advance_to(rig, NOON + 4 * HOUR)
    assert not log_requests(rig, mute)
    with pytest.raises(HomeAssistantError) as error:
        await call(rig, "import_history", mute)
    assert error.value.translation_key == "no_answer"


async def test_silence_on_a_channel_that_was_only_tried_fails_nothing(rig):
    node = logging_meter()
    stock = node.metering.commands[GET_PROFILE]
    node.metering.commands[GET_PROFILE] = lambda request: (
        request.ignore() if request.payload[0] else stock(request)
    )
    await adopt(rig, node)
    assert list((await call(rig, "import_history", node))["channels"]) == [DELIVERED]
    with pytest.raises(HomeAssistantError) as error:
        await call(rig, "import_history", node, channel=RECEIVED)
    assert error.value.translation_key == "no_answer"


async def test_a_log_that_comes_with_new_firmware_is_found(rig):
    node = await adopt(rig, meter())
    await rig.advance(120)
    LoadProfile(node.metering, {0: register}, days=1)
    await rig.reinterview(node)
    await imported(rig, node)
    assert await hours(rig, node) == truth(NOON - DAY, NOON)


async def test_logs_that_are_empty_or_endless(rig, monkeypatch):
    empty, padded = (
        logging_meter(days=0),
        logging_meter(days=9999, period=Period.MINUTES_60),
    )
    padded.profile.gaps = range(NOON - 2 * HOUR + 1)
    padded.profile.true_time = lambda at, stock=padded.profile.true_time: int(stock(at))
    endless = logging_meter(days=9999)
    await adopt(rig, empty, padded, endless)
    with pytest.raises(HomeAssistantError, match="no intervals"):
        await call(rig, "import_history", empty)
    monkeypatch.setattr(
        "custom_components.se_metering.features.backfill.fetch.MAX_PAGES", 8
    )
    monkeypatch.setattr(
        "custom_components.se_metering.features.backfill.fetch.MAX_EMPTY_PAGES", 3
    )
    assert (await call(rig, "import_history", padded))["intervals"] == 2
    with pytest.raises(HomeAssistantError, match="8 pages"):
        await call(rig, "import_history", endless)
    assert await hours(rig, endless) == truth(NOON - 2 * DAY, NOON)
