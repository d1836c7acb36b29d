"""Following ZHA through everything that happens to it, and leaving it as it was."""

from decimal import Decimal

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
import pytest
from zigpy.device import ZigbeeDevice

from custom_components.se_metering.sources.zha import hooks
from simulator.household import solar_home
from simulator.metering import meter, on_off_cluster
from tests.user import (
    adopt,
    change_settings,
    enabled_keys,
    errors_logged,
    number,
    repairs,
)

DISCOVER = 0x0C


async def follows(rig, node):
    """Return whether a new reading reaches both our sensor and ZHA's."""
    await rig.advance(30)
    node.metering.push({0x0000: node.metering[0x0000] + 1})
    await rig.advance(1)
    expected = Decimal(node.metering[0x0000]) / 1000
    return (
        number(rig, node, 0x0000)
        == expected
        == round(Decimal(rig.zha_state(node).state), 3)
    )


@pytest.mark.parametrize("radio", ["ziggurat", "deconz"])
async def test_reload_unplug_and_either_order_of_loading(rig, caplog):
    node = await adopt(rig, meter())
    entries = rig.hass.config_entries
    rig.log.clear()
    await rig.reload_zha()
    assert await follows(rig, node)

    await rig.unplug()
    assert rig.state(node, 0x0000).state == "unavailable"
    await entries.async_reload(rig.entry.entry_id)
    assert rig.state(node, 0x0000).state == "unavailable"
    await rig.replug()
    assert await follows(rig, node)

    await rig.restart(downtime=3600)
    assert await follows(rig, node)
    assert not rig.log.where(node, general=DISCOVER).requests
    assert errors_logged(caplog) == []


async def test_a_reinterview_finds_new_attributes(rig):
    node = await adopt(rig, meter())
    node.metering[0x0401] = 2500
    await rig.reinterview(node)
    await rig.settle()
    assert number(rig, node, 0x0401) == Decimal("2.5")
    assert await follows(rig, node)


async def test_a_meter_paired_again_keeps_its_settings_and_total(rig, caplog):
    node = await adopt(rig, meter())
    await change_settings(rig, node, divisor=100)
    for count in (0, 10):
        await rig.advance(60)
        node.metering.push({0x0000: count})
    await rig.advance(1)
    entity_id = rig.entity_id(node, 0x0000)

    await rig.remove(node)
    assert number(rig, node, 0x0000) is None
    await rig.restart()
    node.metering[0x0000] = 20
    await rig.join(node)
    await rig.settle()
    assert rig.hass.states.get(entity_id).state == "123456.98"
    entries = er.async_entries_for_config_entry(
        er.async_get(rig.hass), rig.entry.entry_id
    )
    assert {entry.device_id for entry in entries} == {rig.device_id(node)}

    await rig.remove(node)
    await rig.join(node)
    await rig.settle()
    assert rig.hass.states.get(entity_id).state == "123456.98"
    assert er.async_get(rig.hass).async_get(entity_id).device_id == rig.device_id(node)
    assert errors_logged(caplog) == []


async def test_unloading_leaves_zha_as_it_was(rig):
    await rig.start_zha()
    node = await rig.join(solar_home())
    device = rig.zigpy_device(node)
    cluster = device.endpoints[1].smartenergy_metering

    def picture():
        listeners = (cluster._event_listeners, rig.gateway._listeners)
        return (
            set(vars(rig.app)),
            [len(each._listeners) for each in (rig.app, device, cluster)],
            [
                {name: len(each) for name, each in by_name.items() if each}
                for by_name in listeners
            ],
            set(rig.app._device.endpoints),
            type(cluster),
            device._fast_polling,
        )

    before = picture()
    await rig.add_integration()
    assert picture() != before
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert picture() == before
    rig.log.clear()
    await rig.advance(3700)
    assert not rig.log.requests


async def test_somebody_elses_wrapper_survives_ours(rig):
    node = await adopt(rig, meter())
    ours, seen = rig.app.packet_received, []
    rig.app.packet_received = theirs = lambda packet: (
        seen.append(packet),
        ours(packet),
    )
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    assert await follows(rig, node)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert rig.app.packet_received is theirs
    assert seen


