"""Setting up the entry, and its options."""

from typing import Any

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
    OptionsFlow,
)
from homeassistant.core import callback
from homeassistant.helpers.selector import BooleanSelector
import voluptuous as vol

from .const import (
    CONF_ADOPT_NEW_METERS,
    CONF_SOURCE,
    DOMAIN,
    SUBENTRY_METER,
    ZHA_DOMAIN,
)
from .features.loads.config import SUBENTRY_LOAD
from .flows.load import LoadFlow
from .flows.meter import SettingsFlow
from .sources import GATEWAYS, SENSORS, parts_of
from .sources.eagle.config_flow import EagleSteps
from .sources.emu2.config_flow import Emu2Steps
from .sources.gateway.config_flow import AddGatewayMeterSteps
from .sources.glow.config_flow import GlowSteps
from .sources.sensors.flows import AddSensorsSteps, SensorsSteps
from .sources.zha.compatible import AddMeterSteps, SetupSteps
from .sources.zha.mirror.capacity import capacity_errors


class ZhaMeterFlow(AddMeterSteps, SettingsFlow):
    """Adds one of ZHA's meters, or changes its settings."""


class GatewayMeterFlow(AddGatewayMeterSteps, SettingsFlow):
    """The same for a gateway's meters."""


class SensorMeterFlow(AddSensorsSteps, SettingsFlow):
    """The same for other integrations' sensors."""


class MeteringFlow(
    SetupSteps,
    SensorsSteps,
    GlowSteps,
    Emu2Steps,
    EagleSteps,
    ConfigFlow,
    domain=DOMAIN,
):
    VERSION = 1

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """A home with ZHA is shown its meters at once, and others are asked."""
        if user_input is None:
            zha = self.hass.config_entries.async_entries(
                ZHA_DOMAIN, include_ignore=False, include_disabled=False
            )
            if self._has_entry_for_zha() or not zha:
                return await self.async_step_source()
        elif user_input.get("gateway"):
            return await self.async_step_source()
        return await super().async_step_user(user_input)

    async def async_step_source(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        zha = () if self._has_entry_for_zha() else (ZHA_DOMAIN,)
        return self.async_show_menu(
            step_id="source", menu_options=[*zha, SENSORS, *GATEWAYS]
        )

    async def async_step_zha(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await super().async_step_user()

    def _has_entry_for_zha(self) -> bool:
        entries = self._async_current_entries(include_ignore=False)
        return any(CONF_SOURCE not in each.data for each in entries)

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return MeteringOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        source = config_entry.data.get(CONF_SOURCE, ZHA_DOMAIN)
        flows = {ZHA_DOMAIN: ZhaMeterFlow, SENSORS: SensorMeterFlow}
        return {
            SUBENTRY_METER: flows.get(source, GatewayMeterFlow),
            SUBENTRY_LOAD: LoadFlow,
        }


class MeteringOptionsFlow(OptionsFlow):
    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        errors: dict[str, str] = {}
        hass, entry = self.hass, self.config_entry
        if user_input is not None:
            errors = capacity_errors(user_input)
            # A form that is rejected changes nothing, so uploads come first.
            for feature in reversed([*parts_of(entry)]):
                errors = errors or await feature.async_take_options(
                    hass, entry, user_input
                )
            if not errors:
                return self.async_create_entry(data=user_input)
        adopts = entry.options.get(CONF_ADOPT_NEW_METERS, True)
        fields: dict[vol.Marker, Any] = {
            vol.Optional(CONF_ADOPT_NEW_METERS, default=adopts): BooleanSelector()
        }
        for feature in parts_of(entry):
            fields |= feature.option_fields()
        schema = self.add_suggested_values_to_schema(
            vol.Schema(fields), user_input or entry.options
        )
        return self.async_show_form(step_id="init", data_schema=schema, errors=errors)
