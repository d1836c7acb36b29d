"""Cuts an EMU-2's stream into XML fragments, and says what each means."""

from enum import StrEnum
from fractions import Fraction
import logging
import re
import time
from xml.etree.ElementTree import Element

from ...protocol import attributes as ids
from ...protocol.commands import GAP, GetProfileResponse
from ...protocol.enums import MeteringDeviceType
from ...protocol.values import Raw
from ..gateway.base import RubbishError
from ..gateway.rainforest import (
    ALL_ONES,
    XmlFields,
    is_yes,
    number_of,
    parse,
    text_of,
    to_number,
)
from ..gateway.report import (
    DIVISOR,
    ELECTRICITY,
    GAS,
    MAX_PRICE,
    NO_DEMAND,
    NO_TOTAL,
    GatewayPrice,
    Report,
    demand_count,
    display_message,
    one_line,
    scale_values,
    total_count,
)

_LOGGER = logging.getLogger(__name__)

MAX_FRAGMENT = 4096
"""Characters. The longest that the manual describes has about 1,000."""
MAX_INTERVALS = 12
MAX_METERS = 8
REPLACED_AFTER = 300
"""Seconds of silence after which an unlisted meter gives way to another."""

_MAX_FACTOR = 0xFF_FFFF
_MAX_DECIMALS = 15
_TOTALS = {
    "summationdelivered": ids.SUMMATION_DELIVERED,
    "summationreceived": ids.SUMMATION_RECEIVED,
}
_METER_TYPES = {"electric": 0, "gas": 1, "water": 2, "other": 0xFF}
_MIRRORED = 0x7F
_ENDPOINTS = {0: ELECTRICITY, 1: GAS, _MIRRORED: ELECTRICITY, _MIRRORED + 1: GAS}


class Tag(StrEnum):
    """The fragments that we read."""

    DEMAND = "instantaneousdemand"
    SUMMATION = "currentsummationdelivered"
    PRICE = "pricecluster"
    MESSAGE = "messagecluster"
    PROFILE = "profiledata"
    FAST_POLL = "fastpollstatus"
    DEVICE_INFO = "deviceinfo"
    METER_LIST = "meterlist"
    METER_INFO = "meterinfo"
    NETWORK = "networkinfo"
    CONNECTION = "connectionstatus"


READINGS = (Tag.SUMMATION, Tag.DEMAND)
_EDGE = re.compile(f"<(/?)({'|'.join(Tag)})>", re.IGNORECASE | re.ASCII)
_LONGEST_EDGE = len(f"</{max(Tag, key=len)}>")


class FragmentReader:
    """Skips whatever is not a whole fragment that we know."""

    def __init__(self) -> None:
        self._buffer = ""

    def feed(self, data: bytes) -> list[Element]:
        text = self._buffer + data.decode("cp1252", errors="replace")
        fragments, opening, used = [], None, 0
        for edge in _EDGE.finditer(text):
            used = edge.end()
            if not edge[1]:
                opening = edge
                continue
            if opening and used - opening.start() <= MAX_FRAGMENT:
                try:
                    fragments.append(_whole(text[opening.start() : used]))
                except RubbishError as error:
                    _LOGGER.debug("Skipping a %s: %s", edge[2], error)
            opening = None
        if opening and len(text) - opening.start() < MAX_FRAGMENT:
            self._buffer = text[opening.start() :]
        else:
            self._buffer = text[max(used, len(text) - _LONGEST_EDGE) :]
        return fragments


def _whole(text: str) -> Element:
    fragment = parse(text)
    tags = [field.tag for field in fragment]
    if fragment.tag in (*READINGS, Tag.PRICE) and len(set(tags)) < len(tags):
        raise RubbishError("it is the head of one fragment and the tail of another")
    return fragment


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
    if fragment.tag == Tag.PRICE:
        # The unit that gas is priced in is not sent.
        return None if gas else Report(endpoint, price=_price(fragment))
    if fragment.tag == Tag.MESSAGE:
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
    if fragment.tag not in READINGS or (step := step_of(fragment)) is None:
        return None
    values: dict[int, Raw] = (
        scale_values(MeteringDeviceType.GAS, None)
        if gas
        else scale_values(MeteringDeviceType.ELECTRIC)
    )
    if fragment.tag == Tag.DEMAND:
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
    return demand_count(signed * step, step)


def _total(text: str, step: Fraction) -> int | None:
    raw = to_number(text)
    if raw is None or raw >= NO_TOTAL or raw == ALL_ONES or text.lower() == "0xffffff":
        return None
    return total_count(raw * step)


def _price(fragment: Element) -> GatewayPrice:
    raw, decimals = number_of(fragment, "price"), number_of(fragment, "trailingdigits")
    per_kwh = None
    if raw and raw < ALL_ONES and decimals is not None and decimals <= _MAX_DECIMALS:
        per_kwh = Fraction(raw, 10**decimals)
    return GatewayPrice(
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


class Meters:
    """Which meter is the electricity meter, and which the gas meter.

    The first of each kind is read. Two meters' totals must never be mixed.
    """

    def __init__(self) -> None:
        self.listed: list[str] = []
        self._kinds: dict[str, int | None] = {}
        self._unlisted: dict[int, tuple[str, float]] = {}

    @property
    def of_unknown_kind(self) -> list[str]:
        return [each for each in self.listed if each not in self._kinds]

    @property
    def endpoints(self) -> list[int]:
        return [ELECTRICITY, GAS] if GAS in self._kinds.values() else [ELECTRICITY]

    def take_list(self, fragment: Element) -> None:
        found = (to_address(each.text) for each in fragment.findall("metermacid"))
        self.listed = list(dict.fromkeys(filter(None, found)))[:MAX_METERS]

    def take_info(self, fragment: Element) -> None:
        if address := address_of(fragment, "metermacid"):
            self._kinds[address] = _ENDPOINTS.get(meter_type(fragment))
            if len(self._kinds) > 2 * MAX_METERS:
                del self._kinds[next(iter(self._kinds))]

    def endpoint_of(self, fragment: Element) -> int | None:
        """None for a meter that is not read."""
        if (address := address_of(fragment, "metermacid")) is None:
            if len(self.listed) != 1:
                return None if self.listed else ELECTRICITY
            address = self.listed[0]
        if (endpoint := self._kind(address)) is None:
            return None
        if (chosen := self._first_listed(endpoint)) is None:
            now = time.monotonic()
            chosen, heard_at = self._unlisted.get(endpoint, (address, now))
            if chosen == address or now - heard_at > REPLACED_AFTER:
                chosen, _ = self._unlisted[endpoint] = address, now
        return endpoint if chosen == address else None

    def naming(self, endpoint: int) -> XmlFields:
        """The field that tells a command which meter is meant."""
        return naming(self._first_listed(endpoint))

    def _kind(self, address: str) -> int | None:
        """A lone meter that has not said what it counts is taken for electric."""
        return self._kinds.get(address, ELECTRICITY if len(self.listed) < 2 else None)

    def _first_listed(self, endpoint: int) -> str | None:
        return next(
            (each for each in self.listed if self._kind(each) == endpoint), None
        )


def naming(address: str | None) -> XmlFields:
    return {"MeterMacId": f"0x{address.replace(':', '')}"} if address else {}
