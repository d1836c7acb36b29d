"""A time zone's offsets from UTC, and when they change. Times are Unix seconds."""

from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo

WEEK = 7 * 86400


def offset_at(zone: tzinfo, time: int) -> int:
    offset = datetime.fromtimestamp(time, zone).utcoffset() or timedelta()
    return int(offset.total_seconds())


def offset_changes(zone: tzinfo, start: int, end: int) -> Iterator[int]:
    """The first second of each new offset. It finds one a week at most."""
    for week in range(start, end, WEEK):
        early, late = week, min(week + WEEK, end)
        if (before := offset_at(zone, early)) == offset_at(zone, late):
            continue
        while late - early > 1:
            middle = (early + late) // 2
            same = offset_at(zone, middle) == before
            early, late = (middle, late) if same else (early, middle)
        yield late
