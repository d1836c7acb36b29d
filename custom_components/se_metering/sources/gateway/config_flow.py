"""From a gateway's form, by way of a first reading, to its entry and its meters."""

import asyncio
from collections.abc import Mapping
import logging
from typing import Any

from homeassistant.config_entries import (
    SOURCE_REAUTH,
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryData,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.helpers.translation import async_get_translations
import voluptuous as vol

from ...const import CONF_SOURCE, DOMAIN, SUBENTRY_METER
from ...meter.meter import Meter
from ...meter.readings import summary
from ...util.text import as_markdown_text
from .base import Gateway, GatewayError
from .source import FIRST_READING, GatewaySource, meter_name, probe

_LOGGER = logging.getLogger(__name__)

_DIALOG_READY = 1.0
"""Seconds. The dialog waits for ever if it is told of the end before it shows."""


def unique_id_of(kind: type[Gateway], address: str) -> str:
    return f"{kind.SOURCE}-{address}"


class GatewaySteps(ConfigFlow):
    """A gateway's own form is the step that is named after its source."""

    _gateway: Gateway
    _probing: asyncio.Task[list[Meter] | GatewayError] | None = None
    _heard: list[Meter]
    _known: Mapping[str, Any] = {}
    """What discovery, or the entry that is being changed, says of the gateway."""
    _entered: Mapping[str, Any] = {}
    _problem: str | None = None

    @property
    def _changed_entry(self) -> ConfigEntry | None:
        if self.source == SOURCE_REAUTH:
            return self._get_reauth_entry()
        if self.source == SOURCE_RECONFIGURE:
            return self._get_reconfigure_entry()
        return None

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        self._known = self._get_reconfigure_entry().data
        if CONF_SOURCE not in self._known:
            return self.async_abort(reason="nothing_to_reconfigure")
        return await self._async_own_step(self._known[CONF_SOURCE])

    async def _async_own_step(self, source: str) -> ConfigFlowResult:
        result: ConfigFlowResult = await getattr(self, f"async_step_{source}")()
        return result

    def _show_gateway_form(
        self, step_id: str, schema: vol.Schema, errors: dict[str, str]
    ) -> ConfigFlowResult:
        if self._problem:
            errors["base"], self._problem = self._problem, None
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(
                schema, self._entered or self._known
            ),
            errors=errors,
        )

    async def _async_try(
        self, kind: type[Gateway], data: Mapping[str, Any]
    ) -> ConfigFlowResult:
        self._gateway = kind(self.hass, {**self._known, **data})
        return await self.async_step_listen()

    async def async_step_listen(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        self._probing = self._probing or self.hass.async_create_background_task(
            self._probe(), "se_metering probe", eager_start=False
        )
        if not self._probing.done():
            return self.async_show_progress(
                step_id="listen",
                progress_action="listening",
                progress_task=self._probing,
                description_placeholders={
                    "gateway": self._gateway.NAME,
                    "seconds": str(FIRST_READING),
                },
            )
        outcome, self._probing = self._probing.result(), None
        if isinstance(outcome, GatewayError):
            self._problem = outcome.key
            return self.async_show_progress_done(next_step_id="unheard")
        self._heard = outcome
        return self.async_show_progress_done(next_step_id="heard")

    async def _probe(self) -> list[Meter] | GatewayError:
        await asyncio.sleep(_DIALOG_READY)
        try:
            return await probe(self._gateway)
        except GatewayError as error:
            _LOGGER.debug("Cannot set up the %s: %s", self._gateway.NAME, error)
            return error

    async def async_step_unheard(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self._async_own_step(self._gateway.SOURCE)

    async def async_step_heard(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        gateway = self._gateway
        placeholders = {"notice": await self._async_notice()}
        if self._changed_entry:
            result = self._update(self._changed_entry, gateway.data)
            result["description_placeholders"] = placeholders
            return result
        await self._async_claim()
        readings = [
            f"- {meter_name(gateway, meter.id.endpoint)}: **{summary(meter)}**"
            for meter in self._heard
            if meter.holds_a_value
        ]
        placeholders |= {
            "gateway": as_markdown_text(self._title),
            "readings": "\n".join(readings),
        }
        if not readings:
            return self.async_show_menu(
                step_id="no_reading",
                menu_options=["listen", "finish"],
                description_placeholders=placeholders,
            )
        return self.async_show_form(
            step_id="finish", description_placeholders=placeholders, last_step=True
        )

    async_step_no_reading = async_step_heard

    async def _async_notice(self) -> str:
        if not self._gateway.in_clear:
            return ""
        language = self.hass.config.language
        texts = await async_get_translations(self.hass, language, "config", [DOMAIN])
        return "\n\n" + texts[f"component.{DOMAIN}.config.error.in_clear"]

    async def async_step_finish(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        await self._async_claim()
        gateway = self._gateway
        return self.async_create_entry(
            title=self._title,
            data={CONF_SOURCE: gateway.SOURCE, **gateway.data},
            subentries=[
                ConfigSubentryData(
                    data={},
                    subentry_type=SUBENTRY_METER,
                    title=meter_name(gateway, meter.id.endpoint),
                    unique_id=str(meter.id),
                )
                for meter in self._heard
            ],
        )

    @property
    def _title(self) -> str:
        """The end of its address tells two of a kind apart."""
        ending = self._gateway.address.replace(":", "")[-4:].upper()
        return f"{self._gateway.NAME} {ending}"

    async def _async_claim(self) -> None:
        """A gateway that is set up already has moved, and keeps its meters."""
        gateway = self._gateway
        await self.async_set_unique_id(
            unique_id_of(type(gateway), gateway.address), raise_on_progress=False
        )
        # The entry's source reloads it.
        self._abort_if_unique_id_configured(gateway.data, reload_on_update=False)

    def _update(self, entry: ConfigEntry, data: Mapping[str, Any]) -> ConfigFlowResult:
        return self.async_update_and_abort(
            entry, data_updates=data, reason="gateway_updated"
        )


class AddGatewayMeterSteps(ConfigSubentryFlow):
    """Adds a gateway's meter that was removed, or not added by itself."""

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

    async_step_user = async_step_gateway_meter
