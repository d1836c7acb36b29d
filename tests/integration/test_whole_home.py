"""Protecting every meter in one step, and carrying on from a replaced one."""

from datetime import timedelta
import re

from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_add_external_statistics
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import parse_yaml
import pytest

from scripts.generate import ROOT
from simulator.metering import meter
from tests.user import (
    DOMAIN,
    change_settings,
    errors_logged,
    repairs,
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
    rename,
    restart_dashboard,
    with_recorder,
    zha_then_us,
)

pytestmark = with_recorder

PAGES = {each.stem: each.read_text() for each in (ROOT / "docs").glob("*.md")}


def is_protected(rig, node, key=0x0000):
    return rig.entity_id(node, key).endswith("summation_delivered")


@pytest.fixture
async def nodes(rig):
    """The user has disabled ZHA's total of the last."""
    rig.zha_housekeeping = 900
    await rig.start_zha()
    nodes = [meter({0x0000: START}) for _ in range(3)]
    await rig.join(*nodes)
    registry = er.async_get(rig.hass)
    for number, node in enumerate(nodes):
        registry.async_update_entity(
            rig.zha_state(node).entity_id,
            new_entity_id=f"sensor.plug_{number}_summation_delivered",
            disabled_by=er.RegistryEntryDisabler.USER if node is nodes[2] else None,
        )
    await rig.advance(1)
    return nodes


async def test_the_flow_protects_all_and_later_meters_follow(rig, nodes, caplog):
    flows = rig.hass.config_entries.flow
    form = await flows.async_init(DOMAIN, context={"source": "user"})
    if "menu_options" in form:
        form = await flows.async_configure(
            form["flow_id"], {"next_step_id": form["menu_options"][0]}
        )
    await flows.async_configure(form["flow_id"], {"keep_history": True})
    await rig.advance(120)
    assert [is_protected(rig, each) for each in nodes] == [True, True, False]
    (issue,) = repairs(rig)
    assert issue.translation_key == "unprotected_no_zha_sensor"
    assert issue.translation_placeholders["meters"].count("- ") == 1

    later = await rig.join(meter({0x0000: 7}))
    await change_settings(rig, nodes[2])
    await rig.advance(120)
    assert dict(subentry(rig, later).data) == {"protect": True}
    assert not repairs(rig)


async def test_the_action_says_what_it_took_and_skipped(rig, nodes):
    await rig.add_integration()
    await rig.advance(120)
    assert not repairs(rig)
    first, second, third = map(rig.device_id, nodes)
    with pytest.raises(ServiceValidationError):
        await call(rig, "take_over_history", device_id=[first, "nonsense"])
    assert not is_protected(rig, nodes[0])
    assert await call(rig, "take_over_history", device_id=first) == {
        "taken": [first],
        "skipped": [],
    }
    done = await call(rig, "take_over_history")
    assert set(done["taken"]) == {first, second}
    assert done["skipped"] == [{"device_id": third, "reason": "no_zha_sensor"}]
    assert [is_protected(rig, each) for each in nodes] == [True, True, False]
    later = await rig.join(meter({0x0000: 7}))
    await rig.advance(120)
    assert not is_protected(rig, later)


async def test_a_tier_first_used_after_a_takeover_is_taken_over(rig, shared):
    await rig.start_zha()
    node = (await rig.join_file(shared("meters/lixee-zlinky-tic.json"))).node
    await rig.add_integration()
    await change_settings(rig, node, keep_history=True)
    theirs = rig.zha_state(node, "1794-tier3_summation_delivered").entity_id
    await count(rig, node, 10, 20, key=0x0104)
    assert rig.entity_id(node, 0x0104) == theirs


