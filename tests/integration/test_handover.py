"""A hand-over loses nothing, and nothing of ours has to run after one."""

from copy import deepcopy
from datetime import timedelta
from pathlib import Path
from unittest.mock import AsyncMock, Mock

from homeassistant.components.homeassistant import exposed_entities
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    label_registry as lr,
)
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events
from zigpy.device import ZigbeeDevice

from custom_components.se_metering.features.handover import replacing, seats
from custom_components.se_metering.sources.zha import hooks
from custom_components.se_metering.statistics.rounds import Rounds
from custom_components.se_metering.statistics.tables import RecorderError
from simulator.metering import meter
from tests.user import (
    booked,
    change_settings,
    errors_logged,
    statistics,
    subentry,
    submit_settings,
)

from .household import (
    PRICE,
    START,
    assert_booked,
    call,
    cost_sensor,
    count,
    dashboard,
    restart_dashboard,
    uses,
    utility_meter,
    with_recorder,
    zha_is_back,
    zha_then_us,
)

pytestmark = with_recorder

LITRES = {0x0000: 0, 0x0300: 7, 0x0301: 1, 0x0302: 1, 0x0306: 2}


@pytest.fixture
async def node(rig, caplog):
    yield await zha_then_us(rig)
    caplog.handler.records[:] = caplog.get_records("call")
    assert errors_logged(caplog) == []


@pytest.fixture
def theirs(rig, node):
    return rig.zha_state(node).entity_id


async def next_period(rig, minute=None):
    """Go on to just after the recorder's run, at a minute of the hour if given."""
    await rig.advance(320 - dt_util.utcnow().timestamp() % 300)
    while minute not in (None, dt_util.utcnow().minute):
        await rig.advance(300)


async def remove_us(rig):
    await rig.run(rig.hass.config_entries.async_remove(rig.entry.entry_id))


