"""How the benchmarks show their figures."""

from collections.abc import Callable, Iterator
import logging

import pytest

type Check = Callable[[str, float, float, str], None]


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
