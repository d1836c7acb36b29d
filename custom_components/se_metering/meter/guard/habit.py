"""What is ordinary for one register. In counts and seconds."""

from dataclasses import dataclass

from ...history.series import HOUR

MARGIN = 5
"""How many times its habit a register may count before the user is asked."""
LEAST_MOVES = 5
LEAST_TIME = 3 * HOUR


@dataclass(slots=True)
class Habit:
    used: float = 0.0
    seconds: float = 0.0
    moves: int = 0
    busiest: float = 0.0
    """The most in one move, or in each hour of a longer one."""
    latest: float = 0.0
    """The same of the last move, which may yet be taken back."""
    recorded: float | None = None
    """A busy hour by the statistics from before; None until they have been read."""
    outruns_power: bool = False
    """Its power is known to miss some of the use, as that of one phase does."""
    false_alarms: int = 0
    """How often in a row the user has said that a short fall was no power cut."""

    @property
    def pace(self) -> float:
        return self.used / self.seconds if self.seconds else 0.0

    def note(self, used: float, seconds: float) -> None:
        self.used += used
        self.seconds += seconds
        self.moves += 1
        self.busiest = max(self.busiest, self.latest)
        self.latest = used * HOUR / seconds if seconds > HOUR else used

    def recall(self, hours: int, mean: float, busy: float) -> None:
        """Add what the statistics say of so many hours."""
        self.used += mean * hours
        self.seconds += HOUR * hours
        self.moves += hours if busy else 0
        self.busiest, self.recorded = max(self.busiest, busy), busy

    def is_far_below(self, rise: float, seconds: float) -> bool:
        is_known = self.moves >= LEAST_MOVES and self.seconds >= LEAST_TIME
        most = max(self.busiest, self.latest, self.pace * seconds)
        return is_known and rise > MARGIN * most
