"""ZHA's source, as far as it needs none of ZHA's code."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import ClassVar

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import (
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import (
    device_registry as dr,
    entity_registry as er,
    issue_registry as ir,
)
from homeassistant.helpers.event import async_track_state_change_event

from ...const import DOMAIN, ZHA_DOMAIN
from ...features.handover.feature import Handovers
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.protection import SensorTotal
from ...meter.scaling import Scaling
from ...meter.settings import Settings
from ...protocol.attribute import Quantity
from ...protocol.enums import Commodity
from ...protocol.scale import UNITS, Dimension
from ...runtime.contracts import DemandSensors, SiblingTotal
from ...runtime.entity import first_enabled
from ...runtime.feature import Source
from ...runtime.hub import Parts
from ...statistics.recorder import recorded_total
from ...util.cleanup import Cleanup
from .registry import ZHA_SUFFIXES, zha_device
from .whole_home import WholeHome

INCOMPATIBLE = "incompatible_zha"
# How ZHA's unique ids end, after the endpoint.
_TOTAL_POWER, _POWER = "2820-total_active_power", "2820"
_SECOND_PHASE, _DEMAND = "2820-active_power_ph_b", "1794"


class ZhaBase(Source):
    FEATURES: ClassVar[Parts] = {WholeHome: (Handovers,)}
    HAS_SIBLINGS = True
    missing: Callable[[], list[str]]
    """The names that we need of ZHA and do not find."""

    async def async_start(self, stack: ExitStack) -> None:
        """Stop the set-up before anything is hooked."""
        if not (missing := self.missing()):
            ir.async_delete_issue(self.hass, DOMAIN, INCOMPATIBLE)
            return
        placeholders = {"missing": ", ".join(missing)}
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            INCOMPATIBLE,
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=INCOMPATIBLE,
            translation_placeholders=placeholders,
        )
        self.hub.feature(Handovers).stand_down()
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key=INCOMPATIBLE,
            translation_placeholders=placeholders,
        )

    async def async_remove(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        ir.async_delete_issue(hass, DOMAIN, INCOMPATIBLE)

    def identifier(self, meter_id: MeterId) -> tuple[str, str]:
        return ZHA_DOMAIN, meter_id.ieee

    def device(self, meter_id: MeterId) -> dr.DeviceEntry | None:
        return zha_device(self.hass, meter_id.ieee)

    def siblings(self, meter: Meter) -> dict[int, er.RegistryEntry]:
        return {
            attribute_id: entry
            for entry in self._entries(meter, with_disabled=False)
            if entry.platform == ZHA_DOMAIN
            and entry.unique_id.startswith(f"{meter.id}-")
            for attribute_id, suffix in ZHA_SUFFIXES.items()
            if entry.unique_id.endswith(suffix)
        }

    def sibling_total(self, meter: Meter, attribute_id: int) -> SiblingTotal | None:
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

    def follow_sensor(
        self,
        meter: Meter,
        attribute_id: int,
        see: Callable[[SensorTotal | None], None],
        stack: Cleanup,
    ) -> None:
        @callback
        def on_change(event: Event[EventStateChangedData]) -> None:
            see(_total_in(event.data["new_state"], meter))

        def share() -> None:
            """ZHA does not hear what we poll, and a plug may never report."""
            guard = meter.known.guards.get(attribute_id)
            if meter.link and guard and not (guard.doubts and guard.suspect):
                meter.link.share(attribute_id)

        entity_id = meter.protected[attribute_id]
        see(_total_in(self.hass.states.get(entity_id), meter))
        stack.callback(async_track_state_change_event(self.hass, entity_id, on_change))
        stack.callback(meter.watch(attribute_id, share))

    def demand_sensors(self, meter: Meter) -> DemandSensors:
        settings, demand = meter.settings, f"{meter.id}-{_DEMAND}"
        candidates = list(self._power_sensors(meter))
        # ZHA's reading of the demand knows nothing of the user's corrections.
        factors = (settings.multiplier, settings.divisor, settings.demand_divisor)
        if settings.unit is None and all(each is None for each in factors):
            candidates.append(demand)
        return DemandSensors(
            first_enabled(self.hass, ZHA_DOMAIN, candidates),
            first_enabled(self.hass, ZHA_DOMAIN, [demand]),
        )

    def _power_sensors(self, meter: Meter) -> Iterator[str]:
        """The unique ids that ZHA's sensor of the power may have, the best first."""
        if meter.commodity is not Commodity.ELECTRICITY:
            return
        entries = self._entries(meter, with_disabled=True)
        on_device = {each.unique_id for each in entries}
        powers = [each for each in on_device if each.endswith(f"-{_POWER}")]
        endpoints = [str(meter.id)]
        # A device's only meter may have its power measured on another endpoint.
        if len(powers) == 1 and not meter.known.one_of_several:
            endpoints.append(powers[0].rpartition("-")[0])
        for endpoint in endpoints:
            yield f"{endpoint}-{_TOTAL_POWER}"
            # With several phases, the plain power sensor is only the first of them.
            if f"{endpoint}-{_SECOND_PHASE}" not in on_device:
                yield f"{endpoint}-{_POWER}"

    def _entries(self, meter: Meter, *, with_disabled: bool) -> list[er.RegistryEntry]:
        if (device := self.device(meter.id)) is None:
            return []
        registry = er.async_get(self.hass)
        return er.async_entries_for_device(registry, device.id, with_disabled)


def _total_in(state: State | None, meter: Meter) -> SensorTotal | None:
    total = recorded_total(state)
    if total is None or total.dimension is Dimension.ENERGY:
        return total
    # ZHA rounds these as the meter's display does.
    formatting = meter.scaling.formatting(Quantity.SUMMATION)
    size = UNITS[scale.unit].size if (scale := meter.scale()) else 1
    digit = float(size) / 10 ** (formatting.right if formatting else 1)
    return total._replace(resolution=max(1.1 * digit, total.resolution))
