"""Puts a meter's lifetime registers before their guards, with all that we know."""

from collections.abc import Callable, Mapping
import math
import time

from ..history.series import HOUR
from ..history.sums import FIVE_MINUTES
from ..protocol import attributes as ids
from ..protocol.attribute import Attribute, Quantity
from ..protocol.attributes import ATTRIBUTES
from ..protocol.scale import UNITS, Dimension, Scale
from .guard import Break, Count, CounterKind, Guard, Limit, Witness
from .guard.limit import distance
from .scaling import Device, Scaling, hourly_size
from .state import MeterState, Seen

POWER_MARGIN = 1.5
"""A total may grow this many times as fast as the highest power since it moved."""
RECORDED_MARGIN = 2
"""And this many times as fast as in a busy hour of its statistics."""
MOST_LIFTED = 50
"""A history or a power of so many times the ceiling is itself at a wrong scale."""
APPLIANCE = 0.1
"""The kW below which a meter's mean is no house's."""
PHASES = 3
_IMPORT, _EXPORT = ids.SUMMATION_DELIVERED, ids.SUMMATION_RECEIVED
_HOURLY = {unit: float(hourly_size(unit)) for unit in UNITS}
_KINDS = (CounterKind.RESTARTS, CounterKind.NET)
_TIERS = range(ids.FIRST_TIER, ids.FIRST_TIER + 2 * ids.TIER_COUNT)


