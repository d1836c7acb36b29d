"""The Poll Control server, through which a sleepy device checks in."""

import struct

from zigpy.zcl.foundation import DataTypeId

from .attributes import Source
from .cluster import Cluster, Endpoint
from .request import Request
from .timers import Timer

POLL_CONTROL = 0x0020
CHECK_IN = 0x00
CHECK_IN_INTERVAL, FAST_POLL_TIMEOUT = 0x0000, 0x0003
QUARTERS = 4


class PollControl(Cluster):
    """Checks in with whatever is bound, and stays awake when asked to."""

    def __init__(self, check_in_interval: float = 3600) -> None:
        super().__init__(POLL_CONTROL)
        self._timer: Timer | None = None
        interval = round(check_in_interval * QUARTERS)
        self.define(CHECK_IN_INTERVAL, DataTypeId.uint32, interval, writable=True)
        self.define(0x0001, DataTypeId.uint32, 5 * QUARTERS)
        self.define(0x0002, DataTypeId.uint16, 2)
        self.define(FAST_POLL_TIMEOUT, DataTypeId.uint16, 10 * QUARTERS, writable=True)
        self.commands = {
            0x00: self._check_in_response,
            0x01: self._fast_poll_stop,
            # The poll intervals are accepted; the node keeps its own pace.
            0x02: lambda _: None,
            0x03: lambda _: None,
        }

    def attach(self, endpoint: Endpoint) -> None:
        """Become part of an endpoint, and start to check in."""
        super().attach(endpoint)
        self._schedule()

    def __setitem__(self, attribute: int, source: Source) -> None:
        super().__setitem__(attribute, source)
        if attribute == CHECK_IN_INTERVAL:
            self._schedule()

    def check_in(self) -> None:
        """Wake up and check in now."""
        if self.destinations():
            self.send(CHECK_IN)

    def _schedule(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        if seconds := int(self[CHECK_IN_INTERVAL]) / QUARTERS:
            self._timer = self.node.timers.every(seconds, self.check_in)

    def _check_in_response(self, request: Request) -> None:
        start, timeout = struct.unpack("<?H", request.payload)
        if start:
            quarters = timeout or int(self[FAST_POLL_TIMEOUT])
            self.node.sleep.stay_awake(quarters / QUARTERS)

    def _fast_poll_stop(self, _: Request) -> None:
        self.node.sleep.doze_off()
