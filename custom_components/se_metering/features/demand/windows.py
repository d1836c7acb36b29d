"""The mean power of windows that are aligned to the clock. No I/O, no clock.

The total decides how much was used, as it does for the bill. The power says when,
between two readings of the total, and stands in where there is no total.
Energy is in kWh, power in kW, and times are Unix seconds.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...history.series import HOUR

REVISABLE_SPANS = 8
"""Readings of the total that can be taken back when the guard revises its verdict."""
HORIZON = 2 * HOUR
"""How long a window waits for a total to confirm it."""
LONGEST_PERIOD = 32 * 24 * HOUR
_LONGEST_HOLD = 24 * HOUR
_LEAST_COVERAGE = 0.9
_CLOCK_SLACK = 60
_SHORTEST_REST = 60


class WindowPart(NamedTuple):
    """What is known of a part of one window."""

    energy: float = 0.0
    seconds: float = 0.0
    """The time that `energy` accounts for."""
    unknown: float = 0.0
    """The time without a power."""


class Finished(NamedTuple):
    power: float
    start: int


class Figures(NamedTuple):
    start: int
    end: int
    average: float | None
    partial: bool
    peak: Finished | None

    def headroom(self, limit: float, average: float, power: float, now: float) -> float:
        """The power that can be added until the end, for a mean of `limit`."""
        rest = self.end - now
        spare = limit * (self.end - self.start) - average * (now - self.start)
        # Any power at all would fit into the last second.
        return (spare - power * rest) / max(rest, _SHORTEST_REST)


type Uses = dict[int, WindowPart]
"""By the start of the window."""


@dataclass(slots=True)
class BetweenReadings:
    """The time from one reading of the total to the next."""

    start: float
    end: float
    uses: Uses = field(default_factory=dict)
    total: float | None = None
    """The reading at its end, if there was one."""


@dataclass(slots=True)
class Windows:
    """One meter's windows. The last of `spans` is still open."""

    length: int
    shift: int = 0
    """How far local time is ahead of UTC, modulo `length`."""
    resolution: float = 0.0
    """One count of the total: a power that is as close as this is not corrected."""
    apparent: bool = False
    """The power is in kVA, so the total can only fill its gaps."""
    power: float | None = None
    first_total: float | None = None
    """The total at the start of the first span."""
    spans: list[BetweenReadings] = field(default_factory=list)
    settled: Uses = field(default_factory=dict)
    peaks: list[Finished] = field(default_factory=list)
    """None is lower than one after it, so any billing day finds its own."""

    def start_of(self, at: float) -> int:
        return (int(at) + self.shift) // self.length * self.length - self.shift

    def read_power(self, at: float, power: float) -> None:
        """A power holds until the next."""
        self._advance(at)
        self.power = power

    def read_total(self, at: float, total: float) -> None:
        self._advance(at)
        spans = self.spans
        while len(spans) > 1 and (spans[-2].total or 0) > total:
            revoked = spans.pop()
            spans[-1].end, spans[-1].total = revoked.end, None
            _add(spans[-1].uses, revoked.uses)
        self._close(total)

    def insert_total(self, at: float, total: float) -> None:
        """Add an earlier reading, to a span in which no power says when it was used."""
        for index, span in enumerate(self.spans[:-1]):
            has_power = any(use.seconds for use in span.uses.values())
            if span.start < at < span.end and not has_power:
                parts = (
                    BetweenReadings(span.start, span.start, total=total),
                    BetweenReadings(at, at),
                )
                self._extend(parts[0], at)
                self._extend(parts[1], span.end)
                parts[1].total = span.total
                self.spans[index : index + 1] = parts
                return

    def forget_total(self) -> None:
        """The next total is not to be compared with the earlier ones."""
        while len(self.spans) > 1:
            self._settle_first()
        self.first_total = None

    def figures(self, now: float, period_start: float) -> Figures:
        """The running window, and the highest finished one since `period_start`."""
        uses, total, start = dict(self.settled), self.first_total, self.start_of(now)
        for span in self.spans:
            if span is self.spans[-1] and self._holds_until(now):
                span = replace(span, uses=dict(span.uses))
                self._extend(span, now)
            resolved, total = self._resolve(span, total)
            _add(uses, resolved)
        finished = self._finished({k: v for k, v in uses.items() if k < start})
        peak = max(
            (each for each in self.peaks + finished if each.start >= period_start),
            key=lambda each: each.power,
            default=None,
        )
        use = uses.get(start, WindowPart())
        average = use.energy * HOUR / use.seconds if use.seconds else self.power
        unseen = now - start - use.seconds
        return Figures(
            start,
            start + self.length,
            None if average is None else max(average, 0.0),
            unseen > self.length * (1 - _LEAST_COVERAGE),
            peak,
        )

    def _holds_until(self, at: float) -> bool:
        return self.power is not None and at - self.spans[-1].end <= _LONGEST_HOLD

    def _advance(self, at: float) -> None:
        spans = self.spans
        if spans and at < spans[-1].end - _CLOCK_SLACK:
            # The clock was set back, so these windows will come again.
            self.peaks = [each for each in self.peaks if each.start < at]
            self.first_total, self.settled = None, {}
            spans.clear()
        if not spans:
            spans.append(BetweenReadings(at, at))
        elif at - spans[-1].end > HORIZON and not self._holds_until(at):
            self._close(None, at)
        else:
            if spans[-1].end - spans[-1].start > HORIZON:
                self._close(None)
            self._extend(spans[-1], at)

    def _extend(self, span: BetweenReadings, until: float) -> None:
        while span.end < until:
            start = self.start_of(span.end)
            end = min(until, start + self.length)
            seconds, span.end = end - span.end, end
            use = (
                WindowPart(unknown=seconds)
                if self.power is None
                else WindowPart(max(self.power, 0.0) * seconds / HOUR, seconds)
            )
            _add(span.uses, {start: use})

    def _close(self, total: float | None, next_start: float | None = None) -> None:
        spans = self.spans
        spans[-1].total, now = total, next_start or spans[-1].end
        spans.append(BetweenReadings(now, now))
        while len(spans) > REVISABLE_SPANS + 1 or spans[0].end < now - HORIZON:
            self._settle_first()
        first = self.start_of(spans[0].start)
        past = {
            key: self.settled.pop(key) for key in sorted(self.settled) if key < first
        }
        for peak in self._finished(past):
            self.peaks = [
                each
                for each in self.peaks
                if each.power >= peak.power and each.start > now - LONGEST_PERIOD
            ] + [peak]

    def _settle_first(self) -> None:
        resolved, self.first_total = self._resolve(self.spans.pop(0), self.first_total)
        _add(self.settled, resolved)

    def _finished(self, uses: Uses) -> list[Finished]:
        """A window that was not seen nearly whole is no peak."""
        return [
            Finished(round(use.energy * HOUR / use.seconds, 6), start)
            for start, use in uses.items()
            if use.seconds >= self.length * _LEAST_COVERAGE
        ]

    def _resolve(
        self, span: BetweenReadings, before: float | None
    ) -> tuple[Uses, float | None]:
        """Fit a span to the total's growth. Return it, and the total to go on from."""
        uses = span.uses
        if span.total is None or before is None:
            return uses, span.total
        if not uses:
            return uses, before
        growth = span.total - before
        if growth < -2 * self.resolution:
            return uses, span.total
        growth = max(growth, 0.0)
        measured = sum(each.energy for each in uses.values())
        missing = growth - measured
        if unknown := sum(each.unknown for each in uses.values()):
            # Nothing says in which window of a long gap the energy was used.
            if unknown * _LEAST_COVERAGE > self.length and missing > self.resolution:
                return uses, span.total
            if missing < 0 and not self.apparent:
                uses = _scaled(uses, growth)
            return _filled(uses, max(missing, 0.0) / unknown), span.total
        if self.apparent:
            return uses, span.total
        used = min(max(measured, growth - self.resolution), growth + self.resolution)
        return _scaled(uses, used), before + used


def _add(into: Uses, more: Uses) -> None:
    for start, use in more.items():
        energy, seconds, unknown = into.get(start, WindowPart())
        into[start] = WindowPart(
            energy + use.energy, seconds + use.seconds, unknown + use.unknown
        )


def _scaled(uses: Uses, energy: float) -> Uses:
    """Share out `energy` as the power did or, where that was zero, by time."""
    weights = {start: use.energy for start, use in uses.items()}
    if not any(weights.values()):
        weights = {start: use.seconds for start, use in uses.items()}
    per_weight = energy / sum(weights.values())
    return {
        start: use._replace(energy=weights[start] * per_weight)
        for start, use in uses.items()
    }


def _filled(uses: Uses, per_second: float) -> Uses:
    return {
        start: WindowPart(
            use.energy + use.unknown * per_second, use.seconds + use.unknown
        )
        for start, use in uses.items()
    }
