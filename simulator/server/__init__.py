"""The commands of a Metering server, as parts that plug into a simulated meter."""

from dataclasses import dataclass

from custom_components.se_metering.protocol.commands import SampleType
from custom_components.se_metering.protocol.snapshots import SnapshotPayloadType

from ..node import Node
from ..registers import HouseholdMetering
from .alarms import Alarms
from .fast_poll import FastPoll
from .part import Register
from .profile import LoadProfile
from .sampling import Sampling
from .snapshots import Snapshots
from .supply import Supply


@dataclass(frozen=True)
class Server:
    """A meter with all its parts."""

    node: Node
    profile: LoadProfile
    sampling: Sampling
    fast_poll: FastPoll
    snapshots: Snapshots
    supply: Supply
    alarms: Alarms


def true_totals(node: Node) -> dict[int, Register]:
    """Return each channel's total. A meter with fixed values logs 1 a second."""
    metering = node.metering
    if not isinstance(metering, HouseholdMetering):
        return {0: int}
    flows = (metering.delivered, metering.received)
    return {channel: flow.total for channel, flow in enumerate(flows) if flow}


def equip(node: Node) -> Server:
    """Let a meter obey every command but those of mirrors. Call it before joining."""
    metering, totals = node.metering, true_totals(node)
    demand: Register = (
        metering.demand_at
        if isinstance(metering, HouseholdMetering)
        else lambda _: 3600
    )
    first_type = (
        SnapshotPayloadType.TOU_DELIVERED
        if 0x0A00 in metering
        else SnapshotPayloadType.TOU_DELIVERED_NO_BILLING
    )
    alarms = Alarms(metering)
    return Server(
        node,
        LoadProfile(metering, totals),
        Sampling(metering, totals | {SampleType.INSTANTANEOUS_DEMAND: demand}),
        FastPoll(metering),
        Snapshots(metering, [first_type + channel for channel in totals]),
        Supply(metering, alarms),
        alarms,
    )
