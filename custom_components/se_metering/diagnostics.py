"""A download that can be replayed as a simulated meter, and names nobody."""

from importlib.metadata import version
import time
from typing import Any

from homeassistant.core import HomeAssistant

from .meter.meter import Meter
from .meter.shown import REDACTED, redacted
from .protocol.attribute import attribute_key
from .runtime.hub import Hub, MeteringConfigEntry

_PRIVATE_SETTINGS = ("provider_id",)


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: MeteringConfigEntry
) -> dict[str, Any]:
    versions = await hass.async_add_executor_job(
        lambda: {name: version(name) for name in ("zha", "zha-quirks", "zigpy")}
    )
    hub = entry.runtime_data
    meters = sorted(hub.all_meters(), key=lambda meter: meter.id)
    devices = list(dict.fromkeys(meter.id.ieee for meter in meters))
    result: dict[str, Any] = {
        "versions": versions,
        "options": dict(entry.options),
        "meters": [
            {"device_number": devices.index(meter.id.ieee) + 1}
            | _describe_meter(hub, meter)
            for meter in meters
        ],
    }
    for feature in hub.features:
        result |= feature.diagnostics(None)
    return result


def _describe_meter(hub: Hub, meter: Meter) -> dict[str, Any]:
    known, now = meter.known, time.time()
    scale = meter.scale()
    result: dict[str, Any] = {
        "endpoint": meter.id.endpoint,
        "adopted": meter.id in hub.meters,
        "available": meter.available,
        "link": meter.link and meter.link.kind,
        "settings": {
            key: REDACTED if key in _PRIVATE_SETTINGS else value
            for key, value in meter.settings.data.items()
        },
        "scale": scale
        and {
            "unit": scale.unit.name.lower(),
            "factor": str(scale.factor),
            "commodity": scale.commodity,
            "bcd": scale.bcd,
        },
        "discovery": known.discovery.name.lower(),
        "supported": len(known.supported),
        "reporting": [attribute_key(each) for each in sorted(known.reporting)],
        "silent_for": round(now - meter.presence.heard_at),
        "failures": meter.presence.failures,
        "totals": {
            attribute_key(each): {
                "reading": float(guard.reading),
                "offset": float(guard.offset),
                "held_back": guard.suspect and float(guard.suspect.count),
            }
            for each, guard in known.guards.items()
            if guard.count or guard.suspect
        },
    }
    for feature in hub.features if meter.id in hub.meters else (hub.source,):
        result |= feature.diagnostics(meter)
    if "device" not in result:
        result["attributes"] = redacted(known.values)
    return result
