"""Actions on a meter that sleeps."""

import asyncio
import struct
import time

from homeassistant.core import Context, CoreState
from homeassistant.exceptions import Unauthorized
import pytest

from custom_components.se_metering.sources.zha.mirror.feature import Mirroring
from simulator import household
from tests.harness.commands import iso
from tests.mirror.estate import (
    COMPLETE,
    METERING,
    British,
    Harness,
    Sleeper,
    sent_in_its_sleep,
    start,
)
from tests.user import errors_logged, statistics, subentry

ALLOWED = {"allow_supply_control": True}
STAY_AWAKE = 4
TAKE_SNAPSHOT, CHANGE_SUPPLY = 0x05, 0x0B
OFF, ARMED, ON = range(3)
POLICY = dict.fromkeys(
    ("tamper", "depletion", "uncontrolled_flow", "load_limit"), "off"
)
THRESHOLD = {"threshold": 2, "stabilisation_period": 1, "measurement_period": 60}


def lose(rig, wanted, times=1):
    """Lose the first frames for which `wanted` is true."""
    left = iter(range(times))
    rig.network.interference.drop = lambda frame: (
        frame.zcl is not None and wanted(frame) and next(left, None) is not None
    )


def is_command(frame, command):
    zcl = frame.zcl
    return not frame.source and not zcl.general and zcl.command == command


def delivered(rig, command):
    frames = rig.log.where(cluster=METERING, command=command).sent
    return [frame.zcl.payload for frame in frames if frame.fate == "delivered"]


@pytest.mark.parametrize(("scheme", "flags_are_sent"), [(1, False), (2, True)])
async def test_each_action_raises_its_flag_and_ends_in_an_event(
    rig, scheme, flags_are_sent, caplog
):
    home = await Sleeper.start(
        rig, settings=ALLOWED, scheme=scheme, flags_are_sent=flags_are_sent
    )
    seen = []

    async def note():
        seen.append(home.client.flags[0] & ~0x4000)

    home.client.on_flags.append(note)
    for action, data, bit in (
        ("read_attributes", {"attributes": "divisor"}, STAY_AWAKE),
        ("get_profile", {"count": 60}, STAY_AWAKE),
        ("take_snapshot", {}, STAY_AWAKE),
        ("get_snapshots", {}, 22),
        ("schedule_snapshot", {"every": 1, "period_unit": "month"}, STAY_AWAKE),
        (
            "start_sampling",
            {"sample_type": "consumption_delivered", "interval": 5, "max_samples": 9},
            STAY_AWAKE,
        ),
        ("get_samples", {"sample_id": 2}, 23),
        ("stop_sampling", {"sample_id": 2}, STAY_AWAKE),
        ("set_alarm_mask", {"disable": "low_battery"}, STAY_AWAKE),
        ("change_supply", {"status": "off_armed"}, 18),
        ("local_change_supply", {"status": "on"}, 19),
        ("change_supply", {"status": "off", "at": iso(time.time() + 9000)}, 18),
        ("cancel_supply_change", {}, 18),
        ("set_uncontrolled_flow_threshold", THRESHOLD, 20),
        ("set_supply_policy", POLICY, STAY_AWAKE),
        ("reset_load_limit_counter", {}, STAY_AWAKE),
    ):
        seen.clear()
        rig.log.clear()
        request = await home.queue(action, **data)
        await rig.advance(20)
        assert (rig.log, home.pending()) == ([], [action])
        await home.wake()
        assert (action, seen[0], seen[-1]) == (action, 1 << bit, 0)
        result = home.results()[request]
        assert (result["action"], result["outcome"]) == (action, "done"), result
        assert not sent_in_its_sleep(rig)
    assert (home.server.supply.status, home.server.supply.pending) == (ON, None)
    assert await home.refuses("request_fast_poll") == "fast_poll_of_mirror"
    assert not errors_logged(caplog)


