"""Green Button's FB_04 Interval Metering checks, on electricity, gas and water."""

from copy import deepcopy
import re

from lxml import etree
import pytest

from tests.history.feeds import EXAMPLES, parsed
from tests.history.interval_checks import CHECKS, failed_checks

NUMBERS = sorted(CHECKS)


@pytest.fixture(scope="module")
def feeds():
    return [parsed(usage) for usage in EXAMPLES.values()]


@pytest.mark.parametrize(
    "number", NUMBERS, ids=[f"EU_FB04_DE_{n:03}_{CHECKS[n].name}" for n in NUMBERS]
)
def test_check_passes_and_fails_on_a_broken_feed(feeds, number):
    check = CHECKS[number]
    for feed in map(deepcopy, feeds):
        assert check.passes(feed)
        check.breaks(feed)
        assert not check.passes(feed)


def test_every_published_check_is_here(shared):
    text = shared("standards/green-button-interval-tests.txt").read_text()
    assert [int(n) for n in re.findall(r"EU_FB04_DE_(\d+)", text)] == NUMBERS


def test_the_alliances_sample_fails_only_for_its_known_faults(shared):
    """It has random ids, and no link from a block back to its MeterReading."""
    sample = etree.parse(shared("green-button/samples/electric-15min.xml")).getroot()
    assert sorted(failed_checks(sample)) == [2, 16, 21, 31]
