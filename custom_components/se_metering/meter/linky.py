"""What a French Linky's values mean, in its historic and its standard mode."""

from ..protocol import makers as ids
from .meter import Meter

COLOURS = ("blue", "white", "red")
OVERLOAD, PEAK_NOTICE = ALARMS = ("subscribed_power_exceeded", "peak_day_notice")
ALARM_INPUTS = (ids.LINKY_OVERLOAD, ids.LINKY_PEAK_NOTICE, ids.LINKY_STATUS)

_ANNOUNCED = dict(zip(("BLEU", "BLAN", "ROUG"), COLOURS, strict=True))
_TEMPO = ("HC bleu", "HP bleu", "HC blanc", "HP blanc", "HC rouge", "HP rouge")
_OFF_PEAK = ("Heures creuses", "Heures pleines")
TIER_NAMES = {
    "BASE": ("Base",),
    "HC..": _OFF_PEAK,
    "H PLEINE/CREUSE": _OFF_PEAK,
    "EJP": ("Heures normales", "Pointe mobile"),
    "BBR": _TEMPO,
    "TEMPO": _TEMPO,
}
"""By the start of the contract's name."""
_STANDARD_MODE, _THREE_PHASES = 0b01, 0b10
_CONTRACT_VOLTS = 200
"""A contract of 30 A is one of 6 kVA."""


def _number(meter: Meter, attribute_id: int) -> int | None:
    value = meter.known.values.get(attribute_id)
    return value if isinstance(value, int) else None


def _status(meter: Meter) -> int | None:
    try:
        return int(str(meter.known.values.get(ids.LINKY_STATUS)), 16)
    except ValueError:
        return None


def is_standard(meter: Meter) -> bool:
    """Only that mode has a status register, which tells where the mode is not said."""
    mode = _number(meter, ids.LINKY_MODE)
    return bool(_status(meter) if mode is None else mode & _STANDARD_MODE)


def tier_names(meter: Meter) -> tuple[str, ...]:
    """Those of the contract, from the first tier on."""
    if (text := meter.known.values.get(ids.LINKY_CONTRACT)) is None:
        return ()
    contract = str(text).strip().upper()
    found = (each for start, each in TIER_NAMES.items() if contract.startswith(start))
    return next(found, ())


def is_tempo(meter: Meter) -> bool:
    return tier_names(meter) is _TEMPO


def tomorrow_input(meter: Meter) -> int:
    return ids.LINKY_STATUS if is_standard(meter) else ids.LINKY_TOMORROW


def tomorrow(meter: Meter) -> str | None:
    """The colour that is announced for the next Tempo day."""
    if is_standard(meter):
        return (None, *COLOURS)[(_status(meter) or 0) >> 26 & 0b11]
    return _ANNOUNCED.get(str(meter.known.values.get(ids.LINKY_TOMORROW)))


def subscribed_power(meter: Meter) -> float | None:
    """In kVA. The historic mode gives the amperes of each phase."""
    amount, mode = _number(meter, ids.LINKY_SUBSCRIBED), _number(meter, ids.LINKY_MODE)
    if not amount or mode is None:
        return None
    if mode & _STANDARD_MODE:
        return float(amount)
    return amount * (3 if mode & _THREE_PHASES else 1) * _CONTRACT_VOLTS / 1000


def alarm_inputs(meter: Meter) -> dict[str, int]:
    """The alarms that the meter can raise in its mode, each with its attribute."""
    inputs = {OVERLOAD: ids.LINKY_OVERLOAD, PEAK_NOTICE: ids.LINKY_PEAK_NOTICE}
    if is_standard(meter):
        inputs = dict.fromkeys(ALARMS, ids.LINKY_STATUS)
    elif (_number(meter, ids.LINKY_MODE) or 0) & _THREE_PHASES:
        del inputs[OVERLOAD]
    return {
        name: each for name, each in inputs.items() if each in meter.known.supported
    }


def alarm_bits(meter: Meter) -> int | None:
    """A bit for each of `ALARMS`; None until they have been read."""
    inputs = alarm_inputs(meter).values()
    if not inputs or any(meter.known.values.get(each) is None for each in inputs):
        return None
    if is_standard(meter):
        status = _status(meter) or 0
        overload, notice = status >> 7 & 1, status >> 28 & 0b11
    else:
        overload = _number(meter, ids.LINKY_OVERLOAD) or 0
        notice = _number(meter, ids.LINKY_PEAK_NOTICE) or 0
    return bool(overload) | bool(notice) << 1
