"""Serves the card and its websocket subscription, which never asks a meter anything."""

import asyncio
from contextlib import ExitStack
import hashlib
from pathlib import Path
import time
from typing import Any

from homeassistant.components import frontend, websocket_api
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.components.websocket_api.messages import event_message
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import (
    async_track_state_change_event,
    async_track_utc_time_change,
)
import voluptuous as vol

from ...const import DOMAIN
from ...meter.meter import Meter
from ...protocol import attributes as ids
from ...runtime.feature import Feature
from ...runtime.hub import Hub, hub_of_device
from ...runtime.rights import Right, is_allowed
from ..backfill.feature import History
from ..commands.operations import Operations
from ..past.feature import Past
from .chart import chart
from .layout import layout, unit_of
from .money import list_meters, price_now

FOLDER = Path(__file__).parents[2] / "frontend"
SETTLE = 0.25
"""Seconds for a burst of changes, such as a meter's entities arriving, to pass."""
_RELOADING = (ConfigEntryState.SETUP_IN_PROGRESS, ConfigEntryState.UNLOAD_IN_PROGRESS)


class Card(Feature):
    def __init__(
        self, hub: Hub, operations: Operations, history: History, past: Past
    ) -> None:
        super().__init__(hub)
        self.operations = operations
        self.history = history
        self.past = past

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        websocket_api.async_register_command(hass, subscribe_meter)
        websocket_api.async_register_command(hass, list_meters)
        if frontend.DOMAIN not in hass.config.components:
            return
        # Browsers keep these files for a month, so each version has its own address.
        url = f"/{DOMAIN}/card/{await hass.async_add_executor_job(_fingerprint)}"
        await hass.http.async_register_static_paths(
            [StaticPathConfig(url, str(FOLDER))]
        )
        frontend.add_extra_js_url(hass, f"{url}/loader.js")


def _fingerprint() -> str:
    code = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.js")))
    return hashlib.sha256(code).hexdigest()[:12]


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/subscribe_meter",
        vol.Required("device_id"): str,
        vol.Optional("endpoint"): int,
        vol.Optional("demand_entity"): cv.entity_id,
        vol.Optional("chart", default=True): bool,
    }
)
@callback
def subscribe_meter(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send `meter`, `live_seconds` and `chart` now, and each again when it changes."""
    if not is_allowed(hass, connection.user, Right.READ, msg):
        raise Unauthorized
    connection.send_result(msg["id"])
    following = _Subscription(hass, connection, msg).run()
    task = hass.async_create_background_task(following, "meter card")
    connection.subscriptions[msg["id"]] = task.cancel


class _Subscription:
    """Outlives the entry, which reloads whenever an entity is enabled."""

    def __init__(
        self, hass: HomeAssistant, connection: ActiveConnection, request: dict[str, Any]
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._request = request
        self._changed = asyncio.Event()
        self._chart_is_due = True
        self._live_until: float | None = None
        self._sent: dict[str, object] = {"past": [], "price": None}

    async def run(self) -> None:
        while True:
            self._changed.clear()
            with ExitStack() as stack:
                self._follow_home_assistant(stack)
                hub = hub_of_device(self._hass, self._request["device_id"])
                entries = self._hass.config_entries.async_entries(DOMAIN)
                if hub and self._may(Right.READ) and (meter := self._find(hub)):
                    await self._follow_meter(hub, meter, stack)
                elif not any(entry.state in _RELOADING for entry in entries):
                    self._send("meter", None)
                await self._changed.wait()
            await asyncio.sleep(SETTLE)

    def _may(self, right: Right) -> bool:
        """Asked each time, as a user can lose a right while the card is open."""
        return is_allowed(self._hass, self._connection.user, right, self._request)

    def _find(self, hub: Hub) -> Meter | None:
        endpoint = self._request.get("endpoint")
        meters = hub.meters_of(self._request["device_id"])
        return next((m for m in meters if endpoint in (None, m.id.endpoint)), None)

    def _follow_home_assistant(self, stack: ExitStack) -> None:
        hass = self._hass
        for unsubscribe in (
            async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._redraw),
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._wake),
            # Just after the recorder has written its rows.
            async_track_utc_time_change(hass, self._redraw, minute="/5", second=20),
        ):
            stack.callback(unsubscribe)

    async def _follow_meter(self, hub: Hub, meter: Meter, stack: ExitStack) -> None:
        hass, request = self._hass, self._request
        shown = layout(hub, meter, request["device_id"], request.get("demand_entity"))
        shown["can_go_live"] &= self._may(Right.CONTROL)
        card = hub.feature(Card)
        issued, archive = card.operations.of(meter).issued, card.history.of(meter)
        demand = shown["entities"].get("demand")
        unit = unit_of(hass, demand)

        @callback
        def check_unit(_event: object) -> None:
            if unit_of(hass, demand) != unit:
                self._wake()

        for unsubscribe in (
            meter.changed.subscribe(self._wake),
            meter.watch(ids.DEMAND_LIMIT, self._wake, poll=False),
            issued.changed.subscribe(self._wake),
            archive.changed.subscribe(self._redraw),
            archive.home.changed.subscribe(self._wake),
            archive.home.record.changed.subscribe(self._wake),
            card.past.auditor.changed.subscribe(self._redraw),
            async_track_state_change_event(hass, demand or (), check_unit),
        ):
            stack.callback(unsubscribe)
        self._chart_is_due |= self._send("meter", shown)
        ends_at = issued.fast_poll.ends_at if issued.fast_poll else 0
        if ends_at != self._live_until:
            self._live_until = ends_at
            self._emit("live_seconds", max(0, round(ends_at - time.time())))
        self._send("price", price_now(archive.home, hub, meter))
        self._send("past", card.past.for_card(meter))
        if request["chart"] and self._chart_is_due:
            self._chart_is_due = False
            self._send("chart", await chart(hass, meter, archive))

    def _send(self, key: str, value: object) -> bool:
        """Send a value unless the card has it, and say whether it was new."""
        if is_new := self._sent.get(key, ...) != value:
            self._sent[key] = value
            self._emit(key, value)
        return is_new

    def _emit(self, key: str, value: object) -> None:
        self._connection.send_message(event_message(self._request["id"], {key: value}))

    @callback
    def _wake(self, *_: object) -> None:
        self._changed.set()

    @callback
    def _redraw(self, *_: object) -> None:
        self._chart_is_due = True
        self._changed.set()
