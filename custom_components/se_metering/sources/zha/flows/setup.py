"""The steps that set up the one entry for ZHA."""

from typing import Any

from homeassistant.config_entries import (
    SOURCE_USER,
    ConfigFlow,
    ConfigFlowContext,
    ConfigFlowResult,
    FlowType,
)
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import selector
import voluptuous as vol

from ....const import CONF_SKIPPED, CONF_SOURCE, ZHA_DOMAIN
from ....features.handover.feature import KEEP_HISTORY
from ....meter.settings import PROTECT
from ..radio.gateway import running_gateway
from ..takeover.home import PROTECT_NEW_METERS
from .listing import as_options, as_subentry, found_meters
from .pairing import PairingSteps

TITLE = "SE Metering"


class SetupSteps(PairingSteps[ConfigFlowContext, ConfigFlowResult, str], ConfigFlow):
    def __init__(self) -> None:
        self._offered: set[str] = set()
        self._skipped: set[str] = set()
        self._wishes = {PROTECT: True, KEEP_HISTORY: False}

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if self._is_set_up():
            return self.async_abort(reason="single_instance_allowed")
        if user_input is not None:
            self._skipped = self._offered - set(user_input.get("meters", ()))
            self._wishes = {k: user_input.get(k, v) for k, v in self._wishes.items()}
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
            fields[vol.Optional("meters", default=chosen)] = selector.SelectSelector(
                selector.SelectSelectorConfig(
                    options=options,
                    multiple=True,
                    mode=selector.SelectSelectorMode.LIST,
                )
            )
            for key, wish in self._wishes.items():
                fields[vol.Optional(key, default=wish)] = selector.BooleanSelector()
        for key in ("pair", "gateway"):
            fields[vol.Optional(key, default=False)] = selector.BooleanSelector()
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

    def _is_set_up(self) -> bool:
        entries = self._async_current_entries(include_ignore=False)
        return any(CONF_SOURCE not in each.data for each in entries)

    def _create(
        self, next_flow: tuple[FlowType, str] | None = None
    ) -> ConfigFlowResult:
        if self._is_set_up():
            return self.async_abort(reason="single_instance_allowed")
        meters = [
            meter
            for meter in found_meters(self.hass)
            if str(meter.id) not in self._skipped
        ]
        subentries = [as_subentry(self.hass, meter) for meter in meters]
        for each in subentries:
            each["data"] = {key: True for key, wish in self._wishes.items() if wish}
        return self.async_create_entry(
            title=TITLE,
            data={CONF_SKIPPED: sorted(self._skipped)},
            options={PROTECT_NEW_METERS: any(self._wishes.values())},
            subentries=subentries,
            next_flow=next_flow,
        )
