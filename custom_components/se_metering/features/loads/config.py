"""What the user has said of a load, and what must never be one: a meter's supply."""

from collections.abc import Iterator
from typing import Final, NamedTuple, Self

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import ATTR_ENTITY_ID, CONF_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ...const import DOMAIN
from ...protocol import attributes as ids
from ...runtime.hub import loaded_hubs

SUBENTRY_LOAD: Final = "load"

CONF_DIRECTION: Final = "direction"
CONF_SCHEDULE: Final = "schedule"
CONF_METER: Final = "meter"
CONF_PRIORITY: Final = "priority"
CONF_POWER: Final = "power"

OUTPUT: Final = "output"
INPUT: Final = "input"


class LoadConfig(NamedTuple):
    entity_id: str
    is_input: bool
    schedule: str | None
    meter: str | None
    """The id of the meter's device."""
    priority: int
    power: float | None

    @classmethod
    def of(cls, subentry: ConfigSubentry) -> Self:
        data = subentry.data
        return cls(
            data[CONF_ENTITY_ID],
            data.get(CONF_DIRECTION) == INPUT,
            data.get(CONF_SCHEDULE),
            data.get(CONF_METER),
            int(data.get(CONF_PRIORITY, 0)),
            data.get(CONF_POWER),
        )


def configured_loads(hass: HomeAssistant) -> Iterator[LoadConfig]:
    """Those of all entries, loaded or not."""
    for entry in hass.config_entries.async_entries(DOMAIN):
        yield from map(LoadConfig.of, entry.get_subentries_of_type(SUBENTRY_LOAD))


def is_supply(hass: HomeAssistant, entity_id: str) -> bool:
    """Whether switching the entity could cut off a meter's supply."""
    named = {load.meter for load in configured_loads(hass) if load.meter}
    return any(
        entry.platform == DOMAIN
        or entry.device_id in named
        or (entry.device_id and _meters_a_supply(hass, entry.device_id))
        for entry in _registered(hass, entity_id)
    )


def is_on_device(hass: HomeAssistant, entity_id: str, device_id: str) -> bool:
    return any(each.device_id == device_id for each in _registered(hass, entity_id))


def _registered(hass: HomeAssistant, entity_id: str) -> Iterator[er.RegistryEntry]:
    members = _members(hass, entity_id, set())
    return filter(None, map(er.async_get(hass).async_get, members))


def _meters_a_supply(hass: HomeAssistant, device_id: str) -> bool:
    """A plug has a meter too, but it switches one appliance."""
    return any(
        not meter.known.switches_load or ids.SUPPLY_STATUS in meter.known.supported
        for hub in loaded_hubs(hass)
        for meter in hub.meters_of(device_id)
    )


def _members(hass: HomeAssistant, entity_id: str, seen: set[str]) -> Iterator[str]:
    """The entity and, if it is a group, all that is in it."""
    seen.add(entity_id)
    yield entity_id
    state = hass.states.get(entity_id)
    members = state.attributes.get(ATTR_ENTITY_ID) if state else None
    for member in members if isinstance(members, list | tuple | set) else ():
        if member not in seen:
            yield from _members(hass, member, seen)
