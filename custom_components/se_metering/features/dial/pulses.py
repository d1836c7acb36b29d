"""What two readings of a dial say about the worth of one count."""

from fractions import Fraction
import math

from ...protocol.scale import decimals_of

MISSED_PULSES = Fraction(3, 100)
"""An optical sensor may lose or gain this share, and still have the right divisor."""
WIDEST_SPREAD = Fraction(5, 4)


def resolution(reading: Fraction) -> Fraction:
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
