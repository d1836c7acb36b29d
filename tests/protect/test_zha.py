"""ZHA's own sensors, protected in place."""

from homeassistant.helpers import entity_registry as er
import pytest

from simulator.metering import meter, on_off_cluster
from tests.integration.household import (
    PRICE,
    START,
    assert_booked,
    call,
    count,
    utility_meter,
    with_recorder,
    zha_is_back,
)
from tests.user import (
    booked,
    change_settings,
    enabled_keys,
    errors_logged,
    repairs,
    statistics,
    subentry,
    submit_settings,
)

from .user import protect, put_on_dashboard

pytestmark = with_recorder


def new_plug(total=START, **values):
    return meter({0x0000: total, 0x0400: None} | values, on_off_cluster())


@pytest.fixture
async def plug(rig, caplog):
    """ZHA has booked 0.3 kWh of it alone."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    node = await rig.join(new_plug())
    await put_on_dashboard(rig, rig.zha_state(node).entity_id)
    await count(rig, node, START, START + 300)
    yield node
    assert [e for e in errors_logged(caplog) if "total_increasing" not in e] == []


@pytest.fixture
def theirs(rig, plug):
    return rig.zha_state(plug).entity_id


async def set_up_with_defaults(rig):
    flows = rig.hass.config_entries.flow
    await rig.finish_flow(
        await flows.async_init("se_metering", context={"source": "user"})
    )
    await rig.settle()


async def test_it_is_the_default_and_touches_nothing(rig, plug, theirs):
    await utility_meter(rig, theirs)
    await count(rig, plug, START + 301, START + 302)
    counted = await booked(rig, "sensor.simulated_meter_monthly")
    registry = er.async_get(rig.hass)
    before = dict(registry.entities)
    await set_up_with_defaults(rig)
    await count(rig, plug, START + 400, 0, START + 500, START + 600)
    assert enabled_keys(rig, plug) == {"events"}
    for name, entry in before.items():
        assert registry.entities[name].extended_dict == entry.extended_dict

    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    await rig.restart()
    await rig.advance(1)
    await count(rig, plug, START + 700, START + 700)
    assert dict(registry.entities).keys() == before.keys()
    await assert_booked(rig, theirs, 0.7)
    await assert_booked(rig, f"{theirs}_cost", 0.7 * PRICE)
    await assert_booked(rig, "sensor.simulated_meter_monthly", counted + 0.398)


async def test_a_house_meter_keeps_our_total_and_both_are_right(rig, plug):
    house = await rig.join(meter({0x0000: START}))
    await set_up_with_defaults(rig)
    await count(
        rig, house, START, START + 900, 0, 90 * START, START + 1800, START + 1900
    )
    for name in (rig.entity_id(house, 0x0000), rig.zha_state(house).entity_id):
        await assert_booked(rig, name, 1.9)


async def test_a_plug_that_joins_later_is_protected(rig, plug):
    await set_up_with_defaults(rig)
    late = await rig.join(new_plug())
    await count(rig, late, START, START + 100, 0, START + 200)
    assert enabled_keys(rig, late) == {"events"}
    await assert_booked(rig, rig.zha_state(late).entity_id, 0.2)


async def test_a_plug_without_a_sensor_in_zha_gets_ours(rig, plug, theirs):
    by = er.RegistryEntryDisabler.USER
    er.async_get(rig.hass).async_update_entity(theirs, disabled_by=by)
    await set_up_with_defaults(rig)
    await rig.advance(90)
    assert enabled_keys(rig, plug) == {"0x0000"}


async def test_so_does_one_whose_unit_the_user_has_changed(rig, plug):
    await set_up_with_defaults(rig)
    await rig.advance(90)
    await change_settings(rig, plug, protect=True, all_entities=True)
    await change_settings(
        rig, plug, protect=True, all_entities=True, unit="cubic_metre"
    )
    await rig.advance(5)
    assert "0x0000" in enabled_keys(rig, plug)


async def test_an_entry_protects_its_other_meters_in_one_step(rig, plug, theirs):
    taken = await rig.join(new_plug())
    await rig.add_integration()
    await change_settings(rig, taken, keep_history=True)
    options = rig.hass.config_entries.options
    form = await options.async_init(rig.entry.entry_id)
    await options.async_configure(form["flow_id"], {"protect": True})
    await count(rig, plug, START + 400, 0, START + 500)
    assert dict(subentry(rig, plug).data) == {"protect": True}
    assert dict(subentry(rig, taken).data) == {"keep_history": True}
    assert "protect" not in rig.entry.options
    await assert_booked(rig, theirs, 0.5)

    for each in (0, START + 500):
        plug.metering.push({0x0000: each})
        await rig.advance(1)
    await change_settings(rig, plug)
    await rig.advance(310)
    await assert_booked(rig, theirs, 0.5)
    await count(rig, plug, 0, START + 500)
    assert await booked(rig, theirs) == pytest.approx(5001)


async def test_a_corrected_divisor_and_its_past_reach_the_dashboard(rig, plug, theirs):
    await set_up_with_defaults(rig)
    await count(rig, plug, START + 400)
    flows = rig.hass.config_entries.subentries
    preview = await submit_settings(rig, plug, protect=True, divisor=10_000)
    await flows.async_configure(preview["flow_id"], {"correct_past": True})
    await rig.advance(310)
    await count(rig, plug, START + 500, 0)
    await rig.restart()
    await count(rig, plug, START + 600, START + 700, START + 700)
    await assert_booked(rig, theirs, 0.07, most=0.031)
    await assert_booked(rig, f"{theirs}_cost", 0.07 * PRICE)
    await rig.advance(86400 / 20)
    assert await call(rig, "check_statistics") == {"faults": []}


async def test_it_is_taken_over_and_given_back(rig, plug, theirs):
    await set_up_with_defaults(rig)
    await count(rig, plug, START + 400, 0, START + 500)
    await change_settings(rig, plug, protect=True, keep_history=True)
    await rig.advance(5)
    assert rig.entity_id(plug, 0x0000) == theirs
    await count(rig, plug, START + 600, 0, START + 700)
    await change_settings(rig, plug, protect=True)
    await zha_is_back(rig)
    await count(rig, plug, START + 800, 0, START + 900, START + 900)
    assert rig.zha_state(plug).entity_id == theirs
    await assert_booked(rig, theirs, 0.9)
    await assert_booked(rig, f"{theirs}_cost", 0.9 * PRICE)


async def test_a_protected_plug_replaces_another_with_all_its_use(rig, plug, theirs):
    await set_up_with_defaults(rig)
    await rig.remove(plug)
    new = await rig.join(
        meter({0x0000: 3010, 0x0400: None}, on_off_cluster(), model="New")
    )
    await count(rig, new, 3010, 3110, 0, 3210)
    new.metering.push({0x0000: 3260})
    await rig.advance(1)
    await change_settings(rig, new, protect=True, replaces=theirs)
    await count(rig, new, 3260, 3310, 3310)
    assert rig.entity_id(new, 0x0000) == theirs
    await assert_booked(rig, theirs, 0.6)


async def test_a_gas_meter_that_zha_rounds_costs_no_write(rig, plug):
    values = {0x0300: 1, 0x0306: 1, 0x0303: 0b0_0101_001, 0x0400: None}
    gas, twin = (meter({0x0000: START} | values) for _ in range(2))
    await rig.join(gas, twin)
    await rig.add_integration()
    await change_settings(rig, gas, protect=True)
    for each in range(START, START + 600, 37):
        twin.metering.push({0x0000: each})
        await count(rig, gas, each)
    ours, twins = [
        [row["sum"] for row in await statistics(rig, rig.zha_state(node).entity_id)]
        for node in (gas, twin)
    ]
    assert ours == twins
    assert repairs(rig) == []


async def test_its_sensors_are_not_offered_to_the_other_source(rig, plug, theirs):
    await set_up_with_defaults(rig)
    for name in (theirs, rig.entity_id(plug, 0x0000)):
        assert (await protect(rig, name))["errors"] == {"entity_ids": "guarded_already"}


@pytest.mark.parametrize(
    ("name", "tier", "used"),
    [("faults/tier-drops-to-zero", 2, 0.01), ("totals/tiers-merge-into-one", 1, 0.08)],
)
async def test_its_tiers_are_protected_too(rig, shared, name, tier, used):
    rig.zha_housekeeping = 900
    await rig.start_zha()
    recording = await rig.join_file(shared(f"meters/{name}.json"))
    await rig.add_integration(protect=True)
    await rig.advance(310)
    recording.play_all()
    await rig.advance(1200)
    theirs = rig.zha_state(recording.node, f"1794-tier{tier}_summation_delivered")
    await assert_booked(rig, theirs.entity_id, used)
