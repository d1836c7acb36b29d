"""ZHA's devices and sensors, as the registries have them whether it runs or not."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er

from ...const import CONF_SOURCE, ZHA_DOMAIN
from ...meter.meter import Meter
from ...protocol.enums import Commodity
from ...runtime.contracts import DemandSensors
from ...runtime.entity import first_enabled
from ...runtime.hub import Hub, loaded_hubs

# How ZHA's unique ids end, after the endpoint.
_TOTAL_POWER, _POWER = "2820-total_active_power", "2820"
_SECOND_PHASE, _DEMAND = "2820-active_power_ph_b", "1794"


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


def demand_sensors(hass: HomeAssistant, meter: Meter, device_id: str) -> DemandSensors:
    settings, candidates = meter.settings, []
    if meter.commodity is Commodity.ELECTRICITY:
        on_device = {
            entry.unique_id
            for entry in er.async_entries_for_device(
                er.async_get(hass), device_id, True
            )
        }
        # A device's only meter may have its power measured on another endpoint.
        endpoints = [str(meter.id)]
        if not meter.known.one_of_several:
            powers = [each for each in on_device if each.endswith(f"-{_POWER}")]
            endpoints += [powers[0].rpartition("-")[0]] if len(powers) == 1 else []
        for endpoint in endpoints:
            candidates.append(f"{endpoint}-{_TOTAL_POWER}")
            # With several phases, the plain power sensor is only the first of them.
            if f"{endpoint}-{_SECOND_PHASE}" not in on_device:
                candidates.append(f"{endpoint}-{_POWER}")
    # ZHA's reading of the demand knows nothing of the user's corrections.
    corrections = (
        settings.multiplier,
        settings.divisor,
        settings.demand_divisor,
        settings.unit,
    )
    if all(each is None for each in corrections):
        candidates.append(f"{meter.id}-{_DEMAND}")
    return DemandSensors(
        first_enabled(hass, ZHA_DOMAIN, candidates),
        first_enabled(hass, ZHA_DOMAIN, [f"{meter.id}-{_DEMAND}"]),
    )
