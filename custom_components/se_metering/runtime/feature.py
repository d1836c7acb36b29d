"""The base classes of features and sources. Their hooks are in `contracts`."""

from typing import ClassVar

from homeassistant.helpers import device_registry as dr

from ..meter.link import MeterId
from .contracts import FeatureHooks, SourceHooks
from .hub import Hub, Parts


class Feature(FeatureHooks):
    """Lives as long as the entry is loaded. Building it must change nothing."""

    def __init__(self, hub: Hub) -> None:
        self.hub = hub
        self.hass = hub.hass


class Source(Feature, SourceHooks):
    """Finds an entry's meters, and gives each a link."""

    FEATURES: ClassVar[Parts] = {}
    """Those that only its meters have."""

    def device(self, meter_id: MeterId) -> dr.DeviceEntry | None:
        return dr.async_get(self.hass).async_get_device_by_identifier(
            self.identifier(meter_id), self.hub.entry.entry_id
        )
