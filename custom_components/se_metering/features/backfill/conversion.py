"""From stored counts to amounts, with the user's corrections."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from ...history.series import ONE, Channel, Run, believable
from ...meter.meter import Meter
from ...meter.settings import Settings
from ...protocol import attributes as ids
from ...protocol.attribute import Quantity
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import UNITS, Scale
from ...units import Shown, shown_total

TOTALS = {
    Channel.CONSUMPTION_DELIVERED: ids.SUMMATION_DELIVERED,
    Channel.CONSUMPTION_RECEIVED: ids.SUMMATION_RECEIVED,
}


def declared_scale(meter: Meter) -> Scale | None:
    """The scale that is stored with an interval, so that a correction reaches back."""
    if (used := meter.scale(Quantity.INTERVAL)) is None:
        return None
    own = replace(meter.scaling, settings=Settings()).scale(Quantity.INTERVAL) or used
    return Scale(own.unit, own.multiplier, own.divisor, bcd=used.bcd)


@dataclass(frozen=True, slots=True)
class Conversion:
    """Into the unit that a channel has today."""

    channel: Channel
    scale: Scale
    settings: Settings
    max_rate: Fraction
    """In the meter's unit per hour."""

    @classmethod
    def of(cls, meter: Meter, channel: Channel) -> Conversion | None:
        if (scale := meter.scale(Quantity.INTERVAL)) is None:
            return None
        if channel.is_reactive:
            scale = replace(scale, unit=UnitOfMeasure.KVARH)
        max_rate = meter.max_rate(TOTALS.get(channel, ids.SUMMATION_DELIVERED))
        return cls(channel, scale, meter.settings, max_rate / UNITS[scale.unit].size)

    @property
    def shown(self) -> Shown:
        return shown_total(self.scale)

    @property
    def step(self) -> int:
        return max(round(self.scale.factor * ONE), 1)

    @property
    def basis(self) -> str:
        """Changes whenever the same counts would give other amounts."""
        settings = self.settings
        scale = self.scale.unit, settings.multiplier, settings.divisor, settings.unit
        return "".join(f"{each} " for each in (*scale, self.shown.unit))

    def guarded(self, runs: Iterable[Run], instead: int | None = None) -> Iterator[Run]:
        """The files keep every interval, so that a corrected setting brings it back."""
        if not self.max_rate:
            return iter(runs)
        return believable(runs, self.in_meter_unit, self.max_rate, instead)

    def in_meter_unit(self, stored: Scale) -> Fraction | None:
        """What a stored count is worth; None if it measured something else."""
        settings, wanted = self.settings, UNITS[self.scale.unit]
        overruled = settings.unit is not None or self.channel.is_reactive
        unit = wanted if overruled else UNITS[stored.unit]
        if unit.dimension is not wanted.dimension:
            return None
        factor = Fraction(
            settings.multiplier or stored.multiplier, settings.divisor or stored.divisor
        )
        return factor * unit.size / wanted.size

    def in_shown_unit(self, stored: Scale) -> Fraction | None:
        worth = self.in_meter_unit(stored)
        return worth and worth * self.shown.factor
