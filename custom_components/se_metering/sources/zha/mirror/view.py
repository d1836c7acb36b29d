"""An adopted meter together with the mirror that it may have."""

from dataclasses import dataclass, field
from typing import Any

from ....meter.meter import Meter
from ....util.signal import Signal
from .mirror import Mirror
from .mirrors import Mirrors
from .pushes import PUSHES
from .queue import Queue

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
