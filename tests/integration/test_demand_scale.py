"""What becomes of the demand when the scale of the total is corrected."""

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.setup import async_setup_component
import pytest

from simulator.metering import meter
from tests.user import (
    DOMAIN,
    adopt,
    change_settings,
    fix,
    number,
    repairs,
    subentry,
    submit_settings,
)

from .test_dial import DAY, count_to, set_reading

DEMAND = 0x0400


async def a_day_against_the_dial(rig, settings, counts, used, demand):
    """The meter counts evenly for a day, and sends a steady demand."""
    assert await async_setup_component(rig.hass, "repairs", {})
    rig.zha_housekeeping = DAY
    node = meter({0x0000: 0, DEMAND: demand})
    node.metering.reporting.sample_interval = 3600
    await adopt(rig, node)
    if settings:
        await change_settings(rig, node, **settings)
    await set_reading(rig, node, 4000.25)
    for step in range(1, 73):
        node.metering.push({DEMAND: demand})
        await count_to(rig, node, counts * step // 72, after=1199)
    await set_reading(rig, node, 4000.25 + used)
    return node


def repair(rig, kind):
    (issue,) = (each for each in repairs(rig) if each.translation_key == kind)
    return issue


async def assert_reads(rig, node, per_1000_counts, demand):
    await rig.restart()
    before = number(rig, node, 0x0000)
    await count_to(rig, node, node.metering[0x0000] + 8)
    assert float((number(rig, node, 0x0000) - before) * 125) == per_1000_counts
    assert float(number(rig, node, DEMAND)) == demand


@pytest.mark.parametrize(
    ("settings", "counts", "used", "sent", "per_1000_counts", "demand"),
    [
        # 15 kWh a day are 0.625 kW, which the meter works out from the same pulses.
        ({}, 12_000, 15, 500, 1.25, 0.625),
        ({"demand_divisor": 1000}, 12_000, 15, 500, 1.25, 0.625),
        ({"demand_divisor": 100}, 12_000, 15, 50, 1.25, 0.625),
        ({"demand_divisor": 1}, 24_000, 30, 1, 1.25, 1.25),
        ({"multiplier": 10, "demand_divisor": 1000}, 1_200, 15, 50, 12.5, 0.625),
        # The demand was right all along: by the user's hand, or by the meter's.
        ({"demand_divisor": 800}, 12_000, 15, 500, 1.25, 0.625),
        ({}, 1_200, 12, 500, 10, 0.5),
        ({"multiplier": 10, "demand_divisor": 10_000}, 12_000, 12, 500, 1, 0.5),
    ],
)
async def test_the_dials_repair_leaves_the_demand_right(
    rig, settings, counts, used, sent, per_1000_counts, demand
):
    node = await a_day_against_the_dial(rig, settings, counts, used, sent)
    await fix(rig, repair(rig, "divisor_suggested"))
    assert repairs(rig) == []
    await assert_reads(rig, node, per_1000_counts, demand)


async def test_the_user_may_know_that_the_demand_is_right(rig):
    node = await a_day_against_the_dial(rig, {}, 12_000, 15, 625)
    flows, issue = repairs_flow_manager(rig.hass), repair(rig, "divisor_suggested")
    form = await flows.async_init(DOMAIN, context={"issue_id": issue.issue_id})
    words = form["description_placeholders"]
    assert (words["demand"], words["corrected_demand"]) == ("0.625 kW", "0.78125 kW")
    await flows.async_configure(form["flow_id"], {"correct_demand": False})
    await assert_reads(rig, node, 1.25, 0.625)


@pytest.mark.parametrize(
    ("choice", "used", "sent", "per_1000_counts", "demand"),
    [("demand", 15, 50, 1.25, 0.625), ("total", 12, 5000, 1, 0.5)],
)
async def test_both_repairs_one_after_the_other(
    rig, choice, used, sent, per_1000_counts, demand
):
    if choice == "demand":
        node = await a_day_against_the_dial(rig, {}, 12_000, used, sent)
    else:
        settings = {"divisor": 100, "demand_divisor": 10_000}
        node = await a_day_against_the_dial(rig, settings, 12_000, used, sent)
    await fix(rig, repair(rig, "power_of_ten"), choice)
    await fix(rig, repair(rig, "divisor_suggested"))
    await assert_reads(rig, node, per_1000_counts, demand)


@pytest.mark.parametrize(("answer", "demand"), [(None, 0.5), (True, 0.625)])
async def test_the_form_offers_to_take_the_demand_along(rig, answer, demand):
    node = await adopt(rig, meter({0x0000: 0, DEMAND: 50}))
    await change_settings(rig, node, demand_divisor=100)
    form = await submit_settings(rig, node, divisor=800, demand_divisor=100)
    assert "correct_demand" in form["data_schema"].schema
    await rig.hass.config_entries.subentries.async_configure(
        form["flow_id"], {"correct_demand": answer} if answer else {}
    )
    assert subentry(rig, node).data["divisor"] == 800
    assert "correct_demand" not in subentry(rig, node).data
    await assert_reads(rig, node, 1.25, demand)


@pytest.mark.parametrize(
    "settings",
    [
        {"divisor": 800},
        {"divisor": 800, "demand_divisor": 90},
        {"multiplier": 2, "demand_divisor": 100},
    ],
)
async def test_the_form_does_not_ask_where_the_demand_changes_anyway(rig, settings):
    node = await adopt(rig, meter({DEMAND: 50}))
    await change_settings(rig, node, demand_divisor=100)
    form = await submit_settings(rig, node, **settings)
    assert "correct_demand" not in form["data_schema"].schema
