"""Shows in the logbook what was asked of a meter's supply."""

from collections.abc import Callable
from typing import Any

from homeassistant.components.logbook.const import (
    LOGBOOK_ENTRY_ENTITY_ID,
    LOGBOOK_ENTRY_MESSAGE,
    LOGBOOK_ENTRY_NAME,
)
from homeassistant.const import ATTR_ENTITY_ID, ATTR_NAME
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .features.commands.operations import (
    EVENT_ACTION_RESULT,
    EVENT_SUPPLY_FAILURE,
    EVENT_SUPPLY_REQUEST,
)

_REQUESTS = {
    "change_supply": "switch the supply {status}",
    "cancel_supply_change": "cancel the pending supply change",
    "local_change_supply": "switch the supply {status}",
    "set_supply_policy": "change the supply policy",
    "reset_load_limit_counter": "reset the load limit counter",
    "set_uncontrolled_flow_threshold": "set the uncontrolled flow threshold",
}


@callback
def _describe(event: Event) -> dict[str, Any]:
    data = event.data
    status = str(data.get("status")).replace("off_armed", "off (armed)")
    request = _REQUESTS[data["action"]].format(status=status)
    at = dt_util.parse_datetime(data.get("at", ""))
    when = f" at {dt_util.as_local(at):%Y-%m-%d %H:%M:%S}" if at else ""
    outcome = f" failed. {data['message']}" if "message" in data else ""
    return {
        LOGBOOK_ENTRY_NAME: data[ATTR_NAME],
        LOGBOOK_ENTRY_MESSAGE: f"Request to {request}{when}{outcome}",
        LOGBOOK_ENTRY_ENTITY_ID: data[ATTR_ENTITY_ID],
    }


@callback
def _describe_result(event: Event) -> dict[str, Any]:
    data = event.data
    action = data["action"].replace("_", " ").capitalize()
    why = f". {data['message']}" if "message" in data else ""
    return {
        LOGBOOK_ENTRY_NAME: data[ATTR_NAME],
        LOGBOOK_ENTRY_MESSAGE: (
            f"{action}: {data['outcome']} (request {data['request_id']}){why}"
        ),
        LOGBOOK_ENTRY_ENTITY_ID: data[ATTR_ENTITY_ID],
    }


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[Event], dict[str, Any]]], None],
) -> None:
    async_describe_event(DOMAIN, EVENT_SUPPLY_REQUEST, _describe)
    async_describe_event(DOMAIN, EVENT_SUPPLY_FAILURE, _describe)
    async_describe_event(DOMAIN, EVENT_ACTION_RESULT, _describe_result)
