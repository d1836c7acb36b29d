"""Tells the user, once, that a total has left the number on the meter."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
import time
from typing import Any

from homeassistant.components.repairs import RepairsFlow

from ...meter.guard import Break
from ...meter.meter import EventType, Meter
from ...protocol.attribute import Attribute, Pace
from ...protocol.scale import UNITS, to_decimal
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import ConfirmFix, clear_issue, raise_issue
from ...util.cleanup import Cleanup

KIND = "counter_discontinuity"


async def _realign(hub: Hub, meter: Meter) -> None:
    meter.realign()
    hub.store.save_later(0)


class Discontinuities(Feature):
    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        stack.callback(meter.broke.subscribe(partial(self._on_break, meter)))
        stack.callback(meter.changed.subscribe(partial(self._clear_if_aligned, meter)))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return ConfirmFix(_realign) if data.get("kind") == KIND else None

    def _clear_if_aligned(self, meter: Meter) -> None:
        if not any(guard.astray for guard in meter.known.guards.values()):
            clear_issue(self.hub, KIND, meter.id)

    def _on_break(self, meter: Meter, attribute: Attribute, kind: Break) -> None:
        self.hub.store.save_later(0)
        guards, scale = meter.known.guards, meter.scale(attribute.quantity)
        # A replaced meter breaks every tier, each when its time of day comes.
        told = any(
            other.offset and time.time() - (other.broke_at or 0) < Pace.DAILY
            for attribute_id, other in guards.items()
            if attribute_id != attribute.id
        )
        if told or scale is None or not guards[attribute.id].astray:
            return
        guard, facts = guards[attribute.id], UNITS[scale.unit]
        amounts: dict[str, Fraction] = {
            "reading": guard.reading / facts.size,
            "total": guard.total / facts.size,
            "offset": guard.offset / facts.size,
        }
        meter.events.emit(
            EventType.COUNTER_DISCONTINUITY,
            {"attribute": attribute.key, "kind": kind.value, "unit": facts.total}
            | {name: float(amount) for name, amount in amounts.items()},
        )
        words = {
            name: f"{to_decimal(amount):f} {facts.total or ''}".strip()
            for name, amount in amounts.items()
        }
        raise_issue(self.hub, KIND, meter, words)
