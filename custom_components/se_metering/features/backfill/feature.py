"""Gives each meter its history, and the other features a way to it."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import asdict
from fractions import Fraction
from functools import partial
import shutil
import time
from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE, Platform
from homeassistant.core import Event, HomeAssistant, callback

from ...history.prices import Price
from ...history.series import DAY
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...runtime.actions import register
from ...runtime.entity import EntityPlan
from ...runtime.feature import Feature
from ...runtime.hub import Hub, scope_of
from ...util.cleanup import Cleanup
from .actions import history_actions
from .archive import DAMAGED, Archive
from .download import DownloadView
from .importer import Importer
from .intervals import RETENTION
from .sensor import KEY, ImportSensor
from .store import HistoryStore, history_folder

LONGEST_PRICE = 46 * DAY
"""A published price has a duration of at most 65,534 minutes."""


class History(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(HistoryStore)
        self._importers: dict[MeterId, Importer] = {}

    def of(self, meter: Meter) -> Archive:
        return self._importer(meter).archive

    def _importer(self, meter: Meter) -> Importer:
        if meter.id not in self._importers:
            self.hub.wake(meter)
        return self._importers[meter.id]

    @callback
    def record_price(
        self,
        meter: Meter,
        start: float,
        end: float,
        price: Fraction,
        currency: str | None,
    ) -> None:
        """Note the price per meter's unit of what is delivered in a period.

        A later call replaces earlier ones where they overlap. No currency means the
        home's.
        """
        now = time.time()
        first, last = max(start, now - RETENTION), min(end, now + LONGEST_PRICE)
        period = Price(int(first), int(last), price)
        self._importer(meter).updater.add_price(period, currency)

    async def undo_repricing(self, fix_id: str) -> bool:
        """False if none of this entry's meters has such a one."""
        for importer in list(self._importers.values()):
            if await importer.archive.undo_repricing(fix_id):
                return True
        return False

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        hass.http.register_view(DownloadView)
        register(
            hass,
            *history_actions(lambda call: call.feature(cls)._importer(call.meter)),
        )

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Statistics and exported files are the user's, and stay."""
        folder = history_folder(hass, scope_of(entry))
        await hass.async_add_executor_job(
            partial(shutil.rmtree, folder, ignore_errors=True)
        )

    async def async_start(self, stack: ExitStack) -> None:
        stack.callback(
            self.hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_config)
        )

    @callback
    def _on_config(self, _event: Event) -> None:
        for importer in self._importers.values():
            importer.on_change()

    def can_wait(self, meter: Meter) -> bool:
        return not self._store.has(meter.id)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self._importers[meter.id] = Importer(
            Archive(self.hub, meter, self._store), stack
        )
        stack.callback(self._importers.pop, meter.id)

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        if (importer := self._importers.get(meter.id)) and importer.archive.channels:
            yield EntityPlan(Platform.SENSOR, KEY, partial(ImportSensor, importer))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return ConfirmRepairFlow() if issue_id.startswith(DAMAGED) else None

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None:
            return {}
        state = self._store.get(meter.id)
        channels = {name.value: asdict(each) for name, each in state.channels.items()}
        return {"history": {"channels": channels, "clock": asdict(state.clock)}}
