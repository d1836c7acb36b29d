"""Notes the prices of the entities that tariffs name, and follows their renames."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
import time

from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN
from ...history.steps import at, mapped
from ...statistics.recorder import committed, has_recorder
from ...statistics.tables import RecorderError, reading
from ...util.cleanup import Cleanup
from .price_entity import changed_at, price_of, recorded_states, unit_size
from .record import PriceRecord
from .store import TariffStore
from .tariff import ENTITIES, Tariff


class PriceEntities:
    def __init__(
        self,
        hass: HomeAssistant,
        store: TariffStore,
        record: PriceRecord,
        save: Callable[[], None],
    ) -> None:
        self._hass = hass
        self._store = store
        self._record = record
        self._save = save
        self._listening = Cleanup()
        self._followed: set[str] = set()
        self._proven: set[str] = set()
        """Those that have had a price since we started."""
        self.silent_since: dict[str, float] = {}
        """Those that have no price now."""

    def close(self) -> None:
        self._listening.close()

    def follow(self) -> None:
        hass, names = self._hass, self._store.names
        wanted = {
            tariff[key]
            for timeline in self._store.timelines.values()
            for _, tariff in timeline.tariffs
            for key in ENTITIES.values()
            if tariff and key in tariff
        }
        for entity_id in self._followed - wanted:
            self.silent_since.pop(entity_id, None)
            if entity_id in names:
                self._record.note_now(names[entity_id], None)
        added, self._followed = wanted - self._followed, wanted
        self.close()
        for unsubscribe in (
            async_track_state_change_event(hass, wanted, self._on_state),
            async_track_entity_registry_updated_event(hass, wanted, self._on_renamed),
        ):
            self._listening.callback(unsubscribe)
        for entity_id in added:
            if entity_id not in names:
                names[entity_id] = f"entity_{ulid_now()}"
                keeping = self._keep_states(entity_id, names[entity_id])
                hass.async_create_background_task(keeping, DOMAIN, eager_start=False)
            self._note(entity_id)

    async def _keep_states(self, entity_id: str, series: str) -> None:
        """The recorder is going to purge them."""
        if not has_recorder(self._hass):
            return
        noted = self._record.latest.get(series)
        end = noted[0][0] if noted else time.time()
        with suppress(RecorderError):
            await committed(self._hass)
            read = partial(recorded_states, entity_id=entity_id, start=0, end=end)
            if steps := await reading(self._hass, read):
                self._record.note(series, steps, end)

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        self._note(event.data["entity_id"])

    def _note(self, entity_id: str) -> None:
        hass, now, series = self._hass, time.time(), self._store.names[entity_id]
        state = hass.states.get(entity_id)
        if state and (price := price_of(hass, state)):
            self._proven.add(entity_id)
            self.silent_since.pop(entity_id, None)
            self._record.note(
                series, [(changed_at(state.last_updated_timestamp), price)]
            )
        elif state and entity_id not in self._proven and not unit_size(hass, state):
            # What was noted of it is no price either, and waiting cannot help.
            self.silent_since[entity_id] = 0
            self._record.note_now(series, None)
        else:
            self.silent_since.setdefault(entity_id, now)
            if last := at(self._record.latest.get(series, []), now):
                self._record.note_now(series, last._replace(is_estimate=True))

    @callback
    def _on_renamed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        old, new = event.data.get("old_entity_id"), event.data["entity_id"]
        if not isinstance(old, str) or old not in self._followed:
            return

        def renamed(tariff: Tariff) -> Tariff:
            return tariff | {k: new for k in ENTITIES.values() if tariff.get(k) == old}

        self._store.names[new] = self._store.names.pop(old)
        if old in self._proven:
            self._proven.add(new)
        for timeline in self._store.timelines.values():
            timeline.tariffs = mapped(timeline.tariffs, renamed)
        self._save()
