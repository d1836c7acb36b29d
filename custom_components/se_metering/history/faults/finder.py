"""All the faults of one statistic."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..series import HOUR
from .bookings import Bookings, Bounds, Rows
from .fault import Correction, Fault, Kind
from .jumps import Jumps, spread
from .plateaus import plateaus
from .scales import Stretch, at_right_scale, stretches


def find_faults(hours: Rows, five_minutes: Rows, bounds: Bounds) -> list[Fault]:
    """Oldest first. Any of them can be corrected without the others."""
    if not hours.starts and not five_minutes.starts:
        return []
    bookings = Bookings.of(hours, five_minutes, bounds)
    found = stretches(bookings)
    faults = _at_one_scale(bookings) if len(found) == 1 else _by_scale(bookings, found)
    return sorted(faults, key=lambda fault: fault.start)


def rescaling(
    hours: Rows, five_minutes: Rows, bounds: Bounds, factor: float
) -> Fault | None:
    """The use since the scale last changed, which the user says is off by a factor."""
    if not hours.starts and not five_minutes.starts:
        return None
    bookings = Bookings.of(hours, five_minutes, bounds)
    found = stretches(bookings)
    other = [each for each in found if each.booked != found[-1].booked]
    # The hour of that change holds its jump, which is a fault of its own.
    rows = range(other[-1].rows.stop + 1 if other else 0, len(bookings.starts))
    corrections = [
        Correction(slot.start, slot.booked, slot.booked * factor)
        for row in rows
        for slot in bookings.slots(row)
    ]
    is_needed = any(each.booked for each in corrections)
    return Fault(Kind.WRONG_SCALE, True, corrections) if is_needed else None


def _at_one_scale(bookings: Bookings) -> Iterator[Fault]:
    high = plateaus(bookings)
    skip = frozenset(row for rows in high for row in rows)
    jumps = list(Jumps(bookings, skip=skip).faults())
    yield from jumps
    for each in high.values():
        if not any(jump.start < each.end and each.start < jump.end for jump in jumps):
            yield each


def _by_scale(bookings: Bookings, found: Sequence[Stretch]) -> Iterator[Fault]:
    """Other faults are sought at the right scale, and told at the one booked."""
    true = at_right_scale(bookings, found)
    changes = {each.rows.start: each for each in found[1:]}
    right_use: dict[float, float] = {}
    for fault in Jumps(true, skip=frozenset(changes)).faults():
        right_use |= {each.start: each.right for each in fault.corrections}
        if as_booked := _as_booked(bookings, found, fault):
            yield as_booked
    jumps = {row: _jump_of(bookings, true, row) for row in changes}
    for stretch in (each for each in found if each.booked):
        first, end = stretch.rows.start, stretch.rows.stop
        factor = 10.0**stretch.booked
        corrections = [
            Correction(slot.start, right * factor, right)
            for row in stretch.rows
            if row not in changes
            for slot in true.slots(row)
            for right in (right_use.get(slot.start, slot.booked),)
        ]
        if stretch.certain:
            corrections = [*jumps.pop(first, ()), *corrections, *jumps.pop(end, ())]
        fault = Fault(Kind.WRONG_SCALE, stretch.certain, corrections)
        if corrections and _matters(fault, bookings.bounds.negligible):
            yield fault
    for row, corrections in jumps.items():
        size = min(bookings.readings[row - 1 : row + 1])
        certain = size > bookings.believable(1) or bookings.booked[row] > true.possible(
            1
        )
        fault = Fault(Kind.WRONG_SCALE, certain, corrections)
        if abs(bookings.booked[row]) > size / 2 and _matters(
            fault, bookings.negligible
        ):
            yield fault


def _matters(fault: Fault, least: float) -> bool:
    return abs(fault.telling.booked - fault.telling.right) > least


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
