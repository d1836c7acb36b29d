"""Our sensors as the registry and the recorder know them."""

from collections.abc import Collection

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..meter.link import MeterId
from ..protocol.attribute import attribute_key
from .hooks import (
    STATISTIC_UNIT_TO_UNIT_CONVERTER,
    StatisticMeanType,
    StatisticMetaData,
    get_instance,
    missing_hooks,
)
from .tables import in_transaction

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
    return bool(entry and not entry.disabled and (not wanted or wanted(entity_id)))


@callback
def sensor_id(hass: HomeAssistant, meter_id: MeterId, attribute_id: int) -> str | None:
    unique_id = f"{meter_id}-{attribute_key(attribute_id)}"
    return er.async_get(hass).async_get_entity_id(Platform.SENSOR, DOMAIN, unique_id)


def unit_class_of(unit: str | None) -> str | None:
    converter = STATISTIC_UNIT_TO_UNIT_CONVERTER.get(unit)
    return converter.UNIT_CLASS if converter else None


async def committed(hass: HomeAssistant) -> None:
    """Wait until all that is queued for the recorder is in its database."""
    # async_block_till_done returns early while the last task is being run.
    await in_transaction(hass, lambda _: None)


async def metadata_among(
    hass: HomeAssistant, statistic_ids: Collection[str]
) -> dict[str, tuple[int, StatisticMetaData]]:
    """With the recorder's numbers, after all that is queued for it has been done."""
    manager, names = get_instance(hass).statistics_meta_manager, set(statistic_ids)
    return await in_transaction(hass, lambda t: manager.get_many(t.session, names))


async def metadata_of(
    hass: HomeAssistant, statistic_id: str
) -> StatisticMetaData | None:
    found = await metadata_among(hass, [statistic_id])
    return found[statistic_id][1] if found else None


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
