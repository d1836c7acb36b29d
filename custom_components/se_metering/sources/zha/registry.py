"""ZHA's devices and totals, as the registries have them whether it runs or not."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ...const import CONF_SOURCE, ZHA_DOMAIN
from ...protocol import attributes as ids
from ...runtime.hub import Hub, loaded_hubs

ZHA_SUFFIXES = {
    ids.SUMMATION_DELIVERED: "-summation_delivered",
    ids.SUMMATION_RECEIVED: "-summation_received",
} | {
    ids.FIRST_TIER + 2 * index: f"-tier{index + 1}_summation_delivered"
    for index in range(6)
}
"""How the unique ids of ZHA's totals end, by attribute."""


@callback
def zha_hub(hass: HomeAssistant) -> Hub | None:
    """Our entry for ZHA's meters, while it is loaded."""
    hubs = (hub for hub in loaded_hubs(hass) if CONF_SOURCE not in hub.entry.data)
    return next(hubs, None)


@callback
def zha_device(hass: HomeAssistant, ieee: str) -> dr.DeviceEntry | None:
    registry = dr.async_get(hass)
    for entry in hass.config_entries.async_entries(ZHA_DOMAIN):
        if device := registry.async_get_device_by_identifier(
            (ZHA_DOMAIN, ieee), entry.entry_id
        ):
            return device
    return None
