"""The record of ZHA's sensors whose place we have taken."""

from dataclasses import dataclass
from typing import Any

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ....const import ZHA_DOMAIN
from ....features.totals.handover import Handover, HandoverStore


@dataclass(slots=True)
class Takeover(Handover):
    zha_unique_id: str
    own_since: float | None = None
    """When our sensor's own statistics began."""
    dashboard_followed: bool = False
    former_ids: tuple[str, ...] = ()
    """The ids under which the history may have been set aside."""
    undoing: bool = False
    restate: tuple[float, str | None, float] | None = None
    """The state that ZHA's sensor will count on from, its unit, and when that held."""

    def zha_entry(self, hass: HomeAssistant) -> er.RegistryEntry | None:
        registry = er.async_get(hass)
        name = registry.async_get_entity_id(
            Platform.SENSOR, ZHA_DOMAIN, self.zha_unique_id
        )
        return registry.async_get(name) if name else None


class TakeoverStore(HandoverStore[Takeover]):
    NAME = "takeovers"
    VERSION = 2
    KIND = Takeover

    def migrate(self, version: int, stored: Any) -> Any:
        """Version 1 did not note when a step was done, and ran it at every start."""
        for record in stored if isinstance(stored, list) else ():
            if isinstance(record, dict):
                row = record.pop("last_row", None)
                record["done"] = not row
                if isinstance(row, list) and len(row) == 3:
                    record["restate"] = [row[1], None, row[0] + 300]
        return stored
