"""From stored counts to amounts, with the user's corrections."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ...history.series import ONE, Channel
from ...meter.meter import Meter
from ...meter.settings import Settings
from ...protocol.attribute import Quantity
from ...protocol.enums import UnitOfMeasure
from ...protocol.scale import UNITS, Scale
from ...units import Shown, shown_total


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

    @classmethod
    def of(cls, meter: Meter, channel: Channel) -> Conversion | None:
        if (scale := meter.scale(Quantity.INTERVAL)) is None:
            return None
        if channel.is_reactive:
            scale = replace(scale, unit=UnitOfMeasure.KVARH)
        return cls(channel, scale, meter.settings)

    @property
    def shown(self) -> Shown:
        return shown_total(self.scale)

    @property
    def step(self) -> int:
        return max(round(self.scale.factor * ONE), 1)

    @property
    def key(self) -> tuple[object, ...]:
        """Changes whenever the same counts would give other amounts."""
        settings = self.settings
        return self.scale.unit, settings.multiplier, settings.divisor, settings.unit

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
