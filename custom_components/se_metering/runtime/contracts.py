"""What the hub asks of a feature, and of a source."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.device_registry import DeviceEntry
from homeassistant.helpers.entity_registry import RegistryEntry
import voluptuous as vol

from ..const import DOMAIN
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..meter.protection import SensorTotal
from ..protocol.scale import Dimension
from ..util.cleanup import Cleanup
from .entity import EntityPlan
from .settings import Setting

if TYPE_CHECKING:
    from homeassistant.components.repairs import RepairsFlow


class DemandSensors(NamedTuple):
    """Another integration's sensors of a meter's demand."""

    best: str | None = None
    refreshed_by_fast_poll: str | None = None


class OwnDevice(NamedTuple):
    name: str
    manufacturer: str | None = None
    model: str | None = None


class SiblingTotal(NamedTuple):
    """What another integration's sensor shows of a register, in the base unit."""

    total: float
    step: Fraction
    dimension: Dimension


class FeatureHooks:
    """Every hook is optional."""

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        """Once per run of Home Assistant: register actions, views and commands."""

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """We are being removed: give back what is not ours, and delete the rest."""

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        """Fields for the entry's options form."""
        return {}

    @classmethod
    async def async_take_options(
        cls, hass: HomeAssistant, entry: ConfigEntry, options: dict[str, Any]
    ) -> dict[str, str]:
        """Store uploads, or else return errors."""
        return {}

    def settings(self, meter: Meter) -> Iterable[Setting]:
        """Fields for the meter's form. One with the key of an earlier replaces it."""
        return ()

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        """Errors by field, if the meter may not become as `after` shows it."""
        return {}

    def preview_fields(self, meter: Meter, after: Meter) -> dict[vol.Marker, Any]:
        """Questions to ask beside the preview of a change."""
        return {}

    async def async_settings_saved(
        self, meter: Meter, before: Meter, answers: Mapping[str, Any]
    ) -> None:
        """The meter has its new settings. `answers` holds those of both steps."""

    async def async_start(self, stack: ExitStack) -> None:
        """After the stores, before any meter: subscribe. `stack` closes at unload."""

    def ready(self, stack: ExitStack) -> None:
        """Every adopted meter and its entities are there. `stack` closes at unload."""

    async def async_stop(self) -> None:
        """After every meter has been let go, and before the stores are saved."""

    def can_wait(self, meter: Meter) -> bool:
        """Whether `meter_added` may be put off for a plug that is just counting.

        It then comes when this turns False, at an action on the meter or a command
        from it, or at `Hub.wake`. A home may have hundreds of plugs.
        """
        return False

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        """An adopted meter, at each load. `stack` closes at unload or removal."""

    def meter_changed(self, meter: Meter) -> None:
        """`Meter.changed` of an adopted meter, without a subscription for each."""

    def meter_removed(self, meter_id: MeterId) -> None:
        """The user has deleted the meter's subentry."""

    def options_changed(self) -> None:
        """The entry has been updated. A meter's settings come by `Meter.changed`."""

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        """The entities that the meter should have; asked after each `Meter.changed`."""
        return ()

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        """The flow for a fixable repair issue, if it is this feature's."""
        return None

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        """Facts about a meter or, for None, the entry. No address, name or key."""
        return {}


class SourceHooks(FeatureHooks, ABC):
    HAS_SIBLINGS: ClassVar[bool] = False
    READS_SENSORS: ClassVar[bool] = False
    """Its meters are other integrations' sensors, which are always protected."""

    def start_finding(self, stack: ExitStack) -> None:
        """From now on, tell `Hub.offer` of each meter and `Hub.connect` of its link."""

    async def async_queue(self, call: Any) -> str | None:
        """Keep an `ActionCall` if its meter sleeps, and then return a request id."""
        return None

    def identifier(self, meter_id: MeterId) -> tuple[str, str]:
        """That of the meter's device."""
        return DOMAIN, str(meter_id)

    def is_on(self, meter_id: MeterId, device: DeviceEntry) -> bool:
        return self.identifier(meter_id) in device.identifiers

    def title(self, meter: Meter) -> str | None:
        """A better one than its device's name."""
        return None

    def own_device(self, meter_id: MeterId) -> OwnDevice | None:
        """The device to make; None if it is another integration's."""
        return None

    @abstractmethod
    def device(self, meter_id: MeterId) -> DeviceEntry | None:
        """The meter's device, once there is one."""

    def siblings(self, meter: Meter) -> dict[int, RegistryEntry]:
        """Another integration's enabled sensors of the meter's totals, by attribute."""
        return {}

    def quirk_entity(self, meter: Meter, attribute_id: int) -> RegistryEntry | None:
        """The entity that the device's own integration has for a maker's attribute."""
        return None

    def sensors_of(self, meter: Meter) -> dict[int, str]:
        """The entity ids of those, or of the sensors that the meter is read from."""
        return {key: each.entity_id for key, each in self.siblings(meter).items()}

    def follow_sensor(
        self,
        meter: Meter,
        attribute_id: int,
        see: Callable[[SensorTotal | None], None],
        stack: Cleanup,
    ) -> None:
        """Tell of such a sensor's state now, and of each new one before its reading."""

    def sibling_total(self, meter: Meter, attribute_id: int) -> SiblingTotal | None:
        """Also while that sensor is disabled, or the meter is gone."""
        return None

    def demand_sensors(self, meter: Meter) -> DemandSensors:
        return DemandSensors()
