"""A time zone as ESPI states it: an offset and two rules for daylight saving."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta, tzinfo
from enum import IntEnum
from typing import NamedTuple

from ..protocol.clock import offset_at, offset_changes
from .series import DAY

NO_RULE = 0xFFFFFFFF
_YEARS_TO_FIT = 12
"""In this many years a date falls on every day of the week."""


class _Operator(IntEnum):
    DATE = 0
    ON_OR_AFTER = 1
    FIRST = 2
    LAST = 7


class LocalTime(NamedTuple):
    offset: int
    saving: int = 0
    start_rule: int = NO_RULE
    end_rule: int = NO_RULE


def local_time(zone: tzinfo, year: int) -> LocalTime:
    """Return the rules that hold in a year."""
    changes = _changes(zone, year)
    if changes.keys() != {True, False}:
        return LocalTime(offset_at(zone, _new_year(year + 1) - DAY))
    # Not dst(): the zone database calls Ireland's winter a negative saving.
    offsets = {offset_at(zone, _new_year(year) + day * DAY) for day in range(365)}
    later = [_changes(zone, year + n) for n in range(1, _YEARS_TO_FIT)]
    start, end = (
        _rule(changes[forward], [c[forward].date() for c in later if forward in c])
        for forward in (True, False)
    )
    return LocalTime(min(offsets), max(offsets) - min(offsets), start, end)


def _new_year(year: int) -> int:
    return int(datetime(year, 1, 1, tzinfo=UTC).timestamp())


def _changes(zone: tzinfo, year: int) -> dict[bool, datetime]:
    """What the clock shows as it goes forward (True) and back (False)."""
    changes = {}
    for at in offset_changes(zone, _new_year(year), _new_year(year + 1)):
        before, after = offset_at(zone, at - 1), offset_at(zone, at)
        changes[after > before] = datetime.fromtimestamp(at + before, UTC)
    return changes


def _rule(change: datetime, later: list[date]) -> int:
    """The rule that gives this year's date and the most of the later ones."""
    days = [change.date(), *later]

    def fit(candidate: tuple[int, int, int]) -> int:
        return sum(_day(change.month, day.year, *candidate) == day for day in days)

    operator, day, weekday = max(_candidates(change.date()), key=fit)
    return (
        change.month << 28
        | operator << 25
        | day << 20
        | weekday << 17
        | change.hour << 12
        | change.minute * 60 + change.second
    )


def _candidates(day: date) -> Iterator[tuple[int, int, int]]:
    """Each (operator, day of the month, weekday) that gives this date."""
    weekday = day.isoweekday()
    if day.day + 7 > monthrange(day.year, day.month)[1]:
        yield _Operator.LAST, 0, weekday
    yield _Operator.FIRST + (day.day - 1) // 7, 0, weekday
    for earliest in range(max(1, day.day - 6), day.day + 1):
        yield _Operator.ON_OR_AFTER, earliest, weekday
    yield _Operator.DATE, day.day, 0


def _day(month: int, year: int, operator: int, day: int, weekday: int) -> date:
    if operator == _Operator.LAST:
        day = monthrange(year, month)[1] - 6
    elif operator >= _Operator.FIRST:
        day = 1 + 7 * (operator - _Operator.FIRST)
    earliest = date(year, month, 1) + timedelta(day - 1)
    return earliest + timedelta((weekday - earliest.isoweekday()) % 7 if weekday else 0)
