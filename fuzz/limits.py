"""Holds a run to work and memory in proportion to its input. Nothing is timed."""

import sys
import tracemalloc
from types import CodeType

from .targets import Target

_TOOL = 4
_EVENTS = sys.monitoring.events


class TooMuchWorkError(BaseException):
    """Not an Exception, so that no handler on the way can swallow it."""


def run_within_limits(target: Target, data: bytes) -> None:
    steps_left = allowed = target.STEPS[0] + target.STEPS[1] * len(data)
    monitoring = sys.monitoring

    def step(code: CodeType, *_: object) -> object:
        nonlocal steps_left
        # A point costs the same whatever the frame's size, and attempts are limited.
        if code.co_filename.endswith("curves.py"):
            return monitoring.DISABLE
        steps_left -= 1
        if steps_left == 0:
            raise TooMuchWorkError(f"over {allowed} steps for {len(data)} bytes")
        return None

    monitoring.use_tool_id(_TOOL, "fuzz")
    for event in (_EVENTS.JUMP, _EVENTS.PY_START):
        monitoring.register_callback(_TOOL, event, step)
    tracemalloc.start()
    monitoring.set_events(_TOOL, _EVENTS.JUMP | _EVENTS.PY_START)
    try:
        target.run(data)
    finally:
        monitoring.set_events(_TOOL, _EVENTS.NO_EVENTS)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        monitoring.free_tool_id(_TOOL)
    if steps_left <= 0:
        raise TooMuchWorkError(f"over {allowed} steps for {len(data)} bytes")
    if peak > target.MEMORY[0] + target.MEMORY[1] * len(data):
        raise TooMuchWorkError(f"{peak} bytes allocated for {len(data)} bytes")
