"""Faults that somebody may have made up for by hand, in another hour."""

from collections.abc import Sequence
from dataclasses import replace

from .fault import Fault


def beside_adjustments(
    faults: Sequence[Fault], by_hand: Sequence[float], ordinary: float
) -> list[Fault]:
    """To fix such a fault alone would take it out twice, or bring it back."""
    found: list[Fault] = []
    for fault in _doubted(faults, by_hand):
        if found and by_hand and (pair := _cancelling(found[-1], fault, ordinary)):
            found[-1] = pair
        else:
            found.append(fault)
    return found


def _doubted(faults: Sequence[Fault], by_hand: Sequence[float]) -> Sequence[Fault]:
    """Nothing is certain beside an opposite amount that the default fix leaves in."""
    while True:
        doubts = [*by_hand, *(each.error for each in faults if not each.certain)]
        taken = -sum(each for each in doubts if each < 0)
        added = sum(each for each in doubts if each > 0)
        weak = {
            index
            for index, each in enumerate(faults)
            if each.certain
            and abs(each.error) < 4 * (taken if each.error > 0 else added)
            # A rise and a fall that cancel change no total.
            and abs(each.error) > abs(each.telling.booked) / 1e6
        }
        if not weak:
            return faults
        faults = [
            replace(each, certain=False) if index in weak else each
            for index, each in enumerate(faults)
        ]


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
