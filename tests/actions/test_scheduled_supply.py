"""What is shown of a later supply change is true, and its failure is told."""

import asyncio
import time

from homeassistant.exceptions import ServiceValidationError
import pytest

from custom_components.se_metering.protocol.commands import ChangeSupply
from simulator.metering import meter
from simulator.server import equip
from tests.harness.commands import EPOCH, Home, iso
from tests.user import adopt, errors_logged

CHANGE, RESPONSE = 0x0B, 0x0C
PROPOSED_TIME, PROPOSED_STATUS = 0x0B00, 0x0B01
OFF, ARMED, ON = range(3)
NOTHING = ("unknown", None, 0)


@pytest.fixture
async def home(rig):
    return await Home.start(rig, allow_supply_control=True)


@pytest.fixture(params=["lists its change", "does not"])
async def any_home(rig, request):
    if request.param == "lists its change":
        return await Home.start(rig, allow_supply_control=True)
    home = Home(rig, equip(meter()))
    obey = home.metering.commands[CHANGE]

    def hide():
        for each in (PROPOSED_TIME, PROPOSED_STATUS):
            home.metering.attributes.pop(each, None)

    def obey_and_hide(request):
        status = obey(request)
        hide()
        return status

    hide()
    home.metering.commands[CHANGE] = obey_and_hide
    await adopt(rig, home.node)
    await home.configure(allow_supply_control=True)
    return home


def later(status, seconds):
    return {"status": status, "at": iso(time.time() + seconds)}


def shown(home):
    state = home.rig.state(home.node, "pending_supply_change")
    return state.state, state.attributes["status"], state.attributes["count"]


def only(change):
    return change["at"], change["status"], 1


def missed(home):
    return [data for kind, data in home.took_events() if kind == "supply_change_missed"]


def supplier_schedules(home, status, seconds):
    """The meter takes another's change in the place of the one that it had."""
    at = round(time.time() + seconds) - EPOCH
    home.server.supply._propose(ChangeSupply(0, 1, 0, at, status, 0))


def lose_responses(rig):
    rig.network.interference.drop = lambda frame: (
        frame.source and frame.zcl and frame.zcl.command == RESPONSE
    )


@pytest.mark.parametrize("restart", [False, True])
async def test_a_second_change_is_refused(rig, restart, any_home):
    home, restore = any_home, later("on", 410)
    await home.call("change_supply", status="off")
    await home.call("change_supply", **restore)
    if restart:
        await rig.restart(downtime=60)
    with pytest.raises(ServiceValidationError, match='change to "on"') as caught:
        await home.call("change_supply", **later("off_armed", 30))
    assert caught.value.translation_key == "already_pending"
    assert shown(home) == only(restore)
    await rig.advance(420)
    assert (home.server.supply.status, shown(home), missed(home)) == (ON, NOTHING, [])


async def test_of_two_calls_at_once_one_is_refused(rig, home):
    first, second = later("on", 110), later("off_armed", 30)
    answers = await asyncio.gather(
        home.call("change_supply", **first), home.fails("change_supply", **second)
    )
    assert answers == [{"status": None}, "already_pending"]
    assert shown(home) == only(first)


async def test_replacing_is_told_to_the_caller_and_in_an_event(rig, any_home):
    home, restore, cut = any_home, later("on", 110), later("off_armed", 30)
    assert await home.call("change_supply", **restore, replace=True) == {"status": None}
    response = await home.call("change_supply", **cut, replace=True)
    assert response == {"status": None, "replaced": restore}
    await rig.advance(1)
    await rig.restart()
    assert shown(home) == only(cut)
    assert missed(home) == [restore | {"reason": "replaced", "supply": "on"}]
    await rig.advance(600)
    assert (home.server.supply.status, shown(home)) == (ARMED, NOTHING)
    assert missed(home) == []


async def test_a_meter_that_keeps_several_has_the_replaced_one_withdrawn(rig, home):
    held = set()

    def keep_all(request):
        command = ChangeSupply.decode(request.payload)
        cancels = command.implementation_date_time == 0xFFFFFFFF
        (held.remove if cancels else held.add)(command.issuer_event_id)

    home.metering.commands[CHANGE] = keep_all
    await home.call("change_supply", **later("off", 110))
    (first,) = held
    await home.call("change_supply", **later("off", 900), replace=True)
    assert len(held) == 1
    assert first not in held


async def test_a_refused_replacement_and_a_change_now_leave_it_pending(rig, home):
    restore = later("on", 600)
    await home.call("change_supply", **restore)
    wrong = later("off", 30) | {"replace": True, "provider_id": 9}
    assert await home.fails("change_supply", **wrong) == "not_authorized"
    now = {"status": "off", "replace": True}
    assert await home.refuses("change_supply", **now) == "replace_needs_time"
    await home.call("change_supply", status="off")
    await rig.advance(400)
    assert shown(home) == only(restore)
    await rig.advance(300)
    assert (home.server.supply.status, missed(home)) == (ON, [])


