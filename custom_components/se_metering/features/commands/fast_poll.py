"""The fast poll action."""

import voluptuous as vol

from ...meter.link import LinkKind
from ...meter.zcl.fast_poll import describe, request_fast_poll
from ...protocol.commands import MAX_FAST_POLL_MINUTES
from ...runtime.actions import Action, ActionCall, Response
from ...runtime.fields import whole
from .operations import Operations


def _check(call: ActionCall) -> None:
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
        name="request_fast_poll",
        fields={
            vol.Optional("period", default=5): whole(1, 255),
            vol.Optional("duration", default=MAX_FAST_POLL_MINUTES): whole(
                1, MAX_FAST_POLL_MINUTES
            ),
        },
        check=_check,
        run=_request_fast_poll,
    ),
)
