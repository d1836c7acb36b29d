"""What all our entities share."""

from collections.abc import Callable
from typing import NamedTuple

from homeassistant.const import Platform
from homeassistant.core import callback
from homeassistant.helpers.entity import Entity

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
    on_presence: Callable[[MeterEntity, bool], None]

    def __init__(self, meter: Meter, *signals: Signal[()], **placeholders: str) -> None:
        """It is written anew when the meter changes, and at each of the signals."""
        self.meter = meter
        self._signals = signals
        which = f" #{meter.id.endpoint}" if meter.known.one_of_several else ""
        self._attr_translation_placeholders = {"meter": which, **placeholders}

    @property
    def available(self) -> bool:
        return self.meter.available

    def is_outdated(self) -> bool:
        """True has it built anew: its name, unit or class is no longer right."""
        return False

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.on_presence(self, True)
        self.async_on_remove(lambda: self.on_presence(self, False))
        for signal in (self.meter.changed, *self._signals):
            self.async_on_remove(signal.subscribe(self.refresh))

    @callback
    def refresh(self) -> None:
        # A value under a new unit must never be written with the old one.
        if not self.is_outdated():
            self.async_write_ha_state()
