"""Checks the meters' statistics in the background, and follows a corrected scale."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
import logging
import time
from typing import Any

from homeassistant.components.repairs import RepairsFlow
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.start import async_at_started
import voluptuous as vol

from ...history.series import DAY
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.scaling import COUNTER
from ...meter.tally import period_of
from ...runtime.feature import Feature
from ...runtime.hub import Hub, loaded_hubs
from ...runtime.settings import switch
from ...statistics.dashboard import dashboard_totals, follow_dashboard
from ...statistics.reconciler import UNSEEN
from ...statistics.recorder import has_recorder, sensor_id
from ...statistics.rounds import Step, get_rounds
from ...util.cleanup import Cleanup
from .actions import register_actions
from .auditor import Auditor, FaultReport, async_get_auditor
from .findings import items_of
from .repair import ISSUE, FixFaults, name_of, update_issue
from .series import series_among, statistics_in, statistics_of

_LOGGER = logging.getLogger(__name__)

CONF_CORRECT_PAST = "correct_past"


class Past(Feature):
    auditor: Auditor

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._due: set[str] = set()
        self._due_meters: set[MeterId] = set()
        self._reviewed_at = 0.0
        """When all of them last were."""
        self._reported: set[str] = set()
        self._dashboard: set[str] = set()
        """Its totals, if this is the entry that checks them."""
        self._counters: dict[MeterId, str | None] = {}
        self._started = False
        self._rounds = get_rounds(hub.hass)

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        register_actions(hass)
        await follow_dashboard(hass, get_rounds(hass).request)

    async def async_start(self, stack: ExitStack) -> None:
        self.auditor = auditor = await async_get_auditor(self.hass)
        if not has_recorder(self.hass):
            return
        for unsubscribe in (
            auditor.changed.subscribe(partial(update_issue, auditor)),
            partial(self._forget, self._reported),
            auditor.edited.subscribe(self._on_edited),
            self.hass.bus.async_listen(
                er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_entity
            ),
            self._rounds.join(Step.FAULTS, self._take_turn),
        ):
            stack.callback(unsubscribe)

    def ready(self, stack: ExitStack) -> None:
        if has_recorder(self.hass):
            stack.callback(async_at_started(self.hass, self._on_started))

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self._counters[meter.id] = meter.settings.data.get(COUNTER)
        self._review_meter(meter)

    def meter_changed(self, meter: Meter) -> None:
        # What is a fault depends on the kind of counter.
        if (kind := meter.settings.data.get(COUNTER)) != self._counters.get(meter.id):
            self._counters[meter.id] = kind
            self._review_meter(meter)

    def meter_removed(self, meter_id: MeterId) -> None:
        self._counters.pop(meter_id, None)
        self._forget(self._reported - self._statistics())

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return FixFaults(self.auditor) if issue_id == ISSUE else None

    def for_card(self, meter: Meter) -> list[dict[str, Any]]:
        reports = self.auditor.reports
        names = statistics_of(self.hub, meter) if reports else ()
        return [self._shown(name, reports[name]) for name in names if name in reports]

    def preview_fields(self, meter: Meter, after: Meter) -> dict[vol.Marker, Any]:
        if has_recorder(self.hass) and _factor(meter, after):
            return {vol.Optional(CONF_CORRECT_PAST, default=False): switch()}
        return {}

    async def async_settings_saved(
        self, meter: Meter, before: Meter, answers: Mapping[str, Any]
    ) -> None:
        if answers.get(CONF_CORRECT_PAST) and (factor := _factor(before, meter)):
            await self.async_rescale(meter, factor)

    async def async_rescale(
        self, meter: Meter, factor: float, since: float = 0
    ) -> None:
        names = (sensor_id(self.hass, meter.id, each) for each in meter.known.guards)
        totals = await series_among(
            self.hass, [*filter(None, names), *meter.protected.values()]
        )
        await self.auditor.rescale(totals, factor, since)
        for each in meter.known.protections.values():
            # Else it would take rows that are the recorder's again for uncorrected.
            each.tally.forget(period_of(time.time() - UNSEEN))
        self.hub.store.save_later(0)

    def _shown(self, statistic_id: str, report: FaultReport) -> dict[str, Any]:
        faults = [
            {
                "ids": item.ids,
                "kind": item.first.kind.value,
                "certain": item.first.certain,
                "left": findings is report.left,
                "end": item.findings[-1].end,
                **item.amounts._asdict(),
            }
            for findings in (report.findings, report.left)
            for item in items_of(report.series, findings)
        ]
        return {
            "statistic_id": statistic_id,
            "name": name_of(self.hass, statistic_id),
            "unit": report.series.unit,
            "faults": faults,
            "fixes": [{"id": name, "at": at} for name, at in report.fixes.items()],
            "chart": report.chart,
        }

    def _statistics(self) -> set[str]:
        return self._dashboard | statistics_in(self.hub)

    def _forget(self, statistic_ids: set[str]) -> None:
        others = (e.feature(Past) for e in loaded_hubs(self.hass) if e is not self.hub)
        kept = set[str]().union(*(each._reported for each in others))
        for name in list(statistic_ids):
            self._reported.discard(name)
            if name not in kept:
                self.auditor.forget(name)

    @callback
    def _on_started(self, _hass: HomeAssistant) -> None:
        self._started = True
        self.hub.tasks.start(self.auditor.tell_remainders())
        self._rounds.request()

    def _review_meter(self, meter: Meter) -> None:
        if self._started:
            self._due_meters.add(meter.id)
            self._rounds.request()

    def _on_edited(self, statistic_id: str, since: float) -> None:
        self._due.add(statistic_id)
        # Somebody may be looking at its faults, or has just given it another past.
        if statistic_id in self._reported or not since:
            self._rounds.request()

    @callback
    def _on_entity(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data.get("old_entity_id", event.data["entity_id"]) in self._reported:
            self._due.add(event.data["entity_id"])
            self._rounds.request()

    async def _take_turn(self) -> None:
        if self._started:
            await self._follow_dashboard()
        is_time = self._started and abs(time.time() - self._reviewed_at) >= DAY
        if is_time or self._due or self._due_meters:
            await self.hub.tasks.finish(self._review_due(everything=is_time))

    async def _follow_dashboard(self) -> None:
        hubs, totals = loaded_hubs(self.hass), set[str]()
        if hubs[:1] == [self.hub]:
            totals = await dashboard_totals(self.hass)
        self._due |= totals ^ self._dashboard
        self._dashboard = totals

    async def _review_due(self, *, everything: bool) -> None:
        hub = self.hub
        await hub.entity_sync.async_wait()
        ours, due, self._due = self._statistics(), self._due, set()
        while self._due_meters:
            if meter := hub.meters.get(self._due_meters.pop()):
                due.update(statistics_of(hub, meter))
        if everything:
            due, self._reviewed_at = ours, time.time()
        try:
            await self._review(due & ours, ours)
        except HomeAssistantError as error:
            _LOGGER.warning("The statistics could not be checked: %r", error)
            self._due |= due

    async def _review(self, due: set[str], ours: set[str]) -> None:
        found = await series_among(self.hass, due)
        gone = due - {each.statistic_id for each in found}
        self._forget(self._reported - ours | self._reported & gone)
        for series in found:
            await self.auditor.review(series)
            if series.statistic_id in self.auditor.reports:
                self._reported.add(series.statistic_id)


def _factor(before: Meter, after: Meter) -> float | None:
    """What a count is worth after a change of settings, beside what it was."""
    old, new = before.scale(), after.scale()
    if old and new and old.dimension is new.dimension and old.step != new.step:
        return float(new.step / old.step)
    return None
