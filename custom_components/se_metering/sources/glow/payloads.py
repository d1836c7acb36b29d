"""What a Glow's JSON messages mean."""

from decimal import Decimal
from fractions import Fraction
import json
import re
from typing import NamedTuple

from ...meter.tariff import GAS_IN_KWH
from ...protocol import attributes as ids
from ...protocol.enums import MeteringDeviceType, UnitOfMeasure
from ...protocol.values import Raw
from ..gateway.base import RubbishError
from ..gateway.report import (
    ELECTRICITY,
    GAS,
    MAX_PRICE,
    GatewayPrice,
    Report,
    demand_count,
    one_line,
    scale_values,
    total_count,
)

MAX_PAYLOAD = 4096
"""Bytes. A real message has about 450."""
ZERO_LASTS = 120
"""Seconds after which a zero is no longer taken for a passing one."""
METERS = {"electricitymeter": ELECTRICITY, "gasmeter": GAS}

_POUNDS = 826
_TOTALS = (ids.SUMMATION_DELIVERED, ids.SUMMATION_RECEIVED)
_SITE_ID = 0x0307
_ALTERNATIVE_UNIT = 0x0312
_ALTERNATIVE = 0x0800
"""Added to a period's attribute, this gives its twin in the alternative unit."""
_PERIODS = {"day": 0x0401, "week": 0x0430, "month": 0x0440}
_NO_PERIOD = (0xFF_FFFF, 0xFFFF_FFFF)
_MAX_EXPONENT = 20
_METER_POINT = re.compile(r"[0-9]{6,21}")


class State(NamedTuple):
    """What the Glow says about itself."""

    hardware: str
    software: str
    joined: bool


def read_state(payload: bytes) -> State:
    state = _load(payload)
    status = _text(state, "han", "status").lower()
    return State(
        _text(state, "hardware"), _text(state, "software"), status in ("", "joined")
    )


