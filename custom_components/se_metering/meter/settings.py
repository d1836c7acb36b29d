"""What the user says about one meter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from ..protocol.enums import Commodity, UnitOfMeasure
from ..protocol.scale import exact

MAX_FACTOR = 10**9
READING = "reading"
"""The form's field for the number on the dial. It is never stored."""
PROTECT = "protect"


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """A meter's settings; None leaves the matter to the meter or to our default."""

    multiplier: int | None = None
    divisor: int | None = None
    demand_divisor: int | None = None
    """For a meter that scales its demand otherwise than its totals."""
    unit: UnitOfMeasure | None = None
    bcd: bool | None = None
    commodity: Commodity | None = None
    poll_interval: int | None = None
    max_rate: Fraction | None = None
    """The highest believable demand, in the rate unit of the meter."""
    credit_decimals: int | None = None
    """Of a prepayment account, which is then taken to be kept in money."""
    provider_id: int | None = None
    allow_supply_control: bool = False
    protect: bool = False
    """The statistics of the device's own sensors are kept true."""
    keep_history: bool = False
    """Our totals take the place of the device's own sensors."""
    data: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """All of them as they are stored, with those that features declare."""

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        def whole(key: str) -> int | None:
            return None if data.get(key) is None else int(data[key])

        def fraction(key: str) -> Fraction | None:
            return None if data.get(key) is None else exact(data[key])

        unit = data.get("unit")
        return cls(
            multiplier=whole("multiplier"),
            divisor=whole("divisor"),
            demand_divisor=whole("demand_divisor"),
            unit=UnitOfMeasure[unit.removesuffix("_bcd").upper()] if unit else None,
            bcd=unit.endswith("_bcd") if unit else None,
            commodity=Commodity(data["commodity"]) if data.get("commodity") else None,
            poll_interval=whole("poll_interval"),
            max_rate=fraction("max_rate"),
            credit_decimals=whole("credit_decimals"),
            provider_id=whole("provider_id"),
            allow_supply_control=bool(data.get("allow_supply_control")),
            protect=bool(data.get(PROTECT)),
            keep_history=bool(data.get("keep_history")),
            data=dict(data),
        )
