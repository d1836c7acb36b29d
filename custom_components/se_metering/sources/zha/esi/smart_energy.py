"""Tells meters the time, hears their prices and messages, and finds lost ones."""

from collections.abc import Mapping
from contextlib import ExitStack
import time
from typing import Any

from homeassistant.util import dt as dt_util

from ....features.utility.feature import Utility
from ....meter.meter import Meter
from ....protocol.clock import TIME_CLUSTER
from ....protocol.messaging import MESSAGING_CLUSTER
from ....protocol.zcl import PRICE_CLUSTER
from ....runtime.hub import Hub
from ..radio.interviews import call_for_meters
from ..radio.neighbours import takes_our_time
from .attributes import answer_question, is_question
from .clock import time_attributes
from .endpoint import Incoming
from .feature import EsiEndpoint, EsiFeature

TIME_TO_SET_A_CLOCK = 5.0
_CLIENTS = (TIME_CLUSTER, PRICE_CLUSTER, MESSAGING_CLUSTER)


class SmartEnergy(EsiFeature):
    def __init__(self, hub: Hub, endpoint: EsiEndpoint, utility: Utility) -> None:
        super().__init__(hub, endpoint)
        self._store = utility.store
        self._clients = utility.clients

    async def async_start(self, stack: ExitStack) -> None:
        self._radio.tap.follow(*_CLIENTS)
        for undo in (
            self._esi.directory.advertise(servers=[TIME_CLUSTER], clients=_CLIENTS),
            self._esi.listen([TIME_CLUSTER], self._serve_time),
            self._radio.attached.subscribe(self._on_attached),
        ):
            stack.callback(undo)

    def _serve_time(self, incoming: Incoming) -> None:
        frame, route = incoming.frame, incoming.route
        if (
            frame.to_client
            or frame.manufacturer is not None
            or not is_question(frame)
            or not takes_our_time(incoming.device, route.profile)
        ):
            return
        held = time_attributes(int(time.time()), dt_util.get_default_time_zone())
        incoming.reply(answer_question(frame, held, route.room(TIME_CLUSTER)))
        for meter_id, clients in self._clients.items():
            if meter_id.ieee == route.ieee and clients.clock.utility.drift != 0:
                clients.clock.ask_soon(TIME_TO_SET_A_CLOCK)

    def _on_attached(self) -> None:
        if not self._store.has_searched:
            self.hub.tasks.start(self._search(), self)

    async def _search(self) -> None:
        app = self._radio.app
        self._store.has_searched = app is not None and await call_for_meters(app)
        self._store.save_later()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        encryption = self._radio.tap.encryption
        if meter:
            link = self._zha_link(meter.id)
            on_profile = link is not None and not link.comes_set_up
            return {"smart_energy_profile": on_profile}
        return {
            "aps_encryption": {
                "radio_encrypts": encryption.can_send,
                "received_frames": "refused unless encrypted"
                if encryption.is_marked
                else "not checked: the radio does not say which were encrypted",
                "refused": encryption.refused,
            }
        }
