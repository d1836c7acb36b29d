"""What every gateway's meter has in common, judged by the simulated house."""

import json
import logging
import time

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
import pytest

from custom_components.se_metering.diagnostics import (
    async_get_config_entry_diagnostics,
)
from simulator.gateways import eagle, emu2, glow
from simulator.metering import meter
from tests.user import DOMAIN, booked, errors_logged, number, repairs, statistics

from .home import EXPORTED, POWER, TOTAL, begin, fill_in, finish, set_up, submit

SECRETS = (
    *(eagle.INSTALL_CODE, emu2.INSTALL_CODE[2:], emu2.LINK_KEY[2:]),
    *(glow.MPAN, glow.MPRN),
)
with_recorder = pytest.mark.parametrize("enable_statistics", [True])


def shows_the_house(shown, house, lag=60):
    now = time.time()
    return all(
        usage.total(now - lag) <= (shown.number(key) or 0) * 1000 <= usage.total(now)
        for key, usage in ((TOTAL, house.imported), (EXPORTED, house.exported))
    )


async def test_a_home_without_zha_sees_a_reading_and_gets_sensors(
    rig, gateway, house, caplog
):
    caplog.set_level(logging.DEBUG, "custom_components.se_metering")
    step = await fill_in(rig, gateway)
    total = house.imported.total(time.time()) / 1000
    assert f"**{total} kWh, " in step["description_placeholders"]["readings"]
    shown = await finish(rig, step)
    await rig.advance(100)
    assert "zha" not in rig.hass.config.components
    assert shows_the_house(shown, house)
    assert shown.number(POWER) * 1000 == house.power < 0
    assert shown.number("price") * 100 == house.cents
    device = dr.async_get(rig.hass).async_get(shown.device_id)
    assert device.name == f"{device.model} electricity meter"

    download = await async_get_config_entry_diagnostics(rig.hass, shown.entry)
    assert download["gateway"]["problem"] is None
    ours = [r.getMessage() for r in caplog.records if DOMAIN in r.name]
    told = json.dumps([download, ours], default=str)
    assert ours
    assert [each for each in SECRETS if each in told] == []
    assert errors_logged(caplog) == repairs(rig) == []


@with_recorder
async def test_an_outage_and_a_reload_lose_and_double_nothing(
    recorder_mock, rig, gateway, house, caplog
):
    shown = await set_up(rig, gateway)
    before = await booked_and_shown(rig, shown)
    await gateway.stop()
    await rig.until(lambda: not shown.available, 130)
    await rig.advance(600)
    await gateway.start()
    await rig.until(lambda: shown.available, 80)
    await shown.reload(downtime=200)
    await rig.advance(60)
    assert shows_the_house(shown, house)
    after = await booked_and_shown(rig, shown)
    assert after[1] - before[1] > 0.5
    assert after[0] - before[0] == pytest.approx(after[1] - before[1])
    assert errors_logged(caplog) == repairs(rig) == []


async def booked_and_shown(rig, shown):
    """The recorder's latest row, as its sum and the total at that time."""
    await booked(rig, shown.entity_id(EXPORTED))
    row = (await statistics(rig, shown.entity_id(EXPORTED)))[-1]
    return row["sum"], row["state"]


async def test_a_gateway_that_loses_its_meter_is_unavailable(rig, gateway, house):
    shown = await set_up(rig, gateway)
    gateway.joined = False
    await rig.until(lambda: not shown.available, 125)
    for _ in range(30):
        await rig.advance(10)
        assert not shown.available
    gateway.joined = True
    await rig.until(lambda: shown.available and shows_the_house(shown, house), 120)


async def test_it_runs_beside_zha(rig, gateway, house):
    await rig.start_zha()
    node = await rig.join(meter())
    menu = await submit(rig, await begin(rig), {"gateway": True})
    assert menu["menu_options"] == ["zha", "sensors", "glow", "emu2", "eagle"]
    await finish(rig, await submit(rig, menu, {"next_step_id": "zha"}))
    shown = await set_up(rig, gateway)
    node.metering[0x0000] += 5
    await rig.advance(70)
    assert float(number(rig, node, 0x0000)) == 12345.683
    assert shows_the_house(shown, house)
    form = await begin(rig, "reconfigure", entry_id=rig.entry.entry_id)
    assert form["reason"] == "nothing_to_reconfigure"


async def test_an_action_that_it_cannot_do_says_so(rig, gateway):
    shown = await set_up(rig, gateway)
    calls = {
        "take_snapshot": {},
        "start_sampling": {
            "interval": 60,
            "sample_type": "consumption_delivered",
            "max_samples": 10,
        },
    }
    if not isinstance(gateway, emu2.Emu2):
        calls |= {"request_fast_poll": {}, "get_profile": {}}
        assert shown.registered("fast_poll") is None
    reason = "cannot_be_asked" if isinstance(gateway, glow.Glow) else "not_supported"
    for action, data in calls.items():
        with pytest.raises(HomeAssistantError) as refusal:
            await shown.call(action, **data)
        assert refusal.value.translation_key == reason, action


async def test_its_meter_has_a_card(rig, gateway, hass_ws_client):
    shown = await set_up(rig, gateway)
    card = await hass_ws_client(rig.hass)
    command = {"type": f"{DOMAIN}/subscribe_meter", "device_id": shown.device_id}
    await card.send_json_auto_id(command)
    assert (await card.receive_json())["success"]
    layout = (await card.receive_json())["event"]["meter"]
    assert layout["entities"]["total"] == shown.entity_id(TOTAL)
    assert layout["can_go_live"] == isinstance(gateway, emu2.Emu2)
    await card.close()


async def test_a_removed_meter_stays_away_until_it_is_added_again(rig, eagle):
    shown = await set_up(rig, eagle)
    entries, entry = rig.hass.config_entries, shown.entry

    def add_meter():
        return entries.subentries.async_init(
            (entry.entry_id, "meter"), context={"source": "user"}
        )

    assert (await add_meter())["reason"] == "no_other_meter"
    entries.async_remove_subentry(entry, *entry.subentries)
    await rig.advance(60)
    assert shown.registered(TOTAL) is None
    await rig.finish_flow(await add_meter(), entries.subentries)
    await rig.until(lambda: shown.number(TOTAL) and shown.number("price"), 30)
    await entries.async_unload(entry.entry_id)
    assert (await add_meter())["reason"] == "not_loaded"
