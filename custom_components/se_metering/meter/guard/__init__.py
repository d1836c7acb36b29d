"""Keeps a lifetime register's lies out of the statistics. Pure: no I/O, no clock.

Amounts are in the base unit of the register's dimension; times are Unix seconds.
"""

from ...history.counter import CounterKind
from .judge import Guard
from .limit import Break, Count, Limit
from .records import Question, Rebooking, Use
from .witness import Witness

__all__ = [
    "Break",
    "Count",
    "CounterKind",
    "Guard",
    "Limit",
    "Question",
    "Rebooking",
    "Use",
    "Witness",
]
