"""Our sensors as the registry and the recorder know them."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
import math
from typing import Any

from homeassistant.components.sensor.const import SensorStateClass
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..meter.protection import SensorTotal
from ..meter.tally import Tally
from ..protocol.attribute import attribute_key
from ..protocol.scale import Dimension
from ..units import BASE_UNITS
from .hooks import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    StatisticMeanType,
    StatisticMetaData,
    get_instance,
    missing_hooks,
)
from .tables import in_transaction, unit_factor

TOTALS = (SensorStateClass.TOTAL, SensorStateClass.TOTAL_INCREASING)
LARGEST_TOTAL = 1e15
RESOLUTION = 0.0011
INCOMPATIBLE = "incompatible_recorder"
_MISSING = HassKey[list[str]](f"{DOMAIN}.{INCOMPATIBLE}")


@callback
def check_hooks(hass: HomeAssistant) -> None:
    """Once in each run of Home Assistant, before anything touches the recorder."""
    if missing := missing_hooks():
        hass.data[_MISSING] = missing
        ir.async_create_issue(
            hass,
            DOMAIN,
            INCOMPATIBLE,
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=INCOMPATIBLE,
            translation_placeholders={"missing": ", ".join(missing)},
        )


def lacks_hooks(hass: HomeAssistant) -> bool:
    """The recorder may well be running, and books whatever a sensor does."""
    return _MISSING in hass.data


def has_recorder(hass: HomeAssistant) -> bool:
    """One that we can work with."""
    return "recorder" in hass.config.components and not lacks_hooks(hass)


def is_recorded(hass: HomeAssistant, entity_id: str) -> bool:
    entry = er.async_get(hass).async_get(entity_id)
    wanted = get_instance(hass).entity_filter
    return not (entry and entry.disabled) and (not wanted or wanted(entity_id))


@callback
def sensor_id(hass: HomeAssistant, meter_id: MeterId, attribute_id: int) -> str | None:
    unique_id = f"{meter_id}-{attribute_key(attribute_id)}"
    return er.async_get(hass).async_get_entity_id(Platform.SENSOR, DOMAIN, unique_id)


@callback
def total_id(hass: HomeAssistant, meter: Meter, attribute_id: int) -> str | None:
    """The sensor with a register's true statistics: ours, or else a protected one."""
    if attribute_id in meter.unshown:
        return meter.protected[attribute_id]
    return sensor_id(hass, meter.id, attribute_id)


@callback
def tallies_of(hass: HomeAssistant, meter: Meter) -> dict[str, Tally]:
    """By the sensor whose statistics each is for."""
    known = meter.known
    ours = ((sensor_id(hass, meter.id, k), each) for k, each in known.tallies.items())
    theirs = ((meter.protected.get(k), e.tally) for k, e in known.protections.items())
    return {name: tally for name, tally in (*ours, *theirs) if name}


def recorded_total(state: State | None) -> SensorTotal | None:
    """What the recorder takes from a total's state, to a Wh or a litre."""
    if state is None:
        return None
    kind, unit = (
        state.attributes.get(k) for k in ("state_class", "unit_of_measurement")
    )
    if kind not in TOTALS or not (found := in_base_unit(unit)):
        return None
    try:
        value = float(state.state) * found[1]
    except ValueError:
        return None
    is_increasing = kind == SensorStateClass.TOTAL_INCREASING
    if not abs(value) < LARGEST_TOTAL or (is_increasing and value < 0):
        return None
    at = state.last_updated_timestamp
    return SensorTotal(at, value, is_increasing, RESOLUTION, found[0])


@lru_cache
def in_base_unit(unit: str | None) -> tuple[Dimension, float] | None:
    """For a unit of energy or volume, with its size."""
    for dimension in (Dimension.ENERGY, Dimension.VOLUME):
        if factor := unit_factor(unit, BASE_UNITS[dimension]):
            return dimension, factor
    return None


def unit_class_of(unit: str | None) -> str | None:
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    return converter.UNIT_CLASS if converter else None


async def committed(hass: HomeAssistant) -> None:
    """Wait until all that is queued for the recorder is in its database."""
    # async_block_till_done returns early while the last task is being run.
    await in_transaction(hass, lambda _: None)


async def metadata_of(
    hass: HomeAssistant, statistic_id: str
) -> StatisticMetaData | None:
    """After all that is queued for the recorder has been done."""
    found = await in_transaction(hass, lambda tables: tables.find(statistic_id))
    return found.metadata if found else None


async def begin_series(
    hass: HomeAssistant, entity_id: str, unit: str | None, *, is_total: bool
) -> None:
    """A sensor's statistic, as yet without rows."""
    metadata = StatisticMetaData(
        statistic_id=entity_id,
        source="recorder",
        name=None,
        has_sum=is_total,
        mean_type=StatisticMeanType.NONE if is_total else StatisticMeanType.ARITHMETIC,
        unit_class=unit_class_of(unit),
        unit_of_measurement=unit,
    )
    await in_transaction(hass, lambda tables: tables.create(metadata))


type _OnEdit = Callable[[str, float], None]
"""Is given a statistic whose rows somebody is changing, and from what time on."""


def watch_edits(hass: HomeAssistant, on_import: _OnEdit, on_adjust: _OnEdit) -> None:
    """The recorder has no event for either, so its calls are wrapped for good."""

    def imported(metadata: StatisticMetaData, stats: Any, *_: Any, **__: Any) -> None:
        # An iterator is the recorder's to use up.
        is_list = isinstance(stats, list)
        starts = [each["start"].timestamp() for each in stats] if is_list else [0]
        since = min(starts, default=math.inf)
        hass.loop.call_soon_threadsafe(on_import, metadata["statistic_id"], since)

    def adjusted(statistic_id: str, start_time: datetime, *_: Any, **__: Any) -> None:
        hass.loop.call_soon_threadsafe(on_adjust, statistic_id, start_time.timestamp())

    def wrap(name: str, tell: Callable[..., None]) -> None:
        original = getattr(recorder := get_instance(hass), name)

        def wrapped(*args: Any, **kwargs: Any) -> Any:
            result = original(*args, **kwargs)
            # Nothing of ours may fail another integration's call.
            with suppress(AttributeError, LookupError, TypeError):
                tell(*args, **kwargs)
            return result

        setattr(recorder, name, wrapped)

    if has_recorder(hass):
        wrap("async_import_statistics", imported)
        wrap("async_adjust_statistics", adjusted)
