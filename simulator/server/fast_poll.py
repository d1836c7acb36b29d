"""Fast poll mode."""

from custom_components.se_metering.protocol.commands import (
    MAX_FAST_POLL_MINUTES,
    RequestFastPollMode,
    RequestFastPollModeResponse,
)

from ..cluster import Cluster
from ..request import Request
from .part import Part

SHORTEST_PERIOD = 0x000B


class FastPoll(Part):
    """Grants fast polling. A request during a grant does not move its end."""

    def __init__(self, cluster: Cluster) -> None:
        super().__init__(cluster)
        self.available = True
        self.end_time = 0
        self.support({0x000A: 30, SHORTEST_PERIOD: 5})
        self.handle(RequestFastPollMode, self._request)

    def _request(
        self, command: RequestFastPollMode, _: Request
    ) -> RequestFastPollModeResponse:
        if not self.available:
            return RequestFastPollModeResponse(0, 0)
        if self.end_time <= self.now():
            duration = 60 * min(command.duration, MAX_FAST_POLL_MINUTES)
            self.end_time = self.now() + duration
            self.node.sleep.stay_awake(duration)
        period = max(command.fast_poll_update_period, self.number(SHORTEST_PERIOD))
        return RequestFastPollModeResponse(period, self.end_time)
