"""Finding out which attributes a meter has, one request at a time."""

from functools import cache

from ...protocol.attribute import Attribute, AttributeSet as Set
from ...protocol.attributes import STANDARD
from ...protocol.datatypes import MalformedError
from ...protocol.zcl import Frame, General, decode_discover_response, encode_discover
from ..link import NoAnswerError, RefusedError
from ..meter import Meter
from ..scheduler import Priority
from ..state import Discovery
from .exchange import request, require_link

_LAST_ID = max(each.id for each in STANDARD.values() if each.set is not Set.GLOBAL)
_ENTRY_SIZE = 3
_TIERS_PER_PROBE = 4

# A set is probed further only if the meter has one of these.
_SENTINELS = {
    Set.TOU: (0x0100, 0x0101, 0x0102),
    Set.HISTORICAL: (
        0x0401,
        0x0402,
        0x0403,
        0x0407,
        0x0409,
        0x040D,
        0x0430,
        0x0440,
        0x045D,
    ),
    Set.SUPPLY_LIMIT: (0x0600, 0x0601, 0x0605, 0x0607),
    Set.BLOCK_DELIVERED: (0x0700, 0x0710),
    Set.ALARMS: (0x0800, 0x0801),
    Set.BLOCK_RECEIVED: (0x0900, 0x0910),
    Set.BILLING: (0x0A00, 0x0A02, 0x0A10),
    Set.SUPPLY_CONTROL: (0x0B00, 0x0B01, 0x0B10),
    Set.ALTERNATIVE_HISTORICAL: (0x0C00, 0x0C01, 0x0C03),
    Set.FOUR_QUADRANT: (0x0D01, 0x0D05),
}


def _gate(attribute: Attribute) -> tuple[int, ...]:
    """The attributes of which the meter must have one before this one is probed."""
    sentinels = _SENTINELS.get(attribute.set, ())
    if attribute.id in sentinels:
        return ()
    if attribute.numbers.get("block", 1) > 1:
        return (attribute.id & ~0x0F,)
    if attribute.set is Set.TOU and attribute.numbers.get("tier", 0) > _TIERS_PER_PROBE:
        span = 2 * _TIERS_PER_PROBE
        first = attribute.id - attribute.id % span - span
        return tuple(range(first, first + span))
    return sentinels


@cache
def _gates() -> dict[int, tuple[int, ...]]:
    return {
        each.id: _gate(each) for each in STANDARD.values() if each.set is not Set.GLOBAL
    }


def left_to_probe(meter: Meter) -> list[int]:
    """What probing has yet to ask about, given what it has found so far."""
    known = meter.known
    return [
        attribute_id
        for attribute_id, gate in _gates().items()
        if attribute_id not in known.supported
        and attribute_id not in known.unsupported
        and (not gate or not known.supported.isdisjoint(gate))
    ]


async def list_page(meter: Meter, priority: Priority) -> None:
    """Ask for the next page of Discover Attributes, or fall back to probing."""
    known = meter.known
    count = (require_link(meter).payload_size - 1) // _ENTRY_SIZE
    frame = Frame(General.DISCOVER, encode_discover(known.listed_until, count))
    # A meter that has answered one page can do this: its silence is a lost frame.
    attempts = 4 if known.listed_until else 2
    try:
        response = General.DISCOVER_RESPONSE
        reply = await request(
            meter, frame, response, priority=priority, attempts=attempts
        )
        complete, found = decode_discover_response(reply.payload)
    except NoAnswerError, RefusedError, MalformedError:
        complete, found = False, {}
    known.supported |= (found.keys() & STANDARD.keys()) - known.unsupported
    last = max(found, default=-1)
    if last >= known.listed_until:
        known.listed_until = last + 1
        if complete or last >= _LAST_ID:
            known.discovery = Discovery.DONE
    else:
        finished = complete and known.listed_until
        known.discovery = Discovery.DONE if finished else Discovery.PROBING
    meter.save()
    if known.discovery is not Discovery.LISTING:
        meter.changed.emit()
