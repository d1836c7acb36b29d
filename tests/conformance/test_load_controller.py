"""The auxiliary proportional controller: ESMETS 5.29.1, a test for each clause.

The standard's commands are our actions, its event log is the logbook, its alerts are
our event, and its calendar is a schedule helper. Times are minutes from now.
"""

from datetime import timedelta

from homeassistant.components.recorder import get_instance
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest

from tests.loads.home import BATTERY, CHARGER, SCHEDULE, Home

DAY = 24 * 60
BLOCKS = [("13:00", "14:00", 30), ("14:00", "15:00", 80), ("16:00", "17:00", None)]


@pytest.fixture
async def home(rig):
    home = await Home.start(rig, blocks=BLOCKS)
    await home.add(CHARGER, schedule=SCHEDULE)
    await home.add(BATTERY, direction="input")
    await home.value_at(12, 1)
    yield home
    await home.close()


@pytest.fixture
async def logbook(recorder_mock, home, hass_ws_client, hass_admin_user):
    """Return a function that gives our rows in the charger's logbook."""
    hass = home.hass
    hass.config.components.add("frontend")
    assert await async_setup_component(hass, "logbook", {})

    async def rows():
        await home.rig.advance(10)
        await get_instance(hass).async_block_till_done()
        token = await hass.auth.async_create_refresh_token(hass_admin_user, "test")
        client = await hass_ws_client(hass, hass.auth.async_create_access_token(token))
        since = (dt_util.utcnow() - timedelta(days=1)).isoformat()
        await client.send_json_auto_id(
            {"type": "logbook/get_events", "start_time": since, "entity_ids": [CHARGER]}
        )
        found = (await client.receive_json())["result"]
        await client.close()
        return [each["message"] for each in found if "message" in each]

    return rows


async def test_5_29_1_1_the_level_is_not_exceeded_at_any_time_in_the_period(home):
    await home.set_level(90, start=20, end=40)
    await home.limit(50, end=150)
    await home.boost(5)
    await home.by_hand(CHARGER, 100)
    assert max([await home.value_after(1) for _ in range(149)]) == 50


async def test_5_29_1_1_input_and_output_are_separate(home):
    await home.boost(10)
    await home.limit(20, end=30, entity_id=BATTERY)
    assert (home.value(BATTERY), home.shown()) == (20, (100, "boost"))
    await home.limit(60, end=60)
    assert (home.value(BATTERY), home.value()) == (20, 60)
    assert await home.refusal(home.boost(10, BATTERY)) == "load_is_input"


async def test_5_29_1_1_a_period_of_more_than_24_hours_is_rejected(home):
    too_long = home.limit(50, start=10, end=10 + DAY + 1 / 60)
    assert await home.refusal(too_long) == "load_period_too_long"
    assert await home.limit(50, start=0, end=DAY) == 50


async def test_5_29_1_1_i_the_command_and_its_outcome_are_recorded(logbook, home):
    await home.limit(50, end=30)
    await home.refusal(home.limit(101, end=30))
    period = "from 2026-06-15 12:01 to 2026-06-15 12:31"
    assert await logbook() == [
        f"Limit of 50 % {period}: now 50 % until 2026-06-15 12:31 (a limit)",
        f"Limit of 101 % {period} refused: the level is not from 0 to 100",
    ]


async def test_5_29_1_1_ii_the_state_shows_the_resulting_level_at_once(home):
    assert await home.limit(50, end=30) == 50
    assert home.shown() == (50, "limit")
    assert home.sensor().attributes["until"] == "2026-06-15T12:31:01+00:00"


async def test_5_29_1_1_iii_an_alert_gives_the_time_the_level_and_the_period(home):
    await home.limit(50, start=10, end=30)
    (alert,) = home.events
    assert f"{alert.time_fired:%H:%M %Z}" == "12:01 UTC"
    assert (alert.data["entity_id"], alert.data["level"]) == (CHARGER, 100)
    assert alert.data["command"] == {
        "level": 50,
        "start": "2026-06-15T12:11:01+00:00",
        "end": "2026-06-15T12:31:01+00:00",
    }


async def test_5_29_1_1_a_new_period_ends_the_running_one(home):
    await home.limit(20, end=50)
    assert await home.limit(60, end=10) == 60
    assert await home.limit(40, start=10, end=20) == 100
    assert [await home.value_after(10) for _ in range(3)] == [40, 100, 100]


async def test_5_29_1_1_iv_a_limit_acts_at_once_within_its_period(home):
    await home.limit(50, start=-10, end=10)
    assert home.value() == 50


async def test_5_29_1_1_v_a_future_limit_acts_at_its_start(home):
    await home.set_level(70, end=50)
    await home.limit(80, start=10, end=20)
    assert await home.value_after(9.9) == 70
    assert await home.value_after(0.1) == 80


async def test_5_29_1_1_vi_a_limit_acts_again_at_each_calendar_entry(home):
    await home.set_level(10, start=30, end=200)
    await home.limit(50, end=200)
    assert await home.value_at(12, 59) == 10
    assert await home.value_at(13, 0) == 30
    assert await home.value_at(14, 0) == 50


async def test_5_29_1_1_a_limit_ends_the_setting_period(home):
    await home.set_level(20, end=50)
    assert await home.limit(60, end=10) == 60
    assert await home.value_after(10) == 100


async def test_5_29_1_1_in_a_boost_the_level_is_the_commands(home):
    assert await home.value_at(13, 0) == 30
    await home.boost(10)
    assert await home.limit(60, end=30) == 60
    assert await home.value_after(29) == 60


