"""What each kind of gateway has to provide, and why one cannot be read."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from homeassistant.const import CONF_ADDRESS
from homeassistant.core import HomeAssistant

from ...meter.link import LinkKind, RefusedError
from ...protocol.codec import Command
from ...protocol.values import Raw
from ...protocol.zcl import Status
from ...util.signal import Signal
from ...util.token_bucket import TokenBucket
from .report import ELECTRICITY, Report

BURST = 100
SECONDS_PER_REPORT = 0.2
"""Past a burst, reports that come faster than this are dropped."""
GAS_PATIENCE = 3900.0
"""A gas meter speaks each half hour."""


class GatewayError(Exception):
    """Its text is for the log, and holds no secret."""

    key = "cannot_connect"
    """Names the text that the user is shown."""


class RubbishError(GatewayError):
    """What came is not in the gateway's format, or is too long."""

    key = "not_understood"


class NoMeterError(GatewayError):
    """The gateway answers, but is not connected to a meter."""


class SetupError(GatewayError):
    """It will not pass until the user does something."""

    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key = key


class LoginError(SetupError):
    """The user has to enter the login, or to trust the gateway, once more."""


class Gateway(ABC):
    """The connection to one gateway, for a set-up dialog or for an entry."""

    SOURCE: ClassVar[str]
    NAME: ClassVar[str]
    MANUFACTURER: ClassVar[str]
    KIND: ClassVar[LinkKind] = LinkKind.LIVE
    CLUSTERS: ClassVar[frozenset[int]] = frozenset()
    POLLS_FAST: ClassVar[bool] = False
    CURRENCY: ClassVar[str | None] = None
    """That of its rates, until a price names one."""
    SILENCE: ClassVar[str] = "cannot_connect"
    """The text for a set-up in which it never made itself known."""

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any]) -> None:
        self.hass = hass
        self.data = dict(data)
        """The entry's data. A set-up completes it."""
        self.model = self.NAME
        self.software: str | None = None
        self.has_answered = False
        """It has said something that only such a gateway would."""
        self.poll_interval: int | None = None
        """The user's, in seconds."""
        self.reported: Signal[Report] = Signal()
        self.described: Signal[()] = Signal()
        self.lost: Signal[GatewayError] = Signal()
        """Its meters are out of reach until their next reading."""
        self._joined = True
        self._latest: dict[int, dict[int, Raw]] = {}
        self._reports = TokenBucket(BURST, SECONDS_PER_REPORT)

    @property
    def address(self) -> str:
        return str(self.data[CONF_ADDRESS])

    @property
    def in_clear(self) -> bool:
        """Its login crosses the network unencrypted."""
        return False

    def patience(self, endpoint: int) -> float:
        """Seconds without a reading after which a meter is unavailable."""
        if endpoint != ELECTRICITY:
            return GAS_PATIENCE
        return max(120.0, 3 * (self.poll_interval or 0))

    async def prepare(self) -> None:  # noqa: B027
        """Before `run`, in a set-up only. Raises GatewayError."""

    @abstractmethod
    async def run(self) -> None:
        """Connect and report until cancelled, or until a GatewayError."""

    async def read(self, endpoint: int, attribute_ids: Sequence[int]) -> None:
        """Report those of the attributes that it has. Raises MeterError."""
        raise RefusedError(Status.UNSUP_GENERAL_COMMAND)

    async def request(self, endpoint: int, command: Command) -> Command | None:
        raise RefusedError(Status.UNSUP_CLUSTER_COMMAND)

    def _describe(self, model: str, software: str) -> None:
        described = model or self.model, software or self.software
        if described != (self.model, self.software):
            self.model, self.software = described
            self.described.emit()

    def _set_joined(self, joined: bool) -> None:
        self._joined = joined
        if not joined:
            self.lost.emit(NoMeterError("it has lost its meter"))

    def _tell(self, report: Report) -> None:
        """A gateway that has lost its meter may go on repeating the last values."""
        latest = self._latest.setdefault(report.endpoint, {})
        self._joined |= not report.readings.items() <= latest.items()
        if self._joined and self._reports.take():
            latest |= report.readings
            self.reported.emit(report)
