"""The actions on attributes: reading any, polling the demand fast, and alarm masks."""

from datetime import datetime
from fractions import Fraction
from typing import Any

from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ...meter.link import LinkKind
from ...meter.readings import reading
from ...meter.scaling import RULES, inputs_of
from ...meter.shown import shown_number
from ...meter.zcl.alarm_masks import set_alarm_masks
from ...meter.zcl.fast_poll import describe, request_fast_poll
from ...meter.zcl.reads import read_all
from ...protocol.alarms import alarm_names
from ...protocol.attribute import Attribute, Quantity
from ...protocol.attributes import ATTRIBUTES, STANDARD, find_attribute
from ...protocol.commands import MAX_FAST_POLL_MINUTES
from ...protocol.scale import UNITS
from ...protocol.zcl import METERING_CLUSTER
from ...runtime.actions import Action, ActionCall, Response
from ...runtime.fields import several, whole
from ..attributes.descriptions import describe_sensor
from .operations import Operations, operations_of


def named_attribute(call: ActionCall, name: str) -> Attribute:
    """A maker's attribute is known only on a meter that has it."""
    own = [ATTRIBUTES[each] for each in call.meter.known.supported - STANDARD.keys()]
    by_id = {e.wire_id: e for e in own if e.cluster == METERING_CLUSTER} | STANDARD
    try:
        attribute = find_attribute(name) or by_id.get(whole(0, 0xFFFF)(name))
    except vol.Invalid:
        attribute = None
    if attribute is None or (attribute.maker and attribute not in own):
        raise call.invalid("unknown_attribute", attribute=name)
    return attribute


def _attributes(call: ActionCall) -> list[Attribute]:
    return list(
        dict.fromkeys(named_attribute(call, name) for name in call.data["attributes"])
    )


def _unit(call: ActionCall, attribute: Attribute) -> str | None:
    """The meter's own unit, where its sensor may have to show another."""
    rule = RULES.get(attribute.quantity)
    if rule and attribute.quantity is not Quantity.TEMPERATURE:
        if (scale := call.meter.scale(attribute.quantity)) is None:
            return None
        return UNITS[scale.unit].rate if rule.is_rate else UNITS[scale.unit].total
    described = describe_sensor(call.meter, attribute, call.hass.config.currency)
    return described.shown.unit if described else None


def _describe(call: ActionCall, attribute: Attribute) -> dict[str, Any]:
    meter = call.meter
    value: object = reading(meter, attribute)
    if isinstance(value, Fraction):
        value = shown_number(value)
    elif isinstance(value, datetime):
        value = value.isoformat()
    return {
        "id": f"{attribute.wire_id:#06x}",
        "raw": meter.known.values.get(attribute.id),
        "value": value,
        "unit": _unit(call, attribute),
    }


async def _read_attributes(call: ActionCall) -> Response:
    meter, attributes = call.meter, _attributes(call)
    known = meter.known
    inputs = {each for attribute in attributes for each in inputs_of(attribute)}
    unknown_inputs = sorted(inputs - known.values.keys() - known.unsupported)
    await read_all(meter, [*unknown_inputs, *(each.id for each in attributes)])
    return {
        "attributes": {
            each.key: _describe(call, each)
            for each in attributes
            if each.id not in known.unsupported
        },
        "unsupported": [
            each.key for each in attributes if each.id in known.unsupported
        ],
    }


def _alarm_codes(call: ActionCall) -> tuple[list[int], list[int]]:
    """Return the codes to enable and those to disable."""
    names = alarm_names(call.meter.commodity)
    enable, disable = call.data["enable"], call.data["disable"]
    for name in (*enable, *disable):
        if name not in names.values():
            raise call.invalid("unknown_alarm", alarm=name)
        if name in enable and name in disable:
            raise call.invalid("alarm_enabled_and_disabled", alarm=name)
    return (
        [code for code, name in names.items() if name in enable],
        [code for code, name in names.items() if name in disable],
    )


async def _set_alarm_mask(call: ActionCall) -> Response:
    async with operations_of(call).mask_lock:
        return {"enabled": await set_alarm_masks(call.meter, *_alarm_codes(call))}


def _check_fast_poll(call: ActionCall) -> None:
    if (link := call.meter.link) and link.kind is LinkKind.MIRRORED:
        raise call.invalid("fast_poll_of_mirror")
    if link and not link.polls_fast:
        raise call.invalid("not_supported")


async def _request_fast_poll(call: ActionCall) -> Response:
    operations = call.feature(Operations)
    others = sum(
        operations.fast_poll(meter) is not None
        for meter in call.hub.meters.values()
        if meter is not call.meter
    )
    issued = operations.of(call.meter).issued
    period, minutes = call.data["period"], call.data["duration"]
    return describe(
        await request_fast_poll(call.meter, issued, period, minutes, others)
    )


ACTIONS = (
    Action(
        name="read_attributes",
        fields={
            vol.Required("attributes"): vol.All(several(cv.string), vol.Length(min=1))
        },
        check=_attributes,
        run=_read_attributes,
    ),
    Action(
        name="set_alarm_mask",
        fields={
            vol.Optional("enable", default=list): several(cv.string),
            vol.Optional("disable", default=list): several(cv.string),
        },
        check=_alarm_codes,
        run=_set_alarm_mask,
        admin=True,
    ),
    Action(
        name="request_fast_poll",
        fields={
            vol.Optional("period", default=5): whole(1, 255),
            vol.Optional("duration", default=MAX_FAST_POLL_MINUTES): whole(
                1, MAX_FAST_POLL_MINUTES
            ),
        },
        check=_check_fast_poll,
        run=_request_fast_poll,
    ),
)
