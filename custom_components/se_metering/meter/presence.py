"""Whether a meter is there, judged by its own rhythm."""

from dataclasses import dataclass, field

from ..util.backoff import backoff

AWAKE_FOR = 3.0
"""Seconds after a frame during which a sleepy meter is taken to be listening."""
FIRST_RETRY = 30.0
LONGEST_RETRY = 1800.0
LONGEST_SLEEPY_RETRY = 6 * 3600.0
FAILURES_UNTIL_AWAY = 2

_EAGER_RETRIES = 12
"""A meter that talks but never answers is not asked after every frame for ever."""
_SHORTEST_GAP = 55.0
_LONGEST_GAP = 26 * 3600.0
_FIRST_GAPS, _GAPS_KEPT = 8, 32
_GAP_PERIOD = 6 * 3600.0
"""After the first few, only the longest gap of each period is kept."""
_GAPS_FOR_A_RHYTHM = 3
_TIME_FOR_A_RHYTHM = _FIRST_GAPS * _SHORTEST_GAP
_MOST_OUTAGES = 2
"""Long gaps that come more often than this in a week are the meter's habit."""
_SHORTEST_OUTAGE = 1000.0
_MISSED_BEATS = 2.5
_LATE_BEAT = 1.5
_LEAST_PATIENCE, _MOST_PATIENCE = 600.0, 1350.0
"""With a meter that always listens, and so can be asked."""
_LEAST_SLEEPY_PATIENCE = 1200.0
_POLLED_SLEEPY_PATIENCE = 3600.0


@dataclass(slots=True)
class Presence:
    heard_at: float = 0.0
    gaps: list[float] = field(default_factory=list)
    """The latest pauses between frames that we had not asked for."""
    speaks_up: bool = False
    """It has sent something unasked."""
    answers_asleep: bool = False
    """It has answered after a long silence, so it can be asked if it is there."""
    asking: bool = False
    failures: int = 0
    failed_at: float = 0.0
    _spoke_at: float | None = None
    _period_ends_at: float = 0.0

    def heard(self, now: float) -> None:
        silence, self.heard_at = now - (self.heard_at or now), now
        if self.asking:
            self.answers_asleep |= silence > _LEAST_PATIENCE
            return
        self.speaks_up = True
        if self._spoke_at is None:
            self._spoke_at = now
        elif (gap := now - self._spoke_at) >= _SHORTEST_GAP:
            self._spoke_at = now
            self._note_gap(round(min(gap, _LONGEST_GAP)), now)

    def _note_gap(self, gap: float, now: float) -> None:
        if len(self.gaps) < _FIRST_GAPS or now >= self._period_ends_at:
            self.gaps = [*self.gaps[1 - _GAPS_KEPT :], gap]
            self._period_ends_at = now + _GAP_PERIOD
        elif gap > self.gaps[-1]:
            self.gaps[-1] = gap

    def listen_anew(self) -> None:
        """The time without a link was no pause of the meter's."""
        self._spoke_at = None

    def failed(self, now: float) -> None:
        self.failures += 1
        self.failed_at = now

    def is_awake(self, now: float) -> bool:
        return now - self.heard_at < AWAKE_FOR

    @property
    def rhythm(self) -> float | None:
        """The longest pause that is usual, once there is enough to go by."""
        gaps = sorted(self.gaps, reverse=True)
        if len(gaps) < _GAPS_FOR_A_RHYTHM or sum(gaps) < _TIME_FOR_A_RHYTHM:
            return None
        for outages in range(min(_MOST_OUTAGES, len(gaps) - _GAPS_FOR_A_RHYTHM), 0, -1):
            if gaps[outages - 1] > max(_SHORTEST_OUTAGE, _MISSED_BEATS * gaps[outages]):
                return gaps[outages]
        return gaps[0]

    def patience(self, *, sleepy: bool) -> float:
        """The seconds of silence that its rhythm explains."""
        rhythm = self.rhythm
        if not sleepy:
            usual = rhythm or max(self.gaps, default=0)
            return min(max(_MISSED_BEATS * usual, _LEAST_PATIENCE), _MOST_PATIENCE)
        if rhythm is None:
            # It may turn out to report once a day.
            daily = _MISSED_BEATS * _LONGEST_GAP
            return _POLLED_SLEEPY_PATIENCE if self.answers_asleep else daily
        beats = _LATE_BEAT if self.answers_asleep else _MISSED_BEATS
        return max(beats * rhythm, _LEAST_SLEEPY_PATIENCE)

    def retry_at(self, *, sleepy: bool) -> float:
        """When to ask again after failures; sooner if it has been heard since."""
        if not self.failures:
            return 0.0
        longest = LONGEST_SLEEPY_RETRY if sleepy else LONGEST_RETRY
        if self.heard_at > self.failed_at:
            longest = FIRST_RETRY if self.failures < _EAGER_RETRIES else LONGEST_RETRY
        return self.failed_at + backoff(self.failures, FIRST_RETRY, longest)
