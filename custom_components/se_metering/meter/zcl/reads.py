"""Reading attributes from meters that truncate, choke or ignore."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
import logging
import time

from ...protocol import attributes as ids
from ...protocol.attribute import Pace, Quantity
from ...protocol.attributes import ATTRIBUTES
from ...protocol.scale import Scale
from ...protocol.zcl import PRICE_CLUSTER, Status
from ..limits import LONGEST_PAUSE
from ..link import NoAnswerError, RefusedError
from ..meter import Meter
from ..scaling import MAIN_SCALE, RULES
from ..scheduler import Priority
from .exchange import (
    OperationError,
    read_records,
    read_statuses,
    require_link,
    shares_frame,
)
from .link import ZclLink

_LOGGER = logging.getLogger(__name__)

_READ_ROUNDS = 3
_REFUSAL_SIZE = 3
_RECORD_HEAD_SIZE = 4
_USUAL_TEXT_SIZE = 16
_NONE = (
    Status.UNSUP_GENERAL_COMMAND,
    Status.UNSUP_MANUF_GENERAL_COMMAND,
    Status.UNSUPPORTED_CLUSTER,
)
"""How a device says that it has none of a maker's attributes."""
# Either may be the very attribute that a meter chokes on, so they take turns.
_SIGNS_OF_LIFE = (ids.SUMMATION_DELIVERED, ids.UNIT_OF_MEASURE)


def next_batch(
    meter: Meter, attribute_ids: Iterable[int], *, probing: bool = False
) -> list[int]:
    """The leading ids whose answers fit one frame. A probe expects mostly refusals."""
    room = require_link(meter).payload_size
    most = meter.limits.most_per_read(time.time())
    batch: list[int] = []
    for attribute_id in attribute_ids:
        if batch and not shares_frame(batch[0], attribute_id):
            continue
        if meter.limits.is_silent(attribute_id):
            if batch:
                continue
            return [attribute_id]
        kind = ATTRIBUTES[attribute_id].type
        size = _RECORD_HEAD_SIZE + (_USUAL_TEXT_SIZE if kind.is_text else kind.width)
        room -= _REFUSAL_SIZE if probing else size
        if room < 0 or len(batch) == most:
            break
        batch.append(attribute_id)
    return batch


async def read_batch(
    meter: Meter, batch: Sequence[int], priority: Priority
) -> set[int]:
    """Read one batch, in parts if need be, and return the ids that were answered.

    It answers, or marks as silent, at least one of them, or raises NoAnswerError.
    """
    if answered := await _try(meter, batch, priority):
        return answered
    if not meter.limits.is_silent(batch[0]):
        await check_alive(meter, priority)
        if answered := await _try(meter, batch, priority):
            return answered
    return await _narrow(meter, batch, priority)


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


async def read_price_numbers(
    meter: Meter, attribute_ids: Iterable[int], priority: Priority
) -> dict[int, int]:
    """Those of these attributes of the Price cluster that hold a number."""
    records = []
    if PRICE_CLUSTER in require_link(meter).clusters:
        with suppress(RefusedError):
            records = await read_records(
                meter, attribute_ids, priority, cluster=PRICE_CLUSTER, attempts=2
            )
    return {
        each.id: each.value
        for each in records
        if isinstance(each.value, int) and each.value != each.type.non_value
    }


async def check_alive(meter: Meter, priority: Priority) -> None:
    """Ask the smallest question there is. Raises NoAnswerError if that fails too."""
    signs = [
        each for each in _SIGNS_OF_LIFE if not meter.limits.is_silent(each)
    ] or _SIGNS_OF_LIFE
    try:
        await read_records(
            meter, [signs[meter.limits.unanswered_checks % len(signs)]], priority
        )
    except RefusedError:
        pass
    except NoAnswerError:
        meter.limits.unanswered_checks += 1
        raise


async def _narrow(meter: Meter, batch: Sequence[int], priority: Priority) -> set[int]:
    """The meter is there, so this read is too long or names something it chokes on."""
    if len(batch) == 1:
        _LOGGER.debug("%s: giving up on %#06x for a while", meter.id, batch[0])
        vital = batch[0] in MAIN_SCALE or batch[0] in _SIGNS_OF_LIFE
        meter.limits.pause(
            batch[0], time.time(), LONGEST_PAUSE if vital else Pace.DAILY / 4
        )
        return set()
    middle = (len(batch) + 1) // 2
    halves = batch[:middle], batch[middle:]
    answers = [await _try(meter, half, priority) for half in halves]
    if all(answers):
        meter.limits.limit_reads(middle, time.time())
    elif not any(answers):
        await check_alive(meter, priority)
    answered = answers[0] | answers[1]
    for half, answer in zip(halves, answers, strict=True):
        if not answer:
            answered |= await _narrow(meter, half, priority)
    return answered


async def _try(meter: Meter, batch: Sequence[int], priority: Priority) -> set[int]:
    held = meter.known.values.keys() & batch
    try:
        statuses = await read_statuses(meter, batch, priority)
    except NoAnswerError:
        return set()
    except RefusedError as refusal:
        is_lacking = len(batch) == 1 and refusal.status == Status.UNSUPPORTED_ATTRIBUTE
        if not (is_lacking or (ATTRIBUTES[batch[0]].maker and refusal.status in _NONE)):
            return set()
        meter.refuse(batch)
        return set(batch)
    answered = {
        attribute_id
        for attribute_id, status in statuses.items()
        if status in (Status.SUCCESS, Status.UNSUPPORTED_ATTRIBUTE)
    }
    now = time.time()
    # A report overtook the answer, whose new scale then outdated that report.
    dropped = held - meter.known.values.keys()
    for attribute_id in answered:
        meter.limits.answered(attribute_id)
        # Also where a quirk has swallowed the value, which must not be asked for ever.
        if attribute_id not in meter.known.unsupported and attribute_id not in dropped:
            meter.known.heard_at[attribute_id] = now
    return answered
