"""Which entities a meter's card shows."""

from fractions import Fraction
from typing import Any

from homeassistant.components.binary_sensor.const import (
    BinarySensorDeviceClass as BitClass,
)
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, Platform, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util.unit_conversion import PowerConverter, VolumeFlowRateConverter

from ...const import DOMAIN
from ...meter.defaults import is_plain_plug
from ...meter.meter import Meter
from ...meter.readings import reading
from ...meter.tariff import tier_name, tier_register, tiers_in_use
from ...protocol import attributes as ids
from ...protocol.attribute import Quantity, attribute_key
from ...protocol.scale import UNITS
from ...runtime.entity import first_enabled
from ...runtime.hub import Hub
from ...units import shown_rate
from ..demand.demand import limit_of

DEMAND_DELIVERED = 0x0600
BILL_TO_DATE, PROJECTED_BILL = 0x0A00, 0x0A02
_TOTALS = {"total": ids.SUMMATION_DELIVERED, "total_export": ids.SUMMATION_RECEIVED}
# For each part of the card, the keys that can fill it, best first.
_ROLES = {
    **{role: [attribute_key(each)] for role, each in _TOTALS.items()},
    "demand": [attribute_key(ids.DEMAND), attribute_key(DEMAND_DELIVERED)],
    "tier": [attribute_key(ids.ACTIVE_TIER_DELIVERED), "tier"],
    "price": ["price"],
    "next_price": ["next_price"],
    "supply": [attribute_key(ids.SUPPLY_STATUS)],
    "pending_supply_change": ["pending_supply_change"],
    "demand_average": ["demand_average"],
    "demand_headroom": ["demand_headroom"],
    "demand_peak": ["demand_peak"],
}
_BILLS = {
    "bill": "bill",
    "projected": "projected_bill",
    "meters_own": attribute_key(BILL_TO_DATE),
    "meters_projected": attribute_key(PROJECTED_BILL),
}
_ALARM_CLASSES = (BitClass.BATTERY, BitClass.PROBLEM, BitClass.TAMPER)


def own_sensor(hass: HomeAssistant, meter: Meter, role: str) -> str | None:
    """Our enabled sensor for a part of the card, or the one that stands in for it."""
    if _TOTALS.get(role) in meter.unshown:
        return meter.protected[_TOTALS[role]]
    return _enabled(hass, meter, *_ROLES[role])


def _enabled(hass: HomeAssistant, meter: Meter, *keys: str) -> str | None:
    return first_enabled(hass, DOMAIN, [f"{meter.id}-{key}" for key in keys])


def layout(
    hub: Hub, meter: Meter, device_id: str, chosen_demand: str | None
) -> dict[str, Any]:
    """Describe a meter to its card. `chosen_demand` is the user's own sensor."""
    hass, others = hub.hass, hub.source.demand_sensors(meter)
    entities = {role: own_sensor(hass, meter, role) for role in _ROLES}
    own_demand = entities["demand"]
    demand = chosen_demand or own_demand or others.best
    entities["demand"] = demand
    scale, tariff = meter.scale(), _tariff(hass, meter)
    if "tiers" in tariff:
        # It has a number also where the meter sends a text, or nothing.
        entities["tier"] = _enabled(hass, meter, "tier") or entities["tier"]
    return {
        "endpoint": meter.id.endpoint,
        "one_of_several": meter.known.one_of_several,
        "commodity": meter.commodity,
        "plain_plug": is_plain_plug(meter),
        "register_unit": scale and UNITS[scale.unit].total,
        "entities": {role: found for role, found in entities.items() if found},
        **tariff,
        "alarms": _alarms(hass, meter, device_id),
        "demand_limit": _limit(meter, unit_of(hass, demand)),
        "can_go_live": demand is not None
        and demand in (own_demand, others.refreshed_by_fast_poll)
        and ids.DEMAND in meter.known.supported
        and meter.link is not None
        and meter.link.polls_fast,
    }


def unit_of(hass: HomeAssistant, entity_id: str | None) -> str | None:
    state = hass.states.get(entity_id) if entity_id else None
    return state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None


def _tariff(hass: HomeAssistant, meter: Meter) -> dict[str, Any]:
    """Its bills and its named registers, if it has any."""
    bills = {
        role: entity_id
        for role, key in _BILLS.items()
        if (entity_id := _enabled(hass, meter, key))
    }
    tiers = [
        {"number": tier, "name": name, "entity_id": entity_id}
        for tier in tiers_in_use(meter)
        if (name := tier_name(meter, tier))
        and (entity_id := _enabled(hass, meter, attribute_key(tier_register(tier))))
    ]
    found = {"bills": bills, "tiers": tiers}
    return {key: each for key, each in found.items() if each}


def _alarms(hass: HomeAssistant, meter: Meter, device_id: str) -> list[str]:
    return [
        entry.entity_id
        for entry in er.async_entries_for_device(er.async_get(hass), device_id)
        if (entry.platform, entry.domain) == (DOMAIN, Platform.BINARY_SENSOR)
        and entry.unique_id.startswith(f"{meter.id}-")
        and entry.original_device_class in _ALARM_CLASSES
    ]


def _limit(meter: Meter, unit: str | None) -> float | None:
    """The meter's demand limit in the unit that the demand is shown in."""
    if unit in PowerConverter.VALID_UNITS and (kilowatts := limit_of(meter)):
        return PowerConverter.convert(kilowatts, UnitOfPower.KILO_WATT, unit)
    limit = reading(meter, ids.ATTRIBUTES[ids.DEMAND_LIMIT])
    scale = meter.scale(Quantity.DEMAND)
    if not limit or not isinstance(limit, Fraction) or scale is None:
        return None
    shown = shown_rate(scale)
    if {shown.unit, unit} <= VolumeFlowRateConverter.VALID_UNITS:
        flow = float(limit * shown.factor)
        return VolumeFlowRateConverter.convert(flow, shown.unit, unit)
    return None