class Registers:
    __slots__ = ("_known", "_limits", "_scale", "_scaling", "_witness")

    def __init__(
        self,
        known: MeterState,
        scale: Callable[[Quantity], Scale | None],
        scaling: Callable[[], Scaling],
    ) -> None:
        self._known, self._scale, self._scaling = known, scale, scaling
        self._limits: dict[Quantity, Limit] = {}
        self._witness: Witness | None = None
        for guard in known.guards.values():
            guard.resume()
            guard.stop_listening(known.listened_until or guard.read_at)

    def listen(self, deaf_since: float | None) -> None:
        """The meter is within reach or, since a time, not."""
        for guard in self._known.guards.values():
            if deaf_since is None:
                guard.listen_again(time.time())
            else:
                guard.stop_listening(deaf_since)

    def forget_limits(self) -> None:
        self._limits.clear()

    def limit(self, attribute_id: int) -> Limit | None:
        """By the device, the settings and what the register has shown before."""
        quantity = ATTRIBUTES[attribute_id].quantity
        if (limit := self._limits.get(quantity)) is None:
            if (scale := self._scale(quantity)) is None:
                return None
            scaling = self._scaling()
            rates = scaling.max_rates(scale, self._known.device)
            rate, ceiling = (float(each / scale.step) / HOUR for each in rates)
            if told := scaling.counter:
                limit = Limit(scale.step, rate, ceiling, told)
            else:
                learns = _KINDS if scale.is_electric_energy else _KINDS[:1]
                limit = Limit(scale.step, rate, ceiling, learns=learns)
            self._limits[quantity] = limit
        if guard := self._known.guards.get(attribute_id):
            if guard.kind and limit.learns:
                limit = limit._replace(counter=guard.kind, learns=())
            recorded = RECORDED_MARGIN * (guard.habit.recorded or 0)
            if recorded > limit.rate * HOUR and not self._scaling().settings.max_rate:
                # A plug with such a history has rather had a wrong divisor all along.
                if self._known.device is not Device.SOCKET:
                    limit = self._lifted(limit, 2 * recorded)
                limit = _at_least(limit, recorded)
            if guard.peak:
                limit = _at_least(limit, guard.peak / float(limit.step))
        if attribute_id != _IMPORT and (attribute_id % 2 or attribute_id not in _TIERS):
            # Only what is imported runs backwards.
            is_net = limit.counter is CounterKind.NET
            counter = CounterKind.LIFETIME if is_net else limit.counter
            limit = limit._replace(counter=counter, learns=limit.learns[:1])
        return limit

    def _lifted(self, limit: Limit, hourly: float) -> Limit:
        """With a ceiling of so many counts an hour, unless the user has set one."""
        ceiling = hourly / HOUR
        if (
            limit.ceiling < ceiling < MOST_LIFTED * limit.ceiling
            and not self._scaling().settings.max_rate
        ):
            return limit._replace(ceiling=ceiling)
        return limit

    def hear_power(self, demand: float | None, measured: float | None) -> None:
        """One of the two, in kW."""
        witness = self._witness = self._witness or Witness()
        witness.feed(
            witness.demand if demand is None else abs(demand),
            witness.measured if measured is None else abs(measured),
            time.monotonic(),
        )

    def hear_demand(self) -> None:
        raw, scale = self._known.values[ids.DEMAND], self._scale(Quantity.DEMAND)
        if (
            isinstance(raw, int | float)
            and scale
            and scale.is_electric_energy
            and (count := scale.count(raw)) is not None
        ):
            self.hear_power(count * float(scale.factor) * _HOURLY[scale.unit], None)

    def step_clock(self, seconds: float) -> None:
        if abs(seconds) > FIVE_MINUTES:
            # Their periods are not the recorder's, so they go on from the rows.
            self._known.tallies.clear()
        for attribute_id, guard in self._known.guards.items():
            guard.step_clock(seconds, self.limit(attribute_id))

    def affected(self, fresh: list[int]) -> list[int]:
        """These registers, and after them the totals that they stand in for."""
        if fresh == [_IMPORT] and not self.derives_export:
            return fresh
        totals = [
            total
            for total in (_IMPORT, _EXPORT)
            if total in fresh
            or (
                self._may_be_tier_sum(total)
                and any(each in _TIERS and each % 2 == total for each in fresh)
            )
        ]
        if totals == [_IMPORT] and self.derives_export:
            totals.append(_EXPORT)
        return [each for each in fresh if each > _EXPORT] + totals

    def _may_be_tier_sum(self, total: int) -> bool:
        """It says zero, and not because it has restarted. That zero would be stale."""
        known = self._known
        own = known.guards.get(total) if known.seen.get(total) is Seen.IN_USE else None
        return known.values.get(total) == 0 and not (own and own.count == 0)

    @property
    def derives_export(self) -> bool:
        """A net meter without an export register of its own gets one from its falls."""
        limit = self._limits.get(Quantity.SUMMATION) or self.limit(_IMPORT)
        if limit is None:
            return False
        guard = self._known.guards.get(_IMPORT)
        kind = guard.kind if guard and limit.learns else limit.counter
        return (
            kind is CounterKind.NET and self._known.seen.get(_EXPORT) is not Seen.IN_USE
        )

    def start_waiting(self) -> None:
        """Readings that came before their scale can be shown now."""
        known = self._known
        derived = {_EXPORT} if self.derives_export else set()
        for each in sorted((known.values.keys() | derived) - known.guards.keys()):
            if ATTRIBUTES[each].lifetime:
                self.judge(ATTRIBUTES[each], known.heard_at.get(each, time.time()))

    def reinterpret(
        self, before: Mapping[Quantity, Scale | None], *, relimited: bool
    ) -> None:
        """The settings give the same counts another meaning."""
        for attribute_id, guard in list(self._known.guards.items()):
            guard.peak = 0.0 if relimited else guard.peak
            attribute = ATTRIBUTES[attribute_id]
            old, new = before[attribute.quantity], self._scale(attribute.quantity)
            if old and new and (old.bcd, guard.dimension) != (new.bcd, new.dimension):
                self._restart(attribute)
            elif old and new and old.step == guard.step:
                guard.correct(new.step)
            if (limit := self.limit(attribute_id)) and not limit.learns:
                guard.recount(limit)
        self.start_waiting()

    def _restart(self, attribute: Attribute) -> None:
        old = self._known.guards.pop(attribute.id)
        self.judge(attribute, old.read_at)
        new = self._known.guards.get(attribute.id)
        if new and new.dimension is old.dimension:
            new.jump = old.jump + new.total - old.total

    def judge(self, attribute: Attribute, now: float) -> Break | None:
        """Put a register's latest value before its guard, or start one with it."""
        guards, scale = self._known.guards, self._scale(attribute.quantity)
        if scale is None or scale.dimension is Dimension.PRESSURE:
            return None
        if (count := self._count(attribute.id, scale)) is None:
            return None
        guard = guards.get(attribute.id)
        if guard is None or guard.dimension is not scale.dimension:
            guards[attribute.id] = Guard.start(count, scale.step, scale.dimension, now)
            self._add_tier(attribute.id, count, scale)
            return None
        if guard.step is not scale.step and guard.step == scale.step:
            # From now on the guard sees at a glance that the scale is the same.
            guard.step = scale.step
        if not guard.proven and not guard.count and self._tier_sum(attribute.id, scale):
            guard.jump_to(count, scale.step)
        if guard.deaf_since and count != guard.count:
            self._pass_on_outage(attribute.id, guard)
        limit = self.limit(attribute.id)
        assert limit
        if (witness := self._witness) is None or not scale.is_electric_energy:
            return guard.feed(count, limit, now)
        step, clock = scale.float_step, time.monotonic()
        hourly = POWER_MARGIN * witness.peak / step
        # A demand shares the total's divisor, so it agrees with a wrong one too.
        if hourly > limit.ceiling * HOUR and witness.measured:
            rise = count - guard.count
            if hourly * (now - guard.changed_at) / HOUR < 10 * rise:
                limit = self._lifted(limit, hourly)
        powered = _at_least(limit, hourly)
        if attribute.id != _IMPORT:
            return guard.feed(count, powered, now)
        if count != guard.count:
            limit = self._witnessed(powered, guard, witness, step)
        before = guard.count
        found = guard.feed(count, limit, now)
        if guard.count != before:
            used = guard.moves[-1].used if guard.moves else 0
            witness.moved(used * step, step, clock)
        return found

    def _witnessed(
        self, limit: Limit, guard: Guard, witness: Witness, step: float
    ) -> Limit:
        """Only the power of a switched load is sure to be all of it."""
        clock, habit = time.monotonic(), guard.habit
        trusts = self._known.switches_load
        most = witness.most(clock, may_idle=trusts)
        if not trusts:
            most = math.inf if habit.outruns_power else PHASES * most
            trusts = habit.moves > 1 and habit.pace * HOUR * step < APPLIANCE
        slack, borne = limit.rate * witness.gap, witness.borne(clock) / step
        return Limit(*limit[:4], most / step, slack, borne, trusts, limit.learns)

    def _count(self, attribute_id: int, scale: Scale) -> Count | None:
        known = self._known
        if attribute_id == _EXPORT and self.derives_export:
            net = known.guards.get(_IMPORT)
            return net.exported if net and net.step == scale.step else None
        raw = known.values.get(attribute_id)
        if raw is None or isinstance(raw, str):
            return None
        return scale.count(raw) if raw else self._tier_sum(attribute_id, scale)

    def _tier_sum(self, total: int, scale: Scale) -> Count:
        """What a total that says zero stands for."""
        known = self._known
        if total > _EXPORT or known.values.get(total) != 0:
            return 0
        tiers: Count = sum(
            guard.count if guard.step == scale.step else guard.reading / scale.step
            for each, guard in known.guards.items()
            if each in _TIERS and each % 2 == total
        )
        # A total that has counted by itself shows whether its tiers add up to it.
        own = known.guards.get(total) if known.seen.get(total) is Seen.IN_USE else None
        return 0 if own and distance(tiers, own.count) > own.count / 100 else tiers

    def _pass_on_outage(self, tier: int, guard: Guard) -> None:
        """A sum of tiers has the outage of each, though another was heard first."""
        known = self._known
        total = known.guards.get(tier % 2)
        if tier in _TIERS and total and known.seen.get(tier % 2) is Seen.ZERO:
            total.read_at = min(total.read_at, guard.read_at)
            total.changed_at = min(total.changed_at, total.read_at)
            total.deaf_since, total.deaf_until = guard.deaf_since, guard.deaf_until

    def _add_tier(self, tier: int, count: Count, scale: Scale) -> None:
        """A tier that is only now discovered adds to the sum, but not to the use."""
        known, total = self._known, tier % 2
        guard = known.guards.get(total)
        if tier in _TIERS and count and guard and known.seen.get(total) is Seen.ZERO:
            guard.jump_to(self._tier_sum(total, scale), scale.step)


def _at_least(limit: Limit, hourly: float) -> Limit:
    """The limit raised to so many counts an hour, but not past its ceiling."""
    rate = hourly / HOUR
    return limit._replace(rate=min(rate, limit.ceiling)) if rate > limit.rate else limit
