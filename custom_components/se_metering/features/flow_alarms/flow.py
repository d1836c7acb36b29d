"""Finds a leak or a burst in the course of a total. No I/O, no clock.

Amounts are in the total's base unit, flows in that per hour, and times in seconds.
"""

from dataclasses import dataclass

from ...history.series import HOUR
from ...meter.guard import Use

LONGEST_PAUSE = 75 * 60
"""A total that stands still for longer has stopped. Some move only once an hour."""
_PAUSES_IN_A_LEAK = 4
_BURST_SPAN = 150
_BURST_SPANS = 2
"""One false reading makes one fast span, and a burst makes many."""
_BURST_ENDS_BELOW = 0.8
_LEAST_BURST_PAUSE = 600


@dataclass(slots=True)
class Flow:
    """One meter's recent flow. Only rises count: a register may lag, and repeat."""

    hours: float | None = None
    """Of use without a pause that make a leak. None turns that alarm off."""
    burst_rate: float | None = None
    rose_at: float = 0.0
    flowing_since: float | None = None
    span_start: float | None = None
    span_used: float = 0.0
    span_length: float = 0.0
    """Of the last span that was measured."""
    fast_spans: int = 0

    @property
    def pause(self) -> float:
        return min(LONGEST_PAUSE, (self.hours or 24) * HOUR / _PAUSES_IN_A_LEAK)

    @property
    def is_continuous(self) -> bool:
        return (
            self.hours is not None
            and self.flowing_since is not None
            and self.rose_at - self.flowing_since >= self.hours * HOUR
        )

    @property
    def is_burst(self) -> bool:
        return self.burst_rate is not None and self.fast_spans >= _BURST_SPANS

    @property
    def ends_at(self) -> float | None:
        """When an alarm that is on ends, unless the total rises first."""
        if self.is_burst:
            return self.rose_at + self._burst_pause
        return self.rose_at + self.pause if self.is_continuous else None

    @property
    def _burst_pause(self) -> float:
        return min(max(_LEAST_BURST_PAUSE, 2.5 * self.span_length), LONGEST_PAUSE)

    def read(self, use: Use) -> None:
        since, at, amount, _ = use
        self.wait_until(at)
        if amount is None or amount < 0:
            self.span_start, self.fast_spans = None, 0
        elif amount:
            if self.flowing_since is None:
                self.flowing_since = since if 0 <= at - since <= self.pause else at
            self.rose_at = at
            self.span_used += amount
            self._measure(at)

    def wait_until(self, now: float) -> None:
        """We have listened until now, and the total has not risen."""
        if now - self.rose_at >= self.pause:
            self.flowing_since = None
        if now - self.rose_at >= self._burst_pause:
            self.fast_spans = 0

    def skip(self, seconds: float) -> None:
        """Time in which nobody listened is neither flow nor a pause."""
        self.rose_at += seconds
        if self.flowing_since is not None:
            self.flowing_since += seconds
        self.span_start = None

    def _measure(self, at: float) -> None:
        if self.span_start is not None and at >= self.span_start:
            if (seconds := at - self.span_start) < _BURST_SPAN:
                return
            rate = self.span_used * HOUR / seconds
            share = _BURST_ENDS_BELOW if self.is_burst else 1
            fast = self.burst_rate is not None and rate >= self.burst_rate * share
            self.fast_spans = self.fast_spans + 1 if fast else 0
            self.span_length = seconds
        self.span_start, self.span_used = at, 0.0
