"""One event entity per meter, which speaks only when automations can act on it."""

from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any, cast

from homeassistant.components.event import (
    EventDeviceClass,
    EventEntity,
    EventExtraStoredData,
)
from homeassistant.const import Platform, UnitOfTime
from homeassistant.core import callback

from ..meter.changes import Announced, Changes, Silence
from ..meter.link import MeterId
from ..meter.meter import EventType, Meter
from ..meter.shown import anonymous
from ..protocol.attributes import SUMMATION_DELIVERED
from ..runtime.entity import EntityPlan, MeterEntity
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..runtime.settings import Setting, whole_number
from ..storage.records import RecordStore
from ..util.cleanup import Cleanup

MOST_HELD = 256
"""Events that wait for Home Assistant to start. The oldest give way."""

type HeldEvents = deque[tuple[EventType, Mapping[str, Any]]]


class AnnouncedStore(RecordStore[Announced]):
    NAME = "events"
    KIND = Announced


class Events(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.store = hub.add_store(AnnouncedStore)
        self.early: dict[MeterId, HeldEvents] = {}
        """At a start, a meter may be read before its entity is there."""
        self._until_started = Cleanup()

    async def async_start(self, stack: ExitStack) -> None:
        self.hub.tasks.start(self._drop_early())

    async def _drop_early(self) -> None:
        """What no entity has taken by then is for nobody."""
        await self.hub.started.wait()
        self._until_started.close()
        self.early.clear()

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        if not self.hub.started.is_set():
            held = self.early[meter.id] = deque(maxlen=MOST_HELD)
            stop = meter.events.subscribe(lambda *event: held.append(event))
            self._until_started.callback(stop)

    def meter_removed(self, meter_id: MeterId) -> None:
        told = self.store.get(meter_id)
        told.values, told.silent_since = {}, None

    def settings(self, meter: Meter) -> Iterable[Setting]:
        minutes = whole_number(1, 7 * 24 * 60, UnitOfTime.MINUTES)
        yield Setting("advanced", "silent_after", minutes)

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        # A dialog offers only devices on which we have an enabled entity.
        wanted = (
            not meter.known.switches_load
            or "silent_after" in meter.settings.data
            or SUMMATION_DELIVERED in meter.stood_in_for & meter.protected.keys()
        )
        build = partial(MeterEvents, meter, self)
        yield EntityPlan(Platform.EVENT, "events", build, wanted, essential=True)


class MeterEvents(MeterEntity, EventEntity):
    _attr_translation_key = "events"
    # The editor counts a target's entities without knowing their integration, so the
    # triggers pick this entity by a class of its own.
    _attr_device_class = cast(EventDeviceClass, "meter")
    _attr_event_types = [each.value for each in EventType]  # noqa: RUF012
    # A queued action's response may be far more than the recorder keeps of a state.
    _unrecorded_attributes = frozenset({"response"})

    def __init__(self, meter: Meter, feature: Events) -> None:
        super().__init__(meter)
        self._feature = feature
        self._held: HeldEvents = deque(maxlen=MOST_HELD)

    @property
    def available(self) -> bool:
        """Always: coming back must not look like an event, and silence may be one."""
        return True

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        meter, store, stack = self.meter, self._feature.store, Cleanup()
        self.async_on_remove(stack.close)
        stack.callback(meter.tasks.cancel, self)
        stack.callback(meter.events.subscribe(self._on_event))
        for event in self._feature.early.pop(meter.id, ()):
            self._on_event(*event)
        for watcher in (Changes, Silence):
            watcher(meter, store.get(meter.id), partial(store.save_later, 1), stack)

    async def async_get_last_event_data(self) -> EventExtraStoredData | None:
        """What 0.1.0 left to be restored may be a secret."""
        last = await super().async_get_last_event_data()
        if last and last.last_event_attributes:
            last.last_event_attributes = anonymous(last.last_event_attributes)
            last.last_event_attributes.pop("text", None)
        return last

    async def async_will_remove_from_hass(self) -> None:
        self._fire_held()

    @callback
    def _on_event(self, event_type: EventType, data: Mapping[str, Any]) -> None:
        self._held.append((event_type, data))
        if not self.meter.tasks.running(self):
            self.meter.tasks.start(self._fire_when_shown(), self)

    async def _fire_when_shown(self) -> None:
        """A condition beside the trigger must find every entity up to date."""
        await self._feature.hub.started.wait()
        await self._feature.hub.entity_sync.async_wait()
        self._fire_held()

    def _fire_held(self) -> None:
        while self._held:
            event_type, data = self._held.popleft()
            self._trigger_event(event_type.value, anonymous(data))
            self.async_write_ha_state()
