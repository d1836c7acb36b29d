"""The meters that a flow can offer, and their readings in words."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigSubentryData
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import SelectOptionDict

from ....const import SUBENTRY_METER
from ....meter.meter import Meter
from ....meter.readings import summary
from ....meter.scheduler import Scheduler
from ....meter.settings import Settings
from ....runtime.hub import meter_title
from ..radio.endpoints import MeterEndpoint
from ..radio.gateway import all_meter_endpoints, running_gateway
from ..radio.link import ZhaLink
from ..registry import zha_device


def peek(endpoint: MeterEndpoint) -> Meter:
    """A meter as ZHA last heard it. Nothing goes on air."""
    meter = Meter(endpoint.id, Scheduler(), Settings())
    ZhaLink(endpoint, meter, lambda _cluster: None).take_from_cache(any_age=True)
    return meter


def found_meters(hass: HomeAssistant) -> list[Meter]:
    """ZHA's meters, without the empty slots for sub-meters."""
    gateway = running_gateway(hass)
    meters = (
        (peek(endpoint) for endpoint in all_meter_endpoints(gateway)) if gateway else ()
    )
    return [meter for meter in meters if meter.holds_a_value]


def title_of(hass: HomeAssistant, meter: Meter) -> str:
    return meter_title(zha_device(hass, meter.id.ieee), meter)


def as_options(hass: HomeAssistant, meters: Iterable[Meter]) -> list[SelectOptionDict]:
    options = (
        SelectOptionDict(
            value=str(meter.id), label=f"{title_of(hass, meter)}: {summary(meter)}"
        )
        for meter in meters
    )
    return sorted(options, key=lambda option: option["label"].casefold())


def as_subentry(hass: HomeAssistant, meter: Meter) -> ConfigSubentryData:
    return ConfigSubentryData(
        data={},
        subentry_type=SUBENTRY_METER,
        title=title_of(hass, meter),
        unique_id=str(meter.id),
    )