async def test_supply_commands_keep_their_order_and_can_be_taken_back(rig):
    home = await Sleeper.start(rig, settings=ALLOWED)
    first = await home.queue("change_supply", status="off_armed")
    second = await home.queue("local_change_supply", status="on")
    await rig.restart()
    await home.wake()
    results = home.results()
    assert [(key, each["response"]["status"]) for key, each in results.items()] == [
        (first, "off_armed"),
        (second, "on"),
    ]

    assert await home.refuses("cancel_supply_change") == "nothing_pending"
    cut, read = [
        await home.queue("change_supply", status="off"),
        await home.queue("get_snapshots"),
    ]
    cancel = await home.queue("cancel_supply_change")
    assert home.outcomes() == {cut: "cancelled", cancel: "done"}
    assert await home.refuses("cancel_queued_action", request_id=cut) == "not_queued"
    assert await home.call("cancel_queued_action") == {"cancelled": [read]}

    revoked = await home.queue("change_supply", status="off")
    await home.configure()
    await home.wake()
    assert home.results()[revoked]["error"] == "supply_control_not_allowed"
    assert home.server.supply.status == ON


@pytest.mark.parametrize("late", ["asleep", "restart", "last seconds", "clock jump"])
async def test_a_supply_command_is_never_delivered_after_its_expiry(rig, late):
    home = await Sleeper.start(rig, settings=ALLOWED, interval=86400)
    request = await home.queue("change_supply", status="off")
    if late == "restart":
        await rig.restart(downtime=7300)
    elif late == "clock jump":
        # Timers stand still while a host is suspended; the time of day does not.
        (queued,) = rig.entry.runtime_data.feature(Mirroring).store.requests[
            home.meter.id
        ]
        queued.expires_at -= 7200
    else:
        await rig.advance(7300 if late == "asleep" else 7180)
    await home.wake()
    assert home.outcomes() == {request: "expired"}
    assert home.sent(CHANGE_SUPPLY) == []
    assert home.pending() == []


async def test_other_actions_wait_a_day_or_three_wakes(rig):
    rig.zha_housekeeping = 3600
    home = await Sleeper.start(rig, interval=43200)
    home.node.online = False
    request = await home.queue("take_snapshot")
    await rig.advance(35 * 3600)
    assert home.outcomes() == {}
    await rig.advance(3600)
    assert home.outcomes() == {request: "expired"}


async def test_a_lost_command_goes_again_but_a_delivered_one_never(rig):
    home = await Sleeper.start(rig, settings=ALLOWED)
    air = rig.network.interference
    for action, data, command in (
        ("take_snapshot", {}, TAKE_SNAPSHOT),
        ("change_supply", {"status": "off"}, CHANGE_SUPPLY),
    ):
        for mishap, outcome in (
            ("command", "done"),
            ("ack", "done"),
            ("reply", "failed"),
        ):
            rig.log.clear()
            air.drop, air.acknowledgement_loss = None, float(mishap == "ack")
            if mishap == "command":
                lose(rig, lambda frame, command=command: is_command(frame, command))
            elif mishap == "reply":
                replies = (0x05, 0x0C)
                lose(rig, lambda f, ids=replies: f.source and f.zcl.command in ids)
            request = await home.queue(action, **data)
            await home.wake()
            assert (mishap, home.outcomes()) == (mishap, {request: outcome})
            assert len(delivered(rig, command)) == 1
            assert not sent_in_its_sleep(rig)

    # With the acknowledgement and the reply both lost, the meter does not ask again.
    rig.log.clear()
    air.acknowledgement_loss = 1
    lose(rig, lambda frame: frame.source and frame.zcl.command == 0x0C)
    request = await home.queue("change_supply", status="on")
    await home.wake()
    assert home.results()[request]["error"] == "outcome_unknown_on"
    assert len(home.sent(CHANGE_SUPPLY)) == 1

    air.acknowledgement_loss = 0
    lose(rig, lambda frame: is_command(frame, TAKE_SNAPSHOT), times=99)
    request = await home.queue("take_snapshot")
    await home.wake()
    assert home.results()[request]["error"] == "no_answer"


@pytest.mark.parametrize("stop", ["restart", "crash"])
async def test_a_stop_in_mid_delivery_repeats_only_what_is_harmless(
    rig, hass_storage, stop
):
    home = await Sleeper.start(rig, settings=ALLOWED)
    on_disk = []

    def note_disk(frame):
        if frame.zcl and is_command(frame, CHANGE_SUPPLY):
            on_disk.append(hass_storage["se_metering.mirrors"])

    rig.network.taps.append(note_disk)
    lose(rig, lambda frame: frame.source and frame.zcl.command == 0x0C)
    cut = await home.queue("change_supply", status="off")
    read = await home.queue("get_snapshots")
    home.client.wake_soon()
    await rig.until(lambda: home.server.supply.status == OFF)
    assert await home.refuses("cancel_queued_action", request_id=cut) == "not_queued"
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    if stop == "crash":
        (hass_storage["se_metering.mirrors"],) = on_disk
    await rig.advance(120)
    home.server.supply.switch(ON)

    rig.hass.set_state(CoreState.starting)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(5)
    assert home.outcomes() == {}
    rig.hass.set_state(CoreState.running)
    rig.hass.bus.async_fire("homeassistant_started")
    await home.wake()
    assert home.outcomes() == {cut: "interrupted", read: "done"}
    assert home.server.supply.status == ON


