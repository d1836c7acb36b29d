"""Which scale the intervals from before a change of scale were counted in."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..protocol.scale import Scale
from .series import Run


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
