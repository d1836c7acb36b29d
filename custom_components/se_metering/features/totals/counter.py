"""The setting that says what a fall of a total means, and the repair that offers it."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from homeassistant.components.repairs import RepairsFlow

from ...meter.guard import CounterKind
from ...meter.meter import Meter
from ...meter.scaling import COUNTER
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import MenuFix, clear_issue, raise_issue
from ...runtime.settings import Setting, choice

KIND = "counter_kind"


def has_learned(meter: Meter) -> bool:
    return any(guard.kind for guard in meter.known.guards.values())


def suggestion(meter: Meter) -> CounterKind | None:
    """What a register's falls look like, unless it is known what they are."""
    if COUNTER in meter.settings.data or has_learned(meter):
        return None
    doubts = (guard.doubts for guard in meter.known.guards.values() if guard.doubts)
    return next(filter(None, (each.suggests for each in doubts)), None)


def _choose(kind: CounterKind, hub: Hub, meter: Meter) -> None:
    hub.store_settings(meter.id, {**hub.subentry(meter.id).data, COUNTER: kind.value})


class Counters(Feature):
    def settings(self, meter: Meter) -> Iterator[Setting]:
        yield Setting("totals", COUNTER, choice(COUNTER, map(str, CounterKind)))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        if data.get("kind") != KIND:
            return None
        likely = [CounterKind.RESTARTS, CounterKind.NET]
        if data.get("net"):
            likely.reverse()
        kinds = (*likely, CounterKind.LIFETIME)
        return MenuFix(**{each.value: partial(_choose, each) for each in kinds})

    def meter_changed(self, meter: Meter) -> None:
        # It stays through the weeks in which a valve is shut, or the sun is low.
        if suggested := suggestion(meter):
            raise_issue(self.hub, KIND, meter, {}, net=suggested is CounterKind.NET)
        elif COUNTER in meter.settings.data or has_learned(meter):
            clear_issue(self.hub, KIND, meter.id)
