"""Gives each meter its history, with the actions and the sensor of its import."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
import shutil
import time
from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow
from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ...history.billing import BilledTotal
from ...history.series import Channel
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.shown import shown_time
from ...runtime.actions import Action, ActionCall, Response, register
from ...runtime.entity import EntityPlan, MeterEntity
from ...runtime.feature import Feature
from ...runtime.fields import choice, moment
from ...runtime.hub import Hub, scope_of
from ...statistics.rounds import Step, get_rounds
from ...util.cleanup import Cleanup
from ..bill.feature import Bills
from ..tariffs.actions import reprice
from ..tariffs.feature import Tariffs
from ..tariffs.tariff import FIXED, PRICES, SURCHARGE, VAT
from .archive import DAMAGED, FLOWS, Archive
from .download import DownloadView
from .export import WRITERS, check_export, export
from .importer import IMPORT_HISTORY, ONLY_NEW, Importer
from .store import HistoryStore, history_folder

KEY = "history_import"
UP_TO_DATE, IMPORTING, WAITING = "up_to_date", "importing", "waiting"


class History(Feature):
    def __init__(self, hub: Hub, tariffs: Tariffs, bills: Bills) -> None:
        super().__init__(hub)
        self._tariffs = tariffs
        self.bills = bills
        self.store = hub.add_store(HistoryStore)
        self._importers: dict[MeterId, Importer] = {}

    def of(self, meter: Meter) -> Archive:
        return self.importer(meter).archive

    def importer(self, meter: Meter) -> Importer:
        if meter.id not in self._importers:
            self.hub.wake(meter)
        return self._importers[meter.id]

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        hass.http.register_view(DownloadView)
        register(hass, *_ACTIONS)

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Statistics and exported files are the user's, and stay."""
        folder = history_folder(hass, scope_of(entry))
        await hass.async_add_executor_job(
            partial(shutil.rmtree, folder, ignore_errors=True)
        )

    async def async_start(self, stack: ExitStack) -> None:
        stack.callback(get_rounds(self.hass).join(Step.LOGS, self._take_turn))

    async def _take_turn(self) -> None:
        """A log has its costs before the bill, which takes them for a guide."""
        for importer in list(self._importers.values()):
            await importer.archive.catch_up()

    def can_wait(self, meter: Meter) -> bool:
        return not self.store.has(meter.id)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        home = self._tariffs.home
        archive = Archive(self.hub, meter, home, self.store)
        importer = self._importers[meter.id] = Importer(archive, stack)
        archive.rewritten.subscribe(self.bills.on_past_changed)
        stack.callback(home.changed.subscribe(importer.on_change))
        stack.callback(home.record.changed.subscribe(archive.on_price))
        stack.callback(self._importers.pop, meter.id)

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        if (importer := self._importers.get(meter.id)) and importer.archive.channels:
            yield EntityPlan(Platform.SENSOR, KEY, partial(ImportSensor, importer))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return ConfirmRepairFlow() if issue_id.startswith(DAMAGED) else None

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None:
            return {}
        state = self.store.get(meter.id)
        channels = {name.value: asdict(each) for name, each in state.channels.items()}
        return {"history": {"channels": channels, "clock": asdict(state.clock)}}


class ImportSensor(MeterEntity, SensorEntity):
    """Shows how the import of a meter's log stands."""

    _attr_translation_key = KEY
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_device_class = SensorDeviceClass.ENUM
    _unrecorded_attributes = frozenset(
        {"channel", "reached", "intervals_added", "statistic_ids"}
    )

    def __init__(self, importer: Importer) -> None:
        archive = importer.archive
        super().__init__(archive.meter, importer.progressed, archive.changed)
        self._importer = importer
        self._attr_options = [UP_TO_DATE, IMPORTING, WAITING]

    @property
    def native_value(self) -> str:
        archive = self._importer.archive
        if self._importer.progress:
            return IMPORTING
        states = [archive.channel(each) for each in archive.channels]
        behind = self._importer.due_in < 0 or any(state.misses for state in states)
        return WAITING if behind or archive.state.clock.stale_since else UP_TO_DATE

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        archive, progress = self._importer.archive, self._importer.progress
        attributes: dict[str, Any] = {
            "statistic_ids": [archive.statistic_id(each) for each in archive.channels],
            "clock_correction": -archive.state.clock.shift,
        }
        timeline = archive.home.store.timelines.get(str(self.meter.id))
        if timeline and timeline.repricings:
            attributes["fix_id"] = timeline.repricings[-1].id
        if progress and progress.reached:
            attributes["channel"] = progress.channel.value
            attributes["reached"] = shown_time(progress.reached)
            attributes["intervals_added"] = progress.added
        return attributes


