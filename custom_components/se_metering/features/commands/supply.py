"""The actions that can cut a home's supply."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ...meter.link import LinkKind
from ...meter.zcl.reads import require_scale
from ...meter.zcl.supply import MAX_PENDING, AlreadyPendingError, SupplyChange
from ...protocol import commands
from ...protocol.attribute import Quantity
from ...protocol.enums import RequiredSupplyState, SupplyStatus
from ...protocol.scale import exact
from ...runtime.actions import Action, ActionCall, Response, check_future
from ...runtime.fields import Fields, choice, moment, number, whole
from .operations import (
    EVENT_SUPPLY_FAILURE,
    EVENT_SUPPLY_REQUEST,
    logbook_subject,
    operations_of,
)

LOAD_LIMIT_COUNTER = 0x0606
POLICY = {
    "tamper": 0x0607,
    "depletion": 0x0608,
    "uncontrolled_flow": 0x0609,
    "load_limit": 0x0605,
}
"""The attribute that each field sets, in the order of the command."""
FLOW_SETTINGS = range(0x0B10, 0x0B16)

_LARGEST = 0xFFFE
_PROVIDER: Fields = {vol.Optional("provider_id"): whole(0, 0xFFFFFFFF)}


def _provider_id(call: ActionCall) -> int:
    return int(call.data.get("provider_id", call.meter.settings.provider_id or 0))


@contextmanager
def _logged(call: ActionCall) -> Iterator[None]:
    """The call's context tells the logbook which user or automation asked."""
    data = {
        **logbook_subject(call.hub, call.meter),
        "action": call.action.name,
        **{key: value for key, value in call.data.items() if key != "provider_id"},
    }
    fire = partial(call.hass.bus.async_fire, context=call.context)
    fire(EVENT_SUPPLY_REQUEST, data)
    try:
        yield
    except HomeAssistantError as error:
        fire(EVENT_SUPPLY_FAILURE, data | {"message": str(error)})
        raise


def already_pending(call: ActionCall, change: SupplyChange) -> ServiceValidationError:
    at = dt_util.as_local(dt_util.utc_from_timestamp(change.at or 0))
    when = f"{at:%Y-%m-%d %H:%M:%S}"
    return call.invalid("already_pending", status=change.status, time=when)


def _check_change(call: ActionCall) -> None:
    check_future(call, "at")
    if call.data.get("replace") and "at" not in call.data:
        raise call.invalid("replace_needs_time")
    if "at" in call.data and len(operations_of(call).issued.pending) >= MAX_PENDING:
        raise call.invalid("too_many_pending", limit=MAX_PENDING)


async def _change_supply(call: ActionCall) -> Response:
    supply, status = (
        operations_of(call).supply,
        SupplyStatus[call.data["status"].upper()],
    )
    if (at := call.meter_time("at")) is None:
        return {"status": await supply.change_now(status, _provider_id(call))}
    try:
        result, replaced = await supply.change_later(
            status, _provider_id(call), at, overwrite=call.data.get("replace", False)
        )
    except AlreadyPendingError as error:
        raise already_pending(call, error.change) from None
    return {"status": result} | ({"replaced": replaced.describe()} if replaced else {})


def _check_pending(call: ActionCall) -> None:
    # For a mirrored meter, the change may still be in the queue.
    mirrored = call.meter.link and call.meter.link.kind is LinkKind.MIRRORED
    if not (mirrored or operations_of(call).issued.pending):
        raise call.invalid("nothing_pending")


async def _cancel_supply_change(call: ActionCall) -> None:
    await operations_of(call).supply.cancel()


async def _local_change_supply(call: ActionCall) -> Response:
    status = SupplyStatus[call.data["status"].upper()]
    return {"status": await operations_of(call).supply.change_locally(status)}


async def _set_supply_policy(call: ActionCall) -> None:
    operations = operations_of(call)
    states = (RequiredSupplyState[call.data[key].upper()] for key in POLICY)
    command = commands.SetSupplyStatus(operations.issued.next_event_id(), *states)
    await operations.supply.configure(command, POLICY.values())


async def _reset_load_limit_counter(call: ActionCall) -> None:
    operations = operations_of(call)
    event_id = operations.issued.next_event_id()
    command = commands.ResetLoadLimitCounter(_provider_id(call), event_id)
    await operations.supply.configure(command, (LOAD_LIMIT_COUNTER,))


def _threshold(call: ActionCall) -> tuple[int, int, int]:
    """Return a count, multiplier and divisor that give the threshold exactly."""
    threshold = exact(call.data["threshold"])
    for exponent in (0, -1, -2, -3, -4, 1, 2, 3, 4):
        factor = Fraction(10) ** exponent
        count = threshold / factor
        if count.is_integer() and count <= _LARGEST:
            return int(count), factor.numerator, factor.denominator
    raise call.invalid("threshold_too_precise")


async def _set_uncontrolled_flow_threshold(call: ActionCall) -> None:
    operations = operations_of(call)
    count, multiplier, divisor = _threshold(call)
    scale = await require_scale(call.meter, Quantity.DEMAND)
    command = commands.SetUncontrolledFlowThreshold(
        _provider_id(call),
        operations.issued.next_event_id(),
        count,
        scale.unit,
        multiplier,
        divisor,
        round(10 * call.data["stabilisation_period"]),
        call.data["measurement_period"],
    )
    await operations.supply.configure(command, FLOW_SETTINGS)


_supply_action = partial(Action, controls_supply=True, around=_logged)

ACTIONS = (
    _supply_action(
        name="change_supply",
        fields={
            vol.Required("status"): choice(SupplyStatus),
            vol.Optional("at"): moment,
            vol.Optional("replace"): cv.boolean,
            **_PROVIDER,
        },
        check=_check_change,
        run=_change_supply,
    ),
    _supply_action(
        name="cancel_supply_change", check=_check_pending, run=_cancel_supply_change
    ),
    _supply_action(
        name="local_change_supply",
        fields={vol.Required("status"): choice(commands.LocalSupplyStatus)},
        run=_local_change_supply,
    ),
    _supply_action(
        name="set_supply_policy",
        fields={vol.Required(key): choice(RequiredSupplyState) for key in POLICY},
        run=_set_supply_policy,
    ),
    _supply_action(
        name="reset_load_limit_counter",
        fields=_PROVIDER,
        run=_reset_load_limit_counter,
    ),
    _supply_action(
        name="set_uncontrolled_flow_threshold",
        fields={
            vol.Required("threshold"): number(0, 10_000 * _LARGEST),
            vol.Required("stabilisation_period"): number(0, 25.4),
            vol.Required("measurement_period"): whole(1, _LARGEST),
            **_PROVIDER,
        },
        check=_threshold,
        run=_set_uncontrolled_flow_threshold,
    ),
)
