"""Follows ZHA: its entry, its gateway and its devices."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
import logging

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
from zigpy.zdo.types import ZDOCmd

from ....const import ZHA_DOMAIN
from ....meter.meter import Meter
from ....util.signal import Signal
from ..hooks import missing_radio_hooks
from .endpoints import MeterEndpoint, meter_endpoints
from .ezsp_keys import EzspKeys
from .interviews import Interviews
from .link import ZhaLink
from .packets import PacketTap
from .profile import EZSP, Z_STACK, library_of
from .zstack import ZStack

_LOGGER = logging.getLogger(__name__)


@callback
def running_gateway(hass: HomeAssistant) -> Gateway | None:
    if not hass.config_entries.async_loaded_entries(ZHA_DOMAIN):
        return None
    return get_zha_gateway(hass)


def all_meter_endpoints(gateway: Gateway) -> Iterator[MeterEndpoint]:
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
        self.interviews: Interviews | None = None
        self.tap = PacketTap()
        self.attached: Signal[()] = Signal()
        self.detaching: Signal[()] = Signal()
        self.found: Signal[MeterEndpoint, bool] = Signal()
        """An endpoint is usable; True if it has just joined or been interviewed."""
        self.removed: Signal[str] = Signal()
        """ZHA has forgotten the device with this address."""
        self._hass = hass
        self._while_started = ExitStack()
        self._while_attached = ExitStack()

    @property
    def app(self) -> ControllerApplication | None:
        return self.gateway.application_controller if self.gateway else None

    @callback
    def start(self) -> None:
        self._while_started.callback(
            async_dispatcher_connect(
                self._hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._on_entry_changed
            )
        )
        self._follow_zha()

    @callback
    def stop(self) -> None:
        self._while_started.close()
        self._detach()

    def endpoints(self) -> Iterator[MeterEndpoint]:
        return all_meter_endpoints(self.gateway) if self.gateway else iter(())

    def connect(self, endpoint: MeterEndpoint, meter: Meter) -> ZhaLink:
        link = ZhaLink(endpoint, meter, self.tap.follow)
        self.tap.add_link(link)
        link.open()
        return link

    def device_reinterviewed(self, device: ZigbeeDevice) -> None:
        """Called by zigpy, which has replaced the device and its clusters."""
        self._announce(device, fresh=True)

    def device_removed(self, device: ZigbeeDevice) -> None:
        """Called by zigpy."""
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
        self._adapt_to_firmware(app)
        self._while_attached.callback(self.tap.wrap(app))
        app.add_listener(self)
        self._while_attached.callback(app.remove_listener, self)
        self._while_attached.callback(
            gateway.on_event(ZHA_GW_MSG_DEVICE_FULL_INIT, self._on_device_ready)
        )
        self.interviews = interviews = Interviews(gateway)
        self._while_attached.callback(interviews.close)
        self._while_attached.callback(
            self.tap.smart_energy_heard.subscribe(interviews.resume)
        )
        self._while_attached.callback(
            self.found.subscribe(lambda endpoint, _: interviews.read_first(endpoint))
        )
        interviews.resume_all()
        self.attached.emit()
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
            keys = EzspKeys(self._hass, app)
            app.add_listener(keys)
            stack.callback(app.remove_listener, keys)
            stack.callback(
                self.tap.add_zdo_filter(keys.on_announcement, ZDOCmd.Device_annce)
            )

    def _detach(self) -> None:
        if self.gateway:
            self.detaching.emit()
            self._while_attached.close()
            self.gateway = self.interviews = None

    def _on_device_ready(self, event: DeviceFullInitEvent) -> None:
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
