"""An adopted meter together with the mirror that it may have."""

from dataclasses import dataclass, field
from typing import Any

from ....meter.meter import Meter
from ....meter.zcl.supply import SupplyChange
from ....util.signal import Signal
from .mirror import Mirror
from .mirrors import Mirrors
from .pushes import PUSHES
from .queue import Queue, change_in

UPDATE_ACTION = "request_mirror_update"


@dataclass(frozen=True, slots=True)
class MirrorView:
    meter: Meter
    mirrors: Mirrors
    queue: Queue
    changed: Signal[()] = field(default_factory=Signal[()])
    """A report has come, or what waits is not as before."""

    @property
    def mirror(self) -> Mirror | None:
        return self.mirrors.get(self.meter.id)

    def supply_changes(self) -> list[SupplyChange]:
        """Those that wait. One without a time is expected at the next wake."""
        mirror, wake = self.mirror, None
        if mirror and mirror.last_report and mirror.reporting_interval:
            wake = mirror.last_report + mirror.reporting_interval
        changes = filter(None, map(change_in, self.queue.requests))
        return [each._replace(at=each.at or wake) for each in changes]

    def pending(self) -> list[dict[str, Any]]:
        """Everything that waits for the meter."""
        mirror = self.mirror
        # Every meter is asked for prepayment data at first, and most have none.
        pushes = [
            name
            for name, told in (mirror.pushes.items() if mirror else ())
            if not told or (mirror and PUSHES[name].cluster in mirror.values)
        ]
        update = [{"action": UPDATE_ACTION, "data": pushes}] if pushes else []
        return self.queue.describe() + update
