"""Keeps an entry's gateway connected, and hands what it says to the meters."""

import asyncio
from collections.abc import Mapping
from contextlib import ExitStack
import logging
from typing import Any, ClassVar

from homeassistant.config_entries import SOURCE_REAUTH
from homeassistant.helpers import device_registry as dr

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.state import Discovery
from ...runtime.feature import Source
from ...runtime.hub import Hub
from ...util.backoff import backoff
from .base import Gateway
from .errors import GatewayError, LoginError, SetupError
from .link import GatewayLink
from .report import ELECTRICITY, Report

_LOGGER = logging.getLogger(__name__)

FIRST_RETRY = 5.0
LONGEST_RETRY = 60.0


def meter_name(gateway: Gateway, endpoint: int) -> str:
    return f"{gateway.NAME} {'electricity' if endpoint == ELECTRICITY else 'gas'} meter"


class GatewaySource[G: Gateway](Source):
    """The entry loads without its gateway, so that history can still be had."""

    GATEWAY: ClassVar[type[Any]]

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.gateway: G = self.GATEWAY(hub.hass, hub.entry.data)
        self.heard_of: set[MeterId] = set()
        """With those that the user has removed."""
        self._data = hub.entry.data
        self._failures = 0
        self._problem: GatewayError | None = None

    def device_info(self, meter_id: MeterId) -> dr.DeviceInfo:
        gateway = self.gateway
        return dr.DeviceInfo(
            name=meter_name(gateway, meter_id.endpoint),
            manufacturer=gateway.MANUFACTURER,
            model=gateway.NAME,
        )

    def start_finding(self, stack: ExitStack) -> None:
        gateway, tasks = self.gateway, self.hub.tasks
        stack.callback(gateway.reported.subscribe(self._on_report))
        stack.callback(gateway.described.subscribe(self._describe_devices))
        stack.callback(gateway.lost.subscribe(self._lose))
        tasks.start(self._keep_connected(), self)
        stack.callback(tasks.cancel, self)

    def options_changed(self) -> None:
        entry = self.hub.entry
        if entry.data != self._data:
            self._data = entry.data
            self.hass.config_entries.async_schedule_reload(entry.entry_id)

    async def _keep_connected(self) -> None:
        while True:
            try:
                await self.gateway.run()
            except GatewayError as error:
                self._note_problem(error)
            except Exception:
                _LOGGER.exception("Unexpected error with %s", self.hub.entry.title)
            self._lose()
            self._failures += 1
            await asyncio.sleep(backoff(self._failures, FIRST_RETRY, LONGEST_RETRY))

    def _note_problem(self, error: GatewayError) -> None:
        entry, level = self.hub.entry, logging.DEBUG
        if self._problem is None or self._problem.key != error.key:
            level = logging.WARNING if isinstance(error, SetupError) else logging.INFO
        _LOGGER.log(level, "Cannot read %s: %s", entry.title, error)
        self._problem = error
        if isinstance(error, LoginError):
            entry.async_start_reauth(self.hass)

    def _note_recovery(self) -> None:
        self._failures, self._problem = 0, None
        # A gateway that is starting up may refuse the right login, and one that is
        # announced at a second address may still answer at the first.
        for flow in self.hub.entry.async_get_active_flows(self.hass, {SOURCE_REAUTH}):
            self.hass.config_entries.flow.async_abort(flow["flow_id"])

    def _lose(self) -> None:
        for meter in self.hub.all_meters():
            if isinstance(meter.link, GatewayLink):
                meter.link.lose()

    def _on_report(self, report: Report) -> None:
        hub, meter_id = self.hub, MeterId(self.gateway.address, report.endpoint)
        if report.readings:
            self.heard_of.add(meter_id)
            self._note_recovery()
        if (meter := hub.offer(meter_id)) is None:
            return
        if report.endpoint == ELECTRICITY:
            self.gateway.poll_interval = meter.settings.poll_interval
        was_adopted = meter_id in hub.meters
        if not isinstance(link := meter.link, GatewayLink):
            link = GatewayLink(self.gateway, meter)
        link.take_values(report)
        if link is not meter.link:
            meter.known.discovery = Discovery.DONE
            hub.connect(meter_id, link)
        if meter_id in hub.meters:
            link.take_news(report)
            if not was_adopted:
                self._describe_devices()

    def _describe_devices(self) -> None:
        gateway = self.gateway
        for device in filter(None, map(self.device, self.hub.meters)):
            dr.async_get(self.hass).async_update_device(
                device.id,
                model_id=None if gateway.model == gateway.NAME else gateway.model,
                sw_version=gateway.software,
            )

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter:
            return {}
        gateway = self.gateway
        return {
            "gateway": {
                "kind": gateway.SOURCE,
                "model": gateway.model,
                "software": gateway.software,
                "failures": self._failures,
                "problem": self._problem and str(self._problem),
            }
        }
