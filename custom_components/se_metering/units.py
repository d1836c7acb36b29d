"""The meter's units as Home Assistant has them."""

from fractions import Fraction
from typing import NamedTuple

from homeassistant.components.sensor import SensorDeviceClass as DeviceClass
from homeassistant.const import (
    UnitOfEnergy,
    UnitOfPower,
    UnitOfPressure,
    UnitOfReactiveEnergy,
    UnitOfReactivePower,
    UnitOfVolume,
    UnitOfVolumeFlowRate as Flow,
)

from .protocol.enums import Commodity, UnitOfMeasure as Unit
from .protocol.scale import UNITS, Dimension, Scale


class Shown(NamedTuple):
    """A unit of Home Assistant, and what a value in the meter's is multiplied by."""

    unit: str | None
    device_class: DeviceClass | None = None
    factor: Fraction = Fraction(1)


BASE_UNITS: dict[Dimension, str | None] = {
    Dimension.ENERGY: UnitOfEnergy.KILO_WATT_HOUR,
    Dimension.REACTIVE_ENERGY: UnitOfReactiveEnergy.KILO_VOLT_AMPERE_REACTIVE_HOUR,
    Dimension.VOLUME: UnitOfVolume.CUBIC_METERS,
    Dimension.PRESSURE: UnitOfPressure.KPA,
    Dimension.COUNT: None,
}

_PRESSURE = Shown(UnitOfPressure.KPA, DeviceClass.PRESSURE)
_LITRES_IN = {
    unit: UNITS[unit].size * 1000 for unit in (Unit.US_GALLON, Unit.IMPERIAL_GALLON)
}
_KILOJOULES_IN_BTU = UNITS[Unit.BTU].size * 3600
_VOLUME, _FLOW = DeviceClass.VOLUME, DeviceClass.VOLUME_FLOW_RATE

_TOTALS = {
    Unit.KWH: Shown(UnitOfEnergy.KILO_WATT_HOUR, DeviceClass.ENERGY),
    Unit.CUBIC_METRE: Shown(UnitOfVolume.CUBIC_METERS, _VOLUME),
    Unit.CUBIC_FOOT: Shown(UnitOfVolume.CUBIC_FEET, _VOLUME),
    Unit.CCF: Shown(UnitOfVolume.CENTUM_CUBIC_FEET, _VOLUME),
    Unit.US_GALLON: Shown(UnitOfVolume.GALLONS, _VOLUME),
    Unit.IMPERIAL_GALLON: Shown(
        UnitOfVolume.LITERS, _VOLUME, _LITRES_IN[Unit.IMPERIAL_GALLON]
    ),
    Unit.BTU: Shown(UnitOfEnergy.KILO_JOULE, DeviceClass.ENERGY, _KILOJOULES_IN_BTU),
    Unit.LITRE: Shown(UnitOfVolume.LITERS, _VOLUME),
    Unit.KPA_GAUGE: _PRESSURE,
    Unit.KPA_ABSOLUTE: _PRESSURE,
    Unit.MCF: Shown(UnitOfVolume.MILLE_CUBIC_FEET, _VOLUME),
    Unit.UNITLESS: Shown(None),
    Unit.MEGAJOULE: Shown(UnitOfEnergy.MEGA_JOULE, DeviceClass.ENERGY),
    Unit.KVARH: Shown(
        UnitOfReactiveEnergy.KILO_VOLT_AMPERE_REACTIVE_HOUR, DeviceClass.REACTIVE_ENERGY
    ),
}
_RATES = {
    Unit.KWH: Shown(UnitOfPower.KILO_WATT, DeviceClass.POWER),
    Unit.CUBIC_METRE: Shown(Flow.CUBIC_METERS_PER_HOUR, _FLOW),
    Unit.CUBIC_FOOT: Shown(Flow.CUBIC_FEET_PER_MINUTE, _FLOW, Fraction(1, 60)),
    Unit.CCF: Shown(Flow.CUBIC_FEET_PER_MINUTE, _FLOW, Fraction(100, 60)),
    Unit.US_GALLON: Shown(Flow.GALLONS_PER_HOUR, _FLOW),
    Unit.IMPERIAL_GALLON: Shown(
        Flow.LITERS_PER_HOUR, _FLOW, _LITRES_IN[Unit.IMPERIAL_GALLON]
    ),
    Unit.BTU: Shown(
        UnitOfPower.WATT, DeviceClass.POWER, _KILOJOULES_IN_BTU * 1000 / 3600
    ),
    Unit.LITRE: Shown(Flow.LITERS_PER_HOUR, _FLOW),
    Unit.KPA_GAUGE: _PRESSURE,
    Unit.KPA_ABSOLUTE: _PRESSURE,
    Unit.MCF: Shown(Flow.CUBIC_FEET_PER_MINUTE, _FLOW, Fraction(1000, 60)),
    Unit.UNITLESS: Shown(None),
    Unit.MEGAJOULE: Shown(UnitOfPower.MEGA_WATT, DeviceClass.POWER),
    Unit.KVARH: Shown(
        UnitOfReactivePower.KILO_VOLT_AMPERE_REACTIVE, DeviceClass.REACTIVE_POWER
    ),
}
_VOLUME_CLASSES = {Commodity.GAS: DeviceClass.GAS, Commodity.WATER: DeviceClass.WATER}


def shown_total(scale: Scale) -> Shown:
    """The unit and class of an amount, as the Energy dashboard accepts them."""
    shown = _TOTALS[scale.unit]
    if shown.device_class is not _VOLUME:
        return shown
    if scale.commodity is Commodity.GAS and scale.unit is Unit.US_GALLON:
        return Shown(UnitOfVolume.LITERS, DeviceClass.GAS, _LITRES_IN[Unit.US_GALLON])
    return shown._replace(device_class=_VOLUME_CLASSES.get(scale.commodity, _VOLUME))


def shown_size(scale: Scale) -> tuple[str | None, float]:
    """The unit of an amount, and how much of its base unit one of it is."""
    shown = shown_total(scale)
    return shown.unit, float(UNITS[scale.unit].size / shown.factor)


def shown_rate(scale: Scale) -> Shown:
    return _RATES[scale.unit]
