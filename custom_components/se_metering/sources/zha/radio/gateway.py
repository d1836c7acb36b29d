"""Follows ZHA: its entry, its gateway, its devices and their interviews."""

import asyncio
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
import logging
import math
import time

from homeassistant.components.zha.helpers import get_zha_gateway
from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from zha.application.const import ZHA_GW_MSG_DEVICE_FULL_INIT
from zha.application.gateway import DeviceFullInitEvent, Gateway
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64, BroadcastAddress
from zigpy.zcl import Cluster
import zigpy.zdo
from zigpy.zdo.types import ZDOCmd

from ....const import ZHA_DOMAIN
from ....meter.scaling import MAIN_SCALE
from ....protocol import attributes as ids
from ....protocol.zcl import METERING_CLUSTER, SMART_ENERGY_PROFILE
from ....util.signal import Signal
from ....util.tasks import Tasks
from ..hooks import missing_radio_hooks
from .endpoints import MeterEndpoint, meter_endpoints
from .link_keys import EzspKeys
from .packets import PacketTap
from .profile import EZSP, Z_STACK, is_smart_energy, library_of
from .repairs import StickRepairs
from .zstack import ZStack

_LOGGER = logging.getLogger(__name__)

RESUME_INTERVAL = 60.0
_FIRST_READING = (*MAIN_SCALE, ids.SUMMATION_DELIVERED, ids.DEMAND)


@callback
def running_gateway(hass: HomeAssistant) -> Gateway | None:
    if not hass.config_entries.async_loaded_entries(ZHA_DOMAIN):
        return None
    return get_zha_gateway(hass)


def all_meter_endpoints(gateway: Gateway | None) -> Iterator[MeterEndpoint]:
    if gateway is None:
        return
    app = gateway.application_controller
    for device in list(app.devices.values()):
        if (
            isinstance(device, ZigbeeDevice)
            and device.is_initialized
            and device.ieee in gateway.devices
            and device.ieee != app.state.node_info.ieee
        ):
            yield from meter_endpoints(device)