@pytest.mark.parametrize("radio", ["ziggurat", "deconz", "ezsp", "znp"])
async def test_a_malformed_frame_costs_at_most_itself(rig, caplog):
    node = await adopt(rig, meter())
    report = bytes.fromhex("18 01 0a  0004 2a e80300  0000 25 4e61bc000000")
    frames = [report[:length] for length in range(len(report))]
    frames += [
        bytes.fromhex(each)
        for each in (
            "18020a00004c0200",
            "1803010000",
            "1804010000002a",
            "18050d",
            "19060600",
            "ffffffffff",
            "18070a0000420241",
        )
    ]
    for frame in frames:
        node.metering.send_raw(frame)
        await rig.advance(0.1)
        assert number(rig, node, 0x0000) == Decimal("12345.678")
    assert number(rig, node, 0x0400) == 1
    assert await follows(rig, node)
    assert errors_logged(caplog) == []


async def test_a_missing_hook_is_a_repair_and_touches_nothing(rig, monkeypatch):
    monkeypatch.setattr(hooks, "_HOOKS", {ZigbeeDevice: "gone_in_this_version"})
    await adopt(rig, meter())
    assert rig.entry.state is ConfigEntryState.SETUP_ERROR
    assert repairs(rig)[0].translation_placeholders == {
        "missing": "ZigbeeDevice.gone_in_this_version"
    }
    assert "packet_received" not in vars(rig.app)


async def test_defaults_keep_a_page_readable(rig):
    tiers = {
        0x0001: 0,
        0x0020: 1,
        0x0100: 5,
        0x0102: 0,
        0x0104: 2**48 - 1,
        0x0110: 0,
        0x0202: 9,
        0x0204: 0,
    }
    house, plug = meter(tiers), meter(tiers, on_off_cluster())
    await adopt(rig, house, plug)
    assert enabled_keys(rig, plug) == {"0x0000", "0x0100"}
    before = enabled_keys(rig, house)
    assert {key for key in before if len(key) == 6} == {
        "0x0000",
        "0x0020",
        "0x0100",
        "0x0400",
        "events",
    }
    assert rig.state(house, "0x0200-tamper_detect").state == "off"

    # A tier comes into use, and a fault occurs.
    await rig.advance(1000)
    house.metering[0x0110] = 3
    house.metering.push({0x0020: 9, 0x0204: 1 << 29, 0x0200: 1 << 2})
    await rig.advance(60)
    assert enabled_keys(rig, house) - before == {"0x0110", "0x0204-over_voltage"}
    assert rig.state(house, "0x0204-over_voltage").state == "on"
    assert rig.state(house, "0x0200-tamper_detect").state == "on"
    assert enabled_keys(rig, plug) == {"0x0000", "0x0100"}


async def test_odd_values(rig, caplog):
    node = await adopt(
        rig, meter({0x0014: 2, 0x0401: 5, 0x0201: 50, 0x0A00: 1234, 0x0A04: 0x20})
    )
    assert (
        rig.state(node, 0x0A00).state,
        rig.state(node, 0x0A00).attributes["unit_of_measurement"],
    ) == ("12.34", rig.hass.config.currency)
    node.metering.report_records(
        [
            (0x0014, 0x30, 77),
            (0x0401, 0x42, "n/a"),
            (0x0201, 0x20, 180),
            (0x0000, 0x42, "oops"),
            (0x0400, 0x39, 250.5),
        ]
    )
    await rig.advance(1)
    supply = rig.state(node, 0x0014)
    assert (supply.state, supply.attributes["raw"]) == ("reserved", 77)
    assert rig.state(node, 0x0401).state == "n/a"
    assert number(rig, node, 0x0201) is None
    assert number(rig, node, 0x0000) == Decimal("12345.678")
    assert number(rig, node, 0x0400) == Decimal("0.2505")
    node.metering.push({0x0401: 6})
    await rig.advance(1)
    assert number(rig, node, 0x0401) == Decimal("0.006")
    assert errors_logged(caplog) == []


async def test_old_values_are_not_shown_after_downtime(rig):
    node = await adopt(rig, meter({0x0401: 5}))
    node.online = False
    await rig.restart(downtime=86400)
    assert number(rig, node, 0x0400) is None
    assert number(rig, node, 0x0401) is None


async def test_a_damaged_record_is_set_aside(rig, hass_storage):
    node = await adopt(rig, meter())
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    hass_storage["se_metering.meters"]["data"][f"{node.ieee}-1"]["guards"] = "damaged"
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    assert await follows(rig, node)
    await rig.restart()
    assert "damaged" in [
        record["guards"]
        for record in hass_storage["se_metering.meters"]["data"].values()
    ]
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    assert not [key for key in hass_storage if key.startswith("se_metering")]
