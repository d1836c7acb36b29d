"""Keeps a meter's row and its entities in step with its device."""

from contextlib import ExitStack

from homeassistant.core import Event, callback
from homeassistant.helpers import device_registry as dr

from ...meter.meter import Meter
from ...runtime.feature import Feature
from ...runtime.hub import meter_title

_NAMES = ("name", "name_by_user")


class AttributeRows(Feature):
    def ready(self, stack: ExitStack) -> None:
        self.hub.entity_sync.remove_orphans()
        for meter in list(self.hub.meters.values()):
            if (device := self.hub.device(meter.id)) and device.name_by_user:
                self._follow(meter, device.name)
        stack.callback(
            self.hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED, self._on_device_updated
            )
        )

    @callback
    def _on_device_updated(
        self, event: Event[dr.EventDeviceRegistryUpdatedData]
    ) -> None:
        data = event.data
        if data["action"] == "remove":
            # Not at once: the entities have yet to hear that their device is gone.
            self.hub.tasks.start(self._clean_up())
        elif data["action"] == "update" and data["changes"].keys() & _NAMES:
            for meter in self.hub.meters_of(data["device_id"]):
                device = self.hub.device(meter.id)
                former = (data["changes"].get(each) for each in _NAMES)
                self._follow(meter, device.name if device else None, *former)

    async def _clean_up(self) -> None:
        self.hub.entity_sync.remove_orphans()
        for meter in list(self.hub.meters.values()):
            if self.hub.device(meter.id) is None:
                meter.changed.emit()

    def _follow(self, meter: Meter, *former_names: str | None) -> None:
        """A row that the user has named keeps its name."""
        subentry = self.hub.subentry(meter.id)
        if subentry.title in (meter_title(None, meter, each) for each in former_names):
            self.hass.config_entries.async_update_subentry(
                self.hub.entry, subentry, title=self.hub.title(meter)
            )
