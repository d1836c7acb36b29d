"""Finds a Glow by its messages."""

import re
from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_ID, CONF_PREFIX
from homeassistant.helpers.selector import TextSelector
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo
import voluptuous as vol

from ..gateway.config_flow import GatewaySteps, unique_id_of
from .source import TOPIC, Glow, address_of

SCHEMA = vol.Schema({vol.Required(CONF_PREFIX, default="glow"): TextSelector()})
_PREFIX = re.compile(r"[^+#]{1,200}")


class GlowSteps(GatewaySteps):
    async def async_step_glow(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        errors = {}
        if user_input is not None:
            self._entered = user_input
            prefix = user_input[CONF_PREFIX].strip().rstrip("/")
            if _PREFIX.fullmatch(prefix) and prefix.isprintable():
                return await self._async_try(Glow, {CONF_PREFIX: prefix})
            errors[CONF_PREFIX] = "invalid_prefix"
        return self._show_gateway_form("glow", SCHEMA, errors)

    async def async_step_mqtt(
        self, discovery_info: MqttServiceInfo
    ) -> ConfigFlowResult:
        if not (
            discovery_info.payload and (topic := TOPIC.fullmatch(discovery_info.topic))
        ):
            return self.async_abort(reason="not_a_gateway")
        await self.async_set_unique_id(unique_id_of(Glow, address_of(topic["id"])))
        self._abort_if_unique_id_configured()
        self._known = {CONF_PREFIX: topic["prefix"], CONF_ID: topic["id"]}
        self.context["title_placeholders"] = {"name": f"Glow {topic['id'][-4:]}"}
        return await self.async_step_glow()
