"""Keeping wanted attributes fresh: what to have reported, and when to poll."""

from collections.abc import Callable
from contextlib import suppress
import zlib

from ...protocol import attributes as ids, zcl
from ...protocol.attribute import Attribute, Pace
from ...protocol.attributes import ATTRIBUTES
from ..link import Link, LinkKind, NoAnswerError, RefusedError
from ..meter import Meter
from ..scaling import MAIN_SCALE, SCALE_INPUTS, inputs_of
from ..scheduler import Priority
from .exchange import bind, frame_about, request, require_link, shares_frame
from .link import BindingLink, ZclLink

type NextMidnight = Callable[[float], float]
"""Gives the start of the local day after a Unix time."""

MAX_INTERVAL = 900
"""The longest pause between reports that we ask for."""
REPORT_PATIENCE = 1.5 * MAX_INTERVAL
_AFTER_MIDNIGHT = 300
_MIDNIGHT_SPREAD = 600

MAX_ENTRIES = 24
"""Reporting tables are small, and a meter with all 888 enabled must not flood."""
MAIN_ATTRIBUTES = frozenset(
    {
        ids.DEMAND,
        ids.SUMMATION_DELIVERED,
        ids.SUMMATION_RECEIVED,
        ids.STATUS,
        *range(0x0100, 0x010C, 2),
    }
)
_SHORTEST_INTERVAL = 30
_SHORTEST_DEMAND_INTERVAL = 5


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


def _is_ours_to_set_up(link: Link) -> bool:
    return isinstance(link, BindingLink) and not link.comes_set_up


def left_to_configure(meter: Meter) -> list[int]:
    """Enabled attributes that change often enough to be worth a report."""
    known, link = meter.known, require_link(meter)
    # Some sub-meter endpoints report under another endpoint's number when asked to.
    if not link.bound and not known.reporting:
        return []
    wanted = (meter.wanted.keys() & known.seen.keys()) - known.asked_to_report
    if not _is_ours_to_set_up(link):
        wanted -= MAIN_ATTRIBUTES
    often = [
        attribute.id
        for attribute in (ATTRIBUTES[each] for each in wanted - link.constants.keys())
        if attribute.pace <= Pace.SLOW or attribute.id in MAIN_ATTRIBUTES
    ]
    often.sort(
        key=lambda each: (
            each not in MAIN_ATTRIBUTES,
            "block" in ATTRIBUTES[each].numbers,
            ATTRIBUTES[each].pace,
            each,
        )
    )
    return often[: max(0, MAX_ENTRIES - len(known.asked_to_report))]


def _shortest_interval(attribute: Attribute) -> int:
    if not attribute.type.is_analog:
        return 1
    if attribute.id == ids.DEMAND:
        return _SHORTEST_DEMAND_INTERVAL
    return max(_SHORTEST_INTERVAL, attribute.pace // 5)


async def configure_reporting(
    meter: Meter, attribute_ids: list[int], priority: Priority
) -> None:
    """Configure what fits one frame. Only the reports themselves prove that it took."""
    link = require_link(meter)
    first, payload, asked = ATTRIBUTES[attribute_ids[0]], b"", set()
    room = link.payload_size - 2 * bool(first.maker)
    for each in (ATTRIBUTES[e] for e in attribute_ids if shares_frame(first.id, e)):
        least = _shortest_interval(each)
        entry = zcl.Reporting(each.wire_id, each.type, least, MAX_INTERVAL)
        if len(longer := payload + zcl.encode_reporting([entry])) > room:
            break
        payload = longer
        asked.add(each.id)
    if first.cluster != zcl.METERING_CLUSTER or (
        _is_ours_to_set_up(link)
        and (first.id in MAIN_ATTRIBUTES or not meter.known.reporting)
    ):
        await bind(meter, first.cluster, priority)
    frame = frame_about(first, zcl.General.CONFIGURE_REPORTING, payload)
    response = zcl.General.CONFIGURE_REPORTING_RESPONSE
    with suppress(NoAnswerError, RefusedError):
        await request(
            meter, frame, response, priority=priority, cluster=first.cluster, attempts=2
        )
    meter.known.asked_to_report |= asked
    meter.save()
