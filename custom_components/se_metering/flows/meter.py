"""The subentry flow that changes a meter's settings."""

from typing import Any

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)

from ..meter.link import MeterId
from ..meter.meter import Meter
from ..meter.readings import summary
from ..meter.settings import Settings
from ..runtime.hub import Hub
from . import settings as form


class SettingsFlow(ConfigSubentryFlow):
    _data: dict[str, Any]

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        entry, subentry = self._get_entry(), self._get_reconfigure_subentry()
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        hub: Hub = entry.runtime_data
        meter = hub.meters[MeterId.parse(str(subentry.unique_id))]
        errors: dict[str, str] = {}
        if user_input is not None and not (errors := form.input_errors(user_input)):
            self._data = form.as_data(user_input)
            after = form.with_settings(meter, Settings.from_data(self._data))
            errors = form.scale_errors(after)
            for feature in hub.features:
                errors = errors or feature.check_settings(meter, after)
            if not errors:
                return self._preview(meter, after)
        shown = subentry.data if user_input is None else user_input
        return self.async_show_form(
            step_id="reconfigure",
            data_schema=self.add_suggested_values_to_schema(form.SCHEMA, shown),
            errors=errors,
            description_placeholders={"reading": summary(meter)},
        )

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
