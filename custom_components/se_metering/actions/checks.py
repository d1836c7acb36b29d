"""Checks that several actions share."""

import time

from .base import ActionCall


def check_period(call: ActionCall) -> None:
    start, end = call.time("start"), call.time("end")
    if start is not None and end is not None and start >= end:
        raise call.invalid("start_after_end")


def check_future(call: ActionCall, key: str = "start") -> None:
    if (at := call.time(key)) is not None and at <= time.time():
        raise call.invalid("time_in_the_past", field=key)
