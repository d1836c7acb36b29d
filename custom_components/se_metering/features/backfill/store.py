"""How far each meter's log has been imported. The intervals are in `intervals`."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from pathlib import Path

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR

from ...const import DOMAIN
from ...history.clock import LogClock
from ...history.prices import OwnPrice
from ...history.scale_change import ScaleChange
from ...history.series import Channel
from ...meter.link import MeterId
from ...protocol.scale import Scale
from ...storage.records import RecordStore


class LogKind(StrEnum):
    PROFILE = auto()
    SAMPLES = auto()


@dataclass(slots=True)
class ChannelState:
    kind: LogKind | None = None
    """None until the meter has sent an interval."""
    refused: bool = False
    """The meter says that it keeps no such log."""
    seconds: int = 0
    complete_until: int = 0
    """All that the meter had before this time is stored."""
    checked_at: int = 0
    misses: int = 0
    """Looks in a row that failed or found no log."""
    published: dict[str, int] = field(default_factory=dict)
    """The size of each file when the statistics were last brought up to date."""
    published_as: str = ""
    """The settings that they were worked out with."""


@dataclass(slots=True)
class Repricing:
    """What it takes to undo one."""

    id: str
    since: int
    at: int
    prices: dict[Channel, list[OwnPrice]]
    """As they would be without it, so they follow each later change of a price."""
    unpriced: dict[Channel, dict[int, int]]
    """The hours' costs that those prices could not give again."""


@dataclass(slots=True)
class HistoryState:
    channels: dict[Channel, ChannelState] = field(default_factory=dict)
    clock: LogClock = field(default_factory=LogClock)
    scale: Scale | None = None
    scale_seen_at: int = 0
    scale_change: ScaleChange | None = None
    prices: dict[Channel, list[OwnPrice]] = field(default_factory=dict)
    repricings: list[Repricing] = field(default_factory=list)


def history_folder(hass: HomeAssistant, scope: str = "") -> Path:
    return Path(hass.config.path(STORAGE_DIR, f"{DOMAIN}_history{scope}"))


def slug_of(meter_id: MeterId) -> str:
    return f"{meter_id.ieee.replace(':', '')}_{meter_id.endpoint}"


class HistoryStore(RecordStore[HistoryState]):
    NAME = "history"
    VERSION = 2
    """Version 1 opens as it is: it only lacks `repricings`."""
    KIND = HistoryState
