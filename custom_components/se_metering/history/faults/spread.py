"""Shares the true use among the rows that a jump has spoiled."""

from collections.abc import Sequence
import math

from .bookings import Bookings, Slot
from .fault import Correction


def spread(
    slots: Sequence[Slot], used: float | None, jump: float, bookings: Bookings
) -> list[Correction]:
    """Keep what sound rows booked, and give the rest of the use to the others.

    Where `used` is unknown, nothing is made up for them.
    """
    exports = bookings.runs_backwards
    lowest = -jump / 2 if exports else -bookings.negligible / 2
    jumped = [
        index
        for index, each in enumerate(slots)
        if not lowest
        <= min(each.booked, each.step)
        <= max(each.booked, each.step)
        < jump / 2
    ]
    stood = range(jumped[0], jumped[-1]) if jumped else ()
    blind = {*jumped, *(index for index in stood if not slots[index].step)}
    sound = [0.0 if index in blind else each.booked for index, each in enumerate(slots)]
    if used is not None and not exports:
        used = max(used, 0)
    rest = 0.0 if used is None else used - math.fsum(sound)
    if rest < 0 and used is not None and not exports:
        factor = used / math.fsum(sound)
        right = [each * factor for each in sound]
    else:
        blind = blind or set(range(len(slots)))
        seconds = sum(slots[index].seconds for index in blind)
        right = [
            sound[index] + (rest * each.seconds / seconds if index in blind else 0)
            for index, each in enumerate(slots)
        ]
    return [
        Correction(slot.start, slot.booked, amount)
        for slot, amount in zip(slots, right, strict=True)
    ]
