"""What a meter needs from the world."""

from collections.abc import Mapping, Sequence
from enum import StrEnum, auto
from fractions import Fraction
from typing import NamedTuple

from ..protocol.codec import Command
from ..protocol.values import Raw
from ..protocol.zcl import Status


class MeterId(NamedTuple):
    """A Metering endpoint. It outlives its link and its device."""

    ieee: str
    endpoint: int

    def __str__(self) -> str:
        return f"{self.ieee}-{self.endpoint}"

    @property
    def slug(self) -> str:
        """For the names of files and statistics."""
        return f"{self.ieee.replace(':', '')}_{self.endpoint}"

    @classmethod
    def parse(cls, text: str) -> MeterId:
        """Take the id from the start of any of our unique ids."""
        ieee, endpoint, *_ = text.split("-")
        return cls(ieee, int(endpoint))


class MeterError(Exception):
    """Talking to a meter failed."""


class UnreachableError(MeterError):
    """Nothing was sent: there is no radio, or the link cannot carry requests."""


class NoAnswerError(MeterError):
    """A request went out, or may have, and no answer came."""


class NotDeliveredError(NoAnswerError):
    """A sleeping meter did not get a request, which may go when it listens again."""


class RefusedError(MeterError):
    """The meter answered with a ZCL status other than success."""

    def __init__(self, status: int) -> None:
        super().__init__(f"refused with status {status:#04x}")
        self.status = status


class LinkKind(StrEnum):
    LIVE = auto()
    """It can be asked."""
    LOCAL = auto()
    """Values only arrive, as from a quirk that stands in for the cluster."""
    MIRRORED = auto()
    """It pushes values to us, and hears us only when it asks."""


class Rates(NamedTuple):
    """What a gateway says that the supply costs now. None where it does not say."""

    standing_charge: Fraction | None = None
    """A day."""
    currency: str | None = None
    """An ISO code; None is the home's."""


class Link:
    """The way to one meter. Its source hands each reading to `Meter.receive`.

    Prices and messages that come in no frame go to `Meter.commands`.
    """

    kind = LinkKind.LOCAL
    sleepy = False
    clusters: frozenset[int] = frozenset()
    """The clusters that the meter serves."""
    constants: Mapping[int, Raw] = {}
    """Attributes that are fixed, and need no read."""
    rates = Rates()
    """Whoever changes them emits `Meter.changed`."""
    judges_presence = False
    """Its source says when the meter is away, rather than the meter's rhythm."""
    most_intervals = 12
    """What one answer can hold of a log, where no frame decides that."""

    @property
    def polls_fast(self) -> bool:
        """Whether the demand can be had every few seconds."""
        return self.kind is LinkKind.LIVE

    async def read(self, attribute_ids: Sequence[int]) -> None:
        """Have these received, or refused, just now."""
        raise RefusedError(Status.UNSUP_GENERAL_COMMAND)

    async def request(self, command: Command) -> Command | None:
        """Carry out a command, and return its response if it has one."""
        raise RefusedError(Status.UNSUP_CLUSTER_COMMAND)

    def share(self, attribute_id: int) -> None:
        """Let the device's own integration show our latest reading too."""

    def close(self) -> None:
        """The meter has no more use for this link."""
