"""What the card gives a user who may not do everything."""

from simulator.metering import meter
from tests.actions.test_rights import allow
from tests.user import adopt


async def test_live_is_offered_only_to_who_may_control_the_meter(
    rig, open_card, hass_read_only_access_token, hass_read_only_user
):
    node = await adopt(rig, meter())
    card = await open_card(node, hass_read_only_access_token)
    assert card.shown["meter"]["can_go_live"] is False

    hass_read_only_user.mock_policy({"entities": True})
    card = await open_card(node, hass_read_only_access_token)
    assert card.shown["meter"]["can_go_live"] is True


async def test_a_user_sees_their_own_meter_for_as_long_as_they_may(
    rig, open_card, hass_read_only_access_token, hass_read_only_user
):
    own, other = meter(), meter()
    await adopt(rig, own, other)
    policy = {"device_ids": {rig.device_id(own): {"read": True}}}
    allow(rig.hass, hass_read_only_user, policy)
    card = await open_card(other, hass_read_only_access_token)
    assert (card.result["error"]["code"], card.events) == ("unauthorized", [])
    card = await open_card(own, hass_read_only_access_token)
    assert card.shown["meter"]

    hass_read_only_user.mock_policy({})
    card.events.clear()
    await rig.advance(600)
    assert card.events == [{"meter": None}]


async def test_the_sensor_chosen_for_the_power_needs_the_right_too(
    rig, open_card, hass_read_only_access_token, hass_read_only_user
):
    node = await adopt(rig, meter())
    rig.hass.states.async_set("sensor.clamp", "1", {"unit_of_measurement": "kW"})
    policy = {"device_ids": {rig.device_id(node): {"read": True}}}
    allow(rig.hass, hass_read_only_user, policy)
    asked = {"demand_entity": "sensor.clamp"}
    card = await open_card(node, hass_read_only_access_token, **asked)
    assert (card.result["error"]["code"], card.events) == ("unauthorized", [])

    policy["entity_ids"] = {"sensor.clamp": {"read": True}}
    allow(rig.hass, hass_read_only_user, policy)
    card = await open_card(node, hass_read_only_access_token, **asked)
    assert card.shown["meter"]["entities"]["demand"] == "sensor.clamp"
