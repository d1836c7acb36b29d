"""What a meter has shown that it cannot take. Relearnt after each start."""

from dataclasses import dataclass, field

from ..util.backoff import backoff

LIMIT_LIFETIME = 86400.0
"""Lost frames can fake a limit, so none is believed for longer than this."""
FIRST_PAUSE = 60.0
LONGEST_PAUSE = 600.0


@dataclass(slots=True)
class ReadLimits:
    unanswered_checks: int = 0
    """Each makes the next check for life ask another question."""
    _most: int = 0
    _most_until: float = 0.0
    _silent: dict[int, tuple[int, float]] = field(default_factory=dict)
    """Attributes whose reads go unanswered: how often, and the pause's end."""

    def most_per_read(self, now: float) -> int | None:
        return self._most if now < self._most_until else None

    def limit_reads(self, most: int, now: float) -> None:
        self._most = min(most, self.most_per_read(now) or most)
        self._most_until = now + LIMIT_LIFETIME

    def is_silent(self, attribute_id: int) -> bool:
        return attribute_id in self._silent

    def paused_until(self, attribute_id: int) -> float:
        return self._silent[attribute_id][1] if attribute_id in self._silent else 0.0

    def pause(
        self, attribute_id: int, now: float, longest: float = LONGEST_PAUSE
    ) -> None:
        times = self._silent.get(attribute_id, (0, 0.0))[0] + 1
        self._silent[attribute_id] = times, now + backoff(times, FIRST_PAUSE, longest)

    def answered(self, attribute_id: int) -> None:
        self._silent.pop(attribute_id, None)
