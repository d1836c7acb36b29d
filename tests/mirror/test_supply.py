"""A supply change for a meter that sleeps."""

import pytest

from tests.actions.test_scheduled_supply import NOTHING, later, missed, only, shown
from tests.harness.commands import unix
from tests.mirror.estate import Sleeper, sent_in_its_sleep
from tests.user import errors_logged

OFF, ARMED, ON = range(3)
STAY_AWAKE_FLAG, CHANGE_FLAG, THRESHOLD_FLAG = 4, 18, 20
THRESHOLD = {"threshold": 2, "stabilisation_period": 1, "measurement_period": 60}


@pytest.fixture
async def home(rig):
    return await Sleeper.start(rig, settings={"allow_supply_control": True})


def is_queued(home):
    return home.rig.state(home.node, "pending_supply_change").attributes["queued"]


def ignore(home, *flags):
    home.client.obeys = (~sum(1 << each for each in flags), *home.client.obeys[1:])


async def test_a_queued_cut_shows_until_it_is_over(rig, home, caplog):
    cut = later("off", 9000)
    await home.queue("change_supply", **cut)
    assert (shown(home), is_queued(home)) == (only(cut), True)
    await rig.restart()
    assert (shown(home), is_queued(home)) == (only(cut), True)
    await home.wake()
    assert (shown(home), is_queued(home)) == (only(cut), False)
    await rig.restart()
    assert (shown(home), is_queued(home)) == (only(cut), False)
    await rig.advance(11000)
    assert (home.server.supply.status, shown(home), missed(home)) == (OFF, NOTHING, [])
    assert (sent_in_its_sleep(rig), errors_logged(caplog)) == ([], [])


@pytest.mark.parametrize("action", ["change_supply", "local_change_supply"])
async def test_a_cut_without_a_time_shows_for_the_next_wake(rig, home, action):
    await home.queue(action, status="off_armed")
    at, status, count = shown(home)
    last_report = rig.state(home.node, "last_report").state
    assert unix(at) == pytest.approx(unix(last_report) + 1800, abs=1)
    assert (status, count, is_queued(home)) == ("off_armed", 1, True)
    await home.call("cancel_queued_action")
    assert (shown(home), missed(home)) == (NOTHING, [])


@pytest.mark.parametrize("delivered", [False, True])
async def test_a_second_change_is_refused_at_the_call(rig, home, delivered):
    restore, cut = later("on", 9000), later("off_armed", 6000)
    await home.queue("change_supply", **restore)
    if delivered:
        await home.wake()
    assert await home.refuses("change_supply", **cut) == "already_pending"
    assert shown(home) == only(restore)

    await home.queue("change_supply", **cut, replace=True)
    await home.wake()
    assert shown(home) == only(cut)
    assert missed(home) == [restore | {"reason": "replaced", "supply": "on"}]

    await home.queue("cancel_supply_change")
    assert shown(home) == only(cut)
    await home.queue("change_supply", **restore)
    await home.wake()
    assert (shown(home), missed(home)) == (only(restore), [])
    assert home.server.supply.pending.proposed_supply_status == ON


@pytest.mark.parametrize("restart", [False, True])
async def test_a_change_whose_time_passes_in_the_queue(rig, home, restart):
    cut = later("off", 120)
    await home.queue("change_supply", **cut)
    await (rig.restart(downtime=130) if restart else rig.advance(120))
    await rig.advance(2)
    assert (shown(home), home.pending()) == (NOTHING, [])
    assert missed(home) == [cut | {"reason": "not_delivered", "supply": "on"}]


@pytest.mark.parametrize("mishap", ["ignored", "refused", "mirror removed"])
async def test_a_queued_cut_that_fails_is_told_of(rig, home, mishap):
    await home.queue("change_supply", status="off", provider_id=9)
    if mishap == "ignored":
        ignore(home, CHANGE_FLAG)
    elif mishap == "mirror removed":
        await home.call("remove_mirror")
    await rig.advance(7200)
    reason = "not_carried_out" if mishap == "refused" else "not_delivered"
    told = {"status": "off", "at": None, "reason": reason, "supply": "on"}
    assert (shown(home), missed(home)) == (NOTHING, [told])


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("read_attributes", {"attributes": "divisor"}),
        ("get_snapshots", {}),
        ("set_uncontrolled_flow_threshold", THRESHOLD),
    ],
)
async def test_a_cut_that_is_not_fetched_holds_up_nothing(rig, home, action, data):
    ignore(home, CHANGE_FLAG)
    await home.queue("change_supply", status="off")
    request = await home.queue(action, **data)
    await home.wake()
    assert (home.outcomes(), home.pending()) == ({request: "done"}, ["change_supply"])
    assert not sent_in_its_sleep(rig)


async def test_a_cut_is_not_late_for_a_meter_that_will_not_stay_awake(rig, home):
    ignore(home, STAY_AWAKE_FLAG, THRESHOLD_FLAG)
    await home.queue("set_uncontrolled_flow_threshold", **THRESHOLD)
    cut = await home.queue("change_supply", status="off")
    await home.wake()
    assert (home.outcomes(), home.server.supply.status) == ({cut: "done"}, OFF)
    assert not sent_in_its_sleep(rig)


async def test_an_action_that_is_not_fetched_holds_up_no_cut(rig, home):
    ignore(home, THRESHOLD_FLAG)
    await home.queue("set_uncontrolled_flow_threshold", **THRESHOLD)
    cut = await home.queue("change_supply", status="off")
    read = await home.queue("read_attributes", attributes="supply_status")
    await home.wake()
    results = home.results()
    assert list(results) == [cut, read]
    assert results[read]["response"]["attributes"]["supply_status"]["value"] == "off"


async def test_a_reconnection_never_overtakes_a_cut(rig, home):
    obeys = home.client.obeys
    ignore(home, CHANGE_FLAG)
    cut = await home.queue("change_supply", status="off_armed")
    restore = await home.queue("local_change_supply", status="on")
    await home.wake()
    home.client.obeys = obeys
    await home.wake()
    assert (list(home.results()), home.server.supply.status) == ([cut, restore], ON)
