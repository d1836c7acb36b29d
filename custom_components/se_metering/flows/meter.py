"""The subentry flow that changes a meter's settings."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.helpers.translation import async_get_translations
import voluptuous as vol

from ..const import DOMAIN
from ..features.handover.replacing import REPLACES, Replacements
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..meter.settings import READING, Settings
from ..protocol.attributes import SUMMATION_DELIVERED
from ..protocol.makers import PULSES_PER_UNIT
from ..protocol.scale import exact
from ..runtime.hub import Hub
from ..runtime.settings import SettingError, switch
from ..statistics.tables import RecorderError
from ..util.text import as_markdown_text
from .form import Form, common_settings, scale_errors
from .preview import UNKNOWN, readings_in_words, scale_in_words, stand_in

_HINTS = f"component.{DOMAIN}.selector.settings_hint.options"
_TEXTS = f"component.{DOMAIN}.config_subentries.meter.step.reconfigure.sections"


class SettingsFlow(ConfigSubentryFlow):
    _hub: Hub
    _meter: Meter
    _form: Form
    _submitted: dict[str, Any]
    _answers: dict[str, Any]

    def _find_meter(self) -> bool:
        """At each step, since the entry may have been reloaded in between."""
        entry = self._get_entry()
        subentry = entry.subentries.get(self._reconfigure_subentry_id)
        if entry.state is not ConfigEntryState.LOADED or subentry is None:
            return False
        self._hub = hub = entry.runtime_data
        self._meter = meter = hub.meters[MeterId.parse(str(subentry.unique_id))]
        added = (each for feature in hub.features for each in feature.settings(meter))
        self._form = Form((*common_settings(meter), *added), subentry.data)
        return True

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if self._find_meter() and user_input is None:
            # The other settings need no recorder.
            with suppress(RecorderError):
                await self._hub.feature(Replacements).async_find_choices()
        if not self._find_meter():
            return self.async_abort(reason="not_loaded")
        if user_input is None:
            return await self._show_form(self._meter.settings.data)
        self._submitted = user_input
        values = {k: v for section in user_input.values() for k, v in section.items()}
        self._answers, refusals = self._form.read(values)
        if not (refusals := refusals or await self._check()):
            return await self.async_step_replace()
        key, refusal = next(iter(refusals.items()))
        section = (
            self._form.settings[key].section if key in self._form.settings else key
        )
        # The dialog shows no error at a field that is inside a section.
        errors = {section: refusal.reason}
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "config_subentries", {DOMAIN}
        )
        field = texts.get(f"{_TEXTS}.{section}.data.{key}", key)
        return await self._show_form(values, errors, field=field, **refusal.limits)

    async def _show_form(
        self,
        values: Mapping[str, Any],
        errors: dict[str, str] | None = None,
        **placeholders: str,
    ) -> SubentryFlowResult:
        described = self._describe(self._meter)
        described["summary"] = await self._summary(described)
        return self.async_show_form(
            step_id="reconfigure",
            data_schema=self._form.schema(values),
            errors=errors or {},
            description_placeholders=described | placeholders,
        )

    async def _summary(self, described: Mapping[str, str]) -> str:
        """What the meter reads, or why it does not, and where its pulses are set."""
        meter, entity_id = self._meter, None
        keys = ["reads" if described["reading"] != UNKNOWN else "no_reading"]
        if meter.scale() is None and meter.holds_a_value:
            keys = ["no_scale"]
        if entry := self._hub.source.quirk_entity(meter, PULSES_PER_UNIT):
            keys.append("pulses_in_zha")
            entity_id = entry.entity_id
        elif PULSES_PER_UNIT in meter.known.supported:
            keys.append("own_pulses")
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "selector", {DOMAIN}
        )
        summary = "\n\n".join(texts[f"{_HINTS}.{each}"] for each in keys)
        return summary.format(**described, entity=entity_id)

    def _describe(self, meter: Meter) -> dict[str, str]:
        return scale_in_words(meter) | {
            "meter": as_markdown_text(self._hub.title(meter)),
            "reading": readings_in_words(self.hass, meter),
        }

    def _after(self) -> Meter:
        after = stand_in(self._meter, Settings.from_data(self._answers))
        if READING in self._answers:
            # Without a total, the feature's own check refuses it.
            with suppress(LookupError):
                after.set_reading(SUMMATION_DELIVERED, exact(self._answers[READING]))
        return after

    async def _check(self) -> dict[str, SettingError]:
        after = self._after()
        errors = scale_errors(after)
        for feature in self._hub.features:
            errors = errors or await feature.async_check_settings(self._meter, after)
        return {key: SettingError(reason) for key, reason in errors.items()}

    async def _turn_back(
        self, user_input: dict[str, Any] | None
    ) -> SubentryFlowResult | None:
        """Where a step that asks for confirmation leads, unless that is onward."""
        if not self._find_meter():
            return self.async_abort(reason="not_loaded")
        if user_input is not None:
            if user_input.pop("back", False):
                return await self._show_form(self._answers)
            # The meter has moved on while the dialog was open.
            if await self._check():
                return await self.async_step_reconfigure(self._submitted)
        return None

    async def async_step_replace(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if result := await self._turn_back(user_input):
            return result
        if user_input is None and (old := self._answers.get(REPLACES)):
            told = await self._hub.feature(Replacements).async_preview(self._meter, old)
            return self.async_show_form(
                step_id="replace",
                data_schema=vol.Schema({vol.Optional("back"): switch()}),
                description_placeholders=self._describe(self._meter) | told,
            )
        return await self.async_step_preview()

    async def async_step_preview(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if result := await self._turn_back(user_input):
            return result
        if user_input is not None:
            return await self._save(user_input)
        meter, after = self._meter, self._after()
        fields: dict[vol.Marker, Any] = {}
        for feature in self._hub.features:
            fields |= feature.preview_fields(meter, after)
        old = self._describe(stand_in(meter, meter.settings))
        new = self._describe(after)
        if old["reading"] == new["reading"] and not fields:
            return await self._save({})
        return self.async_show_form(
            step_id="preview",
            data_schema=vol.Schema(fields | {vol.Optional("back"): switch()}),
            description_placeholders={
                "meter": old["meter"],
                "before": old["reading"],
                "after": new["reading"],
                "scale_before": old["scale"],
                "scale_after": new["scale"],
            },
            last_step=True,
        )

    async def _save(self, from_preview: Mapping[str, Any]) -> SubentryFlowResult:
        meter = self._meter
        before = stand_in(meter, meter.settings)
        result = self.async_update_and_abort(
            self._get_entry(),
            self._get_reconfigure_subentry(),
            data=self._form.to_store(self._answers),
            # Named, so that our own text is shown.
            reason="reconfigure_successful",
        )
        for feature in self._hub.features:
            await feature.async_settings_saved(
                meter, before, {**self._answers, **from_preview}
            )
        if (old := self._answers.get(REPLACES)) and (
            fix_id := await self._hub.feature(Replacements).async_continue(meter, old)
        ):
            return self.async_abort(
                reason="replaced", description_placeholders={"fix_id": fix_id}
            )
        return result
