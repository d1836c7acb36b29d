"""When a node's receiver is on."""

import asyncio
from collections.abc import Callable


class Sleep:
    """Always awake, polling its parent, or deaf between wakes."""

    def __init__(self, poll_interval: float | None = None) -> None:
        # None is a receiver that is always on.
        self.poll_interval = poll_interval
        # A deep sleeper does not poll, so what is sent to it is lost.
        self.deep = False
        # How long it stays awake after each frame that it sends or hears.
        self.listen_time = 2.0
        self.frames_missed = 0
        self.on_wake: list[Callable[[], object]] = []
        self._awake_until = 0.0

    @property
    def is_sleepy(self) -> bool:
        """Whether the receiver is ever off."""
        return self.deep or self.poll_interval is not None

    @property
    def is_awake(self) -> bool:
        """Whether a frame would be heard at once."""
        return not self.is_sleepy or _now() < self._awake_until

    @property
    def is_deaf(self) -> bool:
        """Whether a frame would be lost."""
        return self.deep and not self.is_awake

    def time_to_next_poll(self) -> float:
        """Return how long the parent has to hold a frame."""
        if self.is_awake or not self.poll_interval:
            return 0.0
        return -(_now() - self._awake_until) % self.poll_interval

    def stay_awake(self, seconds: float | None = None) -> None:
        """Keep the receiver on for at least this long."""
        if self.is_sleepy:
            until = _now() + (self.listen_time if seconds is None else seconds)
            self._awake_until = max(self._awake_until, until)

    def wake(self, seconds: float | None = None) -> None:
        """Wake up and do what waits for that, such as reporting."""
        self.stay_awake(seconds)
        for callback in list(self.on_wake):
            callback()

    def doze_off(self) -> None:
        """Turn the receiver off now."""
        self._awake_until = _now()


def _now() -> float:
    return asyncio.get_running_loop().time()
