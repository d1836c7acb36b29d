"""ZHA's source, as far as it needs none of ZHA's code."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import ClassVar

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import (
    device_registry as dr,
    entity_registry as er,
    issue_registry as ir,
)

from ...const import DOMAIN, ZHA_DOMAIN
from ...features.handover.feature import Handovers
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.protection import SensorTotal
from ...runtime.contracts import DemandSensors, SiblingTotal
from ...runtime.feature import Source
from ...runtime.hub import Parts
from ...util.cleanup import Cleanup
from .registry import demand_sensors, zha_device
from .takeover.home import WholeHome
from .takeover.pairs import follow_zha_total, zha_total, zha_totals

INCOMPATIBLE = "incompatible_zha"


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

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        ir.async_delete_issue(hass, DOMAIN, INCOMPATIBLE)

    def identifier(self, meter_id: MeterId) -> tuple[str, str]:
        return ZHA_DOMAIN, meter_id.ieee

    def device(self, meter_id: MeterId) -> dr.DeviceEntry | None:
        return zha_device(self.hass, meter_id.ieee)

    def siblings(self, meter: Meter) -> dict[int, er.RegistryEntry]:
        return zha_totals(self.hass, meter)

    def follow_sensor(
        self,
        meter: Meter,
        attribute_id: int,
        see: Callable[[SensorTotal | None], None],
        stack: Cleanup,
    ) -> None:
        follow_zha_total(self.hass, meter, attribute_id, see, stack)

    def sibling_total(self, meter: Meter, attribute_id: int) -> SiblingTotal | None:
        return zha_total(meter, attribute_id)

    def demand_sensors(self, meter: Meter) -> DemandSensors:
        device = self.device(meter.id)
        return demand_sensors(self.hass, meter, device.id if device else "")
