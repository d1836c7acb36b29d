"""Who may call what."""

from homeassistant.auth.const import GROUP_ID_USER
from homeassistant.auth.permissions import PermissionLookup
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized, UnknownUser
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from simulator.metering import meter
from tests.harness.commands import Home
from tests.user import DOMAIN

pytestmark = pytest.mark.usefixtures("recorder_mock")

NOTHING, READ, CONTROL, ADMIN = range(4)
LOAD = "switch.boiler"
METER = {"device_id": ...}
PERIOD = {"entity_id": LOAD, "level": 50, "end": "2030-01-01 00:00"}
POLICY = dict.fromkeys(("tamper", "depletion", "uncontrolled_flow", "load_limit"), "on")
FLOW = {"threshold": 1, "stabilisation_period": 1, "measurement_period": 1}
SAMPLING = {"sample_type": "consumption_delivered", "interval": 60, "max_samples": 9}
# What each action needs, and a well-formed call of it.
ACTIONS = {
    "check_statistics": (READ, METER),
    "get_action_result": (READ, METER | {"request_id": "1"}),
    "get_costs": (READ, METER | {"start": "2026-01-01", "end": "2026-02-01"}),
    "get_tariffs": (READ, METER),
    "list_mirrors": (READ, {}),
    "boost_load": (CONTROL, {"entity_id": LOAD, "duration": 5}),
    "confirm_message": (CONTROL, METER),
    "get_profile": (CONTROL, METER),
    "get_samples": (CONTROL, METER | {"sample_id": 1}),
    "get_snapshots": (CONTROL, METER),
    "limit_load": (CONTROL, PERIOD),
    "read_attributes": (CONTROL, METER | {"attributes": "site_id"}),
    "request_fast_poll": (CONTROL, METER),
    "request_mirror_update": (CONTROL, METER),
    "set_load_level": (CONTROL, PERIOD),
    "start_sampling": (CONTROL, METER | SAMPLING),
    "stop_sampling": (CONTROL, METER | {"sample_id": 1}),
    "take_snapshot": (CONTROL, METER),
    "cancel_queued_action": (ADMIN, METER),
    "cancel_supply_change": (ADMIN, METER),
    "change_supply": (ADMIN, METER | {"status": "on"}),
    "continue_history": (ADMIN, METER | {"statistic_id": "sensor.old"}),
    "export_green_button": (ADMIN, METER),
    "fix_statistics": (ADMIN, METER),
    "get_message": (ADMIN, METER),
    "import_history": (ADMIN, METER | {"reprice": True}),
    "local_change_supply": (ADMIN, METER | {"status": "on"}),
    "remove_mirror": (ADMIN, METER),
    "remove_tariff": (ADMIN, METER | {"valid_from": "2026-01-01"}),
    "reset_load_limit_counter": (ADMIN, METER),
    "schedule_snapshot": (ADMIN, METER | {"every": 1, "period_unit": "day"}),
    "send_tunnel_data": (ADMIN, METER | {"data": "00"}),
    "set_alarm_mask": (ADMIN, METER),
    "set_reading": (ADMIN, METER | {"reading": 1}),
    "set_supply_policy": (ADMIN, METER | POLICY),
    "set_tariff": (ADMIN, METER | {"price_per_unit": 1}),
    "set_uncontrolled_flow_threshold": (ADMIN, METER | FLOW),
    "take_over_history": (ADMIN, METER),
    "undo_statistics_fix": (ADMIN, {"fix_id": "1"}),
}


@pytest.fixture
async def home(rig):
    return await Home.start(rig, allow_supply_control=True)


@pytest.fixture
async def users(rig, hass_read_only_user, hass_admin_user):
    """The id of a user of each rank."""
    auth = rig.hass.auth
    await auth.async_create_user("Owner")
    stranger = await auth.async_create_user("In no group", group_ids=[])
    member = await auth.async_create_user("Member", group_ids=[GROUP_ID_USER])
    return [
        each.id for each in (stranger, hass_read_only_user, member, hass_admin_user)
    ]


def allow(hass, user, entities):
    """The plugin's user cannot look up an entity's device by itself."""
    user.perm_lookup = PermissionLookup(er.async_get(hass), dr.async_get(hass))
    user.mock_policy({"entities": entities})


async def is_refused(rig, user_id, action, data):
    """Any other error shows that the caller was let in."""
    context = Context(user_id=user_id)
    try:
        await rig.hass.services.async_call(
            DOMAIN, action, data, True, context, return_response=True
        )
    except HomeAssistantError as error:
        return isinstance(error, Unauthorized)
    return False


