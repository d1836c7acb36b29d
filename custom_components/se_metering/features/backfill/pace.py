"""When a meter's log is looked at without being asked for."""

import math

from ...history.hourly import hour_of
from ...history.series import DAY, HOUR, Channel
from ...meter.link import LinkKind
from ...meter.meter import Meter
from ...meter.state import Discovery
from ...protocol import attributes as ids
from ...protocol.enums import Commodity
from ...util.backoff import backoff
from .store import ChannelState, HistoryState

SLOW_PACE = 6 * HOUR
"""For battery meters, and for the reactive channels, which no dashboard shows."""
AFTER_THE_HOUR = 120
FIRST_RETRY = 300
LONGEST_WAIT_FOR_A_LOG = 30 * DAY


def likely_channels(meter: Meter) -> list[Channel]:
    if meter.commodity is Commodity.ELECTRICITY:
        return list(Channel)
    exports = ids.SUMMATION_RECEIVED in meter.known.supported
    return list(Channel)[: 1 + exports]


def can_import(meter: Meter) -> bool:
    link = meter.link
    if link is None or meter.away or link.kind is LinkKind.LOCAL:
        return False
    return link.kind is LinkKind.MIRRORED or meter.known.discovery is Discovery.DONE


def may_be_deaf(meter: Meter) -> bool:
    """Whether it is better asked just after it has spoken."""
    link = meter.link
    return (
        link is not None
        and link.sleepy
        and link.kind is LinkKind.LIVE
        and meter.presence.speaks_up
    )


def due_times(meter: Meter, history: HistoryState, now: float) -> dict[Channel, float]:
    """When each channel that is worth a look is due for one."""
    found = [channel for channel, state in history.channels.items() if state.kind]
    if found:
        channels = [each for each in Channel if each in found + likely_channels(meter)]
    else:
        channels = [] if meter.known.switches_load else [Channel.CONSUMPTION_DELIVERED]
    link = meter.link
    sleepy = link is not None and (link.sleepy or link.kind is LinkKind.MIRRORED)
    return {
        each: _due(history.channels.get(each, ChannelState()), each, now, sleepy)
        for each in channels
    }


def _due(state: ChannelState, channel: Channel, now: float, sleepy: bool) -> float:
    if state.refused:
        return math.inf
    # The host's clock may have been set back since the last look.
    if not 0 < state.checked_at <= now:
        return 0
    if state.kind is None:
        first = HOUR if channel is Channel.CONSUMPTION_DELIVERED else DAY
        return state.checked_at + backoff(
            state.misses, first, LONGEST_WAIT_FOR_A_LOG, 4
        )
    if state.misses:
        return state.checked_at + backoff(state.misses, FIRST_RETRY, SLOW_PACE)
    pace = SLOW_PACE if sleepy or channel.is_reactive else HOUR
    next_interval = state.complete_until + state.seconds
    return max(hour_of(state.checked_at) + pace, next_interval) + AFTER_THE_HOUR
