"""Only a meter's own entry decides whether it is waited for."""

from homeassistant.config_entries import (
    SOURCE_IGNORE,
    ConfigEntryDisabler,
    ConfigEntryState,
)
from homeassistant.exceptions import ConfigEntryNotReady
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.se_metering.sources import SOURCES
from simulator.metering import meter
from tests.automations.user import automate, on, problems
from tests.sources.test_plain_source import METER, Dial
from tests.user import DOMAIN, adopt, change_settings, subentry

from .test_house import Town, using


class Unplugged(Dial):
    async def async_start(self, stack):
        raise ConfigEntryNotReady


@pytest.fixture
def add_dial(rig, monkeypatch):
    async def add_dial():
        monkeypatch.setitem(SOURCES, "dial", Dial)
        entry = MockConfigEntry(domain=DOMAIN, data={"source": "dial"})
        entry.add_to_hass(rig.hass)
        assert await rig.hass.config_entries.async_setup(entry.entry_id)
        await rig.advance(1)
        return entry

    return add_dial


@pytest.fixture
def fail(rig, monkeypatch):
    async def fail(entry):
        monkeypatch.setitem(SOURCES, "dial", Unplugged)
        await rig.hass.config_entries.async_reload(entry.entry_id)
        assert entry.state is ConfigEntryState.SETUP_RETRY

    return fail


async def disable(rig, entry):
    await rig.hass.config_entries.async_set_disabled_by(
        entry.entry_id, ConfigEntryDisabler.USER
    )


@pytest.fixture(params=["ignored", "disabled", "failed"])
def add_bystander(request, rig, add_dial, fail):
    async def add_bystander():
        if request.param == "ignored":
            result = await rig.hass.config_entries.flow.async_init(
                DOMAIN,
                context={"source": SOURCE_IGNORE},
                data={"unique_id": "glow-1", "title": "Glow"},
            )
            assert result["type"] == "create_entry"
        elif request.param == "disabled":
            await disable(rig, await add_dial())
        else:
            await fail(await add_dial())

    return add_bystander


async def test_loads_run_freely_once_their_meter_is_deleted(rig, add_bystander):
    town = await Town(rest=using(3300)).start(rig)
    await add_bystander()
    assert await town.at(20) == (6, False)
    key = subentry(rig, town.meter).subentry_id
    rig.hass.config_entries.async_remove_subentry(rig.entry, key)
    assert await town.at(22) == (16, True)
    await town.at(40)
    assert problems(rig) == ["load_meter_without_limit"]


async def test_a_load_runs_freely_once_its_meter_is_disabled(rig, add_dial):
    town = await Town(rest=using(3300)).start(rig, add_dial)
    assert await town.at(20) == (6, False)
    await disable(rig, rig.entry)
    assert await town.at(40) == (16, True)
    assert problems(rig) == ["load_meter_without_limit"]


async def test_repairs_about_automations_come_and_go(rig, add_bystander):
    node = await adopt(rig, meter())
    await add_bystander()
    await automate(rig, near=on(rig, node, "demand_near_limit"))
    assert problems(rig) == ["no_limit"]
    await change_settings(rig, node, demand_limit=6)
    assert problems(rig) == []


async def test_an_automation_waits_for_a_failed_entry_but_not_a_disabled_one(
    rig, add_dial, fail
):
    await adopt(rig, meter())
    entry = await add_dial()
    target = {"device_id": entry.runtime_data.device(METER).id}
    trigger = {"trigger": f"{DOMAIN}.supply_changed", "target": target}
    await automate(rig, cut={"triggers": trigger})
    await fail(entry)
    await rig.advance(60)
    assert problems(rig) == []
    await disable(rig, entry)
    await rig.advance(1)
    assert problems(rig) == ["no_meter_in_target"]
