"""Suggests a correction when a total and its demand disagree by a power of ten."""

from collections.abc import Mapping
from fractions import Fraction
import math
import time
from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult

from ...meter.meter import Meter
from ...meter.power_of_ten import PowerOfTenCheck
from ...meter.readings import in_words
from ...meter.scaling import hourly_size
from ...protocol.attribute import Quantity
from ...protocol.attributes import DEMAND, SUMMATION_DELIVERED
from ...protocol.scale import Dimension, Scale
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import MeterFixFlow, clear_issue, raise_issue
from ...util.cleanup import Cleanup

KIND = "power_of_ten"


class Mismatches(Feature):
    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        watch = _Watch(self.hub, meter)
        stack.callback(meter.watch(DEMAND, watch.on_demand, poll=False))
        stack.callback(meter.watch(SUMMATION_DELIVERED, watch.on_total, poll=False))
        stack.callback(meter.changed.subscribe(watch.on_change))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return _Correction(int(data["exponent"])) if data.get("kind") == KIND else None


def _scales(meter: Meter) -> tuple[Scale, Scale] | None:
    total, demand = meter.scale(), meter.scale(Quantity.DEMAND)
    return (
        (total, demand)
        if total and demand and total.dimension is not Dimension.PRESSURE
        else None
    )


class _Watch:
    __slots__ = ("_check", "_hub", "_meter", "_scales", "_steps")

    def __init__(self, hub: Hub, meter: Meter) -> None:
        self._hub = hub
        self._meter = meter
        self._start(_scales(meter))

    def _start(self, scales: tuple[Scale, Scale] | None) -> None:
        self._scales = scales
        self._check = PowerOfTenCheck()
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
            self._start(scales)

    def _count(self, attribute_id: int) -> float | None:
        raw = self._meter.known.values.get(attribute_id)
        if self._scales is None or raw is None or isinstance(raw, str):
            return None
        count = self._scales[0].count(raw)
        return None if count is None else float(count)

    def on_demand(self) -> None:
        if (count := self._count(DEMAND)) is not None:
            self._check.feed_demand(count * self._steps[1], time.time())

    def on_total(self) -> None:
        if (count := self._count(SUMMATION_DELIVERED)) is None:
            return
        exponent = self._check.feed_total(
            count * self._steps[0], self._steps[0], time.time()
        )
        if exponent == 0:
            clear_issue(self._hub, KIND, self._meter.id)
        elif exponent:
            self._suggest(exponent)

    def _suggest(self, exponent: int) -> None:
        meter, ratio = self._meter, Fraction(10) ** exponent
        placeholders = {
            "factor": str(10 ** abs(exponent)),
            "total": in_words(meter, SUMMATION_DELIVERED) or "",
            "corrected_total": in_words(meter, SUMMATION_DELIVERED, 1 / ratio) or "",
            "demand": in_words(meter, DEMAND) or "",
            "corrected_demand": in_words(meter, DEMAND, ratio) or "",
        }
        raise_issue(self._hub, KIND, meter, placeholders, exponent=exponent)


class _Correction(MeterFixFlow):
    """Only the meter's own display can tell which of the two is wrong."""

    def __init__(self, exponent: int) -> None:
        self._ratio = Fraction(10) ** exponent

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self.async_show_menu(
            step_id="init",
            menu_options=["total", "demand"],
            description_placeholders=self._placeholders,
        )

    async def async_step_total(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self._correct(1 / self._ratio, Fraction(1))

    async def async_step_demand(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self._correct(Fraction(1), self._ratio)

    def _correct(self, total_by: Fraction, demand_by: Fraction) -> RepairsFlowResult:
        if (found := self._found()) is None or (scales := _scales(found[1])) is None:
            return self.async_abort(reason="not_loaded")
        hub, meter = found
        total, demand = scales[0].factor * total_by, scales[1].factor * demand_by
        multiplier = math.lcm(total.numerator, demand.numerator)
        factors = {
            "multiplier": multiplier,
            "divisor": int(multiplier / total),
            "demand_divisor": int(multiplier / demand),
        }
        subentry = hub.subentry(meter.id)
        self.hass.config_entries.async_update_subentry(
            hub.entry, subentry, data={**subentry.data, **factors}
        )
        return self.async_create_entry(data={})
