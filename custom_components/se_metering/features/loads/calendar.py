"""A schedule helper, read as a load's calendar."""

from datetime import datetime
import logging
import math

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import State

from .rules import MAXIMUM, NO_CALENDAR, Level, Reason

_LOGGER = logging.getLogger(__name__)


def read_calendar(schedule: State | None, last: Level | None, now: float) -> Level:
    """The level of the running block, or the maximum where none is defined."""
    if schedule is None or schedule.state not in (STATE_ON, STATE_OFF):
        # It may only be loading, or changing its id: the block runs to its end.
        return last if last and now < (last.until or 0) else NO_CALENDAR
    next_event = schedule.attributes.get("next_event")
    until = next_event.timestamp() if isinstance(next_event, datetime) else None
    if (given := schedule.attributes.get("level")) is None:
        return Level(MAXIMUM, Reason.MAXIMUM, until)
    try:
        level = float(str(given).removesuffix("%"))
    except ValueError:
        level = math.nan
    if not 0 <= level <= MAXIMUM:
        if last is None or until != last.until:
            _LOGGER.warning(
                "A block of %s has the level %r, which is ignored: use 0 to 100",
                schedule.entity_id,
                given,
            )
        return Level(MAXIMUM, Reason.MAXIMUM, until)
    return Level(level, Reason.SCHEDULE, until)
