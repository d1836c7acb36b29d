"""What a gateway says about a meter, in terms that no longer depend on the gateway."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ...protocol import attributes as ids
from ...protocol.clock import NEVER, NOW, UNTIL_CHANGED
from ...protocol.enums import MeteringDeviceType, UnitOfMeasure
from ...protocol.messaging import (
    ALREADY_CONFIRMED,
    CONFIRMATION_REQUIRED,
    IMPORTANCES,
    CancelAllMessages,
    DisplayMessage,
)
from ...protocol.price import PublishPrice
from ...protocol.scale import decimals_of
from ...protocol.values import MAX_TEXT, Raw

ELECTRICITY, GAS = 1, 2
"""The endpoints of a gateway's meters."""
DIVISOR = 1000
"""Every reading is passed on in thousandths: Wh, W or litres."""
USUAL_STEP = Fraction(1, DIVISOR)
NO_TOTAL = (1 << 48) - (1 << 32)
"""Some meters send a count between this and all ones in place of their total."""
NO_DEMAND = 1 << 23
"""A meter's demand has 24 bits, and minus this stands for no value."""
MAX_PRICE = 10_000
NO_MESSAGE = CancelAllMessages(NOW)
_READINGS = (ids.SUMMATION_DELIVERED, ids.SUMMATION_RECEIVED, ids.DEMAND)
_MOST_TIERS = 15


@dataclass(frozen=True, slots=True)
class GatewayPrice:
    """The price of a kWh now. `per_kwh` is None while the meter has none."""

    per_kwh: Fraction | None
    currency: int = 0
    """By its ISO 4217 number; 0 leaves it to the home's."""
    tier: int = 0
    label: str = ""


@dataclass(frozen=True, slots=True)
class Report:
    """News of one meter. What is left out or None stays as it was."""

    endpoint: int
    values: Mapping[int, Raw] = field(default_factory=dict)
    """Counts by Metering attribute, with the attributes of their scale."""
    price: GatewayPrice | None = None
    standing_charge: Fraction | None = None
    """A day, in the currency of the price."""
    message: DisplayMessage | CancelAllMessages | None = None

    @property
    def readings(self) -> dict[int, Raw]:
        """The totals and the demand that have a value: signs that the meter lives."""
        found = {each: self.values.get(each) for each in _READINGS}
        return {key: value for key, value in found.items() if value is not None}


def scale_values(
    device_type: MeteringDeviceType, unit: UnitOfMeasure | None = UnitOfMeasure.KWH
) -> dict[int, Raw]:
    """The attributes that explain our counts. An unknown unit is left to the user."""
    values: dict[int, Raw] = {
        ids.MULTIPLIER: 1,
        ids.DIVISOR: DIVISOR,
        ids.DEVICE_TYPE: device_type.value,
    }
    if unit is not None:
        values[ids.UNIT_OF_MEASURE] = unit.value
    return values


def total_count(amount: Fraction | None) -> int | None:
    if amount is None:
        return None
    count = round(amount * DIVISOR)
    return count if 0 <= count < NO_TOTAL else None


def demand_count(rate: Fraction | None, step: Fraction = USUAL_STEP) -> int | None:
    """`step` is one of the meter's own counts, of which a demand has 24 bits.

    Some firmware scales an export as if its bits were an unsigned number.
    """
    if rate is None:
        return None
    raw = round(rate / step)
    for bits in (24, 32):
        if -NO_DEMAND < raw - (1 << bits) < 0:
            raw, rate = raw - (1 << bits), rate - (1 << bits) * step
    count = round(rate * DIVISOR)
    return count if abs(raw) < NO_DEMAND and abs(count) < NO_TOTAL else None


def one_line(text: str) -> str:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(printable.split())[:MAX_TEXT]


def publish_price(price: GatewayPrice) -> PublishPrice:
    """From now until it changes. It is never encoded, so it can be negative."""
    amount = price.per_kwh or Fraction(0)
    decimals = decimals_of(amount)
    tier = price.tier if price.tier <= _MOST_TIERS else 0
    return PublishPrice(
        provider_id=0,
        rate_label=price.label.encode(),
        issuer_event_id=0,
        current_time=NOW,
        unit_of_measure=UnitOfMeasure.KWH.value,
        currency=price.currency,
        price_trailing_digit_and_tier=decimals << 4 | tier,
        number_of_price_tiers_and_register_tier=0,
        start_time=NEVER if price.per_kwh is None else NOW,
        duration=UNTIL_CHANGED,
        price=round(amount * 10**decimals),
    )


def display_message(
    message_id: int | None,
    text: str,
    *,
    priority: str,
    wants_confirmation: bool,
    confirmed: bool,
    start: int | None,
    minutes: int | None,
) -> DisplayMessage | CancelAllMessages:
    """A message of the utility's. `start` is on the meter's clock."""
    if not (line := one_line(text)):
        return NO_MESSAGE
    priority = priority.lower()
    importance = IMPORTANCES.index(priority) if priority in IMPORTANCES else 0
    return DisplayMessage(
        (message_id or 0) & NEVER,
        importance << 2 | CONFIRMATION_REQUIRED * wants_confirmation,
        start if start and 0 < start < NEVER else NOW,
        minutes if minutes and 0 < minutes < UNTIL_CHANGED else UNTIL_CHANGED,
        line.encode(),
        ALREADY_CONFIRMED * confirmed,
    )
