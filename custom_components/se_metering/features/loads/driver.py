"""Brings an entity to its position, and tells our own changes from the user's."""

import asyncio
from collections import deque
import logging

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import (
    Context,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
    split_entity_id,
)
from homeassistant.helpers.event import async_track_state_change_event

from ...util.backoff import backoff
from ...util.tasks import Tasks, Timer
from ...util.token_bucket import TokenBucket
from .adapters import Adapter, adapter_for
from .config import is_supply
from .rules import EPSILON
from .state import LoadState

_LOGGER = logging.getLogger(__name__)

FIRST_RETRY, LONGEST_RETRY = 20, 600
TRIES_TO_RAISE = 6
"""A load that will not go down is tried for as long as it takes."""
CALLS_IN_A_ROW, SECONDS_A_CALL = 12, 10
"""An automation that undoes each of our calls must not flood the network."""
CALL_TIMEOUT = 30


class Driver:
    def __init__(self, hass: HomeAssistant, state: LoadState, tasks: Tasks) -> None:
        self.adapter: Adapter | None = None
        """None while the entity is unavailable."""
        self._hass = hass
        self._state = state
        self._tasks = tasks
        self._unanswered: deque[float] = deque(maxlen=CALLS_IN_A_ROW)
        self._contexts: deque[str] = deque(maxlen=CALLS_IN_A_ROW)
        self._tries = 0
        self._calls = TokenBucket(CALLS_IN_A_ROW, SECONDS_A_CALL)
        self._in_turn = asyncio.Lock()
        self._timer = Timer(self._try_again)

    def is_ours(self, context: Context) -> bool:
        return context.id in self._contexts

    def look(self) -> None:
        """Take note of what the entity shows now."""
        state, before = self._state, self.adapter
        shown = self._hass.states.get(state.entity_id)
        adapter = self.adapter = adapter_for(shown, state.is_input)
        if adapter is None or shown is None:
            self.forget_calls()
            return
        state.steps = adapter.steps
        if before is None:
            state.appear(adapter.level, adapter.shows(state.position or 0))
        elif abs(adapter.level - before.level) > EPSILON:
            if not self._answers_us(before, adapter, shown.context):
                _LOGGER.debug("%s was moved to %g", state.entity_id, adapter.level)
                state.move_by_hand(adapter.level)
                self.forget_calls()
            elif not self._unanswered and adapter.shows(state.position or 0):
                self._arrive()

    def drive(self, cause: Context | None = None) -> None:
        """Send the position, unless the entity has it or is being sent it."""
        state, adapter = self._state, self.adapter
        if adapter is None or state.position is None or state.is_delivered:
            return
        if not self._unanswered and abs(adapter.level - state.position) <= EPSILON:
            self._arrive()
        elif not self._unanswered or self._unanswered[-1] != state.position:
            self._tries = 0
            self._send(adapter, state.position, cause)

    def _answers_us(self, before: Adapter, now: Adapter, context: Context) -> bool:
        """Most entities answer late and without our context, and some in stages."""
        if any(map(now.shows, self._unanswered)):
            while not now.shows(self._unanswered.popleft()):
                pass
            return True
        has_cause = context.user_id or context.parent_id
        if (has_cause and not self.is_ours(context)) or not self._unanswered:
            return False
        return (now.level > before.level) == (self._unanswered[-1] > before.level)

    def _arrive(self) -> None:
        self._state.is_delivered = True
        self.forget_calls()

    def forget_calls(self) -> None:
        self._unanswered.clear()
        self._tries = 0
        self._timer.cancel()

    def _send(self, adapter: Adapter, level: float, cause: Context | None) -> None:
        if not self._calls.take():
            self._timer.set(self._calls.wait)
            return
        context = Context(parent_id=cause.id if cause else None)
        self._contexts.append(context.id)
        if not self._unanswered or self._unanswered[-1] != level:
            self._unanswered.append(level)
        self._tries += 1
        self._timer.set(backoff(self._tries, FIRST_RETRY, LONGEST_RETRY))
        self._tasks.start(self._call(adapter, level, context))

    async def _call(self, adapter: Adapter, level: float, context: Context) -> None:
        async with self._in_turn:
            # A later position has taken its place while it waited.
            if level != self._state.position:
                return
            hass, entity_id = self._hass, self._state.entity_id
            # A meter may have been adopted, or put into a group, since it was added.
            if level < adapter.level and is_supply(hass, entity_id):
                _LOGGER.warning("%s is a meter's supply, and is left on", entity_id)
            else:
                await give(hass, entity_id, adapter, level, context)

    def _try_again(self) -> None:
        state, adapter = self._state, self.adapter
        if adapter is None or state.position is None:
            return
        is_hopeless = self._tries >= TRIES_TO_RAISE and adapter.level < state.position
        if self._tries == TRIES_TO_RAISE and not adapter.shows(state.position):
            _LOGGER.warning(
                "%s does not go to %.0f %%", state.entity_id, state.position
            )
        if is_hopeless or adapter.shows(state.position):
            self._arrive()
        else:
            self._send(adapter, state.position, None)


async def give(
    hass: HomeAssistant,
    entity_id: str,
    adapter: Adapter,
    level: float,
    context: Context | None = None,
) -> None:
    action, data = adapter.call_for(level)
    _LOGGER.debug("Bringing %s to %g", entity_id, level)
    try:
        async with asyncio.timeout(CALL_TIMEOUT):
            await hass.services.async_call(
                split_entity_id(entity_id)[0],
                action,
                {ATTR_ENTITY_ID: entity_id, **data},
                blocking=True,
                context=context,
            )
    # Another integration's action may raise anything.
    except Exception as error:
        _LOGGER.warning("Could not bring %s to %.0f %%: %r", entity_id, level, error)


async def release(hass: HomeAssistant, state: LoadState) -> None:
    """Lift whatever we hold a load at, as soon as it is there to be told."""
    if state.position is None or (
        state.is_delivered and abs(state.position - state.released) <= EPSILON
    ):
        return
    changed = asyncio.Event()

    @callback
    def wake(_event: Event[EventStateChangedData]) -> None:
        changed.set()

    unsubscribe = async_track_state_change_event(hass, state.entity_id, wake)
    try:
        while not (
            adapter := adapter_for(hass.states.get(state.entity_id), state.is_input)
        ):
            changed.clear()
            await changed.wait()
    finally:
        unsubscribe()
    await give(hass, state.entity_id, adapter, state.released)
