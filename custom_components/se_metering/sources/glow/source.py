"""Listens to a Glow on the user's MQTT broker. A Glow takes no commands."""

import asyncio
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
import logging
import re
import time
from typing import TYPE_CHECKING, Any

from homeassistant.const import CONF_ADDRESS, CONF_ID, CONF_PREFIX
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.device_registry import format_mac

from ...const import DOMAIN
from ...meter.link import LinkKind, MeterId
from ...protocol import attributes as ids
from ...protocol.enums import UnitOfMeasure
from ...util.tasks import Timer
from ..gateway.base import Gateway, GatewayError, RubbishError, SetupError
from ..gateway.report import ELECTRICITY, GAS
from ..gateway.source import GatewaySource
from .payloads import METERS, MeterReader, read_state

if TYPE_CHECKING:
    from homeassistant.components.mqtt.models import ReceiveMessage

_LOGGER = logging.getLogger(__name__)

MQTT_DOMAIN = "mqtt"
TOPIC = re.compile(
    rf"(?P<prefix>.+)/(?P<id>[\w:-]{{1,32}})/(STATE|SENSOR/(?P<meter>{'|'.join(METERS)}))"
)


def address_of(glow_id: str) -> str:
    """The id in a topic is the Glow's MAC address. A dash would end a meter's id."""
    return format_mac(glow_id).lower().replace("-", "_")


class Glow(Gateway):
    SOURCE = "glow"
    NAME = "Glow"
    MANUFACTURER = "Hildebrand"
    KIND = LinkKind.LOCAL
    CURRENCY = "GBP"
    SILENCE = "no_glow"

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any]) -> None:
        super().__init__(hass, data)
        self.readers = {name: MeterReader(name) for name in METERS}
        self._takes_retained = False
        self._silence = Timer(partial(self.lost.emit, GatewayError("it is silent")))

    async def prepare(self) -> None:
        self._takes_retained = True

    async def run(self) -> None:
        hass, no_mqtt = self.hass, SetupError("no_mqtt", "MQTT is not set up")
        if MQTT_DOMAIN not in hass.config.components:
            raise no_mqtt
        # Only a home that has set MQTT up needs its library.
        from homeassistant.components import mqtt

        if not await mqtt.async_wait_for_mqtt_client(hass):
            raise no_mqtt
        stem = f"{self.data[CONF_PREFIX]}/{self.data.get(CONF_ID, '+')}"
        with ExitStack() as stack:
            stack.callback(self._silence.cancel)
            stack.callback(
                mqtt.async_subscribe_connection_status(hass, self._on_broker)
            )
            try:
                for topic in (f"{stem}/STATE", f"{stem}/SENSOR/+"):
                    stack.callback(
                        await mqtt.async_subscribe(
                            hass, topic, self._on_message, encoding=None
                        )
                    )
            except HomeAssistantError as error:
                raise GatewayError("MQTT takes no subscription") from error
            self._on_broker(mqtt.is_connected(hass))
            await asyncio.Event().wait()

    @callback
    def _on_broker(self, connected: bool) -> None:
        if connected:
            self._silence.set(self.patience(ELECTRICITY))
        else:
            self._silence.cancel()
            self.lost.emit(GatewayError("the MQTT broker is not connected"))

    @callback
    def _on_message(self, message: ReceiveMessage) -> None:
        topic, sent = TOPIC.fullmatch(message.topic), message.payload
        # What the broker has kept can be of any age.
        stale = message.retain and not self._takes_retained
        if stale or not (topic and self._is_ours(topic["id"])):
            return
        # It comes as text where discovery has subscribed to the same topics.
        payload = sent.encode() if isinstance(sent, str) else bytes(sent)
        try:
            if name := topic["meter"]:
                report = self.readers[name].read(payload, time.monotonic())
                self._note_answer(topic["id"])
                self._tell(report)
            else:
                state = read_state(payload)
                self._note_answer(topic["id"])
                self._describe(state.hardware, state.software)
                self._set_joined(state.joined)
        except RubbishError as error:
            _LOGGER.debug("Skipping a message of a Glow: %s", error)

    def _is_ours(self, glow_id: str) -> bool:
        """A set-up takes the first Glow that has no entry yet."""
        if CONF_ID in self.data:
            return bool(self.data[CONF_ID] == glow_id)
        return all(
            entry.data.get(CONF_ADDRESS) != address_of(glow_id)
            for entry in self.hass.config_entries.async_entries(DOMAIN)
        )

    def _note_answer(self, glow_id: str) -> None:
        self.data |= {CONF_ID: glow_id, CONF_ADDRESS: address_of(glow_id)}
        self.has_answered = True
        self._silence.set(self.patience(ELECTRICITY))


class GlowSource(GatewaySource[Glow]):
    GATEWAY = Glow

    async def async_start(self, stack: ExitStack) -> None:
        gas = self.hub.store.get(MeterId(self.gateway.address, GAS)).known
        self.gateway.readers["gasmeter"].by_volume = (
            gas.values.get(ids.UNIT_OF_MEASURE) == UnitOfMeasure.CUBIC_METRE
        )
