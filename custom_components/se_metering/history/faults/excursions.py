"""Times in which a register left its course, and then jumped back onto it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from .bookings import LONGEST_HEAVY_USE, RESET, Bookings

_EDGES_TO_SEARCH = 16


class Excursion(NamedTuple):
    first: int
    last: int
    """The row in which it was back."""
    is_tight: bool
    """Whether it is back so closely that this cannot be chance."""

    @property
    def rows(self) -> range:
        return range(self.first, self.last + 1)


def least_fall(bookings: Bookings) -> float:
    """A fall of more than this needs explaining."""
    if bookings.runs_backwards:
        return max(bookings.believable(1), bookings.bounds.unusual)
    return bookings.negligible


def near_enough(bookings: Bookings, jump: float, hours: float) -> float:
    """How far from where it left a register may land, if that is not to be chance."""
    near = bookings.believable(hours)
    if jump > bookings.possible(1):
        near = max(near, jump / 10)
    return min(near, jump / 4)


def excursions(bookings: Bookings) -> Iterator[Excursion]:
    """Oldest first. None reaches across a restart."""
    edges, restarts = _edges(bookings), sorted(bookings.restarts)
    falls = [index for index, row in enumerate(edges) if bookings.steps[row] < 0]
    index = 0
    # There is no way back without a fall.
    while (ahead := bisect_left(falls, index)) < len(falls):
        index = max(index, falls[ahead] - _EDGES_TO_SEARCH)
        cycle = bisect_left(restarts, edges[index])
        nearby = [
            row
            for row in edges[index : index + _EDGES_TO_SEARCH + 1]
            if bisect_right(restarts, row) == cycle
        ]
        found = _way_back(bookings, nearby)
        if found and not _is_use_before_a_fall(bookings, found, nearby):
            yield found
            index += nearby.index(found.last)
        index += 1


def _is_use_before_a_fall(
    bookings: Bookings, found: Excursion, edges: Sequence[int]
) -> bool:
    """Of a rise, a fall and the same rise again, the first may be the true one."""
    high, low = bookings.readings[found.last - 1 : found.last + 1]
    is_from_zero = 0 <= 10 * low < high <= bookings.possible(1)
    return (
        is_from_zero or 0 < bookings.steps[found.first] <= 2 * bookings.peak
    ) and bool(_way_back(bookings, edges[edges.index(found.last) :]))


def _edges(bookings: Bookings) -> list[int]:
    """The rows in which it may have left its course, or have come back."""
    steps, moves, least = bookings.steps, bookings.moves, least_fall(bookings)
    falls = [row for row in bookings.falls if steps[row] < -least]
    if bookings.runs_backwards:
        # No meter runs to exactly zero, from either side.
        falls += [
            row
            for pair in pairwise(moves)
            if not bookings.readings[pair[0]]
            for row in pair
        ]
    if not falls:
        return []
    steep = max(least, 2 * bookings.peak)
    rows = {*falls, *(row for row in moves if steps[row] > steep)}
    for fall in falls:
        index = bisect_left(moves, fall)
        beside = moves[max(index - 1, 0) : index + 2]
        rows.update(row for row in beside if steps[row] > -RESET * steps[fall])
    return sorted(rows - {0} - bookings.restarts)


def _way_back(bookings: Bookings, edges: Sequence[int]) -> Excursion | None:
    """As far as the edge that undoes the first."""
    readings, steps, first = bookings.readings, bookings.steps, edges[0]
    size, before = abs(steps[first]), readings[first - 1]
    export = least_fall(bookings) if bookings.runs_backwards else 0
    most = min(size / 2, bookings.possible(1))
    for count, last in enumerate(edges[1:], 1):
        after, away = readings[last], (*edges[:count], last - 1)
        slack = bookings.negligible + export * bookings.hours(first - 1, last)
        slack = min(slack, max(bookings.negligible, size / 4))
        low, high = min(before, after), max(before, after)
        if after < before - slack or any(
            (low if export else before) <= readings[row] <= high for row in away
        ):
            continue
        counted = [
            step
            for step in steps[first + 1 : last]
            if step and -min(export, most) < step < most
        ]
        hours = bookings.idle_hours(first) + bookings.hours(first, last) - len(counted)
        unseen, believable = after - before - sum(counted), bookings.believable(hours)
        heavy = bookings.bounds.heavy * min(hours, LONGEST_HEAVY_USE)
        if not (bookings.restarts and 0 <= readings[first] < before / 10):
            # Else it is a restart at the wrong hour, whatever was used since.
            heavy = min(heavy, size)
        if unseen < -slack and sum(counted) < min(size, abs(steps[last])) / 4:
            # It counted too fast while it was away, or these are three meters.
            return Excursion(first, last, is_tight=False)
        if -slack <= unseen <= max(heavy, believable):
            near = near_enough(bookings, min(size, abs(steps[last]), abs(after)), hours)
            if counted:
                # Two meters that replaced each other would both have counted.
                near = min(believable, size / 100)
            return Excursion(first, last, abs(unseen) <= near)
    return None
