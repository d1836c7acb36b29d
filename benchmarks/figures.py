"""How the benchmarks on the rig show their figures."""

from collections.abc import Callable, Iterator
import logging

import pytest

type Check = Callable[[str, float, float, str], None]


@pytest.fixture
def check(capsys: pytest.CaptureFixture[str]) -> Iterator[Check]:
    """Print figures beside their bars, and fail at the end if any is above."""
    logging.disable(logging.INFO)
    missed = []

    def show(label: str, figure: float, bar: float, detail: str) -> None:
        with capsys.disabled():
            print(f"{label:<46}{figure:>7.2f}  (at most {bar})  {detail}")
        if figure > bar:
            missed.append(label)

    yield show
    logging.disable(logging.NOTSET)
    assert not missed
