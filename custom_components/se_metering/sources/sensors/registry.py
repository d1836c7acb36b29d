"""Which sensor a meter is, and what else its device has."""

from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple, Self

from homeassistant.components.sensor.const import SensorDeviceClass, SensorStateClass
from homeassistant.const import ATTR_DEVICE_CLASS, ATTR_UNIT_OF_MEASUREMENT, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import device_registry as dr, entity_registry as er

from ...const import DOMAIN
from ...protocol.enums import MeteringDeviceType
from ...protocol.scale import Dimension
from ...runtime.hub import hub_of_device
from ...statistics.recorder import TOTALS, in_base_unit

SOURCE = "sensors"
KINDS: dict[tuple[str, Dimension], MeteringDeviceType] = {
    (SensorDeviceClass.ENERGY, Dimension.ENERGY): MeteringDeviceType.ELECTRIC,
    (SensorDeviceClass.GAS, Dimension.VOLUME): MeteringDeviceType.GAS,
    (SensorDeviceClass.WATER, Dimension.VOLUME): MeteringDeviceType.WATER,
}


def unit_of(state: State) -> str:
    return str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))


def kind_of(state: State) -> MeteringDeviceType | None:
    """None unless it is a total of energy, gas or water."""
    said = state.attributes
    unit = in_base_unit(unit_of(state))
    if unit is None or said.get("state_class") not in TOTALS:
        return None
    return KINDS.get((str(said.get(ATTR_DEVICE_CLASS)), unit[0]))


class Sensor(NamedTuple):
    """As the entry stores it. Discovery deletes a sensor and makes it anew."""

    entity_id: str
    """When it was chosen. One from YAML may have nothing else."""
    platform: str | None
    unique_id: str | None
    is_on_device: bool
    """If not, its meter gets a device of ours."""
    kind: MeteringDeviceType

    @classmethod
    def of(cls, hass: HomeAssistant, entity_id: str, kind: MeteringDeviceType) -> Self:
        if (entry := er.async_get(hass).async_get(entity_id)) is None:
            return cls(entity_id, None, None, False, kind)
        # An action finds a device's meters in one entry.
        hub = hub_of_device(hass, entry.device_id or "")
        is_on_device = bool(_device(hass, entry)) and (
            not hub or hub.source.READS_SENSORS
        )
        return cls(entity_id, entry.platform, entry.unique_id, is_on_device, kind)

    @property
    def key(self) -> str:
        name = f"{self.platform} {self.unique_id or self.entity_id}"
        return sha256(name.encode()).hexdigest()[:16]

    def entry(self, hass: HomeAssistant) -> er.RegistryEntry | None:
        registry = er.async_get(hass)
        found = self.platform and registry.async_get_entity_id(
            Platform.SENSOR, self.platform, str(self.unique_id)
        )
        return registry.entities[found] if found else None

    def current_id(self, hass: HomeAssistant) -> str | None:
        if self.platform is None:
            return self.entity_id
        return entry.entity_id if (entry := self.entry(hass)) else None

    def device(self, hass: HomeAssistant) -> dr.DeviceEntry | None:
        return _device(hass, entry) if (entry := self.entry(hass)) else None


def _device(hass: HomeAssistant, entry: er.RegistryEntry) -> dr.DeviceEntry | None:
    device = dr.async_get(hass).async_get(entry.device_id or "")
    return device if isinstance(device, dr.DeviceEntry) else None


def _beside(hass: HomeAssistant, total: er.RegistryEntry) -> Iterator[er.RegistryEntry]:
    found = er.async_entries_for_device(er.async_get(hass), total.device_id or "")
    return (each for each in found if each.platform != DOMAIN)


def _is(entry: er.RegistryEntry, device_class: SensorDeviceClass) -> bool:
    return (entry.domain, entry.original_device_class) == (
        Platform.SENSOR,
        device_class,
    )


def _totals_beside(hass: HomeAssistant, total: er.RegistryEntry) -> int:
    return sum(_is(each, SensorDeviceClass.ENERGY) for each in _beside(hass, total))


def power_of(hass: HomeAssistant, total: er.RegistryEntry) -> str | None:
    """The one that is named alike, or that of a device with one of each."""
    powers = [
        each
        for each in _beside(hass, total)
        if _is(each, SensorDeviceClass.POWER)
        and (each.capabilities or {}).get("state_class") == SensorStateClass.MEASUREMENT
    ]
    alike = total.unique_id.replace("energy", "power")
    totals = _totals_beside(hass, total)
    fitting = [e for e in powers if e.unique_id == alike or len(powers) == totals == 1]
    return fitting[0].entity_id if fitting else None


def switches_load(hass: HomeAssistant, total: er.RegistryEntry) -> bool:
    """Whether its device is a plug or a lamp. An inverter has more totals."""
    return _totals_beside(hass, total) <= 2 and any(
        each.domain in (Platform.SWITCH, Platform.LIGHT)
        and each.entity_category is None
        and (
            not each.original_name
            or (each.device_class or each.original_device_class) == "outlet"
        )
        for each in _beside(hass, total)
    )
