"""What a meter needs from the world."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractAsyncContextManager, nullcontext
from enum import StrEnum, auto
from typing import NamedTuple

from ..protocol.values import Raw
from ..protocol.zcl import FRAME_SIZE, HEADER_SIZE, Frame


class MeterId(NamedTuple):
    """A Metering endpoint. It outlives zigpy's objects and ZHA's device."""

    ieee: str
    endpoint: int

    def __str__(self) -> str:
        return f"{self.ieee}-{self.endpoint}"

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
    """On the air: it can be asked."""
    LOCAL = auto()
    """A quirk stands in for the cluster: values only arrive."""
    MIRRORED = auto()
    """It pushes values to us, and hears us only when it asks."""


class Link(ABC):
    """Carries frames to one meter, and hands what comes back to its `Meter`."""

    kind = LinkKind.LIVE
    sleepy = False
    bound = False
    """Reports of this endpoint are known to come to us."""
    frame_size = FRAME_SIZE
    reply_timeout = 8.0
    clusters: frozenset[int] = frozenset()
    """The server clusters of the meter's endpoint."""
    constants: Mapping[int, Raw] = {}
    """Attributes that a quirk fixes, and that need no read."""

    @property
    def payload_size(self) -> int:
        return self.frame_size - HEADER_SIZE

    @abstractmethod
    def next_sequence(self) -> int:
        """A ZCL sequence number for a request, whose reply will then be ours."""

    @abstractmethod
    async def send(self, cluster: int, frame: Frame) -> None:
        """Send a frame once. Raises NoAnswerError if the radio says it was lost."""

    async def until_listening(self, cluster: int, frame: Frame) -> None:  # noqa: B027
        """Wait, for hours if need be, until the meter can be sent this frame."""

    def keep_awake(self) -> AbstractAsyncContextManager[object]:
        """While this is held, a sleepy meter that checks in is told to stay."""
        return nullcontext()
