"""One running load: its clock, its calendar, its entity, its events and its sensor."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from datetime import datetime
import logging
import math
import time
from typing import Any

from homeassistant.components.sensor import SensorEntity
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_NAME,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    EVENT_CALL_SERVICE,
    PERCENTAGE,
    SERVICE_TURN_OFF,
    STATE_OFF,
    STATE_ON,
)
from homeassistant.core import (
    Context,
    Event,
    HomeAssistant,
    State,
    callback,
    split_entity_id,
)
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)

from ...const import DOMAIN
from ...meter.shown import shown_time
from ...storage.records import FileStore
from ...util.signal import Signal
from ...util.tasks import Tasks, Timer
from ...util.text import as_markdown_text
from .config import LoadConfig
from .driver import Driver
from .logbook import write_logbook
from .rules import MAXIMUM, NO_CALENDAR, CommandRejectedError, Level, Reason
from .state import LoadState

_LOGGER = logging.getLogger(__name__)

EVENT_LOAD_CHANGED = f"{DOMAIN}_load_changed"
ENTITY_GONE, SCHEDULE_GONE = "load_entity_gone", "load_schedule_gone"
LONGEST_SLEEP = 300
"""The timer does not follow the wall clock when that is set."""


def iso_time(at: float | None) -> str | None:
    return None if at is None else shown_time(at)


def percent_of(level: Level) -> float:
    """To a tenth, rounded down, and whole where it can be."""
    tenths = math.floor(level.percent * 10 + 1e-6)
    return tenths / 10 if tenths % 10 else tenths // 10


def read_calendar(schedule: State | None, last: Level | None, now: float) -> Level:
    """The level of the running block, or the maximum where none is defined."""
    if schedule is None or schedule.state not in (STATE_ON, STATE_OFF):
        # It may only be loading, or changing its id: the block runs to its end.
        return last if last and now < (last.until or 0) else NO_CALENDAR
    next_event = schedule.attributes.get("next_event")
    until = next_event.timestamp() if isinstance(next_event, datetime) else None
    if (given := schedule.attributes.get("level")) is None:
        return Level(MAXIMUM, Reason.MAXIMUM, until)
    try:
        level = float(str(given).removesuffix("%"))
    except ValueError:
        level = math.nan
    if not 0 <= level <= MAXIMUM:
        if last is None or until != last.until:
            _LOGGER.warning(
                "A block of %s has the level %r, which is ignored: use 0 to 100",
                schedule.entity_id,
                given,
            )
        return Level(MAXIMUM, Reason.MAXIMUM, until)
    return Level(level, Reason.SCHEDULE, until)


class Load:
    def __init__(
        self,
        hass: HomeAssistant,
        key: str,
        name: str,
        config: LoadConfig,
        state: LoadState,
        store: FileStore,
        tasks: Tasks,
    ) -> None:
        self.hass = hass
        self._key = key
        self.name = name
        self.config = config
        self.state = state
        self.driver = Driver(hass, state, tasks)
        self.changed: Signal[()] = Signal()
        self.is_running = False
        self.ask_meter: Callable[[Load], None] | None = None
        """Has the meter's cap brought up to date, before the load moves."""
        self._store = store
        self._timer = Timer(self.refresh)
        self._stack = ExitStack()
        self._saved: object = None
        self.lacks: tuple[str, str] | None = None
        """The key of the repair, and the entity or the schedule that is gone."""

    def start(self) -> None:
        """It waits for Home Assistant, whose automations are to hear of changes."""
        self.state.entity_id = self.config.entity_id
        self.state.is_input = self.config.is_input
        self._stack.callback(self._timer.cancel)
        self._stack.callback(self.driver.forget_calls)
        self._stack.callback(self._report, None)
        self._stack.callback(async_at_started(self.hass, self._on_started))

    def stop(self) -> None:
        self.is_running = False
        self._stack.close()

    def command(
        self,
        action: str,
        fields: Mapping[str, Any],
        run: Callable[[LoadState], None],
        context: Context,
    ) -> None:
        """Raises CommandRejectedError, having changed nothing."""
        self.refresh()
        details = {"action": action, "command": dict(fields)}
        try:
            run(self.state)
        except CommandRejectedError as error:
            refusal = self._event_data() | details | {"error": error.reason}
            write_logbook(self.hass, refusal, context)
            raise
        self._store.save_at_once()
        if self.ask_meter:
            self.ask_meter(self)
        self.apply(context, details)

    @callback
    def refresh(self, _event: object = None) -> None:
        needed = {
            ENTITY_GONE: self.config.entity_id,
            SCHEDULE_GONE: self.config.schedule,
        }
        gone = ((k, e) for k, e in needed.items() if e and not self.hass.states.get(e))
        self._report(next(gone, None) if self.is_running else None)
        self.catch_up()
        if self.ask_meter:
            self.ask_meter(self)
        self.apply()

    def _report(self, lacks: tuple[str, str] | None) -> None:
        if lacks == self.lacks:
            return
        self.lacks, issue_id = lacks, f"load_lacks_{self._key}"
        if lacks is None:
            ir.async_delete_issue(self.hass, DOMAIN, issue_id)
            return
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=lacks[0],
            translation_placeholders={
                "load": as_markdown_text(self.name),
                "entity": lacks[1],
            },
        )

    def catch_up(self) -> None:
        """With the time, the calendar and the entity."""
        state, now, schedule = self.state, time.time(), self.config.schedule
        block = self.hass.states.get(schedule) if schedule else None
        last = state.calendar if schedule else None
        state.advance(now, read_calendar(block, last, now))
        self.driver.look()

    def apply(
        self, cause: Context | None = None, command: Mapping[str, Any] | None = None
    ) -> None:
        """Move the entity, and tell of a command or a new level."""
        state = self.state
        state.settle()
        level, before = state.level, state.announced
        state.announced = level
        self.driver.drive(cause)
        worth_saving = (
            level[:2],
            state.position,
            state.by_hand,
            state.is_delivered,
            state.shed.seen_power,
        )
        if worth_saving != self._saved:
            self._saved = worth_saving
            self._store.save_later(1)
        self.changed.emit()
        if command or level[:2] != before[:2]:
            data = self._event_data() | dict(command or {})
            write_logbook(self.hass, data, cause)
            self.hass.bus.async_fire(EVENT_LOAD_CHANGED, data, context=cause)
        now = state.controller.now
        moments = (state.controller.next_change, state.calendar.until)
        if coming := [each - now for each in moments if each and each > now]:
            self._timer.set(min(*coming, LONGEST_SLEEP))

    def _event_data(self) -> dict[str, Any]:
        level = self.state.level
        return {
            ATTR_ENTITY_ID: self.config.entity_id,
            ATTR_NAME: self.name,
            "level": percent_of(level),
            "reason": level.reason.value,
            "until": iso_time(level.until),
        }

    @callback
    def _on_started(self, hass: HomeAssistant) -> None:
        followed = filter(None, (self.config.entity_id, self.config.schedule))
        for unsubscribe in (
            async_track_state_change_event(hass, list(followed), self.refresh),
            hass.bus.async_listen(
                EVENT_CALL_SERVICE, self._on_turn_off, self._is_turn_off_while_held
            ),
        ):
            self._stack.callback(unsubscribe)
        self.is_running = True
        self.refresh()

    @callback
    def _is_turn_off_while_held(self, call: Mapping[str, Any]) -> bool:
        return bool(
            call[ATTR_SERVICE] == SERVICE_TURN_OFF
            and call[ATTR_DOMAIN] == split_entity_id(self.config.entity_id)[0]
            and self.state.position == 0
            and self.state.is_held_back
        )

    @callback
    def _on_turn_off(self, event: Event) -> None:
        """Turning off what we hold off changes no state, yet it must count."""
        if self.driver.is_ours(event.context):
            return
        selection = TargetSelection(event.data[ATTR_SERVICE_DATA])
        found = async_extract_referenced_entity_ids(self.hass, selection)
        named = found.referenced | found.indirectly_referenced
        if not named.isdisjoint((self.config.entity_id, "all")):
            self.state.by_hand, self.state.is_boosting = 0, False
            self.refresh()


