"""The actions on mirrors and on what waits in them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ..actions.base import Action, ActionCall, Response, register, require_hub
from ..actions.fields import several
from ..const import DOMAIN
from ..esi.mirror import Mirror
from ..esi.pushes import PUSHES, STATIC
from ..hub import Hub
from ..meter.operations.shown import shown_time
from ..operations import Operations
from ..protocol.notifications import NO_SCHEME, SCHEME_A, SCHEME_B
from .queue import Queue
from .view import UPDATE_ACTION, MirrorView

if TYPE_CHECKING:
    from .feature import Mirroring

type Find = Callable[[Hub], Mirroring]

_SCHEME_NAMES = {NO_SCHEME: "none", SCHEME_A: "scheme_a", SCHEME_B: "scheme_b"}


def _mirrored(find: Find, call: ActionCall) -> tuple[MirrorView, Mirror]:
    view = find(call.hub).views[call.meter.id]
    if view.mirror is None:
        raise call.invalid("not_mirrored")
    return view, view.mirror


async def _list_mirrors(find: Find, call: ServiceCall) -> Response:
    hub = require_hub(call.hass)
    mirroring, listed = find(hub), []
    for mirror in mirroring.mirrors:
        device, view = hub.device(mirror.owner), mirroring.views.get(mirror.owner)
        listed.append(
            {
                "device_id": device and device.id,
                "ieee": mirror.owner.ieee,
                "endpoint": mirror.owner.endpoint,
                "mirror_endpoint": mirror.endpoint,
                "scheme": _SCHEME_NAMES.get(mirror.scheme.id, "custom"),
                "last_report": mirror.last_report and shown_time(mirror.last_report),
                "pending": view.pending() if view else [],
            }
        )
    return {"mirrors": listed, "capacity": mirroring.mirrors.capacity}


async def _remove_mirror(find: Find, call: ActionCall) -> None:
    view, mirror = _mirrored(find, call)
    view.mirrors.remove(mirror, tell=True)


async def _request_update(find: Find, call: ActionCall) -> Response:
    view, mirror = _mirrored(find, call)
    if not mirror.two_way:
        raise call.invalid("mirror_is_one_way")
    mirror.ask_for(call.data["data"])
    view.mirrors.configured.emit()
    view.changed.emit()
    return {"pending": view.pending()}


async def _cancel_queued(find: Find, call: ActionCall) -> Response:
    view, wanted = _mirrored(find, call)[0], call.data.get("request_id")
    withdrawn = view.queue.withdraw(lambda each: wanted in (None, each.id))
    if wanted is not None and not withdrawn:
        raise call.invalid("not_queued")
    await find(call.hub).store.async_save()
    return {"cancelled": [each.id for each in withdrawn]}


async def cancel_supply_change(call: ActionCall, queue: Queue, mirror: Mirror) -> str:
    """A change that still waits here is taken back without the meter."""
    withdrawn = queue.withdraw(lambda each: each.action == "change_supply")
    if call.hub.feature(Operations).of(call.meter).memory.pending:
        return await queue.add(call, mirror)
    if not withdrawn:
        raise call.invalid("nothing_pending")
    return await queue.add_done(call)


def register_all(hass: HomeAssistant, find: Find) -> None:
    hass.services.async_register(
        DOMAIN,
        "list_mirrors",
        partial(_list_mirrors, find),
        vol.Schema({}),
        SupportsResponse.ONLY,
    )
    data = vol.All(several(vol.All(cv.string, vol.In(list(PUSHES)))), vol.Length(min=1))
    local = partial(Action, on_air=False)
    register(
        hass,
        local(name="remove_mirror", run=partial(_remove_mirror, find), admin=True),
        local(
            name=UPDATE_ACTION,
            fields={vol.Optional("data", default=list(STATIC)): data},
            run=partial(_request_update, find),
        ),
        local(
            name="cancel_queued_action",
            fields={vol.Optional("request_id"): cv.string},
            run=partial(_cancel_queued, find),
            admin=True,
        ),
    )
