"""Gives each Metering endpoint of ZHA's a link, for as long as ZHA has it."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...protocol.alarms import ALARMS_CLUSTER
from ...runtime.hub import Hub
from .base import ZhaBase
from .diagnostics import describe_link
from .hooks import missing_hooks
from .radio.endpoints import MeterEndpoint
from .radio.gateway import Radio
from .radio.link import ZhaLink
from .radio.profile import library_of


class ZhaSource(ZhaBase):
    """It is set up with or without ZHA, and attaches whenever that is loaded."""

    missing = staticmethod(missing_hooks)

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.radio = Radio(hub.hass)

    def link(self, meter_id: MeterId) -> ZhaLink | None:
        link = self.hub.link_of(meter_id)
        return link if isinstance(link, ZhaLink) else None

    def start_finding(self, stack: ExitStack) -> None:
        radio = self.radio
        radio.tap.follow(ALARMS_CLUSTER)
        stack.callback(radio.found.subscribe(self._on_found))
        stack.callback(radio.removed.subscribe(self._disconnect))
        stack.callback(radio.detaching.subscribe(self._disconnect))
        stack.callback(radio.stop)
        radio.start()

    def offer_again(self) -> None:
        for endpoint in self.radio.endpoints():
            self._on_found(endpoint, fresh=False)

    def _on_found(self, endpoint: MeterEndpoint, fresh: bool) -> None:
        if (meter := self.hub.offer(endpoint.id)) is None:
            return
        link = self.link(meter.id)
        if link is None or link.endpoint != endpoint or fresh:
            if link:
                link.close()
            if fresh:
                meter.known.start_over()
            link = self.radio.connect(endpoint, meter)
        self.hub.connect(meter.id, link)

    def _disconnect(self, ieee: str | None = None) -> None:
        for meter in self.hub.all_meters():
            if ieee in (None, meter.id.ieee):
                self.hub.connect(meter.id, None)

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None:
            return {"radio": self.radio.app and library_of(self.radio.app)}
        link = self.link(meter.id)
        return describe_link(self.hub, link) if link else {}
