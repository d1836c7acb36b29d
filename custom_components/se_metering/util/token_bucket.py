"""A limit on how often something happens, which lets a burst through."""

import time


class TokenBucket:
    """Holds `burst` tokens, and gains one each `seconds_each`."""

    __slots__ = ("_burst", "_full_at", "_seconds_each")

    def __init__(self, burst: int, seconds_each: float) -> None:
        self._burst = burst
        self._seconds_each = seconds_each
        self._full_at = 0.0

    @property
    def wait(self) -> float:
        """Seconds until there is one to spend."""
        owed = self._full_at - time.monotonic()
        return max(owed - (self._burst - 1) * self._seconds_each, 0)

    def spend(self) -> None:
        """This may run into debt."""
        self._full_at = max(self._full_at, time.monotonic()) + self._seconds_each

    def take(self) -> bool:
        """Spend one if there is one."""
        now = time.monotonic()
        if self._full_at - now > (self._burst - 1) * self._seconds_each:
            return False
        self._full_at = max(self._full_at, now) + self._seconds_each
        return True