def _check_import(call: ActionCall) -> None:
    if (call.time("start") or 0) >= time.time():
        raise call.invalid("history_start_in_the_future")
    if call.data["reprice"] and call.meter.settings.data.keys().isdisjoint(
        FIXED.values()
    ):
        raise call.invalid("history_no_price")


async def _import(call: ActionCall) -> Response:
    importer, data = call.feature(History).importer(call.meter), call.data
    archive = importer.archive
    asked = Channel(data["channel"]) if "channel" in data else None
    start = int(call.time("start") or 0)
    if data[ONLY_NEW] and not start:
        # An automation may call this often, so it does not read years to answer.
        states = [archive.channel(each) for each in archive.channels]
        since = min((state.complete_until for state in states), default=0)
    else:
        since = start
    added = await importer.run(asked, start or None, routine=data[ONLY_NEW])
    found = [each for each in archive.channels if asked in (None, each)]
    if not found:
        state = archive.channel(asked or Channel.CONSUMPTION_DELIVERED)
        raise call.failed("history_no_log" if state.refused else "history_empty")
    channels = {
        each.value: await _describe(archive, each, since)
        | {"added": added.get(each, 0)}
        for each in found
    }
    response = channels[found[0]] | {"channels": channels}
    # Last, as a call that fails cannot give the id that undoes this.
    if data["reprice"]:
        response["fix_id"] = await _reprice(archive, found, start)
    return response


async def _reprice(archive: Archive, channels: list[Channel], start: int) -> str | None:
    """Give the meter's tariffs its fixed prices of today, as far as its log reaches."""
    data, keys = archive.meter.settings.data, set[str]()
    firsts = [(await archive.summary(each, start)).first for each in channels]
    for flow in filter(None, map(FLOWS.get, channels)):
        if FIXED[flow] in data:
            keys |= PRICES[flow] | (
                {SURCHARGE, VAT} if flow is BilledTotal.COST else set()
            )
    since = start or min(filter(None, firsts), default=time.time())
    timeline = archive.home.store.timeline(archive.meter.id)
    if fix_id := keys and timeline.reprice(since, keys):
        await reprice(archive.home)
    return fix_id or None


async def _describe(archive: Archive, channel: Channel, start: int) -> dict[str, Any]:
    summary = await archive.summary(channel, start)
    return summary._asdict() | {
        "statistic_id": archive.statistic_id(channel),
        "first": summary.first and shown_time(summary.first),
        "last": summary.last and shown_time(summary.last),
    }


_ACTIONS = (
    Action(
        name=IMPORT_HISTORY,
        fields={
            vol.Optional("channel"): choice(Channel),
            vol.Optional("start"): moment,
            vol.Optional(ONLY_NEW, default=False): cv.boolean,
            vol.Optional("reprice", default=False): cv.boolean,
        },
        check=_check_import,
        run=_import,
        admin=True,
    ),
    Action(
        name="export_green_button",
        fields={
            vol.Optional("start"): moment,
            vol.Optional("end"): moment,
            vol.Optional("filename"): cv.string,
            vol.Optional("format"): vol.All(
                cv.string, vol.Lower, vol.In(list(WRITERS))
            ),
        },
        check=check_export,
        run=lambda call: export(call.feature(History).of(call.meter), call),
        admin=True,
        on_air=False,
    ),
)
