"""What the card is told about its meter."""

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from zigpy.zcl.foundation import DataTypeId

from simulator import household
from simulator.cluster import Cluster
from simulator.metering import Metering, meter, on_off_cluster
from simulator.smart_energy import make_smart_energy
from tests.user import DOMAIN, adopt, change_settings, subentry

POWER, SECOND_PHASE, TOTAL_POWER = 0x050B, 0x090B, 0x0304


def electrical(*attributes):
    cluster = Cluster(0x0B04)
    for attribute in attributes:
        wire_type = DataTypeId.int32 if attribute == TOTAL_POWER else DataTypeId.int16
        cluster.define(attribute, wire_type, 230)
    return cluster


async def test_a_tariff_meter_fills_every_part_and_nothing_goes_on_air(rig, open_card):
    await rig.start_zha()
    await rig.add_integration()
    node = await rig.join(make_smart_energy(household.solar_home()))
    await rig.advance(60)
    await rig.settle()
    rig.log.clear()

    card = await open_card(node)

    shown = card.shown["meter"]
    keys = {"total": 0, "total_export": 1, "demand": 0x0400, "tier": 0x20}
    keys |= {"supply": 0x14, "price": "price", "next_price": "next_price"}
    assert shown["entities"] == {
        role: rig.entity_id(node, key) for role, key in keys.items()
    }
    assert rig.entity_id(node, "0x0200-tamper_detect") in shown["alarms"]
    assert (shown["commodity"], shown["register_unit"]) == ("electricity", "kWh")
    assert (shown["can_go_live"], card.shown["live_seconds"]) == (True, 0)
    assert not rig.log.requests


async def test_a_water_meter_shows_only_what_it_has(rig, open_card):
    node = await adopt(rig, meter({0x0300: 7, 0x0306: 2, 0x0400: None, 0x0200: None}))
    card = await open_card(node, chart=False)
    assert card.shown == {
        "live_seconds": 0,
        "meter": {
            "endpoint": 1,
            "one_of_several": False,
            "commodity": "water",
            "plain_plug": False,
            "register_unit": "L",
            "entities": {"total": rig.entity_id(node, 0)},
            "alarms": [
                rig.entity_id(node, key) for key in ("continuous_flow", "burst_flow")
            ],
            "demand_limit": None,
            "can_go_live": False,
        },
    }


async def test_a_plug_is_plain_until_it_offers_every_entity(rig, open_card):
    node = await adopt(rig, meter({}, on_off_cluster()))
    card = await open_card(node)
    assert card.shown["meter"]["plain_plug"]
    await change_settings(rig, node, all_entities=True)
    await rig.advance(1)
    assert not card.shown["meter"]["plain_plug"]


async def test_zhas_power_stands_in_but_never_one_phase_for_three(rig, open_card):
    no_demand = {0x0400: None}
    single = meter(no_demand, electrical(POWER))
    three = meter(no_demand, electrical(POWER, SECOND_PHASE, TOTAL_POWER))
    three_without_sum = meter(no_demand, electrical(POWER, SECOND_PHASE))
    apart = meter(no_demand)
    apart.add_endpoint(2, electrical(POWER))
    plug = meter({}, on_off_cluster())
    await adopt(rig, single, three, three_without_sum, apart, plug)

    async def demand(node, live=False):
        shown = (await open_card(node)).shown["meter"]
        assert shown["can_go_live"] == live
        return shown["entities"].get("demand")

    assert await demand(single) == rig.zha_state(single, "2820").entity_id
    assert await demand(three) == (
        rig.zha_state(three, "2820-total_active_power").entity_id
    )
    assert await demand(three_without_sum) is None
    assert await demand(apart) == rig.zha_state(apart, "2820", endpoint=2).entity_id
    assert await demand(plug, live=True) == rig.zha_state(plug, "1794").entity_id
    await change_settings(rig, plug, divisor=100)
    assert await demand(plug) is None


async def test_the_limit_follows_the_meter_and_the_sensors_unit(rig, open_card):
    node = await adopt(rig, meter({0x0601: 9200}))
    card = await open_card(node)
    assert card.shown["meter"]["demand_limit"] == 9.2

    er.async_get(rig.hass).async_update_entity_options(
        rig.entity_id(node, 0x0400), "sensor", {"unit_of_measurement": "W"}
    )
    await rig.advance(1)
    assert card.shown["meter"]["demand_limit"] == 9200

    node.metering.push({0x0601: 4600, 0x0400: 100})
    await rig.advance(1)
    assert card.shown["meter"]["demand_limit"] == 4600

    own = await open_card(node, demand_entity="sensor.clamp")
    assert own.shown["meter"]["demand_limit"] is None
    rig.hass.states.async_set("sensor.clamp", "0.001", {"unit_of_measurement": "MW"})
    await rig.advance(1)
    assert own.shown["meter"]["demand_limit"] == pytest.approx(0.0046)
    assert not own.shown["meter"]["can_go_live"]


async def test_the_countdown_and_the_card_outlive_a_reload(rig, open_card):
    node = await adopt(rig, meter())
    card = await open_card(node)
    data = {"device_id": rig.device_id(node), "duration": 2}
    await rig.hass.services.async_call(DOMAIN, "request_fast_poll", data, blocking=True)
    await rig.advance(29)
    assert card.shown["live_seconds"] == pytest.approx(120, abs=1)
    late = await open_card(node)
    assert late.shown["live_seconds"] == pytest.approx(91, abs=1)

    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    await rig.advance(100)

    assert card.shown["live_seconds"] == 0
    assert {"meter": None} not in card.events


async def test_each_meter_of_a_device_has_its_card_until_it_is_deleted(rig, open_card):
    node = meter()
    node.add_endpoint(2, Metering({0: 5, 0x0300: 1, 0x0302: 10, 0x0306: 1}))
    await adopt(rig, node)
    first, second = await open_card(node), await open_card(node, endpoint=2)
    assert first.shown["meter"]["endpoint"] == 1
    assert second.shown["meter"]["commodity"] == "gas"
    assert second.shown["meter"]["one_of_several"]
    assert (await open_card(node, device_id="gone")).shown == {"meter": None}

    entries = rig.hass.config_entries
    entries.async_remove_subentry(rig.entry, subentry(rig, node, 2).subentry_id)
    await rig.advance(1)

    assert second.shown["meter"] is None
    assert first.shown["meter"]["endpoint"] == 1


async def test_a_user_who_may_not_read_the_states_is_refused(
    rig, open_card, hass_read_only_access_token, hass_read_only_user
):
    node = await adopt(rig, meter())
    assert (await open_card(node, hass_read_only_access_token)).shown["meter"]

    hass_read_only_user.mock_policy({"entities": {"domains": {"light": True}}})
    card = await open_card(node, hass_read_only_access_token)

    assert card.result["error"]["code"] == "unauthorized"
    assert card.events == []


async def test_the_frontend_is_given_the_card(rig, hass_client_no_auth):
    assert await async_setup_component(rig.hass, "frontend", {})
    await adopt(rig, meter())
    (url,) = rig.hass.data["frontend_extra_module_url"].urls

    response = await (await hass_client_no_auth()).get(url)

    assert "customElements.define" in await response.text()


async def test_a_meter_of_unknown_scale_gets_no_chart_and_no_limit(rig, open_card):
    node = meter({0x0601: 9200})
    node.metering.misbehaviour.no_answer_to_reads_of = {0x0302}
    card = await open_card(await adopt(rig, node))
    assert card.shown["chart"] is None
    assert card.shown["meter"]["demand_limit"] is None
