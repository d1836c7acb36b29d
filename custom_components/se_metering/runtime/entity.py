"""What all our entities share, and how to find them in the registry."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import Entity

from ..const import DOMAIN
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..util.signal import Signal


class EntityPlan(NamedTuple):
    """An entity that a meter should have. It is built only if it has to be."""

    platform: Platform
    key: str
    """The unique id after `<ieee>-<endpoint>-`."""
    build: Callable[[], MeterEntity] | None
    """None if the entity no longer applies and should go."""
    enabled: bool = True
    """On by default. One that turns True later is enabled then."""
    essential: bool = False
    """Even a plug has it in the registry while it is off."""


class MeterEntity(Entity):
    """An entity on the meter's device. Its name ends in the placeholder `{meter}`."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, meter: Meter, *signals: Signal[()], **placeholders: str) -> None:
        """It is written anew when the meter changes, and at each of the signals."""
        self.meter = meter
        self._signals = signals
        self._attr_translation_placeholders = {"meter": "", **placeholders}

    @property
    def plain_name(self) -> Hashable:
        """Equal for two entities that would have one name without a number."""
        filled = {**self._attr_translation_placeholders, "meter": ""}
        return self.translation_key, frozenset(filled.items())

    @property
    def is_numbered(self) -> bool:
        return bool(self._attr_translation_placeholders["meter"])

    def add_number(self) -> None:
        """Before it is added, to tell it from another meter's on its device."""
        self._attr_translation_placeholders = {
            **self._attr_translation_placeholders,
            "meter": f" #{self.meter.id.endpoint}",
        }

    @property
    def available(self) -> bool:
        return self.meter.available

    def is_outdated(self) -> bool:
        """True has it built anew: its name, unit or class is no longer right."""
        return False

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        for signal in (self.meter.changed, *self._signals):
            self.async_on_remove(signal.subscribe(self.refresh))

    @callback
    def refresh(self) -> None:
        # A value under a new unit must never be written with the old one.
        if not self.is_outdated():
            self.async_write_ha_state()


@callback
def meter_of(hass: HomeAssistant, entity_id: str) -> MeterId | None:
    """The meter behind one of our entities."""
    entry = er.async_get(hass).async_get(entity_id)
    if entry is None or entry.platform != DOMAIN:
        return None
    return MeterId.parse(entry.unique_id)


@callback
def registry_entry(
    hass: HomeAssistant, meter_id: MeterId, platform: Platform, key: str
) -> er.RegistryEntry | None:
    registry = er.async_get(hass)
    entity_id = registry.async_get_entity_id(platform, DOMAIN, f"{meter_id}-{key}")
    return registry.entities[entity_id] if entity_id else None


@callback
def siblings(
    hass: HomeAssistant, entity_ids: Iterable[str], platform: Platform, key: str
) -> set[str]:
    """Any entity of a meter stands for the meter, and so for its entity with `key`."""
    meter_ids = filter(None, {meter_of(hass, each) for each in entity_ids})
    entries = (registry_entry(hass, each, platform, key) for each in meter_ids)
    return {each.entity_id for each in entries if each}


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
