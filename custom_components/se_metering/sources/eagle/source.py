"""Polls an Eagle-200 or an Eagle 3."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress
import logging
import time
from types import MappingProxyType
from typing import Any

from homeassistant.const import CONF_HOST
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from yarl import URL

from ...meter.link import NoAnswerError
from ...protocol.messaging import MESSAGING_CLUSTER
from ..gateway.base import Gateway, GatewayError, NoMeterError, RubbishError, SetupError
from ..gateway.report import Report
from ..gateway.source import GatewaySource
from .answers import MeterAnswer, connected_meter, read_meter
from .client import Client, NoTlsError, fetch_fingerprint

_LOGGER = logging.getLogger(__name__)

CONF_INSTALL_CODE = "install_code"
CONF_FINGERPRINT = "fingerprint"
LOGIN_OF = "login_of"
"""In a set-up only: the data of the entry whose stored install code is being used."""
HTTP, HTTPS = "http://", "https://"
POLL_INTERVAL = 15
TRIES = 3
"""An overloaded Eagle fails a request now and then."""
_RETRY = 2
_TLS_INTERVAL = 3600
_LEGACY_MODEL = "Z109-EAGLE"


def bare(host: str) -> str:
    return host.rpartition("://")[2]


class Eagle(Gateway):
    """Its address is its Cloud ID, which is the name of its login too."""

    SOURCE = "eagle"
    NAME = "Eagle"
    MANUFACTURER = "Rainforest Automation"
    CLUSTERS = frozenset({MESSAGING_CLUSTER})

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any]) -> None:
        super().__init__(hass, data)
        self.upgraded_from: Mapping[str, Any] | None = None
        """Its data before it turned to HTTPS by itself."""
        self._client: Client | None = None
        self._meter: str | None = None
        self._answer: MeterAnswer | None = None

    @property
    def in_clear(self) -> bool:
        return bool(self.data[CONF_HOST].startswith(HTTP))

    async def prepare(self) -> None:
        """Settle on HTTPS, with the certificate that it shows now, or else on HTTP."""
        host, fingerprint = self.data[CONF_HOST], None
        try:
            fingerprint = await fetch_fingerprint(URL(HTTPS + bare(host)))
        except GatewayError as error:
            proved = isinstance(error, NoTlsError) and not host.startswith(HTTPS)
            if not (proved or self.in_clear):
                raise
        self._settle(fingerprint)
        if (stored := self.data.pop(LOGIN_OF, None)) and not self._is(stored):
            raise SetupError("unidentified", "nothing shows that it is the same Eagle")
        try:
            await self._find_meter()
        except NoMeterError:
            return
        except RubbishError:
            with suppress(RubbishError):
                if _LEGACY_MODEL in await self._api.ask("get_network_info", {}):
                    raise SetupError("legacy_eagle", "it is the first model") from None
            raise

    def _settle(self, fingerprint: str | None) -> None:
        url = (HTTPS if fingerprint else HTTP) + bare(self.data[CONF_HOST])
        self.data |= {CONF_HOST: url, CONF_FINGERPRINT: fingerprint}
        self._client = None

    def _is(self, stored: Mapping[str, Any]) -> bool:
        """By its certificate, or at its old address and no less securely."""
        pinned, shown = stored[CONF_FINGERPRINT], self.data[CONF_FINGERPRINT]
        if pinned and shown in (pinned, None):
            return bool(shown)
        return bare(stored[CONF_HOST]) == bare(self.data[CONF_HOST])

    async def _look_for_tls(self) -> None:
        """It may have been starting up, or have had new firmware since."""
        with suppress(GatewayError):
            url = URL(HTTPS + bare(self.data[CONF_HOST]))
            fingerprint = await fetch_fingerprint(url)
            self.upgraded_from = dict(self.data)
            self._settle(fingerprint)

    @property
    def _api(self) -> Client:
        data = self.data
        self._client = self._client or Client(
            async_get_clientsession(self.hass),
            URL(data[CONF_HOST]),
            data[CONF_FINGERPRINT],
            (self.address, data[CONF_INSTALL_CODE]),
        )
        return self._client

    async def run(self) -> None:
        failures, self._answer, look_at = 0, None, 0.0
        while True:
            if self.in_clear and time.monotonic() >= look_at:
                look_at = time.monotonic() + _TLS_INTERVAL
                await self._look_for_tls()
            try:
                await self._query()
                failures = 0
            except GatewayError as error:
                failures += 1
                if failures == TRIES or isinstance(error, SetupError | NoMeterError):
                    # It may come back with another meter.
                    self._meter = None
                    raise
                _LOGGER.debug("Asking the Eagle again, since %s", error)
            await asyncio.sleep(
                _RETRY if failures else self.poll_interval or POLL_INTERVAL
            )

    async def _find_meter(self) -> str:
        meter = connected_meter(await self._api.ask("device_list", {}))
        self.has_answered, self._meter = True, meter
        if meter is None:
            raise NoMeterError("it is connected to no electricity meter")
        return meter

    async def _query(self) -> None:
        meter = self._meter or await self._find_meter()
        # Asking for variables by name can lose the total.
        fields = {
            "DeviceDetails": {"HardwareAddress": meter},
            "Components": {"All": "Y"},
        }
        answer = read_meter(await self._api.ask("device_query", fields))
        if answer != self._answer or not answer.last_contact:
            self._answer = answer
            self._tell(answer.report)

    async def read(self, endpoint: int, attribute_ids: Sequence[int]) -> None:
        try:
            await self._query()
        except GatewayError as error:
            raise NoAnswerError from error

    def patience(self, endpoint: int) -> float:
        """Some meters let an Eagle ask only every few minutes."""
        return max(300.0, super().patience(endpoint))


class EagleSource(GatewaySource[Eagle]):
    GATEWAY = Eagle

    def _on_report(self, report: Report) -> None:
        """Keep HTTPS once it has worked, unless a flow has changed the entry since."""
        entry, data = self.hub.entry, self.gateway.data
        if self.gateway.upgraded_from == entry.data:
            self._data = MappingProxyType(dict(data))
            self.hass.config_entries.async_update_entry(entry, data=self._data)
        super()._on_report(report)
