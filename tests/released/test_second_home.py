"""The home that commit 30e8fc3 stored opens whole, as its owner sees it."""

from decimal import Decimal
from itertools import pairwise
import struct

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.household import PRICE, with_recorder, zha_is_back
from tests.user import change_settings, number, repairs, statistics

from .owner import assert_entities_kept, assert_no_errors, call, exported, open_twice
from .second_home import (
    CHARGER,
    OLD_HEATER,
    OPENS_AT,
    RECORDING,
    STATUS,
    install_home,
    recorded,
)

pytestmark = [*with_recorder, pytest.mark.parametrize("start_time", [OPENS_AT])]

TOLD = recorded("told.json")
GARAGE = "sensor.simulated_garage_summation_delivered"
WORKSHOP = "sensor.simulated_workshop_energy_imported"
FRIDGE = "sensor.simulated_old_fridge_energy_imported"
METERING, CHANGE_SUPPLY, CANCEL = 0x0702, 0x0B, 0xFFFFFFFF


@pytest.fixture
def committed():
    return False


@pytest.fixture
async def home(rig, hass_storage, caplog, committed):
    home = await install_home(rig, hass_storage, committed=committed)
    await open_twice(rig, home)
    yield home
    assert_no_errors(caplog)


async def count_on(rig, node, counts):
    node.online = True
    node.metering.push({0x0000: node.metering[0x0000] + counts})
    await rig.advance(1)


async def assert_use(rig, statistic_id, *amounts):
    """The periods with any use have booked these, and the hours the same in all."""
    rows = await statistics(rig, statistic_id)
    hours = await statistics(rig, statistic_id, "hour")
    uses = [after["sum"] - before["sum"] for before, after in pairwise(rows)]
    assert [each for each in uses if abs(each) > 1e-6] == pytest.approx(amounts)
    by_end = {row["end"]: row["sum"] for row in rows}
    assert hours[-1]["sum"] == pytest.approx(by_end[hours[-1]["end"]])


async def sum_of(rig, statistic_id):
    return (await statistics(rig, statistic_id))[-1]["sum"]


async def test_entities_and_values(rig, home):
    heater = {"sensor.simulated_heater_energy_imported": OLD_HEATER}
    assert_entities_kept(rig, RECORDING, renamed=heater)
    for node, total in (
        (home.house, "20000"),
        (home.shed, "4711"),
        (home.garage, "5002"),
        (home.workshop, "80.15"),
        (home.attic, "2000"),
        (home.water, "90100"),
        (home.fridge, "0.5"),
        (home.heater, "0.25"),
    ):
        assert number(rig, node, 0x0000) == Decimal(total)
    assert number(rig, home.attic, "tier") == 1
    assert rig.state(home.water, "continuous_flow").state == "on"
    assert number(rig, home.house, "price") == Decimal("0.31")
    message = (await call(rig, home.house, "get_message"))["message"]
    assert message["text"] == "Meter check on Friday"
    assert await exported(rig, home.house) == [1.8] * 7 + [1]


@pytest.mark.parametrize("committed", [False, True])
async def test_the_pending_entry_is_carried_out_once_and_the_bill_stands(rig, home):
    await rig.advance(300)
    await count_on(rig, home.shed, 500)
    await rig.advance(900)
    await assert_use(rig, rig.entity_id(home.shed, 0x0000), 1, 1, 0.5)
    await assert_use(rig, rig.entity_id(home.shed, "cost"), 0.3, 0.3, 0.15)
    assert number(rig, home.shed, "cost") == Decimal("0.75")
    assert number(rig, home.shed, "bill") == Decimal("1.25")


async def test_a_jump_that_waits_is_taken_back_and_an_earlier_one_is_not_again(
    rig, home
):
    await count_on(rig, home.attic, 250)
    await count_on(rig, home.house, 250)
    await rig.advance(900)
    assert number(rig, home.attic, 0x0000) == Decimal("2000.25")
    await assert_use(rig, rig.entity_id(home.attic, 0x0000), 0.5, 0.5, 0.25)
    await assert_use(rig, rig.entity_id(home.house, 0x0000), 1, 0.25)


async def test_the_fix_is_undone_with_its_cost(rig, home):
    """The false zero came at 4,997.5 kWh, which were then booked as use."""
    await count_on(rig, home.garage, 500)
    await rig.advance(620)
    assert await sum_of(rig, GARAGE) == pytest.approx(14.5)
    assert await sum_of(rig, f"{GARAGE}_cost") == pytest.approx(14.5 * PRICE)
    assert (await call(rig, home.garage, "check_statistics"))["faults"] == []

    await call(rig, None, "undo_statistics_fix", fix_id=TOLD["fix"])
    await rig.advance(620)
    for name, price in ((GARAGE, 1), (f"{GARAGE}_cost", PRICE)):
        sums = [row["sum"] / price for row in await statistics(rig, name, "hour")]
        uses = [after - before for before, after in pairwise(sums)]
        assert uses == pytest.approx([*[0.5] * 19, 4998, *[0.5] * 4, 1.5, 0.5])
        assert await sum_of(rig, name) == pytest.approx(5012 * price)

    for spent in ("fix", "undone_fix"):
        with pytest.raises(HomeAssistantError):
            await call(rig, None, "undo_statistics_fix", fix_id=TOLD[spent])
    assert await sum_of(rig, GARAGE) == pytest.approx(5012)
    assert len((await call(rig, home.garage, "fix_statistics"))["faults"]) == 1
    assert await sum_of(rig, GARAGE) == pytest.approx(14.5)


