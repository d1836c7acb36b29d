"""The table of the Metering cluster's server attributes."""
# ruff: noqa: E501, N817 -- one row of the table a line

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from .attribute import Attribute, Pace, Quantity as Q
from .datatypes import DataType as T
from .makers import MAKERS

SUMMATION_DELIVERED = 0x0000
SUMMATION_RECEIVED = 0x0001
SUPPLY_STATUS = 0x0014
ACTIVE_TIER_DELIVERED = 0x0020
FIRST_TIER, TIER_COUNT = 0x0100, 48
STATUS = 0x0200
EXTENDED_STATUS = 0x0204
UNIT_OF_MEASURE = 0x0300
MULTIPLIER = 0x0301
DIVISOR = 0x0302
SUMMATION_FORMATTING = 0x0303
DEMAND_FORMATTING = 0x0304
DEVICE_TYPE = 0x0306
SITE_ID = 0x0307
CUSTOMER_ID = 0x0311
DEMAND = 0x0400
DEMAND_LIMIT = 0x0601

IDENTIFYING = frozenset({0x0206, SITE_ID, 0x0308, 0x030E, CUSTOMER_ID})
"""Attributes that can name the customer or the premises."""

_FLOWS = ("Delivered", "Received")
LIVE, TOTAL, SLOW, HOURLY, DAILY = Pace


def _register(
    id: int, name: str, quantity: Q = Q.SUMMATION, **numbers: int
) -> Attribute:
    return Attribute(
        id, name, T.UINT48, quantity, TOTAL, lifetime=True, numbers=numbers
    )


def _enum(id: int, name: str, meaning: str, pace: Pace = DAILY) -> Attribute:
    return Attribute(id, name, T.ENUM8, Q.ENUM, pace, meaning)


def _bitmap(
    id: int, name: str, meaning: str, kind: T = T.MAP8, pace: Pace = DAILY
) -> Attribute:
    return Attribute(id, name, kind, Q.BITMAP, pace, meaning)


def _time(id: int, name: str, pace: Pace) -> Attribute:
    return Attribute(id, name, T.UTC, Q.UTC_TIME, pace)


def _text(id: int, name: str) -> Attribute:
    return Attribute(id, name, T.OCTSTR, Q.TEXT)


