"""Sampling sessions."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

from custom_components.se_metering.protocol.clock import NEVER, NOW
from custom_components.se_metering.protocol.commands import (
    GAP,
    NO_SAMPLE_ID,
    GetSampledData,
    GetSampledDataResponse,
    SampleType,
    StartSampling,
    StartSamplingResponse,
)
from custom_components.se_metering.protocol.zcl import Status

from ..cluster import Cluster
from ..request import Request
from .part import Part, Register

_RESPONSE_HEAD = 11


@dataclass
class Session:
    """Its first sample is taken one interval after its start."""

    start: int
    sample_type: int
    interval: int
    max_samples: int
    event_id: int | None = None
    """None marks a preconfigured session, which runs on and keeps the latest."""


class Sampling(Part):
    """Answers StartSampling and GetSampledData from the true values."""

    def __init__(
        self, cluster: Cluster, sources: Mapping[int, Register], capacity: int = 8
    ) -> None:
        """Take, by sample type, a total or the demand."""
        super().__init__(cluster)
        self.sources = sources
        self.capacity = capacity
        self.sessions: dict[int, Session] = {}
        # The true Unix times of the samples that were not captured.
        self.gaps: set[float] = set()
        self._last_event_id = -1
        self._ids = count(2)
        self.handle(StartSampling, self._start)
        self.handle(GetSampledData, self._get)

    def preconfigure(
        self,
        interval: int = 1800,
        days: float = 35,
        sample_id: int = 0,
        sample_type: int = SampleType.CONSUMPTION_DELIVERED,
    ) -> None:
        """Keep a log that nobody had to start."""
        kept = int(days * 86400) // interval
        self.sessions[sample_id] = Session(0, sample_type, interval, kept)

    def _start(
        self, command: StartSampling, request: Request
    ) -> StartSamplingResponse | int | None:
        if command.start_sampling_time == NEVER:
            return self._cancel(command.issuer_event_id)
        if command.issuer_event_id <= self._last_event_id:
            request.ignore()
            return None
        now = self.now()
        start = (
            now if command.start_sampling_time == NOW else command.start_sampling_time
        )
        if (
            start < now
            or command.sample_type not in self.sources
            or not (command.sample_request_interval and command.max_number_of_samples)
        ):
            return Status.INVALID_VALUE
        self._last_event_id = command.issuer_event_id
        if len(self.sessions) >= self.capacity:
            return StartSamplingResponse(NO_SAMPLE_ID)
        sample_id = next(self._ids)
        self.sessions[sample_id] = Session(
            start,
            command.sample_type,
            command.sample_request_interval,
            command.max_number_of_samples,
            command.issuer_event_id,
        )
        return StartSamplingResponse(sample_id)

    def _cancel(self, event_id: int) -> int:
        for sample_id, session in self.sessions.items():
            if session.event_id == event_id:
                del self.sessions[sample_id]
                return Status.SUCCESS
        return Status.NOT_FOUND

    def _get(
        self, command: GetSampledData, request: Request
    ) -> GetSampledDataResponse | int:
        session = self.sessions.get(command.sample_id)
        if session is None or session.sample_type != command.sample_type:
            return Status.NOT_FOUND
        step = session.interval
        times = range(session.start + step, self.now() + 1, step)
        if session.event_id is None:
            times = times[-session.max_samples :]
        else:
            times = times[: session.max_samples]
        skipped = len(range(times.start, command.earliest_sample_time, step))
        most = min(command.number_of_samples, (request.room - _RESPONSE_HEAD) // 3)
        if not (times := times[skipped : skipped + most]):
            return Status.NOT_FOUND
        return GetSampledDataResponse(
            command.sample_id,
            times[0],
            session.sample_type,
            # A day does not fit the field; British meters send all ones.
            min(step, 0xFFFF),
            tuple(self._sample(session, self.true_time(at)) for at in times),
        )

    def _sample(self, session: Session, at: float) -> int:
        source = self.sources[session.sample_type]
        if at in self.gaps:
            return GAP
        if session.sample_type == SampleType.INSTANTANEOUS_DEMAND:
            return source(at) & 0xFFFFFF
        return source(at) - source(at - session.interval)
