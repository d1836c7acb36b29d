"""One mirror: what its meter has reported, and how it wants to be notified."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ....meter.link import MeterId
from ....protocol import notifications
from ....protocol.attributes import CUSTOMER_ID, DEVICE_TYPE, SITE_ID
from ....protocol.commands import (
    ConfigureMirror,
    ConfigureNotificationFlags,
    ConfigureNotificationScheme,
)
from ....protocol.enums import MIRRORED
from ....protocol.notifications import Functional, HistoricalPeriod
from ....protocol.prepayment import PAYMENT_CONTROL, PREPAYMENT_CLUSTER, TOKENS
from ....protocol.zcl import (
    METERING_CLUSTER,
    SMART_ENERGY_PROFILE,
    AttributeRecord,
    Status,
)
from ..radio.esi import PROFILES
from ..radio.profile import BASIC_CLUSTER

MIRRORED_CLUSTERS = (BASIC_CLUSTER, METERING_CLUSTER, PREPAYMENT_CLUSTER)
MAX_ATTRIBUTES = 1200
"""Enough for every standard attribute of the three clusters."""
MAX_VALUE_SIZE = 64
PUSH_WAKES = 3
"""A meter that has been asked for a push at this many wakes has nothing to push."""

_WORD_SIZE = 32
_NO_MANUFACTURER = (0x0000, 0xFFFF)
_NOT_SERVED = {METERING_CLUSTER: (SITE_ID, CUSTOMER_ID)}
"""They name the home's account, and nothing tells its display from any other device."""


class Push(NamedTuple):
    """A set of attributes that a mirror can ask its meter to report."""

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
_HISTORICAL = (
    ("metering", Functional.PUSH_HISTORICAL_METERING, METERING_CLUSTER, 0x0400),
    ("prepayment", Functional.PUSH_HISTORICAL_PREPAYMENT, PREPAYMENT_CLUSTER, 0x0500),
)
PUSHES = STATIC | {
    f"{name}_{span.name.lower()}": Push(bit, span, cluster, range(first, first + 0x100))
    for name, bit, cluster, first in _HISTORICAL
    for span in HistoricalPeriod
}


def push_flags(names: Iterable[str]) -> int:
    """Spans share their bits, so the longest stands for the others."""
    values = dict(sorted(PUSHES[name][:2] for name in names))
    return sum(value << bit for bit, value in values.items())


class Reported(NamedTuple):
    record: AttributeRecord
    at: float


class Money(NamedTuple):
    """What the meter's Price cluster says of its credit; None where it has no such."""

    currency: int | None
    decimals: int | None
    read_at: float


