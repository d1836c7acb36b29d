"""How the benchmarks take and show their figures."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
import gc
import logging
import time

import pytest

type Check = Callable[[str, float, float, str], None]


async def timed(job: Callable[[], Awaitable[object]]) -> tuple[float, float]:
    """Return a job's processor time, and the longest that it kept the loop waiting."""
    gc.collect()
    started = last = time.process_time()
    running, longest = asyncio.ensure_future(job()), 0.0
    while not running.done():
        await asyncio.sleep(0.001)
        # Processor time, so that other programs on the machine do not count.
        now = time.process_time()
        longest, last = max(longest, now - last), now
    running.result()
    return time.process_time() - started, longest


def show(label: str, figure: float, bar: float, detail: str = "") -> bool:
    """Print a figure beside its bar, and say whether that holds."""
    verdict = "" if figure <= bar else "  NOT REACHED"
    print(f"{label:<46}{figure:>7.2f}  (at most {bar})  {detail}{verdict}", flush=True)
    return figure <= bar


@pytest.fixture
def check(capsys: pytest.CaptureFixture[str]) -> Iterator[Check]:
    """Print figures beside their bars, and fail at the end if any is above."""
    logging.disable(logging.INFO)
    missed = []

    def note(label: str, figure: float, bar: float, detail: str) -> None:
        with capsys.disabled():
            if not show(label, figure, bar, detail):
                missed.append(label)

    yield note
    logging.disable(logging.NOTSET)
    assert not missed
