"""Enumerations and status bits of Metering attributes.

A member's public name is its own in lower case.
"""

from enum import IntEnum, StrEnum

BCD = 0x80
"""Added to a unit, this says that readings are binary-coded decimal."""
MIRRORED = 127
"""A mirror serves the meter's device type plus this."""


class Commodity(StrEnum):
    ELECTRICITY = "electricity"
    GAS = "gas"
    WATER = "water"
    HEAT = "heat"
    COOLING = "cooling"
    OTHER = "other"


class UnitOfMeasure(IntEnum):
    KWH = 0
    CUBIC_METRE = 1
    CUBIC_FOOT = 2
    CCF = 3
    US_GALLON = 4
    IMPERIAL_GALLON = 5
    BTU = 6
    LITRE = 7
    KPA_GAUGE = 8
    KPA_ABSOLUTE = 9
    MCF = 10
    UNITLESS = 11
    MEGAJOULE = 12
    KVARH = 13


class TemperatureUnit(IntEnum):
    KELVIN = 0
    CELSIUS = 1
    FAHRENHEIT = 2


class MeteringDeviceType(IntEnum):
    ELECTRIC = 0
    GAS = 1
    WATER = 2
    THERMAL = 3
    PRESSURE = 4
    HEAT = 5
    COOLING = 6
    EV_CHARGING = 7
    PV_GENERATION = 8
    WIND_GENERATION = 9
    WATER_TURBINE_GENERATION = 10
    MICRO_GENERATION = 11
    SOLAR_HOT_WATER_GENERATION = 12
    ELECTRIC_PHASE_1 = 13
    ELECTRIC_PHASE_2 = 14
    ELECTRIC_PHASE_3 = 15


class SupplyStatus(IntEnum):
    OFF = 0
    OFF_ARMED = 1
    ON = 2


class RequiredSupplyState(IntEnum):
    OFF = 0
    OFF_ARMED = 1
    ON = 2
    UNCHANGED = 3


class ServiceDisconnectReason(IntEnum):
    NOT_DISCONNECTED = 0
    OVER_POWER = 1
    OVER_VOLTAGE = 2
    REMOTE_LOAD_CONTROL = 3
    OTHER_REMOTE_COMMAND = 4
    OVERHEATING_WITH_OVERCURRENT = 5
    OVERHEATING_OTHER = 6


class ProfileIntervalPeriod(IntEnum):
    DAILY = 0
    MINUTES_60 = 1
    MINUTES_30 = 2
    MINUTES_15 = 3
    MINUTES_10 = 4
    MINUTES_7_5 = 5
    MINUTES_5 = 6
    MINUTES_2_5 = 7
    MINUTES_1 = 8

    @property
    def seconds(self) -> int:
        return (86400, 3600, 1800, 900, 600, 450, 300, 150, 60)[self]


def _names(members: type[IntEnum]) -> dict[int, str]:
    return {member.value: member.name.lower() for member in members}


def _with_bcd(units: type[IntEnum]) -> dict[int, str]:
    names = _names(units)
    return names | {value + BCD: f"{name}_bcd" for value, name in names.items()}


OPTIONS: dict[str, dict[int, str]] = {
    "UnitOfMeasure": _with_bcd(UnitOfMeasure),
    "TemperatureUnitOfMeasure": _with_bcd(TemperatureUnit),
    "MeteringDeviceType": _names(MeteringDeviceType)
    | {
        value + MIRRORED: f"mirrored_{name}"
        for value, name in _names(MeteringDeviceType).items()
    },
    "CurrentBlock": {0: "no_blocks"} | {n: f"block_{n}" for n in range(1, 17)},
    "RegisterTier": {0: "no_tier"} | {n: f"tier_{n}" for n in range(1, 49)},
    "SupplyStatus": _names(SupplyStatus),
    "RequiredSupplyState": _names(RequiredSupplyState),
    "ServiceDisconnectReason": _names(ServiceDisconnectReason),
    "ProfileIntervalPeriod": _names(ProfileIntervalPeriod),
    "AmbientConsumptionIndicator": {0: "low", 1: "medium", 2: "high"},
    "AttributeReportingStatus": {0: "pending", 1: "complete"},
}
"""The name of each value, by the enumeration's name in the standard."""

_COMMODITIES = {
    MeteringDeviceType.GAS: Commodity.GAS,
    MeteringDeviceType.WATER: Commodity.WATER,
    MeteringDeviceType.THERMAL: Commodity.HEAT,
    MeteringDeviceType.HEAT: Commodity.HEAT,
    MeteringDeviceType.COOLING: Commodity.COOLING,
    MeteringDeviceType.PRESSURE: Commodity.OTHER,
    MeteringDeviceType.SOLAR_HOT_WATER_GENERATION: Commodity.OTHER,
}


def commodity_of(device_type: int) -> Commodity:
    """What a meter of this MeteringDeviceType measures, mirrored or not."""
    if device_type >= MIRRORED:
        device_type -= MIRRORED
    if device_type not in MeteringDeviceType:
        return Commodity.OTHER
    return _COMMODITIES.get(MeteringDeviceType(device_type), Commodity.ELECTRICITY)


_STATUS = {
    0: "check_meter",
    1: "low_battery",
    2: "tamper_detect",
    5: "leak_detect",
    6: "service_disconnect",
}
_THERMAL_STATUS = {3: "temperature_sensor", 4: "burst_detect", 7: "flow_sensor"}
STATUS_BITS: dict[Commodity, dict[int, str]] = {
    Commodity.ELECTRICITY: _STATUS | {3: "power_failure", 4: "power_quality"},
    Commodity.GAS: _STATUS | {4: "low_pressure", 7: "reverse_flow"},
    Commodity.WATER: _STATUS | {3: "pipe_empty", 4: "low_pressure", 7: "reverse_flow"},
    Commodity.HEAT: _STATUS | _THERMAL_STATUS,
    Commodity.COOLING: _STATUS | _THERMAL_STATUS,
    Commodity.OTHER: _STATUS,
}

_EXTENDED_STATUS = {
    0: "meter_cover_removed",
    1: "strong_magnetic_field",
    2: "battery_failure",
    3: "program_memory_error",
    4: "ram_error",
    5: "nv_memory_error",
    6: "measurement_system_error",
    7: "watchdog_error",
    8: "supply_disconnect_failure",
    9: "supply_connect_failure",
    10: "measurement_software_changed",
    11: "clock_invalid",
    12: "temperature_exceeded",
    13: "moisture_detected",
}
EXTENDED_STATUS_BITS: dict[Commodity, dict[int, str]] = dict.fromkeys(
    Commodity, _EXTENDED_STATUS
) | {
    Commodity.ELECTRICITY: _EXTENDED_STATUS
    | {
        24: "terminal_cover_removed",
        25: "incorrect_polarity",
        26: "current_with_no_voltage",
        27: "limit_threshold_exceeded",
        28: "under_voltage",
        29: "over_voltage",
        30: "bidirectional_operation",
        31: "active_power_received",
    },
    Commodity.GAS: _EXTENDED_STATUS
    | {24: "battery_cover_removed", 25: "tilt_tamper", 26: "excess_flow"},
}
