"""Believes a reading, holds it back, or revises an earlier verdict by it."""

from dataclasses import dataclass, replace
from fractions import Fraction
import math
from typing import Self

from ...history.counter import CounterKind
from ...history.series import DAY, HOUR
from ...protocol.scale import Dimension
from .course import JUST_AFTER_THE_HOUR, YOUNG, Course
from .doubts import Doubts, Held, is_odd
from .habit import Habit
from .limit import (
    LATE,
    LONGEST_CADENCE,
    RESTART_BELOW,
    SHORTEST_CADENCE,
    Break,
    Count,
    Limit,
    classify_fall,
    distance,
    usual_rise,
)
from .questions import (
    ask,
    ask_about_leap,
    ask_if_unusual,
    get_used_to,
    had_only_dipped,
    lost_use,
)
from .records import Climb, Move, Question, Use
from .rescale import follow_new_scale
from .returns import nearly_undone_fall, undone_fall, undone_rise
from .trail import LONGEST_PAUSE, Mark, Trail

STANDING = 60.0
"""A reading that is repeated for this long is no blink."""
LONGEST_FREEZE = 30 * DAY
"""A leap that would take longer at the limit is not worth a question."""
ODD_MARGIN = Fraction(5, 2)
"""An odd rise is booked if so many times as much would fit, as a car at 22 kW does."""
LONGEST_RUN = {CounterKind.RESTARTS: LONGEST_PAUSE, CounterKind.NET: 400 * DAY}
"""A kind that was learned is forgotten after counting up for so long."""


