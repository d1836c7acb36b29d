"""How an action on a meter is declared, checked, queued and run."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
import time
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.util.hass_dict import HassKey
import voluptuous as vol

from ..const import DOMAIN
from ..meter.link import LinkKind, NoAnswerError, RefusedError, UnreachableError
from ..meter.meter import Meter
from ..meter.zcl.exchange import OperationError
from ..protocol.datatypes import MalformedError
from ..protocol.zcl import Status
from .contracts import FeatureHooks
from .fields import Fields, one_device, whole
from .hub import Hub, hub_of_device, loaded_hubs
from .rights import Right, register_action

ATTR_ENDPOINT = "endpoint"
RESULT_ACTION = "get_action_result"

type Response = dict[str, Any]

_ACTIONS: HassKey[dict[str, Action]] = HassKey(f"{DOMAIN}_actions")

_REFUSALS: dict[int, str] = {
    Status.UNSUP_CLUSTER_COMMAND: "not_supported",
    Status.UNSUP_GENERAL_COMMAND: "not_supported",
    Status.UNSUPPORTED_CLUSTER: "not_supported",
    Status.NOT_AUTHORIZED: "not_authorized",
    Status.INVALID_FIELD: "invalid_value",
    Status.INVALID_VALUE: "invalid_value",
    Status.READ_ONLY: "read_only",
    Status.INSUFFICIENT_SPACE: "insufficient_space",
}


@dataclass(frozen=True, kw_only=True)
class Action:
    """An action that takes `device_id` and `endpoint`, and may return a response."""

    name: str
    run: Callable[[ActionCall], Awaitable[Response | None]]
    fields: Fields = field(default_factory=dict)
    """Their validators must give values that are safe for JSON, to be queued."""
    check: Callable[[ActionCall], object] = lambda _: None
    """Raises `call.invalid(...)` for what cannot be right. It sends nothing."""
    around: Callable[[ActionCall], AbstractContextManager[object]] = nullcontext
    """Held once for a call that passed, while it is run or queued."""
    reads_only: bool = False
    """It sends and changes nothing, so the right to read the meter is enough."""
    admin: bool = False
    controls_supply: bool = False
    """Admin-only, and refused unless the meter's settings allow supply control."""
    on_air: bool = True
    """False if it asks the meter nothing: it then needs no link and is never queued."""

    @property
    def needs(self) -> Right:
        """The right to control the meter, unless it is declared otherwise."""
        if self.admin or self.controls_supply:
            return Right.ADMIN
        return Right.READ if self.reads_only else Right.CONTROL


@dataclass(frozen=True)
class ActionCall:
    """An action with its meter, and with data that has been through its fields."""

    action: Action
    hub: Hub
    meter: Meter
    data: Mapping[str, Any]
    context: Context = field(default_factory=Context)
    routine: bool = False
    """Our own housekeeping: if it is queued, no event tells of its result."""

    @property
    def hass(self) -> HomeAssistant:
        return self.hub.hass

    def feature[F: FeatureHooks](self, kind: type[F]) -> F:
        """The action's own feature, which the meter's source may not have."""
        try:
            return self.hub.feature(kind)
        except LookupError:
            raise self.invalid("not_supported") from None

    def time(self, key: str) -> float | None:
        """The Unix time in a `fields.moment`, if it was given."""
        text = self.data.get(key)
        return datetime.fromisoformat(text).timestamp() if text else None

    def meter_time(self, key: str) -> int | None:
        """The same on the meter's clock."""
        at = self.time(key)
        if at is None:
            return None
        # Zero and all ones have other meanings.
        return min(max(self.meter.to_meter_time(at), 1), 0xFFFFFFFE)

    def invalid(self, key: str, **details: object) -> ServiceValidationError:
        """An error in the call. Its text may use the placeholder `{meter}`."""
        return invalid(key, meter=self.hub.title(self.meter), **details)

    def failed(self, key: str, **details: object) -> HomeAssistantError:
        title = self.hub.title(self.meter)
        return _error(HomeAssistantError, key, meter=title, **details)


def _error[E: HomeAssistantError](kind: type[E], key: str, **details: object) -> E:
    return kind(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(each) for name, each in details.items()},
    )


