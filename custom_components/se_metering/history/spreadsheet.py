"""Writes readings as CSV. No cell holds text from a meter or a user."""

import csv
from datetime import datetime
from fractions import Fraction
from io import TextIOBase

from ..protocol.scale import UNITS, to_decimal
from .series import ONE
from .usage import Usage


def write_csv(out: TextIOBase, usage: Usage) -> int:
    """Write a row per reading, in local time, and return the number of readings."""
    writer = csv.writer(out)
    writer.writerow(("start", "end", "channel", "value", "unit", "quality"))
    count = 0
    for series in usage.series:
        for start, end, amount, quality in series.readings():
            count += 1
            writer.writerow(
                (
                    datetime.fromtimestamp(start, usage.zone).isoformat(),
                    datetime.fromtimestamp(end, usage.zone).isoformat(),
                    series.channel,
                    f"{to_decimal(Fraction(amount, ONE)):f}",
                    UNITS[series.unit].total,
                    quality.name.lower(),
                )
            )
    return count
