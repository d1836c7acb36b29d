"""Registers that restart, run backwards, run away or stay zero."""

from decimal import Decimal

from homeassistant.components.repairs import repairs_flow_manager
import pytest

from simulator.metering import meter
from tests.user import DOMAIN, adopt, booked, change_settings, fix, number, repairs

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]

LITRES = {0x0000: 7, 0x0300: 7, 0x0302: 1, 0x0306: 2, 0x0400: None}


async def play(rig, node, *counts, key=0x0000):
    for count in counts:
        node.metering.push({key: count})
        await rig.advance(60)


async def started(rig, values):
    node = await adopt(rig, meter(values))
    await rig.advance(400)
    return node, rig.entity_id(node, 0x0000)


async def test_a_repair_offers_the_setting_for_a_valve_with_equal_runs(rig):
    node, entity_id = await started(rig, LITRES)
    await play(rig, node, 0, 7, 0, 7, 0, 7)
    (issue,) = repairs(rig)
    assert issue.translation_key == "counter_kind"
    await fix(rig, issue, "restarts")
    assert (before := await booked(rig, entity_id)) == pytest.approx(21)
    await play(rig, node, 0, 8, 0, 3, 9, 5)
    await rig.restart()
    await play(rig, node, 0, 7)
    assert await booked(rig, entity_id) - before == pytest.approx(8 + 9 + 5 + 7)
    assert not repairs(rig)
    assert rig.state(node, "events").attributes["event_type"] is None


async def test_a_net_meter_is_learned(rig):
    node, entity_id = await started(rig, {0x0000: 500_000})
    await play(rig, node, 500_020, 499_990, 499_960, 499_930, 499_950)
    assert not repairs(rig)
    await rig.advance(400)
    await play(rig, node, 499_900, 0, 499_850, 499_860, 499_850)
    await rig.restart()
    await play(rig, node, 499_890)
    assert await booked(rig, entity_id) == pytest.approx(0.02 + 0.02 + 0.01 + 0.04)
    assert await booked(rig, rig.entity_id(node, 0x0001)) == pytest.approx(0.11)
    # ZHA's own sensor has booked the false zero.
    assert [each.translation_key for each in repairs(rig)] == ["spoiled_statistics"]
    assert rig.state(node, "events").attributes["event_type"] is None


async def test_the_repair_of_a_runaway_goes_with_its_device(rig):
    node, _ = await started(rig, {0x0000: 1000})
    await play(rig, node, *range(10**8, 10**9, 10**8))
    assert [each.translation_key for each in repairs(rig)] == ["total_runs_away"]
    await rig.remove(node)
    assert repairs(rig) == []


async def test_a_runaway_is_a_repair_and_is_booked_once_the_user_allows_it(rig):
    node, entity_id = await started(rig, {0x0000: 0x1000})
    await play(rig, node, *(0x1000 + 10_000 * n for n in range(1, 13)))
    (issue,) = repairs(rig)
    assert issue.translation_placeholders["held"] == "54.096 kWh"
    await change_settings(rig, node, max_rate=700)
    await play(rig, node, 0x1000 + 130_000)
    assert await booked(rig, entity_id) == pytest.approx(130)
    assert not repairs(rig)


async def test_a_total_of_zero_is_the_sum_of_its_tiers(rig):
    node, entity_id = await started(rig, {0x0000: 0, 0x0100: 4000, 0x0102: 6_000_000})
    await play(rig, node, 6_000_040, 0, 6_000_080, key=0x0102)
    await rig.restart()
    await play(rig, node, 4020, key=0x0100)
    assert number(rig, node, 0x0000) == Decimal("6004.1")
    await play(rig, node, 6_004_150)
    assert await booked(rig, entity_id) == pytest.approx(0.15)
    assert not repairs(rig)


async def test_each_leap_gets_its_own_question_unless_readings_answer_it(rig):
    node, entity_id = await started(rig, {0x0000: 1000})
    await play(rig, node, 1010, 51_000, 51_010, 51_020, 51_030, 900_000, 900_010)
    flows = repairs_flow_manager(rig.hass)

    async def open_repair():
        (issue,) = (
            e for e in repairs(rig) if e.translation_key != "spoiled_statistics"
        )
        return await flows.async_init(DOMAIN, context={"issue_id": issue.issue_id})

    async def say_used(menu):
        answer = {"next_step_id": "used"}
        return (await flows.async_configure(menu["flow_id"], answer))["reason"]

    first = await open_repair()
    assert first["description_placeholders"]["amount"] == "49.99 kWh"
    assert await say_used(first) == "another_question"
    second = await open_repair()
    assert second["description_placeholders"]["amount"] == "848.97 kWh"
    await play(rig, node, 51_060, 51_070)
    assert await say_used(second) == "settled"
    assert await booked(rig, entity_id) == pytest.approx(50.07)
    assert number(rig, node, 0x0000) == Decimal("51.07")
