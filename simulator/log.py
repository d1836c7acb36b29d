"""The record of what went over the air."""

from dataclasses import dataclass
from enum import StrEnum

from .frames import COORDINATOR, Frame, General
from .node import Node


class Fate(StrEnum):
    """What became of a frame."""

    DELIVERED = "delivered"
    LOST = "lost"
    TOO_LONG = "too_long"
    UNREACHABLE = "unreachable"
    ASLEEP = "asleep"


@dataclass(frozen=True, slots=True, kw_only=True)
class LoggedFrame(Frame):
    """A frame with its time, its fate and the node that sent or was sent it."""

    time: float
    node: Node | None
    fate: Fate

    @property
    def from_stick(self) -> bool:
        """Whether the coordinator sent it."""
        return self.source == COORDINATOR

    @property
    def is_request(self) -> bool:
        """Whether the coordinator sent it for any reason but a general answer."""
        if not self.from_stick:
            return False
        if self.is_zdo:
            return not self.cluster & 0x8000
        return not ((message := self.zcl) and message.is_general_response)

    @property
    def read_ids(self) -> list[int]:
        """The attributes that it asks for, if it is a Read Attributes."""
        message = self.zcl
        if not message or not message.general or message.command != General.READ:
            return []
        ids = message.payload
        return [int.from_bytes(ids[i : i + 2], "little") for i in range(0, len(ids), 2)]


class FrameLog(list[LoggedFrame]):
    """Frames in order of sending. Each filter returns another log."""

    def where(
        self,
        node: Node | None = None,
        *,
        cluster: int | None = None,
        general: int | None = None,
        command: int | None = None,
        since: float | None = None,
    ) -> FrameLog:
        """Filter by node, cluster, general or cluster command, and Unix time."""

        def is_command(frame: Frame, is_general: bool, wanted: int | None) -> bool:
            if wanted is None:
                return True
            zcl = frame.zcl
            return bool(zcl and zcl.general == is_general and zcl.command == wanted)

        return FrameLog(
            frame
            for frame in self
            if (node is None or frame.node is node)
            and (cluster is None or frame.cluster == cluster)
            and (since is None or frame.time >= since)
            and is_command(frame, True, general)
            and is_command(frame, False, command)
        )

    @property
    def sent(self) -> FrameLog:
        """Everything the coordinator sent."""
        return FrameLog(frame for frame in self if frame.from_stick)

    @property
    def received(self) -> FrameLog:
        """Everything the nodes sent."""
        return FrameLog(frame for frame in self if not frame.from_stick)

    @property
    def requests(self) -> FrameLog:
        """What the coordinator sent, less ZDO, general and default responses."""
        return FrameLog(frame for frame in self if frame.is_request)
