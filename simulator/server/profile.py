"""The interval log."""

from collections.abc import Mapping
from functools import partial

from custom_components.se_metering.protocol.clock import NOW
from custom_components.se_metering.protocol.commands import (
    GAP,
    GetProfile,
    GetProfileResponse,
    GetProfileStatus,
    IntervalChannel,
)
from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod

from ..cluster import Cluster
from ..request import Request
from .part import Part, Register

PERIOD, MAX_PERIODS = 0x000F, 0x0500
_RESPONSE_HEAD = 7


class LoadProfile(Part):
    """Answers GetProfile from the true totals. Intervals follow the meter's clock."""

    def __init__(
        self,
        cluster: Cluster,
        totals: Mapping[int, Register],
        period: int = ProfileIntervalPeriod.MINUTES_30,
        days: float = 35,
    ) -> None:
        """Take the total of each channel, and how many days the log holds."""
        super().__init__(cluster)
        self.totals = totals
        self.days = days
        # The true Unix times at which the intervals that were not captured end.
        self.gaps: set[float] = set()
        cluster[PERIOD] = int(period)
        self.support({MAX_PERIODS: 24})
        self.handle(GetProfile, self._get)

    def _get(self, command: GetProfile, request: Request) -> GetProfileResponse:
        period = ProfileIntervalPeriod(self.number(PERIOD))
        refusal = partial(
            GetProfileResponse, 0, profile_interval_period=period, intervals=()
        )
        if command.interval_channel not in IntervalChannel:
            return refusal(GetProfileStatus.UNDEFINED_INTERVAL_CHANNEL)
        if (total := self.totals.get(command.interval_channel)) is None:
            return refusal(GetProfileStatus.INTERVAL_CHANNEL_NOT_SUPPORTED)
        step = period.seconds
        newest = self.now() // step * step
        end = newest
        if command.end_time != NOW:
            end = min(newest, command.end_time // step * step)
        count = min(
            (end - newest + int(self.days * 86400)) // step,
            command.number_of_periods,
            self.number(MAX_PERIODS, 24),
            (request.room - _RESPONSE_HEAD) // 3,
        )
        if count <= 0:
            return refusal(GetProfileStatus.NO_INTERVALS_AVAILABLE)
        ends = (self.true_time(end - index * step) for index in range(count))
        intervals = tuple(
            GAP if at in self.gaps else total(at) - total(at - step) for at in ends
        )
        return GetProfileResponse(end, GetProfileStatus.SUCCESS, period, intervals)
