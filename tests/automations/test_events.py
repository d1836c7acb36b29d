"""When events fire: after the entities, after a restart, and on silence."""

import time

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.se_metering.meter.presence import Presence
from custom_components.se_metering.sources import SOURCES
from simulator.metering import meter
from tests.automations.user import automate, on, restart
from tests.harness.commands import Home
from tests.sources.test_plain_source import METER, Dial, DialLink
from tests.user import DOMAIN, adopt, change_settings, errors_logged

SUPPLY, TIER, STATUS, EXTENDED, DEMAND = 0x0014, 0x0020, 0x0200, 0x0204, 0x0400


async def test_a_condition_sees_what_its_trigger_saw(rig):
    node = await adopt(rig, meter({SUPPLY: 2, TIER: 1, EXTENDED: 0}))
    # Its entity is off until the fault first occurs.
    cover = rig.entity_id(node, "0x0204-meter_cover_removed")
    fired = await automate(
        rig,
        cut=on(rig, node, "supply_changed", ("supply_is", {"status": "off"})),
        peak=on(rig, node, "tier_changed", ("tier_is", {"tier": 2})),
        high_in_peak=on(
            rig, node, "demand_near_limit", ("tier_is", {"tier": 2}), limit=5
        ),
        cover=on(rig, node, "alarm")
        | {"conditions": f"{{{{ is_state('{cover}', 'on') }}}}"},
    )
    for values, names in (
        ({SUPPLY: 0}, ["cut"]),
        ({SUPPLY: 2}, []),
        ({DEMAND: 6000, TIER: 2}, ["high_in_peak", "peak"]),
        ({TIER: 1}, []),
        ({EXTENDED: 1}, ["cover"]),
    ):
        node.metering.push(values)
        assert await fired() == names, values


@pytest.mark.parametrize("downtime", [60, 3 * 3600])
async def test_what_changed_during_a_restart_fires_once(rig, caplog, downtime):
    node = await adopt(rig, meter({SUPPLY: 2, TIER: 1, DEMAND: 500}))
    fired = await automate(
        rig,
        cut=on(rig, node, "supply_changed", ("supply_is", {"status": "off"})),
        leak=on(rig, node, "alarm", alarm="leak_detect"),
        tier=on(rig, node, "tier_changed", tier=2),
        high=on(rig, node, "demand_near_limit", limit=5),
        silent=on(rig, node, "meter_silent"),
    )
    await restart(rig, downtime)
    assert await fired(120) == []
    changes = {SUPPLY: 0, STATUS: 0x20, TIER: 2, DEMAND: 6000}
    await restart(rig, downtime, lambda: node.metering.update(changes))
    assert await fired(1) == ["cut", "high", "leak", "tier"]
    await restart(rig, downtime)
    assert await fired(120) == []
    assert errors_logged(caplog) == []


async def test_a_meter_that_rejoins_is_asked_what_it_missed(rig):
    node = await adopt(rig, meter({SUPPLY: 2}))
    fired = await automate(rig, cut=on(rig, node, "supply_changed"))
    node.metering.push({SUPPLY: 2})
    node.online = False
    node.metering[SUPPLY] = 0
    await rig.advance(30)
    node.online = True
    node.zdo.announce()
    assert await fired(10) == ["cut"]


async def report_each_minute(rig, node, minutes):
    for _ in range(minutes):
        node.metering.report(0x0000)
        await rig.advance(60)


@pytest.mark.parametrize("options", [{}, {"poll_interval": 5}], ids=["mains", "sleepy"])
async def test_silence_is_told_once_and_again_after_a_long_outage(rig, options):
    rig.zha_housekeeping = 3600
    home = await Home.start(rig, meter(**options))
    node = home.node
    fired = await automate(rig, silent=on(rig, node, "meter_silent"))
    for _ in range(2):
        await report_each_minute(rig, node, 12)
        assert await fired(0) == []
        home.took_events()
        node.online = False
        assert await fired(29 * 60) == ["silent"]
        assert rig.state(node, 0).state == "unavailable"
        await home.reload()
        assert await fired(2 * 3600) == []
        assert rig.state(node, 0).state == "unavailable"
        node.online = True
        await report_each_minute(rig, node, 1)
        assert [kind for kind, _ in home.took_events()] == [
            "meter_silent",
            "meter_back",
        ]


async def test_silent_after_asks_before_it_tells(rig):
    node = await adopt(rig, meter())
    await change_settings(rig, node, silent_after=2)
    fired = await automate(rig, silent=on(rig, node, "meter_silent"))
    assert await fired(900) == []
    node.online = False
    assert await fired(4 * 60) == ["silent"]


def patience_after(pauses):
    presence, now = Presence(), time.time()
    for pause in pauses:
        presence.heard(now := now + pause)
    return presence.patience(sleepy=True) / 3600


def test_a_rhythm_takes_in_habits_but_not_outages():
    day, night = [60] * 600, [14 * 3600]
    assert patience_after([10] * 30) == 65
    assert patience_after([10] * 60) == patience_after(day) == pytest.approx(1 / 3)
    assert patience_after([3600] * 5) == 2.5
    assert patience_after((day + night) * 2 + day) == pytest.approx(1 / 3)
    assert patience_after((day + night) * 3 + day) == 35


async def test_a_change_that_arrives_before_the_entities_is_told(rig, monkeypatch):
    values = {0: 5000, SUPPLY: 2, TIER: 1}

    class Prompt(Dial):
        def start_finding(self, stack):
            link = DialLink(self.hub.offer(METER))
            self.hub.connect(METER, link)
            link.push(values)

    monkeypatch.setitem(SOURCES, "dial", Prompt)
    entry = MockConfigEntry(domain=DOMAIN, data={"source": "dial"})
    entry.add_to_hass(rig.hass)
    assert await rig.hass.config_entries.async_setup(entry.entry_id)
    await rig.advance(1)
    target = {"device_id": entry.runtime_data.device(METER).id}
    fired = await automate(
        rig,
        **{
            kind: {"triggers": {"trigger": f"{DOMAIN}.{kind}", "target": target}}
            for kind in ("supply_changed", "tier_changed")
        },
    )
    values |= {SUPPLY: 0, TIER: 2}
    assert await rig.hass.config_entries.async_reload(entry.entry_id)
    assert await fired() == ["supply_changed", "tier_changed"]
