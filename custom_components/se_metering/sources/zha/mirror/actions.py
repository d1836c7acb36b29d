"""The actions on mirrors and on what waits in them."""

from functools import partial

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ....meter.shown import anonymous, shown_time
from ....protocol.notifications import NO_SCHEME, SCHEME_A, SCHEME_B
from ....runtime.actions import (
    RESULT_ACTION,
    Action,
    ActionCall,
    Response,
    register,
    require_hubs,
)
from ....runtime.feature import Feature
from ....runtime.fields import several
from ....runtime.rights import Right, caller_may, register_action
from ..registry import zha_hub
from .feature import Mirroring
from .mirror import PUSHES, STATIC, Mirror
from .queue import UPDATE_ACTION, Queue

_SCHEME_NAMES = {NO_SCHEME: "none", SCHEME_A: "scheme_a", SCHEME_B: "scheme_b"}


def _mirrored(call: ActionCall) -> tuple[Queue, Mirror]:
    queue = call.feature(Mirroring).queues[call.meter.id]
    if queue.mirror is None:
        raise call.invalid("not_mirrored")
    return queue, queue.mirror


async def _list_mirrors(call: ServiceCall) -> Response:
    require_hubs(call.hass)
    if (hub := zha_hub(call.hass)) is None:
        return {"mirrors": [], "capacity": 0}
    mirroring, listed = hub.feature(Mirroring), []
    for mirror in mirroring.mirrors:
        device, queue = hub.device(mirror.owner), mirroring.queues.get(mirror.owner)
        listed.append(
            {
                "device_id": device and device.id,
                "ieee": mirror.owner.ieee,
                "endpoint": mirror.owner.endpoint,
                "mirror_endpoint": mirror.endpoint,
                "scheme": _SCHEME_NAMES.get(mirror.scheme.id, "custom"),
                "last_report": mirror.last_report and shown_time(mirror.last_report),
                "pending": queue.pending() if queue else [],
            }
        )
    return {"mirrors": listed, "capacity": mirroring.mirrors.capacity}


async def _remove_mirror(call: ActionCall) -> None:
    _, mirror = _mirrored(call)
    call.feature(Mirroring).mirrors.remove(mirror, tell=True)


async def _request_update(call: ActionCall) -> Response:
    queue, mirror = _mirrored(call)
    if not mirror.two_way:
        raise call.invalid("mirror_is_one_way")
    mirror.ask_for(call.data["data"])
    call.feature(Mirroring).store.save_soon()
    queue.changed.emit()
    return {"pending": queue.pending()}


async def _cancel_queued(call: ActionCall) -> Response:
    queue, wanted = _mirrored(call)[0], call.data.get("request_id")
    withdrawn = queue.withdraw(lambda each: wanted in (None, each.id))
    if wanted is not None and not withdrawn:
        raise call.invalid("not_queued")
    await call.feature(Mirroring).store.async_save()
    return {"cancelled": [each.id for each in withdrawn]}


async def _get_result(call: ActionCall) -> Response:
    wanted = call.data["request_id"]
    queue = call.feature(Mirroring).queues[call.meter.id]
    for each in queue.describe():
        if each["request_id"] == wanted:
            return each | {"outcome": "waiting"}
    if (result := queue.results.by_id.get(wanted)) is None:
        raise call.invalid("no_such_request")
    device = call.hub.device(call.meter.id)
    meter = {ATTR_DEVICE_ID: device.id} if device else {}
    may_ask = await caller_may(call.hass, call.context, Right.CONTROL, meter)
    return result if may_ask else anonymous(result)


class MirrorActions(Feature):
    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        register_action(
            hass,
            "list_mirrors",
            _list_mirrors,
            vol.Schema({}),
            needs=Right.READ,
            response=SupportsResponse.ONLY,
        )
        data = vol.All(
            several(vol.All(cv.string, vol.In(list(PUSHES)))), vol.Length(min=1)
        )
        local = partial(Action, on_air=False)
        register(
            hass,
            local(name="remove_mirror", run=_remove_mirror, admin=True),
            local(
                name=UPDATE_ACTION,
                fields={vol.Optional("data", default=list(STATIC)): data},
                run=_request_update,
            ),
            local(
                name=RESULT_ACTION,
                fields={vol.Required("request_id"): cv.string},
                run=_get_result,
                reads_only=True,
            ),
            local(
                name="cancel_queued_action",
                fields={vol.Optional("request_id"): cv.string},
                run=_cancel_queued,
                admin=True,
            ),
        )
