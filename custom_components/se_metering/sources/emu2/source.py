"""Reads an EMU-2 or a RAVEn: what it pushes, and what it has to be asked for."""

import asyncio
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
import math
import time
from typing import Any
from xml.etree.ElementTree import Element

from homeassistant.const import CONF_ADDRESS, CONF_DEVICE
from homeassistant.core import HomeAssistant

from ...const import DOMAIN
from ...meter.link import NoAnswerError, UnreachableError
from ...protocol import attributes as ids
from ...protocol.codec import Command
from ...protocol.commands import GetProfile, RequestFastPollMode
from ...protocol.messaging import MESSAGING_CLUSTER, MessageConfirmation
from ..gateway.base import Gateway, GatewayError, SetupError
from ..gateway.rainforest import text_of
from ..gateway.report import ELECTRICITY, GAS, one_line
from ..gateway.source import GatewaySource
from .fragments import READINGS, Meters, Tag, address_of, naming, step_of, to_report
from .port import LoadProfile, Port, async_port_users, confirm_message, start_fast_poll

POLL_INTERVAL = 30
"""Seconds after which a reading that was not pushed is asked for."""
NEWS_INTERVAL = 60
"""The same for the price, the message and the state of the network."""
LIST_INTERVAL = 300
_MAX_HELD = 64
_QUESTIONS: dict[str, str] = {
    Tag.SUMMATION: "get_current_summation_delivered",
    Tag.DEMAND: "get_instantaneous_demand",
    Tag.PRICE: "get_current_price",
    Tag.MESSAGE: "get_message",
}


class Emu2(Gateway):
    SOURCE = "emu2"
    NAME = "EMU-2"
    MANUFACTURER = "Rainforest Automation"
    CLUSTERS = frozenset({MESSAGING_CLUSTER})
    POLLS_FAST = True
    SILENCE = "no_emu2"

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any]) -> None:
        super().__init__(hass, data)
        self._port: Port | None = None
        self._meters = Meters()
        self._profile = LoadProfile()
        self._held: deque[Element] | None = None
        """What came before it was known which meter is which."""
        self._fresh_at: dict[tuple[int | None, str], float] = {}
        self._steps: dict[int, Fraction] = {}

    async def run(self) -> None:
        path = self.data[CONF_DEVICE]
        for entry in await async_port_users(self.hass, path):
            if entry.domain != DOMAIN:
                raise SetupError("port_in_use", f"{entry.domain} uses its port")
        self._held, self._fresh_at = deque(maxlen=_MAX_HELD), {}
        try:
            async with Port.open(path) as port, asyncio.TaskGroup() as tasks:
                self._port = port
                tasks.create_task(port.listen(self._take))
                tasks.create_task(self._keep_asking(port))
        except* GatewayError as errors:
            raise errors.exceptions[0] from None
        finally:
            self._port = None

    async def _keep_asking(self, port: Port) -> None:
        """A schedule that other software has left can silence any of the reports."""
        with suppress(NoAnswerError):
            port.send("initialize", {})
        while True:
            if self._is_due(None, Tag.METER_LIST, LIST_INTERVAL):
                await self._identify(port)
            for endpoint in self._meters.endpoints:
                for tag in READINGS:
                    await self._poll(endpoint, tag, self.poll_interval or POLL_INTERVAL)
            for tag in (Tag.PRICE, Tag.MESSAGE):
                await self._poll(ELECTRICITY, tag, NEWS_INTERVAL)
            with suppress(NoAnswerError):
                if self._is_due(None, Tag.NETWORK, NEWS_INTERVAL):
                    await port.ask("get_network_info", {}, Tag.NETWORK)
                if not self.software and self._is_due(
                    None, Tag.DEVICE_INFO, LIST_INTERVAL
                ):
                    await port.ask("get_device_info", {}, Tag.DEVICE_INFO)
            await asyncio.sleep(5)

    def _is_due(self, endpoint: int | None, tag: str, interval: float) -> bool:
        now = time.monotonic()
        if due := now - self._fresh_at.get((endpoint, tag), -math.inf) >= interval:
            self._fresh_at[endpoint, tag] = now
        return due

    async def _identify(self, port: Port) -> None:
        with suppress(NoAnswerError):
            await port.ask("get_meter_list", {}, Tag.METER_LIST)
        for address in self._meters.of_unknown_kind:
            with suppress(NoAnswerError):
                await port.ask("get_meter_info", naming(address), Tag.METER_INFO)
        held, self._held = self._held, None
        for fragment in held or ():
            self._take_news(fragment)

    async def _poll(self, endpoint: int, tag: str, interval: float) -> None:
        if self._is_due(endpoint, tag, interval):
            with suppress(NoAnswerError):
                await self._ask(endpoint, tag)

    async def _ask(self, endpoint: int, tag: str) -> None:
        fields = {**self._meters.naming(endpoint)}
        if tag in READINGS:
            # By the RAVEn's XML API manual, it otherwise answers from its cache. We
            # ask only for what it has not pushed, so that would be an old reading.
            fields["Refresh"] = "Y"
        await self._open_port().ask(_QUESTIONS[tag], fields, tag)

    def _open_port(self) -> Port:
        if self._port is None:
            raise UnreachableError
        return self._port

    def _take(self, fragment: Element) -> None:
        if address := address_of(fragment, "devicemacid"):
            if self.data.setdefault(CONF_ADDRESS, address) != address:
                raise SetupError("other_gateway", "another gateway is on its port")
            self.has_answered = True
        if fragment.tag == Tag.DEVICE_INFO:
            # It has the install code and the link key too, which we never touch.
            model, software = (text_of(fragment, f) for f in ("modelid", "fwversion"))
            self._describe(one_line(model), one_line(software))
        elif fragment.tag == Tag.METER_LIST:
            self._meters.take_list(fragment)
        elif fragment.tag == Tag.METER_INFO:
            self._meters.take_info(fragment)
        elif self._held is None:
            self._take_news(fragment)
        else:
            self._held.append(fragment)

    def _take_news(self, fragment: Element) -> None:
        tag = fragment.tag
        is_state = tag in (Tag.NETWORK, Tag.CONNECTION)
        if is_state and (status := text_of(fragment, "status")):
            self._set_joined(status.lower() == "connected")
        if tag not in _QUESTIONS or CONF_ADDRESS not in self.data:
            return
        if (endpoint := self._meters.endpoint_of(fragment)) is None:
            return
        if report := to_report(fragment, endpoint, gas=endpoint == GAS):
            self._fresh_at[endpoint, tag] = time.monotonic()
            if tag == Tag.SUMMATION and (step := step_of(fragment)):
                self._steps[endpoint] = step
            self._tell(report)

    async def read(self, endpoint: int, attribute_ids: Sequence[int]) -> None:
        tags = {
            Tag.DEMAND if each == ids.DEMAND else Tag.SUMMATION
            for each in attribute_ids
        }
        for tag in sorted(tags):
            await self._ask(endpoint, tag)

    async def request(self, endpoint: int, command: Command) -> Command | None:
        meter = self._meters.naming(endpoint)
        match command:
            case GetProfile():
                # The log has no scale of its own.
                if (step := self._steps.get(endpoint)) is None:
                    raise NoAnswerError
                return await self._profile.page(self._open_port(), meter, command, step)
            case RequestFastPollMode():
                return await start_fast_poll(self._open_port(), meter, command)
            case MessageConfirmation(confirmation_control=None):
                await confirm_message(self._open_port(), meter, command.message_id)
                return None
        return await super().request(endpoint, command)


class Emu2Source(GatewaySource[Emu2]):
    GATEWAY = Emu2