async def test_the_suppliers_change_is_not_replaced_unasked(rig, home):
    theirs, ours = later("off", 3000), later("off_armed", 60)
    supplier_schedules(home, OFF, 3000)
    assert await home.fails("change_supply", **ours) == "already_pending"
    assert home.sent(CHANGE) == []
    response = await home.call("change_supply", **ours, replace=True)
    assert response["replaced"] == theirs


async def test_nothing_is_sent_if_the_meter_does_not_say_what_it_holds(rig, home):
    home.node.online = False
    assert await home.fails("change_supply", **later("off", 900)) == "no_answer"
    assert (home.sent(CHANGE), shown(home)) == ([], NOTHING)


@pytest.mark.parametrize("noticed", ["running", "restart"])
async def test_a_change_that_the_meter_has_lost(rig, home, noticed, caplog):
    restore = later("on", 1800)
    await home.call("change_supply", status="off_armed")
    await home.call("change_supply", **restore)
    await rig.advance(10)
    supplier_schedules(home, OFF, 86400)
    await (rig.restart() if noticed == "restart" else rig.advance(300))
    await rig.advance(5)
    assert shown(home) == NOTHING
    await rig.advance(1830)
    assert missed(home) == [
        restore | {"reason": "not_carried_out", "supply": "off_armed"}
    ]
    await rig.restart()
    await rig.advance(600)
    assert (missed(home), errors_logged(caplog)) == ([], [])


async def test_a_change_that_the_meter_does_not_list_can_be_cancelled(rig, home):
    await home.call("change_supply", **later("off", 1800))
    home.metering[PROPOSED_TIME] = 0xFFFFFFFF
    await rig.advance(310)
    assert shown(home) == NOTHING
    await home.call("cancel_supply_change")
    await rig.advance(1800)
    assert (home.server.supply.status, missed(home)) == (ON, [])


async def test_a_lost_command_is_not_shown_and_can_be_given_again(rig, home):
    cut = later("off", 600)
    rig.network.interference.drop = lambda frame: frame.zcl and not frame.zcl.general
    assert await home.fails("change_supply", **cut) == "outcome_unknown_on"
    assert shown(home) == NOTHING
    rig.network.interference.drop = None
    await home.call("change_supply", **cut)
    assert shown(home) == only(cut)
    await rig.advance(900)
    assert (home.server.supply.status, missed(home)) == (OFF, [])


@pytest.mark.parametrize("answers", [True, False])
async def test_a_meter_that_only_arms_has_not_restored(rig, home, answers):
    supply, restore = home.server.supply, later("on", 60)
    await home.call("change_supply", status="off")
    await home.call("change_supply", **restore)
    switch = supply.switch
    supply.switch = lambda _: switch(ARMED)
    if not answers:
        lose_responses(rig)
    await rig.advance(90)
    assert missed(home) == [
        restore | {"reason": "not_carried_out", "supply": "off_armed"}
    ]


async def test_a_slow_valve_has_not_failed(rig, home):
    supply = home.server.supply
    await home.call("change_supply", **later("off", 60))
    switch = supply.switch
    supply.switch = lambda status: home.node.timers.later(10, lambda: switch(status))
    lose_responses(rig)
    await rig.advance(600)
    assert (supply.status, shown(home), missed(home)) == (OFF, NOTHING, [])


async def test_a_meter_that_is_late_is_told_of_once(rig, home):
    restore = later("on", 60)
    await home.call("change_supply", status="off")
    home.node.clock_error = -3600
    await home.call("change_supply", **restore)
    await rig.advance(3000)
    assert missed(home) == [restore | {"reason": "overdue", "supply": "off"}]
    assert shown(home) == only(restore)
    await rig.advance(700)
    assert (home.server.supply.status, shown(home), missed(home)) == (ON, NOTHING, [])


@pytest.mark.parametrize("reconnected", [False, True])
async def test_a_change_that_fell_due_while_we_were_down(rig, home, reconnected):
    cut, supply = later("off_armed", 60), home.server.supply
    await home.call("change_supply", **cut)
    if reconnected:
        home.node.timers.later(300, lambda: supply.switch(ON))
    await rig.restart(downtime=900)
    await rig.advance(5)
    assert shown(home) == NOTHING
    told = cut | {"reason": "unconfirmed", "supply": "on"}
    assert missed(home) == [told] * reconnected


@pytest.mark.usefixtures("all_entities_enabled")
@pytest.mark.parametrize("end", ["cancelled", "carried out", "zero"])
async def test_the_meters_own_sensors_show_no_change_that_is_over(rig, end):
    home = await Home.start(rig, allow_supply_control=True)

    def own():
        keys = (PROPOSED_TIME, PROPOSED_STATUS)
        return [rig.state(home.node, each).state for each in keys]

    assert own() == ["unknown", "unknown"]
    cut = later("off", 600)
    await home.call("change_supply", **cut)
    await rig.advance(5)
    assert own() == [cut["at"], "off"]
    if end == "cancelled":
        await home.call("cancel_supply_change")
    elif end == "zero":
        home.metering.push({PROPOSED_TIME: 0})
    await rig.advance(600 if end == "carried out" else 1)
    assert (own(), shown(home)) == (["unknown", "unknown"], NOTHING)
    await rig.restart()
    await rig.advance(4000)
    assert own() == ["unknown", "unknown"]
