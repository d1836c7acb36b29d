"""When each wanted attribute is worth a poll, and when a meter is overdue."""

from collections.abc import Callable
import zlib

from ...protocol import attributes as ids
from ...protocol.attribute import Pace
from ...protocol.attributes import ATTRIBUTES
from ..link import Link, LinkKind
from ..meter import Meter
from ..scaling import MAIN_SCALE, SCALE_INPUTS, inputs_of
from .exchange import require_link
from .link import ZclLink
from .reporting import MAX_INTERVAL

type NextMidnight = Callable[[float], float]
"""Gives the start of the local day after a Unix time."""

REPORT_PATIENCE = 1.5 * MAX_INTERVAL
_AFTER_MIDNIGHT = 300
_MIDNIGHT_SPREAD = 600


def is_askable(link: Link | None) -> bool:
    return isinstance(link, ZclLink) and link.kind is LinkKind.LIVE


def patience(meter: Meter, link: Link | None) -> float:
    """The seconds after which a meter that is not heard counts as silent."""
    if minutes := meter.settings.data.get("silent_after"):
        return 60.0 * float(minutes)
    if link and link.judges_presence:
        return meter.presence.patience(sleepy=False)
    return meter.presence.patience(
        sleepy=link is None or link.sleepy or not is_askable(link)
    )


def kept_fresh(meter: Meter) -> set[int]:
    """What is wanted, and what it takes to scale that."""
    known = meter.known
    wanted = set(MAIN_SCALE) | meter.wanted.keys()
    for attribute_id in meter.wanted:
        wanted.update(inputs_of(ATTRIBUTES[attribute_id]))
    if not meter.holds_a_value:
        wanted.add(ids.SUMMATION_DELIVERED)
    return (wanted & known.supported) - require_link(meter).constants.keys()


def _interval(meter: Meter, attribute_id: int) -> float:
    interval: float = ATTRIBUTES[attribute_id].pace
    sleepy = require_link(meter).sleepy
    if attribute_id in SCALE_INPUTS or attribute_id not in meter.wanted:
        return Pace.DAILY if sleepy else max(interval, Pace.HOURLY)
    if meter.settings.poll_interval and interval < Pace.DAILY:
        return meter.settings.poll_interval
    if attribute_id in meter.known.reporting:
        return max(interval, REPORT_PATIENCE)
    return max(interval, Pace.SLOW) if sleepy else interval


def due_times(
    meter: Meter, now: float, next_midnight: NextMidnight
) -> dict[int, tuple[float, float]]:
    """For each attribute: from when it may join a read, and when it calls for one."""
    times = {}
    for attribute_id in kept_fresh(meter):
        heard_at = meter.known.heard_at.get(attribute_id, 0.0)
        if not 0 < heard_at <= now + 1:
            early = due = 0.0
        elif (interval := _interval(meter, attribute_id)) < Pace.DAILY:
            early, due = heard_at + interval / 2, heard_at + interval
        else:
            # Yesterday's total changes at midnight; each meter gets its own moment.
            delay = (
                _AFTER_MIDNIGHT + zlib.crc32(str(meter.id).encode()) % _MIDNIGHT_SPREAD
            )
            early = due = next_midnight(heard_at - delay) + delay
        paused_until = meter.limits.paused_until(attribute_id)
        times[attribute_id] = (max(early, paused_until), max(due, paused_until))
    return times
