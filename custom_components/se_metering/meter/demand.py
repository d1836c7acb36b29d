"""A meter's power against its limit, for whoever has to act on it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..util.signal import Signal, Unsubscribe


class Peak(NamedTuple):
    power: float
    start: float | None
    """Of its window, in Unix time."""


@dataclass(slots=True, eq=False)
class Demand:
    """In kW, or in kVA where `apparent`. None is not known.

    All but `limit` is kept up only while it is followed.
    """

    limit: float | None = None
    power: float | None = None
    """Negative while exporting."""
    read_at: float = 0.0
    apparent: bool = False
    window: tuple[float, float] | None = None
    """The start and the end of the running window, in Unix time."""
    window_is_set: bool = False
    """The user is billed by the window. Otherwise it is a quarter of an hour."""
    average: float | None = None
    partial: bool = False
    """Much of the window so far was not seen, and is taken to be like the rest."""
    headroom: float | None = None
    """What may be added for the rest of the window; negative if something must go."""
    peak: Peak | None = None
    power_before: float | None = None
    average_before: float | None = None
    """As they were stored before this start."""
    changed: Signal[()] = field(default_factory=Signal[()])
    followers_changed: Signal[()] = field(default_factory=Signal[()])

    @property
    def is_followed(self) -> bool:
        return bool(self.changed)

    def follow(self, callback: Callable[[], object]) -> Unsubscribe:
        """Be told of each reading and each change, and have the power kept fresh."""
        unsubscribe = self.changed.subscribe(callback)
        self.followers_changed.emit()

        def release() -> None:
            unsubscribe()
            self.followers_changed.emit()

        return release
