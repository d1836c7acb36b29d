"""Setting up the entry, and its options."""

from typing import Any

from homeassistant.config_entries import (
    SOURCE_USER,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowContext,
    ConfigFlowResult,
    ConfigSubentryFlow,
    FlowType,
    OptionsFlow,
)
from homeassistant.core import callback
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers.selector import (
    BooleanSelector,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from .const import CONF_ADOPT_NEW_METERS, CONF_SKIPPED, DOMAIN, SUBENTRY_METER
from .features import FEATURES
from .flows.listing import as_options, as_subentry, found_meters
from .flows.meter import MeterFlow
from .flows.pairing import PairingSteps
from .radio.gateway import ZHA_DOMAIN, running_gateway

TITLE = "SE Metering"


class MeteringFlow(
    PairingSteps[ConfigFlowContext, ConfigFlowResult, str], ConfigFlow, domain=DOMAIN
):
    VERSION = 1

    def __init__(self) -> None:
        self._offered: set[str] = set()
        self._skipped: set[str] = set()

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return MeteringOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {SUBENTRY_METER: MeterFlow}

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input is not None:
            self._skipped = self._offered - set(user_input.get("meters", ()))
            return (
                await self.async_step_pair() if user_input["pair"] else self._create()
            )
        if not self.hass.config_entries.async_entries(ZHA_DOMAIN, include_ignore=False):
            return await self.async_step_no_zha()
        if running_gateway(self.hass) is None:
            return await self.async_step_zha_not_running()
        options = as_options(self.hass, found_meters(self.hass))
        self._offered = {option["value"] for option in options}
        fields: dict[vol.Marker, Any] = {}
        if options:
            chosen = [
                option["value"]
                for option in options
                if option["value"] not in self._skipped
            ]
            fields[vol.Optional("meters", default=chosen)] = SelectSelector(
                SelectSelectorConfig(
                    options=options, multiple=True, mode=SelectSelectorMode.LIST
                )
            )
        fields[vol.Optional("pair", default=False)] = BooleanSelector()
        return self.async_show_form(
            step_id="user" if options else "no_meters", data_schema=vol.Schema(fields)
        )

    async def async_step_no_meters(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self.async_step_user(user_input)

    async def async_step_paired(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self.async_step_user()

    async def async_step_zha_not_running(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input is None:
            return self.async_show_form(step_id="zha_not_running")
        return self._create()

    async def async_step_no_zha(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """ZHA's flow never returns to ours, so our entry is made first and waits."""
        if user_input is None:
            return self.async_show_form(step_id="no_zha")
        zha = await self.hass.config_entries.flow.async_init(
            ZHA_DOMAIN, context={"source": SOURCE_USER}
        )
        ended = zha["type"] is FlowResultType.ABORT
        return self._create(None if ended else (FlowType.CONFIG_FLOW, zha["flow_id"]))

    def _create(
        self, next_flow: tuple[FlowType, str] | None = None
    ) -> ConfigFlowResult:
        meters = [
            meter
            for meter in found_meters(self.hass)
            if str(meter.id) not in self._skipped
        ]
        return self.async_create_entry(
            title=TITLE,
            data={CONF_SKIPPED: sorted(self._skipped)},
            subentries=[as_subentry(self.hass, meter) for meter in meters],
            next_flow=next_flow,
        )


class MeteringOptionsFlow(OptionsFlow):
    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        errors: dict[str, str] = {}
        if user_input is not None:
            for feature in FEATURES:
                errors |= await feature.async_check_options(
                    self.hass, self.config_entry, user_input
                )
            if not errors:
                return self.async_create_entry(data=user_input)
        adopts = self.config_entry.options.get(CONF_ADOPT_NEW_METERS, True)
        fields: dict[vol.Marker, Any] = {
            vol.Optional(CONF_ADOPT_NEW_METERS, default=adopts): BooleanSelector()
        }
        for feature in FEATURES:
            fields |= feature.option_fields()
        schema = self.add_suggested_values_to_schema(
            vol.Schema(fields), user_input or self.config_entry.options
        )
        return self.async_show_form(step_id="init", data_schema=schema, errors=errors)