invalid = partial(_error, ServiceValidationError)
"""An error in any action's call, from the key of its text and the placeholders."""


@callback
def register(hass: HomeAssistant, *actions: Action) -> None:
    """Call this from a feature's `async_setup`."""
    for action in actions:
        hass.data.setdefault(_ACTIONS, {})[action.name] = action
        schema = vol.Schema(
            {
                vol.Required(ATTR_DEVICE_ID): one_device,
                vol.Optional(ATTR_ENDPOINT): whole(1, 254),
                **action.fields,
            }
        )
        handler = partial(_handle, action)
        register_action(hass, action.name, handler, schema, needs=action.needs)


@callback
def make_call(
    hub: Hub,
    meter: Meter,
    name: str,
    data: Mapping[str, Any],
    context: Context | None = None,
) -> ActionCall:
    """A call from an action's name and data, fresh or stored. Raises vol.Invalid."""
    action = hub.hass.data[_ACTIONS][name]
    checked = vol.Schema(dict(action.fields))(dict(data))
    return ActionCall(action, hub, meter, checked, context or Context())


@callback
def require_hubs(hass: HomeAssistant) -> list[Hub]:
    if not (hubs := loaded_hubs(hass)):
        raise invalid("not_loaded")
    return hubs


def check_period(call: ActionCall) -> None:
    start, end = call.time("start"), call.time("end")
    if start is not None and end is not None and start >= end:
        raise call.invalid("start_after_end")


def check_future(call: ActionCall, key: str = "start") -> None:
    if (at := call.time(key)) is not None and at <= time.time():
        raise call.invalid("time_in_the_past", field=key)


@callback
def check(call: ActionCall) -> None:
    """Raise ServiceValidationError if the call cannot be right."""
    call.hub.wake(call.meter)
    if call.action.controls_supply and not call.meter.settings.allow_supply_control:
        raise call.invalid("supply_control_not_allowed")
    link = call.meter.link
    if call.action.on_air and link and link.kind is LinkKind.LOCAL:
        raise call.invalid("cannot_be_asked")
    call.action.check(call)


async def dispatch(call: ActionCall) -> Response:
    """Check a call, then run it or, if its meter sleeps, queue it."""
    check(call)
    with call.action.around(call):
        if call.action.on_air and (queued := await call.hub.source.async_queue(call)):
            where = f"{DOMAIN}.{RESULT_ACTION}"
            return {"queued": True, "request_id": queued, "result_from": where}
        return await run(call)


async def run(call: ActionCall) -> Response:
    """Run a call now. It is checked again, as it may have waited in a queue."""
    check(call)
    try:
        return await call.action.run(call) or {}
    except OperationError as error:
        raise call.failed(error.reason, **error.details) from error
    except RefusedError as error:
        key = _REFUSALS.get(error.status, "refused")
        raise call.failed(key, status=f"{error.status:#04x}") from error
    except NoAnswerError as error:
        raise call.failed("no_answer") from error
    except UnreachableError as error:
        raise call.failed("unreachable") from error
    except MalformedError as error:
        raise call.failed("malformed_answer", problem=error) from error


async def _handle(action: Action, service_call: ServiceCall) -> Response:
    hass, data = service_call.hass, dict(service_call.data)
    hub, meter = find_meter(
        hass, data.pop(ATTR_DEVICE_ID), data.pop(ATTR_ENDPOINT, None)
    )
    return await dispatch(ActionCall(action, hub, meter, data, service_call.context))


def find_meter(
    hass: HomeAssistant, device_id: str, endpoint: int | None
) -> tuple[Hub, Meter]:
    hub = hub_of_device(hass, device_id) or require_hubs(hass)[0]
    if not (meters := hub.meters_of(device_id)):
        raise invalid("not_a_meter", device_id=device_id)
    for meter in meters:
        if endpoint in (None, meter.id.endpoint):
            return hub, meter
    endpoints = ", ".join(str(meter.id.endpoint) for meter in meters)
    raise invalid("no_such_endpoint", endpoint=endpoint, endpoints=endpoints)
