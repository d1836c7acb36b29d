"""Supply control through real ZHA."""

import struct
import time

from homeassistant.components.logbook.helpers import async_determine_event_types
from homeassistant.components.logbook.processor import EventProcessor
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.se_metering.protocol import commands
from simulator.household import gas_meter
from tests.harness.commands import Home, iso

RESET, CHANGE, LOCAL, POLICY, THRESHOLD = range(0x0A, 0x0F)
OFF, ARMED, ON = range(3)
CALLS = {
    "change_supply": {"status": "off"},
    "cancel_supply_change": {},
    "local_change_supply": {"status": "off_armed"},
    "set_supply_policy": {
        "tamper": False,
        "depletion": "off_armed",
        "uncontrolled_flow": True,
        "load_limit": "unchanged",
    },
    "reset_load_limit_counter": {},
    "set_uncontrolled_flow_threshold": {
        "threshold": 0.6,
        "stabilisation_period": 2.5,
        "measurement_period": 300,
    },
}


def changed(previous, status):
    return "supply_changed", {"status": status, "previous": previous}


def commands_sent(home):
    return [len(home.sent(command)) for command in range(RESET, THRESHOLD + 1)]


@pytest.fixture
async def home(rig):
    return await Home.start(rig, allow_supply_control=True)


async def test_only_for_administrators_who_have_allowed_it(
    rig, hass_admin_user, hass_read_only_user
):
    home = await Home.start(rig)
    assert not rig.hass.states.async_entity_ids("switch")
    assert rig.state(home.node, "reconnect_supply").state == "unavailable"
    home.server.supply.switch(ARMED)
    await rig.advance(5)
    assert rig.state(home.node, "reconnect_supply").state == "unknown"

    for action, data in CALLS.items():
        assert await home.refuses(action, **data) == "supply_control_not_allowed"
    with pytest.raises(ServiceValidationError, match="Supply control is off"):
        await home.press("reconnect_supply")

    await home.configure(allow_supply_control=True)
    # A user who may control every entity, and yet is no administrator.
    hass_read_only_user.mock_policy({"entities": True})
    user = Context(user_id=hass_read_only_user.id)
    admin_only = CALLS | {
        "set_alarm_mask": {},
        "schedule_snapshot": {"every": 1, "period_unit": "day"},
    }
    for action, data in admin_only.items():
        with pytest.raises(Unauthorized):
            await home.call(action, user, **data)
    with pytest.raises(Unauthorized):
        await home.press("reconnect_supply", user)
    await home.press("fast_poll", user)
    assert commands_sent(home) == [0] * 5

    await home.press("reconnect_supply", Context(user_id=hass_admin_user.id))
    assert home.server.supply.status == ON
    assert rig.state(home.node, "reconnect_supply").state == "unavailable"


async def test_changes_now(rig, home):
    supply = home.server.supply
    assert await home.call("change_supply", status=False) == {"status": "off"}
    assert supply.status == OFF
    assert rig.state(home.node, 0x0014).state == "off"
    assert await home.fails("local_change_supply", status="on") == "not_authorized"
    assert await home.refuses("local_change_supply", status="off") == "schema"

    supply.provider_id = 77
    assert await home.fails("change_supply", status="on") == "not_authorized"
    armed = {"status": "off_armed"}
    assert await home.call("change_supply", **armed, provider_id="0x4d") == armed
    assert await home.call("local_change_supply", status=True) == {"status": "on"}
    await home.configure(allow_supply_control=True, provider_id=77)
    assert await home.call("change_supply", **armed) == armed
    await rig.advance(0)
    assert [each for each in home.took_events() if each[0] == "supply_changed"] == [
        changed("on", "off"),
        changed("off", "off_armed"),
        changed("off_armed", "on"),
        changed("on", "off_armed"),
    ]
    event_ids = [struct.unpack_from("<I", each, 4)[0] for each in home.sent(CHANGE)]
    assert event_ids == sorted(set(event_ids))

    # A meter that only acknowledges, and takes its time to switch.
    home.metering.misbehaviour.reporting = "never_sent"

    def slowly(status):
        return lambda _: home.node.timers.later(2, lambda: supply.switch(status)) and 0

    home.metering.commands |= {CHANGE: slowly(OFF), LOCAL: slowly(ON)}
    assert await home.call("change_supply", status="off") == {"status": "off"}
    assert await home.call("local_change_supply", status="on") == {"status": "on"}
    del home.metering[0x0014]
    home.metering.commands[CHANGE] = lambda _: 0
    assert await home.fails("change_supply", status="off") == "supply_unconfirmed"


