"""Triggers on a meter's events, and on a demand that nears its limit."""

from collections.abc import Mapping
import logging
import math
from typing import ClassVar, NamedTuple, cast

from homeassistant.components.event.const import ATTR_EVENT_TYPE
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import (
    ATTR_ENTITY_ID,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_OPTIONS,
    Platform,
    UnitOfPower,
)
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.automation import DomainSpec, filter_by_domain_specs
from homeassistant.helpers.target import (
    TargetSelection,
    TargetStateChangedData,
    async_track_target_selector_state_change_event,
)
from homeassistant.helpers.trigger import (
    ENTITY_STATE_TRIGGER_SCHEMA,
    NotTriggeredReasonReporter,
    StatelessEntityTriggerBase,
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType
from homeassistant.util.unit_conversion import PowerConverter
import voluptuous as vol

from .meter.changes import MAX_TIER, all_alarms
from .meter.meter import EventType
from .protocol import attributes as ids
from .protocol.attribute import Quantity, attribute_key
from .protocol.enums import SupplyStatus
from .runtime.fields import Fields, choice, number, several, whole
from .runtime.hub import hub_of_device
from .runtime.targets import meter_of, siblings
from .units import shown_rate

_LOGGER = logging.getLogger(__name__)


def _with_options(options: Fields) -> vol.Schema:
    return ENTITY_STATE_TRIGGER_SCHEMA.extend(
        {vol.Required(CONF_OPTIONS, default={}): dict(options)}
    )


class MeterEventTrigger(StatelessEntityTriggerBase):
    """Fires on one type of event. Its option narrows that by the event's data."""

    _domain_specs: Mapping[str, DomainSpec] = {Platform.EVENT: DomainSpec()}
    _event_type: ClassVar[EventType]

    def entity_filter(self, entities: set[str]) -> set[str]:
        return siblings(self._hass, entities, Platform.EVENT, "events")

    def is_valid_state(
        self, state: State, report_not_triggered: NotTriggeredReasonReporter
    ) -> bool:
        return state.attributes.get(ATTR_EVENT_TYPE) == self._event_type and all(
            not wanted or state.attributes.get(key) in wanted
            for key, wanted in self._options.items()
        )


class SupplyChangedTrigger(MeterEventTrigger):
    _event_type = EventType.SUPPLY_CHANGED
    _schema = _with_options({vol.Optional("status"): several(choice(SupplyStatus))})


class AlarmTrigger(MeterEventTrigger):
    _event_type = EventType.ALARM
    _schema = _with_options({vol.Optional("alarm"): several(vol.In(all_alarms()))})


class TierChangedTrigger(MeterEventTrigger):
    _event_type = EventType.TIER_CHANGED
    _schema = _with_options({vol.Optional("tier"): several(whole(0, MAX_TIER))})


class _Demand(NamedTuple):
    """In kilowatts."""

    power: float
    limit: float | None


class DemandNearLimitTrigger(Trigger):
    """Fires when a power rises to a share of its limit.

    It compares with the last valid reading, so a sensor that comes back as high as
    it left does not fire, and one that comes back higher does.
    """

    _schema = _with_options(
        {
            vol.Required("percent", default=90): number(1, 100),
            vol.Optional("limit"): number(0, 10**9),
        }
    )

    @classmethod
    async def async_validate_config(
        cls, hass: HomeAssistant, config: ConfigType
    ) -> ConfigType:
        return cast(ConfigType, cls._schema(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._target = config.target or {}
        self._options = config.options or {}
        self._last: dict[str, _Demand] = {}
        self._warned: set[str] = set()

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def on_state(change: TargetStateChangedData) -> None:
            event = change.state_change_event
            state = event.data["new_state"]
            if state and (limit := self._limit_neared(state)):
                unit = state.attributes[ATTR_UNIT_OF_MEASUREMENT]
                variables = {
                    ATTR_ENTITY_ID: state.entity_id,
                    "from_state": event.data["old_state"],
                    "to_state": state,
                    "limit": PowerConverter.convert(limit, UnitOfPower.KILO_WATT, unit),
                }
                run_action(variables, f"demand of {state.entity_id}", event.context)

        @callback
        def on_entities(
            added: set[str], _removed: set[str], states: Mapping[str, State | None]
        ) -> None:
            for entity_id in added:
                if demand := self._demand(states[entity_id]):
                    self._last[entity_id] = demand

        return await async_track_target_selector_state_change_event(
            self._hass, self._target, on_state, self._power_sensors, on_entities
        )

    def _power_sensors(self, entities: set[str]) -> set[str]:
        """A named sensor is taken as it is. A meter counts once, by its demand."""
        hass, registry = self._hass, er.async_get(self._hass)
        named = {
            each
            for each in TargetSelection(self._target).entity_ids
            if each.startswith(f"{Platform.SENSOR}.")
        }
        rest = entities - named
        demands = siblings(hass, rest, Platform.SENSOR, attribute_key(ids.DEMAND))

        def device(entity_id: str) -> str | None:
            entry = registry.async_get(entity_id)
            return entry.device_id if entry else None

        covered = {device(each) for each in demands & entities}
        power = {
            Platform.SENSOR.value: DomainSpec(device_class=SensorDeviceClass.POWER)
        }
        others = {
            each
            for each in filter_by_domain_specs(hass, power, rest)
            if device(each) not in covered and meter_of(hass, each) is None
        }
        return named | demands | others

    def _limit_neared(self, state: State) -> float | None:
        """Return the limit if this state is the one that crosses the threshold."""
        if (now := self._demand(state)) is None:
            return None
        before = self._last.get(state.entity_id)
        self._last[state.entity_id] = now
        if now.limit is None:
            if before and state.entity_id not in self._warned:
                self._warned.add(state.entity_id)
                _LOGGER.warning(
                    "No demand limit is known for %s: give the trigger a limit",
                    state.entity_id,
                )
            return None
        if before is None or self._is_near(before.power, before.limit or now.limit):
            return None
        return now.limit if self._is_near(now.power, now.limit) else None

    def _is_near(self, power: float, limit: float) -> bool:
        threshold = limit * self._options["percent"] / 100
        return power > threshold or math.isclose(power, threshold)

    def _demand(self, state: State | None) -> _Demand | None:
        if state is None:
            return None
        power = _kilowatts(state.state, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))
        if power is None:
            return None
        return _Demand(power, self._options.get("limit") or self._meters_limit(state))

    def _meters_limit(self, state: State) -> float | None:
        """The limit of the sensor's meter, or of the meter on the sensor's device."""
        entry = er.async_get(self._hass).async_get(state.entity_id)
        if not (
            entry
            and entry.device_id
            and (hub := hub_of_device(self._hass, entry.device_id))
        ):
            return None
        own = meter_of(self._hass, state.entity_id)
        for meter in hub.meters_of(entry.device_id):
            raw = meter.known.values.get(ids.DEMAND_LIMIT)
            scale = meter.scale(Quantity.DEMAND)
            if own in (None, meter.id) and scale and isinstance(raw, int | float):
                shown = shown_rate(scale)
                limit = (scale.apply(raw) or 0) * shown.factor
                return _kilowatts(float(limit), shown.unit) or None
        return None


def _kilowatts(value: str | float, unit: str | None) -> float | None:
    try:
        power = float(value)
    except ValueError:
        return None
    if unit not in PowerConverter.VALID_UNITS or not math.isfinite(power):
        return None
    return PowerConverter.convert(power, unit, UnitOfPower.KILO_WATT)


TRIGGERS: dict[str, type[Trigger]] = {
    "supply_changed": SupplyChangedTrigger,
    "alarm": AlarmTrigger,
    "tier_changed": TierChangedTrigger,
    "demand_near_limit": DemandNearLimitTrigger,
}


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    return TRIGGERS
