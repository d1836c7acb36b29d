"""What we have asked of a meter, and must still know after a restart."""

from dataclasses import dataclass, field
import time

from ..protocol.commands import ChangeSupply, StartSampling
from ..protocol.datatypes import ZIGBEE_EPOCH
from ..util.signal import Signal


@dataclass(frozen=True, slots=True)
class FastPollRun:
    period: int
    ends_at: float
    granted_until: int | None
    """The end by the meter's clock; None if the meter has no fast poll mode."""


@dataclass(slots=True)
class IssuedCommands:
    """What is still in force of the commands that a meter was sent."""

    last_event_id: int = 0
    fast_poll: FastPollRun | None = None
    sessions: dict[int, StartSampling] = field(default_factory=dict)
    """The sampling sessions that we started, by sample id."""
    pending: list[ChangeSupply] = field(default_factory=list)
    """Supply changes for a later time. They are kept to be cancelled, never resent."""
    alarms_bound: bool = False
    changed: Signal[()] = field(default_factory=Signal[()], init=False, compare=False)

    def next_event_id(self) -> int:
        """Meters want rising ids. Time keeps them rising if this record is lost."""
        now = int(time.time()) - ZIGBEE_EPOCH
        self.last_event_id = max(self.last_event_id + 1, now)
        self.changed.emit()
        return self.last_event_id
