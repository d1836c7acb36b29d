"""Asking a meter to report what ZHA has not asked for."""

from contextlib import suppress

from ..protocol import attributes as ids
from ..protocol.attribute import Pace
from ..protocol.attributes import ATTRIBUTES
from ..protocol.zcl import Frame, General, Reporting, encode_reporting
from .exchange import request, require_link
from .link import NoAnswerError, RefusedError
from .meter import Meter
from .scheduler import Priority

MAX_INTERVAL = 900
MAX_ENTRIES = 24
"""Reporting tables are small, and a meter with all 888 enabled must not flood."""
SET_BY_ZHA = frozenset(
    {
        ids.DEMAND,
        ids.SUMMATION_DELIVERED,
        ids.SUMMATION_RECEIVED,
        ids.STATUS,
        *range(0x0100, 0x010C, 2),
    }
)
_SHORTEST_INTERVAL = 30


def left_to_configure(meter: Meter) -> list[int]:
    """Enabled attributes that change often enough to be worth a report."""
    known, link = meter.known, require_link(meter)
    # Some sub-meter endpoints report under another endpoint's number when asked to.
    if not link.bound and not known.reporting:
        return []
    wanted = (
        (meter.wanted.keys() & known.seen.keys()) - SET_BY_ZHA - known.asked_to_report
    )
    often = [
        attribute.id
        for attribute in (ATTRIBUTES[each] for each in wanted - link.constants.keys())
        if attribute.pace <= Pace.SLOW
    ]
    often.sort(
        key=lambda each: (
            "block" in ATTRIBUTES[each].numbers,
            ATTRIBUTES[each].pace,
            each,
        )
    )
    return often[: max(0, MAX_ENTRIES - len(known.asked_to_report))]


async def configure(meter: Meter, attribute_ids: list[int], priority: Priority) -> None:
    """Configure what fits one frame. Only the reports themselves prove that it took."""
    entries: list[Reporting] = []
    for attribute in (ATTRIBUTES[each] for each in attribute_ids):
        least = (
            max(_SHORTEST_INTERVAL, attribute.pace // 5)
            if attribute.type.is_analog
            else 1
        )
        entry = Reporting(attribute.id, attribute.type, least, MAX_INTERVAL)
        if len(encode_reporting([*entries, entry])) > require_link(meter).payload_size:
            break
        entries.append(entry)
    frame = Frame(General.CONFIGURE_REPORTING, encode_reporting(entries))
    with suppress(NoAnswerError, RefusedError):
        await request(
            meter, frame, General.CONFIGURE_REPORTING_RESPONSE, priority, attempts=2
        )
    meter.known.asked_to_report |= {entry.id for entry in entries}
    meter.dirty.emit()
