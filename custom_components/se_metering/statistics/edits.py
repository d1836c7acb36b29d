"""Tells of imports and of adjustments by hand, for which the recorder has no event."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
import math
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..util.signal import Signal
from .hooks import StatisticMetaData, get_instance
from .recorder import has_recorder


def _imported(
    metadata: StatisticMetaData, stats: Any, *_: Any, **__: Any
) -> tuple[str, float]:
    # An iterator is the recorder's to use up.
    starts = [e["start"].timestamp() for e in stats] if isinstance(stats, list) else [0]
    return metadata["statistic_id"], min(starts, default=math.inf)


def _adjusted(
    statistic_id: str, start_time: datetime, *_: Any, **__: Any
) -> tuple[str, float]:
    return statistic_id, start_time.timestamp()


class Edits(NamedTuple):
    """Somebody has queued a change to a statistic's rows, from a time on."""

    imports: Signal[str, float]
    adjustments: Signal[str, float]


@singleton(HassKey[Edits](f"{DOMAIN}.edits"))
def get_edits(hass: HomeAssistant) -> Edits:
    edits = Edits(Signal(), Signal())

    def watch(
        name: str, read: Callable[..., tuple[str, float]], signal: Signal[str, float]
    ) -> None:
        original = getattr(recorder := get_instance(hass), name)

        def watched(*args: Any, **kwargs: Any) -> Any:
            result = original(*args, **kwargs)
            # Nothing of ours may fail another integration's call.
            with suppress(AttributeError, LookupError, TypeError):
                hass.loop.call_soon_threadsafe(signal.emit, *read(*args, **kwargs))
            return result

        setattr(recorder, name, watched)

    if has_recorder(hass):
        watch("async_import_statistics", _imported, edits.imports)
        watch("async_adjust_statistics", _adjusted, edits.adjustments)
    return edits
