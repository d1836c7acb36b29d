"""Matches a total to the meter's dial, and suggests a divisor from two readings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
import math
import time
from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
import voluptuous as vol

from ..meter.defaults import is_plain_plug
from ..meter.meter import Meter
from ..meter.readings import guarded_total, in_words, is_guarded, reading
from ..meter.settings import MAX_FACTOR, READING
from ..protocol.attribute import Attribute
from ..protocol.attributes import ATTRIBUTES, DEMAND, SUMMATION_DELIVERED
from ..protocol.scale import UNITS, Scale, decimals_of, exact, to_decimal
from ..runtime import fields
from ..runtime.actions import Action, ActionCall, Response, register
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..runtime.issues import MeterFixFlow, clear_issue, raise_issue
from ..runtime.settings import Setting, number, switch
from ..storage.records import RecordStore
from .commands.attributes import named_attribute
from .totals.mismatches import CORRECT_DEMAND, demand_is_off_too, rescale

KIND = "divisor_suggested"
MAX_READING = 10**12
SHORTEST_SPAN = 20 * 3600
"""A second reading on the same day is more likely to mend a typing error."""
MISSED_PULSES = Fraction(3, 100)
"""An optical sensor may lose or gain this share, and still have the right divisor."""
WIDEST_SPREAD = Fraction(5, 4)
_TOTAL = ATTRIBUTES[SUMMATION_DELIVERED]


@dataclass(slots=True)
class LastReading:
    """What the user last read off the dial, and the scale in force then."""

    amount: Fraction = Fraction(0)
    step: Fraction = Fraction(0)
    at: float = 0.0
    unit: int = 0


class DialStore(RecordStore[LastReading]):
    NAME = "dials"
    KIND = LastReading


class Dial(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.add_store(DialStore)

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        action = Action(
            name="set_reading",
            run=_set_reading,
            fields={
                vol.Required(READING): fields.number(0, MAX_READING),
                vol.Optional("attribute"): cv.string,
            },
            admin=True,
            on_air=False,
        )
        register(hass, action)

    def settings(self, meter: Meter) -> Iterator[Setting]:
        has_dial = is_guarded(meter, _TOTAL) and not is_plain_plug(meter)
        yield Setting("scale", READING, number(0, MAX_READING), has_dial, stored=False)

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        if READING in after.settings.data and not _is_settled(after, _TOTAL):
            return {READING: "no_total_yet"}
        return {}

    async def async_settings_saved(
        self, meter: Meter, before: Meter, answers: Mapping[str, Any]
    ) -> None:
        if meter.scale() != before.scale():
            clear_issue(self.hub, KIND, meter.id)
        if READING in answers:
            self.set_reading(meter, _TOTAL, exact(answers[READING]))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        if data.get("kind") != KIND:
            return None
        return _Correction(Fraction(data["multiplier"], data["divisor"]))

    def set_reading(self, meter: Meter, attribute: Attribute, amount: Fraction) -> None:
        shown, scale = guarded_total(meter, attribute), meter.scale()
        meter.set_reading(attribute.id, amount)
        self.hub.store.save_at_once()
        if attribute is not _TOTAL or scale is None:
            return
        clear_issue(self.hub, KIND, meter.id)
        last, now = self._store.get(meter.id), time.time()
        if (
            shown is not None
            and (last.step, last.unit) == (scale.step, scale.unit)
            and now - last.at >= SHORTEST_SPAN
        ):
            self._compare(meter, scale, last.amount, shown, amount)
        last.amount, last.step, last.unit, last.at = amount, scale.step, scale.unit, now
        self._store.save_at_once()

    def _compare(
        self,
        meter: Meter,
        scale: Scale,
        first: Fraction,
        shown: Fraction,
        second: Fraction,
    ) -> None:
        counted, used = shown - first, second - first
        error = max(_resolution(first), _resolution(second))
        factor = better_factor(scale.factor, counted / scale.factor, used, error)
        if factor is None or max(factor.numerator, factor.denominator) > MAX_FACTOR:
            return
        unit = UNITS[scale.unit].total or ""
        placeholders = {
            "used": f"{to_decimal(used):f} {unit}".strip(),
            "counted": f"{to_decimal(counted):f} {unit}".strip(),
            "multiplier": str(factor.numerator),
            "divisor": str(factor.denominator),
        }
        raise_issue(
            self.hub,
            KIND,
            meter,
            placeholders,
            multiplier=factor.numerator,
            divisor=factor.denominator,
        )


def _is_settled(meter: Meter, attribute: Attribute) -> bool:
    """The dial includes a rise that is held back, which would be added to it again."""
    scale, latest = meter.scale(attribute.quantity), reading(meter, attribute)
    if scale is None or guarded_total(meter, attribute) is None:
        return False
    believed = meter.known.guards[attribute.id].reading / UNITS[scale.unit].size
    return not isinstance(latest, Fraction) or latest <= believed


async def _set_reading(call: ActionCall) -> Response:
    attribute = named_attribute(call, call.data.get("attribute", _TOTAL.key))
    if not attribute.lifetime:
        raise call.invalid("not_a_total", attribute=attribute.key)
    if not _is_settled(call.meter, attribute):
        raise call.invalid("no_total_yet", attribute=attribute.key)
    call.feature(Dial).set_reading(call.meter, attribute, exact(call.data[READING]))
    return {}


class _Correction(MeterFixFlow):
    """The dial says nothing of the demand, so the user has the last word on that."""

    def __init__(self, factor: Fraction) -> None:
        self._factor = factor

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        if (found := self._found()) is None or (scale := found[1].scale()) is None:
            return self.async_abort(reason="not_loaded")
        hub, meter = found
        by = self._factor / scale.factor
        likely = demand_is_off_too(hub, meter, by)
        if user_input is not None:
            too = user_input.get(CORRECT_DEMAND, likely)
            if not rescale(hub, meter, by, by if too else Fraction(1)):
                return self.async_abort(reason="not_loaded")
            return self.async_create_entry(data={})
        demand = in_words(meter, DEMAND)
        question = {vol.Optional(CORRECT_DEMAND, default=likely): switch()}
        return self.async_show_form(
            step_id="confirm",
            data_schema=vol.Schema(question if demand and by != 1 else {}),
            description_placeholders={
                **(self._placeholders or {}),
                "demand": demand or "",
                "corrected_demand": in_words(meter, DEMAND, by) or "",
            },
        )


def _resolution(reading: Fraction) -> Fraction:
    """The last digit that the user has typed."""
    return Fraction(1, 10 ** decimals_of(reading))


def better_factor(
    factor: Fraction, counts: Fraction, used: Fraction, error: Fraction
) -> Fraction | None:
    """The worth of a count, if `counts` made `used` ± `error` and `factor` cannot be.

    None also where too little was used to tell.
    """
    if counts <= 1 or used <= error:
        return None
    least, most = (used - error) / (counts + 1), (used + error) / (counts - 1)
    if most > least * WIDEST_SPREAD:
        return None
    least, most = least * (1 - MISSED_PULSES), most * (1 + MISSED_PULSES)
    if least <= factor <= most:
        return None
    if used > counts:
        return _roundest(least, used / counts, most)
    return 1 / _roundest(1 / most, counts / used, 1 / least)


def _roundest(least: Fraction, estimate: Fraction, most: Fraction) -> Fraction:
    """Makers choose round numbers: the nearest one with the fewest digits."""
    step = Fraction(10) ** math.floor(math.log10(estimate))
    while not least <= (rounded := round(estimate / step) * step) <= most:
        step /= 10
    return rounded