@dataclass(eq=False, slots=True)
class Mirror:
    owner: MeterId
    profile: int
    endpoint: int
    """Ours."""
    scheme: notifications.Scheme = field(default_factory=notifications.Scheme)
    custom: notifications.Scheme | None = None
    """The one scheme that the meter has defined for itself."""
    two_way: bool = False
    """The meter is known to look at notification flags."""
    sends_flags: bool = False
    """They follow each series of reports; otherwise the meter reads them."""
    reporting_interval: int | None = None
    last_report: float | None = None
    values: dict[int, dict[int, Reported]] = field(default_factory=dict)
    """By cluster and attribute."""
    pushes: dict[str, int] = field(default_factory=dict)
    """What the meter is asked to report, and at how many wakes it has been told."""
    money: Money | None = None

    def number(self, cluster: int, attribute_id: int) -> int | None:
        """A reported integer, or None for anything else."""
        reported = self.values.get(cluster, {}).get(attribute_id)
        if reported is None or not isinstance(value := reported.record.value, int):
            return None
        return None if value == reported.record.type.non_value else value

    @property
    def profiles(self) -> Collection[int]:
        """What a meter sent under its link key is not given out under less."""
        return (self.profile,) if self.profile == SMART_ENERGY_PROFILE else PROFILES

    def served(self, cluster: int) -> dict[int, AttributeRecord]:
        """What others read: the reports, with the device type marked as mirrored."""
        held = {key: each.record for key, each in self.values.get(cluster, {}).items()}
        for each in _NOT_SERVED.get(cluster, ()):
            held.pop(each, None)
        kind = self.number(cluster, DEVICE_TYPE)
        if cluster == METERING_CLUSTER and kind is not None and 0 <= kind < MIRRORED:
            record = held[DEVICE_TYPE]
            if not record.type.is_signed:
                held[DEVICE_TYPE] = record._replace(value=kind + MIRRORED)
        return held

    def take_report(
        self, cluster: int, records: Iterable[AttributeRecord], now: float
    ) -> int:
        """Keep what fits, and return the ZCL status."""
        held, status = self.values.setdefault(cluster, {}), Status.SUCCESS
        room = MAX_ATTRIBUTES - sum(map(len, self.values.values()))
        taken = []
        for record in records:
            if record.id == notifications.REPORTING_STATUS:
                continue
            is_new, value = record.id not in held, record.value
            too_long = isinstance(value, bytes) and len(value) > MAX_VALUE_SIZE
            if too_long or is_new > room:
                # An older value must not pass for the latest.
                held.pop(record.id, None)
                status = Status.INSUFFICIENT_SPACE
                continue
            room -= is_new
            held[record.id] = Reported(record, now)
            taken.append(record.id)
        self.last_report = now
        self.pushes = {
            name: told
            for name, told in self.pushes.items()
            if not (told and PUSHES[name].is_met_by(cluster, taken))
        }
        return status

    def ask_for(self, names: Iterable[str]) -> None:
        self.pushes |= dict.fromkeys(names, 0)

    def configure(self, command: ConfigureMirror) -> int:
        wanted = command.notification_scheme
        if wanted in notifications.PREDEFINED_ORDERS:
            self.scheme = notifications.Scheme(
                wanted, notifications.PREDEFINED_ORDERS[wanted]
            )
        elif self.custom and self.custom.id == wanted:
            self.scheme = self.custom
        elif wanted == notifications.NO_SCHEME:
            self.scheme = notifications.Scheme()
        else:
            return Status.INVALID_FIELD
        self.reporting_interval = command.reporting_interval
        self.sends_flags = command.mirror_notification_reporting
        self.two_way = self.sends_flags or wanted != notifications.NO_SCHEME
        self.ask_for(STATIC)
        return Status.SUCCESS

    def define_scheme(self, command: ConfigureNotificationScheme) -> int:
        """The scheme applies at once. A and B can be named, but not redefined."""
        wanted, order = command.notification_scheme, command.notification_flag_order
        if notifications.PREDEFINED_ORDERS.get(wanted) == order:
            self.scheme = notifications.Scheme(wanted, order)
        elif wanted in notifications.CUSTOM_SCHEMES and notifications.words_in(order):
            same = self.custom if self.custom and self.custom.id == wanted else None
            self.scheme = self.custom = replace(
                same or notifications.Scheme(wanted), order=order
            )
        else:
            return Status.INVALID_FIELD
        self.two_way = True
        return Status.SUCCESS

    def allocate_flags(self, command: ConfigureNotificationFlags) -> int:
        """The listed commands take a word's bits from the lowest up."""
        custom, word = self.custom, command.notification_flag_attribute_id
        commands = tuple(
            notifications.CommandId(each.cluster_id, command_id)
            if each.manufacturer_code in _NO_MANUFACTURER
            else None
            for each in command.allocations
            for command_id in each.command_ids
        )
        if (
            custom is None
            or custom.id != command.notification_scheme
            or not notifications.FUNCTIONAL < word < notifications.FLAG_WORDS
            or len(commands) > _WORD_SIZE
        ):
            return Status.INVALID_FIELD
        self.custom = replace(
            custom, allocations={**custom.allocations, word: commands}
        )
        if self.scheme.id == custom.id:
            self.scheme = self.custom
        return Status.SUCCESS


def is_token(cluster: int, record: AttributeRecord) -> bool:
    """A mirror has no use for a payment token, and so never holds one."""
    return cluster == PREPAYMENT_CLUSTER and record.id in TOKENS