# fmt: off
_READING = (
    _register(0x0000, "CurrentSummationDelivered"),
    _register(0x0001, "CurrentSummationReceived"),
    Attribute(0x0002, "CurrentMaxDemandDelivered", T.UINT48, Q.DEMAND, HOURLY),
    Attribute(0x0003, "CurrentMaxDemandReceived", T.UINT48, Q.DEMAND, HOURLY),
    Attribute(0x0004, "DFTSummation", T.UINT48, Q.SUMMATION),
    Attribute(0x0005, "DailyFreezeTime", T.UINT16, Q.TIME_OF_DAY),
    Attribute(0x0006, "PowerFactor", T.INT8, Q.POWER_FACTOR, TOTAL),
    _time(0x0007, "ReadingSnapshotTime", SLOW),
    _time(0x0008, "CurrentMaxDemandDeliveredTime", HOURLY),
    _time(0x0009, "CurrentMaxDemandReceivedTime", HOURLY),
    Attribute(0x000A, "DefaultUpdatePeriod", T.UINT8, Q.DURATION_S),
    Attribute(0x000B, "FastPollUpdatePeriod", T.UINT8, Q.DURATION_S),
    Attribute(0x000C, "CurrentBlockPeriodConsumptionDelivered", T.UINT48, Q.SUMMATION, SLOW),
    Attribute(0x000D, "DailyConsumptionTarget", T.UINT24, Q.CONSUMPTION),
    _enum(0x000E, "CurrentBlock", "CurrentBlock", SLOW),
    _enum(0x000F, "ProfileIntervalPeriod", "ProfileIntervalPeriod"),
    Attribute(0x0011, "PresetReadingTime", T.UINT16, Q.TIME_OF_DAY),
    Attribute(0x0012, "SummationDeliveredPerReport", T.UINT16, Q.SUMMATION),
    Attribute(0x0013, "FlowRestriction", T.UINT8, Q.FLOW_LIMIT),
    _enum(0x0014, "SupplyStatus", "SupplyStatus", TOTAL),
    _register(0x0015, "CurrentInletEnergyCarrierSummation", Q.CARRIER_SUMMATION),
    _register(0x0016, "CurrentOutletEnergyCarrierSummation", Q.CARRIER_SUMMATION),
    Attribute(0x0017, "InletTemperature", T.INT24, Q.TEMPERATURE, TOTAL),
    Attribute(0x0018, "OutletTemperature", T.INT24, Q.TEMPERATURE, TOTAL),
    Attribute(0x0019, "ControlTemperature", T.INT24, Q.TEMPERATURE, TOTAL),
    Attribute(0x001A, "CurrentInletEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, TOTAL),
    Attribute(0x001B, "CurrentOutletEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, TOTAL),
    Attribute(0x001C, "PreviousBlockPeriodConsumptionDelivered", T.UINT48, Q.SUMMATION),
    Attribute(0x001D, "CurrentBlockPeriodConsumptionReceived", T.UINT48, Q.SUMMATION, SLOW),
    _enum(0x001E, "CurrentBlockReceived", "CurrentBlock", SLOW),
    Attribute(0x001F, "DFTSummationReceived", T.UINT48, Q.SUMMATION),
    _enum(0x0020, "ActiveRegisterTierDelivered", "RegisterTier", TOTAL),
    _enum(0x0021, "ActiveRegisterTierReceived", "RegisterTier", TOTAL),
    _time(0x0022, "LastBlockSwitchTime", HOURLY),
    Attribute(0x0023, "NumberOfTiersInUse", T.UINT8, Q.COUNT),
)

_STATUS = (
    _bitmap(0x0200, "Status", "Status", pace=SLOW),
    Attribute(0x0201, "RemainingBatteryLife", T.UINT8, Q.PERCENT),
    Attribute(0x0202, "HoursInOperation", T.UINT24, Q.DURATION_H, HOURLY),
    Attribute(0x0203, "HoursInFault", T.UINT24, Q.DURATION_H, HOURLY),
    _bitmap(0x0204, "ExtendedStatus", "ExtendedStatus", T.MAP64, SLOW),
    Attribute(0x0205, "RemainingBatteryLifeInDays", T.UINT16, Q.DURATION_D),
    _text(0x0206, "CurrentMeterID"),
    _enum(0x0207, "AmbientConsumptionIndicator", "AmbientConsumptionIndicator", TOTAL),
    _enum(0x0208, "ServiceDisconnectReason", "ServiceDisconnectReason", SLOW),
    _bitmap(0x0209, "LinkyModeOfOperation", "LinkyModeOfOperation"),
)

_FORMATTING = (
    _enum(0x0300, "UnitOfMeasure", "UnitOfMeasure", HOURLY),
    Attribute(0x0301, "Multiplier", T.UINT24, Q.FACTOR, HOURLY),
    Attribute(0x0302, "Divisor", T.UINT24, Q.FACTOR, HOURLY),
    _bitmap(0x0303, "SummationFormatting", "Formatting", pace=HOURLY),
    _bitmap(0x0304, "DemandFormatting", "Formatting", pace=HOURLY),
    _bitmap(0x0305, "HistoricalConsumptionFormatting", "Formatting", pace=HOURLY),
    Attribute(0x0306, "MeteringDeviceType", T.MAP8, Q.ENUM, HOURLY, "MeteringDeviceType"),
    _text(0x0307, "SiteID"),
    _text(0x0308, "MeterSerialNumber"),
    _enum(0x0309, "EnergyCarrierUnitOfMeasure", "UnitOfMeasure"),
    _bitmap(0x030A, "EnergyCarrierSummationFormatting", "Formatting"),
    _bitmap(0x030B, "EnergyCarrierDemandFormatting", "Formatting"),
    _enum(0x030C, "TemperatureUnitOfMeasure", "TemperatureUnitOfMeasure"),
    _bitmap(0x030D, "TemperatureFormatting", "Formatting"),
    _text(0x030E, "ModuleSerialNumber"),
    _text(0x030F, "OperatingTariffLabelDelivered"),
    _text(0x0310, "OperatingTariffLabelReceived"),
    _text(0x0311, "CustomerIDNumber"),
    _enum(0x0312, "AlternativeUnitOfMeasure", "UnitOfMeasure"),
    _bitmap(0x0313, "AlternativeDemandFormatting", "Formatting"),
    _bitmap(0x0314, "AlternativeConsumptionFormatting", "Formatting"),
)

_HISTORICAL_ONLY = (
    Attribute(0x0411, "CurrentDayMaxEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, HOURLY),
    Attribute(0x0412, "PreviousDayMaxEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND),
    Attribute(0x0413, "CurrentMonthMaxEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, HOURLY),
    Attribute(0x0414, "CurrentMonthMinEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, HOURLY),
    Attribute(0x0415, "CurrentYearMaxEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, HOURLY),
    Attribute(0x0416, "CurrentYearMinEnergyCarrierDemand", T.INT24, Q.CARRIER_DEMAND, HOURLY),
    Attribute(0x045C, "HistoricalFreezeTime", T.UINT16, Q.TIME_OF_DAY),
)

_SUPPLY = (
    Attribute(0x0500, "MaxNumberOfPeriodsDelivered", T.UINT8, Q.COUNT),
    Attribute(0x0600, "CurrentDemandDelivered", T.UINT24, Q.DEMAND, LIVE),
    Attribute(0x0601, "DemandLimit", T.UINT24, Q.DEMAND, HOURLY),
    Attribute(0x0602, "DemandIntegrationPeriod", T.UINT8, Q.DURATION_MIN),
    Attribute(0x0603, "NumberOfDemandSubintervals", T.UINT8, Q.COUNT),
    Attribute(0x0604, "DemandLimitArmDuration", T.UINT16, Q.DURATION_S),
    _enum(0x0605, "LoadLimitSupplyState", "RequiredSupplyState"),
    Attribute(0x0606, "LoadLimitCounter", T.UINT8, Q.COUNT, HOURLY),
    _enum(0x0607, "SupplyTamperState", "RequiredSupplyState"),
    _enum(0x0608, "SupplyDepletionState", "RequiredSupplyState"),
    _enum(0x0609, "SupplyUncontrolledFlowState", "RequiredSupplyState"),
    _time(0x0B00, "ProposedChangeSupplyImplementationTime", HOURLY),
    _enum(0x0B01, "ProposedChangeSupplyStatus", "SupplyStatus", HOURLY),
    Attribute(0x0B10, "UncontrolledFlowThreshold", T.UINT16, Q.FLOW_THRESHOLD),
    _enum(0x0B11, "UncontrolledFlowThresholdUnitOfMeasure", "UnitOfMeasure"),
    Attribute(0x0B12, "UncontrolledFlowMultiplier", T.UINT16, Q.FACTOR),
    Attribute(0x0B13, "UncontrolledFlowDivisor", T.UINT16, Q.FACTOR),
    Attribute(0x0B14, "FlowStabilisationPeriod", T.UINT8, Q.DURATION_DS),
    Attribute(0x0B15, "FlowMeasurementPeriod", T.UINT16, Q.DURATION_S),
)

_ALARMS = (
    _bitmap(0x0800, "GenericAlarmMask", "AlarmMask", T.MAP16),
    _bitmap(0x0801, "ElectricityAlarmMask", "AlarmMask", T.MAP32),
    _bitmap(0x0802, "GenericFlowPressureAlarmMask", "AlarmMask", T.MAP16),
    _bitmap(0x0803, "WaterSpecificAlarmMask", "AlarmMask", T.MAP16),
    _bitmap(0x0804, "HeatAndCoolingSpecificAlarmMask", "AlarmMask", T.MAP16),
    _bitmap(0x0805, "GasSpecificAlarmMask", "AlarmMask", T.MAP16),
    _bitmap(0x0806, "ExtendedGenericAlarmMask", "AlarmMask", T.MAP48),
    _bitmap(0x0807, "ManufacturerAlarmMask", "AlarmMask", T.MAP16),
)

_GLOBAL = (
    Attribute(0xFFFD, "ClusterRevision", T.UINT16, Q.COUNT),
    _enum(0xFFFE, "AttributeReportingStatus", "AttributeReportingStatus"),
)


def _by_flow() -> Iterator[Attribute]:
    """Tiers, blocks and bills, which exist once for each direction."""
    for step, flow in enumerate(_FLOWS):
        for tier in range(1, 49):
            yield _register(0x00FE + 2 * tier + step, f"CurrentTier{{tier}}Summation{flow}", tier=tier)
        blocks = 0x0700 + 0x0200 * step
        for block in range(1, 17):
            yield _register(blocks + block - 1, f"CurrentNoTierBlock{{block}}Summation{flow}", block=block)
            for tier in range(1, 16):
                name = f"CurrentTier{{tier}}Block{{block}}Summation{flow}"
                yield _register(blocks + 16 * tier + block - 1, name, tier=tier, block=block)
        bills = 0x0A00 + 0x10 * step
        yield Attribute(bills, f"BillToDate{flow}", T.UINT32, Q.MONEY, HOURLY)
        yield _time(bills + 1, f"BillToDateTimeStamp{flow}", HOURLY)
        yield Attribute(bills + 2, f"ProjectedBill{flow}", T.UINT32, Q.MONEY, HOURLY)
        yield _time(bills + 3, f"ProjectedBillTimeStamp{flow}", HOURLY)
        yield _bitmap(bills + 4, f"Bill{flow}TrailingDigit", "TrailingDigit", pace=HOURLY)


def _numbered() -> Iterator[Attribute]:
    for number in (1, 2):
        yield _register(0x01FA + 2 * number, "CPP{number}SummationDelivered", number=number)
    for number in (1, 2, 3, 4):
        yield _register(0x0D00 + number, "CurrentActiveSummationQ{number}", Q.ACTIVE_ENERGY, number=number)
        yield _register(0x0D04 + number, "CurrentReactiveSummationQ{number}", Q.REACTIVE_ENERGY, number=number)


def _historical(base: int, alt: str, peaks: int, used: Q, interval: Q, demand: Q) -> Iterator[Attribute]:
    """The rows that the historical set shares with its alternative twin."""
    yield Attribute(base, f"{alt}InstantaneousDemand", T.INT24, demand, LIVE)
    for step, flow in enumerate(_FLOWS):
        for period, kind, pace, current, second, last in (
            ("Day", T.UINT24, SLOW, 0x01, 0x20, 8),
            ("Week", T.UINT24, HOURLY, 0x30, 0x34, 5),
            ("Month", T.UINT32, HOURLY, 0x40, 0x44, 13),
        ):
            name = f"{alt}Consumption{flow}"
            yield Attribute(base + current + step, f"Current{period}{name}", kind, used, pace)
            previous = Attribute(base + current + 2 + step, f"Previous{period}{name}", kind, used)
            yield previous
            for ago in range(2, last + 1):
                older = base + second + 2 * (ago - 2) + step
                yield replace(previous, id=older, pattern=f"Previous{period}{{ago}}{name}", numbers={"ago": ago})
        partial = f"Current{alt}PartialProfileInterval"
        yield _time(base + 0x05 + step, f"{partial}StartTime{flow}", SLOW)
        yield Attribute(base + 0x07 + step, f"{partial}Value{flow}", T.UINT24, interval, TOTAL)
    for step, (day, pace) in enumerate((("CurrentDay", HOURLY), ("PreviousDay", DAILY))):
        yield Attribute(base + 0x09 + 2 * step, f"{day}{alt}MaxPressure", T.UINT48, Q.PRESSURE, pace)
        yield Attribute(base + 0x0A + 2 * step, f"{day}{alt}MinPressure", T.UINT48, Q.PRESSURE, pace)
        yield Attribute(base + 0x0D + step, f"{day}{alt}MaxDemand", T.INT24, demand, pace)
        for index, flow in enumerate(_FLOWS):
            peak = peaks + 4 * step + 2 * index
            yield Attribute(peak, f"{day}{alt}MaxDemand{flow}", T.UINT48, demand, pace)
            yield _time(peak + 1, f"{day}{alt}MaxDemand{flow}Time", pace)
    yield Attribute(base + 0x0F, f"CurrentMonth{alt}MaxDemand", T.INT24, demand, HOURLY)
    yield Attribute(base + 0x10, f"CurrentYear{alt}MaxDemand", T.INT24, demand, HOURLY)


_ROWS = (
    *_READING, *_STATUS, *_FORMATTING, *_HISTORICAL_ONLY, *_SUPPLY, *_ALARMS, *_GLOBAL,
    *_by_flow(),
    *_numbered(),
    *_historical(0x0400, "", 0x045D, Q.CONSUMPTION, Q.INTERVAL, Q.DEMAND),
    *_historical(0x0C00, "Alternative", 0x0C5C, Q.ALT_CONSUMPTION, Q.ALT_INTERVAL, Q.ALT_DEMAND),
)
# fmt: on

STANDARD = {row.id: row for row in sorted(_ROWS, key=lambda row: row.id)}
"""By id, in ascending order. The deprecated 0x0010 is left out."""
ATTRIBUTES = STANDARD | {row.id: row for each in MAKERS.values() for row in each.rows}


@cache
def _by_name() -> dict[str, Attribute]:
    return {row.name.lower(): row for row in ATTRIBUTES.values()}


def find_attribute(name: str) -> Attribute | None:
    """Look up a public or a standard name; case and underscores do not matter."""
    return _by_name().get(name.replace("_", "").lower())
