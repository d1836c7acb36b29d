"""What is known of a meter, and worth keeping across restarts."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from ..protocol.values import Raw
from .guard import Guard
from .scaling import SCALE_INPUTS, Device
from .tally import Tally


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
    tallies: dict[int, Tally] = field(default_factory=dict)
    """Of the totals that have been shown."""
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
