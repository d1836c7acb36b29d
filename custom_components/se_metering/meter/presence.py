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
_SHORTEST_GAP = 60.0
_LONGEST_GAP = 26 * 3600.0
_GAPS_KEPT = 16
_GAPS_FOR_A_RHYTHM = 3
_MISSED_BEATS = 2.5
_LEAST_PATIENCE = 600.0
_LEAST_SLEEPY_PATIENCE = 3 * 3600.0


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

    def heard(self, now: float) -> None:
        silence, self.heard_at = now - (self.heard_at or now), now
        if self.asking:
            self.answers_asleep |= silence > _LEAST_PATIENCE
            return
        self.speaks_up = True
        if self._spoke_at is not None and now - self._spoke_at >= _SHORTEST_GAP:
            gap = min(now - self._spoke_at, _LONGEST_GAP)
            self.gaps = [*self.gaps[1 - _GAPS_KEPT :], round(gap)]
        self._spoke_at = now

    def failed(self, now: float) -> None:
        self.failures += 1
        self.failed_at = now

    def is_awake(self, now: float) -> bool:
        return now - self.heard_at < AWAKE_FOR

    def overdue_at(self, *, sleepy: bool) -> float:
        """When its silence has lasted longer than its rhythm explains."""
        if not sleepy:
            patience = max(_LEAST_PATIENCE, _MISSED_BEATS * max(self.gaps, default=0))
        elif len(self.gaps) < _GAPS_FOR_A_RHYTHM and not self.answers_asleep:
            # It may turn out to report once a day.
            patience = _MISSED_BEATS * _LONGEST_GAP
        else:
            patience = max(
                _LEAST_SLEEPY_PATIENCE, _MISSED_BEATS * max(self.gaps, default=0)
            )
        return self.heard_at + patience

    def retry_at(self, *, sleepy: bool) -> float:
        """When to ask again after failures; sooner if it has been heard since."""
        if not self.failures:
            return 0.0
        longest = LONGEST_SLEEPY_RETRY if sleepy else LONGEST_RETRY
        if self.heard_at > self.failed_at:
            longest = FIRST_RETRY if self.failures < _EAGER_RETRIES else LONGEST_RETRY
        return self.failed_at + backoff(self.failures, FIRST_RETRY, longest)
