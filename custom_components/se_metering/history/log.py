"""What gives the intervals of a meter's log their true time and their scale."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..protocol.scale import Scale
from .series import DAY, HOUR, Run

TOLERANCE = 60
"""Seconds of drift that move no interval."""
_LATE = 300
"""A meter may take this long to add a finished interval to its log."""
_NEVER_SET = 10 * 365 * DAY
"""A clock that is further behind has been counting from the year 2000."""


@dataclass(slots=True)
class LogClock:
    """How far the times in a meter's log are from true time.

    It seldom changes, so that the same interval lands on the same time.
    """

    shift: int = 0
    """Seconds by which the log's times are taken to be ahead."""
    drift: int = 0
    """The part of that which was read from the meter's clock."""
    newest: int | None = None
    """Where the log ended at the last look, by its own time."""
    stale_since: int | None = None
    """When the log was found to end too early, with nothing to say why."""
    taken_as_is: bool = False
    """Intervals were stored without knowing why, so they must not move now."""

    @property
    def uncertain(self) -> bool:
        return bool(self.shift) or self.taken_as_is

    def observe(
        self, newest: int, seconds: int, now: int, drift: float | None, *, patient: bool
    ) -> bool:
        """Judge by the log's newest interval; False means: look again an interval on.

        `drift` is None for a meter with no clock to read. If its log ends too early,
        either the clock is behind or the log has stopped, and only time tells which.
        """
        if drift is not None and abs(drift - self.drift) > TOLERANCE:
            self.drift = self.shift = round(drift) if abs(drift) > TOLERANCE else 0
        moved, self.newest = newest != self.newest, newest
        lead = newest - self.shift - now
        grid = min(seconds, HOUR)
        if lead > max(grid / 2, TOLERANCE):
            self._correct(lead, grid)
        elif lead >= -seconds - _LATE:
            self.stale_since, self.taken_as_is = None, False
        elif moved and (lead < -_NEVER_SET or self.shift > self.drift):
            self._correct(lead, seconds)
        elif drift is None and not self.taken_as_is:
            if moved and self.stale_since is not None:
                self._correct(lead, seconds)
            elif moved or self.stale_since is not None:
                self.stale_since = self.stale_since or now
                if patient and now <= self.stale_since + seconds:
                    return False
                self.stale_since, self.taken_as_is = None, True
        return True

    def _correct(self, lead: int, step: int) -> None:
        """Shift by whole steps, until the newest interval has only just ended."""
        self.shift -= -lead // step * step
        self.stale_since, self.taken_as_is = None, False


@dataclass(slots=True)
class ScaleChange:
    """The meter changed its scale at some time from `earliest` to `latest`."""

    old: Scale
    earliest: int
    latest: int
    converted: bool | None = None
    """Whether it converted its log to the new scale. The standard does not say."""

    def compare(self, stored: Iterable[Run], fetched: Iterable[Run]) -> None:
        """Find that out from intervals that were stored before and fetched again."""
        before = _counts(run for run in stored if run.scale == self.old)
        after = _counts(fetched)
        if shared := [slot for slot in after if before.get(slot)]:
            self.converted = any(before[slot] != after[slot] for slot in shared)

    def sort_out(self, run: Run) -> Iterator[Run]:
        """Give each interval of a fetched run its scale, or leave it as a gap."""
        if self.converted:
            yield run
            return
        if self.converted is None:
            doubtful = run._replace(uncertain=True)
            yield from doubtful.where(lambda start: start < self.latest)
        else:
            old = run._replace(scale=self.old)
            yield from old.where(lambda start: start + run.seconds <= self.earliest)
        yield from run.where(lambda start: start >= self.latest)


def _counts(runs: Iterable[Run]) -> dict[tuple[int, int], int]:
    return {
        (run.start + index * run.seconds, run.seconds): count
        for run in runs
        for index, count in enumerate(run.counts)
    }
