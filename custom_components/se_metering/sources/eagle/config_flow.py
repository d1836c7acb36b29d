"""Asks for an Eagle's address and login, and follows it to a new address."""

import asyncio
from collections.abc import Mapping
import re
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult
from homeassistant.const import CONF_ADDRESS, CONF_HOST
from homeassistant.helpers.selector import (
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.util.network import is_ipv4_address
import voluptuous as vol
from yarl import URL

from ..gateway.base import GatewayError
from ..gateway.config_flow import GatewaySteps, unique_id_of
from .client import fetch_fingerprint
from .source import (
    CONF_FINGERPRINT,
    CONF_INSTALL_CODE,
    HTTP,
    HTTPS,
    LOGIN_OF,
    Eagle,
    bare,
)

CONF_CLOUD_ID = "cloud_id"
_SECRET = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
SCHEMA = vol.Schema(
    {
        vol.Required(CONF_HOST): TextSelector(),
        vol.Required(CONF_CLOUD_ID): TextSelector(),
        vol.Required(CONF_INSTALL_CODE): _SECRET,
    }
)
CHANGE_SCHEMA = vol.Schema(
    {vol.Required(CONF_HOST): TextSelector(), vol.Optional(CONF_INSTALL_CODE): _SECRET}
)
_HOST = re.compile(
    r"(https?://)?([a-z0-9_.-]{1,253}|\[[0-9a-f:]{2,39}\])(:[0-9]{1,5})?"
)
_LABEL = re.compile(r"[0-9A-Za-z]{1,64}")
_HOST_NAME = re.compile(r"eagle-([0-9a-f]{6})")
_KNOCKS, _KNOCK_INTERVAL = 12, 10


def _is_host(text: str) -> bool:
    try:
        return bool(_HOST.fullmatch(text) and URL(f"http://{bare(text)}").port)
    except ValueError:
        return False


async def _shows(url: URL, fingerprint: str) -> bool:
    """An Eagle asks for an address well before its web server has started."""
    for _ in range(_KNOCKS):
        try:
            return await fetch_fingerprint(url) == fingerprint
        except GatewayError:
            await asyncio.sleep(_KNOCK_INTERVAL)
    return False


class EagleSteps(GatewaySteps):
    _announced: str | None = None
    """The address to offer when the user is asked to connect again."""

    async def async_step_eagle(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        entry, errors = self._changed_entry, {}
        if entry:
            # The stored install code is not sent to the browser.
            host = self._announced or entry.data[CONF_HOST]
            self._known = {CONF_HOST: host.removeprefix(HTTP)}
        if user_input is not None:
            self._entered = user_input
            stored = entry.data if entry else {}
            host = user_input[CONF_HOST].strip().rstrip("/").lower()
            cloud_id = stored.get(CONF_ADDRESS) or user_input[CONF_CLOUD_ID].strip()
            typed = "".join(user_input.get(CONF_INSTALL_CODE, "").split())
            code = typed or stored.get(CONF_INSTALL_CODE, "")
            if not _is_host(host):
                errors[CONF_HOST] = "invalid_host"
            for field, text in ((CONF_CLOUD_ID, cloud_id), (CONF_INSTALL_CODE, code)):
                if not _LABEL.fullmatch(text):
                    errors[field] = "invalid_label"
            if not errors:
                self._known = {} if typed else {LOGIN_OF: stored}
                return await self._async_try_eagle(host, cloud_id.lower(), code)
        if entry:
            return self._show_gateway_form("eagle_again", CHANGE_SCHEMA, errors)
        return self._show_gateway_form("eagle", SCHEMA, errors)

    async_step_eagle_again = async_step_eagle

    async def _async_try_eagle(
        self, host: str, cloud_id: str, code: str
    ) -> ConfigFlowResult:
        """One that has spoken HTTPS is tried without it only if the user says so."""
        entry = self.hass.config_entries.async_entry_for_domain_unique_id(
            self.handler, unique_id_of(Eagle, cloud_id)
        )
        if entry and entry.data.get(CONF_FINGERPRINT) and host == bare(host):
            host = HTTPS + host
        data = {CONF_HOST: host, CONF_ADDRESS: cloud_id, CONF_INSTALL_CODE: code}
        return await self._async_try(Eagle, data)

    async def async_step_reauth(
        self, entry_data: Mapping[str, Any]
    ) -> ConfigFlowResult:
        self._announced = entry_data[CONF_HOST]
        return await self.async_step_eagle()

    async def async_step_dhcp(
        self, discovery_info: DhcpServiceInfo
    ) -> ConfigFlowResult:
        if not (name := _HOST_NAME.fullmatch(discovery_info.hostname.lower())):
            return self.async_abort(reason="not_a_gateway")
        if entry := await self.async_set_unique_id(unique_id_of(Eagle, name[1])):
            await self._async_follow(entry, discovery_info.ip)
            return self.async_abort(reason="already_configured")
        self._known = {CONF_HOST: discovery_info.ip, CONF_CLOUD_ID: name[1]}
        self.context["title_placeholders"] = {"name": f"Eagle {name[1][-4:].upper()}"}
        return await self.async_step_eagle()

    async def _async_follow(self, entry: ConfigEntry, ip: str) -> None:
        """Any device can take an Eagle's name: only its certificate identifies it."""
        data = entry.data
        before = URL(data.get(CONF_HOST, "")).host or ""
        # A name that the user gave follows the Eagle by itself.
        if not is_ipv4_address(before) or before == ip or entry.disabled_by:
            return
        moved = {CONF_HOST: data[CONF_HOST].replace(before, ip)}
        pinned = data[CONF_FINGERPRINT]
        is_same = pinned and await _shows(URL(moved[CONF_HOST]), pinned)
        entries = self.hass.config_entries
        if entry.data != data or not entries.async_get_entry(entry.entry_id):
            return
        if is_same:
            entries.async_update_entry(entry, data=data | moved)
        else:
            entry.async_start_reauth(self.hass, data=moved)
