"""The steps of "Add meter"."""

from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import (
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowContext,
    SubentryFlowResult,
)
from homeassistant.helpers import selector
import voluptuous as vol

from ....const import SUBENTRY_METER
from ....meter.meter import Meter
from ....meter.readings import summary
from ..radio.gateway import running_gateway
from .listing import as_options, found_meters, peek, title_of
from .pairing import PairingSteps

PAIR = "pair"


class AddMeterSteps(
    PairingSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]],
    ConfigSubentryFlow,
):
    def _not_adopted(self, meters: list[Meter]) -> dict[str, Meter]:
        adopted = {each.unique_id for each in self._get_entry().subentries.values()}
        return {
            str(meter.id): meter for meter in meters if str(meter.id) not in adopted
        }

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if running_gateway(self.hass) is None:
            return self.async_abort(reason="zha_not_running")
        free = self._not_adopted(found_meters(self.hass))
        if user_input is None and free:
            options = [
                *as_options(self.hass, free.values()),
                selector.SelectOptionDict(value=PAIR, label=PAIR),
            ]
            choice = selector.SelectSelector(
                selector.SelectSelectorConfig(
                    options=options,
                    translation_key="meter",
                    mode=selector.SelectSelectorMode.LIST,
                )
            )
            schema = vol.Schema(
                {vol.Required("meter", default=options[0]["value"]): choice}
            )
            return self.async_show_form(step_id="user", data_schema=schema)
        if user_input is None or user_input["meter"] == PAIR:
            return await self.async_step_pair()
        if (meter := free.get(user_input["meter"])) is None:
            return self.async_abort(reason="already_configured")
        return self.async_create_entry(
            title=title_of(self.hass, meter), data={}, unique_id=str(meter.id)
        )

    async def async_step_paired(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        meters = [peek(endpoint) for endpoint in self._paired]
        meters = [meter for meter in meters if meter.holds_a_value] or meters[:1]
        # The entry has adopted them already, unless it is set not to.
        for unique_id, meter in self._not_adopted(meters).items():
            subentry = ConfigSubentry(
                data=MappingProxyType({}),
                subentry_type=SUBENTRY_METER,
                title=title_of(self.hass, meter),
                unique_id=unique_id,
            )
            self.hass.config_entries.async_add_subentry(self._get_entry(), subentry)
        return self.async_abort(
            reason="paired", description_placeholders={"reading": summary(meters[0])}
        )
