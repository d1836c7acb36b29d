"""Taking over the id and statistics of ZHA's sensor, and giving them back."""

import asyncio
import time

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.se_metering.features.handover import seats
from custom_components.se_metering.statistics import followers
from custom_components.se_metering.statistics.followers import running_sensor
from simulator.metering import meter
from tests.user import (
    booked,
    change_settings,
    errors_logged,
    number,
    statistics,
    subentry,
    submit_settings,
)

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]

START = 5_000_000


async def count(rig, node, *counts):
    for each in counts:
        node.metering.push({0x0000: each})
        await rig.advance(310)


@pytest.fixture
async def node(rig):
    """A meter whose ZHA sensor has booked 1 kWh before we came."""
    await rig.start_zha()
    node = await rig.join(meter({0x0000: START}))
    await count(rig, node, START, START + 1000)
    await rig.add_integration()
    await rig.advance(310)
    return node


def owner(rig, entity_id):
    entry = er.async_get(rig.hass).async_get(entity_id)
    return None if entry.disabled else entry.platform


@pytest.mark.parametrize("ending", ["setting", "meter deleted", "integration removed"])
async def test_history_carries_on_guarded_and_comes_back(rig, node, caplog, ending):
    entity_id, own_id = rig.zha_state(node).entity_id, rig.entity_id(node, 0x0000)
    first_row = (await statistics(rig, entity_id))[0]
    await change_settings(rig, node, keep_history=True)
    assert rig.entity_id(node, 0x0000) == entity_id
    assert rig.zha_state(node) is None

    await count(rig, node, 0, START + 2000)
    await rig.restart()
    await count(rig, node, 0, 500)
    assert await booked(rig, entity_id) == pytest.approx(2.5)

    entries = rig.hass.config_entries
    if ending == "setting":
        await change_settings(rig, node)
        assert rig.entity_id(node, 0x0000) == own_id
    elif ending == "meter deleted":
        entries.async_remove_subentry(rig.entry, subentry(rig, node).subentry_id)
    else:
        await entries.async_remove(rig.entry.entry_id)
    await rig.advance(40)
    await rig.zha_ready()
    assert owner(rig, entity_id) == "zha"
    await count(rig, node, 600)
    await rig.restart()
    assert await booked(rig, entity_id) == pytest.approx(2.6)
    assert (await statistics(rig, entity_id))[0] == first_row
    assert errors_logged(caplog) == []


async def test_zha_comes_back_with_what_only_we_have_polled(rig, node):
    entity_id = rig.zha_state(node).entity_id
    await change_settings(rig, node, keep_history=True, poll_interval=60)
    node.metering.misbehaviour.reporting = "never_sent"
    node.metering[0x0000] = START + 2000
    await rig.advance(400)
    node.online = False
    await change_settings(rig, node)
    await rig.advance(40)
    await rig.zha_ready()
    assert float(rig.hass.states.get(entity_id).state) == 5002
    assert await booked(rig, entity_id) == pytest.approx(2)


async def test_it_is_refused_when_the_two_sensors_differ(rig, node):
    async def refusal(**more):
        form = await submit_settings(rig, node, keep_history=True, **more)
        return form["errors"]["totals"]

    registry, theirs = er.async_get(rig.hass), rig.zha_state(node).entity_id
    assert await refusal(unit="cubic_metre") == "units_differ"
    await change_settings(rig, node, unit="cubic_metre")
    assert await refusal(unit="cubic_metre") == "units_differ"
    await change_settings(rig, node)
    await rig.unplug()
    assert await refusal() == "no_value"
    await rig.replug()
    registry.async_update_entity(theirs, disabled_by=er.RegistryEntryDisabler.USER)
    await rig.advance(1)
    assert await refusal() == "no_zha_sensor"
    assert rig.entity_id(node, 0x0000) != theirs


@pytest.mark.parametrize("undoing", [False, True])
@pytest.mark.parametrize("step", [(seats, "swap"), (followers, "point_helpers")])
async def test_a_stop_half_way_is_made_good_at_the_next_start(
    rig, node, monkeypatch, step, undoing
):
    entity_id = rig.zha_state(node).entity_id
    if undoing:
        await change_settings(rig, node, keep_history=True)

    def stop(*_):
        raise asyncio.CancelledError

    with monkeypatch.context() as patch:
        patch.setattr(*step, stop)
        await change_settings(rig, node, keep_history=not undoing)
    assert running_sensor(rig.hass, entity_id) is None
    await rig.advance(310)
    await rig.restart()
    await rig.advance(40)
    await rig.zha_ready()
    assert owner(rig, entity_id) == ("zha" if undoing else "se_metering")
    await count(rig, node, START + 1500)
    assert await booked(rig, entity_id) == pytest.approx(1.5)
    assert number(rig, node, 0x0000) == 5001.5


@pytest.mark.parametrize("version", [1, 2])
async def test_a_giving_back_that_an_earlier_version_began_is_finished(
    rig, node, hass_storage, version
):
    """Our corrected total had ZHA's id by a rename, and was yet to leave it."""
    registry, theirs = er.async_get(rig.hass), rig.zha_state(node).entity_id
    own, unique_id = rig.entity_id(node, 0x0000), registry.async_get(theirs).unique_id
    by = er.RegistryEntryDisabler.INTEGRATION
    registry.async_update_entity(theirs, disabled_by=by)
    await rig.advance(1)
    registry.async_update_entity(theirs, new_entity_id=f"{theirs}_zha")
    registry.async_update_entity(own, new_entity_id=theirs)
    await change_settings(rig, node, divisor=100)
    await count(rig, node, START + 1050, START + 1050)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    record = {
        "meter": f"{node.ieee}-1",
        "attribute_id": 0,
        "zha_unique_id": unique_id,
        "entity_id": theirs,
        "own_id": own,
        "parked_id": f"{theirs}_zha",
        "undoing": True,
    }
    if version == 1:
        record["last_row"] = [time.time() - 300, 5001.05, 0.5]
    else:
        record |= {"done": False, "restate": [5001.05, "kWh", time.time()]}
    key = "se_metering.takeovers"
    hass_storage[key] = {"version": version, "key": key, "data": [record]}
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(40)
    await rig.zha_ready()
    assert (owner(rig, theirs), rig.entity_id(node, 0x0000)) == ("zha", own)
    await count(rig, node, START + 1250)
    # ZHA had booked 1 kWh, which were parked with it, and we 0.5.
    assert await booked(rig, theirs) == pytest.approx(1.7)
