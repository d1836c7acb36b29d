"""Adds a gateway's meter that was removed, or not added by itself."""

from typing import Any

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)

from ..source import GatewaySource, meter_name


class AddGatewayMeterSteps(ConfigSubentryFlow):
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        return await self.async_step_gateway_meter()

    async def async_step_gateway_meter(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        entry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        source: GatewaySource[Any] = entry.runtime_data.source
        if not (left := source.heard_of - source.hub.meters.keys()):
            return self.async_abort(reason="no_other_meter")
        meter_id = min(left)
        name = meter_name(source.gateway, meter_id.endpoint)
        if user_input is None:
            return self.async_show_form(
                step_id="gateway_meter", description_placeholders={"meter": name}
            )
        return self.async_create_entry(title=name, data={}, unique_id=str(meter_id))