@dataclass(slots=True)
class Guard(Course):
    """A register's course, and the readings that do not fit it yet."""

    peak: float = 0.0
    """Growth an hour beyond the limit that the register has kept up."""
    broke_at: float | None = None
    doubts: Doubts | None = None
    kind: CounterKind | None = None
    """How it counts, by its readings or its statistics."""
    trail: Trail | None = None
    run: Climb | None = None

    @classmethod
    def start(
        cls, count: Count, step: Fraction, dimension: Dimension, now: float
    ) -> Self:
        return cls(count, step, dimension, now, now, proven=count != 0)

    @property
    def suspect(self) -> Held | None:
        """The latest reading, if it is held back."""
        held = self.doubts and self.doubts.held
        return held[-1] if held and held[-1].is_latest else None

    @property
    def in_doubt(self) -> bool:
        """Neither a first zero nor what contradicts it can be shown."""
        return not self.proven and self.suspect is not None

    @property
    def lacks_past(self) -> bool:
        """It holds back a rise that its statistics, once read, may show to be usual."""
        held = self.suspect
        return bool(held and held.count > self.count and self.habit.recorded is None)

    @property
    def condition(self) -> tuple[object, ...]:
        """Changes when there is something new to tell the user, or to find out."""
        pattern: tuple[object, ...] = None, False, False
        if doubts := self.doubts:
            pattern = doubts.suggests, doubts.runs_away(self), self.lacks_past
        return self.has_offset, self.questions[-1:], *pattern, self.kind

    def resume(self) -> None:
        """Go on from what was stored."""
        self.resumed, self.told = True, (self.read_at, float(self.total))
        for question in self.questions:
            question.over_restart = False

    def take_use(self) -> Use | None:
        """What was used since this was last asked. None without a believed reading."""
        told = self.told
        if told and self.suspect:
            # What ends a doubt may have been building up since the total last moved.
            self.told = min(told[0], self.changed_at), told[1]
            return None
        at, total = self.told = self.read_at, float(self.total)
        if told is None:
            return Use(at, at, None, total)
        return None if told == self.told else Use(told[0], at, total - told[1], total)

    def step_clock(self, seconds: float, limit: Limit | None) -> None:
        """The host's clock was set. No time has passed, except before the start."""
        for held in self.doubts.held if self.doubts else ():
            held.step_clock(seconds, self, limit if self.resumed else None)
        self.trail = self.trail if abs(seconds) < LATE else None
        self.deaf_until = self.deaf_until and self.deaf_until + seconds
        if not self.resumed:
            self.deaf_since = self.deaf_since and self.deaf_since + seconds
            self.read_at += seconds
            self.changed_at += seconds
            for move in self.moves:
                move.changed_at += seconds
        for question in [each for each in self.questions if each.over_restart]:
            question.at += seconds
            rise, waited = question.amount / self.step, question.at - question.since
            if limit and not question.booked and limit.allows(rise, waited):
                self.settle(question, used=True)

    def settle(self, question: Question, *, used: bool) -> None:
        # A trail that is judged anew would not know of the answer.
        self.trail = None if used != question.booked else self.trail
        if used and question.is_unusual:
            get_used_to(self, question)
        if question.is_lost:
            self.habit.false_alarms = 0 if used else self.habit.false_alarms + 1
        Course.settle(self, question, used=used)

    def feed(self, count: Count, limit: Limit, now: float) -> Break | None:
        """Judge a reading. Return a break once the register has counted on from it."""
        if self.deaf_since:
            # Not within the verdict: a trail has that use with its own reading already.
            self._place_unshown(now)
        falls = count < self.count or (self.doubts and not count)
        if not (self.trail or (falls and limit.learns)):
            return self._judge(count, limit, now)
        trail = self.trail = self.trail or self._start_trail(now)
        is_other_scale = limit.step is not trail.step and limit.step != trail.step
        if not limit.learns or is_other_scale or now - trail.fell_at > LONGEST_PAUSE:
            self.trail = None
            return self._judge(count, limit, now)
        marks, held = len(trail.marks), self.suspect
        found = self._judge_onto(trail, count, limit, now)
        if len(trail.marks) > marks:
            last = trail.marks[-1]
            is_ordinary = not held and last.booked == last.rise > 0
            if not trail.close(limit, is_ordinary=is_ordinary):
                self.trail = None
            elif not is_ordinary and (kind := self._kind_by(trail, limit, now)):
                self.kind = kind
                self.recount(limit._replace(counter=kind))
                return None
        return found

    def recount(self, limit: Limit) -> None:
        """Now that its kind is known, book the readings since it began to fall anew."""
        trail, self.trail = self.trail, None
        if (
            not trail
            or limit.counter is CounterKind.LIFETIME
            or trail.step != self.step
        ):
            return
        first, limit = trail.marks[0], Limit(self.step, *limit[1:4])
        twin = Guard.start(first.count, self.step, self.dimension, first.at)
        anew = replace(trail, marks=[replace(first, booked=0)])
        for each in trail.marks[1:]:
            twin._judge_onto(anew, each.count, limit, each.at)
            twin.show(each.at)
        total = self.total
        for old, new in zip(trail.marks, anew.marks, strict=True):
            total += (lacks := (new.booked - old.booked) * self.step)
            self.rebook(old.at, lacks)
        # The sensor may have jumped with verdicts that no longer hold.
        if self.dial is None:
            counted = trail.total + self.step * sum(each.booked for each in anew.marks)
            self.jump, total = self.jump + counted - total, counted
        self.count, self.offset = twin.count, total - twin.reading
        self.changed_at, self.doubts = twin.changed_at, twin.doubts
        self.read_at = max(self.read_at, twin.read_at)
        self.exported += twin.exported
        self.questions[:] = [q for q in self.questions if q.at <= first.at]
        self.questions += twin.questions
        self.proven, self.told, self.moves = True, None, []

    def _start_trail(self, now: float) -> Trail:
        rise = self.moves[-1].size if self.moves else self.count
        first = Mark(self.changed_at, self.count, rise)
        trail = Trail(self.step, self.total, [first], now)
        if held := self.suspect:
            trail.add(held.count, held.at)
        return trail

    def _judge_onto(
        self, trail: Trail, count: Count, limit: Limit, now: float
    ) -> Break | None:
        """Note the reading, and for which readings it made us book how much."""
        before, offset, jump = self.count, self.offset, self.jump
        rebooked = len(self.rebookings)
        found = self._judge(count, limit, now)
        trail.add(count, now)
        used = self.count - before
        if self.offset is not offset or self.jump is not jump:
            used += (self.offset - offset - self.jump + jump) / trail.step
            for each in self.rebookings[rebooked:]:
                trail.book(each.at, each.amount / trail.step)
        trail.marks[-1].booked += used
        return found

    def _kind_by(self, trail: Trail, limit: Limit, now: float) -> CounterKind | None:
        turns, is_proved = trail.restarts(limit)
        if is_proved:
            return CounterKind.RESTARTS
        if turns or self.doubts:
            doubts = self.doubts = self.doubts or Doubts()
            doubts.restarts, doubts.turned_at = (
                turns,
                now if turns else doubts.turned_at,
            )
        may_export = CounterKind.NET in limit.learns
        return CounterKind.NET if may_export and trail.exports(limit) else None

    def _judge(self, count: Count, limit: Limit, now: float) -> Break | None:
        is_due = self.hourly_moves and now % HOUR <= JUST_AFTER_THE_HOUR
        cadence = LONGEST_CADENCE if is_due else self.cadence
        window = max(now - self.read_at, min(now - self.changed_at, cadence))
        if self.resumed:
            # Times from before a start are no more exact than that.
            window = max(window, SHORTEST_CADENCE)
        before, doubts = self.count, self.doubts
        if limit.step is not self.step and limit.step != self.step:
            followed = follow_new_scale(self, count, limit, window, now)
            self.habit = Habit()
        elif count == self.count:
            followed = True
        elif count < self.count:
            followed = self._follow_fall(count, limit, now)
        else:
            followed = self._follow_rise(count, limit, window, now)
        found = None
        if not followed:
            doubts = self.doubts = doubts or Doubts()
            if chain := doubts.hold(self, count, limit, window, now):
                found = self._believe(chain, limit, now)
            elif not self._believe_standing(doubts.held[-1], limit, now):
                return None
        self.read_at, self.resumed = now, False
        if self.deaf_until and now >= self.deaf_until:
            self.deaf_since = self.deaf_until = None
        if doubts and not doubts.release(now, keep=count == before):
            self.doubts = None
        return found

    def _follow_rise(
        self, count: Count, limit: Limit, window: float, now: float
    ) -> bool:
        rise, suspect = count - self.count, self.doubts and self.doubts.last_number
        # The time spent on a doubtful rise does not make it believable.
        if suspect and count >= suspect.count > self.count:
            if count == suspect.count:
                return False
            window -= suspect.stood
        believable = limit.allows(rise, window) and not limit.power_refutes(rise)
        if limit.counter is CounterKind.LIFETIME or not believable:
            move = undone_fall(self, count, limit, now, sure=False)
            if move and (move.age < YOUNG or believable):
                self._return(move, count, limit, now)
                return True
            if not believable or nearly_undone_fall(self, count, now):
                return False
        self._revise_first_zero(count, now)
        # Only a long silence made it believable. An outage is spread by itself.
        is_late = window > HOUR and not limit.allows(rise, HOUR)
        since = self.changed_at if is_late and not self._unheard_since(now) else None
        lost = self._lost_in_dip(count, limit, now)
        self._use(count, now, limit, now, since)
        if lost:
            ask(self, lost)
        return True

    def _lost_in_dip(self, count: Count, limit: Limit, now: float) -> Question | None:
        """It may have counted on from the low reading, and so passed the old one."""
        held = self.suspect
        lost = lost_use(self, held.count, limit) if held else None
        if not (held and lost) or had_only_dipped(self, lost, count - held.count, now):
            return None
        return replace(lost, pace=None)

    def _use(
        self,
        count: Count,
        at: float,
        limit: Limit,
        now: float,
        since: float | None = None,
    ) -> None:
        asked = self.questions
        if asked and had_only_dipped(self, asked[-1], count - self.count, at):
            asked.pop()
        ask_if_unusual(self, self.advance(count, at, now, since=since), at, limit)
        if self.kind:
            self._forget_kind_if_unused(self.kind, now)

    def _forget_kind_if_unused(self, kind: CounterKind, now: float) -> None:
        """A plug that was reset by hand three times has not become a valve for good."""
        if self.run is None or self.run.offset != self.offset:
            self.run = Climb(now, self.offset)
        elif now - self.run.since > LONGEST_RUN[kind]:
            self.kind = self.run = None

    def _follow_fall(self, count: Count, limit: Limit, now: float) -> bool:
        seconds = max(now - self.changed_at, 0) + LATE
        if limit.counter is CounterKind.NET:
            window = max(now - self.read_at, min(seconds, self.cadence))
            if followed := limit.allows(self.count - count, window):
                self.advance(count, now, now)
            return followed
        if limit.counter is CounterKind.RESTARTS:
            followed = count < RESTART_BELOW * self.count and limit.allows(
                count, seconds
            )
            if followed:
                self.advance(count, now, now, used=count)
            return followed
        move = undone_rise(self, count, limit, now)
        if not (move and move.steep and not move.age and _is_nearer_start(move, count)):
            return False
        # Right after a small move, some devices send the number before it once more.
        if now - self.changed_at < STANDING and limit.allows(move.size, STANDING):
            return False
        self._return(move, count, limit, now)
        return True

    def _believe_standing(self, held: Held, limit: Limit, now: float) -> bool:
        """A repeat proves nothing, but it tips the balance of what was possible."""
        if held.stood < STANDING or limit.step != self.step:
            return False
        if held.count < self.count:
            move = undone_rise(self, held.count, limit, held.at)
            if move and move.size > 1 and _is_nearer_start(move, held.count):
                self._return(move, held.count, limit, now)
                return True
            return False
        if move := undone_fall(self, held.count, limit, held.at, sure=not held.fits):
            self._return(move, held.count, limit, now)
            return True
        return held.fits and not held.refuted and self._catch_up(held, None, limit, now)

    def _believe(self, chain: list[Held], limit: Limit, now: float) -> Break | None:
        """The register has counted on from the first of these doubtful readings."""
        first, second, found = chain[0], chain[1], None
        if limit.step != self.step:
            self._start_again(first, limit.step)
        elif first.flipped and not self.moves:
            self._start_again(first, self.step)
        elif first.count > self.count:
            found = self._believe_rise(first, second, limit, now)
        else:
            found = self._believe_fall(first, second, limit, now)
        for each in chain[1:]:
            if each.count != self.count:
                self.advance(each.count, each.at, now)
        if first.flipped:
            # The number that it flips to is no course to come back to.
            self.moves.clear()
        if found:
            self.broke_at = now
        return found

    def _start_again(self, held: Held, step: Fraction) -> None:
        self.jump_to(held.count, step)
        self.changed_at = self.read_at = held.at

    def _believe_rise(
        self, first: Held, second: Held, limit: Limit, now: float
    ) -> Break | None:
        rise, more = first.count - self.count, distance(second.count, first.count)
        seconds = max(second.at - first.at, first.window)
        is_usual = rise <= 3 * more and limit.might_allow(rise, seconds)
        if move := undone_fall(self, first.count, limit, first.at, sure=not is_usual):
            self._return(move, first.count, limit, first.at)
        elif move := nearly_undone_fall(self, first.count, first.at):
            self.rewind(move, move.start, first.at)
            return self._believe_fall(first, second, limit, now)
        elif is_usual:
            self._learn(first, second, limit)
            self.advance(first.count, first.at, now)
        elif not self.proven:
            self._start_again(first, self.step)
        elif not (
            first.fits
            and not first.is_refuted_with(second)
            and self._catch_up(first, second, limit, now)
        ):
            if limit.allows(rise, LONGEST_FREEZE):
                ask_about_leap(self, first, booked=False)
            self.advance(first.count, first.at, now, used=0)
            return Break.LEAP
        return None

    def _believe_fall(
        self, first: Held, second: Held, limit: Limit, now: float
    ) -> Break | None:
        assert self.doubts
        ran_back = self.doubts.ran_backwards(self, first, limit)
        more = distance(second.count, first.count)
        pace = max(self.pace, more / max(second.at - first.at, 1))
        seconds = max(first.window, min(first.at - self.changed_at, LONGEST_CADENCE))
        found, used = classify_fall(self.count, first.count, limit, seconds, pace)
        # Whatever follows, a wrap or a steady run backwards was no dip.
        is_final = ran_back or found is Break.WRAP
        for each in () if is_final or not first.count else (first, second):
            move = undone_rise(self, each.count, limit, each.at)
            # Counting on from zero, it may pass the number that it once leapt from.
            if move and not (used and each is second and move.is_break):
                self._return(move, each.count, limit, each.at)
                return None
        question = None
        if found is Break.WRAP and used > usual_rise(pace, seconds) > first.count:
            # A reset just before the last digit runs over looks the same.
            amount = (used - first.count) * self.step
            question = ask(self, Question(self.changed_at, first.at, amount, True))
        move = self.advance(first.count, first.at, now, used=used)
        if question:
            question.follow(move)
        move.age = YOUNG if is_final else -1
        self.doubts.note_break(found, now)
        return found

    def _catch_up(
        self, first: Held, second: Held | None, limit: Limit, now: float
    ) -> bool:
        """A register that stood still has caught up, unless that is most unlikely."""
        rise, stood = first.count - self.count, first.at - self.changed_at
        is_heard = first.drawn < math.inf and not first.refuted
        backed = is_heard or limit.power_backs(rise)
        if not backed and is_odd(self, first, second):
            if not limit.allows(ODD_MARGIN * rise, stood):
                return False
            if not limit.allows(rise, HOUR / 4):
                ask_about_leap(self, first, booked=True)
        if stood <= LONGEST_CADENCE:
            self.cadence = max(self.cadence, stood)
        is_late = limit.allows(rise, first.window + LATE)
        since = None if is_late else self.changed_at
        self._use(first.count, first.at, limit, now, since)
        return True

    def _learn(self, first: Held, second: Held, limit: Limit) -> None:
        """After two like rises: it moves in steps, or it outruns the limit."""
        more, seconds = second.count - first.count, second.at - first.at
        if limit.allows(more, seconds + LATE / 10):
            self.cadence = max(self.cadence, min(seconds, LONGEST_CADENCE))
        else:
            rate = min(1.25 * more / max(seconds, 1), limit.ceiling)
            self.peak = max(self.peak, rate * float(self.step) * HOUR)

    def _return(self, move: Move, count: Count, limit: Limit, at: float) -> None:
        lost = lost_use(self, count, limit)
        if move.end > move.start:
            self.peak = self.habit.latest = 0.0
        self.rewind(move, count, at)
        if lost:
            ask(self, lost)

    def _revise_first_zero(self, count: Count, now: float) -> None:
        """A register that blinks zero may have done so when it was first read."""
        if not (self.doubts and self.moves and self.doubts.has_zero):
            return
        move, pace = self.moves[0], (count - self.count) / max(now - self.changed_at, 1)
        usual = max(pace * (move.at - move.changed_at), count - self.count)
        if not (move.start or move.offset) and move.used > 10 * usual:
            false = move.used
            self.jump += false * self.step
            self.take_back(move, false)
            del self.moves[0]


def _is_nearer_start(move: Move, count: Count) -> bool:
    return count - move.start < move.end - count