class MeterReader:
    """Reads the messages of one meter, and holds back the zeros that pass."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._endpoint = METERS[name]
        self.by_volume = False
        """Gas that has once come in m³ never goes back to kWh."""
        self._zero_since: dict[int | str, float | None] = {}

    def read(self, payload: bytes, now: float) -> Report:
        meter = _find(_load(payload), self._name)
        if not isinstance(meter, dict):
            raise RubbishError(f"the message has no {self._name}")
        imported = _find(meter, "energy", "import")
        values = self._gas(imported) if self._endpoint == GAS else _electricity(meter)
        # With a false total come false periods and prices.
        believable = any(map(values.get, _TOTALS))
        if not believable:
            values = {
                key: value
                for key, value in values.items()
                if value != 0 or key not in _TOTALS
            }
        if ids.DIVISOR in values:
            for attribute_id, count in self._periods(imported).items():
                first = believable and attribute_id not in self._zero_since
                if self._holds(attribute_id, count, now, believable) or first:
                    values[attribute_id] = count
            point = _text(imported, "mpan") or _text(imported, "mprn")
            if _METER_POINT.fullmatch(point):
                values[_SITE_ID] = point
        return Report(self._endpoint, values, *self._prices(imported, now, believable))

    def _gas(self, imported: object) -> dict[int, Raw]:
        volume = total_count(
            _amount(imported, "cumulativevol", "cumulativevolunits", "m3")
        )
        energy = total_count(_amount(imported, "cumulative", "units", "kwh"))
        self.by_volume |= bool(volume)
        if self.by_volume:
            return scale_values(MeteringDeviceType.GAS, UnitOfMeasure.CUBIC_METRE) | {
                _ALTERNATIVE_UNIT: UnitOfMeasure.KWH.value,
                ids.SUMMATION_DELIVERED: volume,
                **({GAS_IN_KWH: energy} if energy else {}),
            }
        if energy:
            return scale_values(MeteringDeviceType.GAS) | {
                ids.SUMMATION_DELIVERED: energy
            }
        return {}

    def _periods(self, imported: object) -> dict[int, int | None]:
        amounts = {}
        for name, attribute_id in _PERIODS.items():
            energy = _amount(imported, name, "units", "kwh")
            amounts[attribute_id + _ALTERNATIVE * self.by_volume] = energy
            # The fields called volumes usually repeat the kWh.
            if self.by_volume and _unit(imported, "dayweekmonthvolunits") == "m3":
                amounts[attribute_id] = _number(imported, f"{name}vol")
        counts = {key: total_count(amount) for key, amount in amounts.items()}
        return {key: None if n in _NO_PERIOD else n for key, n in counts.items()}

    def _prices(
        self, imported: object, now: float, believable: bool
    ) -> tuple[GatewayPrice | None, Fraction | None]:
        rate = _money(imported, "unitrate")
        charge = _money(imported, "standingcharge")
        # Electricity can be free for a while, and a tariff can have no daily charge.
        may_be_free = believable and bool(charge) and self._endpoint == ELECTRICITY
        rate_holds = self._holds("rate", rate, now, may_be_free)
        charge_holds = self._holds("charge", charge, now, believable and bool(rate))
        return (
            GatewayPrice(rate, _POUNDS) if rate_holds and rate is not None else None,
            charge if charge_holds and charge is not None and charge >= 0 else None,
        )

    def _holds(
        self,
        key: int | str,
        value: Fraction | int | None,
        now: float,
        may_be_zero: bool,
    ) -> bool:
        """A zero holds only once it has lasted."""
        if value != 0 or not may_be_zero:
            self._zero_since[key] = None
            return value != 0
        if (since := self._zero_since.get(key)) is None:
            since = self._zero_since[key] = now
        return now - since >= ZERO_LASTS


def _electricity(meter: object) -> dict[int, Raw]:
    values = scale_values(MeteringDeviceType.ELECTRIC)
    for flow, attribute_id in (
        ("import", ids.SUMMATION_DELIVERED),
        ("export", ids.SUMMATION_RECEIVED),
    ):
        if (register := _find(meter, "energy", flow)) is not None:
            amount = _amount(register, "cumulative", "units", "kwh")
            values[attribute_id] = total_count(amount)
    if (power := _find(meter, "power")) is not None:
        values[ids.DEMAND] = demand_count(_amount(power, "value", "units", "kw"))
    return values


def _load(payload: bytes) -> dict[str, object]:
    if len(payload) > MAX_PAYLOAD:
        raise RubbishError(f"the message is longer than {MAX_PAYLOAD} bytes")
    try:
        text = payload.decode(errors="replace")
        content = json.loads(text, parse_float=Decimal, parse_int=Decimal, strict=False)
    except (ArithmeticError, RecursionError, ValueError) as error:
        raise RubbishError("the message is not JSON") from error
    if not isinstance(content, dict):
        raise RubbishError("the message is no JSON object")
    return content


def _find(content: object, *path: str) -> object:
    for key in path:
        content = content.get(key) if isinstance(content, dict) else None
    return content


def _text(content: object, *path: str) -> str:
    found = _find(content, *path)
    return one_line(found) if isinstance(found, str) else ""


def _unit(content: object, key: str) -> str:
    return _text(content, key).lower().replace("³", "3")


def _number(content: object, *path: str) -> Fraction | None:
    found = _find(content, *path)
    if isinstance(found, Decimal) and abs(found.adjusted()) <= _MAX_EXPONENT:
        return Fraction(found)
    return None


def _amount(content: object, key: str, unit_key: str, unit: str) -> Fraction | None:
    return _number(content, key) if _unit(content, unit_key) in ("", unit) else None


def _money(imported: object, key: str) -> Fraction | None:
    amount = _number(imported, "price", key)
    return amount if amount is not None and abs(amount) < MAX_PRICE else None
