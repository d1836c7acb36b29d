"""What an import must not do to a series: take a lie, or spoil what is there."""

import shutil

from homeassistant.components.recorder import get_instance, statistics
from homeassistant.util.dt import utc_from_timestamp
import pytest

from custom_components.se_metering.features.backfill.store import history_folder

from .house import (
    DAY,
    DELIVERED,
    DOMAIN,
    HOUR,
    NOON,
    adopt,
    advance_to,
    call,
    configure,
    hours,
    imported,
    logging_meter,
    register,
    statistic_id,
    truth,
    unit_of,
)

pytestmark = pytest.mark.usefixtures("recorder_mock")
COST = f"{DELIVERED}_cost"


async def add_again(rig, node):
    """Removing the integration deletes its intervals, and leaves the statistics."""
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    await rig.add_integration()
    await imported(rig, node)


async def test_an_interval_of_16000_kwh_is_left_out_until_it_is_called_believable(rig):
    lie = NOON - 3 * HOUR
    node = logging_meter()
    node.profile.totals = {0: lambda at: register(at) + 16_000_000 * (at > lie)}
    await adopt(rig, node)
    configure(rig, node, price_per_unit=0.5)
    await imported(rig, node)
    rest = (register(lie + HOUR) - register(lie + 900)) / 1000
    expected = truth(NOON - DAY, NOON) | {lie: rest}
    assert await hours(rig, node) == expected
    assert (await hours(rig, node, COST))[lie] == rest / 2
    assert (await call(rig, "import_history", node))["gaps"] == 1
    export = await call(rig, "export_green_button", node)
    assert export["totals"][DELIVERED]["amount"] == pytest.approx(
        sum(expected.values())
    )

    configure(rig, node, max_rate=100_000)
    assert (await hours(rig, node))[lie] > 16_000
    configure(rig, node)
    assert await hours(rig, node) == expected


async def test_a_load_above_the_believable_one_counts_if_it_is_kept_up(rig):
    node = logging_meter()
    node.profile.totals = {0: lambda at: int(at) * 11 // 36 * 10}
    await adopt(rig, node)
    configure(rig, node, max_rate=10)
    await imported(rig, node)
    assert set((await hours(rig, node)).values()) == {11}


async def test_the_users_adjustments_survive_newer_and_older_imports(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    changes = {NOON - DAY: 7.5, NOON - 5 * HOUR: -0.25, NOON - HOUR: 1 / 3}
    for hour, amount in changes.items():
        get_instance(rig.hass).async_adjust_statistics(
            statistic_id(node), utc_from_timestamp(hour), amount, "kWh"
        )

    def adjusted(start):
        true = truth(start, NOON + 2 * HOUR)
        return pytest.approx({at: true[at] + changes.get(at, 0) for at in true})

    await advance_to(rig, NOON + 2 * HOUR + 600)
    assert await hours(rig, node) == adjusted(NOON - DAY)
    node.profile.days = 2
    await rig.restart()
    await call(rig, "import_history", node)
    assert await hours(rig, node) == adjusted(NOON - 46 * HOUR)


async def test_a_log_that_begins_within_an_hour_leaves_that_hour_whole(rig):
    node = await adopt(rig, logging_meter())
    configure(rig, node, price_per_unit=0.5)
    await imported(rig, node)
    costs = await hours(rig, node, COST)
    node.profile.days = 2.5 / 24
    await add_again(rig, node)
    configure(rig, node, price_per_unit=0.5)
    assert await hours(rig, node) == truth(NOON - DAY, NOON)
    assert await hours(rig, node, COST) == costs


async def test_another_unit_converts_the_hours_whose_intervals_are_gone(rig):
    node = await adopt(rig, logging_meter(values={0x0300: 1, 0x0306: 2}))
    configure(rig, node, max_rate=100_000)
    await imported(rig, node)
    assert await unit_of(rig, node) == ("m³", "volume")
    node.profile.days = 2 / 24
    await rig.hass.async_add_executor_job(shutil.rmtree, history_folder(rig.hass))
    node.metering.push({0x0300: 7, 0x0302: 1})
    await rig.advance(60)
    await call(rig, "import_history", node)
    assert await unit_of(rig, node) == ("L", "volume")
    assert await hours(rig, node) == pytest.approx(truth(NOON - DAY, NOON, divisor=1))


async def test_a_series_of_another_kind_is_set_aside_with_all_its_rows(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    node.profile.days = 1 / 24
    node.metering.push({0x0300: 1, 0x0306: 1})
    await advance_to(rig, NOON + HOUR + 600)
    assert await unit_of(rig, node) == ("m³", "volume")
    (archive,) = (
        each["statistic_id"]
        for each in await statistics.async_list_statistic_ids(rig.hass)
        if each["source"] == DOMAIN and each["unit_class"] == "energy"
    )
    found = await get_instance(rig.hass).async_add_executor_job(
        statistics.get_last_statistics, rig.hass, 99, archive, False, {"state"}
    )
    assert {int(row["start"]): row["state"] for row in found[archive]} == truth(
        NOON - DAY, NOON
    )
