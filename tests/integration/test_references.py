"""A hand-over changes what names our statistic, and nothing else of the user's."""

from copy import deepcopy

from homeassistant.components.energy.data import ENERGY_SOURCE_SCHEMA, async_get_manager
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.user import DOMAIN, change_settings

from .household import (
    START,
    count,
    dashboard,
    with_recorder,
    zha_is_back,
    zha_then_us,
)

pytestmark = with_recorder

POWER = {"stat_rate": "sensor.clamp"}
# As Home Assistant 2026.12 has it, and as a later one might.
NEWER_SOURCES = [
    {"type": "battery", "stat_energy_from_solar": "sensor.charged"},
    {"type": "heat", "meters": [{"stat": "sensor.heat"}]},
]
NEWER_PREFERENCES = {"tariffs": [{"price": 1}, "flat"], "layout": {"a": 1}, "weeks": 2}


def grid(**keys):
    source = {"type": "grid", "cost_adjustment_day": 0, **keys}
    return ENERGY_SOURCE_SCHEMA([source])[0]


def device(statistic_id, **keys):
    return {"stat_consumption": statistic_id, **keys}


async def prefer(rig, sources, devices=()):
    await dashboard(rig)
    manager = await async_get_manager(rig.hass)
    await manager.async_update(
        deepcopy({"energy_sources": sources, "device_consumption": list(devices)})
    )
    await rig.advance(1)
    return manager


def home_with(total, name):
    return {
        "energy_sources": [
            grid(**POWER),
            grid(stat_energy_from=total, stat_cost="sensor.cost"),
            *NEWER_SOURCES,
        ],
        "device_consumption": [
            device("sensor.oven", name=name),
            device(total),
            device("sensor.kettle", included_in_stat=total),
        ],
        "device_consumption_water": [{"stat_rate": "sensor.flow"}],
        "device_consumption_gas": [device("sensor.hob")],
        **NEWER_PREFERENCES,
    }


async def furnish(rig, total):
    manager = await prefer(rig, [])
    manager.data |= deepcopy(home_with(total, total))
    await manager.async_update(deepcopy(home_with(total, total)))
    return manager


async def test_a_takeover_and_a_giving_back_keep_all_else(rig):
    node = await zha_then_us(rig)
    theirs, own = rig.zha_state(node).entity_id, rig.entity_id(node, 0x0000)
    manager = await furnish(rig, own)
    await change_settings(rig, node, keep_history=True)
    assert manager.data == home_with(theirs, own)
    await change_settings(rig, node)
    await zha_is_back(rig)
    assert manager.data == home_with(own, own)


async def test_continuing_an_imported_history_keeps_all_else(rig):
    node = await zha_then_us(rig)
    metadata = {
        "source": "utility",
        "statistic_id": "utility:energy",
        "name": None,
        "has_sum": True,
        "mean_type": 0,
        "unit_class": "energy",
        "unit_of_measurement": "kWh",
    }
    row = {"start": dt_util.parse_datetime("2026-06-01T00:00Z"), "sum": 5, "state": 5}
    async_add_external_statistics(rig.hass, metadata, [row])
    manager = await furnish(rig, "utility:energy")
    data = {"device_id": rig.device_id(node), "statistic_id": "utility:energy"}
    await rig.advance(10)
    await rig.run(rig.hass.services.async_call(DOMAIN, "continue_history", data, True))
    assert manager.data == home_with(rig.entity_id(node, 0x0000), "utility:energy")


async def test_a_meter_that_is_listed_twice_counts_once_and_loses_nothing(rig):
    node = await zha_then_us(rig)
    theirs, own = rig.zha_state(node).entity_id, rig.entity_id(node, 0x0000)
    solar = {"type": "solar", "stat_energy_from": own}
    battery = {"type": "battery", "stat_energy_to": own, "stat_energy_from": "sensor.a"}
    other = battery | {"stat_energy_to": theirs, "stat_energy_from": "sensor.b"}
    first = grid(stat_energy_from=theirs)
    manager = await prefer(
        rig,
        [first, grid(stat_energy_from=own, **POWER), solar, battery, other],
        [device(own), device(theirs, included_in_stat=own)],
    )
    await change_settings(rig, node, keep_history=True)
    sources = [first, grid(**POWER), solar | {"stat_energy_from": theirs}]
    assert manager.data["energy_sources"] == [*sources, battery, other]
    assert ENERGY_SOURCE_SCHEMA(manager.data["energy_sources"])
    assert manager.data["device_consumption"] == [device(theirs)]


async def test_a_device_that_is_listed_twice_keeps_its_power(rig):
    node = await zha_then_us(rig)
    theirs, own = rig.zha_state(node).entity_id, rig.entity_id(node, 0x0000)
    twice = [grid(stat_energy_from=each) for each in (own, theirs)]
    manager = await prefer(rig, twice, [device(own, **POWER), device(theirs)])
    await change_settings(rig, node, keep_history=True)
    assert manager.data["energy_sources"] == twice[1:]
    assert manager.data["device_consumption"] == [device(theirs, **POWER)]


async def test_the_compensation_beside_our_total_counts_on(rig):
    node = await zha_then_us(rig)

    async def export(kwh):
        kind = {"state_class": "total", "unit_of_measurement": "kWh"}
        rig.hass.states.async_set("sensor.export", kwh, kind)
        await rig.advance(1)

    await export(0)
    source = grid(
        stat_energy_from=rig.entity_id(node, 0x0000),
        number_energy_price=0.25,
        stat_energy_to="sensor.export",
        number_energy_price_export=0.1,
    )
    await prefer(rig, [source])
    await export(10)
    await change_settings(rig, node, keep_history=True)
    await export(30)
    assert float(rig.hass.states.get("sensor.export_compensation").state) == 3


@pytest.mark.parametrize(
    ("domain", "key", "answers"),
    [
        ("utility_meter", "source", {"cycle": "monthly"}),
        ("derivative", "source", {"time_window": {"seconds": 0}}),
        ("integration", "source", {}),
        ("threshold", "entity_id", {"upper": 1}),
    ],
)
async def test_only_a_helpers_source_is_pointed_back(rig, domain, key, answers):
    node = await zha_then_us(rig)
    theirs, own = rig.zha_state(node).entity_id, rig.entity_id(node, 0x0000)
    flows = rig.hass.config_entries.flow
    form = await flows.async_init(domain, context={"source": "user"})
    answers = {"name": own, key: theirs, **answers}
    helper = (await flows.async_configure(form["flow_id"], answers))["result"]
    options = {
        "source": own,
        "entity_id": f"{theirs}_zha",
        "watched": er.async_get(rig.hass).async_get(theirs).id,
    }
    stranger = MockConfigEntry(domain="stranger", options=options)
    stranger.add_to_hass(rig.hass)
    before = dict(helper.options)
    for keep_history in (True, False):
        await change_settings(rig, node, keep_history=keep_history)
        await zha_is_back(rig)
        await count(rig, node, START + 2000)
        assert (helper.options, stranger.options) == (before, options)
