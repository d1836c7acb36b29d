"""An entry of the entity registry is a seat, for which two sensors change places.

Its entity id stays, with its own id, which device triggers and the dashboard's cost
go by, and with all that the user has set: name, icon, area, labels and options.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from homeassistant.const import CONF_UNIT_OF_MEASUREMENT, Platform
from homeassistant.core import HomeAssistant, callback, split_entity_id
from homeassistant.helpers import entity_registry as er

from ...runtime.entity_sync import enable_quietly
from ...statistics.followers import running_sensor

type Owner = tuple[str, str]
"""A sensor's integration and unique id."""
type Seat = er.RegistryEntry | er.DeletedRegistryEntry

_DESCRIPTION = (
    "capabilities",
    "entity_category",
    "has_entity_name",
    "original_device_class",
    "original_name",
    "translation_key",
    "unit_of_measurement",
)


@callback
def free_id(hass: HomeAssistant, entity_id: str, suffix: str = "") -> str:
    registry = er.async_get(hass)
    # The recorder still has the states of a sensor that was parked and then deleted.
    gone = {each.entity_id for each in registry.deleted_entities.values() if suffix}
    return registry.async_get_available_entity_id(
        Platform.SENSOR,
        split_entity_id(entity_id)[1][:200] + suffix,
        reserved_entity_ids=gone,
    )


@callback
def seat_of(hass: HomeAssistant, owner: Owner | None) -> Seat | None:
    if owner is None:
        return None
    registry = er.async_get(hass)
    if entity_id := registry.async_get_entity_id(Platform.SENSOR, *owner):
        return registry.entities[entity_id]
    return registry.deleted_entities.get((Platform.SENSOR, *owner))


@callback
def entry_of(hass: HomeAssistant, owner: Owner | None) -> er.RegistryEntry | None:
    """Its seat, unless that is deleted."""
    seat = seat_of(hass, owner)
    return seat if isinstance(seat, er.RegistryEntry) else None


@callback
def id_of(hass: HomeAssistant, owner: Owner) -> str | None:
    """A deleted sensor's id, and its statistic, may be another's by now."""
    seat = seat_of(hass, owner)
    holder = seat and er.async_get(hass).async_get(seat.entity_id)
    return seat.entity_id if seat and holder in (None, seat) else None


@callback
def deleted_from(hass: HomeAssistant, entity_id: str) -> Seat | None:
    gone = er.async_get(hass).deleted_entities.values()
    held = [each for each in gone if each.entity_id == entity_id]
    return max(held, key=lambda each: each.modified_at, default=None)


@callback
def holder_of(hass: HomeAssistant, entity_id: str) -> Seat | None:
    """The sensor that has an id, or had it last."""
    return er.async_get(hass).async_get(entity_id) or deleted_from(hass, entity_id)


def unit_of(seat: Seat | None) -> str | None:
    """That of its states, as far as the registry knows it."""
    options: Any = seat.options if seat and isinstance(seat.options, Mapping) else {}
    chosen = options.get(Platform.SENSOR, {}).get(CONF_UNIT_OF_MEASUREMENT)
    return chosen or getattr(seat, CONF_UNIT_OF_MEASUREMENT, None)


@contextmanager
def seated(
    hass: HomeAssistant, owner: Owner, entity_id: str
) -> Iterator[er.RegistryEntry]:
    """Also while it is deleted: pairing its device again brings it back as it was."""
    registry, seat = er.async_get(hass), seat_of(hass, owner)
    if isinstance(seat, er.RegistryEntry):
        yield seat
        return
    entry_id = seat.config_entry_id if seat else None
    try:
        yield registry.async_get_or_create(
            Platform.SENSOR,
            *owner,
            config_entry=hass.config_entries.async_get_entry(entry_id or ""),
            suggested_object_id=split_entity_id(entity_id)[1],
        )
    finally:
        if name := registry.async_get_entity_id(Platform.SENSOR, *owner):
            registry.async_remove(name)


async def unload(hass: HomeAssistant, *entity_ids: str) -> None:
    """Only a sensor that does not run can change its seat."""
    for each in entity_ids:
        if sensor := running_sensor(hass, each):
            await sensor.async_remove(force_remove=True)


@callback
def swap(
    hass: HomeAssistant, seat: er.RegistryEntry, other: er.RegistryEntry, other_id: str
) -> None:
    """Each gets the owner of the other, and `other` a new entity id."""
    registry = er.async_get(hass)
    if running_sensor(hass, seat.entity_id) or running_sensor(hass, other.entity_id):
        raise ValueError("a sensor has been loaded again")
    registry.async_update_entity(other.entity_id, new_unique_id=other.id)
    for entity_id, owner in ((seat.entity_id, other), (other.entity_id, seat)):
        # Ours is gone while the integration is being deleted.
        entry: Any = hass.config_entries.async_get_entry(owner.config_entry_id or "")
        subentry_id: Any = owner.config_subentry_id
        registry.async_update_entity_platform(
            entity_id,
            owner.platform,
            new_unique_id=owner.unique_id,
            new_config_entry_id=entry and entry.entry_id,
            new_config_subentry_id=entry and subentry_id,
            new_device_id=owner.device_id,
        )
        described = {name: getattr(owner, name) for name in _DESCRIPTION}
        registry.async_get_or_create(
            Platform.SENSOR, owner.platform, owner.unique_id, **described
        )
        if owner.disabled:
            registry.async_update_entity(entity_id, disabled_by=owner.disabled_by)
        elif registry.entities[entity_id].disabled:
            enable_quietly(hass, entity_id)
    registry.async_update_entity(other.entity_id, new_entity_id=other_id)
