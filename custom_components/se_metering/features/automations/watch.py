"""Follows a target's meters through reloads and renames, and reports what they lack."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from hashlib import sha256
from typing import Any, NamedTuple

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    issue_registry as ir,
)
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.target import (
    SelectedEntities,
    TargetSelection,
    async_extract_referenced_entity_ids,
)
from homeassistant.util.event_type import EventType
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN
from ...meter.meter import Meter
from ...meter.state import Discovery
from ...meter.zcl.freshness import is_askable
from ...runtime.entity import meter_of
from ...runtime.hub import Hub, awaits_entry, loaded_hubs
from ...util.cleanup import Cleanup
from ...util.text import as_markdown_text
from .needs import Need

_REPORTERS: HassKey[dict[str, set[object]]] = HassKey(f"{DOMAIN}_automation_problems")
_EVENTS: tuple[EventType[Any] | str, ...] = (
    ar.EVENT_AREA_REGISTRY_UPDATED,
    dr.EVENT_DEVICE_REGISTRY_UPDATED,
    er.EVENT_ENTITY_REGISTRY_UPDATED,
    EVENT_HOMEASSISTANT_STARTED,
)
_BESIDE_THE_POINT = ("no_power",)
"""Said of a gas meter, beside an electricity meter that lacks only a limit."""


class Problem(NamedTuple):
    """Why a trigger, a condition or a blueprint can never do its job."""

    kind: str
    """The key of its text."""
    subject: str
    """The id of the device or the entity."""
    name: str

    @property
    def issue_id(self) -> str:
        return f"{self.kind}_{sha256(self.subject.encode()).hexdigest()[:12]}"


@callback
def report(hass: HomeAssistant, reporter: object, problems: Iterable[Problem]) -> None:
    """Replace this reporter's problems. An issue lasts while anybody reports it."""
    reporters = hass.data.setdefault(_REPORTERS, {})
    current = {each.issue_id: each for each in problems}
    for issue_id in reporters.keys() - current.keys():
        reporters[issue_id].discard(reporter)
        if not reporters[issue_id]:
            del reporters[issue_id]
            ir.async_delete_issue(hass, DOMAIN, issue_id)
    for issue_id, problem in current.items():
        reporters.setdefault(issue_id, set()).add(reporter)
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=problem.kind,
            translation_placeholders={"name": as_markdown_text(problem.name)},
        )


def _is_settled(hass: HomeAssistant, selected: SelectedEntities) -> bool:
    """Whether what a target lacks now will stay so."""
    entity_ids = selected.referenced | selected.indirectly_referenced
    entities = filter(None, map(er.async_get(hass).async_get, entity_ids))
    devices = selected.referenced_devices | {each.device_id for each in entities}
    return (
        hass.state is CoreState.running
        and bool(loaded_hubs(hass))
        and not any(awaits_entry(hass, each) for each in devices if each)
    )


def _is_known(meter: Meter) -> bool:
    return meter.link is not None and (
        meter.known.discovery is Discovery.DONE or not is_askable(meter.link)
    )


class TargetWatch:
    """Keeps fresh what a trigger or a condition needs, and reports what it lacks."""

    def __init__(
        self, hass: HomeAssistant, target: Mapping[str, Any], need: Need
    ) -> None:
        self.hass = hass
        self.selection = TargetSelection(dict(target))
        self.meters: dict[Meter, Hub] = {}
        self._need = need
        self._stack = Cleanup()
        self._of_meters = Cleanup()
        self._due: asyncio.Handle | None = None
        self._lacks: dict[Meter, str | None] = {}

    @callback
    def start(self) -> None:
        hass = self.hass
        for event in _EVENTS:
            self._stack.callback(hass.bus.async_listen(event, self.refresh_soon))
        self._stack.callback(
            async_dispatcher_connect(
                hass, SIGNAL_CONFIG_ENTRY_CHANGED, self.refresh_soon
            )
        )
        self._refresh()

    @callback
    def stop(self) -> None:
        if self._due:
            self._due.cancel()
        self._stack.close()
        self._of_meters.close()
        report(self.hass, self, ())

    @callback
    def refresh_soon(self, *_: object) -> None:
        self._due = self._due or self.hass.loop.call_soon(self._refresh)

    def select(self, selected: SelectedEntities) -> dict[Meter, Hub]:
        """A device stands for its meters, and any of our entities for its own."""
        entity_ids = selected.referenced | selected.indirectly_referenced
        meter_ids = {meter_of(self.hass, each) for each in entity_ids}
        return {
            meter: hub
            for hub in loaded_hubs(self.hass)
            for meter in (
                *(hub.meters[each] for each in hub.meters if each in meter_ids),
                *(m for d in selected.referenced_devices for m in hub.meters_of(d)),
            )
        }

    def follow(self, stack: Cleanup) -> None:
        """Subscribe to what has just been selected, until the next time."""

    def verdicts(self) -> Iterator[tuple[Problem, bool]]:
        """For each thing in the target: its problem, and whether it was named.

        The kind is empty where there is none.
        """
        # A meter that is out of reach keeps the verdict that it had.
        self._lacks = {
            meter: self._need.lack(hub, meter)
            if _is_known(meter)
            else self._lacks.get(meter)
            for meter, hub in self.meters.items()
        }
        named = {meter_of(self.hass, each) for each in self.selection.entity_ids}
        for meter, hub in self.meters.items():
            if device := hub.device(meter.id):
                yield (
                    Problem(self._lacks[meter] or "", device.id, hub.title(meter)),
                    meter.id in named or device.id in self.selection.device_ids,
                )

    def _refresh(self) -> None:
        self._due = None
        selected = async_extract_referenced_entity_ids(
            self.hass, self.selection, expand_group=False
        )
        is_settled = _is_settled(self.hass, selected)
        self.meters = self.select(selected)
        # The new subscriptions come first, so that nothing stops in between.
        before, self._of_meters = self._of_meters, Cleanup()
        for meter in self.meters:
            self._of_meters.callback(meter.changed.subscribe(self.refresh_soon))
            for each in self._need.attributes(meter):
                self._of_meters.callback(meter.watch(each, lambda: None))
        self.follow(self._of_meters)
        before.close()
        if is_settled:
            report(self.hass, self, self._problems())

    def _problems(self) -> list[Problem]:
        """One meter that works is enough for its device, and for an area."""
        subjects: defaultdict[str, list[tuple[Problem, bool]]] = defaultdict(list)
        for verdict in self.verdicts():
            subjects[verdict[0].subject].append(verdict)
        if not subjects:
            name = self._target_name()
            return [Problem("no_meter_in_target", name, name)]
        dead = [
            min(each, key=lambda verdict: verdict[0].kind in _BESIDE_THE_POINT)
            for each in subjects.values()
            if all(problem.kind for problem, _ in each)
        ]
        named = [problem for problem, is_named in dead if is_named]
        return named or ([dead[0][0]] if len(dead) == len(subjects) else [])

    def _target_name(self) -> str:
        selection, devices = self.selection, dr.async_get(self.hass)
        found = filter(None, map(devices.async_get, selection.device_ids))
        names = (
            *(each.name_by_user or each.name or each.id for each in found),
            *selection.entity_ids,
            *selection.area_ids,
            *selection.floor_ids,
            *selection.label_ids,
        )
        return ", ".join(sorted(names or selection.device_ids))
