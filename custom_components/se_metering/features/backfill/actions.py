"""The actions that import a meter's log and export its history."""

from collections.abc import Callable
from functools import partial
import time
from typing import Any

from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util, slugify
import voluptuous as vol

from ...history.series import DAY, Channel
from ...meter.shown import shown_time
from ...runtime.actions import Action, ActionCall, Response, check_period
from ...runtime.fields import choice, moment
from . import export
from .archive import Archive
from .download import export_folder, links, save
from .exports import is_file_name
from .importer import IMPORT_HISTORY, ONLY_NEW, Importer
from .intervals import RETENTION

type FindImporter = Callable[[ActionCall], Importer]


def _check_import(call: ActionCall) -> None:
    if (call.time("start") or 0) >= time.time():
        raise call.invalid("history_start_in_the_future")
    settings = call.meter.settings
    prices = (settings.price_per_unit, settings.export_price_per_unit)
    if call.data["reprice"] and prices == (None, None):
        raise call.invalid("history_no_price")


async def _import(find: FindImporter, call: ActionCall) -> Response:
    importer, data = find(call), call.data
    archive = importer.archive
    asked = Channel(data["channel"]) if "channel" in data else None
    start = int(call.time("start") or 0)
    if data[ONLY_NEW] and not start:
        # An automation may call this often, so it does not read years to answer.
        states = [archive.channel(each) for each in archive.channels]
        since = min((state.complete_until for state in states), default=0)
    else:
        since = start
    added = await importer.run(asked, start or None, routine=data[ONLY_NEW])
    found = [each for each in archive.channels if asked in (None, each)]
    if not found:
        state = archive.channel(asked or Channel.CONSUMPTION_DELIVERED)
        raise call.failed("history_no_log" if state.refused else "history_empty")
    channels = {
        each.value: await _describe(archive, each, since)
        | {"added": added.get(each, 0)}
        for each in found
    }
    response = channels[found[0]] | {"channels": channels}
    # Last, as a call that fails cannot give the id that undoes this.
    if data["reprice"]:
        response["fix_id"] = await archive.reprice([asked] if asked else Channel, start)
    return response


async def _describe(archive: Archive, channel: Channel, start: int) -> dict[str, Any]:
    summary = await archive.summary(channel, start)
    return summary._asdict() | {
        "statistic_id": archive.statistic_id(channel),
        "first": summary.first and shown_time(summary.first),
        "last": summary.last and shown_time(summary.last),
    }


def _format(call: ActionCall) -> tuple[str | None, str]:
    """The name, if one is given, and the format, which its ending may decide."""
    name = call.data.get("filename")
    _, dot, ending = (name or "").lower().rpartition(".")
    named = ending if dot and ending in export.WRITERS else None
    file_format = call.data.get("format", named or "xml")
    if named not in (None, file_format):
        raise call.invalid("export_wrong_ending", format=file_format)
    if name is None:
        return None, file_format
    if not is_file_name(full := name if named else f"{name}.{file_format}"):
        raise call.invalid("export_bad_file_name")
    return full, file_format


def _default_name(call: ActionCall, found: export.Covered) -> str:
    """It has the period in it, so that no export replaces that of another."""
    meter_id, title = call.meter.id, slugify(call.hub.title(call.meter))[:40]
    start, end = (
        f"{dt_util.as_local(dt_util.utc_from_timestamp(each)):%Y-%m-%d_%H%M}"
        for each in export.period(found)
    )
    address = meter_id.ieee.replace(":", "")[-6:]
    return f"{title}_{address}_{meter_id.endpoint}_{start}_to_{end}"


def _check_export(call: ActionCall) -> None:
    check_period(call)
    _format(call)


async def _export(find: FindImporter, call: ActionCall) -> Response:
    hass, now = call.hass, int(time.time())
    name, file_format = _format(call)
    earliest = now - RETENTION - 31 * DAY
    start, end = int(call.time("start") or earliest), int(call.time("end") or now)
    usage = await export.gather(find(call).archive, max(start, earliest), min(end, now))
    if not (found := await hass.async_add_executor_job(export.covered, usage)):
        raise call.invalid("export_nothing")
    name = name or f"{_default_name(call, found)}.{file_format}"
    write = partial(export.WRITERS[file_format], usage=usage)
    try:
        count, copy = await hass.async_add_executor_job(save, hass, name, write)
    except OSError as error:
        raise call.failed("export_not_written", error=error) from error
    return {
        "path": str(export_folder(hass) / name),
        **links(hass, name, copy),
        "readings": count,
        **export.describe(found),
    }


def history_actions(find: FindImporter) -> tuple[Action, ...]:
    return (
        Action(
            name=IMPORT_HISTORY,
            fields={
                vol.Optional("channel"): choice(Channel),
                vol.Optional("start"): moment,
                vol.Optional(ONLY_NEW, default=False): cv.boolean,
                vol.Optional("reprice", default=False): cv.boolean,
            },
            check=_check_import,
            run=partial(_import, find),
            admin=True,
        ),
        Action(
            name="export_green_button",
            fields={
                vol.Optional("start"): moment,
                vol.Optional("end"): moment,
                vol.Optional("filename"): cv.string,
                vol.Optional("format"): vol.All(
                    cv.string, vol.Lower, vol.In(list(export.WRITERS))
                ),
            },
            check=_check_export,
            run=partial(_export, find),
            admin=True,
            on_air=False,
        ),
    )
