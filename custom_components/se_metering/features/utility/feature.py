"""Follows each meter's clock, prices and messages, and has the message actions."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.utility import Message, UtilityData
from ...meter.zcl.clock import MeterClock
from ...meter.zcl.messages import Messages
from ...meter.zcl.prices import PriceClient
from ...protocol.messaging import ANSWERS, MAX_RESPONSE_SIZE
from ...runtime.actions import Action, ActionCall, Response, register
from ...runtime.entity import EntityPlan
from ...runtime.feature import Feature
from ...runtime.fields import Fields, whole
from ...runtime.hub import Hub
from ...storage.codec import as_records
from ...storage.records import Record, RecordStore
from ...util.cleanup import Cleanup
from ..tariffs.feature import Tariffs
from .sensors import (
    DriftSensor,
    ExportPriceSensor,
    MessageSensor,
    NextPriceSensor,
    PriceSensor,
    StandingChargeSensor,
    rates_of,
)

SAVE_DELAY = 60
_CLUSTERS = frozenset({MeterClock.CLUSTER, PriceClient.CLUSTER, Messages.CLUSTER})


class UtilityStore(RecordStore[UtilityData]):
    NAME = "smart_energy"
    VERSION = 2
    """Version 1 opens as it is: its messages only lack `protected`."""
    PRIVATE = True
    KIND = UtilityData
    has_searched = False
    """Meters that joined before we were installed have been called for."""

    def restore(self, stored: Any) -> None:
        data = as_records(stored, self.key)
        self.has_searched = data.get("has_searched", False)
        super().restore(data.get("meters"))

    def content(self) -> Record:
        return {"has_searched": self.has_searched, "meters": super().content()}

    def encode(self, state: UtilityData) -> Record:
        return super().encode(state) | {"tier_labels": list(state.tier_labels.items())}


class Clients(NamedTuple):
    clock: MeterClock
    prices: PriceClient
    messages: Messages


class Utility(Feature):
    def __init__(self, hub: Hub, tariffs: Tariffs) -> None:
        super().__init__(hub)
        self.store = hub.add_store(UtilityStore)
        self.clients: dict[MeterId, Clients] = {}
        self._tariffs = tariffs

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        fields: Fields = {
            vol.Optional("message_id"): whole(0, 0xFFFF_FFFF),
            vol.Optional("answer"): _answer,
            vol.Optional("response"): _response,
        }
        register(
            hass,
            Action(
                name="confirm_message", fields=fields, check=_to_confirm, run=_confirm
            ),
            Action(name="get_message", run=_get, admin=True, on_air=False),
        )

    def can_wait(self, meter: Meter) -> bool:
        listed = meter.link and _CLUSTERS & meter.link.clusters
        return not listed and not self.store.has(meter.id)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        utility = self.store.get(meter.id)
        prices = PriceClient(meter, utility)
        clients = Clients(MeterClock(meter, utility), prices, Messages(meter, utility))
        self.clients[meter.id] = clients
        stack.callback(self.clients.pop, meter.id)
        tell_tariffs = partial(self._tariffs.take_schedule, meter.id, prices.schedule)
        stack.callback(prices.updated.subscribe(tell_tariffs))
        save = partial(self.store.save_later, SAVE_DELAY)
        for client in clients:
            stack.callback(client.updated.subscribe(save))
            client.start(stack)

    def entities(self, meter: Meter) -> Iterable[EntityPlan]:
        plan = partial(EntityPlan, Platform.SENSOR)
        if rates_of(meter).standing_charge is not None:
            yield plan("standing_charge", partial(StandingChargeSensor, meter))
        if meter.id not in self.clients:
            return
        clock, prices, messages = self.clients[meter.id]
        utility = self.store.get(meter.id)
        if utility.has_clock:
            enabled = not meter.known.switches_load
            yield plan("clock_drift", partial(DriftSensor, clock), enabled)
        if utility.priced_in:
            yield plan("price", partial(PriceSensor, prices))
            yield plan("next_price", partial(NextPriceSensor, prices))
            if utility.has_export_price:
                yield plan("export_price", partial(ExportPriceSensor, prices))
        if utility.messages or (meter.link and Messages.CLUSTER in meter.link.clusters):
            yield plan("message", partial(MessageSensor, messages))

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter is None:
            return {}
        utility = self.store.get(meter.id)
        facts: dict[str, Any] = {"clock_drift": utility.drift}
        if utility.priced_in:
            facts["price"] = {
                "unit_and_currency": utility.priced_in,
                "periods": len(utility.schedule.periods),
                "clock_lead": utility.price_lead,
            }
        return facts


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
    return call.feature(Utility).clients[call.meter.id].messages


def _to_confirm(call: ActionCall) -> Message:
    """The current message, if the call can confirm it."""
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
    message, data = _to_confirm(call), call.data
    await _messages(call).confirm(message, data.get("answer"), data.get("response"))
    return {"message_id": message.id}