class LevelSensor(SensorEntity):
    """It has no device: on the load's own, pickers would offer that as a meter."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    _attr_translation_key = "load_level"
    _attr_native_unit_of_measurement = PERCENTAGE
    _attr_suggested_display_precision = 0
    _unrecorded_attributes = frozenset({"load", "meter"})

    def __init__(self, load: Load, subentry_id: str) -> None:
        self._load = load
        self._attr_unique_id = f"{subentry_id}-level"
        self._attr_translation_placeholders = {"load": load.name}
        self._read()

    async def async_added_to_hass(self) -> None:
        self.async_on_remove(self._load.changed.subscribe(self._on_change))
        self._read()

    @callback
    def _on_change(self) -> None:
        before = self._shown
        self._read()
        if self._shown != before:
            self.async_write_ha_state()

    @property
    def _shown(self) -> tuple[Any, ...]:
        return (
            self.available,
            self._attr_native_value,
            self._attr_extra_state_attributes,
        )

    def _read(self) -> None:
        load, level = self._load, self._load.state.level
        self._attr_available = not (load.lacks and load.lacks[0] == ENTITY_GONE)
        self._attr_native_value = percent_of(level)
        self._attr_extra_state_attributes = {
            "reason": level.reason.value,
            "until": iso_time(level.until),
            "held_back": load.state.is_held_back,
            "load": load.config.entity_id,
            "meter": load.config.meter,
        }
