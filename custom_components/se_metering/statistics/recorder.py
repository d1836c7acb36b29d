"""Our sensors as the registry and the recorder know them."""

import asyncio
from functools import partial

from homeassistant.components.recorder.models import StatisticMetaData
from homeassistant.components.recorder.statistics import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    get_metadata,
)
from homeassistant.components.recorder.tasks import SynchronizeTask
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.recorder import get_instance

from ..const import DOMAIN
from ..meter.link import MeterId
from ..protocol.attribute import attribute_key
from ..protocol.scale import Dimension
from ..units import BASE_UNITS


def has_recorder(hass: HomeAssistant) -> bool:
    return "recorder" in hass.config.components


@callback
def sensor_id(hass: HomeAssistant, meter_id: MeterId, attribute_id: int) -> str | None:
    unique_id = f"{meter_id}-{attribute_key(attribute_id)}"
    return er.async_get(hass).async_get_entity_id(Platform.SENSOR, DOMAIN, unique_id)


def unit_class_of(dimension: Dimension) -> str | None:
    unit = BASE_UNITS[dimension]
    return STATISTIC_UNIT_TO_UNIT_CONVERTER[unit].UNIT_CLASS if unit else None


async def committed(hass: HomeAssistant) -> None:
    """Wait until all that is queued for the recorder is in its database."""
    # async_block_till_done returns early while the last task is being run.
    done: asyncio.Future[None] = hass.loop.create_future()
    get_instance(hass).queue_task(SynchronizeTask(done))
    await done


async def metadata_of(
    hass: HomeAssistant, statistic_id: str
) -> StatisticMetaData | None:
    """Asked after all that is queued for the recorder has been done."""
    recorder = get_instance(hass)
    await committed(hass)
    found = await recorder.async_add_executor_job(
        partial(get_metadata, hass, statistic_ids={statistic_id})
    )
    return found[statistic_id][1] if found else None