async def test_the_true_history_of_a_valve_stands(rig):
    """Its total returns to 0 for each run."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    node = await rig.join(meter(LITRES))
    await rig.add_integration()
    theirs = rig.zha_state(node).entity_id
    await count(rig, node, 0, 200, 0, 195, 0, 205, 0, 198, 0, 202)
    assert await booked(rig, theirs) == 1000
    assert await booked(rig, rig.entity_id(node, 0x0000)) == pytest.approx(1000)
    before = await uses(rig, theirs)
    await change_settings(rig, node, keep_history=True)
    assert rig.entity_id(node, 0x0000) == theirs
    assert await booked(rig, theirs) == 1000
    assert (await uses(rig, theirs))[: len(before)] == before


async def test_a_row_that_the_readings_refute_is_put_right_with_its_cost(
    rig, node, theirs
):
    await dashboard(rig, theirs)
    await count(rig, node, START + 1600, 0, START + 2000)
    assert await booked(rig, f"{theirs}_cost") > 1000
    await change_settings(rig, node, keep_history=True)
    await count(rig, node, START + 2500)
    await assert_booked(rig, theirs, 2.5)
    await assert_booked(rig, f"{theirs}_cost", PRICE)


async def test_rows_at_a_scale_that_the_user_has_corrected_are_refuted(
    rig, node, theirs
):
    await change_settings(rig, node, divisor=10_000)
    await rig.advance(4000)
    await count(rig, node, START + 2000, START + 2500)
    await change_settings(rig, node, divisor=10_000, keep_history=True)
    await count(rig, node, START + 3500)
    await assert_booked(rig, theirs, 1.7)


async def test_device_triggers_and_conditions_run_after_a_restart(rig, node, theirs):
    device = {
        "device_id": rig.device_id(node),
        "domain": "sensor",
        "entity_id": er.async_get(rig.hass).async_get(theirs).id,
    }
    automation = {
        "triggers": [device | {"trigger": "device", "type": "energy", "above": 5002}],
        "conditions": [
            device | {"condition": "device", "type": "is_energy", "below": 5003}
        ],
        "actions": [{"event": "ran"}],
    }
    ran = async_capture_events(rig.hass, "ran")
    await change_settings(rig, node, keep_history=True)
    await rig.restart()
    # As at a start, it is only now that the registry's id is looked up.
    assert await async_setup_component(
        rig.hass, "automation", {"automation": automation}
    )
    await count(rig, node, START + 1900)
    assert not ran
    await count(rig, node, START + 2100)
    assert len(ran) == 1
    await change_settings(rig, node)
    await zha_is_back(rig)
    assert er.async_get(rig.hass).async_get(device["entity_id"]).platform == "zha"


@pytest.mark.parametrize("ending", ["setting", "meter deleted", "removed"])
async def test_what_the_user_has_set_stays_with_the_entity_id(
    rig, node, theirs, ending
):
    hass, registry, own = rig.hass, er.async_get(rig.hass), rig.entity_id(node, 0)
    assert await async_setup_component(hass, "homeassistant", {})
    area = ar.async_get(hass).async_create("Kitchen").id
    label = lr.async_get(hass).async_create("Costly").label_id
    chosen = {
        "name": "Kettle",
        "icon": "mdi:kettle",
        "area_id": area,
        "labels": {label},
    }
    registry.async_update_entity(theirs, **chosen)
    registry.async_update_entity_options(theirs, "sensor", {"display_precision": 1})
    exposed_entities.async_expose_entity(hass, "conversation", theirs, True)
    registry.async_update_entity(own, name="Guarded")

    def assert_kept(platform):
        entry, state = registry.async_get(theirs), hass.states.get(theirs)
        assert (entry.platform, state.state) == (platform, "5001.5")
        assert {key: getattr(entry, key) for key in chosen} == chosen
        assert state.attributes["icon"] == "mdi:kettle"
        assert entry.options["sensor"]["display_precision"] == 1
        assert exposed_entities.async_should_expose(hass, "conversation", theirs)

    await change_settings(rig, node, keep_history=True)
    await rig.restart()
    await rig.advance(5)
    assert_kept("se_metering")
    if ending == "setting":
        await change_settings(rig, node)
        assert registry.async_get(own).name == "Guarded"
    elif ending == "removed":
        await remove_us(rig)
    else:
        meter_id = subentry(rig, node).subentry_id
        hass.config_entries.async_remove_subentry(rig.entry, meter_id)
    await zha_is_back(rig)
    assert_kept("zha")


@pytest.mark.parametrize("disabled", [False, True])
async def test_recording_goes_on_when_a_hook_is_gone(
    rig, node, theirs, monkeypatch, caplog, disabled
):
    entries = rig.hass.config_entries
    await change_settings(rig, node, keep_history=True, divisor=100)
    await count(rig, node, START + 1550)
    with monkeypatch.context() as update:
        update.setattr(hooks, "_HOOKS", {ZigbeeDevice: "gone_in_this_version"})
        await rig.restart()
        assert rig.entry.state is ConfigEntryState.SETUP_ERROR
        if disabled:
            by = ConfigEntryDisabler.USER
            await rig.run(entries.async_set_disabled_by(rig.entry.entry_id, by))
        await zha_is_back(rig)
        await count(rig, node, START + 2050)
        assert rig.zha_state(node).entity_id == theirs
        await assert_booked(rig, theirs, 2.5)
    await rig.run(entries.async_set_disabled_by(rig.entry.entry_id, None))
    await rig.restart()
    await count(rig, node, START + 2050, 0, START + 2100)
    assert rig.entity_id(node, 0x0000) == theirs
    assert (await uses(rig, theirs))[-1] == pytest.approx(0.5)
    assert await booked(rig, theirs) == pytest.approx(3)
    caplog.get_records("call")[:] = []


@pytest.mark.parametrize(
    ("divisor", "wait"),
    [(100, 20), (100, 300), (100, 600), (10_000, 20), (10_000, 300)],
)
async def test_a_corrected_meter_that_is_deleted_leaves_no_cost(
    rig, node, theirs, monkeypatch, divisor, wait
):
    """The leap is yet to be compiled, has just been taken back, or is long past."""
    await dashboard(rig, theirs)
    await utility_meter(rig, theirs, periodically_resetting=False)
    # Its first two states have one time on this clock, which confuses the recorder.
    node.metering.push({0x0000: START + 1501})
    await rig.advance(1)
    await count(rig, node, START + 1502, START + 1502)
    await change_settings(rig, node, keep_history=True)
    await next_period(rig)
    node.metering.push({0x0000: START + 1602})
    await rig.advance(5)
    await change_settings(rig, node, keep_history=True, divisor=divisor)
    await rig.advance(wait)
    await remove_us(rig)
    await rig.advance(60)
    # After a real restart, nothing of ours would be left to run.
    rounds = Rounds._run
    monkeypatch.setattr(Rounds, "_run", AsyncMock())
    await rig.restart()
    await restart_dashboard(rig)
    (monthly,) = (e for e in rig.hass.states.async_entity_ids() if "monthly" in e)

    async def assert_all(amount):
        await rig.advance(310)
        await assert_booked(rig, theirs, 1.5 + amount)
        await assert_booked(rig, f"{theirs}_cost", amount * PRICE)
        await assert_booked(rig, monthly, amount)
        shown = float(rig.hass.states.get(monthly).state)
        assert shown == pytest.approx(amount)

    await assert_all(0.102)
    monkeypatch.setattr(Rounds, "_run", rounds)
    await rig.add_integration()
    await count(rig, node, START + 2102)
    await assert_all(0.602)


@pytest.mark.parametrize("ending", ["setting", "meter deleted"])
async def test_a_corrected_meter_is_given_back_once_the_recorder_is_there(
    rig, node, theirs, ending
):
    await change_settings(rig, node, keep_history=True, divisor=10_000)
    await rig.advance(620)
    rig.hass.config.components.remove("recorder")
    if ending == "setting":
        await change_settings(rig, node, divisor=10_000)
    else:
        meter_id = subentry(rig, node).subentry_id
        rig.hass.config_entries.async_remove_subentry(rig.entry, meter_id)
    await rig.advance(620)
    rig.hass.config.components.add("recorder")
    await rig.restart()
    await zha_is_back(rig)
    assert rig.zha_state(node).entity_id == theirs
    await rig.advance(620)
    await assert_booked(rig, theirs, 1.5)


@pytest.mark.parametrize("ending", ["disabled", "deleted"])
async def test_without_the_recorder_the_last_giving_back_books_no_leap(
    rig, node, theirs, ending
):
    await change_settings(rig, node, divisor=10_000)
    await change_settings(rig, node, keep_history=True, divisor=10_000)
    await rig.advance(620)
    entries, by = rig.hass.config_entries, ConfigEntryDisabler.USER
    # It runs on, as it does when we lack one of its names.
    rig.hass.config.components.remove("recorder")
    if ending == "disabled":
        await rig.run(entries.async_set_disabled_by(rig.entry.entry_id, by))
    else:
        await rig.run(entries.async_remove(rig.entry.entry_id))
    rig.hass.config.components.add("recorder")
    await zha_is_back(rig)
    await count(rig, node, START + 1500, START + 1700)

    await assert_booked(rig, theirs, 1.5)
    await assert_booked(rig, f"{theirs}_zha", 0.2)
    (told,) = rig.hass.data["persistent_notification"].values()
    assert f"{theirs}_zha" in told["message"]


async def test_the_notice_of_a_failed_giving_back_is_translated(rig, node):
    await change_settings(rig, node, keep_history=True, divisor=10_000)
    rig.hass.config.language = "de"
    rig.hass.config.components.remove("recorder")
    await remove_us(rig)
    rig.hass.config.components.add("recorder")
    await zha_is_back(rig)
    (told,) = rig.hass.data["persistent_notification"].values()
    assert "behält seinen Verlauf" in told["message"]


async def test_an_import_with_the_running_hour_costs_no_sensor_that_hour(rig, node):
    ours = rig.entity_id(node, 0x0000)
    await next_period(rig, minute=30)
    hour = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
    metadata = {
        "statistic_id": "utility:energy",
        "source": "utility",
        "name": None,
        "has_sum": True,
        "mean_type": 0,
        "unit_class": "energy",
        "unit_of_measurement": "kWh",
    }
    # It knows of 0.2 kWh more in the running hour than the 0.5 that we have seen.
    rows = [
        {"start": hour - timedelta(hours=ago), "state": total, "sum": total}
        for ago, total in ((2, 0.5), (1, 1), (0, 1.7))
    ]
    async_add_external_statistics(rig.hass, metadata, rows)
    await rig.advance(1)
    before = await statistics(rig, ours)
    done = await call(
        rig,
        "continue_history",
        device_id=rig.device_id(node),
        statistic_id="utility:energy",
    )
    await count(rig, node, START + 2000)
    await next_period(rig, minute=5)
    assert await uses(rig, ours, "hour") == pytest.approx([0.5, 0.5, 1.2])
    assert await uses(rig, rig.zha_state(node).entity_id, "hour") == pytest.approx([2])

    await call(rig, "undo_statistics_fix", **done)
    await count(rig, node, START + 2100)
    assert (await statistics(rig, ours))[: len(before)] == before
    await assert_booked(rig, ours, 1.1)


@pytest.fixture
async def new(rig, node, theirs):
    """A plug that has counted 0.3 kWh elsewhere, while the old one counted 0.5."""
    new = await rig.join(meter({0x0000: 0}))
    devices = dr.async_get(rig.hass)
    for each, name in ((node, "Fridge"), (new, "Spare")):
        devices.async_update_device(rig.device_id(each), name_by_user=name)
    await dashboard(rig, theirs, devices=[theirs, rig.entity_id(new, 0x0000)])
    await count(rig, new, 0, 100, 300)
    await count(rig, node, START + 2000)
    return new


async def pull_out(rig, node):
    node.online = False
    await rig.until(lambda: rig.zha_state(node).state == "unavailable", 4 * 3600)


async def replace(rig, new, old):
    return await call(
        rig, "continue_history", device_id=rig.device_id(new), statistic_id=old
    )


async def test_a_running_meter_is_refused(rig, node, theirs, new):
    form = await submit_settings(rig, new, replaces=theirs)
    assert [*form["errors"].values()] == ["replaces_running"]
    with pytest.raises(HomeAssistantError) as refused:
        await replace(rig, new, theirs)
    assert refused.value.translation_key == "replaces_running"
    await count(rig, node, START + 2500)
    await assert_booked(rig, theirs, 2.5)


async def test_an_old_sensor_that_shows_a_text_is_not_running(rig, node, theirs, new):
    await pull_out(rig, node)
    rig.hass.states.async_set(theirs, "offline")
    preview = await submit_settings(rig, new, replaces=theirs)
    assert preview["step_id"] == "replace"


async def test_the_form_names_the_devices_and_saves_only_after_a_preview(
    rig, node, theirs, new
):
    await pull_out(rig, node)
    flows, own = rig.hass.config_entries.subentries, rig.entity_id(new, 0x0000)
    preview = await submit_settings(rig, new, replaces=theirs)
    told = preview["description_placeholders"]
    assert (told["meter"], told["entity_id"]) == ("Spare", theirs)
    assert told["old"].startswith("Fridge: Summation delivered")
    assert (told["history"], told["added"]) == ("2 kWh", "0.3 kWh")
    form = await flows.async_configure(preview["flow_id"], {"back": True})
    choices = form["data_schema"].schema["totals"].schema.schema["replaces"].config
    assert {each["label"] for each in choices["options"]} == {
        f"Fridge: Summation delivered ({theirs})",
        f"Fridge: Energy imported ({rig.entity_id(node, 0x0000)})",
    }
    assert rig.entity_id(new, 0x0000) == own

    preview = await submit_settings(rig, new, replaces=theirs)
    done = await rig.run(flows.async_configure(preview["flow_id"], {}))
    assert rig.entity_id(new, 0x0000) == theirs
    await call(rig, "undo_statistics_fix", **done["description_placeholders"])
    assert rig.entity_id(new, 0x0000) == own


@pytest.mark.parametrize("old_one", ["pulled out", "removed"])
async def test_the_new_meters_use_is_kept_with_its_cost_and_all_is_undone(
    rig, node, theirs, new, old_one
):
    await (pull_out(rig, node) if old_one == "pulled out" else rig.remove(node))
    own, cost = rig.entity_id(new, 0x0000), cost_sensor(rig, theirs)
    preferences = deepcopy(await dashboard(rig))
    before = {name: await statistics(rig, name) for name in (theirs, own, cost)}
    done = await replace(rig, new, theirs)
    await count(rig, new, 700)
    await rig.restart()
    await assert_booked(rig, theirs, 2.7)
    await assert_booked(rig, cost, 1.2 * PRICE)

    await call(rig, "undo_statistics_fix", **done)
    await zha_is_back(rig)
    if old_one == "removed":
        await rig.join(node)
    node.online = True
    await count(rig, node, START + 2000, START + 2100)
    await count(rig, new, 900)
    assert (rig.zha_state(node).entity_id, rig.entity_id(new, 0x0000)) == (theirs, own)
    assert await dashboard(rig) == preferences
    for name, amount in ((theirs, 2.1), (own, 0.9), (cost, 0.6 * PRICE)):
        assert (await statistics(rig, name))[: len(before[name])] == before[name]
        await assert_booked(rig, name, amount)
    with pytest.raises(HomeAssistantError) as refused:
        await call(rig, "undo_statistics_fix", **done)
    assert refused.value.translation_key == "unknown_fix"


async def test_use_that_had_a_price_of_its_own_keeps_that(rig, node, theirs):
    new = await rig.join(meter({0x0000: 0}))
    own = rig.entity_id(new, 0x0000)
    grid = (await dashboard(rig, theirs))["energy_sources"][0]
    other = grid | {"stat_energy_from": own, "number_energy_price": 1}
    manager = rig.hass.data["energy_manager"]
    await manager.async_update({"energy_sources": [grid, other]})
    await count(rig, node, START + 2000)
    await count(rig, new, 0, 300)
    done = await replace(rig, new, theirs)
    await count(rig, new, 700)
    await assert_booked(rig, f"{theirs}_cost", 0.9 * PRICE + 0.3)
    await call(rig, "undo_statistics_fix", **done)
    await count(rig, new, 800)
    assert manager.data["energy_sources"] == [grid, other]
    await assert_booked(rig, f"{theirs}_cost", 0.5 * PRICE)
    await assert_booked(rig, f"{own}_cost", 0.3 + 0.4 * PRICE + 0.1)


@pytest.mark.parametrize("change", ["adjusted", "deleted", "taken over"])
async def test_an_undo_refuses_what_is_no_longer_as_we_left_it(
    rig, node, theirs, new, change
):
    await pull_out(rig, node)
    first = (await statistics(rig, rig.entity_id(new, 0x0000)))[1]
    done, recorder = await replace(rig, new, theirs), get_instance(rig.hass)
    if change == "adjusted":
        at = dt_util.utc_from_timestamp(first["start"])
        recorder.async_adjust_statistics(theirs, at, 0.05, "kWh")
    elif change == "deleted":
        recorder.async_clear_statistics([theirs])
    else:
        await change_settings(rig, new, keep_history=True)
    await rig.advance(1)
    name = rig.entity_id(new, 0x0000)
    before = await statistics(rig, name)
    with pytest.raises(HomeAssistantError) as refused:
        await call(rig, "undo_statistics_fix", **done)
    reason = "replacement_moved" if change == "taken over" else "replacement_changed"
    assert refused.value.translation_key == reason
    assert (rig.entity_id(new, 0x0000), await statistics(rig, name)) == (name, before)


async def test_a_hand_over_that_fails_is_tried_again_in_the_next_round(
    rig, node, theirs, caplog
):
    """A file is in the way of the ledger's folder."""
    folder = Path(rig.hass.config.path(".storage", "se_metering.ledger"))
    (folder / "fixes").mkdir(parents=True, exist_ok=True)
    (folder / "saved").touch()
    await change_settings(rig, node, keep_history=True)
    await count(rig, node, START + 2000)
    assert rig.zha_state(node).entity_id == theirs
    (folder / "saved").unlink()
    await count(rig, node, START + 2200, START + 2500)
    assert rig.entity_id(node, 0x0000) == theirs
    await assert_booked(rig, theirs, 2.5)
    caplog.get_records("call")[:] = []


