"""Follows a meter that states another scale than before."""

from .course import ZERO, Course
from .limit import Count, Limit
from .records import Relabel


def follow_new_scale(
    course: Course, count: Count, limit: Limit, window: float, now: float
) -> bool:
    """The meter has either converted its register, or only relabelled it."""
    ratio = course.step / limit.step
    _undo_early_conversion(course, limit)
    converted = count - course.count * ratio
    # Converting to a coarser scale drops a part of one count.
    rounded = ZERO if -1 < converted < 0 else converted
    rises = [
        rise
        for rise in (rounded, count - course.count)
        if limit.allows(rise, max(window, now - course.changed_at))
    ]
    if not rises:
        return False
    if min(rises) == rounded:
        course.jump += min(converted, ZERO) * limit.step
        course.dial = None if course.dial is None else course.dial * ratio
        course.exported *= ratio
        course.count, course.step, course.relabel = count, limit.step, None
        course.moves.clear()
        course.changed_at = now
    else:
        _relabel(course, limit)
        if count != course.count:
            course.advance(count, now, now)
    course.proven = course.proven or count != 0
    return True


def _undo_early_conversion(course: Course, limit: Limit) -> None:
    """Counts in the new scale may come before the scale does, and look like a break."""
    ratio = course.step / limit.step
    for move in course.moves:
        rise = move.end - move.start * ratio
        if move.steep and move.start and -1 < rise < move.size / 10:
            if limit.allows(max(rise, ZERO), move.at - move.changed_at + 60):
                course.rewind(move, move.start, move.at)
            return


def _relabel(course: Course, limit: Limit) -> None:
    """A scale that comes back was right all along, and so is the use by it."""
    earlier, wrong = course.relabel, course.step
    course.jump_to(course.count, limit.step)
    course.relabel = Relabel(wrong)
    if earlier and earlier.step == limit.step:
        course.relabel = None
        for at, used in earlier.uses:
            amount = used * (limit.step - wrong)
            course.rebook(at, amount)
            # The total has made this change with its jump.
            course.jump -= amount
