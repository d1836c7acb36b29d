"""A meter's tiers, and the other registers that a tariff can apply to."""

from ..protocol import attributes as ids
from ..protocol.enums import Commodity
from ..protocol.scale import Dimension
from . import linky
from .meter import Meter
from .state import Seen

TIERS = range(1, ids.TIER_COUNT + 1)
GAS_IN_KWH = 0x0D01
"""The register of energy taken, where a gas meter that counts a volume has its kWh."""


def tier_register(tier: int) -> int:
    return ids.FIRST_TIER + 2 * (tier - 1)


def tiers_in_use(meter: Meter) -> list[int]:
    seen = meter.known.seen
    return [each for each in TIERS if seen.get(tier_register(each)) is Seen.IN_USE]


def counts_export(meter: Meter) -> bool:
    """In a register of its own or, on a net meter, by running backwards."""
    known = meter.known
    return ids.SUMMATION_RECEIVED in known.seen.keys() | known.guards.keys()


def tier_name(meter: Meter, tier: int) -> str | None:
    """The user's, or else that of the contract."""
    of_contract = dict(enumerate(linky.tier_names(meter), 1))
    return meter.settings.data.get(f"tier_{tier}_name") or of_contract.get(tier)


def measures_gas_volume(meter: Meter) -> bool:
    scale = meter.scale()
    return (
        scale is not None
        and scale.dimension is Dimension.VOLUME
        and meter.commodity is Commodity.GAS
    )


def counts_gas_in_kwh(meter: Meter) -> bool:
    in_use = meter.known.seen.get(GAS_IN_KWH) is Seen.IN_USE
    return in_use and measures_gas_volume(meter)
