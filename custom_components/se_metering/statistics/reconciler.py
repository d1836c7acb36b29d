"""Compares a statistic with a register's tally. Pure arithmetic, in the base unit."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
import math
from typing import NamedTuple

from ..history.hourly import hour_of
from ..history.sums import Row, Sums
from ..meter.protection import Protection
from ..meter.tally import Tally, period_of

UNSEEN = 15
"""Nobody has adjusted a row that is so many seconds old."""


class _Use(NamedTuple):
    amount: float = 0.0
    spread: float = 0.0
    """The part that was only moved here or away, which a utility meter never saw."""

    def plus(self, other: _Use, times: int = 1) -> _Use:
        return _Use(*(a + times * b for a, b in zip(self, other, strict=True)))


@dataclass(slots=True)
class _Account:
    """One row, by the tally."""

    periods: dict[int, _Use] = field(default_factory=lambda: defaultdict(_Use))
    """A row after a hole stands for several."""
    uses: list[_Use] = field(default_factory=lambda: [_Use()])
    """What it came to after each verdict. We may have written any of them."""

    def add(self, at: float, use: _Use) -> None:
        self.periods[period_of(at)] = self.periods[period_of(at)].plus(use)
        self.uses[-1] = self.uses[-1].plus(use)


@dataclass(slots=True)
class Differences:
    """What the rows lack, by time."""

    amounts: dict[float, float] = field(default_factory=lambda: defaultdict(float))
    moves: dict[float, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, at: float, use: _Use) -> None:
        self.amounts[at] += use.amount - use.spread
        self.moves[at] += use.spread


def differences(
    tally: Tally,
    sums: Sums,
    since: float,
    least: float,
    now: float,
    *,
    is_new: bool,
    protection: Protection | None,
) -> Differences:
    """For the rows from a time on. An adjustment is more than `least`.

    `is_new` says that we have never looked at this statistic. Another
    integration's rows are only written where there is a verdict, or a sum was lost.
    """
    found, accounts = Differences(), accounts_of(tally, sums)
    # A long time's share of a small amount is far less than `least`.
    noise = max(least / 10**5, 8 * math.ulp(tally.total))
    rows = range(sums.index(since), len(sums.rows))
    for _, hour in groupby(rows, lambda index: hour_of(sums.rows[index].start)):
        lacks, adjusted = {}, 0.0
        for index in hour:
            booked, uses = sums.use(index), accounts[index].uses
            is_known = tally.knows(sums.rows[index].start)
            own = sums.rise(index)
            # Where the states do not show what the recorder has booked itself.
            if (
                (is_new and not index)
                or sums.is_new_sum(index)
                or _is_unseen(tally, sums.rows[index], now)
            ):
                own = booked
            held = min(
                (*reversed(uses), _Use(0 if math.isnan(own) else own))
                if is_known
                else reversed(uses),
                key=lambda use: round(abs(use.amount - booked) / noise),
            )
            if abs(booked - held.amount) > least:
                # A first row may have counted from a state that the tally never had.
                adjusted += booked - held.amount if is_known or index else 0
            elif protection and len(uses) == 1 and not sums.is_new_sum(index):
                continue
            elif abs(held.amount - uses[-1].amount) > noise and (
                is_known or uses[-1].amount > -least
            ):
                lacks[index] = uses[-1].plus(held._replace(amount=booked), -1)
        if protection and protection.factor != 1:
            # The earlier rows have been corrected to that scale, by a fix of ours.
            adjusted = 0.0
        for index in _unless_made_good(lacks, adjusted, sums, now):
            start, rest = sums.rows[index].start, lacks[index]
            for at, use in accounts[index].periods.items():
                if at < start:
                    found.add(at, use)
                    rest = rest.plus(use, -1)
            found.add(start, rest)
    return found


def accounts_of(tally: Tally, sums: Sums) -> dict[int, _Account]:
    accounts: dict[int, _Account] = defaultdict(_Account)
    # A series counts from its first state, and not what was shown before.
    first = sums.rows[0].start
    for index, row in enumerate(sums.rows):
        if not tally.knows(row.start) and row.state is not None:
            rise = sums.rise(index)
            # Not by its sum, which may hold the verdicts already.
            rise = row.state - tally.first_state if math.isnan(rise) else rise
            accounts[index].add(row.start, _Use(rise))
    for period, change in tally.shown.items():
        index = sums.index(period)
        if first <= period < sums.rows[-1].end and tally.knows(sums.rows[index].start):
            accounts[index].add(period, _Use(change))
    for verdict in tally.verdicts:
        if verdict.made_at < first:
            continue
        touched = set()
        for at, amount in verdict.shares():
            if at < first and verdict.amount < 0:
                continue
            account = accounts[index := sums.index(at)]
            if index not in touched:
                touched.add(index)
                account.uses.append(account.uses[-1])
            account.add(max(at, first), _Use(amount, amount if verdict.since else 0))
    return accounts


def _is_unseen(tally: Tally, row: Row, now: float) -> bool:
    return now - row.end < UNSEEN and row.end > (tally.check_from or now)


def _unless_made_good(
    lacks: dict[int, _Use], adjusted: float, sums: Sums, now: float
) -> Iterator[int]:
    """Home Assistant puts an hour's adjustment in its first row, not the faulty one."""
    alike = {
        index: use.amount
        for index, use in lacks.items()
        if use.amount * adjusted > 0 and now - sums.rows[index].end >= UNSEEN
    }
    is_made_good = alike and 1 / 2 <= adjusted / sum(alike.values()) <= 2
    return (index for index in lacks if not (is_made_good and index in alike))
