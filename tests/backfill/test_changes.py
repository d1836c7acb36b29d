"""Clocks, interval lengths, scales and prices that are odd, or that change."""

from datetime import UTC, datetime

from homeassistant.exceptions import ServiceValidationError
import pytest

from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod as Period
from simulator.metering import meter
from simulator.server.sampling import Sampling

from .house import (
    DAY,
    DELIVERED,
    HOUR,
    NOON,
    adopt,
    advance_to,
    call,
    configure,
    hours,
    imported,
    iso,
    logging_meter,
    publish,
    register,
    truth,
    unit_of,
)

pytestmark = pytest.mark.usefixtures("recorder_mock")
YEN = 392
COST = f"{DELIVERED}_cost"


async def test_meters_whose_clocks_are_off(rig):
    errors = (2 * HOUR, -3 * HOUR, -26 * 365 * DAY, 20)
    nodes = [logging_meter() for _ in errors]
    sampler = meter()
    Sampling(sampler.metering, {0: register}).preconfigure(900, 1)
    for node, error in zip([*nodes, sampler], [*errors, 7 * HOUR], strict=True):
        node.clock_error = error
    ahead, behind, never_set, close = nodes
    await adopt(rig, *nodes, sampler)
    await advance_to(rig, NOON + 600)
    assert rig.state(behind, "history_import").state == "waiting"
    assert await hours(rig, behind) == {}

    await advance_to(rig, NOON + HOUR + 600)
    for node in (ahead, never_set, sampler):
        assert await hours(rig, node) == truth(NOON - DAY, NOON + HOUR)
    assert await hours(rig, behind) == truth(NOON - 23 * HOUR, NOON + HOUR)
    assert rig.state(ahead, "history_import").attributes["clock_correction"] == -7200
    for node, estimated in ((ahead, 100), (close, 0)):
        assert (await call(rig, "import_history", node))["estimated"] == estimated

    for node in (ahead, never_set, sampler):
        node.clock_error = 0
    await advance_to(rig, NOON + 2 * HOUR + 600)
    for node in (ahead, never_set, sampler):
        assert await hours(rig, node) == truth(NOON - DAY, NOON + 2 * HOUR)
        assert rig.state(node, "history_import").attributes["clock_correction"] == 0


@pytest.mark.parametrize("start_time", [datetime(2026, 11, 2, 12, tzinfo=UTC)])
@pytest.mark.parametrize("zone", ["US/Pacific", "Asia/Kolkata"])
async def test_a_clock_change_and_a_half_hour_zone_move_nothing(rig, start_time, zone):
    await rig.hass.config.async_set_time_zone(zone)
    node = await adopt(rig, logging_meter(days=2))
    await imported(rig, node)
    now = int(start_time.timestamp())
    assert await hours(rig, node) == truth(now - 2 * DAY, now)


async def test_daily_intervals_are_spread_until_finer_ones_come(rig):
    node = await adopt(rig, logging_meter(period=Period.DAILY, days=3))
    response = await call(rig, "import_history", node)
    assert (response["intervals"], response["estimated"]) == (3, 3)
    midnight = NOON - 12 * HOUR
    spread = {
        day + hour * HOUR: (register(day + DAY) - register(day)) / 24_000
        for day in range(midnight - 3 * DAY, midnight, DAY)
        for hour in range(24)
    }
    assert await hours(rig, node) == pytest.approx(spread, abs=1e-8)

    node.metering[0x000F], node.profile.days = Period.MINUTES_30, 0.5
    await call(rig, "import_history", node)
    node.metering[0x000F] = Period.MINUTES_5
    await rig.advance(2 * HOUR)
    await call(rig, "import_history", node, only_new=True)
    assert await hours(rig, node) == pytest.approx(
        spread | truth(midnight, NOON + 2 * HOUR), abs=1e-8
    )


async def test_the_meter_changes_its_scale_during_an_outage(rig):
    converts, keeps = logging_meter(), logging_meter()
    await adopt(rig, converts, keeps)
    await advance_to(rig, NOON + 600)
    converts.profile.totals = {0: lambda at: 10 * register(at)}
    for node in (converts, keeps):
        node.metering[0x0302] = 10_000
    await rig.restart(downtime=5 * HOUR)
    await advance_to(rig, NOON + 7 * HOUR + 600)
    assert await hours(rig, converts) == truth(NOON - DAY, NOON + 7 * HOUR)

    # Nothing says which scale the outage's intervals have, so they stay a gap.
    found = await hours(rig, keeps)
    assert found.pop(NOON + 5 * HOUR) > 0
    assert found == truth(NOON - DAY, NOON) | truth(
        NOON + 6 * HOUR, NOON + 7 * HOUR, divisor=10_000
    )
    keeps.profile.days = 2
    await call(rig, "import_history", keeps)
    assert (await hours(rig, keeps)).items() >= truth(NOON - 40 * HOUR, NOON).items()


