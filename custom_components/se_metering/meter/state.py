"""What is known of a meter, and worth keeping across restarts."""

from dataclasses import dataclass, field
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from ..protocol.scale import Dimension
from ..protocol.values import Raw
from .guard import Guard, Rebooking
from .guard.course import PERIOD
from .scaling import SCALE_INPUTS, Device


class Seen(IntEnum):
    """The most that an attribute has ever held."""

    NON_VALUE = 0
    ZERO = 1
    IN_USE = 2


class Discovery(IntEnum):
    """How far finding out what the meter supports has come."""

    LISTING = 0
    PROBING = 1
    DONE = 2


class Power(NamedTuple):
    """What Electrical Measurement says, for all phases together."""

    active: float | None
    """In kW; negative while exporting."""
    apparent: float | None
    """In kVA."""
    at: float


@dataclass(slots=True)
class Jump:
    """A change of a shown total that the statistics have yet to take back."""

    attribute_id: int
    at: float
    amount: Fraction
    dimension: Dimension
    since: float | None = None
    """If set, the amount was true use, to be spread evenly from then until `at`.

    A negative one was spread over that time by mistake.
    """
    backdated: bool = False
    """It was found later than `at`, and the total need not have changed then."""


def jumps_for(
    attribute_id: int, dimension: Dimension, rebookings: list[Rebooking], now: float
) -> list[Jump]:
    """What cancels out within the statistics' running period needs no jump."""
    jumps, here = [], Fraction(0)
    for at, amount, since in rebookings:
        if at // PERIOD == now // PERIOD:
            here -= amount
        else:
            jumps.append(Jump(attribute_id, at, -amount, dimension, backdated=True))
        if since is not None:
            jumps.append(Jump(attribute_id, at, amount, dimension, since))
    return [*jumps, Jump(attribute_id, now, here, dimension)] if here else jumps


@dataclass(slots=True)
class MeterState:
    """A meter's attributes, guards and discovery, as they are stored."""

    adopted: bool = False
    """It has had a subentry. If it has none now, the user has removed it."""
    switches_load: bool = False
    """Its endpoint has On/Off too: a plug or a bulb."""
    is_socket: bool = False
    """By its device type it is a plug, an outlet or a lamp."""
    one_of_several: bool = False
    """Its device has more Metering endpoints."""
    supported: set[int] = field(default_factory=set)
    unsupported: set[int] = field(default_factory=set)
    """Only what the meter itself has refused; a timeout never lands here."""
    discovery: Discovery = Discovery.LISTING
    listed_until: int = 0
    """The id from which Discover Attributes goes on."""
    values: dict[int, Raw] = field(default_factory=dict)
    heard_at: dict[int, float] = field(default_factory=dict)
    seen: dict[int, Seen] = field(default_factory=dict)
    reporting: set[int] = field(default_factory=set)
    """Attributes that the meter is seen to report."""
    asked_to_report: set[int] = field(default_factory=set)
    guards: dict[int, Guard] = field(default_factory=dict)
    jumps: list[Jump] = field(default_factory=list)
    listened_until: float | None = None
    """When this was stored."""
    unconfirmed: set[int] = field(default_factory=set)
    """Totals from before a crash: what was shown last may have been higher."""
    currency: int | None = None
    """ISO 4217 number from the Price cluster; 0 once it is known to have none."""

    @property
    def device(self) -> Device:
        if not self.switches_load:
            return Device.METER
        return Device.SOCKET if self.is_socket else Device.RELAY

    def start_over(self) -> None:
        """After a new join or interview it may have other firmware and no reports."""
        self.discovery, self.listed_until, self.currency = Discovery.LISTING, 0, None
        # The scale stands until the meter has been asked again.
        self.unsupported &= SCALE_INPUTS
        self.reporting.clear()
        self.asked_to_report.clear()
