"""Tells the user that a total has left its course, and asks what only they know."""

from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from functools import partial
import time
from typing import Any

from homeassistant.components.repairs import RepairsFlow
from homeassistant.util import dt as dt_util

from ...meter.guard import Break, CounterKind, Question
from ...meter.meter import EventType, Meter
from ...protocol.attribute import Attribute, Pace
from ...protocol.attributes import ATTRIBUTES
from ...protocol.scale import UNITS, to_decimal
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import (
    ConfirmFix,
    MenuFix,
    clear_issue,
    issue_data,
    raise_issue,
)
from ...util.cleanup import Cleanup
from .counter import suggestion

KIND = "counter_discontinuity"
FELL_BACK = "counter_fell_back"
RUNAWAY = "total_runs_away"


async def _realign(hub: Hub, meter: Meter) -> None:
    meter.realign()
    hub.store.save_later(0)


def _question(meter: Meter) -> tuple[int, Question] | None:
    """The oldest that is open, with its register."""
    return next(
        (
            (attribute_id, guard.questions[0])
            for attribute_id, guard in sorted(meter.known.guards.items())
            if guard.questions and meter.scale(ATTRIBUTES[attribute_id].quantity)
        ),
        None,
    )


def _settle(asks: int, used: bool, hub: Hub, meter: Meter) -> str | None:
    asked = _question(meter)
    if asked is None or round(asked[1].at) != asks:
        return "settled"
    meter.settle(*asked, used=used)
    hub.store.save_later(0)
    # Finishing would delete the issue, which by now holds the next question.
    return "another_question" if _question(meter) else None


def _amounts(meter: Meter, attribute_id: int, **more: Fraction) -> dict[str, Fraction]:
    """In the meter's own unit."""
    guard = meter.known.guards[attribute_id]
    scale = meter.scale(ATTRIBUTES[attribute_id].quantity)
    size = UNITS[scale.unit].size if scale else 1
    amounts = {"reading": guard.reading, "total": guard.total, "offset": guard.offset}
    return {name: amount / size for name, amount in (amounts | more).items()}


def _unit(meter: Meter, attribute_id: int) -> str | None:
    scale = meter.scale(ATTRIBUTES[attribute_id].quantity)
    return UNITS[scale.unit].total if scale else None


def _words(meter: Meter, attribute_id: int, **more: Fraction) -> dict[str, str]:
    return {
        name: f"{to_decimal(amount):f} {_unit(meter, attribute_id) or ''}".strip()
        for name, amount in _amounts(meter, attribute_id, **more).items()
    }


def _local(unix_time: float) -> str:
    moment = datetime.fromtimestamp(unix_time, dt_util.get_default_time_zone())
    return f"{moment:%Y-%m-%d %H:%M}"


class Discontinuities(Feature):
    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        stack.callback(meter.broke.subscribe(partial(self._on_break, meter)))
        self.meter_changed(meter)

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        if data.get("kind") not in (KIND, FELL_BACK):
            return None
        if not data.get("asks"):
            return ConfirmFix(_realign)
        settle = partial(_settle, data["asks"])
        return MenuFix(not_used=partial(settle, False), used=partial(settle, True))

    def meter_changed(self, meter: Meter) -> None:
        self._tell_of_runaway(meter)
        asked = _question(meter)
        if not (asked and asked[1].is_lost):
            clear_issue(self.hub, FELL_BACK, meter.id)
        if asked:
            self._ask(meter, *asked)
            return
        guards = meter.known.guards.values()
        has_offset = any(guard.has_offset and not guard.kind for guard in guards)
        if not has_offset or suggestion(meter) or self._asked(meter):
            clear_issue(self.hub, KIND, meter.id)

    def _asked(self, meter: Meter, kind: str = KIND) -> object:
        """The time of the rise that the open repair asks about."""
        return issue_data(self.hub, kind, meter.id).get("asks")

    def _tell_of_runaway(self, meter: Meter) -> None:
        for attribute_id, guard in meter.known.guards.items():
            doubts = guard.doubts
            if doubts and doubts.runs_away(guard) and self.hub.device(meter.id):
                held = doubts.held[-1].count * guard.step
                words = _words(meter, attribute_id, held=held)
                raise_issue(self.hub, RUNAWAY, meter, words, is_error=True)
                return
        clear_issue(self.hub, RUNAWAY, meter.id)

    def _ask(self, meter: Meter, attribute_id: int, question: Question) -> None:
        kind = FELL_BACK if question.is_lost else KIND
        if self._asked(meter, kind) == (asks := round(question.at)):
            return
        # Having ignored one question is no answer to the next.
        for each in (KIND, FELL_BACK):
            clear_issue(self.hub, each, meter.id)
        booked = question.amount if question.booked else Fraction(0)
        words = _words(meter, attribute_id, amount=question.amount, booked=booked)
        times = {"since": _local(question.since), "until": _local(question.at)}
        raise_issue(self.hub, kind, meter, words | times, asks=asks)

    def _on_break(self, meter: Meter, attribute: Attribute, kind: Break) -> None:
        self.hub.store.save_later(0)
        guards = meter.known.guards
        guard = guards[attribute.id]
        # A replaced meter breaks every tier, each when its time of day comes.
        told = any(
            other.offset and time.time() - (other.broke_at or 0) < Pace.DAILY
            for other in guards.values()
            if other is not guard
        )
        counter = meter.scaling.counter or guard.kind or suggestion(meter)
        is_its_way = kind is not Break.LEAP and counter not in (
            None,
            CounterKind.LIFETIME,
        )
        if told or is_its_way or not guard.has_offset:
            return
        meter.events.emit(
            EventType.COUNTER_DISCONTINUITY,
            {"attribute": attribute.key, "kind": kind.value}
            | {"unit": _unit(meter, attribute.id)}
            | {name: float(n) for name, n in _amounts(meter, attribute.id).items()},
        )
        if not _question(meter) and attribute.id not in meter.unshown:
            raise_issue(self.hub, KIND, meter, _words(meter, attribute.id))