async def test_a_correction_by_the_user_reaches_back(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    for settings, divisor, unit in (
        ({"divisor": 500}, 500, ("kWh", "energy")),
        ({"unit": "megajoule"}, 1000, ("MJ", "energy")),
        (
            {"unit": "imperial_gallon", "commodity": "water"},
            1000 / 4.54609,
            ("L", "volume"),
        ),
        ({}, 1000, ("kWh", "energy")),
    ):
        configure(rig, node, **settings)
        assert await hours(rig, node) == pytest.approx(
            truth(NOON - DAY, NOON, divisor=divisor)
        )
        assert await unit_of(rig, node) == unit


async def test_a_meter_in_another_unit_does_not_inherit_the_old_ones_counts(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    node.profile.days = 1 / 24
    node.metering.push({0x0300: 1, 0x0306: 1})
    await advance_to(rig, NOON + 2 * HOUR + 600)
    assert await unit_of(rig, node) == ("m³", "volume")
    assert min(await hours(rig, node)) >= NOON


async def test_prices(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    currency = rig.hass.config.currency

    def costs(start, end, price):
        return {hour: round(kwh * price, 8) for hour, kwh in truth(start, end).items()}

    with pytest.raises(ServiceValidationError, match="no price"):
        await call(rig, "import_history", node, reprice=True)
    publish(
        rig,
        (NOON - DAY, NOON - 2 * HOUR, "99", YEN),
        (NOON - 2 * HOUR, NOON + DAY, "0.5", 0),
    )
    await rig.advance(0)
    publish(rig, (NOON - HOUR, NOON, "0.1", 0), (NOON, NOON + DAY, "0.5", 0))
    seen = costs(NOON - 2 * HOUR, NOON - HOUR, 0.5) | costs(NOON - HOUR, NOON, 0.1)
    assert await hours(rig, node, COST) == seen
    assert await unit_of(rig, node, COST) == (currency, None)

    await advance_to(rig, NOON + HOUR)
    # The slip holds for as long as it stood, and not for the log's past.
    configure(rig, node, price_per_unit=30)
    await rig.advance(0)
    configure(rig, node, price_per_unit=0.3)
    await rig.restart(downtime=NOON + 26 * HOUR - 900 - (NOON + HOUR + 60))
    node.profile.days = 2
    await advance_to(rig, NOON + 26 * HOUR)
    configure(rig, node, price_per_unit=0.4)
    await advance_to(rig, NOON + 27 * HOUR + 600)
    expected = (
        costs(NOON - DAY, NOON + 26 * HOUR, 0.3)
        | seen
        | costs(NOON, NOON + HOUR, 0.5)
        | costs(NOON + 26 * HOUR, NOON + 27 * HOUR, 0.4)
    )
    assert await hours(rig, node, COST) == expected

    await call(rig, "import_history", node, reprice=True, start=iso(NOON - HOUR))
    assert await hours(rig, node, COST) == expected | costs(
        NOON - HOUR, NOON + 27 * HOUR, 0.4
    )
    await rig.hass.config.async_update(currency="CHF")
    await rig.advance(0)
    assert await unit_of(rig, node, COST) == ("CHF", None)


async def test_an_entitys_price_and_a_gas_price_per_kwh_reach_the_series(rig):
    node, gas = logging_meter(), logging_meter(values={0x0300: 1, 0x0306: 1})
    await adopt(rig, node, gas)
    configure(rig, gas, price_per_unit=0.05, calorific_value=36)
    await imported(rig, node)
    rig.hass.states.async_set("sensor.spot", "0.2")
    configure(rig, node, price_entity="sensor.spot")
    await advance_to(rig, NOON + 2 * HOUR)
    rig.hass.states.async_set("sensor.spot", "-0.1")
    await advance_to(rig, NOON + 3 * HOUR + 600)
    used = truth(NOON + HOUR, NOON + 3 * HOUR)
    for each, prices in ((node, (0.2, -0.1)), (gas, (0.5, 0.5))):
        costs = await hours(rig, each, COST)
        assert [costs[hour] / used[hour] for hour in used] == pytest.approx(prices)