@pytest.mark.parametrize("old_one", ["ZHA's", "ours", "ours, removed"])
async def test_a_new_plug_carries_on(rig, caplog, old_one):
    old = await zha_then_us(rig)
    total = rig.zha_state(old).entity_id
    if old_one != "ZHA's":
        await change_settings(rig, old, keep_history=True)
    await dashboard(rig, total)
    await count(rig, old, START + 1500, START + 2000)
    if old_one == "ours, removed":
        await rig.remove(old)
    new = await rig.join(meter({0x0000: 0}))
    await count(rig, new, 0, 200)
    if old_one == "ours":
        await change_settings(rig, new, replaces=total)
        assert "replaces" not in subentry(rig, new).data
    else:
        await call(
            rig, "continue_history", device_id=rig.device_id(new), statistic_id=total
        )
    await count(rig, new, 500)
    if old_one == "ours, removed":
        rig.hass.config_entries.async_remove_subentry(
            rig.entry, subentry(rig, old).subentry_id
        )
        await rig.advance(1)
    await rig.restart()
    await restart_dashboard(rig)
    await count(rig, new, 600)
    assert rig.entity_id(new, 0x0000) == total
    assert cost_sensor(rig, total) == f"{total}_cost"
    await assert_booked(rig, total, 2.6)
    await assert_booked(rig, f"{total}_cost", 1.1 * PRICE)
    assert errors_logged(caplog) == []


def add_series(rig, statistic_id, unit="kWh", *, has_sum=True):
    hour = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
    metadata = {
        "statistic_id": statistic_id,
        "source": statistic_id.split(":")[0],
        "name": None,
        "has_sum": has_sum,
        "mean_type": StatisticMeanType.NONE,
        "unit_class": "volume" if unit == "L" else "energy",
        "unit_of_measurement": unit,
    }
    rows = [
        {
            "start": hour - timedelta(hours=5 - each),
            "state": 400 * each,
            "sum": 400 * each,
        }
        for each in range(3)
    ]
    async_add_external_statistics(rig.hass, metadata, rows)


async def test_an_imported_series_is_continued_and_mistakes_change_nothing(rig):
    node = await zha_then_us(rig, {0x0100: 5})
    ours, device_id = rig.entity_id(node, 0x0000), rig.device_id(node)
    add_series(rig, "utility:energy", "Wh")
    add_series(rig, "utility:water", "L")
    add_series(rig, "utility:mean", has_sum=False)
    await dashboard(rig, ours)
    for statistic_id, reason in (
        ("sensor.nonsense", "replaces_no_total"),
        ("utility:mean", "replaces_no_total"),
        ("utility:water", "replaces_other_unit"),
        (rig.entity_id(node, 0x0100), "replaces_itself"),
    ):
        with pytest.raises(ServiceValidationError) as refused:
            await call(
                rig, "continue_history", device_id=device_id, statistic_id=statistic_id
            )
        assert refused.value.translation_key == reason
        form = await submit_settings(rig, node, replaces=statistic_id)
        assert form["errors"] == {"totals": reason}
    await assert_booked(rig, ours, 0.5)

    for _ in range(2):
        await call(
            rig, "continue_history", device_id=device_id, statistic_id="utility:energy"
        )
    await count(rig, node, START + 2000)
    await assert_booked(rig, ours, 1.8, most=2)


async def test_the_manuals_examples(rig):
    old = await zha_then_us(rig)
    total = await rename(
        rig, rig.zha_state(old).entity_id, "sensor.kettle_summation_delivered"
    )
    protect, replace, dial = (
        example
        for page in ("protect", "readings")
        for example in re.findall(r"```yaml\n(.*?)```", PAGES[page], re.DOTALL)
    )
    new = await rig.join(meter({0x0000: 1}))
    await rig.advance(620)
    for example in (protect, replace, dial):
        step = parse_yaml(example.replace("METER", rig.device_id(new)))
        await call(rig, step["action"].partition(".")[2], **step.get("data", {}))
        assert is_protected(rig, new)
    await rig.advance(310)
    assert rig.entity_id(new, 0x0000) == total
    assert rig.hass.states.get(total).state == "8214.37"
    await assert_booked(rig, total, 1.5)
