"""A fault as users are told of it."""

from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any

from homeassistant.util import dt as dt_util

from ...history.faults.fault import Correction, Fault, Kind
from .series import Series

_DECIMALS = 4


def local_time(timestamp: float) -> datetime:
    return dt_util.as_local(dt_util.utc_from_timestamp(timestamp))


@dataclass(frozen=True, slots=True)
class Finding:
    """Without the fault's rows, of which there may be years."""

    id: str
    series: Series
    kind: Kind
    certain: bool
    end: float
    whole: Correction
    telling: Correction

    @classmethod
    def of(cls, series: Series, fault: Fault) -> Finding:
        name = f"{series.key} {fault.kind} {fault.start} {fault.certain}"
        return cls(
            sha256(name.encode()).hexdigest()[:12],
            series,
            fault.kind,
            fault.certain,
            fault.end,
            fault.whole,
            fault.telling,
        )

    @property
    def error(self) -> float:
        return abs(self.telling.booked - self.telling.right)

    def as_response(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "statistic_id": self.series.statistic_id,
            "kind": self.kind.value,
            "start": local_time(self.whole.start).isoformat(),
            "end": local_time(self.end).isoformat(),
            "booked": round(self.whole.booked, _DECIMALS),
            "right": round(self.whole.right, _DECIMALS),
            "unit": self.series.unit,
            "certain": self.certain,
        }


@dataclass(frozen=True, slots=True)
class Item:
    """One line with a tick: a finding, or the many lesser ones of a statistic."""

    findings: list[Finding]

    @property
    def first(self) -> Finding:
        return self.findings[0]

    @property
    def amounts(self) -> Correction:
        if len(self.findings) == 1:
            return self.first.telling
        return Correction(
            self.first.whole.start,
            sum(each.telling.booked for each in self.findings),
            sum(each.telling.right for each in self.findings),
        )

    @property
    def ids(self) -> list[str]:
        return [each.id for each in self.findings]


def items_of(findings: list[Finding], most: int = 6) -> list[Item]:
    """A plug that is zero every night has hundreds of faults, and gets a few lines."""
    if len(findings) <= most:
        return [Item([each]) for each in findings]
    worst = {each.id for each in sorted(findings, key=lambda f: -f.error)[: most - 2]}
    rest = (
        [each for each in findings if each.id not in worst and each.certain is certain]
        for certain in (True, False)
    )
    return [
        *(Item([each]) for each in findings if each.id in worst),
        *(Item(each) for each in rest if each),
    ]
