"""Asks for an EMU-2's port. No port is opened before the user has agreed."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_DEVICE
from homeassistant.helpers.selector import SerialPortSelector
from homeassistant.helpers.service_info.usb import UsbServiceInfo
import voluptuous as vol

from ...const import DOMAIN
from ..gateway.config_flow import GatewaySteps
from .port import async_port_users
from .source import Emu2

SCHEMA = vol.Schema({vol.Required(CONF_DEVICE): SerialPortSelector()})


class Emu2Steps(GatewaySteps):
    async def async_step_emu2(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input is None:
            return self._show_gateway_form("emu2", SCHEMA, {})
        self._entered = user_input
        path = user_input[CONF_DEVICE].strip()
        if not (path and path.isprintable()):
            return self._show_gateway_form("emu2", SCHEMA, {"base": "cannot_connect"})
        users, entry = await async_port_users(self.hass, path), self._changed_entry
        if entry and users == [entry]:
            return self._update(entry, {CONF_DEVICE: path})
        if users:
            return self._show_gateway_form("emu2", SCHEMA, {"base": "port_in_use"})
        return await self._async_try(Emu2, {CONF_DEVICE: path})

    async def async_step_usb(self, discovery_info: UsbServiceInfo) -> ConfigFlowResult:
        info = discovery_info
        # Its address is known only once the port is open.
        await self.async_set_unique_id(
            f"usb-{info.vid}:{info.pid}-{info.serial_number}"
        )
        self._abort_if_unique_id_configured()
        users = await async_port_users(self.hass, info.device)
        if any(entry.domain == DOMAIN for entry in users):
            return self.async_abort(reason="already_configured")
        self._known = {CONF_DEVICE: info.device}
        self.context["title_placeholders"] = {"name": "Rainforest EMU-2, RAVEn"}
        return await self.async_step_emu2()
