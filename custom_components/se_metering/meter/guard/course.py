"""What a register has booked lately, and how that is taken back or moved."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ...history.hourly import hour_of
from ...history.series import DAY, HOUR
from ...history.sums import FIVE_MINUTES
from ...protocol.scale import Dimension, times
from .habit import Habit
from .limit import LONGEST_CADENCE, SHORTEST_CADENCE, Count, usual_rise
from .records import Move, Question, Rebooking, Relabel

ZERO = Fraction(0)
SHORTEST_SPREAD = 600
"""Use during a shorter time stays where the recorder books it."""
YOUNG = 3
"""Moves for which any move is remembered."""
LANDMARKS = 2
"""Of older moves, so many of the latest breaks stay, and of the largest steep rises."""
BREAKS_KEPT_FOR = 30 * DAY
PERIOD = FIVE_MINUTES
"""The seconds of the recorder's shortest statistics."""
RELABEL_PERIODS = 1500
JUST_AFTER_THE_HOUR = 600


@dataclass(slots=True)
class Course:
    """One register. `total` is what may be shown."""

    count: Count
    """The last reading that was believed."""
    step: Fraction
    """The amount of one count, as it was for that reading."""
    dimension: Dimension
    read_at: float
    changed_at: float
    offset: Fraction = ZERO
    """How far `total` is above the number in the register."""
    jump: Fraction = ZERO
    """Changes of `total` that are not use just now. The statistics take them back."""
    proven: bool = True
    """False for a first reading of zero, until the register counts on from it."""
    cadence: float = SHORTEST_CADENCE
    dial: Count | None = None
    """The count at which the user gave the dial's number. The offset is then wanted."""
    pace: float = 0.0
    """Counts a second, in the last move."""
    hourly_moves: int = 0
    """In a row, each just after an hour and the only one in it."""
    exported: Count = 0
    """The falls of a net meter."""
    moves: list[Move] = field(default_factory=list)
    rebookings: list[Rebooking] = field(default_factory=list)
    """Each is part of `jump`, and waits with it until `total` is shown."""
    questions: list[Question] = field(default_factory=list)
    habit: Habit = field(default_factory=Habit)
    relabel: Relabel | None = None
    deaf_since: float | None = None
    """Since `read_at`, we were not listening from then on."""
    deaf_until: float | None = None
    resumed: bool = field(default=False, kw_only=True)
    """Its times are from before this start."""
    told: tuple[float, float] | None = field(default=None, kw_only=True, compare=False)
    """The time and the total from which the next `Use` counts. None after a jump."""

    @property
    def reading(self) -> Fraction:
        """The number in the register."""
        return times(self.step, self.count)

    @property
    def total(self) -> Fraction:
        return self.reading + self.offset if self.offset else self.reading

    @property
    def has_offset(self) -> bool:
        """Whether the total is off the number that the user sees on the meter."""
        return self.dial is None and bool(self.offset)

    def show(self, now: float) -> list[Rebooking]:
        """`total` is being shown. Return what the statistics must add, and where."""
        for move in self.moves:
            if move.shown:
                continue
            move.at, move.shown = now, True
            if move.since is not None:
                self.rebook(now, move.used * self.step, move.since, move.seen)
        if not (self.rebookings or self.jump):
            return []
        due = [*self.rebookings, Rebooking(now, -self.jump)]
        self.rebookings, self.jump = [], ZERO
        return due

    def stop_listening(self, since: float) -> None:
        self.deaf_since, self.deaf_until = self.deaf_since or since, None

    def listen_again(self, now: float) -> None:
        if self.deaf_since and self.deaf_until is None:
            self.deaf_until = now

    def drop_rebookings(self) -> None:
        """Nothing shows this register, so it has no statistics to put right."""
        self.jump -= sum(each.amount for each in self.rebookings)
        self.rebookings.clear()
        for move in self.moves:
            move.shown, move.since = False, None

    def realign(self) -> None:
        """Show the number on the meter again."""
        if self.dial is None:
            self._shift(-self.offset)

    def set_dial(self, amount: Fraction) -> None:
        """A pulse counter's register is not the number on the meter that it reads."""
        self._shift(amount - self.total)
        self.dial = self.count if self.offset else None

    def correct(self, step: Fraction) -> None:
        """The same count means another amount than we thought."""
        if step != self.step:
            self.jump_to(self.count, step)
            self.relabel = None

    def jump_to(self, count: Count, step: Fraction) -> None:
        """Go on from a number that has nothing to do with use."""
        offset = ZERO
        if self.dial is not None:
            offset = self.offset + self.dial * (self.step - step)
        self.jump += count * step + offset - self.total
        self.count, self.step, self.offset = count, step, offset
        self.told = None
        self.moves.clear()

    def settle(self, question: Question, *, used: bool) -> None:
        """Book a rise, or take it back. Either way the meter's number is shown."""
        self.questions.remove(question)
        if used != question.booked:
            amount = question.amount if used else -question.amount
            self.moves[:] = [m for m in self.moves if m.changed_at >= question.at]
            self._shift(amount)
            # The total makes that change now, and the statistics make it back then.
            self.jump -= amount
            since = question.since if question.is_spread else None
            self.rebook(question.at, amount, since, question.seen)
        self.realign()

    def rebook(
        self,
        at: float,
        amount: Fraction,
        since: float | None = None,
        seen: float | None = None,
    ) -> None:
        """A change of `total` by this amount belongs to another time than now."""
        if amount:
            spread = since if since is not None and since < at else None
            self.rebookings.append(Rebooking(at, amount, spread, seen))
            self.jump += amount

    def advance(
        self,
        count: Count,
        at: float,
        now: float,
        *,
        used: Count | None = None,
        since: float | None = None,
    ) -> Move:
        """Believe a reading from `at`. Without `used`, all of its rise was use."""
        rise, seconds = count - self.count, max(at - self.changed_at, 1)
        if used is None:
            used = max(rise, 0)
            self.exported += used - rise
            steep = rise > usual_rise(self.pace, seconds) + 1
        else:
            steep = True
        move = Move(
            self.count, count, used, self.offset, self.pace, self.changed_at, at
        )
        move.steep = steep
        if used != rise:
            self.offset += (used - rise) * self.step
        if used:
            self._place(move, now, since)
            self.pace = float(used) / seconds
        self._remember(move, now)
        self.count, self.read_at, self.changed_at = count, at, at
        self.proven = True
        return move

    def rewind(self, move: Move, count: Count, at: float) -> None:
        """The register left its course with `move`, and is back on it at `count`."""
        was_aligned, index = not self.offset, self.moves.index(move)
        excess = self.count - count + (self.offset - move.offset) / self.step
        rose = move.end > move.start
        # All of a false rise goes. What was used meanwhile is booked anew.
        left = max(excess, move.used if rose else 0)
        used = left - excess
        for each in self.moves[index:]:
            if (false := min(left, each.used)) > 0:
                self.take_back(each, false)
                left -= false
        # The moves in between are forgotten, and so are their times.
        self.rebook(self.moves[-1].at, -left * self.step, move.at)
        self.questions[:] = [q for q in self.questions if q.at <= move.changed_at]
        del self.moves[index:]
        usual = usual_rise(self.pace, at - self.changed_at)
        left_behind = None
        is_loose = move.age >= YOUNG and not 0 <= -excess <= usual
        if move.is_return or (move.is_break and is_loose):
            # It may be another jump of a like size, so this course is remembered.
            left_behind = Move(
                self.count, count, used, self.offset, self.pace, self.changed_at, at
            )
            left_behind.steep = left_behind.is_return = True
            left_behind.age = YOUNG
        self.count, self.offset, self.pace = count, move.offset, move.pace
        # After a rise, this may be a dip, and the rise must then be believable again.
        self.changed_at = move.changed_at if rose else at
        if left_behind:
            self._note_use(at, used)
            self._remember(left_behind, at)
        elif count != move.start:
            rest = replace(move, end=count, used=used, at=at, since=None, seen=None)
            rest.steep, rest.shown, rest.age = rose and used == rest.size, False, 0
            self._note_use(at, used)
            self._remember(rest, at)
        if was_aligned:
            self.realign()

    def take_back(self, move: Move, false: Count) -> None:
        if move.shown:
            self.rebook(move.at, -false * self.step, move.since, move.seen)
        self._note_use(move.at, -false)

    def _shift(self, amount: Fraction) -> None:
        self.jump += amount
        self.offset += amount
        self.told = None if amount else self.told
        for move in self.moves:
            move.offset += amount

    def _unheard_since(self, at: float) -> float | None:
        """A meter that stayed silent for longer than we did had nothing to report."""
        if self.deaf_since is None:
            return None
        since = max(self.deaf_since, self.read_at)
        deaf = min(self.deaf_until or at, at) - since
        return since if deaf >= max(SHORTEST_SPREAD, (at - since) / 2) else None

    def _place(self, move: Move, now: float, since: float | None) -> None:
        """Book a move's use in the hours in which it was used."""
        at, unheard = move.at, self._unheard_since(move.at)
        if self._ends_an_hour(move):
            move.seen, at = at, hour_of(at) - 1
            missed = (since or unheard) and self.read_at < at - HOUR
            since = hour_of(self.read_at) if missed else None
        elif since is None and unheard:
            # It is spread up to when it shows, where the statistics have their seam.
            move.since, move.seen, at = unheard, at, now
        elif since is not None and at - since < SHORTEST_SPREAD:
            since = None
        if since is not None or at // HOUR != now // HOUR:
            move.at, move.since, move.shown = at, since, True
            self.rebook(at, move.used * self.step, since, move.seen)
        self._note_use(at if move.shown else now, move.used)

    def _place_unshown(self, now: float) -> None:
        """What was read before an outage, but not shown, was not used after it."""
        for move in self.moves if self._unheard_since(now) else ():
            if not move.shown and move.since is None:
                move.since = max(move.changed_at, move.at - SHORTEST_SPREAD)
                move.shown = True
                self.rebook(move.at, move.used * self.step, move.since)

    def _ends_an_hour(self, move: Move) -> bool:
        """Whether the register moves just after each hour, by that hour's use."""
        hours = move.at // HOUR - move.changed_at // HOUR
        on_time = move.at % HOUR <= JUST_AFTER_THE_HOUR or (
            # It was on time last hour, and in this one we have only now looked.
            self.hourly_moves > 1
            and move.changed_at % HOUR <= JUST_AFTER_THE_HOUR
            and self.read_at // HOUR < move.at // HOUR
        )
        stood = move.at - move.changed_at >= HOUR - JUST_AFTER_THE_HOUR
        if not on_time or not (
            stood or not self.moves or (hours and self.hourly_moves > 1)
        ):
            self.hourly_moves = 0
        elif self.hourly_moves == 1 and hours == 1 and stood:
            self.hourly_moves, self.cadence = 2, LONGEST_CADENCE
            self._move_to_hour_before(self.moves[-1] if self.moves else None)
        else:
            self.hourly_moves = max(self.hourly_moves, 1)
        return self.hourly_moves > 1

    def _move_to_hour_before(self, move: Move | None) -> None:
        """It takes a second move to show that the first was an hourly one."""
        if move and move.shown and move.since is None:
            amount, booked_at = move.used * self.step, move.at
            move.at, move.seen = hour_of(booked_at) - 1, booked_at
            self.rebook(booked_at, -amount, seen=booked_at)
            self.rebook(move.at, amount, seen=booked_at)

    def _note_use(self, at: float, used: Count) -> None:
        if (relabel := self.relabel) is None:
            return
        uses = relabel.uses
        if uses and uses[-1][0] // PERIOD == at // PERIOD:
            uses[-1] = at, uses[-1][1] + used
        elif len(uses) < RELABEL_PERIODS:
            uses.append((at, used))
        else:
            self.relabel = None

    def _remember(self, move: Move, now: float) -> None:
        moves = self.moves
        for each in moves:
            each.age += 1
        moves.append(move)
        if len(moves) <= YOUNG:
            return
        if not moves[-YOUNG - 1].steep:
            del moves[-YOUNG - 1]
            return
        older = moves[:-YOUNG]
        breaks = [m for m in older if m.is_break and now - m.at < BREAKS_KEPT_FOR]
        rises = [m for m in older if not m.is_break and now - m.at < DAY]
        kept = breaks[-LANDMARKS:] + sorted(rises, key=lambda m: m.size)[-LANDMARKS:]
        moves[:-YOUNG] = [each for each in older if each in kept]
