"""What a Zigbee link adds to any other: frames, and bindings."""

from abc import ABC, abstractmethod
from contextlib import AbstractAsyncContextManager, nullcontext

from ...protocol.zcl import FRAME_SIZE, HEADER_SIZE, Frame
from ...util.signal import Signal
from ..link import Link, LinkKind


class ZclLink(Link, ABC):
    """Carries frames to one meter, and hands what comes back to its `Meter`."""

    kind = LinkKind.LIVE
    bound = False
    """Reports of this endpoint are known to come to us."""
    frame_size = FRAME_SIZE
    reply_timeout = 8.0

    @property
    def payload_size(self) -> int:
        return self.frame_size - HEADER_SIZE

    @abstractmethod
    def next_sequence(self) -> int:
        """A ZCL sequence number for a request, whose reply will then be ours."""

    @abstractmethod
    async def send(self, cluster: int, frame: Frame) -> None:
        """Send a frame once. Raises NoAnswerError if the radio says it was lost."""

    async def until_listening(self, cluster: int, frame: Frame) -> None:
        """Wait, for hours if need be, until the meter can be sent this frame."""

    def keep_awake(self) -> AbstractAsyncContextManager[object]:
        """While this is held, a sleepy meter that checks in is told to stay."""
        return nullcontext()


class BindingLink(ZclLink):
    """A link to a meter that can be told where to send what it has to say."""

    comes_set_up = True
    """Its source binds the Metering cluster and has the main attributes reported."""
    announced: Signal[()]
    """The device says that it has joined again, as after a power cut or a reset."""

    @abstractmethod
    async def bind(self, cluster: int) -> None:
        """Bind a cluster to us. Raises NoAnswerError; a refusal is an answer."""
