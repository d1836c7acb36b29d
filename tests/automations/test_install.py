"""The blueprints reach the configuration folder."""

# ruff: noqa: ASYNC240

from pathlib import Path
import shutil

from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.components.blueprint import Blueprint

from custom_components.se_metering.features.automations import blueprints
from simulator.metering import meter
from tests.automations.user import automate, problems
from tests.user import adopt


async def install(rig):
    flows = rig.hass.config_entries.options
    form = await flows.async_init(rig.entry.entry_id)
    return await flows.async_configure(form["flow_id"], {"blueprints": True})


def made_from(name, **inputs):
    return {"use_blueprint": {"path": f"se_metering/{name}.yaml", "input": inputs}}


async def test_installing_and_updating(rig, tmp_path, monkeypatch):
    hass, node = rig.hass, await adopt(rig, meter())
    folder = Path(hass.config.path("blueprints/automation/se_metering"))
    assert not folder.exists()
    assert (await install(rig))["type"] == "create_entry"
    assert "blueprints" not in rig.entry.options
    await automate(
        rig, wrong=made_from("notify_low_credit", credit=rig.entity_id(node, 0))
    )
    listed = await async_get_blueprints(hass).async_get_blueprints()
    shipped = {each.name for each in blueprints.SHIPPED.iterdir()}
    assert all(isinstance(listed[f"se_metering/{each}"], Blueprint) for each in shipped)
    assert problems(rig) == ["not_a_credit"]

    # A new release, after the user has edited one, copied one by hand and deleted one.
    edited, own, deleted, *untouched = sorted(folder.iterdir())
    edited.write_text(mine := edited.read_text() + "# Mine\n")
    own.write_bytes(b"\xff not ours")
    deleted.unlink()
    release = shutil.copytree(blueprints.SHIPPED, tmp_path / "release")
    for each in release.iterdir():
        each.write_text(each.read_text() + "# Newer\n")
    monkeypatch.setattr(blueprints, "SHIPPED", release)
    await blueprints.Blueprints.async_setup(hass)
    assert all(each.read_text().endswith("# Newer\n") for each in untouched)
    assert not deleted.exists()
    await install(rig)
    assert deleted.exists()
    assert (edited.read_text(), own.read_bytes()) == (mine, b"\xff not ours")


async def test_a_folder_that_cannot_be_written(rig):
    await adopt(rig, meter())
    Path(rig.hass.config.path("blueprints")).touch()
    assert (await install(rig))["errors"] == {"blueprints": "blueprints_not_written"}
