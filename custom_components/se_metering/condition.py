"""Conditions on a meter's supply and tariff tier."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from homeassistant.const import CONF_OPTIONS, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.condition import (
    ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL,
    Condition,
    ConditionConfig,
    EntityConditionBase,
)
import voluptuous as vol

from .meter.changes import MAX_TIER
from .protocol import attributes as ids
from .protocol.attribute import attribute_key
from .protocol.enums import OPTIONS, SupplyStatus
from .runtime.fields import choice, several, whole
from .runtime.targets import siblings


def _requiring(option: str, item: Callable[[Any], Any]) -> vol.Schema:
    values = vol.All(several(item), vol.Length(min=1))
    return ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL.extend(
        {vol.Required(CONF_OPTIONS): {vol.Required(option): values}}
    )


class MeterSensorCondition(EntityConditionBase):
    """Tests one sensor of each meter in the target."""

    _domain_specs: Mapping[str, DomainSpec] = {Platform.SENSOR: DomainSpec()}
    _attribute_id: ClassVar[int]

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}

    def entity_filter(self, entities: set[str]) -> set[str]:
        key = attribute_key(self._attribute_id)
        return siblings(self._hass, entities, Platform.SENSOR, key)

    def _check_all_match_state(self, states: list[State]) -> bool:
        """With every meter out of reach, nothing is known to hold."""
        return bool(states) and super()._check_all_match_state(states)


class SupplyIsCondition(MeterSensorCondition):
    _attribute_id = ids.SUPPLY_STATUS
    _schema = _requiring("status", choice(SupplyStatus))

    def is_valid_state(self, entity_state: State) -> bool:
        return entity_state.state in self._options["status"]


class TierIsCondition(MeterSensorCondition):
    _attribute_id = ids.ACTIVE_TIER_DELIVERED
    _schema = _requiring("tier", whole(0, MAX_TIER))

    def is_valid_state(self, entity_state: State) -> bool:
        names = OPTIONS["RegisterTier"]
        return any(entity_state.state == names[tier] for tier in self._options["tier"])


CONDITIONS: dict[str, type[Condition]] = {
    "supply_is": SupplyIsCondition,
    "tier_is": TierIsCondition,
}


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    return CONDITIONS
