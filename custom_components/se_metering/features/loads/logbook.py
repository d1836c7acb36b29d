"""The words for a load's commands and changes in the logbook."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID, ATTR_NAME, EVENT_LOGBOOK_ENTRY
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.util import dt as dt_util

_REASONS = {
    "maximum": "nothing holds it back",
    "schedule": "its schedule",
    "setting": "a set level",
    "boost": "a boost",
    "limit": "a limit",
    "shed": "to stay under the meter's limit",
    "meter_silent": "not raised while the meter is silent",
}
_ERRORS = {
    "load_bad_level": "the level is not from 0 to 100",
    "load_bad_duration": "the duration is not from 0 to 24 hours",
    "load_end_before_start": "it ends before it starts",
    "load_period_too_long": "it lasts more than 24 hours",
    "load_too_many_periods": "too many periods are waiting",
    "load_is_limited": "a limit is running",
    "load_is_boosted": "a boost is running",
    "load_is_input": "an input cannot be boosted",
}


@callback
def write_logbook(
    hass: HomeAssistant, data: Mapping[str, Any], context: Context | None
) -> None:
    """A described event would not do: an entity's logbook omits other integrations'."""
    row = {key: data[key] for key in (ATTR_NAME, ATTR_ENTITY_ID)}
    row["message"] = _message(data)
    hass.bus.async_fire(EVENT_LOGBOOK_ENTRY, row, context=context)


def _message(data: Mapping[str, Any]) -> str:
    if "error" in data:
        return f"{_command(data)} refused: {_ERRORS[data['error']]}"
    is_timed = data["until"] and data["reason"] != "maximum"
    until = f" until {_local(data['until'])}" if is_timed else ""
    outcome = f"{data['level']:g} %{until} ({_REASONS[data['reason']]})"
    return f"{_command(data)}: now {outcome}" if "action" in data else f"Now {outcome}"


def _command(data: Mapping[str, Any]) -> str:
    fields = data["command"]
    if data["action"] == "boost_load":
        minutes = fields["duration"]
        return "End of the boost" if minutes == 0 else f"Boost of {minutes:g} min"
    kind = "Limit" if data["action"] == "limit_load" else "Level"
    period = f"from {_local(fields['start'])} to {_local(fields['end'])}"
    return f"{kind} of {fields['level']:g} % {period}"


def _local(text: str) -> str:
    at = dt_util.parse_datetime(text, raise_on_error=True)
    return f"{dt_util.as_local(at):%Y-%m-%d %H:%M}"
