"""The attributes of our Time server."""

from datetime import tzinfo
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ....history.series import DAY
from ....protocol.clock import (
    MASTER,
    MASTER_OF_ZONE_AND_DST,
    NEVER,
    TIME_TYPES,
    WEEK,
    TimeAttribute,
    offset_at,
    offset_changes,
)
from ....protocol.datatypes import ZIGBEE_EPOCH
from ....protocol.zcl import Record

_WEEKS_AROUND = 54


class _Saving(NamedTuple):
    start: int
    end: int
    standard: int
    shift: int


def time_attributes(now: int, zone: tzinfo) -> dict[int, Record]:
    """Daylight saving is the period in force or else the next, across any New Year."""
    offset = offset_at(zone, now)
    saving = next(
        (each for each in _savings(zone, now // WEEK) if each.end > now), None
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


@lru_cache(maxsize=1)
def _savings(zone: tzinfo, week: int) -> list[_Saving]:
    """By offsets, since the zone database calls Ireland's winter a negative saving."""
    first, last = (week - _WEEKS_AROUND) * WEEK, (week + _WEEKS_AROUND) * WEEK
    return [
        _Saving(start, end, standard, shift)
        for start, end in pairwise(offset_changes(zone, first, last))
        if (standard := offset_at(zone, start - 1)) == offset_at(zone, end)
        and (shift := offset_at(zone, start) - standard) > 0
    ]
