"""The actions that limit, set and boost a load."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
import time
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ...runtime.actions import invalid
from ...runtime.fields import moment
from ...runtime.rights import Right, register_action
from .config import configured_loads
from .load import Load, iso_time, percent_of
from .rules import MOST_PERIODS, CommandRejectedError, LevelPeriod
from .state import LoadState

JUST_NOW = 60
"""Seconds by which an end that means "now" may lie in the past."""

type FindLoad = Callable[[str], Load | None]


def _one_entity(value: object) -> str:
    """Written under `target:`, it arrives as a list."""
    entity_ids = cv.entity_ids(cv.ensure_list(value))
    if len(entity_ids) != 1:
        raise vol.Invalid("expected exactly one entity")
    return entity_ids[0]


def _number(value: Any) -> float:
    """The rules judge its size, so that the error is in the user's terms."""
    try:
        if not isinstance(value, bool):
            return float(value)
    except TypeError, ValueError, OverflowError:
        pass
    raise vol.Invalid("expected a number")


_LOAD = {vol.Required(ATTR_ENTITY_ID): _one_entity}
_PERIOD_SCHEMA = vol.Schema(
    {
        **_LOAD,
        vol.Required("level"): _number,
        vol.Optional("start"): moment,
        vol.Required("end"): moment,
    }
)
_BOOST_SCHEMA = vol.Schema({**_LOAD, vol.Required("duration"): _number})


@callback
def register_actions(hass: HomeAssistant, find: FindLoad) -> None:
    for name, schema, run in (
        ("limit_load", _PERIOD_SCHEMA, partial(_run_period, LoadState.limit)),
        ("set_load_level", _PERIOD_SCHEMA, partial(_run_period, LoadState.set_level)),
        ("boost_load", _BOOST_SCHEMA, _run_boost),
    ):
        handle = partial(_handle, find, run)
        register_action(hass, name, handle, schema, needs=Right.CONTROL)


async def _handle(
    find: FindLoad, run: Callable[[Load, ServiceCall], None], call: ServiceCall
) -> dict[str, Any]:
    entity_id = call.data[ATTR_ENTITY_ID]
    if (load := find(entity_id)) is None:
        is_load = any(c.entity_id == entity_id for c in configured_loads(call.hass))
        raise invalid("not_loaded" if is_load else "not_a_load", load=entity_id)
    try:
        run(load, call)
    except CommandRejectedError as error:
        raise invalid(error.reason, load=entity_id, most=MOST_PERIODS) from None
    return {"level": percent_of(load.state.level)}


def _run_period(
    add: Callable[[LoadState, LevelPeriod], None], load: Load, call: ServiceCall
) -> None:
    now, level = time.time(), call.data["level"]
    end = datetime.fromisoformat(call.data["end"]).timestamp()
    if "start" in call.data:
        start = datetime.fromisoformat(call.data["start"]).timestamp()
    else:
        start = end if now - JUST_NOW <= end < now else now
    fields = {"level": level, "start": iso_time(start), "end": iso_time(end)}
    period = LevelPeriod(start, end, level)
    load.command(call.service, fields, lambda state: add(state, period), call.context)


def _run_boost(load: Load, call: ServiceCall) -> None:
    minutes = call.data["duration"]
    fields = {"duration": minutes}
    load.command(call.service, fields, lambda s: s.boost(minutes * 60), call.context)
