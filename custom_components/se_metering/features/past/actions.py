"""The actions, which take any statistic and so need no meter."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, callback
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ...runtime.actions import require_hubs
from ...runtime.fields import moment, one_device, several
from ...runtime.hub import loaded_hubs
from ...runtime.rights import ATTR_STATISTIC_ID, Right, register_action
from ...statistics.dashboard import dashboard_totals
from ..handover.feature import Handovers
from ..tariffs.actions import undo_repricing
from .auditor import async_get_auditor
from .checks import ALWAYS, TimeRange
from .series import (
    Series,
    refusal,
    series_among,
    series_named,
    statistics_in,
    statistics_of,
)

MOST_FAULTS = 100_000

_WHICH = {
    vol.Optional(ATTR_DEVICE_ID): one_device,
    vol.Optional(ATTR_STATISTIC_ID): vol.All(cv.string, vol.Length(max=255)),
    vol.Optional("start"): moment,
    vol.Optional("end"): moment,
}
_ID = vol.All(cv.string, vol.Length(max=64))


@callback
def register_actions(hass: HomeAssistant) -> None:
    faults = {vol.Optional("faults"): several(_ID, MOST_FAULTS)}
    for name, handler, fields, needs in (
        ("check_statistics", _check, _WHICH, Right.READ),
        ("fix_statistics", _fix, _WHICH | faults, Right.ADMIN),
        ("undo_statistics_fix", _undo, {vol.Required("fix_id"): _ID}, Right.ADMIN),
    ):
        register_action(hass, name, handler, vol.Schema(fields), needs=needs)


async def _series(hass: HomeAssistant, data: Mapping[str, Any]) -> list[Series]:
    if ATTR_DEVICE_ID in data and ATTR_STATISTIC_ID in data:
        raise refusal("meter_or_statistic")
    if ATTR_STATISTIC_ID in data:
        return [await series_named(hass, data[ATTR_STATISTIC_ID])]
    if (device_id := data.get(ATTR_DEVICE_ID)) is None:
        of_meters = map(statistics_in, loaded_hubs(hass))
        return await series_among(
            hass, (await dashboard_totals(hass)).union(*of_meters)
        )
    meters = [(hub, m) for hub in require_hubs(hass) for m in hub.meters_of(device_id)]
    if not meters:
        raise refusal("not_a_meter", device_id=device_id)
    names = [name for each in meters for name in statistics_of(*each)]
    return await series_among(hass, names)


def _period(data: Mapping[str, Any]) -> TimeRange:
    start, end = (
        datetime.fromisoformat(data[key]).timestamp() if key in data else default
        for key, default in zip(("start", "end"), ALWAYS, strict=True)
    )
    if start >= end:
        raise refusal("start_after_end")
    return start, end


async def _check(call: ServiceCall) -> ServiceResponse:
    period, all_series = _period(call.data), await _series(call.hass, call.data)
    auditor = await async_get_auditor(call.hass)
    found = [(s, each) for s in all_series for each in await auditor.check(s, period)]
    return {"faults": [each.as_response(series) for series, each in found]}


async def _fix(call: ServiceCall) -> ServiceResponse:
    period, all_series = _period(call.data), await _series(call.hass, call.data)
    chosen = set(call.data["faults"]) if "faults" in call.data else None
    auditor = await async_get_auditor(call.hass)
    fix_id, fixed = await auditor.fix(all_series, chosen, period)
    return {"fix_id": fix_id, "faults": [e.as_response(series) for series, e in fixed]}


async def _undo(call: ServiceCall) -> ServiceResponse:
    for hub in loaded_hubs(call.hass):
        if await hub.feature(Handovers).async_undo(call.data["fix_id"]):
            return {}
    if await undo_repricing(call.hass, call.data["fix_id"]):
        return {}
    await (await async_get_auditor(call.hass)).undo(call.data["fix_id"])
    return {}
