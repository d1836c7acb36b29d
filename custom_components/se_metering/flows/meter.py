"""The subentry flow: "add meter", and a meter's settings."""

from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import (
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowContext,
    SubentryFlowResult,
)
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from ..const import SUBENTRY_METER
from ..hub import loaded_hub
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..meter.settings import Settings
from ..radio.gateway import running_gateway
from ..totals import takeover
from . import settings as form
from .listing import as_options, found_meters, peek, summary, title_of
from .pairing import PairingSteps

PAIR = "pair"


class MeterFlow(
    PairingSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]],
    ConfigSubentryFlow,
):
    _data: dict[str, Any]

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
                SelectOptionDict(value=PAIR, label=PAIR),
            ]
            choice = SelectSelector(
                SelectSelectorConfig(
                    options=options,
                    translation_key="meter",
                    mode=SelectSelectorMode.LIST,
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

    def _meter(self) -> Meter | None:
        hub, unique_id = (
            loaded_hub(self.hass),
            self._get_reconfigure_subentry().unique_id,
        )
        return hub.meters.get(MeterId.parse(str(unique_id))) if hub else None

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if (meter := self._meter()) is None:
            return self.async_abort(reason="not_loaded")
        errors: dict[str, str] = {}
        if user_input is not None and not (errors := form.input_errors(user_input)):
            self._data = form.as_data(user_input)
            after = form.with_settings(meter, Settings.from_data(self._data))
            if not (
                errors := form.scale_errors(after)
                or self._takeover_errors(meter, after)
            ):
                return self._preview(meter, after)
        shown = (
            self._get_reconfigure_subentry().data if user_input is None else user_input
        )
        return self.async_show_form(
            step_id="reconfigure",
            data_schema=self.add_suggested_values_to_schema(form.SCHEMA, shown),
            errors=errors,
            description_placeholders={"reading": summary(meter)},
        )

    def _takeover_errors(self, meter: Meter, after: Meter) -> dict[str, str]:
        if meter.settings.keep_history or not after.settings.keep_history:
            return {}
        rescales = meter.scale() != after.scale()
        reason = "take_over_first" if rescales else takeover.refusal(self.hass, meter)
        return {"keep_history": reason} if reason else {}

    def _preview(self, meter: Meter, after: Meter) -> SubentryFlowResult:
        readings = {"before": summary(meter), "after": summary(after)}
        if readings["before"] == readings["after"]:
            return self._save()
        return self.async_show_form(
            step_id="preview", description_placeholders=readings, last_step=True
        )

    async def async_step_preview(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        return (
            await self.async_step_reconfigure(self._data)
            if user_input is None
            else self._save()
        )

    def _save(self) -> SubentryFlowResult:
        return self.async_update_and_abort(
            self._get_entry(),
            self._get_reconfigure_subentry(),
            data=self._data,
            # Named, so that our own text is shown.
            reason="reconfigure_successful",
        )