async def test_a_giving_back_that_misses_an_entry_is_not_forgotten(
    rig, node, theirs, monkeypatch, caplog
):
    await change_settings(rig, node, keep_history=True)
    with monkeypatch.context() as patch:
        patch.setattr(seats, "swap", Mock(side_effect=KeyError))
        await change_settings(rig, node)
    await next_period(rig)
    await zha_is_back(rig)
    assert er.async_get(rig.hass).async_get(theirs).platform == "zha"
    caplog.get_records("call")[:] = []


@pytest.mark.parametrize("meanwhile", ["plugged in", "unloaded"])
async def test_a_preview_that_no_longer_holds_saves_nothing(
    rig, node, theirs, new, meanwhile
):
    await pull_out(rig, node)
    flows, own = rig.hass.config_entries.subentries, rig.entity_id(new, 0x0000)
    preview = await submit_settings(rig, new, replaces=theirs)
    if meanwhile == "unloaded":
        await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    else:
        node.online = True
        await count(rig, node, START + 2500)
    result = await rig.run(flows.async_configure(preview["flow_id"], {}))
    if meanwhile == "unloaded":
        assert result["reason"] == "not_loaded"
    else:
        assert [*result["errors"].values()] == ["replaces_running"]
    assert rig.entity_id(new, 0x0000) == own


async def test_the_settings_open_while_the_database_fails(rig, node, monkeypatch):
    async def fail(*_):
        raise RecorderError

    with monkeypatch.context() as patch:
        patch.setattr(replacing, "reading", fail)
        await change_settings(rig, node, poll_interval=120)
    assert subentry(rig, node).data["poll_interval"] == 120