async def test_an_unanswered_command_is_never_repeated(rig, home):
    def lose(what):
        rig.log.clear()
        rig.network.interference.drop = lambda frame: frame.zcl and what(frame)

    home.metering.misbehaviour.reporting = "never_sent"
    await home.call("change_supply", status="off", at=iso(time.time() + 86400))
    lose(lambda frame: not frame.zcl.general)
    for action, data in CALLS.items():
        assert await home.fails(action, **data) == "outcome_unknown_on"
    assert commands_sent(home) == [1, 2, 1, 1, 1]

    # It arrives, and only the answer is lost.
    lose(lambda frame: frame.source and not frame.zcl.general)
    assert await home.fails("change_supply", status="off") == "outcome_unknown_off"
    assert rig.state(home.node, 0x0014).state == "off"
    armed = {"status": "off_armed"}
    assert await home.fails("change_supply", **armed) == "outcome_unknown_off_armed"

    lose(lambda _: True)
    assert await home.fails("change_supply", status="on") == "outcome_unknown"
    rig.network.interference.drop = None
    await rig.restart(downtime=60)
    await rig.advance(600)
    assert commands_sent(home) == [0, 1, 0, 0, 0]
    assert home.server.supply.status == ARMED


async def test_a_pending_change_survives_and_can_be_cancelled(rig, home):
    supply = home.server.supply

    async def cut_in(seconds):
        return await home.call(
            "change_supply", status="off", at=iso(time.time() + seconds)
        )

    assert await home.refuses("cancel_supply_change") == "nothing_pending"
    past = {"status": "off", "at": iso(time.time() - 5)}
    assert await home.refuses("change_supply", **past) == "time_in_the_past"

    assert await cut_in(600) == {"status": None}
    await home.reload()
    await rig.restart(downtime=60)
    assert supply.pending
    assert await home.call("cancel_supply_change") == {}
    await rig.advance(600)
    assert (supply.pending, supply.status, len(home.sent(CHANGE))) == (None, ON, 2)
    assert home.took_events() == []

    # One whose acceptance never reached us can be cancelled too.
    rig.network.interference.drop = lambda frame: (
        frame.source and frame.zcl.command == 11
    )
    later = {"status": "off", "at": iso(time.time() + 600)}
    assert await home.fails("change_supply", **later) == "outcome_unknown_on"
    rig.network.interference.drop = None
    # So can those that the meter has stopped listing.
    for _ in range(7):
        home.metering[0x0B00] = 0xFFFFFFFF
        await cut_in(900)
    assert await home.refuses("change_supply", **later) == "too_many_pending"
    supply.provider_id = 5
    assert await home.fails("cancel_supply_change") == "not_authorized"
    supply.provider_id = 0
    # The first withdrawal is lost, which must not keep the others back.
    rig.log.clear()
    rig.network.interference.drop = lambda _: not home.sent(CHANGE)
    assert await home.fails("cancel_supply_change") == "outcome_unknown_on"
    assert (supply.pending, len(home.sent(CHANGE))) == (None, 8)
    assert await home.fails("cancel_supply_change") == "nothing_pending_on_meter"
    assert len(home.sent(CHANGE)) == 9
    rig.network.interference.drop = None

    # A refused one is not pending; nor is one that the meter has dropped.
    home.node.clock_error = 3600
    assert await home.fails("change_supply", **later) == "invalid_value"
    assert await home.refuses("cancel_supply_change") == "nothing_pending"
    home.meter.clock_drift = 3600
    await cut_in(60)
    supply.pending = None
    assert await home.fails("cancel_supply_change") == "nothing_pending_on_meter"


async def test_a_pending_change_is_seen_through(rig, home):
    supply = home.server.supply
    home.metering.misbehaviour.reporting = "never_sent"

    async def change_in(seconds, status):
        await home.call("change_supply", status=status, at=iso(time.time() + seconds))

    def supply_events():
        return [each for each in home.took_events() if each[0] == "supply_changed"]

    await change_in(60, "off")
    await home.reload()
    await rig.advance(61)
    assert supply_events() == [changed("on", "off")]
    assert await home.refuses("cancel_supply_change") == "nothing_pending"

    # A late copy of that response changes nothing.
    (response,) = rig.log.where(command=0x0C).received
    await home.call("change_supply", status="on")
    home.metering.send_raw(response.data)
    home.metering.send_raw(response.data[:8])
    await rig.advance(1)
    assert supply_events() == [changed("off", "on")]

    # The response is lost, and the meter's clock is two minutes behind.
    home.node.clock_error = -120
    await change_in(60, "off_armed")
    rig.network.interference.drop = lambda frame: frame.zcl and not frame.zcl.general
    await rig.advance(100)
    assert supply.status == ON
    await rig.advance(280)
    assert supply_events() == [changed("on", "off_armed")]
    assert await home.refuses("cancel_supply_change") == "nothing_pending"


