"""Meters with no radio and no Home Assistant."""

from custom_components.se_metering.meter.link import MeterId
from custom_components.se_metering.meter.meter import Meter, Origin
from custom_components.se_metering.meter.scheduler import Scheduler
from custom_components.se_metering.meter.settings import Settings

KWH, CUBIC_METRE, LITRE, MEGAJOULE, NO_UNIT = 0, 1, 7, 12, 0x70
ELECTRICITY, GAS, WATER = 0, 1, 2


def meter(unit=KWH, kind=ELECTRICITY, values=None, **settings):
    made = Meter(MeterId("meter", 1), Scheduler(), Settings.from_data(settings))
    if unit is not None:
        scale = {0x0300: unit, 0x0301: 1, 0x0302: 1000, 0x0303: 0x33, 0x0306: kind}
        made.receive(scale | (values or {}), Origin.READ)
    return made
