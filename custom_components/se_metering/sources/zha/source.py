"""Gives each Metering endpoint of ZHA's a link, for as long as ZHA has it."""

from abc import abstractmethod
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_registry import RegistryEntry

from ...meter.link import Link, MeterId
from ...meter.meter import Meter
from ...protocol.alarms import ALARMS_CLUSTER
from ...protocol.attributes import ATTRIBUTES
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from .base import ZhaBase
from .diagnostics import describe_link
from .hooks import missing_hooks
from .radio.endpoints import MeterEndpoint
from .radio.esi import Esi
from .radio.gateway import Radio
from .radio.link import ZhaLink
from .radio.profile import library_of


class ZhaSource(ZhaBase):
    """It is set up with or without ZHA, and attaches whenever that is loaded."""

    missing = staticmethod(missing_hooks)

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.radio = Radio(hub.hass)
        self.esi = Esi(self.radio)
        self.links: dict[MeterId, ZhaLink] = {}
        """Those that are open."""
        self._wishes: object = None

    @abstractmethod
    def link_to(self, meter: Meter, link: ZhaLink) -> Link:
        """The link that the meter should use."""

    def relink(self, meter_id: MeterId) -> None:
        if (link := self.links.get(meter_id)) and (meter := self.hub.offer(meter_id)):
            self.hub.connect(meter_id, self.link_to(meter, link))

    def start_finding(self, stack: ExitStack) -> None:
        radio = self.radio
        radio.tap.follow(ALARMS_CLUSTER)
        radio.found.subscribe(self._on_found)
        radio.removed.subscribe(self._disconnect)
        radio.detaching.subscribe(self._disconnect)
        radio.start(stack)

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        await super().async_remove(hass, entry)
        self.radio.repairs.clear()

    def quirk_entity(self, meter: Meter, attribute_id: int) -> RegistryEntry | None:
        link = self.links.get(meter.id)
        if not (name := link and link.endpoint.quirk_name(ATTRIBUTES[attribute_id])):
            return None
        entries = self._entries(meter, with_disabled=True)
        return next((e for e in entries if e.unique_id == f"{meter.id}-{name}"), None)

    def options_changed(self) -> None:
        """The user may want a meter that was turned down before."""
        wishes = set(self.hub.meters), self.hub.entry.options
        if wishes != self._wishes:
            self._wishes = wishes
            for endpoint in self.radio.endpoints():
                self._on_found(endpoint, fresh=False)

    def _on_found(self, endpoint: MeterEndpoint, fresh: bool) -> None:
        if (meter := self.hub.offer(endpoint.id)) is None:
            return
        link = self.links.get(meter.id)
        if link and link.endpoint == endpoint and not fresh:
            self.hub.connect(meter.id, meter.link)
            return
        if link:
            link.close()
        if fresh:
            meter.known.start_over()
        link = ZhaLink(endpoint, meter, self.radio.tap.follow)
        self.radio.tap.add_link(link)
        link.open()
        self.links[meter.id] = link
        link.on_close.callback(self.links.pop, meter.id)
        self.relink(meter.id)

    def _disconnect(self, ieee: str | None = None) -> None:
        for meter_id, link in list(self.links.items()):
            if ieee in (None, meter_id.ieee):
                link.close()
                self.hub.connect(meter_id, None)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None:
            return {"radio": self.radio.app and library_of(self.radio.app)}
        on_device = {
            each: self.links[each.id]
            for each in self.hub.all_meters()
            if each.id.ieee == meter.id.ieee and each.id in self.links
        }
        link = self.links.get(meter.id)
        return describe_link(link, on_device) if link else {}


class ZhaFeature(Feature):
    """A feature that serves meters on our own endpoints."""

    def __init__(self, hub: Hub, source: ZhaSource) -> None:
        super().__init__(hub)
        self._source = source
        self._esi = source.esi
        self._radio = source.radio
