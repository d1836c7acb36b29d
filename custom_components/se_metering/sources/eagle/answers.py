"""What an Eagle's answers mean."""

from fractions import Fraction
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...protocol import attributes as ids
from ...protocol.currencies import NUMBERS
from ...protocol.datatypes import ZIGBEE_EPOCH
from ...protocol.enums import MeteringDeviceType
from ...protocol.values import Raw
from ..gateway.base import NoMeterError, RubbishError
from ..gateway.rainforest import ALL_ONES, is_yes, number_of, parse, text_of, to_number
from ..gateway.report import (
    ELECTRICITY,
    MAX_PRICE,
    NO_TOTAL,
    USUAL_STEP,
    GatewayPrice,
    Report,
    demand_count,
    display_message,
    one_line,
    scale_values,
    total_count,
)

_QUANTITY = re.compile(r"([-+]?[0-9]{1,20}(?:\.[0-9]{1,20})?) ?([A-Za-z/]{0,12})")
_ENERGY_UNITS = {"": 1, "kwh": 1, "wh": 1000}
_POWER_UNITS = {"": 1, "kw": 1, "w": 1000}
"""How many of each make a kWh or a kW."""
_TOTALS = {
    "currentsummationdelivered": ids.SUMMATION_DELIVERED,
    "currentsummationreceived": ids.SUMMATION_RECEIVED,
}


class MeterAnswer(NamedTuple):
    last_contact: int | None
    """When the Eagle last heard from the meter. It repeats its values until then."""
    report: Report


class _Variables:
    """By name in lower case, without the prefix."""

    def __init__(self, device: Element) -> None:
        self._found = {
            text_of(each, "name").lower().removeprefix("zigbee:"): each
            for each in device.iter("variable")
        }

    def __contains__(self, name: str) -> bool:
        return name in self._found

    def text(self, name: str, field: str = "value") -> str:
        return text_of(self._found[name], field) if name in self else ""

    def quantity(self, name: str) -> tuple[Fraction | None, str]:
        """The number and its unit, which is in a field of its own or in the value."""
        if match := _QUANTITY.fullmatch(self.text(name)):
            return Fraction(match[1]), (match[2] or self.text(name, "units")).lower()
        return None, ""

    def amount(self, name: str, units: dict[str, int]) -> Fraction | None:
        number, unit = self.quantity(name)
        return number / units[unit] if number is not None and unit in units else None

    def whole(self, name: str) -> int | None:
        return to_number(self.text(name).partition(" ")[0])


def connected_meter(text: str) -> str | None:
    """Return the address of the meter in a device list. Old ones stay listed."""
    devices = parse(text)
    if devices.tag != "devicelist":
        raise RubbishError("the answer is no device list")
    for device in devices.findall("device"):
        if (
            text_of(device, "modelid").lower() == "electric_meter"
            and text_of(device, "connectionstatus").lower() == "connected"
            and number_of(device, "hardwareaddress")
        ):
            return text_of(device, "hardwareaddress")
    return None


def read_meter(text: str) -> MeterAnswer:
    device = parse(text)
    if device.tag != "device":
        raise RubbishError("the answer describes no device")
    status = text_of(device, "devicedetails/connectionstatus").lower()
    if status not in ("", "connected"):
        raise NoMeterError("it has lost its meter")
    variables = _Variables(device)
    values, message = _values(variables), None
    # While it starts up every variable is empty, which withdraws nothing.
    if variables.text("message") or (
        "message" in variables and any(values.get(each) for each in _TOTALS.values())
    ):
        start = variables.whole("messagestarttime")
        message = display_message(
            variables.whole("messageid"),
            variables.text("message"),
            priority=variables.text("messagepriority"),
            wants_confirmation=is_yes(variables.text("messageconfirmationrequired")),
            confirmed=is_yes(variables.text("messageconfirmed")),
            start=start and start - ZIGBEE_EPOCH,
            minutes=variables.whole("messagedurationinminutes"),
        )
    report = Report(ELECTRICITY, values, _price(variables), message=message)
    return MeterAnswer(number_of(device, "devicedetails/lastcontact"), report)


def _values(variables: _Variables) -> dict[int, Raw]:
    # The Eagle has applied the scale already. It only tells us what was on the air.
    multiplier, divisor = variables.whole("multiplier"), variables.whole("divisor")
    step = USUAL_STEP
    if multiplier is not None and divisor is not None:
        step = Fraction(multiplier or 1, divisor or 1)
    values: dict[int, Raw] = {
        attribute_id: _total(variables.amount(name, _ENERGY_UNITS), step)
        for name, attribute_id in _TOTALS.items()
        if name in variables
    }
    if not any(values.values()):
        # It starts up with zeros, and no meter in use has counted nothing either way.
        values = {key: value for key, value in values.items() if value is None}
    if "instantaneousdemand" in variables:
        rate = variables.amount("instantaneousdemand", _POWER_UNITS)
        values[ids.DEMAND] = demand_count(rate, step)
    return values and scale_values(MeteringDeviceType.ELECTRIC) | values


def _total(amount: Fraction | None, step: Fraction) -> int | None:
    if amount is None:
        return None
    raw = round(amount / step)
    return None if raw >= NO_TOTAL or raw == ALL_ONES else total_count(amount)


def _price(variables: _Variables) -> GatewayPrice | None:
    if "price" not in variables:
        return None
    per_kwh, _ = variables.quantity("price")
    all_ones = str(ALL_ONES)[:6] in variables.text("price").replace(".", "")
    currency = variables.text("pricecurrency").upper()
    return GatewayPrice(
        per_kwh if per_kwh and 0 < per_kwh < MAX_PRICE and not all_ones else None,
        NUMBERS.get(currency) or (to_number(currency) or 0) & 0xFFFF,
        variables.whole("pricetier") or 0,
        one_line(variables.text("priceratelabel")),
    )
