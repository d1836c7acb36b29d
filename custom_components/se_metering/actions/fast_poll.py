"""The fast poll action."""

import voluptuous as vol

from ..meter.link import LinkKind
from ..meter.operations.fast_poll import describe, request_fast_poll
from ..operations import Operations
from ..protocol.commands import MAX_FAST_POLL_MINUTES
from .base import Action, ActionCall, Response
from .fields import whole


def _check(call: ActionCall) -> None:
    if (link := call.meter.link) and link.kind is LinkKind.MIRRORED:
        raise call.invalid("fast_poll_of_mirror")


async def _request_fast_poll(call: ActionCall) -> Response:
    operations = call.hub.feature(Operations)
    others = sum(
        operations.fast_poll(meter) is not None
        for meter in call.hub.meters.values()
        if meter is not call.meter
    )
    memory = operations.of(call.meter).memory
    period, minutes = call.data["period"], call.data["duration"]
    return describe(
        await request_fast_poll(call.meter, memory, period, minutes, others)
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
