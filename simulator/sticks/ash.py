"""The stick's side of ASH, the serial link under EZSP, as bellows speaks it."""

from collections import deque
from collections.abc import Callable
import re

from bellows import ash
from bellows.types import NcpResetCode, uint8_t

_VERSION = uint8_t(2)
_CANCEL = b"\x1a"
_RESERVED = re.compile(b"[\x7e\x7d\x11\x13\x18\x1a]")
_ESCAPED = re.compile(b"\x7d(.)", re.DOTALL)
# Frames that may await their acknowledgement; bellows' buffer holds no more.
_WINDOW = 5


class AshLink:
    """Numbers, acknowledges and escapes frames. Over a socket none is lost."""

    def __init__(
        self,
        write: Callable[[bytes], None],
        on_reset: Callable[[], None],
        on_data: Callable[[bytes], None],
    ) -> None:
        self._write = write
        self._on_reset = on_reset
        self._on_data = on_data
        self._waiting: deque[bytes] = deque()
        self._connected = False
        self._expected = self._next = self._acknowledged = 0

    @property
    def backlog(self) -> int:
        """How many frames wait for room in the window."""
        return len(self._waiting)

    def receive(self, chunk: bytes) -> None:
        """Take the bytes between two flags. Only a reset opens the link."""
        escaped = chunk.rpartition(_CANCEL)[2]
        try:
            frame = ash.parse_frame(
                _ESCAPED.sub(lambda found: bytes([found[1][0] ^ 0x20]), escaped)
            )
        except ash.ParsingError, IndexError:
            return
        if isinstance(frame, ash.RstFrame):
            self._reset()
        elif self._connected and isinstance(frame, ash.AckFrame | ash.DataFrame):
            self._acknowledged = frame.ack_num
            if isinstance(frame, ash.DataFrame):
                self._take(frame)
            self._flush()

    def send(self, data: bytes) -> None:
        """Send an EZSP frame as soon as the window has room."""
        self._waiting.append(data)
        self._flush()

    def _reset(self) -> None:
        self._waiting.clear()
        self._connected = True
        self._expected = self._next = self._acknowledged = 0
        self._on_reset()
        self._emit(ash.RStackFrame(_VERSION, NcpResetCode.RESET_SOFTWARE))

    def _take(self, frame: ash.DataFrame) -> None:
        sent_before = self._next
        if frame.frm_num == self._expected:
            self._expected = (self._expected + 1) % 8
            self._on_data(frame.ezsp_frame)
        # An answer carries the acknowledgement.
        if self._next == sent_before:
            self._emit(ash.AckFrame(0, False, self._expected))

    def _flush(self) -> None:
        while self._waiting and (self._next - self._acknowledged) % 8 < _WINDOW:
            data = self._waiting.popleft()
            self._emit(ash.DataFrame(self._next, False, self._expected, data))
            self._next = (self._next + 1) % 8

    def _emit(self, frame: ash.AshFrame) -> None:
        self._write(
            _RESERVED.sub(
                lambda found: bytes([0x7D, found[0][0] ^ 0x20]), frame.to_bytes()
            )
        )
