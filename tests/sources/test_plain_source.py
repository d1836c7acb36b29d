"""A source that knows nothing of Zigbee gets every feature, in a home without ZHA."""

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_mock_service,
)

from custom_components.se_metering.meter.link import Link, LinkKind, MeterId
from custom_components.se_metering.meter.meter import Origin
from custom_components.se_metering.protocol import attributes as ids
from custom_components.se_metering.runtime.contracts import OwnDevice
from custom_components.se_metering.runtime.feature import Source
from custom_components.se_metering.sources import SOURCES
from tests.user import DOMAIN, booked, errors_logged

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
]

METER = MeterId("dial", 1)
WATT_HOURS = {ids.UNIT_OF_MEASURE: 0, ids.MULTIPLIER: 1, ids.DIVISOR: 1000}


class DialLink(Link):
    kind = LinkKind.LIVE

    def __init__(self, meter):
        self.meter = meter

    def push(self, values):
        self.meter.heard()
        self.meter.receive(WATT_HOURS | values, Origin.REPORT)

    async def read(self, attribute_ids):
        self.push(dict.fromkeys(attribute_ids, 250))


class Dial(Source):
    def own_device(self, meter_id):
        return OwnDevice("Dial")

    def start_finding(self, stack):
        self.link = DialLink(self.hub.offer(METER))
        self.hub.connect(METER, self.link)
        self.link.push({ids.SUMMATION_DELIVERED: 5_000_000, ids.SUPPLY_STATUS: 2})


@pytest.fixture
async def dial(rig, monkeypatch):
    monkeypatch.setitem(SOURCES, "dial", Dial)
    entry = MockConfigEntry(domain=DOMAIN, data={"source": "dial"})
    entry.add_to_hass(rig.hass)
    assert await rig.hass.config_entries.async_setup(entry.entry_id)
    await rig.advance(1)
    assert "zha" not in rig.hass.config.components
    return entry.runtime_data.source


def entity_id(hass, key):
    return er.async_get(hass).async_get_entity_id("sensor", DOMAIN, f"dial-1-{key}")


async def test_its_total_is_guarded(rig, dial, caplog):
    total = entity_id(rig.hass, "0x0000")
    assert rig.hass.states.get(total).name.startswith("Dial ")
    for count in (5_000_010, 0, 5_000_030, 900_000_000, 5_000_050):
        await rig.advance(300)
        dial.link.push({ids.SUMMATION_DELIVERED: count})
    assert await booked(rig, total) == pytest.approx(0.05)
    assert errors_logged(caplog) == []


async def test_it_has_triggers_actions_and_a_card(rig, dial, hass_ws_client):
    hass, target = rig.hass, {"device_id": dial.device(METER).id}
    calls = async_mock_service(hass, "test", "note")
    trigger = {"trigger": f"{DOMAIN}.supply_changed", "target": target}
    automation = {"triggers": trigger, "actions": {"action": "test.note"}}
    assert await async_setup_component(hass, "automation", {"automation": automation})
    dial.link.push({ids.SUPPLY_STATUS: 0})
    await rig.advance(1)
    assert len(calls) == 1

    def call(action, **data):
        return hass.services.async_call(
            DOMAIN, action, target | data, blocking=True, return_response=True
        )

    read = await call("read_attributes", attributes=["instantaneous_demand"])
    assert read["attributes"]["instantaneous_demand"]["value"] == 0.25
    with pytest.raises(ServiceValidationError) as refused:
        await call("remove_mirror")
    assert refused.value.translation_key == "not_supported"

    card = await hass_ws_client(hass)
    await card.send_json_auto_id({"type": f"{DOMAIN}/subscribe_meter"} | target)
    assert (await card.receive_json())["success"]
    shown = (await card.receive_json())["event"]["meter"]
    assert shown["entities"]["total"] == entity_id(hass, "0x0000")
    await card.close()


async def test_it_runs_beside_zha_and_leaves_alone(rig, dial, hass_storage):
    hass, entry = rig.hass, dial.hub.entry
    await rig.start_zha()
    zha_entry = await rig.add_integration()
    await hass.config_entries.async_reload(entry.entry_id)
    await hass.config_entries.async_reload(zha_entry.entry_id)
    own_file = f"{DOMAIN}.meters.{entry.entry_id}"
    assert list(hass_storage[own_file]["data"]) == ["dial-1"]

    await hass.config_entries.async_remove(entry.entry_id)
    assert own_file not in hass_storage
    assert f"{DOMAIN}.meters" in hass_storage
    assert not dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
