"""Triggers on a meter's events, and on a demand that crosses a share of its limit."""

from collections.abc import Mapping
from typing import ClassVar, cast

from homeassistant.components.event.const import ATTR_EVENT_TYPE
from homeassistant.const import CONF_FOR, CONF_OPTIONS, Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, State
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.automation import DomainSpec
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
import voluptuous as vol

from .features.automations.needs import AlarmNeed, Need, SupplyNeed, TierNeed
from .features.automations.thresholds import ThresholdWatch
from .features.automations.watch import TargetWatch
from .features.tier import is_among
from .meter.changes import all_alarms
from .meter.link import MeterId
from .meter.meter import EventType
from .protocol.enums import SupplyStatus
from .runtime.entity import meter_of, siblings
from .runtime.fields import Fields, choice, number, several, tier
from .util.cleanup import Cleanup


def _with_options(options: Fields) -> vol.Schema:
    return ENTITY_STATE_TRIGGER_SCHEMA.extend(
        {vol.Required(CONF_OPTIONS, default={}): dict(options)}
    )


class MeterEventTrigger(StatelessEntityTriggerBase):
    """Fires on one type of event. Its options narrow that by the event's data."""

    _domain_specs: Mapping[str, DomainSpec] = {Platform.EVENT: DomainSpec()}
    _event_type: ClassVar[EventType]
    _need: ClassVar[type[Need]] = Need

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._watch = TargetWatch(hass, self._target, self._need(self._options))

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        stack = Cleanup()
        stack.callback(await super().async_attach_runner(run_action, did_not_trigger))
        stack.callback(self._watch.stop)
        self._watch.start()
        return stack.close

    def entity_filter(self, entities: set[str]) -> set[str]:
        return siblings(self._hass, entities, Platform.EVENT, "events")

    def is_valid_state(
        self, state: State, report_not_triggered: NotTriggeredReasonReporter
    ) -> bool:
        return state.attributes.get(ATTR_EVENT_TYPE) == self._event_type and all(
            not wanted or self._matches(state, key, wanted)
            for key, wanted in self._options.items()
        )

    def _matches(self, state: State, key: str, wanted: list[int | str]) -> bool:
        return state.attributes.get(key) in wanted


class SupplyChangedTrigger(MeterEventTrigger):
    _event_type = EventType.SUPPLY_CHANGED
    _need = SupplyNeed
    _schema = _with_options({vol.Optional("status"): several(choice(SupplyStatus))})


class AlarmTrigger(MeterEventTrigger):
    _event_type = EventType.ALARM
    _need = AlarmNeed
    _schema = _with_options({vol.Optional("alarm"): several(vol.In(all_alarms()))})


class MeterSilentTrigger(MeterEventTrigger):
    _event_type = EventType.METER_SILENT
    _schema = _with_options({})

    def entity_filter(self, entities: set[str]) -> set[str]:
        """A device with several meters goes silent once."""
        registry = er.async_get(self._hass)
        entries = (registry.entities[each] for each in super().entity_filter(entities))
        last_to_first = sorted(
            (each for each in entries if not each.disabled),
            key=lambda each: MeterId.parse(each.unique_id),
            reverse=True,
        )
        return set({each.device_id: each.entity_id for each in last_to_first}.values())


class TierChangedTrigger(MeterEventTrigger):
    _event_type = EventType.TIER_CHANGED
    _need = TierNeed
    _schema = _with_options(
        {vol.Optional("tier"): several(tier), vol.Optional("previous"): several(tier)}
    )

    def _matches(self, state: State, key: str, wanted: list[int | str]) -> bool:
        meter_id, data = meter_of(self._hass, state.entity_id), state.attributes
        settings = next(
            (each.settings.data for each in self._watch.meters if each.id == meter_id),
            {},
        )
        label = data.get("label" if key == "tier" else "previous_label")
        return is_among(data.get(key), label, wanted, settings)


class DemandNearLimitTrigger(Trigger):
    _rising = True
    _schema = _with_options(
        {
            vol.Required("percent", default=90): number(1, 100),
            vol.Optional("limit"): number(0, 10**9),
            vol.Required("basis", default="now"): vol.In(("now", "window")),
            vol.Optional(CONF_FOR): cv.positive_time_period,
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

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        watch = ThresholdWatch(
            self._hass, self._target, self._options, run_action, rising=self._rising
        )
        watch.start()
        return watch.stop


class DemandBackBelowTrigger(DemandNearLimitTrigger):
    _rising = False


TRIGGERS: dict[str, type[Trigger]] = {
    "supply_changed": SupplyChangedTrigger,
    "alarm": AlarmTrigger,
    "meter_silent": MeterSilentTrigger,
    "tier_changed": TierChangedTrigger,
    "demand_near_limit": DemandNearLimitTrigger,
    "demand_back_below": DemandBackBelowTrigger,
}


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    return TRIGGERS
