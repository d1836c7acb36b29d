"""The background check, its repair, the card's data, and a corrected scale."""

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
import pytest

from simulator.metering import meter
from tests.user import (
    DOMAIN,
    adopt,
    booked,
    change_settings,
    errors_logged,
    subentry,
    submit_settings,
)

from .house import act, put, spoiled_issue, tables_of, until_now
from .series import register, use_by_hour

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]


def spoiled_readings():
    readings = register([0.4] * 100, 5440)
    readings[19] = [0, readings[19]]
    readings[60:] = [each + 60 for each in readings[60:]]
    return readings


async def with_a_past(rig, readings):
    """A meter that reads 5540 kWh, and whose own sensor has this history."""
    node = await adopt(rig, meter({0x0000: 5_540_000}, model="Plug"))
    name = rig.entity_id(node, 0x0000)
    await put(rig.hass, name, until_now(readings, fine_hours=1))
    await rig.restart()
    await rig.advance(15)
    return node, name


async def open_repair(rig):
    """Return the form, its lines by value, and the values that are ticked."""
    flows = repairs_flow_manager(rig.hass)
    form = await flows.async_init(
        DOMAIN, context={"issue_id": spoiled_issue(rig).issue_id}
    )
    return form, *ticks_of(form)


def ticks_of(form):
    ((marker, ticks),) = form["data_schema"].schema.items()
    return {e["value"]: e["label"] for e in ticks.config["options"]}, marker.default()


async def submit(rig, form, **answers):
    flows = repairs_flow_manager(rig.hass)
    return await rig.run(flows.async_configure(form["flow_id"], answers))


async def total(rig, name):
    return (await tables_of(rig.hass, name))[0].sums[-1]


async def test_the_repair_fixes_what_is_ticked_and_leaves_the_rest_for_good(
    rig, caplog
):
    node, name = await with_a_past(rig, spoiled_readings())
    sensor = rig.hass.states.get(name).name
    form, lines, ticked = await open_repair(rig)
    assert list(lines.values()) == [
        f"{sensor}, 11 June 2026, 20:00: 5,448 kWh booked, 0.4 used",
        f"{sensor}, 13 June 2026, 13:00: 60.4 kWh booked, no use known (not certain)",
    ]
    assert ticked == list(lines)[:1]

    done = await submit(rig, form, faults=ticked)
    assert (await submit(rig, done))["type"] is FlowResultType.CREATE_ENTRY
    assert await total(rig, name) == pytest.approx(99.6)
    await rig.restart()
    await rig.advance(15)
    assert spoiled_issue(rig) is None
    found = await act(rig.hass, "check_statistics", device_id=rig.device_id(node))
    assert [each["id"] for each in found["faults"]] == list(lines)[1:]

    await act(rig.hass, "undo_statistics_fix", **done["description_placeholders"])
    await rig.advance(1)
    form, again, _ = await open_repair(rig)
    assert list(again) == ticked
    assert errors_logged(caplog) == []


async def test_a_repair_with_nothing_ticked_says_so_and_the_card_keeps_the_faults(
    rig, open_card
):
    node, name = await with_a_past(rig, spoiled_readings())
    form, lines, _ = await open_repair(rig)
    form = await submit(rig, form, faults=[])
    assert form["errors"] == {"base": "nothing_ticked"}
    assert ticks_of(form) == (lines, [])
    assert spoiled_issue(rig)

    end = await submit(rig, form, faults=[])
    assert (end["type"], end["reason"]) == (FlowResultType.ABORT, "left_alone")
    assert await total(rig, name) == pytest.approx(5547.2)
    await rig.restart()
    await rig.advance(15)
    assert spoiled_issue(rig) is None
    (shown,) = (await open_card(node)).shown["past"]
    assert [(each["ids"], each["left"]) for each in shown["faults"]] == [
        ([key], True) for key in lines
    ]
    await act(rig.hass, "fix_statistics", statistic_id=name, faults=list(lines)[:1])
    assert await total(rig, name) == pytest.approx(99.6)


@pytest.mark.parametrize("kind", ["restarts", "net"])
async def test_the_kind_of_counter_decides_what_is_a_fault(rig, kind):
    """A valve that has one slow run and some quick ones, or one hour of export."""
    readings = register([0.4] * 20, 0 if kind == "restarts" else 5500)
    readings += [0, 8] * 4 if kind == "restarts" else [5507, 5507.4]
    node, name = await with_a_past(rig, readings)
    assert spoiled_issue(rig)
    await change_settings(rig, node, counter=kind)
    await rig.advance(15)
    assert spoiled_issue(rig) is None
    assert (await act(rig.hass, "check_statistics", statistic_id=name))["faults"] == []


async def test_zhas_sensor_is_checked_and_its_fault_follows_a_takeover(rig, caplog):
    await rig.start_zha()
    node = await rig.join(meter({0x0000: 5_540_000}))
    name = rig.zha_state(node).entity_id
    await put(rig.hass, name, until_now(spoiled_readings(), fine_hours=1))
    await rig.add_integration()
    await rig.advance(15)
    _, lines, _ = await open_repair(rig)
    assert "5,448 kWh booked, 0.4 used" in next(iter(lines.values()))

    await rig.run(act(rig.hass, "take_over_history"))
    await rig.advance(15)
    assert rig.entity_id(node, 0x0000) == name
    form, lines, ticked = await open_repair(rig)
    assert len(lines) == 2
    done = await submit(rig, form, faults=ticked)
    assert await booked(rig, name) == pytest.approx(99.6)

    await change_settings(rig, node, keep_history=False)
    await rig.advance(60)
    assert rig.zha_state(node).entity_id == name
    await act(rig.hass, "undo_statistics_fix", **done["description_placeholders"])
    assert await booked(rig, name) == pytest.approx(5547.2)
    assert errors_logged(caplog) == []


