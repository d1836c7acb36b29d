"""The sets of attributes that a mirror can ask its meter to report."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ....protocol.notifications import Functional, Span
from ....protocol.prepayment import PAYMENT_CONTROL, PREPAYMENT_CLUSTER
from ....protocol.zcl import METERING_CLUSTER

BASIC_CLUSTER = 0x0000


class Push(NamedTuple):
    bit: int
    value: int
    cluster: int
    attributes: range
    """A report of one of these shows that the meter has obeyed."""

    def is_met_by(self, cluster: int, attribute_ids: Collection[int]) -> bool:
        return cluster == self.cluster and any(
            each in self.attributes for each in attribute_ids
        )


STATIC = {
    "static_basic": Push(Functional.PUSH_STATIC_BASIC, 1, BASIC_CLUSTER, range(0x100)),
    "static_metering": Push(
        Functional.PUSH_STATIC_METERING, 1, METERING_CLUSTER, range(0x0300, 0x0400)
    ),
    "static_prepayment": Push(
        Functional.PUSH_STATIC_PREPAYMENT,
        1,
        PREPAYMENT_CLUSTER,
        range(PAYMENT_CONTROL, PAYMENT_CONTROL + 1),
    ),
}
PUSHES = STATIC | {
    f"{name}_{span.name.lower()}": Push(bit, span, cluster, range(first, first + 0x100))
    for name, bit, cluster, first in (
        ("metering", Functional.PUSH_HISTORICAL_METERING, METERING_CLUSTER, 0x0400),
        (
            "prepayment",
            Functional.PUSH_HISTORICAL_PREPAYMENT,
            PREPAYMENT_CLUSTER,
            0x0500,
        ),
    )
    for span in Span
}


def push_flags(names: Iterable[str]) -> int:
    """Spans share their bits, so the longest stands for the others."""
    values = dict(sorted(PUSHES[name][:2] for name in names))
    return sum(value << bit for bit, value in values.items())
