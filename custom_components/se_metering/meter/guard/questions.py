"""Asks the user about a rise that may or may not have been use."""

from itertools import pairwise
import math

from ...history.series import HOUR
from .course import Course
from .doubts import Held
from .limit import LONGEST_CADENCE, Count, Limit
from .records import Move, Question

MAX_QUESTIONS = 10
LEAST_UNUSUAL = HOUR / 10
"""A rise that takes less at the ceiling is never held against the meter's habit."""
MOST_FALSE_ALARMS = 3
"""A meter whose short falls have ended so many spikes is known to have those."""
LEAST_LOST = 0.1
"""In kWh or m³. A counter that takes back less is followed without a question."""


def ask(course: Course, question: Question) -> Question:
    questions = course.questions
    questions.append(question)
    for earlier, later in pairwise(questions):
        is_alike = earlier.is_lost == later.is_lost
        is_booked = earlier.booked or later.booked
        if len(questions) > MAX_QUESTIONS and is_alike and not is_booked:
            later.since, later.amount = earlier.since, earlier.amount + later.amount
            questions.remove(earlier)
            break
    del questions[:-MAX_QUESTIONS]
    return question


def ask_about_leap(course: Course, held: Held, *, booked: bool) -> None:
    amount = (held.count - course.count) * course.step
    ask(course, Question(course.changed_at, held.at, amount, booked, course.resumed))


def ask_if_unusual(course: Course, move: Move, at: float, limit: Limit) -> None:
    """A rise that was read `at` has been booked. Otherwise it adds to the habit."""
    used, seconds = float(move.used), max(at - move.changed_at, 1)
    if course.questions and (question := course.questions[-1]).at == at:
        question.follow(move)
        return
    move.backed = limit.power_backs(move.used)
    is_denied = not limit.trusts_power and limit.power_denies(move.used)
    is_unusual = is_denied or (
        used > limit.ceiling * LEAST_UNUSUAL
        and not move.backed
        and course.habit.is_far_below(used, seconds)
    )
    if course.questions and _becomes_a_habit(course, move, is_unusual, is_denied):
        is_unusual = False
    if is_unusual:
        question = Question(move.changed_at, at, move.used * course.step, True)
        question.is_unusual, question.is_denied = True, is_denied
        ask(course, question).follow(move)
    else:
        course.habit.note(used, seconds)


def _becomes_a_habit(
    course: Course, move: Move, is_unusual: bool, is_denied: bool
) -> bool:
    """A rise that is kept up, or comes a third time, is no question any more."""
    alike = [
        each
        for each in course.questions
        if (each.is_denied and is_denied)
        or (each.is_unusual and 1 / 3 < move.used * course.step / each.amount < 3)
    ]
    is_kept_up = alike and (alike[-1].seen or alike[-1].at) >= move.changed_at
    if not (is_kept_up or (is_unusual and len(alike) > 1)):
        return False
    for each in alike:
        course.questions.remove(each)
        get_used_to(course, each)
    return True


def get_used_to(course: Course, question: Question) -> None:
    habit = course.habit
    habit.busiest = max(habit.busiest, float(question.amount / course.step))
    habit.outruns_power |= question.is_denied


def lost_use(course: Course, low: Count, limit: Limit) -> Question | None:
    """What to ask if the register falls back into its last moves, and counts on.

    A house says 100.0, 100.5, 101.0, 100.1 and 100.6 kWh. Either two readings were
    false, or a power cut has lost 0.9 kWh. A lone steep rise was rather a spike.
    """
    moves = [each for each in course.moves if each.end > low]
    amount = (course.count - low) * course.step
    has_witness = limit.trusts_power and limit.drawn < math.inf
    if amount < LEAST_LOST or has_witness or not moves or moves[0].start > low:
        return None
    if course.habit.false_alarms >= MOST_FALSE_ALARMS:
        return None
    first, *later = moves
    usual = max((each.used for each in later), default=course.habit.busiest)
    if any(e.is_break for e in moves) or (first.steep and first.used > 2 * usual):
        return None
    since, pace = first.changed_at, course.pace
    return Question(since, moves[-1].at, amount, False, is_lost=True, pace=pace)


def had_only_dipped(course: Course, lost: Question, rise: Count, at: float) -> bool:
    """Whether a rise soon after has what seemed lost, beside its usual use."""
    if lost.pace is None or at - lost.at > 2 * LONGEST_CADENCE:
        return False
    usual = lost.pace * (at - max(course.changed_at, lost.at))
    return 2 * (rise - usual) >= lost.amount / course.step