async def test_a_repair_that_is_open_while_the_faults_are_fixed_changes_nothing(rig):
    node, name = await with_a_past(rig, spoiled_readings())
    form, lines, _ = await open_repair(rig)
    await act(rig.hass, "fix_statistics", device_id=rig.device_id(node))
    form = await submit(rig, form, faults=list(lines))
    assert form["errors"] == {"base": "changed"}
    assert list(ticks_of(form)[0]) == list(lines)[1:]
    assert await total(rig, name) == pytest.approx(99.6)

    await act(rig.hass, "fix_statistics", statistic_id=name, faults=list(lines)[1:])
    assert (await submit(rig, form, faults=list(lines)[1:]))["reason"] == "no_faults"
    with pytest.raises(ServiceValidationError, match="not a meter"):
        await act(rig.hass, "check_statistics", device_id="nothing")


async def test_many_faults_take_a_few_lines_in_the_homes_language(rig):
    rig.hass.config.language = "de"
    readings = register([0.4] * 200, 5460)
    readings[20:80] = [each * 1000 for each in readings[20:80]]
    readings[90:190:2] = [[0, each] for each in readings[90:190:2]]
    _, name = await with_a_past(rig, readings)
    form, lines, ticked = await open_repair(rig)
    scale, *_, rest = lines.values()
    assert len(lines) == 5
    assert scale.endswith(
        "7. Juni 2026 bis 10. Juni 2026: 5.492.024 kWh gebucht, 24,4 verbraucht"
    )
    assert "47 kleinere Fehler seit 10. Juni 2026" in rest
    await submit(rig, form, faults=ticked)
    assert await total(rig, name) == pytest.approx(79.6)


async def test_the_card_follows_a_fix_a_rename_and_an_undo(rig, open_card):
    node, name = await with_a_past(rig, spoiled_readings())
    card = await open_card(node)
    (shown,) = card.shown["past"]
    first, _ = shown["faults"]
    assert (first["booked"], first["right"]) == pytest.approx((5448, 0.4))
    chart = shown["chart"]
    assert chart["days"] == [f"2026-06-{day}" for day in range(11, 16)]
    assert chart["use"] == pytest.approx([5456.4, 9.6, 69.6, 9.6, 2])
    assert chart["unfixed"][first["ids"][0]] == [[0, pytest.approx(-5447.6)]]

    await act(rig.hass, "fix_statistics", statistic_id=name)
    await rig.advance(1)
    er.async_get(rig.hass).async_update_entity(name, new_entity_id="sensor.fridge")
    await rig.advance(15)
    (shown,) = card.shown["past"]
    assert shown["statistic_id"] == "sensor.fridge"
    assert len(shown["faults"]) == len(shown["fixes"]) == 1
    assert shown["chart"]["use"][0] == pytest.approx(8.8)
    assert shown["chart"]["fixed"] == [[0, pytest.approx(-5447.6)]]

    await act(rig.hass, "undo_statistics_fix", fix_id=shown["fixes"][0]["id"])
    await rig.advance(1)
    (shown,) = card.shown["past"]
    assert (len(shown["faults"]), shown["fixes"]) == (2, [])

    entries = rig.hass.config_entries
    entries.async_remove_subentry(rig.entry, subentry(rig, node).subentry_id)
    await rig.advance(1)
    assert spoiled_issue(rig) is None


async def test_a_clean_past_raises_nothing_and_adds_nothing_to_the_card(rig, open_card):
    node, _ = await with_a_past(rig, register([0.4] * 100, 5500))
    assert "past" not in (await open_card(node)).shown
    assert spoiled_issue(rig) is None


@pytest.mark.parametrize(
    ("divisor", "factor", "correct_past"),
    [(10_000, 0.1, True), (1, 1000, True), (10_000, 0.1, False)],
)
async def test_a_corrected_scale_can_correct_the_past(
    rig,
    open_card,
    caplog,
    divisor,
    factor,
    correct_past,
):
    use = 0.4 if factor < 1 else 0.004
    node, name = await with_a_past(rig, register([use] * 100, 5540 - 100 * use))
    await rig.advance(330)
    node.metering.push({0x0000: 5_540_002})
    await rig.advance(5)
    flows = rig.hass.config_entries.subentries
    preview = await submit_settings(rig, node, divisor=divisor)
    await rig.run(
        flows.async_configure(preview["flow_id"], {"correct_past": correct_past})
    )
    await rig.restart(downtime=20)
    await rig.advance(600)

    by = factor if correct_past else 1
    assert await booked(rig, name) == pytest.approx((99 * use + 0.002) * by)
    hours = list(use_by_hour((await tables_of(rig.hass, name))[0]).values())
    assert hours[1:100] == pytest.approx([use * by] * 99)
    assert spoiled_issue(rig) is None
    if correct_past:
        ((fix,),) = (each["fixes"] for each in (await open_card(node)).shown["past"])
        await act(rig.hass, "undo_statistics_fix", fix_id=fix["id"])
        assert await booked(rig, name) == pytest.approx(99 * use + 0.002)
    assert errors_logged(caplog) == []


async def test_only_a_change_of_scale_asks_about_the_past(rig):
    node = await adopt(rig, meter({0x0000: 5_540_000}))
    for settings in (
        {"demand_divisor": 10},
        {"unit": "cubic_metre", "commodity": "gas"},
    ):
        preview = await submit_settings(rig, node, **settings)
        assert preview["step_id"] == "preview"
        assert "correct_past" not in preview["data_schema"].schema
