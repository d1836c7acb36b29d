"""The levels that an entity can take."""

import math
from typing import NamedTuple

from .rules import MAXIMUM

EPSILON = 1e-6


class Steps(NamedTuple):
    """Levels from 0 to 100, `size` apart. The default is a switch."""

    size: float = MAXIMUM
    lowest_share: float = 0
    """Of the full power, at level 0: a charger of 6 to 16 A still draws 6/16."""

    def floor(self, level: float) -> float:
        """The highest level that the entity can take without passing this one."""
        if level >= MAXIMUM - EPSILON:
            return MAXIMUM
        return max(0, math.floor(level / self.size + EPSILON)) * self.size

    def ceil(self, level: float) -> float:
        return min(MAXIMUM, math.ceil(level / self.size - EPSILON) * self.size)

    def share(self, level: float) -> float:
        """How much of the full power is drawn at a level, above that of level 0."""
        return (1 - self.lowest_share) * self.floor(level) / MAXIMUM

    def level_for(self, share: float) -> float:
        """The highest level that draws no more than a share."""
        return self.floor(MAXIMUM * share / (1 - self.lowest_share))
