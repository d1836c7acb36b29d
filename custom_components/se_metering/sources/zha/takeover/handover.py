"""Moves an entity id and its statistics between ZHA's sensor and ours.

The registry and the recorder are written at different moments, so a stop can leave
any mix of before and after. Each step here looks at what is, and can be run again.
"""

import asyncio
from datetime import UTC, datetime
import math

from homeassistant.components.recorder.db_schema import StatisticsShortTerm
from homeassistant.components.recorder.models import StatisticData
from homeassistant.components.recorder.statistics import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    async_update_statistics_metadata,
    get_last_short_term_statistics,
)
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from ....const import ZHA_DOMAIN
from ....meter.link import MeterId
from ....meter.meter import Meter
from ....meter.scaling import Scaling
from ....meter.settings import Settings
from ....protocol.attribute import Quantity
from ....storage.recorder import has_recorder, metadata_of, rows_of, sensor_id
from ....units import BASE_UNITS
from .store import Takeover

_RELEASE_TIMEOUT = 10
_BEGINNING = datetime(2000, 1, 1, tzinfo=UTC)


def zha_sensor_id(hass: HomeAssistant, takeover: Takeover) -> str | None:
    return er.async_get(hass).async_get_entity_id(
        Platform.SENSOR, ZHA_DOMAIN, takeover.zha_unique_id
    )


def our_sensor_id(hass: HomeAssistant, takeover: Takeover) -> str | None:
    return sensor_id(hass, MeterId.parse(takeover.meter), takeover.attribute_id)


async def take(hass: HomeAssistant, takeover: Takeover) -> None:
    registry, ours = er.async_get(hass), our_sensor_id(hass, takeover)
    if ours is None:
        return
    if zha_sensor_id(hass, takeover) == takeover.entity_id:
        # Disabled first, so that its recorded states end. The last one would otherwise
        # count as current when it comes back, and the way from there as use.
        registry.async_update_entity(
            takeover.entity_id, disabled_by=er.RegistryEntryDisabler.INTEGRATION
        )
        await _released(hass, takeover.entity_id)
        registry.async_update_entity(
            takeover.entity_id, new_entity_id=takeover.parked_id
        )
        if has_recorder(hass):
            get_instance(hass).async_clear_statistics([ours])
        registry.async_update_entity(ours, new_entity_id=takeover.entity_id)
        ours = takeover.entity_id
        _move_statistics(hass, takeover.parked_id, ours)
    elif ours == takeover.own_id and not registry.async_is_registered(
        takeover.entity_id
    ):
        # The registry was saved between the two renames.
        if has_recorder(hass):
            get_instance(hass).async_clear_statistics([ours])
        ours = registry.async_update_entity(
            ours, new_entity_id=takeover.entity_id
        ).entity_id
    await _reunite(hass, takeover.parked_id, ours)


async def give_back(hass: HomeAssistant, takeover: Takeover) -> None:
    registry, theirs = er.async_get(hass), zha_sensor_id(hass, takeover)
    if theirs is None:
        return
    if our_sensor_id(hass, takeover) == takeover.entity_id:
        registry.async_update_entity(takeover.entity_id, new_entity_id=takeover.own_id)
        await _released(hass, takeover.entity_id)
    elif theirs != takeover.entity_id and has_recorder(hass):
        # Our sensor has gone with its meter: move its records as a rename would.
        await _released(hass, takeover.entity_id)
        _move_statistics(hass, takeover.entity_id, takeover.own_id)
        get_instance(hass).async_update_states_metadata(
            takeover.entity_id, takeover.own_id
        )
    if theirs != takeover.entity_id:
        await _released(hass, takeover.entity_id)
        registry.async_update_entity(
            theirs, new_entity_id=takeover.entity_id, disabled_by=None
        )
    await _reunite(hass, takeover.own_id, takeover.entity_id)
    if (
        takeover.last_row
        and has_recorder(hass)
        and (metadata := await metadata_of(hass, takeover.entity_id))
    ):
        start, state, total = takeover.last_row
        row = StatisticData(
            start=dt_util.utc_from_timestamp(start), state=state, sum=total
        )
        get_instance(hass).async_import_statistics(metadata, [row], StatisticsShortTerm)
        await get_instance(hass).async_block_till_done()


async def row_for_zha(
    hass: HomeAssistant, takeover: Takeover, meter: Meter
) -> list[float] | None:
    """ZHA knows no offset or correction, and would book the difference as use.

    So the last row's state is restated as ZHA would have shown it.
    """
    known = meter.known
    guard = known.guards.get(takeover.attribute_id)
    uncorrected = Scaling(known.values, known.unsupported, Settings()).scale(
        Quantity.SUMMATION
    )
    if not (
        guard
        and uncorrected
        and uncorrected.dimension is guard.dimension
        and has_recorder(hass)
    ):
        return None
    unbooked = guard.jump + sum(
        jump.amount
        for jump in known.jumps
        if jump.attribute_id == takeover.attribute_id
    )
    shift = float(guard.count * uncorrected.step - guard.total + unbooked)
    if not shift or (metadata := await metadata_of(hass, takeover.entity_id)) is None:
        return None
    found = await get_instance(hass).async_add_executor_job(
        get_last_short_term_statistics,
        hass,
        1,
        takeover.entity_id,
        False,
        {"state", "sum"},
    )
    if base := BASE_UNITS[guard.dimension]:
        shift = STATISTIC_UNIT_TO_UNIT_CONVERTER[base].convert(
            shift, base, metadata["unit_of_measurement"]
        )
    return next(
        (
            [row["start"], (row["state"] or 0) + shift, row["sum"] or 0]
            for row in found.get(takeover.entity_id, ())
        ),
        None,
    )


async def _released(hass: HomeAssistant, entity_id: str) -> None:
    """A renamed entity gives up its state a few turns of the loop later."""
    async with asyncio.timeout(_RELEASE_TIMEOUT):
        while not hass.states.async_available(entity_id):  # noqa: ASYNC110
            await asyncio.sleep(0.01)


def _move_statistics(hass: HomeAssistant, source: str, target: str) -> None:
    if has_recorder(hass):
        async_update_statistics_metadata(hass, source, new_statistic_id=target)


async def _begins_at(hass: HomeAssistant, statistic_id: str) -> float:
    hours = await rows_of(hass, statistic_id, _BEGINNING, "hour")
    minutes = await rows_of(hass, statistic_id, _BEGINNING, "5minute")
    if minutes and (not hours or minutes[0]["start"] < hours[0]["end"]):
        return minutes[0]["start"]
    return hours[0]["start"] if hours else math.inf


async def _reunite(hass: HomeAssistant, source: str, target: str) -> None:
    """Bring the history from `source` to `target`. The older series is the history."""
    if not has_recorder(hass) or await metadata_of(hass, source) is None:
        return
    if await _begins_at(hass, source) < await _begins_at(hass, target):
        get_instance(hass).async_clear_statistics([target])
        _move_statistics(hass, source, target)
        await get_instance(hass).async_block_till_done()
