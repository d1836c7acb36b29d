"""Which of ZHA's sensors shows the same total as one of ours."""

from collections.abc import Iterator
from enum import StrEnum, auto
from typing import NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ....const import ZHA_DOMAIN
from ....meter.meter import Meter
from ....protocol import attributes as ids
from ....statistics.recorder import sensor_id
from ....statistics.tables import unit_factor
from ....units import BASE_UNITS
from ..registry import zha_device

ZHA_SUFFIXES = {
    ids.SUMMATION_DELIVERED: "-summation_delivered",
    ids.SUMMATION_RECEIVED: "-summation_received",
} | {
    ids.FIRST_TIER + 2 * index: f"-tier{index + 1}_summation_delivered"
    for index in range(6)
}


class Refusal(StrEnum):
    NO_ZHA_SENSOR = auto()
    NO_VALUE = auto()
    UNITS_DIFFER = auto()
    FAILED = auto()


class Pair(NamedTuple):
    attribute_id: int
    theirs: er.RegistryEntry
    ours: str


def zha_totals(
    hass: HomeAssistant, meter: Meter
) -> Iterator[tuple[int, er.RegistryEntry]]:
    """The enabled ones, each with its attribute."""
    device = zha_device(hass, meter.id.ieee)
    for entry in (
        er.async_entries_for_device(er.async_get(hass), device.id) if device else ()
    ):
        if entry.platform == ZHA_DOMAIN and entry.unique_id.startswith(f"{meter.id}-"):
            for attribute_id, suffix in ZHA_SUFFIXES.items():
                if entry.unique_id.endswith(suffix):
                    yield attribute_id, entry


@callback
def pairs(hass: HomeAssistant, meter: Meter) -> list[Pair]:
    """Each total that both ZHA and we show."""
    return [
        Pair(attribute_id, theirs, ours)
        for attribute_id, theirs in zha_totals(hass, meter)
        if attribute_id in meter.known.guards
        and (ours := sensor_id(hass, meter.id, attribute_id))
        and hass.states.get(ours)
    ]


@callback
def refusal(
    hass: HomeAssistant, meter: Meter, after: Meter | None = None
) -> Refusal | None:
    """Why the history cannot be taken over now, or with other settings."""
    if not any(zha_totals(hass, meter)):
        return Refusal.NO_ZHA_SENSOR
    found, scale = pairs(hass, meter), (after or meter).scale()
    if not found or not scale or not meter.available:
        return Refusal.NO_VALUE
    unit = BASE_UNITS[scale.dimension]
    if not all(unit_factor(each.theirs.unit_of_measurement, unit) for each in found):
        return Refusal.UNITS_DIFFER
    return None
