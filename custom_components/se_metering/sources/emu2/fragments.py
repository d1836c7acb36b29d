"""What an EMU-2's fragments mean."""

from fractions import Fraction
from xml.etree.ElementTree import Element

from ...protocol import attributes as ids
from ...protocol.commands import GAP, GetProfileResponse
from ...protocol.enums import MeteringDeviceType, UnitOfMeasure
from ...protocol.values import Raw
from ..gateway.errors import RubbishError
from ..gateway.rainforest import ALL_ONES, is_yes, number_of, text_of, to_number
from ..gateway.report import (
    DIVISOR,
    MAX_PRICE,
    NO_DEMAND,
    NO_TOTAL,
    Price,
    Report,
    demand_count,
    display_message,
    one_line,
    scale_values,
    total_count,
)
from .stream import DEMAND, MESSAGE, PRICE, SUMMATION

MAX_INTERVALS = 12

_MAX_FACTOR = 0xFF_FFFF
_MAX_DECIMALS = 15
_TOTALS = {
    "summationdelivered": ids.SUMMATION_DELIVERED,
    "summationreceived": ids.SUMMATION_RECEIVED,
}
_METER_TYPES = {"electric": 0, "gas": 1, "water": 2, "other": 0xFF}


def address_of(fragment: Element, field: str) -> str | None:
    return to_address(fragment.findtext(field))


def to_address(text: str | None) -> str | None:
    """An EUI-64 as Home Assistant writes it; None for none or a placeholder."""
    number = to_number(text)
    return number.to_bytes(8).hex(":") if number and number < (1 << 64) - 1 else None


def meter_type(info: Element) -> int:
    """The Metering device type. A meter that names none counts electricity."""
    text = text_of(info, "metertype").lower()
    return _METER_TYPES.get(text) or to_number(text) or 0


def step_of(fragment: Element) -> Fraction | None:
    """The amount of one of the meter's own counts."""
    multiplier = number_of(fragment, "multiplier")
    divisor = number_of(fragment, "divisor")
    if multiplier is None or divisor is None or max(multiplier, divisor) >= _MAX_FACTOR:
        return None
    return Fraction(multiplier or 1, divisor or 1)


def to_report(fragment: Element, endpoint: int, *, gas: bool = False) -> Report | None:
    if fragment.tag == PRICE:
        # The unit that gas is priced in is not sent.
        return None if gas else Report(endpoint, price=_price(fragment))
    if fragment.tag == MESSAGE:
        cancelled = text_of(fragment, "queue").lower() == "cancel pending"
        message = display_message(
            number_of(fragment, "id"),
            "" if cancelled else text_of(fragment, "text"),
            priority=text_of(fragment, "priority"),
            wants_confirmation=is_yes(text_of(fragment, "confirmationrequired")),
            confirmed=is_yes(text_of(fragment, "confirmed")),
            start=number_of(fragment, "starttime"),
            minutes=number_of(fragment, "duration"),
        )
        return Report(endpoint, message=message)
    if fragment.tag not in (DEMAND, SUMMATION) or (step := step_of(fragment)) is None:
        return None
    values: dict[int, Raw] = (
        scale_values(MeteringDeviceType.GAS, None)
        if gas
        else scale_values(MeteringDeviceType.ELECTRIC, UnitOfMeasure.KWH)
    )
    if fragment.tag == DEMAND:
        values[ids.DEMAND] = _demand(number_of(fragment, "demand"), step)
    else:
        values |= {
            attribute_id: _total(text_of(fragment, field), step)
            for field, attribute_id in _TOTALS.items()
            if fragment.find(field) is not None
        }
    return Report(endpoint, values)


def _demand(raw: int | None, step: Fraction) -> int | None:
    if raw is None:
        return None
    signed = (raw + NO_DEMAND) % (2 * NO_DEMAND) - NO_DEMAND
    return None if signed == -NO_DEMAND else demand_count(signed * step)


def _total(text: str, step: Fraction) -> int | None:
    raw = to_number(text)
    if raw is None or raw >= NO_TOTAL or raw == ALL_ONES or text.lower() == "0xffffff":
        return None
    return total_count(raw * step)


def _price(fragment: Element) -> Price:
    raw, decimals = number_of(fragment, "price"), number_of(fragment, "trailingdigits")
    per_kwh = None
    if raw and raw < ALL_ONES and decimals is not None and decimals <= _MAX_DECIMALS:
        per_kwh = Fraction(raw, 10**decimals)
    return Price(
        per_kwh if per_kwh and per_kwh < MAX_PRICE else None,
        (number_of(fragment, "currency") or 0) & 0xFFFF,
        number_of(fragment, "tier") or 0,
        one_line(text_of(fragment, "ratelabel") or text_of(fragment, "tierlabel")),
    )


def to_profile(fragment: Element, step: Fraction) -> GetProfileResponse:
    """The fragment has no scale of its own, so `step` is that of the totals."""
    status = number_of(fragment, "status")
    end = number_of(fragment, "endtime")
    period = number_of(fragment, "profileintervalperiod")
    # Some firmware numbers the fields: IntervalData1, IntervalData2 and so on.
    raws = [
        to_number(field.text)
        for field in fragment
        if field.tag.startswith("intervaldata")
    ]
    stated = number_of(fragment, "numberofperiodsdelivered")
    raws = raws[: MAX_INTERVALS if stated is None else min(stated, MAX_INTERVALS)]
    if status is None or (raws and (end is None or end > ALL_ONES or period is None)):
        raise RubbishError("the load profile lacks its status, end or interval")
    counts = (
        GAP if raw is None or raw >= GAP else min(round(raw * step * DIVISOR), GAP)
        for raw in raws
    )
    return GetProfileResponse(end or 0, status, period or 0, tuple(counts))
