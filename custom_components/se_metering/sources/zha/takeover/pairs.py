"""Which of ZHA's sensors shows the same total as one of ours, and what it shows."""

from collections.abc import Callable

from homeassistant.core import (
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event

from ....const import ZHA_DOMAIN
from ....meter.meter import Meter
from ....meter.protection import SensorTotal
from ....meter.scaling import Scaling
from ....meter.settings import Settings
from ....protocol import attributes as ids
from ....protocol.attribute import Quantity
from ....protocol.scale import UNITS, Dimension
from ....runtime.contracts import SiblingTotal
from ....statistics.recorder import recorded_total
from ....util.cleanup import Cleanup
from ..registry import zha_device

ZHA_SUFFIXES = {
    ids.SUMMATION_DELIVERED: "-summation_delivered",
    ids.SUMMATION_RECEIVED: "-summation_received",
} | {
    ids.FIRST_TIER + 2 * index: f"-tier{index + 1}_summation_delivered"
    for index in range(6)
}


def zha_totals(hass: HomeAssistant, meter: Meter) -> dict[int, er.RegistryEntry]:
    """The enabled ones, by their attribute."""
    device = zha_device(hass, meter.id.ieee)
    entries = (
        er.async_entries_for_device(er.async_get(hass), device.id) if device else ()
    )
    return {
        attribute_id: entry
        for entry in entries
        if entry.platform == ZHA_DOMAIN and entry.unique_id.startswith(f"{meter.id}-")
        for attribute_id, suffix in ZHA_SUFFIXES.items()
        if entry.unique_id.endswith(suffix)
    }


def zha_total(meter: Meter, attribute_id: int) -> SiblingTotal | None:
    """ZHA believes each reading, and knows no offset or correction."""
    known = meter.known
    scaling = Scaling(known.values, known.unsupported, Settings())
    scale, guard = scaling.scale(Quantity.SUMMATION), known.guards.get(attribute_id)
    raw = known.values.get(attribute_id)
    count = scale.count(raw) if scale and isinstance(raw, int | float) else None
    count = guard.count if guard and count is None else count
    if not scale or count is None:
        return None
    return SiblingTotal(float(count * scale.step), scale.step, scale.dimension)


def follow_zha_total(
    hass: HomeAssistant,
    meter: Meter,
    attribute_id: int,
    see: Callable[[SensorTotal | None], None],
    stack: Cleanup,
) -> None:
    def tell(state: State | None) -> None:
        if (total := recorded_total(state)) and total.dimension is not Dimension.ENERGY:
            # ZHA rounds these as the meter's display does.
            formatting = meter.scaling.formatting(Quantity.SUMMATION)
            size = UNITS[scale.unit].size if (scale := meter.scale()) else 1
            digit = float(size) / 10 ** (formatting.right if formatting else 1)
            total = total._replace(resolution=max(1.1 * digit, total.resolution))
        see(total)

    @callback
    def on_change(event: Event[EventStateChangedData]) -> None:
        tell(event.data["new_state"])

    def share() -> None:
        """ZHA does not hear what we poll, and a plug may never report."""
        guard = meter.known.guards.get(attribute_id)
        if meter.link and guard and not (guard.doubts and guard.suspect):
            meter.link.share(attribute_id)

    entity_id = meter.protected[attribute_id]
    tell(hass.states.get(entity_id))
    stack.callback(async_track_state_change_event(hass, entity_id, on_change))
    stack.callback(meter.watch(attribute_id, share))
