"""The configuration folder of a Home Assistant that stays on loopback."""

from importlib.resources import files
import json
from pathlib import Path
from typing import Any

from homeassistant.components.brands.const import ALLOWED_IMAGES
from homeassistant.util.file import write_utf8_file_atomic
from homeassistant.util.ulid import ulid_now

from . import wifi_plug

HOST = "127.0.0.1"
CHECKOUT = Path(__file__).resolve().parents[2]
INTEGRATION = Path("custom_components/se_metering")

CONFIGURATION = f"""\
# default_config is left out: its discovery and cloud parts would leave loopback.
energy:
history:
logbook:
my:
automation: !include automations.yaml
script: !include scripts.yaml

# Cameras are not part of the demo, so their missing programs are no news.
logger:
  default: warning
  logs:
    haffmpeg: critical
    homeassistant.components.camera: critical
    homeassistant.components.ffmpeg: critical

{wifi_plug.CONFIGURATION}
zha:
  zigpy_config:
    ota:
      enabled: false
"""


class ConfigFolder:
    """Writes what Home Assistant must find before it starts."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def prepare(self, port: int) -> None:
        """Create what is missing, and keep whatever the user has changed."""
        self._create("configuration.yaml", CONFIGURATION)
        self._create("automations.yaml", "[]\n")
        self._create("scripts.yaml", "{}\n")
        # These steps would start cloud integrations. Only the user is left to create.
        done = ["core_config", "analytics", "integration"]
        self._create(".storage/onboarding", _store("onboarding", 4, 1, {"done": done}))
        self._listen_on(port)
        self._provide_placeholder_icons()

    def link_integration(self) -> None:
        """Use the checkout's integration and blueprints, so that edits show."""
        self._link(INTEGRATION, CHECKOUT / INTEGRATION)
        for blueprint in (CHECKOUT / INTEGRATION / "blueprints").glob("*.yaml"):
            self._link(
                Path("blueprints/automation/se_metering", blueprint.name), blueprint
            )

    def plug_in(self, zha_entry_data: dict[str, Any]) -> None:
        """Point ZHA at a stick, sparing the minute that its own flow spends probing."""
        name = ".storage/core.config_entries"
        self._create(name, _store("core.config_entries", 1, 1, {"entries": []}))
        stored = json.loads((self.path / name).read_text())
        entries = stored["data"]["entries"]
        if not entries:
            entries.append(
                {
                    "entry_id": ulid_now(),
                    "domain": "zha",
                    "title": "Virtual stick",
                    "source": "user",
                    "version": 5,
                    "minor_version": 2,
                }
            )
        for entry in entries:
            if entry["domain"] == "zha":
                entry["data"] = zha_entry_data
        self._write(name, json.dumps(stored))

    def _listen_on(self, port: int) -> None:
        # In YAML this would be a trial, which falls back to every interface.
        stable = {
            "server_host": [HOST],
            "server_port": port,
            "cors_allowed_origins": [],
            "ip_ban_enabled": False,
            "login_attempts_threshold": -1,
            "ssl_profile": "modern",
            "use_x_frame_options": True,
            "created_at": "2026-01-01T00:00:00+00:00",
            "error": None,
            "error_message": None,
        }
        data = {"stable": stable, "pending": None, "yaml_migration_done": True}
        self._write(".storage/http", _store("http", 2, 2, data))

    def _provide_placeholder_icons(self) -> None:
        # Other integrations' logos come from the internet; this one stands in.
        icon = files("hass_frontend") / "static/icons/favicon-192x192.png"
        cache = self.path / ".cache/brands/integrations/_placeholder"
        cache.mkdir(parents=True, exist_ok=True)
        for name in ALLOWED_IMAGES:
            (cache / name).write_bytes(icon.read_bytes())

    def _link(self, name: Path, target: Path) -> None:
        link = self.path / name
        link.parent.mkdir(parents=True, exist_ok=True)
        if link.is_symlink():
            link.unlink()
        if not link.exists():
            link.symlink_to(target)

    def _create(self, name: str, text: str) -> None:
        if not (self.path / name).exists():
            self._write(name, text)

    def _write(self, name: str, text: str) -> None:
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        write_utf8_file_atomic(str(self.path / name), text)


def _store(key: str, version: int, minor_version: int, data: object) -> str:
    return json.dumps(
        {"version": version, "minor_version": minor_version, "key": key, "data": data}
    )