async def refused(rig, user_id, device_id, actions=ACTIONS):
    found = set()
    for action in actions:
        data = {k: device_id if v is ... else v for k, v in ACTIONS[action][1].items()}
        if await is_refused(rig, user_id, action, data):
            found.add(action)
    return found


def above(rank):
    return {action for action, (needs, _) in ACTIONS.items() if needs > rank}


async def test_every_way_in_is_known(home):
    """Give a new action its row above, and a new command or view a test of its own."""
    hass = home.hass
    assert hass.services.async_services_for_domain(DOMAIN).keys() == ACTIONS.keys()
    commands = {each for each in hass.data["websocket_api"] if DOMAIN in each}
    assert commands == {f"{DOMAIN}/subscribe_meter", f"{DOMAIN}/list_meters"}
    paths = {each.canonical for each in hass.http.app.router.resources()}
    views = {each for each in paths if each.startswith(f"/api/{DOMAIN}")}
    assert views == {f"/api/{DOMAIN}/exports/{{name}}"}


@pytest.mark.parametrize("rank", [NOTHING, READ, CONTROL, ADMIN])
async def test_each_rank_gets_its_actions_and_no_more(rig, home, users, rank):
    device_id, forbidden = rig.device_id(home.node), above(rank)
    states = rig.hass.states.async_all()
    assert await refused(rig, users[rank], device_id, forbidden) == forbidden
    await rig.advance(0)
    assert not rig.log.sent
    assert rig.hass.states.async_all() == states

    assert await refused(rig, users[rank], device_id) == forbidden


async def test_the_refusal_comes_before_other_errors(rig, home, users):
    assert await refused(rig, users[NOTHING], "no such device") == above(NOTHING)
    assert await refused(rig, users[READ], "no such device") == above(READ)
    assert await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert await refused(rig, users[READ], rig.device_id(home.node)) == above(READ)


async def test_a_deleted_user_may_do_nothing(rig, home):
    assert await refused(rig, "gone", rig.device_id(home.node)) == set(ACTIONS)
    with pytest.raises(UnknownUser):
        await home.call("take_snapshot", Context(user_id="gone"))


async def test_an_automation_may_do_everything(rig, home, users):
    device_id = rig.device_id(home.node)
    cut = {"device_id": device_id, "status": "off_armed"}
    config = {
        "triggers": {"trigger": "event", "event_type": "leak"},
        "actions": {"action": f"{DOMAIN}.change_supply", "data": cut},
    }
    assert await async_setup_component(rig.hass, "automation", {"automation": config})
    rig.hass.bus.async_fire("leak", context=Context(user_id=users[READ]))
    await rig.advance(10)
    assert rig.state(home.node, 0x0014).state == "off_armed"

    assert await refused(rig, None, device_id) == set()


async def test_a_right_to_one_meter_is_none_to_another(rig, home, hass_read_only_user):
    user, other = hass_read_only_user, await rig.join(meter())
    await rig.advance(60)
    assert rig.state(other, 0x0000)
    own = rig.device_id(home.node)
    on_meter = {name for name, (_, data) in ACTIONS.items() if "device_id" in data}
    shown = [
        each.entity_id
        for each in er.async_entries_for_device(er.async_get(rig.hass), own)
        if each.platform == DOMAIN
    ]
    for policy, rank in (
        ({"device_ids": {own: {"read": True}}}, READ),
        ({"entity_ids": dict.fromkeys(shown[1:], True)}, NOTHING),
        ({"entity_ids": dict.fromkeys(shown, True)}, CONTROL),
    ):
        allow(rig.hass, user, policy)
        assert await refused(rig, user.id, own, on_meter) == above(rank) & on_meter
        assert await refused(rig, user.id, rig.device_id(other)) == set(ACTIONS)


async def test_a_statistic_is_checked_by_who_may_read_its_entity(
    rig, home, users, hass_read_only_user
):
    async def may_check(rank, statistic_id):
        data = {"statistic_id": statistic_id}
        return not await is_refused(rig, users[rank], "check_statistics", data)

    assert await may_check(READ, "sensor.fridge")
    assert await may_check(READ, "utility:energy")
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {"sensor.tv": True}}})
    assert await may_check(READ, "sensor.tv")
    assert not await may_check(READ, "sensor.fridge")
    assert not await may_check(READ, "utility:energy")
