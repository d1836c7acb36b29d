"""Conditions on a meter's supply and tariff tier."""

from collections.abc import Callable, Mapping
import time
from typing import Any, Unpack, cast

from homeassistant.const import CONF_FOR, CONF_OPTIONS, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.condition import (
    ATTR_BEHAVIOR,
    BEHAVIOR_ALL,
    ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL,
    Condition,
    ConditionCheckParams,
    ConditionConfig,
    EntityConditionBase,
)
from homeassistant.helpers.typing import ConfigType
import voluptuous as vol

from .features.automations.needs import SupplyNeed, TierNeed
from .features.automations.watch import TargetWatch
from .features.tier import Tiers, is_among
from .protocol import attributes as ids
from .protocol.attribute import attribute_key
from .protocol.enums import SupplyStatus
from .runtime.entity import siblings
from .runtime.fields import choice, several, tier


def _requiring(option: str, item: Callable[[Any], Any]) -> vol.Schema:
    values = vol.All(several(item), vol.Length(min=1))
    return ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL.extend(
        {vol.Required(CONF_OPTIONS): {vol.Required(option): values}}
    )


class SupplyIsCondition(EntityConditionBase):
    _domain_specs: Mapping[str, DomainSpec] = {Platform.SENSOR: DomainSpec()}
    _schema = _requiring("status", choice(SupplyStatus))

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}

    async def _async_setup(self) -> None:
        await super()._async_setup()
        need = SupplyNeed(self._options, events=False)
        watch = TargetWatch(self._hass, self._target, need)
        self._on_unload.append(watch.stop)
        watch.start()

    def entity_filter(self, entities: set[str]) -> set[str]:
        key = attribute_key(ids.SUPPLY_STATUS)
        return siblings(self._hass, entities, Platform.SENSOR, key)

    def is_valid_state(self, entity_state: State) -> bool:
        return entity_state.state in self._options["status"]

    def _check_all_match_state(self, states: list[State]) -> bool:
        """With every meter out of reach, nothing is known to hold."""
        return bool(states) and super()._check_all_match_state(states)


class TierIsCondition(Condition):
    """It asks the meter, as no one sensor shows the tier of every kind of meter."""

    _schema = _requiring("tier", tier)

    @classmethod
    async def async_validate_config(
        cls, hass: HomeAssistant, config: ConfigType
    ) -> ConfigType:
        return cast(ConfigType, cls._schema(config))

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}
        need = TierNeed(self._options, events=False)
        self._watch = TargetWatch(hass, config.target or {}, need)

    async def _async_setup(self) -> None:
        self._watch.start()

    def _async_unload(self) -> None:
        self._watch.stop()

    def _async_check(self, **kwargs: Unpack[ConditionCheckParams]) -> bool:
        options, duration = self._options, self._options.get(CONF_FOR)
        latest = time.time() - (duration.total_seconds() if duration else 0)
        verdicts = [
            now.since <= latest
            and is_among(now.number, now.label, options["tier"], meter.settings.data)
            for meter, hub in self._watch.meters.items()
            if hub.meters.get(meter.id) is meter
            and (active := hub.feature(Tiers).of(meter))
            and (now := active.now)
        ]
        combine = all if options[ATTR_BEHAVIOR] == BEHAVIOR_ALL else any
        return bool(verdicts) and combine(verdicts)


CONDITIONS: dict[str, type[Condition]] = {
    "supply_is": SupplyIsCondition,
    "tier_is": TierIsCondition,
}


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    return CONDITIONS
