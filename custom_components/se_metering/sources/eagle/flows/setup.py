"""Asks for an Eagle's address and login, and follows it to a new address."""

from collections.abc import Mapping
import re
from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_ADDRESS, CONF_HOST
from homeassistant.helpers.selector import (
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.util.network import is_ip_address
import voluptuous as vol
from yarl import URL

from ...gateway.flows.setup import GatewaySteps, unique_id_of
from ..source import CONF_INSTALL_CODE, Eagle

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


def _is_host(text: str) -> bool:
    try:
        return bool(
            _HOST.fullmatch(text) and URL(f"http://{text.split('://')[-1]}").port
        )
    except ValueError:
        return False


class EagleSteps(GatewaySteps):
    async def async_step_eagle(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        entry, errors = self._changed_entry, {}
        if entry:
            # The stored install code is not sent to the browser. An Eagle on HTTP
            # may have turned to HTTPS, but one on HTTPS is never tried without.
            self._known = {CONF_HOST: entry.data[CONF_HOST].removeprefix("http://")}
        if user_input is not None:
            self._entered = user_input
            stored = entry.data if entry else {}
            host = user_input[CONF_HOST].strip().rstrip("/").lower()
            cloud_id = stored.get(CONF_ADDRESS) or user_input[CONF_CLOUD_ID].strip()
            code = "".join(user_input.get(CONF_INSTALL_CODE, "").split())
            code = code or stored.get(CONF_INSTALL_CODE, "")
            if not _is_host(host):
                errors[CONF_HOST] = "invalid_host"
            for field, text in ((CONF_CLOUD_ID, cloud_id), (CONF_INSTALL_CODE, code)):
                if not _LABEL.fullmatch(text):
                    errors[field] = "invalid_label"
            if not errors:
                self._known = {}
                data = {CONF_HOST: host, CONF_ADDRESS: cloud_id.lower()}
                return await self._async_try(Eagle, data | {CONF_INSTALL_CODE: code})
        if entry:
            return self._show_gateway_form("eagle_again", CHANGE_SCHEMA, errors)
        return self._show_gateway_form("eagle", SCHEMA, errors)

    async_step_eagle_again = async_step_eagle

    async def async_step_reauth(
        self, entry_data: Mapping[str, Any]
    ) -> ConfigFlowResult:
        return await self.async_step_eagle()

    async def async_step_dhcp(
        self, discovery_info: DhcpServiceInfo
    ) -> ConfigFlowResult:
        if not (name := _HOST_NAME.fullmatch(discovery_info.hostname.lower())):
            return self.async_abort(reason="not_a_gateway")
        entry = await self.async_set_unique_id(unique_id_of(Eagle, name[1]))
        updates = {}
        # A name that the user gave follows the Eagle by itself.
        if entry and is_ip_address(
            (url := URL(entry.data.get(CONF_HOST, ""))).host or ""
        ):
            updates[CONF_HOST] = str(url.with_host(discovery_info.ip))
        self._abort_if_unique_id_configured(updates, reload_on_update=False)
        self._known = {CONF_HOST: discovery_info.ip, CONF_CLOUD_ID: name[1]}
        self.context["title_placeholders"] = {"name": f"Eagle {name[1][-4:].upper()}"}
        return await self.async_step_eagle()
