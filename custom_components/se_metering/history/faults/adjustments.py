"""Faults that somebody may have made up for by hand, in another hour."""

from collections.abc import Sequence
from dataclasses import replace

from .fault import Fault


def beside_adjustments(
    faults: Sequence[Fault], by_hand: Sequence[float], ordinary: float
) -> list[Fault]:
    """To fix such a fault alone would take it out twice, or bring it back."""
    # An adjustment may also look like a fault, and make up for a jump that lasted.
    doubts = [*by_hand, *(each.error for each in faults if not each.certain)]
    taken = -sum(each for each in doubts if each < 0)
    added = sum(each for each in doubts if each > 0)
    found: list[Fault] = []
    for fault in faults:
        against = taken if fault.error > 0 else added
        is_doubted = 1e-6 * abs(fault.telling.booked) < abs(fault.error) < 4 * against
        doubted = replace(fault, certain=False) if is_doubted else fault
        if found and by_hand and (pair := _cancelling(found[-1], doubted, ordinary)):
            found[-1] = pair
        else:
            found.append(doubted)
    return found


def _cancelling(first: Fault, second: Fault, ordinary: float) -> Fault | None:
    """Both as one fault, whose fix keeps their total."""
    rest = first.error + second.error
    if (
        first.certain
        or second.certain
        or first.error * second.error >= 0
        or abs(rest) > min(ordinary, abs(first.error) / 10)
    ):
        return None
    corrections = [*first.corrections, *second.corrections]
    # The hour of the leap, whose own use is not known otherwise.
    worst = max(corrections, key=lambda each: (not each.right, abs(each.booked)))
    corrections[corrections.index(worst)] = worst._replace(
        right=worst.right + max(rest, 0)
    )
    return Fault(first.kind, False, sorted(corrections))
