"""The subentry flow that adds a load, or changes one."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import CONF_ENTITY_ID, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import (
    EntitySelector,
    NumberSelector,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorMode,
)
import voluptuous as vol

from ..features.demand.demand import limit_of
from ..features.loads.adapters import DOMAINS, adapter_for
from ..features.loads.config import (
    CONF_DIRECTION,
    CONF_METER,
    CONF_POWER,
    CONF_PRIORITY,
    CONF_SCHEDULE,
    INPUT,
    OUTPUT,
    configured_loads,
    is_on_device,
    is_supply,
)
from ..features.loads.supervisor import find_demand
from ..runtime.hub import loaded_hubs

_BOX = NumberSelectorMode.BOX
_FIXED = {
    vol.Required(CONF_ENTITY_ID): EntitySelector({"filter": {"domain": [*DOMAINS]}}),
    vol.Optional(CONF_DIRECTION, default=OUTPUT): SelectSelector(
        {"options": [OUTPUT, INPUT], "translation_key": "load_direction"}
    ),
}
_SHEDDING = {
    vol.Optional(CONF_PRIORITY): vol.All(
        NumberSelector({"min": 0, "max": 100, "mode": _BOX}), vol.Coerce(int)
    ),
    vol.Optional(CONF_POWER): NumberSelector(
        {
            "min": 0.01,
            "max": 1000,
            "step": "any",
            "mode": _BOX,
            "unit_of_measurement": UnitOfPower.KILO_WATT,
        }
    ),
}


class _MeterChoice(SelectSelector):
    """A device picker shows no label while it is empty."""

    def __call__(self, data: Any) -> str:
        """`_errors` says in plain words what is wrong with a meter."""
        return str(data)


def _changeable(hass: HomeAssistant) -> dict[Any, Any]:
    meters = [(hub, each) for hub in loaded_hubs(hass) for each in hub.meters.values()]
    meters.sort(key=lambda pair: (not limit_of(pair[1]), pair[0].title(pair[1])))
    names = {
        device.id: device.name_by_user or device.name or hub.title(meter)
        for hub, meter in meters
        if (device := hub.device(meter.id))
    }
    options = [SelectOptionDict(value=key, label=name) for key, name in names.items()]
    return {
        vol.Optional(CONF_SCHEDULE): EntitySelector({"domain": "schedule"}),
        vol.Optional(CONF_METER): _MeterChoice(
            {"options": options, "mode": SelectSelectorMode.DROPDOWN}
        ),
        **_SHEDDING,
    }


class LoadFlow(ConfigSubentryFlow):
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        errors: dict[str, str] = {}
        if user_input is not None:
            registry = er.async_get(self.hass)
            given = user_input[CONF_ENTITY_ID]
            entity_id = er.async_resolve_entity_id(registry, given) or given
            data = user_input | {CONF_ENTITY_ID: entity_id}
            errors = _entity_errors(self.hass, data) or _errors(self.hass, data)
            if not errors and (state := self.hass.states.get(entity_id)):
                registered = registry.async_get(entity_id)
                return self.async_create_entry(
                    title=state.name,
                    data=data,
                    unique_id=registered.id if registered else None,
                )
        return self._form("user", _FIXED | _changeable(self.hass), user_input, errors)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        subentry = self._get_reconfigure_subentry()
        errors: dict[str, str] = {}
        if user_input is not None:
            data = {k: v for k, v in subentry.data.items() if k in _FIXED} | user_input
            if not (errors := _errors(self.hass, data)):
                return self.async_update_and_abort(
                    self._get_entry(),
                    subentry,
                    data=data,
                    reason="reconfigure_successful",
                )
        shown = subentry.data if user_input is None else user_input
        return self._form(
            "reconfigure", _changeable(self.hass), shown, errors, subentry.title
        )

    def _form(
        self,
        step: str,
        fields: Mapping[Any, Any],
        shown: Mapping[str, Any] | None,
        errors: dict[str, str],
        name: str = "",
    ) -> SubentryFlowResult:
        schema = self.add_suggested_values_to_schema(vol.Schema(fields), shown)
        return self.async_show_form(
            step_id=step,
            data_schema=schema,
            errors=errors,
            description_placeholders={"load": name},
        )


def _entity_errors(hass: HomeAssistant, data: Mapping[str, Any]) -> dict[str, str]:
    entity_id = data[CONF_ENTITY_ID]
    state = hass.states.get(entity_id)
    if any(load.entity_id == entity_id for load in configured_loads(hass)):
        error = "already_a_load"
    elif is_supply(hass, entity_id):
        error = "is_supply"
    elif state and state.domain not in DOMAINS:
        error = "not_controllable"
    elif adapter_for(state, data[CONF_DIRECTION] == INPUT) is None:
        error = "no_level"
    else:
        return {}
    return {CONF_ENTITY_ID: error}


def _errors(hass: HomeAssistant, data: Mapping[str, Any]) -> dict[str, str]:
    if (schedule := data.get(CONF_SCHEDULE)) and not hass.states.get(schedule):
        return {CONF_SCHEDULE: "no_schedule"}
    if not (meter := data.get(CONF_METER)):
        return {}
    entity_ids = [data[CONF_ENTITY_ID], *(c.entity_id for c in configured_loads(hass))]
    if data[CONF_DIRECTION] == INPUT:
        error = "input_with_meter"
    elif (found := find_demand(hass, meter)) is None:
        error = "not_a_meter"
    elif any(is_on_device(hass, each, meter) for each in entity_ids):
        error = "meter_is_a_load"
    elif not found[1].limit:
        error = "meter_without_limit"
    else:
        return {}
    return {CONF_METER: error}