async def test_5_29_1_1_vii_the_command_holds_where_it_is_the_lesser(home):
    assert await home.value_at(14, 0) == 80
    await home.limit(60, end=30)
    assert (home.value(), home.shown()) == (60, (60, "limit"))


async def test_5_29_1_1_viii_the_calendar_holds_where_it_is_the_lesser(home):
    assert await home.value_at(13, 0) == 30
    await home.limit(60, end=30)
    assert (home.value(), home.shown()) == (30, (30, "schedule"))


async def test_5_29_1_1_a_change_of_the_level_is_recorded(logbook, home):
    await home.limit(50, start=10, end=30)
    await home.value_after(31)
    assert (await logbook())[1:] == [
        "Now 50 % until 2026-06-15 12:31 (a limit)",
        "Now 100 % (nothing holds it back)",
    ]


async def test_5_29_1_1_a_period_that_is_past_ends_at_once(home):
    await home.limit(20, end=50)
    assert await home.limit(10, start=-20, end=-10) == 100
    assert home.value() == 100


async def test_5_29_1_1_ix_a_paused_boost_resumes_with_its_remaining_time(home):
    await home.value_at(13, 0)
    await home.boost(15)
    await home.value_after(5)
    await home.limit(60, end=20)
    assert await home.value_after(20) == 100
    assert await home.value_after(9.9) == 100
    assert await home.value_after(0.2) == 30


async def test_5_29_1_1_x_a_the_end_gives_the_calendars_level_or_the_maximum(home):
    await home.limit(10, end=70)
    assert await home.value_after(70) == 30
    await home.limit(10, end=180)
    # This block defines no level.
    assert await home.value_after(180) == 100


async def test_5_29_1_1_x_b_the_end_sends_an_alert(home):
    await home.limit(10, end=70)
    await home.value_after(70)
    assert home.changes() == [(10, "limit"), (30, "schedule")]
    assert f"{home.events[-1].time_fired:%H:%M}" == "13:11"


async def test_5_29_1_1_xi_the_end_leaves_an_active_setting_alone(home):
    await home.set_level(20, start=10, end=40)
    await home.limit(50, end=20)
    assert await home.value_after(19) == 20
    before = home.changes()
    assert await home.value_after(2) == 20
    assert home.changes() == before


async def test_5_29_1_2_input_and_output_are_separate(home):
    await home.boost(10)
    await home.limit(50, end=30)
    assert await home.set_level(70, end=30, entity_id=BATTERY) == 70
    assert (home.value(BATTERY), home.value()) == (70, 50)
    await home.limit(40, end=30, entity_id=BATTERY)
    refused = home.set_level(10, end=30, entity_id=BATTERY)
    assert await home.refusal(refused) == "load_is_limited"


async def test_5_29_1_2_a_period_of_more_than_24_hours_is_rejected(home):
    too_long = home.set_level(50, end=DAY + 1 / 60)
    assert await home.refusal(too_long) == "load_period_too_long"
    assert await home.set_level(50, start=0, end=DAY) == 50


async def test_5_29_1_2_i_the_command_and_its_outcome_are_recorded(logbook, home):
    await home.set_level(50, end=30)
    await home.boost(10)
    await home.refusal(home.set_level(40, end=30))
    await home.boost(0)
    period = "from 2026-06-15 12:01 to 2026-06-15 12:31"
    assert await logbook() == [
        f"Level of 50 % {period}: now 50 % until 2026-06-15 12:31 (a set level)",
        "Boost of 10 min: now 100 % until 2026-06-15 12:11 (a boost)",
        f"Level of 40 % {period} refused: a boost is running",
        "End of the boost: now 50 % until 2026-06-15 12:31 (a set level)",
    ]


async def test_5_29_1_2_ii_the_state_shows_the_resulting_level(home):
    await home.set_level(50, end=30)
    assert home.shown() == (50, "setting")


async def test_5_29_1_2_a_boost_makes_the_command_fail(home):
    await home.boost(10)
    assert await home.refusal(home.set_level(50, end=30)) == "load_is_boosted"
    assert await home.value_after(11) == 100


async def test_5_29_1_2_a_limit_makes_the_command_fail(home):
    await home.limit(60, end=10)
    refused = home.set_level(50, start=20, end=30)
    assert await home.refusal(refused) == "load_is_limited"
    assert await home.value_after(25) == 100


async def test_5_29_1_2_a_new_period_ends_the_running_one(home):
    await home.set_level(20, end=50)
    assert await home.set_level(40, start=10, end=20) == 100
    assert [await home.value_after(10) for _ in range(3)] == [40, 100, 100]


async def test_5_29_1_2_a_setting_acts_at_once_within_its_period(home):
    assert await home.value_at(13, 0) == 30
    await home.set_level(70, start=-10, end=10)
    assert home.value() == 70


async def test_5_29_1_2_a_future_setting_acts_at_its_start(home):
    await home.set_level(70, start=10, end=20)
    assert await home.value_after(9.9) == 100
    assert await home.value_after(0.1) == 70


async def test_5_29_1_2_the_end_gives_the_calendars_level_or_the_maximum(home):
    await home.set_level(70, end=10)
    assert await home.value_after(10) == 100
    await home.set_level(70, end=60)
    assert await home.value_after(60) == 30


async def test_5_29_1_2_a_period_that_is_past_ends_at_once(home):
    await home.set_level(20, end=50)
    assert await home.set_level(10, start=-20, end=-10) == 100
    assert home.value() == 100
