"""How far each meter's log has been imported. The intervals are in `intervals`."""

from dataclasses import asdict, dataclass, field
from enum import StrEnum, auto
import logging
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import STORAGE_DIR

from ..const import DOMAIN
from ..history.clock import LogClock
from ..history.prices import OwnPrice
from ..history.scale_change import ScaleChange
from ..history.series import Channel
from ..meter.link import MeterId
from ..protocol.scale import Scale
from .damage import DAMAGE, as_records, checked, fraction
from .intervals import decode_scale, encode_scale
from .paced import PacedStore

_LOGGER = logging.getLogger(__name__)

VERSION = 1
KEY = f"{DOMAIN}.history"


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
class HistoryState:
    channels: dict[Channel, ChannelState] = field(default_factory=dict)
    clock: LogClock = field(default_factory=LogClock)
    scale: Scale | None = None
    scale_seen_at: int = 0
    scale_change: ScaleChange | None = None
    prices: dict[Channel, list[OwnPrice]] = field(default_factory=dict)


def history_folder(hass: HomeAssistant) -> Path:
    return Path(hass.config.path(STORAGE_DIR, f"{DOMAIN}_history"))


def slug_of(meter_id: MeterId) -> str:
    return f"{meter_id.ieee.replace(':', '')}_{meter_id.endpoint}"


class HistoryStore:
    def __init__(self, hass: HomeAssistant) -> None:
        self._store = PacedStore(hass, VERSION, KEY, self._data)
        self.save_later = self._store.save_in
        self.async_save = self._store.async_save_now
        self.async_remove = self._store.async_remove
        self._states: dict[str, HistoryState] = {}
        self._damaged: dict[str, Any] = {}

    async def async_load(self) -> None:
        for key, record in as_records(await self._store.async_load(), KEY).items():
            if "damaged" in key:
                self._damaged[key] = record
                continue
            try:
                self._states[key] = checked(_decode(record))
            except DAMAGE:
                _LOGGER.exception("Setting aside a damaged record of %s", key)
                self._damaged[f"{key}-damaged"] = record

    def get(self, meter_id: MeterId) -> HistoryState:
        return self._states.setdefault(str(meter_id), HistoryState())

    def _data(self) -> dict[str, Any]:
        return self._damaged | {
            key: _encode(state)
            for key, state in self._states.items()
            if state.channels or state.prices
        }


def _encode(state: HistoryState) -> dict[str, Any]:
    change = state.scale_change
    return {
        "channels": {name.value: asdict(each) for name, each in state.channels.items()},
        "clock": asdict(state.clock),
        "scale": state.scale and encode_scale(state.scale),
        "scale_seen_at": state.scale_seen_at,
        "scale_change": change and asdict(change) | {"old": encode_scale(change.old)},
        "prices": {
            name.value: [
                [since, None if price is None else str(price)] for since, price in own
            ]
            for name, own in state.prices.items()
        },
    }


def _decode(record: dict[str, Any]) -> HistoryState:
    change = record["scale_change"]
    return HistoryState(
        {
            Channel(name): ChannelState(
                **each | {"kind": each["kind"] and LogKind(each["kind"])}
            )
            for name, each in record["channels"].items()
        },
        LogClock(**record["clock"]),
        record["scale"] and decode_scale(*record["scale"]),
        record["scale_seen_at"],
        change and ScaleChange(**change | {"old": decode_scale(*change["old"])}),
        {
            Channel(name): [
                OwnPrice(since, price and fraction(price)) for since, price in own
            ]
            for name, own in record["prices"].items()
        },
    )
