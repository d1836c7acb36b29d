"""One running load: its clock, its calendar, its entity and its events."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
import math
import time
from typing import Any

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_ENTITY_ID,
    ATTR_NAME,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    EVENT_CALL_SERVICE,
    SERVICE_TURN_OFF,
)
from homeassistant.core import (
    Context,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
    split_entity_id,
)
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)

from ...const import DOMAIN
from ...meter.shown import shown_time
from ...util.signal import Signal
from ...util.tasks import Tasks, Timer
from .calendar import read_calendar
from .config import LoadConfig
from .driver import Driver
from .logbook import write_logbook
from .rules import CommandRejectedError, Level
from .state import LoadState
from .store import LoadStore

EVENT_LOAD_CHANGED = f"{DOMAIN}_load_changed"
LONGEST_SLEEP = 300
"""The timer does not follow the wall clock when that is set."""


def iso_time(at: float | None) -> str | None:
    return None if at is None else shown_time(at)


def percent_of(level: Level) -> float:
    """To a tenth, rounded down, and whole where it can be."""
    tenths = math.floor(level.percent * 10 + 1e-6)
    return tenths / 10 if tenths % 10 else tenths // 10


class Load:
    def __init__(
        self,
        hass: HomeAssistant,
        name: str,
        config: LoadConfig,
        state: LoadState,
        store: LoadStore,
        tasks: Tasks,
    ) -> None:
        self.hass = hass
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

    def start(self) -> None:
        """It waits for Home Assistant, whose automations are to hear of changes."""
        self.state.entity_id = self.config.entity_id
        self.state.is_input = self.config.is_input
        self._stack.callback(self._timer.cancel)
        self._stack.callback(self.driver.stop)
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
    def refresh(self) -> None:
        self.catch_up()
        if self.ask_meter:
            self.ask_meter(self)
        self.apply()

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
            async_track_state_change_event(hass, list(followed), self._on_state),
            hass.bus.async_listen(
                EVENT_CALL_SERVICE, self._on_turn_off, self._may_keep_it_off
            ),
        ):
            self._stack.callback(unsubscribe)
        self.is_running = True
        self.refresh()

    @callback
    def _on_state(self, _event: Event[EventStateChangedData]) -> None:
        self.refresh()

    @callback
    def _may_keep_it_off(self, call: Mapping[str, Any]) -> bool:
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
