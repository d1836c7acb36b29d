"""Values that each hold from a time on, until the next does. None is no value."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
import math
from operator import itemgetter

type Steps[T] = list[tuple[float, T | None]]

_SINCE = itemgetter(0)


def at[T](steps: Steps[T], time: float) -> T | None:
    index = bisect_right(steps, time, key=_SINCE)
    return steps[index - 1][1] if index else None


def during[T](steps: Steps[T], start: float, end: float = math.inf) -> Steps[T]:
    """Those of a period. The first begins with it."""
    first = bisect_right(steps, start, key=_SINCE)
    later = steps[first : bisect_left(steps, end, key=_SINCE)]
    return [(start, steps[first - 1][1] if first else None), *later]


def spans[T](
    steps: Steps[T], start: float, end: float
) -> Iterator[tuple[float, float, T | None]]:
    """Each value of a period, after the times between which it holds."""
    found = during(steps, start, end)
    for (since, value), (until, _) in zip(
        found, [*found[1:], (end, None)], strict=True
    ):
        yield since, until, value


def tidy[T](steps: Iterable[tuple[float, T | None]]) -> Steps[T]:
    """Without repeats. Of two that begin together, the later holds."""
    kept: Steps[T] = []
    for step in steps:
        while kept and kept[-1][0] >= step[0]:
            kept.pop()
        if step[1] != (kept[-1][1] if kept else None):
            kept.append(step)
    return kept


def mapped[T, U](steps: Steps[T], change: Callable[[T], U | None]) -> Steps[U]:
    return [(since, None if each is None else change(each)) for since, each in steps]


def combined[T, U, V](
    first: Steps[T], second: Steps[U], join: Callable[[T | None, U | None], V | None]
) -> Steps[V]:
    ones, others = dict(first), dict(second)
    one = other = None
    return tidy(
        (since, join(one := ones.get(since, one), other := others.get(since, other)))
        for since in sorted(ones.keys() | others.keys())
    )


def filled[T](steps: Steps[T], otherwise: Steps[T]) -> Steps[T]:
    return combined(steps, otherwise, lambda one, other: other if one is None else one)


def differing[T](first: Steps[T], second: Steps[T]) -> list[tuple[float, float]]:
    """The times in which they do not agree. The last may have no end."""
    odd = combined(first, second, lambda one, other: one != other or None)
    return [(since, until) for since, until, each in spans(odd, 0, math.inf) if each]
