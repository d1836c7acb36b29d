"""Asking a meter to report what its source has not asked for."""

from contextlib import suppress

from ...protocol import attributes as ids, zcl
from ...protocol.attribute import Attribute, Pace
from ...protocol.attributes import ATTRIBUTES
from ..link import NoAnswerError, RefusedError
from ..meter import Meter
from ..scheduler import Priority
from .binding import bind, is_ours_to_set_up
from .exchange import request, require_link

MAX_INTERVAL = 900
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


def left_to_configure(meter: Meter) -> list[int]:
    """Enabled attributes that change often enough to be worth a report."""
    known, link = meter.known, require_link(meter)
    # Some sub-meter endpoints report under another endpoint's number when asked to.
    if not link.bound and not known.reporting:
        return []
    wanted = (meter.wanted.keys() & known.seen.keys()) - known.asked_to_report
    if not is_ours_to_set_up(link):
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


async def configure(meter: Meter, attribute_ids: list[int], priority: Priority) -> None:
    """Configure what fits one frame. Only the reports themselves prove that it took."""
    entries: list[zcl.Reporting] = []
    for attribute in (ATTRIBUTES[each] for each in attribute_ids):
        least = _shortest_interval(attribute)
        entry = zcl.Reporting(attribute.id, attribute.type, least, MAX_INTERVAL)
        if (
            len(zcl.encode_reporting([*entries, entry]))
            > require_link(meter).payload_size
        ):
            break
        entries.append(entry)
    if is_ours_to_set_up(require_link(meter)) and (
        entries[0].id in MAIN_ATTRIBUTES or not meter.known.reporting
    ):
        await bind(meter, zcl.METERING_CLUSTER, priority)
    frame = zcl.Frame(zcl.General.CONFIGURE_REPORTING, zcl.encode_reporting(entries))
    with suppress(NoAnswerError, RefusedError):
        await request(
            meter, frame, zcl.General.CONFIGURE_REPORTING_RESPONSE, priority, attempts=2
        )
    meter.known.asked_to_report |= {entry.id for entry in entries}
    meter.save()