class Radio:
    """Our hold on ZHA. It stays while ZHA's gateways come and go."""

    def __init__(self, hass: HomeAssistant) -> None:
        self.gateway: Gateway | None = None
        self.tap = PacketTap()
        self.repairs = StickRepairs(hass)
        self.attached: Signal[ControllerApplication] = Signal()
        self.detaching: Signal[()] = Signal()
        self.found: Signal[MeterEndpoint, bool] = Signal()
        """An endpoint is usable; True if it has just joined or been interviewed."""
        self.removed: Signal[str] = Signal()
        """ZHA has forgotten the device with this address."""
        self._hass = hass
        self._while_attached = ExitStack()
        self._resumed_at: dict[EUI64, float] = {}
        self._first_readings = Tasks()

    @property
    def app(self) -> ControllerApplication | None:
        return self.gateway.application_controller if self.gateway else None

    @callback
    def start(self, stack: ExitStack) -> None:
        """Signals and filters stop when `stack` closes; nobody has to unsubscribe."""
        self.found.subscribe(self._on_found)
        self.tap.smart_energy_heard.subscribe(self._resume_interview)
        stack.callback(self._detach)
        stack.callback(
            async_dispatcher_connect(
                self._hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._on_entry_changed
            )
        )
        self._follow_zha()

    def endpoints(self) -> Iterator[MeterEndpoint]:
        return all_meter_endpoints(self.gateway)

    def read_first(self, endpoint: MeterEndpoint) -> asyncio.Task[None] | None:
        """Put a reading in ZHA's cache, where the flows look for meters to offer."""
        if task := self._first_readings.running(endpoint.id):
            return task
        cluster = endpoint.cluster
        if (
            cluster is None
            or self.gateway is None
            or endpoint.profile != SMART_ENERGY_PROFILE
            or cluster.get(ids.SUMMATION_DELIVERED) is not None
            or cluster.is_attribute_unsupported(ids.SUMMATION_DELIVERED)
        ):
            return None
        return self._first_readings.start(_read_first(cluster), endpoint.id)

    def device_reinterviewed(self, device: ZigbeeDevice) -> None:
        """Called by zigpy, which has replaced the device and its clusters."""
        self._announce(device, fresh=True)

    def device_removed(self, device: ZigbeeDevice) -> None:
        """Called by zigpy."""
        self.repairs.clear(device)
        self.removed.emit(str(device.ieee))

    @callback
    def _on_entry_changed(self, _change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain != ZHA_DOMAIN:
            return
        if entry.state is ConfigEntryState.LOADED or self.gateway:
            self._follow_zha()

    def _follow_zha(self) -> None:
        gateway = running_gateway(self._hass)
        if gateway is self.gateway:
            return
        self._detach()
        if gateway is None:
            return
        self.gateway, app = gateway, gateway.application_controller
        stack = self._while_attached
        self._adapt_to_firmware(app)
        stack.callback(self.tap.wrap(app))
        app.add_listener(self)
        stack.callback(app.remove_listener, self)
        stack.callback(gateway.on_event(ZHA_GW_MSG_DEVICE_FULL_INIT, self._on_ready))
        stack.callback(self._first_readings.cancel_all)
        self._resumed_at.clear()
        for device in list(app.devices.values()):
            if isinstance(device, ZigbeeDevice):
                self._resume_interview(device)
        self.repairs.clear_settled(app)
        self.attached.emit(app)
        for endpoint in self.endpoints():
            self.found.emit(endpoint, False)

    def _adapt_to_firmware(self, app: ControllerApplication) -> None:
        stack, library = self._while_attached, library_of(app)
        if missing := missing_radio_hooks(library, app):
            _LOGGER.warning(
                "Smart Energy meters may not work: this version of %s lacks %s",
                library,
                ", ".join(missing),
            )
        elif library == Z_STACK:
            ZStack(app, partial(self.tap.overhear, app)).start(stack)
        elif library == EZSP:
            keys = EzspKeys(self.repairs, app)
            app.add_listener(keys)
            stack.callback(app.remove_listener, keys)
            self.tap.zdo_filters[ZDOCmd.Device_annce] = keys.on_announcement
            stack.callback(self.tap.zdo_filters.pop, ZDOCmd.Device_annce)

    def _detach(self) -> None:
        if self.gateway:
            self.detaching.emit()
            self._while_attached.close()
            self.gateway = None

    def _on_ready(self, event: DeviceFullInitEvent) -> None:
        device = self.app.devices.get(event.device_info.ieee) if self.app else None
        if isinstance(device, ZigbeeDevice):
            self._announce(device, fresh=event.new_join)

    def _announce(self, device: ZigbeeDevice, *, fresh: bool) -> None:
        # The stick lists Metering for its mirrors, and is no meter.
        if device.ieee == device.application.state.node_info.ieee:
            return
        # zigpy swallows the errors of its listeners, and ZHA would be hurt by them.
        try:
            endpoints = meter_endpoints(device)
        except Exception:
            _LOGGER.exception("Cannot make out the endpoints of %s", device.ieee)
            return
        for endpoint in endpoints:
            self.found.emit(endpoint, fresh)

    def _on_found(self, endpoint: MeterEndpoint, _fresh: bool) -> None:
        self.read_first(endpoint)
        # A meter may search before its interview has shown what it is.
        self.repairs.report_missing_endpoint(endpoint.device)

    def _resume_interview(self, device: ZigbeeDevice) -> None:
        """Go on with an interview that stalled when zigpy dropped the answers."""
        now = time.monotonic()
        if (
            self.gateway is None
            or device.ieee in self.gateway.devices
            or device.initializing
            or not is_smart_energy(device)
            or now - self._resumed_at.get(device.ieee, -math.inf) < RESUME_INTERVAL
        ):
            return
        self._resumed_at[device.ieee] = now
        # schedule_initialize() would call it done, and leave it without a name.
        device._initialize_task = device.create_task(device.initialize())


async def call_for_meters(app: ControllerApplication) -> bool:
    """Have Smart Energy meters speak up; zigpy interviews those that it does not know.

    zigpy stores no device whose interview failed, so a restart makes it forget one.
    """
    everyone = BroadcastAddress.RX_ON_WHEN_IDLE
    try:
        await zigpy.zdo.broadcast(  # type: ignore[no-untyped-call]
            app,
            ZDOCmd.Match_Desc_req,
            None,
            0,
            everyone,
            SMART_ENERGY_PROFILE,
            [METERING_CLUSTER],
            [],
        )
    except Exception:
        _LOGGER.debug("The search for Smart Energy meters failed", exc_info=True)
        return False
    return True


async def _read_first(cluster: Cluster) -> None:
    try:
        await cluster.read_attributes(list(_FIRST_READING))
    except Exception:
        _LOGGER.debug("A Smart Energy meter gave no first reading", exc_info=True)