async def test_a_call_is_queued_while_the_stick_is_out(rig):
    home = await Sleeper.start(rig)
    await rig.unplug()
    request = await home.queue("take_snapshot")
    await rig.replug()
    await home.wake()
    assert home.outcomes() == {request: "done"}


async def test_the_queue_is_bounded_and_holds_up_no_other_meter(rig):
    homes = [Sleeper.of(rig) for _ in range(5)]
    live = household.plug()
    await start(rig, live, *(home.node for home in homes))
    await homes[0].settle_in(ALLOWED)
    for home in homes:
        await home.queue("get_snapshots")
    for _ in range(15):
        await homes[0].queue("get_snapshots")
    assert await homes[0].refuses("take_snapshot") == "queue_full"
    await homes[0].queue("change_supply", status="off")

    began = time.time()
    data = {"device_id": rig.device_id(live), "attributes": "divisor"}
    await rig.hass.services.async_call("se_metering", "read_attributes", data, True)
    assert time.time() - began < 1

    entries = rig.hass.config_entries
    entries.async_remove_subentry(rig.entry, subentry(rig, homes[0].node).subentry_id)
    await homes[0].wake()
    assert homes[0].server.supply.status == ON


async def test_a_meter_without_flags_is_asked_just_after_it_reports(rig):
    home = await Sleeper.start(rig, scheme=None)
    assert await home.refuses("request_mirror_update") == "mirror_is_one_way"
    request = await home.queue("take_snapshot")
    await home.wake()
    assert home.outcomes() == {request: "done"}
    assert not sent_in_its_sleep(rig)


async def test_a_command_waits_until_the_meter_asks_for_it(rig):
    home = await Sleeper.start(rig, settings=ALLOWED)
    meter, mirror = Harness(rig, home.node), home.client.endpoint
    await home.queue("change_supply", status="off")
    await home.queue("read_attributes", attributes="status")
    await meter.report(mirror, COMPLETE)
    assert home.sent(CHANGE_SUPPLY) == []
    await meter.send(mirror, 0x0B, struct.pack("<BHI", 2, 0, 1 << 18))
    assert home.server.supply.status == OFF


async def test_admin_actions(rig, hass_read_only_user):
    home = await Sleeper.start(rig)
    context = Context(user_id=hass_read_only_user.id)
    for action, data in (
        ("remove_mirror", {}),
        ("cancel_queued_action", {}),
        ("send_tunnel_data", {"data": "00"}),
    ):
        with pytest.raises(Unauthorized):
            await home.call(action, context, **data)


@pytest.mark.parametrize("log", ["profile", "samples"])
async def test_history_comes_through_the_queue(recorder_mock, rig, log):
    """The meter dozes off before the import is through, which then takes two wakes."""
    if log == "samples":
        home = British.of(rig)
    else:
        home = Sleeper.of(rig, household.gas_meter(poll_interval=None))
    home.server.sampling.preconfigure(days=3)
    home.server.profile.days = 3
    await start(rig, home.node)
    await rig.advance(100)
    assert home.pending()[0] == "import_history"

    async def doze_off():
        await asyncio.sleep(0)
        if len(rig.log.requests) > 3:
            home.node.online = False

    rig.log.clear()
    rig.network.taps.append(tap := lambda _: home.node.timers.spawn(doze_off()))
    await home.wake()
    rig.network.taps.remove(tap)
    assert home.pending()[0] == "import_history"
    home.node.online = True
    await home.wake()
    assert (home.pending(), home.outcomes()) == ([], {})

    request = await home.queue("import_history")
    await home.wake()
    response = home.results()[request]["response"]
    rows = await statistics(rig, response["statistic_id"], "hour")
    assert len(rows) >= 71
    truth = home.metering.delivered.between(rows[0]["end"], rows[-1]["end"])
    assert round((rows[-1]["sum"] - rows[0]["sum"]) * 1000) == truth
