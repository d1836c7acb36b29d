"""The attributes of our Time server."""

from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..protocol.clock import (
    MASTER,
    MASTER_OF_ZONE_AND_DST,
    NEVER,
    TIME_TYPES,
    TimeAttribute,
)
from ..protocol.datatypes import ZIGBEE_EPOCH
from ..protocol.zcl import Record

DAY = 86400
_WEEK = 7 * DAY
_WEEKS_AROUND = 54


class _Saving(NamedTuple):
    start: int
    end: int
    standard: int
    shift: int


def time_attributes(now: int, zone: tzinfo) -> dict[int, Record]:
    """Daylight saving is the period in force or else the next, across any New Year."""
    offset = _offset(zone, now)
    saving = next(
        (each for each in _savings(zone, now // _WEEK) if each.end > now), None
    )
    if saving and now < saving.start and saving.standard != offset:
        # The zone itself changes before then.
        saving = None
    standard = saving.standard if saving else offset
    time = now - ZIGBEE_EPOCH
    values = {
        TimeAttribute.TIME: time,
        TimeAttribute.TIME_STATUS: MASTER | MASTER_OF_ZONE_AND_DST,
        TimeAttribute.TIME_ZONE: standard,
        TimeAttribute.DST_START: saving.start - ZIGBEE_EPOCH if saving else NEVER,
        TimeAttribute.DST_END: saving.end - ZIGBEE_EPOCH if saving else NEVER,
        TimeAttribute.DST_SHIFT: saving.shift if saving else 0,
        TimeAttribute.STANDARD_TIME: time + standard,
        TimeAttribute.LOCAL_TIME: time + offset,
        TimeAttribute.LAST_SET_TIME: time,
        TimeAttribute.VALID_UNTIL_TIME: time + DAY,
    }
    return {key: Record(key, TIME_TYPES[key], value) for key, value in values.items()}


def _offset(zone: tzinfo, time: int) -> int:
    offset = datetime.fromtimestamp(time, zone).utcoffset() or timedelta()
    return int(offset.total_seconds())


@lru_cache(maxsize=1)
def _savings(zone: tzinfo, week: int) -> list[_Saving]:
    """By offsets, since the zone database calls Ireland's winter a negative saving."""
    return [
        _Saving(start, end, standard, shift)
        for start, end in pairwise(_changes(zone, week))
        if (standard := _offset(zone, start - 1)) == _offset(zone, end)
        and (shift := _offset(zone, start) - standard) > 0
    ]


def _changes(zone: tzinfo, week: int) -> Iterator[int]:
    for each in range(week - _WEEKS_AROUND, week + _WEEKS_AROUND):
        early, late = each * _WEEK, (each + 1) * _WEEK
        if (before := _offset(zone, early)) == _offset(zone, late):
            continue
        while late - early > 1:
            middle = (early + late) // 2
            same = _offset(zone, middle) == before
            early, late = (middle, late) if same else (early, middle)
        yield late
