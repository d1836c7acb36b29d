"""All the faults of one statistic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
import math

from ..counter import CounterKind
from ..series import HOUR
from ..sums import FIVE_MINUTES, Rows
from .bookings import Bookings, Bounds
from .counting import as_it_counts
from .fault import Correction, Fault, Kind, spread
from .jumps import Jumps
from .scales import Stretch, at_right_scale, plateaus, stretches


def find_faults(
    hours: Rows, five_minutes: Rows, bounds: Bounds, told: CounterKind | None = None
) -> list[Fault]:
    """Oldest first. Any of them can be corrected without the others."""
    if not hours.starts and not five_minutes.starts:
        return []
    bookings = Bookings.of(hours, five_minutes, bounds)
    found = stretches(bookings)
    if len(found) == 1:
        true = as_it_counts(bookings, told)
        high = plateaus(true)
        jumps = Jumps(replace(true, judged=frozenset().union(*high)) if high else true)
        faults = [*high.values()]
        # Within such hours, ordinary use looks like jumps.
        faults += [
            each
            for each in jumps.faults
            if all(each.end <= e.start or e.end <= each.start for e in high.values())
        ]
    else:
        true = as_it_counts(at_right_scale(bookings, found), told)
        jumps = Jumps(true)
        faults = list(_by_scale(bookings, true, found, jumps.faults))
    faults.sort(key=lambda fault: fault.start)
    return _beside_adjustments(faults, jumps.by_hand, true.believable(1))


def rescaling(
    hours: Rows, five_minutes: Rows, bounds: Bounds, factor: float, since: float = 0
) -> Fault | None:
    """The use since a time, or since the scale last changed, is off by a factor."""
    if not hours.starts and not five_minutes.starts:
        return None
    bookings = Bookings.of(hours, five_minutes, bounds)
    found = stretches(bookings)
    other = [each for each in found if each.booked != found[-1].booked and not since]
    # The hour of that change holds its jump, which is a fault of its own.
    rows = range(other[-1].rows.stop + 1 if other else 0, len(bookings.starts))
    corrections = [
        Correction(slot.start, slot.booked, slot.booked * factor)
        for row in rows
        for slot in bookings.slots(row)
        if slot.start + FIVE_MINUTES > since
    ]
    is_needed = any(each.booked for each in corrections)
    return Fault(Kind.WRONG_SCALE, True, corrections) if is_needed else None


def _by_scale(
    bookings: Bookings, true: Bookings, found: Sequence[Stretch], others: list[Fault]
) -> Iterator[Fault]:
    """Other faults are sought at the right scale, and told at the one booked."""
    right_use = {c.start: c.right for fault in others for c in fault.corrections}
    yield from filter(None, (_as_booked(bookings, found, each) for each in others))
    # The hour of a change counts at the lower scale, so that it never adds too much.
    lower = {
        after.rows.start: min(before, after, key=lambda each: each.shown)
        for before, after in pairwise(found)
    }
    jumps = {row: _jump_of(bookings, true, row) for row in lower}
    apart = {
        row: [c._replace(right=c.right * 10.0 ** lower[row].booked) for c in each]
        for row, each in jumps.items()
    }
    for stretch in (each for each in found if each.booked):
        factor = 10.0**stretch.booked
        corrections = [
            Correction(slot.start, right * factor, right)
            for row in stretch.rows
            if row not in jumps
            for slot in true.slots(row)
            for right in (right_use.get(slot.start, slot.booked),)
        ]
        edges = jumps.keys() & {stretch.rows.start, stretch.rows.stop}
        certain = stretch.certain and all(
            _is_proof(bookings, row) or not _is_left(bookings, row) for row in edges
        )
        for row in edges:
            if certain and row in apart:
                as_lower = apart.pop(row)
                corrections += jumps[row] if lower[row] is stretch else as_lower
            elif lower[row] is stretch:
                corrections += [c._replace(booked=c.right * factor) for c in jumps[row]]
        fault = Fault(Kind.WRONG_SCALE, certain, sorted(corrections))
        if corrections and fault.summary.size > bookings.bounds.negligible:
            yield fault
    # Whichever scale is right, a register that goes there and back has not jumped.
    returns = {
        row
        for before, each, after in zip(found, found[1:], found[2:], strict=False)
        if before.shown == after.shown and not (each.keeps_pace and after.keeps_pace)
        for row in (each.rows.start, each.rows.stop)
    }
    for row, corrections in apart.items():
        certain = row in returns and _is_proof(bookings, row)
        fault = Fault(Kind.WRONG_SCALE, certain, corrections)
        if _is_left(bookings, row) and fault.summary.size > bookings.negligible:
            yield fault


def _is_left(bookings: Bookings, row: int) -> bool:
    """Whether the hour of a change still books its jump."""
    return abs(bookings.booked[row]) > min(bookings.readings[row - 1 : row + 1]) / 2


def _is_proof(bookings: Bookings, row: int) -> bool:
    """Whether a change is exact, too large for use, and as the recorder booked it."""
    before, slots = bookings.readings[row - 1], bookings.slots(row)
    digits = math.log10(bookings.readings[row] / before)
    return (
        bookings.has_register
        and abs(digits - round(digits)) < 0.01
        and abs(bookings.steps[row])
        > bookings.bounds.heavy * bookings.hours(row - 1, row)
        and all(bookings.is_recorders(each, before, before * 1.01) for each in slots)
    )


def _jump_of(bookings: Bookings, true: Bookings, row: int) -> list[Correction]:
    """The hour in which the scale changed."""
    size = min(bookings.readings[row - 1 : row + 1])
    return spread(bookings.slots(row), true.booked[row], size, bookings)


def _as_booked(
    bookings: Bookings, found: Sequence[Stretch], fault: Fault
) -> Fault | None:
    """Without the hours in which the scale changed, which are corrected apart."""
    begins = [bookings.starts[each.rows.start] for each in found]
    corrections = []
    for start, booked, right in fault.corrections:
        index = sum(begin <= start for begin in begins) - 1
        if not index or start >= begins[index] + HOUR:
            factor = 10.0 ** found[index].booked
            corrections.append(Correction(start, booked * factor, right * factor))
    return replace(fault, corrections=corrections) if corrections else None


def _beside_adjustments(
    faults: Sequence[Fault], by_hand: Sequence[float], ordinary: float
) -> list[Fault]:
    """Somebody may have made up for a fault by hand, in another hour.

    To fix it alone would then take it out twice, or bring it back.
    """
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
            and abs(each.error) > abs(each.summary.booked) / 1e6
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
