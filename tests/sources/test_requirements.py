"""A home that has only ZHA loads none of what the gateways are tested with."""

import json
import subprocess
import sys

from scripts.release import PACKAGE, ROOT

ABSENT = ("paho", "amqtt", "aioraven", "aioeagle", "homeassistant.components.mqtt")


def test_the_integration_imports_without_mqtt():
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({ABSENT}));"
        "from custom_components.se_metering import config_flow, diagnostics"
    )
    subprocess.run((sys.executable, "-c", code), cwd=ROOT, check=True)
    manifest = json.loads((ROOT / PACKAGE / "manifest.json").read_text())
    assert manifest["requirements"] == []
    assert "mqtt" not in manifest["dependencies"]