async def test_a_response_that_is_early_or_late_is_not_the_status(rig, home):
    supply, obey = home.server.supply, home.metering.commands[CHANGE]
    home.metering.misbehaviour.reporting = "never_sent"

    def response_to(payload):
        return payload[:8] + payload[12:17]

    def promise(request):
        obey(request)
        request.reply(0x0C, response_to(request.payload))

    home.metering.commands[CHANGE] = promise
    later = {"status": "off", "at": iso(time.time() + 600)}
    assert await home.call("change_supply", **later) == {"status": None}
    await rig.advance(30)
    home.metering.commands[CHANGE] = obey
    await home.call("cancel_supply_change")
    assert (supply.pending, home.took_events()) == (None, [])

    rig.network.interference.drop = lambda frame: frame.source and not frame.zcl.general
    assert await home.fails("change_supply", status="off") == "outcome_unknown_off"
    held_up = response_to(home.sent(CHANGE)[-1])
    rig.network.interference.drop = None
    await home.call("change_supply", status="on")
    await rig.advance(0)
    home.took_events()
    home.metering.send(0x0C, held_up)
    await rig.advance(1)
    assert rig.state(home.node, 0x0014).state == "on"
    assert "supply_changed" not in dict(home.took_events())


async def test_settings_of_a_gas_valve(rig):
    home = await Home.start(rig, gas_meter(), allow_supply_control=True)
    values = home.metering

    async def call(action, **data):
        assert await home.call(action, **CALLS[action] | data) == {}

    await call("set_supply_policy")
    assert [values[each] for each in (0x0607, 0x0608, 0x0609, 0x0605)] == [0, 1, 2, 3]
    values[0x0606] = 4
    await call("reset_load_limit_counter")
    assert values[0x0606] == 0

    action = "set_uncontrolled_flow_threshold"
    for threshold, fields in (
        (0.6, [6, 1, 1, 10]),
        (0, [0, 1, 1, 1]),
        (1.2345, [12345, 1, 1, 10000]),
        (250000, [25000, 1, 10, 1]),
    ):
        await call(action, threshold=threshold)
        assert [values[each] for each in range(0x0B10, 0x0B16)] == [*fields, 25, 300]
        read = await home.call("read_attributes", attributes=[0x0B10])
        shown = read["attributes"]["uncontrolled_flow_threshold"]
        assert (shown["value"], shown["unit"]) == (threshold, "m³/h")
    precise = CALLS[action] | {"threshold": 123.456}
    assert await home.refuses(action, **precise) == "threshold_too_precise"
    assert (
        await home.refuses(action, **CALLS[action] | {"threshold": "nan"}) == "schema"
    )


async def test_logbook_shows_who_asked(recorder_mock, rig, hass_admin_user):
    hass, start = rig.hass, dt_util.utcnow()
    home = await Home.start(rig, allow_supply_control=True)
    hass.config.components.add("frontend")
    device_id = rig.device_id(home.node)
    automation = {
        "alias": "Night saver",
        "triggers": {"trigger": "event", "event_type": "bedtime"},
        "actions": [
            # The logbook orders by time, which virtual time would leave equal.
            {"delay": 1},
            {
                "action": "se_metering.change_supply",
                "data": {"device_id": device_id, "status": "off_armed"},
            },
        ],
    }
    assert await async_setup_component(hass, "automation", {"automation": automation})
    assert await async_setup_component(hass, "logbook", {})
    hass.bus.async_fire("bedtime")
    await rig.advance(5)
    await home.press("reconnect_supply", Context(user_id=hass_admin_user.id))
    await rig.advance(5)
    home.metering.commands[commands.ChangeSupply.ID] = lambda _: 0x7E
    assert await home.fails("change_supply", status="off") == "not_authorized"
    await rig.advance(5)
    await async_wait_recording_done(hass)

    # The whole logbook, and the one on the device's page.
    on_device = [rig.entity_id(home.node, "events")], [device_id]
    for entities, devices in ((None, None), on_device):
        kinds = async_determine_event_types(hass, entities, devices)
        processor = EventProcessor(hass, kinds, entities, devices)
        entries = await recorder_mock.async_add_executor_job(
            processor.get_events, start, dt_util.utcnow()
        )
        cut, restored, *refused = (
            each for each in entries if "Request" in each.get("message", "")
        )
        assert cut["message"] == "Request to switch the supply off (armed)"
        assert cut["context_name"] == "Night saver"
        assert restored["message"] == "Request to switch the supply on"
        assert restored["context_user_id"] == hass_admin_user.id
        asked, outcome = sorted(each["message"] for each in refused)
        assert asked == "Request to switch the supply off"
        assert outcome.startswith(f"{asked} failed. Simulated Meter ")
