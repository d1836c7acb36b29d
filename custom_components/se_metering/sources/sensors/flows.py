"""Choosing the sensors to protect, at set-up and later."""

from collections import Counter
from collections.abc import Collection
from types import MappingProxyType
from typing import Any, NamedTuple

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentry,
    ConfigSubentryData,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.selector import EntitySelector, EntitySelectorConfig
import voluptuous as vol

from ...const import CONF_SOURCE, DOMAIN, SUBENTRY_METER
from ...meter.link import MeterId
from ...runtime.hub import loaded_hubs
from ...statistics.dashboard import dashboard_totals
from ...statistics.followers import utility_meters_of
from ...storage.codec import dump
from .registry import KINDS, SOURCE, Sensor, kind_of
from .source import sensors_in

ENTITY_IDS = "entity_ids"
MOST_SENSORS = 500


class _AnyEntities(EntitySelector):
    """Lets what is not offered through, for a refusal that says why."""

    def __call__(self, data: Any) -> list[str]:
        return cv.entity_ids(data)


class _Choice(NamedTuple):
    """Of sensors, beside those that an entry has."""

    hass: HomeAssistant
    entry: ConfigEntry | None = None

    def _chosen_before(self) -> dict[MeterId, Sensor]:
        if self.entry is None:
            return {}
        kept = {each.unique_id for each in self.entry.subentries.values()}
        return {k: each for k, each in sensors_in(self.entry).items() if str(k) in kept}

    def refusals(self, names: Collection[str]) -> dict[str, str]:
        """Why each of these cannot be protected with the others."""
        hass, registry = self.hass, er.async_get(self.hass)
        guarded = {
            *filter(None, (e.current_id(hass) for e in self._chosen_before().values())),
            *(
                name
                for hub in loaded_hubs(hass)
                for meter in hub.meters.values()
                for name in hub.source.sensors_of(meter).values()
            ),
            *(e.entity_id for e in registry.entities.values() if e.platform == DOMAIN),
        }
        # A helper's statistics are corrected with those of its total.
        helpers = {
            total: {each.statistic_id for each in utility_meters_of(hass, total)}
            for total in {*guarded, *names}
            if total.startswith(Platform.SENSOR)
        }
        following = set().union(*helpers.values())
        found = {}
        for name in names:
            if name in guarded:
                found[name] = "guarded_already"
            elif not _is_total(hass, name):
                found[name] = "no_total"
            elif name in following:
                found[name] = "follows_a_total"
            elif helpers[name] & guarded:
                found[name] = "has_guarded_helper"
        return found

    async def form(self, user_input: dict[str, Any] | None) -> dict[str, Any] | None:
        """What to show; None if the answer will do."""
        errors, placeholders = {}, {"most": str(MOST_SENSORS)}
        if user_input is None:
            totals = await dashboard_totals(self.hass)
            names = sorted(totals - self.refusals(totals).keys())
        elif not (names := user_input[ENTITY_IDS]):
            errors[ENTITY_IDS] = "no_sensor_chosen"
        elif len(names) + len(self._chosen_before()) > MOST_SENSORS:
            errors[ENTITY_IDS] = "too_many_sensors"
        elif refused := self.refusals(names):
            placeholders["sensor"], errors[ENTITY_IDS] = min(refused.items())
        else:
            return None
        every = [e.entity_id for e in self.hass.states.async_all(Platform.SENSOR)]
        refused = self.refusals([each for each in every if _is_total(self.hass, each)])
        offered = EntitySelectorConfig(
            multiple=True,
            domain=Platform.SENSOR,
            device_class=[str(each) for each, _ in KINDS],
            exclude_entities=sorted(
                k for k, why in refused.items() if why == "guarded_already"
            ),
        )
        field = vol.Required(ENTITY_IDS, default=names)
        return {
            "step_id": SOURCE,
            "data_schema": vol.Schema({field: _AnyEntities(offered)}),
            "errors": errors,
            "description_placeholders": placeholders,
        }

    def meters(
        self, names: list[str]
    ) -> tuple[dict[str, Any], list[ConfigSubentryData]]:
        """The entry's data, and the new meters. A device's are numbered from 1."""
        hass, sensors = self.hass, self._chosen_before()
        last: Counter[str] = Counter()

        def place(sensor: Sensor) -> str:
            device = sensor.device(hass) if sensor.is_on_device else None
            return device.id if device else sensor.key

        for meter_id, each in sensors.items():
            last[place(each)] = max(last[place(each)], meter_id.endpoint)
        new = []
        for state in filter(None, map(hass.states.get, dict.fromkeys(names))):
            if (kind := kind_of(state)) is not None:
                sensor = Sensor.of(hass, state.entity_id, kind)
                last[place(sensor)] += 1
                meter_id = MeterId(sensor.key, last[place(sensor)])
                sensors[meter_id] = sensor
                new.append(
                    ConfigSubentryData(
                        data={},
                        subentry_type=SUBENTRY_METER,
                        title=state.name,
                        unique_id=str(meter_id),
                    )
                )
        return {CONF_SOURCE: SOURCE, SOURCE: dump(sensors)}, new


def _is_total(hass: HomeAssistant, entity_id: str) -> bool:
    state = hass.states.get(entity_id)
    return bool(
        state and state.domain == Platform.SENSOR and kind_of(state) is not None
    )


class SensorsSteps(ConfigFlow):
    async def async_step_sensors(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if self.source == SOURCE_RECONFIGURE:
            return self.async_abort(reason="sensors_set_up")
        await self.async_set_unique_id(SOURCE, raise_on_progress=False)
        self._abort_if_unique_id_configured(error="sensors_set_up")
        choice = _Choice(self.hass)
        if form := await choice.form(user_input):
            return self.async_show_form(**form)
        data, meters = choice.meters((user_input or {})[ENTITY_IDS])
        return self.async_create_entry(
            title="Protected sensors", data=data, subentries=meters
        )


class AddSensorsSteps(ConfigSubentryFlow):
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        return await self.async_step_sensors()

    async def async_step_sensors(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        entry, entries = self._get_entry(), self.hass.config_entries
        choice = _Choice(self.hass, entry)
        if form := await choice.form(user_input):
            return self.async_show_form(**form)
        data, meters = choice.meters((user_input or {})[ENTITY_IDS])
        entries.async_update_entry(entry, data=data)
        for each in meters:
            fields: Any = each | {"data": MappingProxyType({})}
            entries.async_add_subentry(entry, ConfigSubentry(**fields))
        return self.async_abort(reason="sensors_added")
