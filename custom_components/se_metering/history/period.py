"""The readings of a period, from a meter's log and from its statistics together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from .hourly import hour_of
from .series import HOUR, Quality, Reading, Run, Span, Worth, fill, readings


def combined(
    runs: Sequence[Run], worth: Worth, recorded: Iterator[Reading]
) -> Iterator[Reading]:
    """Return readings in which the finest source counts, and the next fills it up."""
    fine = readings((run for run in runs if run.seconds <= HOUR), worth)
    coarse = readings((run for run in runs if run.seconds > HOUR), worth)
    return fill(fill(fine, recorded), coarse)


def of_period(series: Iterable[Reading], start: int, end: int) -> Iterator[Reading]:
    """Return what statistics book to the hours that start in a period.

    Periods in a row share nothing. A long interval of the log is cut at their edges;
    a reading that spans a silence belongs to its last hour.
    """
    first, last = hour_of(start + HOUR - 1), hour_of(end + HOUR - 1)
    for reading in series:
        if reading.start >= last:
            return
        if reading.end - reading.start <= HOUR:
            if start <= reading.start < end:
                yield reading
        elif _spans_a_silence(reading):
            if first < reading.end <= last:
                yield reading._replace(start=max(reading.start, first))
        elif first <= reading.start and reading.end <= last:
            yield reading
        elif (since := max(reading.start, first)) < (until := min(reading.end, last)):
            quality = max(reading.quality, Quality.ESTIMATED)
            yield Reading(since, until, reading.share(since, until), quality)


def _spans_a_silence(reading: Reading) -> bool:
    return reading.end - reading.start > HOUR and (
        reading.quality is Quality.DERIVED or reading.amount < 0
    )


@dataclass(slots=True)
class Coverage:
    """What some readings cover."""

    start: int
    end: int
    total: int = 0
    gaps: list[Span] = field(default_factory=list)
    """Times with no reading of their own."""


def coverage(series: Iterable[Reading]) -> Coverage | None:
    found = None
    for reading in series:
        found = found or Coverage(reading.start, reading.start)
        since = reading.end - HOUR if _spans_a_silence(reading) else reading.start
        if since > found.end:
            found.gaps.append((found.end, since))
        found.end = reading.end
        found.total += reading.amount
    return found