async def test_correcting_the_past_is_finished_and_can_be_undone(rig, home):
    """Three times 500 counts at the wrong divisor, the last of them the remainder."""
    await count_on(rig, home.workshop, 200)
    await rig.advance(900)
    await assert_use(rig, WORKSHOP, 0.05, 0.05, 0.05, 0.02)
    await assert_use(rig, f"{WORKSHOP}_cost", 0.0125, 0.0125, 0.0125, 0.005)

    await call(rig, None, "undo_statistics_fix", fix_id=TOLD["correct_past"])
    await rig.advance(900)
    await assert_use(rig, WORKSHOP, 0.5, 0.5, 0.5, 0.02)
    await assert_use(rig, f"{WORKSHOP}_cost", 0.125, 0.125, 0.125, 0.005)


async def test_an_undo_also_drops_the_remainder_that_waits(rig, home):
    await call(rig, None, "undo_statistics_fix", fix_id=TOLD["correct_past"])
    await rig.advance(900)
    await assert_use(rig, WORKSHOP, 0.5, 0.5, 0.5)
    await assert_use(rig, f"{WORKSHOP}_cost", 0.125, 0.125, 0.125)


async def test_zha_gets_its_sensor_back_with_history_and_cost(rig, home):
    await count_on(rig, home.garage, 500)
    await rig.advance(620)
    await change_settings(rig, home.garage, keep_history=False)
    await zha_is_back(rig)
    assert rig.zha_state(home.garage).entity_id == GARAGE
    assert rig.entity_id(home.garage, 0) == "sensor.simulated_garage_energy_imported"
    await rig.advance(620)
    await count_on(rig, home.garage, 250)
    await rig.advance(620)
    assert await sum_of(rig, GARAGE) == pytest.approx(14.75)
    assert await sum_of(rig, f"{GARAGE}_cost") == pytest.approx(14.75 * PRICE)


async def test_one_replacement_carries_on_and_the_other_is_finished(rig, home):
    await rig.advance(620)
    await count_on(rig, home.fridge, 250)
    await count_on(rig, home.heater, 500)
    await rig.advance(620)
    assert rig.entity_id(home.fridge, 0x0000) == FRIDGE
    await assert_use(rig, FRIDGE, 0.5, 0.5, 0.5, 0.25)
    assert rig.entity_id(home.heater, 0x0000) == OLD_HEATER
    hours = [row["sum"] for row in await statistics(rig, OLD_HEATER, "hour")]
    assert hours[:4] == [0, 1, 2, 3]
    assert await sum_of(rig, OLD_HEATER) == pytest.approx(3.75)


async def test_the_load_stays_limited_until_its_time(rig, home):
    home.house.online = True
    level = rig.hass.states.get("sensor.charger_level")
    assert (float(level.state), level.attributes["reason"]) == (40, "limit")
    await rig.advance(600)
    assert float(rig.hass.states.get(CHARGER).state) == 40
    await rig.advance(300)
    assert float(rig.hass.states.get(CHARGER).state) == 100


async def test_the_peak_is_of_the_windows_before_the_stop(rig, home):
    """The House drew 2 kW until noon, and draws a tenth of that since."""
    home.house.online = True
    home.house.metering.push({0x0400: 200})
    await rig.advance(3600)
    assert number(rig, home.house, "demand_peak") == 2


async def test_what_changed_during_the_stop_is_an_event(rig, home):
    changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
    home.water.online = True
    home.water.metering.push({STATUS: 0})
    await rig.advance(5)
    assert [
        (told["event_type"], told["alarm"])
        for each in changes
        if each.data["entity_id"] == rig.entity_id(home.water, "events")
        and "alarm" in (told := each.data["new_state"].attributes)
    ] == [("alarm_cleared", "low_battery")]


async def test_the_dials_last_reading_suggests_a_divisor(rig, home):
    """It counts 12 kWh in a day, while the dial moves by 15."""
    rig.clock.skip(86400)
    await count_on(rig, home.shed, 12_000)
    await call(rig, home.shed, "set_reading", reading=4726.01)
    (issue,) = (e for e in repairs(rig) if e.translation_key == "divisor_suggested")
    assert issue.translation_placeholders["divisor"] == "800"


async def test_what_was_asked_of_the_meters(rig, home):
    async def result(name):
        return await call(rig, home.gas, "get_action_result", request_id=TOLD[name])

    divisor = (await result("answered"))["response"]["attributes"]["divisor"]
    assert divisor["raw"] == 1000
    assert (await result("queued"))["outcome"] == "waiting"
    home.gas.online = home.house.online = True
    await rig.run(home.british.mirror.wake())
    await rig.advance(1)
    assert (await result("queued"))["outcome"] == "done"

    home.house.metering.commands[CHANGE_SUPPLY] = lambda _: None
    await call(rig, home.house, "cancel_supply_change")
    (frame,) = rig.log.where(home.house, cluster=METERING, command=CHANGE_SUPPLY).sent
    _, event_id, _, implementation_time = struct.unpack_from("<4I", frame.zcl.payload)
    assert (event_id, implementation_time) == (834_839_760, CANCEL)
