"""Recognises a register that is back on a course which it had left."""

from ...history.series import DAY, HOUR
from .course import YOUNG, Course
from .limit import Count, Limit, distance, usual_rise
from .records import Move

CLOSE = 0.1
"""The share by which two changes may differ, for one to undo the other."""


def undone_fall(
    course: Course, count: Count, limit: Limit, now: float, *, sure: bool
) -> Move | None:
    """The fall that a rise to `count` makes good.

    With `sure`, the rise is known not to be use.
    """
    for move in reversed(course.moves):
        if move.end >= move.start or not move.steep or count < move.start:
            continue
        gap = float((course.offset - move.offset) / course.step)
        gap = float(move.size) if move.is_return else gap
        seconds, beyond = now - move.changed_at, count - move.start
        if gap <= 0 or not limit.might_allow(beyond, seconds):
            continue
        if not sure and _counts_on_from_reset(course, move, count, now):
            continue
        rise = count - course.count
        # The power says that all of the rise was use, and not just what is beyond.
        if limit.power_backs(rise) and rise - gap < limit.borne / 2:
            continue
        crosses = course.count < move.start
        if crosses and move.age < YOUNG:
            return move
        excess = count - course.count - course.pace * (now - course.changed_at)
        if _is_close(excess - gap, gap, course, move, limit, now) and (
            crosses or sure or seconds < HOUR
        ):
            return move
    return None


def nearly_undone_fall(course: Course, count: Count, now: float) -> Move | None:
    """The fresh fall that a rise makes good, but for a part that was really lost."""
    for move in course.moves[-YOUNG:]:
        if (
            move.steep
            and 0 < move.start - count < CLOSE * (move.start - move.end)
            and count - course.count > move.size / 2
            and not _counts_on_from_reset(course, move, count, now)
        ):
            return move
    return None


def undone_rise(course: Course, count: Count, limit: Limit, now: float) -> Move | None:
    """The rise that a fall to `count` shows to have been false."""
    fall, backed = course.count - count, 0.0
    for move in reversed(course.moves):
        backed += move.used if move.backed else 0
        # It came up from near zero at its usual pace and counted on: this is a reset.
        if move.age and not move.steep and max(count, move.start) < move.end / 10:
            return None
        seconds = now - move.changed_at
        if (
            not count
            or move.end <= move.start
            or move.backed
            or count - move.start < backed / 2
            or not limit.might_allow(count - move.start, seconds)
        ):
            continue
        crosses = count < move.end
        if crosses and move.age < YOUNG:
            # Down to where it had started from zero, it has rather been reset again.
            return move if move.steep or move.start else None
        # A lasting break since then has made its numbers those of another register.
        if not move.steep or (not move.is_break and move.offset != course.offset):
            continue
        if crosses and not move.is_break and fall >= move.size / 2:
            return move if fall <= (1 + CLOSE) * move.size else None
        gap = float((move.offset - course.offset) / course.step + move.used)
        gap = float(move.size) if move.is_return else gap
        likely_use = course.pace * (now - course.changed_at)
        miss = gap - fall - likely_use
        # Nearer to zero than to the old course, it has rather been reset.
        if count - likely_use < -miss:
            continue
        if _is_close(miss, gap, course, move, limit, now) and (
            move.is_break or seconds < HOUR
        ):
            return move
    return None


def _counts_on_from_reset(course: Course, fall: Move, count: Count, now: float) -> bool:
    """After a reset from a small number, true use soon comes to that number again."""
    # Right after the fall, the register's own pace may be part of a dip.
    pace = fall.pace if fall.age < YOUNG else course.pace
    usual = usual_rise(pace, now - course.changed_at)
    return fall.end <= fall.start / 2 and count - course.count <= usual


def _is_close(
    miss: float, gap: float, course: Course, move: Move, limit: Limit, now: float
) -> bool:
    """Whether a change is the opposite of `move`, but for what use can explain."""
    # The course that a return has left goes on with all that was counted since.
    if move.is_return and (
        miss < -course.pace * (now - course.changed_at) - 1 or now - move.at > DAY
    ):
        return False
    takes_use_back = miss < 0 and now - move.changed_at > HOUR
    counted = 0 if takes_use_back else distance(course.count, move.end)
    return abs(miss) <= min(
        CLOSE * gap, counted + limit.rate * max(now - course.changed_at, 0) + 1
    )
