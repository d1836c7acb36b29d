"""Files and databases that are damaged, lost or out of step."""

from pathlib import Path
import shutil
from zlib import crc32

from homeassistant.components.recorder import get_instance
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
import pytest

from .house import (
    DAY,
    DELIVERED,
    DOMAIN,
    HOUR,
    NOON,
    adopt,
    advance_to,
    call,
    configure,
    hours,
    imported,
    logging_meter,
    statistic_id,
    truth,
)

pytestmark = pytest.mark.usefixtures("recorder_mock")


def june(rig, node):
    slug = f"{node.ieee.replace(':', '')}_1"
    return Path(
        rig.hass.config.path(
            ".storage/se_metering_history", slug, DELIVERED, "2026-06.log"
        )
    )


def issues(rig):
    return [
        issue
        for (domain, _), issue in ir.async_get(rig.hass).issues.items()
        if domain == DOMAIN
    ]


async def test_a_damaged_file_raises_a_repair_and_costs_no_statistics(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    path = june(rig, node)
    path.write_bytes(spoiled := path.read_bytes().replace(b"counts", b"count5"))
    node.profile.days = 0.5
    await advance_to(rig, NOON + 2 * HOUR + 600)

    (issue,) = issues(rig)
    assert issue.translation_key == "history_damaged"
    copy = path.with_name("2026-06.1.damaged")
    assert (issue.translation_placeholders["file"], copy.read_bytes()) == (
        f"{DELIVERED}/{copy.name}",
        spoiled,
    )
    assert await hours(rig, node) == truth(NOON - DAY, NOON + 2 * HOUR)
    assert (await call(rig, "export_green_button", node))["readings"] >= 48

    flows = repairs_flow_manager(rig.hass)
    await rig.finish_flow(
        await flows.async_init(DOMAIN, context={"issue_id": issue.issue_id}), flows
    )
    assert not issues(rig)
    assert copy.exists()


async def test_the_files_and_the_database_restore_each_other(rig):
    node = await adopt(rig, logging_meter())
    configure(rig, node, price_per_unit=1)
    await imported(rig, node)
    node.online = False
    for channel in (DELIVERED, f"{DELIVERED}_cost"):
        get_instance(rig.hass).async_clear_statistics([statistic_id(node, channel)])
        assert await hours(rig, node, channel) == {}
        await rig.restart()
        assert await hours(rig, node, channel) == truth(NOON - DAY, NOON)

    node.online = True
    shutil.rmtree(june(rig, node).parent)
    await rig.restart()
    await advance_to(rig, NOON + HOUR + 600)
    assert await hours(rig, node) == truth(NOON - DAY, NOON + HOUR)
    assert (await call(rig, "export_green_button", node))["readings"] >= 96

    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    assert not june(rig, node).parents[2].exists()
    assert await hours(rig, node) == truth(NOON - DAY, NOON + HOUR)


async def test_the_kind_of_log_is_on_disk_before_its_first_interval(rig, hass_storage):
    """Otherwise a kill leaves files that no export and no statistic knows of."""
    node = await adopt(rig, logging_meter())
    await rig.until(june(rig, node).exists)
    state = hass_storage[f"{DOMAIN}.history"]["data"][f"{node.ieee}-1"]
    assert state["channels"][DELIVERED]["kind"] == "profile"


async def test_a_file_of_a_newer_release_stops_the_import_and_is_kept(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    path, header = june(rig, node), b'{"version":2}'
    ours = path.read_bytes()
    path.write_bytes(newer := b"%08x %b\n" % (crc32(header), header))
    await advance_to(rig, NOON + HOUR + 200)
    assert [issue.translation_key for issue in issues(rig)] == ["history_unusable"]
    for action in ("import_history", "export_green_button"):
        with pytest.raises(HomeAssistantError, match="newer release"):
            await call(rig, action, node)
    assert path.read_bytes() == newer

    path.write_bytes(ours)
    await advance_to(rig, NOON + 2 * HOUR + 200)
    assert not issues(rig)
    assert await hours(rig, node) == truth(NOON - DAY, NOON + 2 * HOUR)
