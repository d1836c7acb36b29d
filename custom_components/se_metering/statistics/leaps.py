"""Keeps a leap of a state out of what the recorder has yet to compile.

After a hand-over or a protection nothing of ours may have to run, so a correction
would not do.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
import math
import time
from typing import Any, NamedTuple

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from sqlalchemy import func, select, update

from ..history.series import HOUR
from ..history.sums import FIVE_MINUTES, Row, Sums
from ..meter.protection import Protection
from ..meter.tally import RECENT, Gap, Tally
from ..units import BASE_UNITS
from . import followers
from .hooks import States, StatesMeta
from .ledger import get_ledger
from .recorder import recorded_total
from .reshaping import Reshaping, Saved, saved_rows
from .tables import Statistic, Tables, in_transaction, unit_factor

NOISE = 1e-6


def _last_row(statistic: Statistic | None) -> Row | None:
    rows = statistic.sums(time.time()).rows if statistic else ()
    return rows[-1] if rows else None


def _restate(statistic: Statistic, last: Row, state: float, more: float = 0) -> None:
    """Without a five-minute row, the recorder would start its sum from 0."""
    row = last._replace(start=last.end - FIVE_MINUTES, state=state)
    statistic.replace(Sums(statistic.sums(last.start).hours, [row]), row.start)
    if more > NOISE:
        statistic.shift({row.start: more})


def _uncompiled(
    tables: Tables, entity_id: str, since: float, until: float
) -> dict[int, tuple[float, float]]:
    """The time and number of each recorded state that the next rows will rest on."""
    key = select(StatesMeta.metadata_id).where(StatesMeta.entity_id == entity_id)
    at, ours = States.last_updated_ts, States.metadata_id == tables.session.scalar(key)
    first = tables.session.scalar(select(func.max(at)).where(ours, at < since))
    query = select(States.state_id, at, States.state).where(
        ours, at >= (first or since), at <= until
    )
    found, rows = {}, tables.session.execute(query)
    row: Any
    for row in rows:
        with suppress(TypeError, ValueError):
            found[row[0]] = row[1], float(row[2])
    return found


def _rewrite(tables: Tables, states: dict[int, float]) -> None:
    if rows := [{"state_id": k, "state": str(round(v, 9))} for k, v in states.items()]:
        tables.session.execute(update(States), rows)


class Former(NamedTuple):
    """The sensor that had the id before, if it reads the same register."""

    state: float
    max_rate: float
    factor: float = 1.0
    """From its scale to that of the new one."""


@dataclass(frozen=True)
class CountOn(Reshaping):
    """Another sensor has the id. Have the recorder book the use since its last row."""

    state: float | None
    """What that sensor shows; None for what it did in the last row."""
    unit: str | None
    recorded_in: str | None
    """The unit of the states so far; None for that of the statistic."""
    at: float
    """A series that has rows after this is counting on already."""
    used_since: Callable[[float, float], float] = lambda *_: 0.0
    """From the last row's end and state, the use that is in no row."""
    former: Former | None = None

    def replaced_rows(self, tables: Tables) -> Saved | None:
        if (last := _last_row(tables.find(self.statistic_id))) is None:
            return None
        states = _uncompiled(tables, self.statistic_id, last.end, self.at).values()
        saved = saved_rows(Sums((), [last])) | {"states": [*states]}
        return {self.statistic_id: saved}

    def apply(self, tables: Tables) -> None:
        statistic = tables.find(self.statistic_id)
        factor = statistic and unit_factor(self.unit, statistic.unit)
        last = _last_row(statistic)
        if not statistic or not factor or not last or last.end > self.at:
            return
        was = (last.state or 0) / factor
        used, lag = self.used_since(last.end, was), 0.0
        state = was if self.state is None else self.state
        if self.former and last.state is not None:
            # The rows may lack more of its count than we know of, or have some of ours.
            rise = self.former.state - was
            if -NOISE < rise <= self.former.max_rate * (self.at - last.start) / HOUR:
                # The scale may have been corrected before that was counted, or after.
                least, most = sorted(max(rise, 0) * e for e in (1, self.former.factor))
                used, lag = min(used, most), max(least - used, 0)
        _restate(statistic, last, (state - used) * factor, lag * factor)
        if to_shown := unit_factor(self.unit, self.recorded_in or statistic.unit):
            states = _uncompiled(tables, self.statistic_id, last.end, self.at)
            low, high = sorted(((state - used) * to_shown, state * to_shown))
            if not all(low - NOISE <= n <= high + NOISE for _, n in states.values()):
                _rewrite(tables, dict.fromkeys(states, state * to_shown))


