"""Tells the user when a total is far off its demand, or stands still beside it.

Any other correction of the total's scale asks here what becomes of the demand.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from datetime import datetime, timedelta
from fractions import Fraction
from functools import partial
import math
import time
from typing import Any

from homeassistant.components.repairs import RepairsFlow
from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_track_time_interval
import voluptuous as vol

from ...const import DOMAIN
from ...meter.meter import POWER, Meter
from ...meter.power_checks import Lag, PowerOfTenCheck, StandstillCheck
from ...meter.readings import in_words
from ...meter.scaling import hourly_size
from ...meter.state import Seen
from ...protocol.attribute import Quantity
from ...protocol.attributes import DEMAND, SUMMATION_DELIVERED
from ...protocol.scale import Dimension, Scale
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import (
    ConfirmFix,
    MenuFix,
    clear_issue,
    issue_data,
    issue_id,
    raise_issue,
)
from ...runtime.settings import switch
from ...util.cleanup import Cleanup

KIND = "power_of_ten"
STANDSTILL = "total_stands_still"
CORRECT_DEMAND = "correct_demand"
LOOK_EVERY = timedelta(minutes=30)
"""A meter that hangs may send nothing that would have us look."""


class Mismatches(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._watches: set[_Watch] = set()

    async def async_start(self, stack: ExitStack) -> None:
        stack.callback(
            async_track_time_interval(
                self.hass, self._look, LOOK_EVERY, cancel_on_shutdown=True
            )
        )

    @callback
    def _look(self, _now: datetime) -> None:
        for watch in self._watches:
            watch.look_for_standstill()

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self._watches.add(watch := _Watch(self.hub, meter))
        stack.callback(partial(self._watches.discard, watch))
        stack.callback(meter.watch(DEMAND, watch.on_demand, poll=False))
        stack.callback(meter.watch(SUMMATION_DELIVERED, watch.on_total, poll=False))
        stack.callback(meter.watch(POWER, watch.on_power, poll=False))
        stack.callback(meter.changed.subscribe(watch.on_change))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        if data.get("kind") == STANDSTILL:
            return ConfirmFix(_acknowledge)
        if data.get("kind") != KIND:
            return None
        # Only the meter's own display can tell which of the two is wrong.
        ratio = _ratio(data)
        total = partial(_correct, 1 / ratio, Fraction(1))
        if data.get("measured"):
            return MenuFix(total=total, power=_ignore)
        return MenuFix(total=total, demand=partial(_correct, Fraction(1), ratio))

    def preview_fields(self, meter: Meter, after: Meter) -> dict[vol.Marker, Any]:
        # Off, so that what was typed and is previewed is what gets saved.
        if _left_behind(meter, after):
            return {vol.Optional(CORRECT_DEMAND, default=False): switch()}
        return {}

    async def async_settings_saved(
        self, meter: Meter, before: Meter, answers: Mapping[str, Any]
    ) -> None:
        if answers.get(CORRECT_DEMAND) and (factor := _left_behind(before, meter)):
            rescale(self.hub, meter, Fraction(1), factor)


async def _acknowledge(hub: Hub, meter: Meter) -> None:
    """Only the user can revive the meter."""


def _ratio(issue: Mapping[str, Any]) -> Fraction:
    """How many times the demand the total grows."""
    if "exponent" in issue:
        # An earlier release has raised it.
        return Fraction(10) ** int(issue["exponent"])
    return Fraction(issue["times"], issue["by"])


def _correct(
    total_by: Fraction, demand_by: Fraction, hub: Hub, meter: Meter
) -> str | None:
    return None if rescale(hub, meter, total_by, demand_by) else "not_loaded"


def _ignore(hub: Hub, meter: Meter) -> str:
    """The sensor of the power is not ours, so there is nothing for us to correct."""
    ir.async_ignore_issue(hub.hass, DOMAIN, issue_id(KIND, meter.id, hub), ignore=True)
    return "power_is_not_ours"


def _left_behind(before: Meter, after: Meter) -> Fraction | None:
    """By how much more the total changes than a demand whose own divisor stays."""
    old, new, own = _scales(before), _scales(after), before.settings.demand_divisor
    if not (old and new and own and own == after.settings.demand_divisor):
        return None
    factor = (new[0].factor / old[0].factor) / (new[1].factor / old[1].factor)
    return None if factor == 1 else factor


def demand_is_off_too(hub: Hub, meter: Meter, factor: Fraction) -> bool:
    """Whether a total that needs this factor has a demand that needs it as well.

    Mostly it has: a meter works both out from the same pulses or the same coil.
    """
    issue = issue_data(hub, KIND, meter.id)
    if issue and not issue.get("measured"):
        # The total grows ten times the demand, and needs a tenth: the demand is right.
        needed = math.log10(factor) + math.log10(_ratio(issue))
        return abs(needed - math.log10(factor)) < abs(needed)
    # Somebody may have given the demand the right divisor already.
    scales = _scales(meter)
    return scales is not None and scales[1].factor != scales[0].factor * factor


def rescale(hub: Hub, meter: Meter, total_by: Fraction, demand_by: Fraction) -> bool:
    """Multiply the total and the demand, or return False while a scale is unknown.

    They share the multiplier, so all three settings are always written together.
    """
    if (scales := _scales(meter)) is None:
        return False
    total, demand = scales[0].factor * total_by, scales[1].factor * demand_by
    multiplier = math.lcm(total.numerator, demand.numerator)
    data = {
        **hub.subentry(meter.id).data,
        "multiplier": multiplier,
        "divisor": int(multiplier / total),
        "demand_divisor": int(multiplier / demand),
    }
    if demand == total:
        del data["demand_divisor"]
    hub.store_settings(meter.id, data)
    return True


def _scales(meter: Meter) -> tuple[Scale, Scale] | None:
    total, demand = meter.scale(), meter.scale(Quantity.DEMAND)
    return (
        (total, demand)
        if total and demand and total.dimension is not Dimension.PRESSURE
        else None
    )


class _Watch:
    __slots__ = ("_check", "_hub", "_meter", "_scales", "_stands", "_steps", "_told")

    def __init__(self, hub: Hub, meter: Meter) -> None:
        self._hub = hub
        self._meter = meter
        self._told = bool(issue_data(hub, STANDSTILL, meter.id))
        self._start(_scales(meter))
        # A sensor that hangs has said all that it will before we watch it.
        self.on_power()
        self.on_total()

    def _start(self, scales: tuple[Scale, Scale] | None) -> None:
        self._scales = scales
        self._check, self._stands = (
            PowerOfTenCheck(),
            StandstillCheck(self._meter.known.lag),
        )
        if scales:
            total, demand = scales
            self._steps = (
                float(total.step),
                float(demand.factor * hourly_size(demand.unit)),
            )

    def on_change(self) -> None:
        if (scales := _scales(self._meter)) != self._scales:
            if self._scales and scales:
                clear_issue(self._hub, KIND, self._meter.id)
                self._meter.known.lag = Lag()
            self._start(scales)
        if self._meter.available:
            # A steady power is not said again when its meter is back.
            self.on_power()
        else:
            self._stands.feed_demand(0, time.monotonic())

    def _count(self, attribute_id: int) -> float | None:
        raw = self._meter.known.values.get(attribute_id)
        if self._scales is None or raw is None or isinstance(raw, str):
            return None
        count = self._scales[0].count(raw)
        return None if count is None else float(count)

    def on_demand(self) -> None:
        if not self._is_measured and (count := self._count(DEMAND)) is not None:
            self._feed_demand(count * self._steps[1])

    def on_power(self) -> None:
        if (
            self._is_measured
            and (power := self._meter.power)
            and power.active is not None
        ):
            self._feed_demand(power.active)

    def _feed_demand(self, demand: float) -> None:
        self._check.feed_demand(demand, now := time.monotonic())
        self._stands.feed_demand(demand, now)

    @property
    def _is_measured(self) -> bool:
        """Whether Electrical Measurement stands in for a demand that says nothing."""
        meter = self._meter
        return (
            meter.power is not None
            and meter.known.seen.get(DEMAND) is not Seen.IN_USE
            and self._scales is not None
            and self._scales[0].dimension is Dimension.ENERGY
        )

    @property
    def _is_whole(self) -> bool:
        """Whether the power is sure to measure the same as the total."""
        return self._meter.known.switches_load or not self._is_measured

    def on_total(self) -> None:
        if (count := self._count(SUMMATION_DELIVERED)) is None:
            return
        meter, step, now = self._meter, self._steps[0], time.monotonic()
        if self._stands.feed_total(count * step, step, now) and self._told:
            self._told = False
            clear_issue(self._hub, STANDSTILL, meter.id)
        ratio = self._check.feed_total(count * step, step, now, is_whole=self._is_whole)
        if ratio == 1:
            clear_issue(self._hub, KIND, meter.id)
        elif ratio:
            self._suggest(ratio)

    def look_for_standstill(self) -> None:
        meter = self._meter
        # A total that never counted may be the idle one beside an export.
        guard = meter.known.guards.get(SUMMATION_DELIVERED)
        is_whole = self._is_whole and bool(guard and guard.habit.moves)
        if (
            not self._told
            and meter.available
            and self._stands.is_behind(time.monotonic(), is_whole=is_whole)
        ):
            self._told = True
            total = in_words(meter, SUMMATION_DELIVERED) or ""
            raise_issue(self._hub, STANDSTILL, meter, {"total": total})

    def _suggest(self, ratio: Fraction) -> None:
        meter = self._meter
        placeholders = {
            "factor": f"{float(max(ratio, 1 / ratio)):.10g}",
            "total": in_words(meter, SUMMATION_DELIVERED) or "",
            "corrected_total": in_words(meter, SUMMATION_DELIVERED, 1 / ratio) or "",
            "demand": in_words(meter, DEMAND) or "",
            "corrected_demand": in_words(meter, DEMAND, ratio) or "",
        }
        if (measured := self._is_measured) and meter.power:
            watts = 1000 * (meter.power.active or 0)
            placeholders["demand"] = f"{watts:g} W"
            placeholders["corrected_demand"] = f"{watts * ratio:g} W"
        times, by = ratio.as_integer_ratio()
        raise_issue(
            self._hub, KIND, meter, placeholders, times=times, by=by, measured=measured
        )
