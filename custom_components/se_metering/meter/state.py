"""What is known of a meter, and worth keeping across restarts."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from ..protocol.attribute import Quantity
from ..protocol.attributes import ATTRIBUTES, EXTENDED_STATUS, STATUS
from ..protocol.values import Raw
from .guard import Guard
from .power_checks import Lag
from .protection import Protection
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
    protections: dict[int, Protection] = field(default_factory=dict)
    lag: Lag = field(default_factory=Lag)

    @property
    def device(self) -> Device:
        if not self.switches_load:
            return Device.METER
        return Device.SOCKET if self.is_socket else Device.RELAY

    def take(self, values: Mapping[int, Raw], now: float) -> tuple[bool, bool]:
        """Keep a frame's values. Say if the scale, and if an entity, may differ now."""
        rescaled = reshaped = False
        for attribute_id, value in values.items():
            previous = self.values.get(attribute_id, ...)
            self.values[attribute_id] = value
            self.heard_at[attribute_id] = now
            if value != previous:
                rescaled |= attribute_id in SCALE_INPUTS
                reshaped |= self._note_kind(attribute_id, value, previous)
        return rescaled, reshaped

    def _note_kind(self, attribute_id: int, value: Raw, previous: object) -> bool:
        """Record that an attribute is there; say if its entity may have to differ."""
        seen = Seen.NON_VALUE if value is None else Seen.IN_USE if value else Seen.ZERO
        if seen > self.seen.get(attribute_id, -1):
            self.seen[attribute_id] = seen
            self.supported.add(attribute_id)
            self.unsupported.discard(attribute_id)
            return True
        if attribute_id in (STATUS, EXTENDED_STATUS):
            return True
        return isinstance(value, str) != isinstance(previous, str)

    def drop(self, quantities: Container[Quantity], but: Container[int]) -> None:
        """Forget these values, so that they are read again."""
        for each in list(self.values):
            if ATTRIBUTES[each].quantity in quantities and each not in but:
                del self.values[each]
                self.heard_at.pop(each, None)

    def start_over(self) -> None:
        """After a new join or interview it may have other firmware and no reports."""
        self.discovery, self.listed_until, self.currency = Discovery.LISTING, 0, None
        # The scale stands until the meter has been asked again.
        self.unsupported &= SCALE_INPUTS
        self.reporting.clear()
        self.asked_to_report.clear()
