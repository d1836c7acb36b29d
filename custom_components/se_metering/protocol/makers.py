"""The table of makers' own attributes, and of the devices that have them."""

from typing import NamedTuple

from .attribute import Attribute, Pace, Quantity, maker_id
from .datatypes import DataType
from .zcl import METERING_CLUSTER


class Maker(NamedTuple):
    model: str
    """A maker's other devices lack these attributes, or give the ids other meanings."""
    rows: tuple[Attribute, ...]
    is_named: bool = True
    """A request has to carry the manufacturer code."""


LIXEE, OWON, DEVELCO = 0x1037, 0x113C, 0x1015

LINKY_CONTRACT = maker_id(LIXEE, 0xFF66, 0x0000)
LINKY_TOMORROW = maker_id(LIXEE, 0xFF66, 0x0001)
LINKY_PEAK_NOTICE = maker_id(LIXEE, 0xFF66, 0x0004)
LINKY_OVERLOAD = maker_id(LIXEE, 0xFF66, 0x0005)
LINKY_STATUS = maker_id(LIXEE, 0xFF66, 0x0217)
LINKY_MODE = maker_id(LIXEE, 0xFF66, 0x0300)
LINKY_SUBSCRIBED = maker_id(LIXEE, 0x0B01, 0x000D)
PULSES_PER_UNIT = maker_id(DEVELCO, METERING_CLUSTER, 0x0300)
INTERFACE_MODE = maker_id(DEVELCO, METERING_CLUSTER, 0x0302)

INTERFACE_MODES = {
    "electricity_pulses": 0x0000,
    "gas_pulses": 0x0001,
    "water_pulses": 0x0002,
    "kamstrup_kmp": 0x0100,
    "iec_62056_21": 0x0102,
    "dsmr_2_3": 0x0103,
    "dsmr_4_0": 0x0104,
}


def _text(id: int, name: str, kind: DataType, pace: Pace, form: str) -> Attribute:
    return Attribute(id, name, kind, Quantity.TEXT, pace, form=form)


def _number(id: int, name: str, kind: DataType, pace: Pace = Pace.DAILY) -> Attribute:
    return Attribute(id, name, kind, Quantity.COUNT, pace)


_ZLINKY = (
    _text(LINKY_CONTRACT, "LinkyContract", DataType.STRING, Pace.HOURLY, r".*\S.*"),
    _text(
        LINKY_TOMORROW,
        "LinkyTomorrow",
        DataType.STRING,
        Pace.SLOW,
        "BLEU|BLAN|ROUG|-+",
    ),
    _number(LINKY_PEAK_NOTICE, "LinkyPeakNotice", DataType.UINT8, Pace.SLOW),
    _number(LINKY_OVERLOAD, "LinkyOverload", DataType.UINT16, Pace.SLOW),
    _text(LINKY_STATUS, "LinkyStatus", DataType.OCTSTR, Pace.SLOW, "[0-9A-Fa-f]{8}"),
    _number(LINKY_MODE, "LinkyMode", DataType.UINT8, Pace.HOURLY),
    _number(LINKY_SUBSCRIBED, "LinkySubscribed", DataType.UINT16, Pace.HOURLY),
)
_PC321 = tuple(
    Attribute(
        maker_id(OWON, METERING_CLUSTER, first + phase - 1),
        name,
        kind,
        quantity,
        pace,
        lifetime=quantity is Quantity.SUMMATION,
        numbers={"phase": phase},
    )
    for first, name, kind, quantity, pace in (
        (0x2000, "Phase{phase}Demand", DataType.INT24, Quantity.DEMAND, Pace.LIVE),
        (
            0x4000,
            "Phase{phase}Summation",
            DataType.UINT48,
            Quantity.SUMMATION,
            Pace.TOTAL,
        ),
    )
    for phase in (1, 2, 3)
)
_ZHEMI101 = (
    _number(PULSES_PER_UNIT, "PulsesPerUnit", DataType.UINT16),
    _number(INTERFACE_MODE, "InterfaceMode", DataType.ENUM16),
)

MAKERS = {
    LIXEE: Maker("ZLinky_TIC", _ZLINKY, is_named=False),
    OWON: Maker("PC321", _PC321),
    DEVELCO: Maker("ZHEMI101", _ZHEMI101),
}
"""By the manufacturer code in a device's node descriptor."""


def code_of(attribute: Attribute) -> int | None:
    """The manufacturer code of a request for it."""
    return (
        attribute.maker
        if attribute.maker and MAKERS[attribute.maker].is_named
        else None
    )
