"""Serves the card, and has every dashboard load it."""

import hashlib
from pathlib import Path

from homeassistant.components import frontend
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.core import HomeAssistant

from ...const import DOMAIN
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ..backfill.feature import History
from ..commands.operations import Operations
from ..past.feature import Past

FOLDER = Path(__file__).parents[2] / "frontend"


class Card(Feature):
    def __init__(
        self, hub: Hub, operations: Operations, history: History, past: Past
    ) -> None:
        super().__init__(hub)
        self.operations = operations
        self.history = history
        self.past = past

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        if frontend.DOMAIN not in hass.config.components:
            return
        # Browsers keep these files for a month, so each version has its own address.
        url = f"/{DOMAIN}/card/{await hass.async_add_executor_job(_fingerprint)}"
        await hass.http.async_register_static_paths(
            [StaticPathConfig(url, str(FOLDER))]
        )
        frontend.add_extra_js_url(hass, f"{url}/loader.js")


def _fingerprint() -> str:
    code = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.js")))
    return hashlib.sha256(code).hexdigest()[:12]
