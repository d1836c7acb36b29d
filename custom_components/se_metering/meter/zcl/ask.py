"""Typed commands and their answers, and what can go wrong with them."""

from collections.abc import Iterable
from contextlib import suppress
from typing import cast

from ...protocol.attribute import Quantity
from ...protocol.codec import Command
from ...protocol.scale import Scale
from ..link import MeterError, NoAnswerError
from ..meter import Meter
from ..scaling import RULES
from ..scheduler import Priority
from .exchange import request, require_link
from .link import ZclLink
from .reads import next_batch, read_batch

ATTEMPTS = 5
"""For a request that is safe to repeat."""
_READ_ROUNDS = 3


class OperationError(MeterError):
    """The meter could not do as asked. `reason` is a translation key."""

    def __init__(self, reason: str, **details: object) -> None:
        super().__init__(reason)
        self.reason = reason
        self.details = {key: str(value) for key, value in details.items()}


async def ask[R: Command](
    meter: Meter,
    command: Command,
    response: type[R],
    priority: Priority = Priority.USER,
    *,
    attempts: int = ATTEMPTS,
) -> R:
    """Send a command and decode its response. Raises MalformedError too."""
    if meter.link and not isinstance(meter.link, ZclLink):
        return cast(R, await meter.link.request(command))
    reply = await request(
        meter,
        command.frame(),
        response.ID,
        priority,
        cluster=command.CLUSTER,
        attempts=attempts,
    )
    return response.decode(reply.payload)


async def tell(meter: Meter, command: Command) -> None:
    """Send a command once, and wait for the Default Response that accepts it."""
    if meter.link and not isinstance(meter.link, ZclLink):
        await meter.link.request(command)
    else:
        await request(meter, command.frame(), None, cluster=command.CLUSTER)


async def read_all(
    meter: Meter, attribute_ids: Iterable[int], priority: Priority = Priority.USER
) -> None:
    """Have every attribute answered or refused just now, or raise NoAnswerError."""
    if meter.link and not isinstance(meter.link, ZclLink):
        await meter.link.read(list(attribute_ids))
        return
    constants = require_link(meter).constants
    left = [each for each in dict.fromkeys(attribute_ids) if each not in constants]
    while left:
        answered = await _read_some(meter, left, priority)
        left = [each for each in left if each not in answered]


async def _read_some(meter: Meter, wanted: list[int], priority: Priority) -> set[int]:
    for _ in range(_READ_ROUNDS):
        with suppress(NoAnswerError):
            if answered := await read_batch(meter, next_batch(meter, wanted), priority):
                return answered
    raise NoAnswerError


async def require_scale(
    meter: Meter, quantity: Quantity, priority: Priority = Priority.USER
) -> Scale:
    """The scale of a quantity, read now if it is not known yet."""
    if meter.scale(quantity) is None:
        rule = RULES[quantity]
        await read_all(meter, (rule.unit, rule.multiplier, rule.divisor), priority)
    if (scale := meter.scale(quantity)) is None:
        raise OperationError("scale_unknown")
    return scale
