"""Polls an Eagle-200 or an Eagle 3."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress
import logging
from typing import Any

from homeassistant.const import CONF_HOST
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from yarl import URL

from ...meter.link import NoAnswerError
from ...protocol.messaging import MESSAGING_CLUSTER
from ..gateway.base import Gateway
from ..gateway.errors import GatewayError, NoMeterError, RubbishError, SetupError
from ..gateway.source import GatewaySource
from .answers import MeterAnswer, connected_meter, read_meter
from .client import Client, fetch_fingerprint

_LOGGER = logging.getLogger(__name__)

CONF_INSTALL_CODE = "install_code"
CONF_FINGERPRINT = "fingerprint"
POLL_INTERVAL = 15
TRIES = 3
"""An overloaded Eagle fails a request now and then."""
_RETRY = 2
_LEGACY_MODEL = "Z109-EAGLE"


class Eagle(Gateway):
    """Its address is its Cloud ID, which is the name of its login too."""

    SOURCE = "eagle"
    NAME = "Eagle"
    MANUFACTURER = "Rainforest Automation"
    CLUSTERS = frozenset({MESSAGING_CLUSTER})

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any]) -> None:
        super().__init__(hass, data)
        self._client: Client | None = None
        self._meter: str | None = None
        self._answer: MeterAnswer | None = None

    async def prepare(self) -> None:
        """Settle on HTTPS, with the certificate that it shows now, or else on HTTP."""
        host = self.data[CONF_HOST]
        urls = [host] if "://" in host else [f"https://{host}", f"http://{host}"]
        for url in urls:
            try:
                await self._try(url)
            except GatewayError as error:
                if isinstance(error, SetupError) or url == urls[-1]:
                    raise
            else:
                return

    async def _try(self, url: str) -> None:
        secure = url.startswith("https:")
        fingerprint = await fetch_fingerprint(URL(url)) if secure else None
        self.data |= {CONF_HOST: url, CONF_FINGERPRINT: fingerprint}
        self._client = None
        try:
            await self._find_meter()
        except NoMeterError:
            return
        except RubbishError:
            with suppress(RubbishError):
                if _LEGACY_MODEL in await self._api.ask("get_network_info", {}):
                    raise SetupError("legacy_eagle", "it is the first model") from None
            raise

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
        failures, self._answer = 0, None
        while True:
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
