"""What the tests of this folder share."""

from pathlib import Path
import re

from homeassistant.components.zha.helpers import get_zha_data
from homeassistant.config_entries import SOURCE_USER
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util.yaml import parse_yaml

from simulator.metering import meter
from simulator.smart_energy import make_smart_energy
from tests.smart_energy.helpers import INSTALL_CODE
from tests.user import DOMAIN, repairs

PAGE = Path(__file__).parents[2] / "docs" / "smart-energy.md"
COLUMNS = {"ezsp": "EZSP", "znp": "Z-Stack", "deconz": "deCONZ", "ziggurat": "Ziggurat"}
YES, NO, WITH_LINES = "Yes", "No", "After the repair"


def documented(feature, radio):
    """Return a cell of the manual's table of features against radios."""
    rows = [
        [cell.strip() for cell in line.strip("|").split("|")]
        for line in PAGE.read_text().splitlines()
        if line.startswith("| ")
    ]
    head = next(row for row in rows if row[0] == "Feature")
    (row,) = (row for row in rows if row[0] == feature)
    return row[head.index(COLUMNS[radio])]


def coded_meter(**options):
    return meter(install_code=bytes.fromhex(INSTALL_CODE), **options)


def old_smart_meter(**options):
    """A strict Smart Energy meter, which never asks for another link key."""
    node = make_smart_energy(coded_meter(**options))
    node.stack_revision = 0
    node.metering.reporting.sample_interval = 300
    return node


async def begin_pairing(rig, node=None):
    """Open Add meter, enter the node's code if there is one, and return the result."""
    flows = rig.hass.config_entries.subentries
    form = await flows.async_init(
        (rig.entry.entry_id, "meter"), context={"source": SOURCE_USER}
    )
    code = {"install_code": INSTALL_CODE, "address": node.ieee} if node else {}
    result = await flows.async_configure(form["flow_id"], code)
    assert result["type"] is FlowResultType.SHOW_PROGRESS
    return result


async def follow_repair(rig):
    """Paste the lines that the one repair shows into the configuration, and restart."""
    (issue,) = repairs(rig)
    texts = await async_get_translations(rig.hass, "en", "issues", [DOMAIN])
    text = texts[f"component.{DOMAIN}.issues.{issue.translation_key}.description"]
    shown = text.format(**issue.translation_placeholders)
    (lines,) = re.findall(r"\n```yaml\n(.*?)\n```\n", shown, re.DOTALL)
    configured = get_zha_data(rig.hass).yaml_config["zigpy_config"]
    configured |= parse_yaml(lines)["zha"]["zigpy_config"]
    await rig.restart()
    await rig.settle()
    return shown
