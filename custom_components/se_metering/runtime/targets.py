"""From the target of a trigger or a condition to the entities that matter to it."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..meter.link import MeterId


@callback
def meter_of(hass: HomeAssistant, entity_id: str) -> MeterId | None:
    """The meter behind one of our entities."""
    entry = er.async_get(hass).async_get(entity_id)
    if entry is None or entry.platform != DOMAIN:
        return None
    return MeterId.parse(entry.unique_id)


@callback
def awaits_entry(hass: HomeAssistant, device_id: str) -> bool:
    """Whether a device has a meter that will be back once its entry has loaded.

    An entry that is starting, or has failed, is waited for. A disabled one is not,
    and an ignored discovery has no meter.
    """
    entities = er.async_entries_for_device(
        er.async_get(hass), device_id, include_disabled_entities=True
    )
    owners = {each.config_entry_id for each in entities}
    return any(
        entry.entry_id in owners and entry.state is not ConfigEntryState.LOADED
        for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False)
    )


@callback
def siblings(
    hass: HomeAssistant, entity_ids: Iterable[str], platform: Platform, key: str
) -> set[str]:
    """Any entity of a meter stands for the meter, and so for its entity with `key`."""
    registry = er.async_get(hass)
    return {
        sibling
        for meter_id in {meter_of(hass, each) for each in entity_ids} - {None}
        if (
            sibling := registry.async_get_entity_id(
                platform, DOMAIN, f"{meter_id}-{key}"
            )
        )
    }


@callback
def first_enabled(
    hass: HomeAssistant, platform: str, unique_ids: list[str]
) -> str | None:
    registry = er.async_get(hass)
    for unique_id in unique_ids:
        entity_id = registry.async_get_entity_id(Platform.SENSOR, platform, unique_id)
        if entity_id and not registry.entities[entity_id].disabled:
            return entity_id
    return None
