"""A meter that cannot show a number says so, and names have no needless numbers."""

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import entity_registry as er

from simulator.metering import Metering, meter
from tests.user import (
    DOMAIN,
    adopt,
    change_settings,
    enabled_keys,
    in_sections,
    number,
    repairs,
)

GAS = {0x0000: 5000, 0x0300: 1, 0x0302: 1000, 0x0306: 1}


async def test_rubbish_for_a_unit_is_one_repair_that_leads_to_the_field(rig, shared):
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/odd/perenio-pehpl0x.json"))).node
    await rig.add_integration()
    await rig.advance(60)
    await rig.restart()
    (issue,) = repairs(rig)
    assert issue.translation_key == "no_scale"
    assert enabled_keys(rig, node) == set()

    fixes, flows = repairs_flow_manager(rig.hass), rig.hass.config_entries.subentries
    step = await fixes.async_init(DOMAIN, context={"issue_id": issue.issue_id})
    _, flow_id = (await fixes.async_configure(step["flow_id"], {}))["next_flow"]
    form = await flows.async_configure(flow_id)
    summary = form["description_placeholders"]["summary"]
    assert "count of 100" in summary
    assert "…" not in summary
    assert repairs(rig) == [issue], "until the form is filled in"

    answers = {"commodity": "electricity", "unit": "kwh", "divisor": 1000}
    preview = await flows.async_configure(flow_id, in_sections(form, answers))
    assert preview["description_placeholders"]["after"] == "0.1 kWh"
    await flows.async_configure(flow_id, {})
    await rig.advance(60)
    assert float(number(rig, node, 0x0000)) == 0.1
    assert (repairs(rig), enabled_keys(rig, node)) == ([], {"0x0000"})


async def test_a_scale_that_is_late_is_waited_for(rig):
    node = meter()
    node.metering.misbehaviour.no_answer_to_reads_of = {0x0302}
    await adopt(rig, node)
    await rig.advance(3000)
    assert repairs(rig) == []
    await rig.advance(1000)
    assert [each.translation_key for each in repairs(rig)] == ["no_scale"]
    node.metering.misbehaviour.no_answer_to_reads_of = set()
    await rig.until(lambda: number(rig, node, 0x0000), 900)
    assert repairs(rig) == []


def names(rig):
    entries = er.async_get(rig.hass).entities.values()
    return [e.original_name for e in entries if e.platform == DOMAIN and not e.disabled]


async def test_a_sub_meter_is_numbered_only_where_a_name_is_taken(rig, shared):
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/frient-a-s-emizb-151.json"))).node
    await rig.add_integration()
    await rig.advance(120)
    shown = names(rig)
    assert {"Gas used", "Energy imported", "Meter events #2", "Meter events #64"} <= {
        *shown
    }
    assert len(shown) == len(set(shown))
    assert rig.entity_id(node, 0x0000, 64).endswith("_gas_used")


async def test_numbers_come_and_go_with_a_second_meter_of_the_kind(rig):
    node = meter(GAS)
    node.add_endpoint(2, second := Metering(GAS | {0x0000: (1 << 48) - 1}))
    await adopt(rig, node)
    entity_id = rig.entity_id(node, 0x0000)
    assert not [each for each in names(rig) if "#" in each]
    second.push({0x0000: 7000})
    await rig.advance(60)
    assert {"Gas used #1", "Gas used #2"} <= {*names(rig)}
    await change_settings(rig, node, 2, commodity="water")
    assert {"Gas used", "Water used"} <= {*names(rig)}
    assert rig.entity_id(node, 0x0000) == entity_id