@dataclass(frozen=True, slots=True)
class _Follower:
    entity_id: str
    shown: float
    reset_at: float
    per_unit: float | None
    """What a utility meter counts for a unit of its total. None for a cost."""
    unit: str | None = None


async def unleap_followers(
    hass: HomeAssistant, entity_id: str, tally: Tally, *, has_lied: bool = False
) -> None:
    """Take back from costs and utility meters what no row has yet.

    If the total `has_lied`, they may have leapt although its own row will not.
    """
    await get_ledger(hass).drop_rechecks(entity_id)
    unit, now = BASE_UNITS[tally.dimension], time.time()
    found = [
        _Follower(each.statistic_id, shown, each.reset_at, factor, each.unit)
        for each in followers.utility_meters_of(hass, entity_id)
        if (factor := unit_factor(unit, each.unit))
        and (shown := followers.shown_by(hass, each.statistic_id)) is not None
    ]
    for cost in await followers.costs_of(hass, entity_id):
        name = cost.statistic_id
        if cost.is_dashboards and (shown := followers.shown_by(hass, name)) is not None:
            found.append(_Follower(name, shown, followers.reset_at(hass, name), None))

    def unleap(tables: Tables, each: _Follower) -> float:
        """Return what it shows too much."""
        last = _last_row(statistic := tables.find(each.entity_id))
        to_row = statistic and each.unit and unit_factor(each.unit, statistic.unit)
        since = last.end if last else now - now % FIVE_MINUTES
        was = (last.state or 0) / (to_row or 1) if last else 0.0
        start = 0.0 if each.reset_at >= since else was
        (rise, use), gain = tally.change_since(since), each.shown - start
        use = rise if use is None and has_lied else use
        states = _uncompiled(tables, each.entity_id, since, now)
        if each.per_unit is None:
            if use is None or not rise:
                return 0.0
            # A cost starts from zero whenever its total does.
            earlier = (n for at, n in states.values() if at < each.reset_at)
            right = start + (gain + max(earlier, default=was) - was) * use / rise
        elif use is not None and (
            gain > use * each.per_unit + NOISE
            or math.isclose(gain, rise * each.per_unit)
        ):
            right = start + use * each.per_unit
        elif gain < -NOISE and statistic and last:
            # We have set it back, and the recorder would take that for a new cycle.
            right, used = each.shown, (rise if use is None else use) * each.per_unit
            _restate(statistic, last, (right - used) * (to_row or 1))
        else:
            return 0.0
        _rewrite(
            tables,
            {k: was if at < each.reset_at else right for k, (at, _) in states.items()},
        )
        return each.shown - right

    for each in found:
        excess = await in_transaction(hass, partial(unleap, each=each))
        if excess:
            await followers.calibrate(hass, each.entity_id, -excess)


async def unleap_protected(
    hass: HomeAssistant, protection: Protection, max_rate: float
) -> None:
    """Its protection ends before the recorder has booked its last false readings."""
    name, tally, now = protection.entity_id, protection.tally, time.time()
    state = hass.states.get(name)
    shown = recorded_total(state)
    # While it lies, or begins a new cycle, its state is none to count on from.
    is_open = protection.is_refuted or followers.reset_at(hass, name) > now - RECENT
    if not (state and shown and protection.states) or is_open:
        return
    if (
        not protection.false_in
        and tally.change_since(tally.check_from or now)[1] is None
    ):
        return
    earlier = protection.states[-1].earlier_cycles
    protection.see(shown._replace(value=shown.value + earlier), now)
    await unleap_followers(hass, name, tally, has_lied=True)
    unit, used = BASE_UNITS[tally.dimension], partial(protection.used_since, max_rate)
    recorded_in = state.attributes[ATTR_UNIT_OF_MEASUREMENT]
    await get_ledger(hass).reshape(
        CountOn(name, shown.value, unit, recorded_in, now, used)
    )


async def unleap_own(hass: HomeAssistant, name: str, tally: Tally) -> None:
    """The same for a total of ours that is gone."""
    now, unit = time.time(), BASE_UNITS[tally.dimension]
    if tally.change_since(tally.check_from or now)[1] is not None:
        await unleap_followers(hass, name, tally)
        await get_ledger(hass).reshape(
            CountOn(
                name, tally.total, unit, None, now, lambda at, _: tally.used_since(at)
            )
        )
        # Should it come back, it goes on from that row.
        tally.gaps[:] = [Gap(None, now)]
