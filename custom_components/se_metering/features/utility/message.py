"""The message sensor, and the actions that read and confirm a message."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ...meter.meter import Meter
from ...meter.utility import Message
from ...meter.zcl.messages import Messages
from ...protocol.messaging import ANSWERS, MAX_RESPONSE_SIZE, MESSAGING_CLUSTER
from ...runtime.actions import Action, ActionCall, Response, register
from ...runtime.entity import EntityPlan
from ...runtime.fields import Fields, whole
from .base import ClientFeature, ClientSensor

KEY = "message"


class Messaging(ClientFeature[Messages]):
    client = Messages

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        fields: Fields = {
            vol.Optional("message_id"): whole(0, 0xFFFF_FFFF),
            vol.Optional("answer"): _answer,
            vol.Optional("response"): _response,
        }
        register(
            hass,
            Action(name="confirm_message", fields=fields, check=_meant, run=_confirm),
            Action(name="get_message", run=_get, admin=True, on_air=False),
        )

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        messages = self.clients.get(meter.id)
        listed = meter.link and MESSAGING_CLUSTER in meter.link.clusters
        if messages and (listed or messages.utility.messages):
            yield EntityPlan(Platform.SENSOR, KEY, partial(MessageSensor, messages))


def _answer(value: object) -> str:
    """YAML reads a bare yes or no as a boolean."""
    name = ("no", "yes")[value] if isinstance(value, bool) else str(value).lower()
    if name not in ANSWERS:
        raise vol.Invalid("expected yes or no")
    return name


def _response(value: object) -> str:
    text = cv.string(value)
    if not text.isprintable() or len(text.encode()) > MAX_RESPONSE_SIZE:
        raise vol.Invalid(f"expected one line of at most {MAX_RESPONSE_SIZE} bytes")
    return text


def _messages(call: ActionCall) -> Messages:
    return call.feature(Messaging).clients[call.meter.id]


def _meant(call: ActionCall) -> Message:
    if (message := _messages(call).current) is None:
        raise call.invalid("no_message")
    if call.data.get("message_id", message.id) != message.id:
        raise call.invalid("other_message", message_id=message.id)
    if message.wants_answer and not call.data.keys() & {"answer", "response"}:
        raise call.invalid("answer_required")
    return message


async def _get(call: ActionCall) -> Response:
    """An administrator's login stands for the password of a protected message."""
    messages = _messages(call)
    message = messages.current
    return {"message": message and {"text": message.text} | messages.describe(message)}


async def _confirm(call: ActionCall) -> Response:
    message, data = _meant(call), call.data
    await _messages(call).confirm(message, data.get("answer"), data.get("response"))
    return {"message_id": message.id}


class MessageSensor(ClientSensor[Messages]):
    _attr_translation_key = KEY

    @property
    def native_value(self) -> str | None:
        message = self.client.current
        return message.public_text if message else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        message = self.client.current
        return self.client.describe(message) if message else None
