"""Telling a clock that is off from a log that has stopped."""

from custom_components.se_metering.history.log import LogClock, ScaleChange
from custom_components.se_metering.history.series import HOUR, Run
from custom_components.se_metering.protocol.enums import UnitOfMeasure as Unit
from custom_components.se_metering.protocol.scale import Scale

NOW = 1_800_000_000


def test_a_clock_that_is_read_shifts_the_log_but_its_jitter_does_not():
    clock = LogClock()
    for drift, shift in ((59, 0), (600.4, 600), (630, 600), (670, 670), (3, 0)):
        assert clock.observe(NOW, 900, NOW + 10, drift, patient=True)
        assert (clock.shift, clock.uncertain) == (shift, bool(shift))


def test_a_log_that_has_stopped_keeps_its_times():
    clock, end = LogClock(), NOW - 5 * HOUR
    assert not clock.observe(end, 900, NOW, None, patient=True)
    assert not clock.observe(end, 900, NOW + 600, None, patient=True)
    assert clock.observe(end, 900, NOW + HOUR, None, patient=True)
    assert clock.observe(end, 900, NOW + 2 * HOUR, None, patient=True)
    assert clock.shift == 0
    assert clock.observe(NOW + 3 * HOUR, 900, NOW + 3 * HOUR, None, patient=True)
    assert not clock.uncertain


def test_a_late_log_beside_a_right_clock_is_believed():
    clock = LogClock()
    for now in (NOW, NOW + HOUR):
        assert clock.observe(now - 5 * HOUR, 900, now, 0.0, patient=True)
    assert not clock.uncertain


def test_what_was_taken_as_it_is_never_moves():
    """Shifting it later would store the same intervals a second time."""
    clock = LogClock()
    assert clock.observe(NOW - 5 * HOUR, 900, NOW, None, patient=False)
    assert clock.observe(NOW - 4 * HOUR, 900, NOW + HOUR, None, patient=True)
    assert (clock.shift, clock.uncertain) == (0, True)


def test_with_nothing_to_compare_intervals_before_a_new_scale_are_uncertain():
    old, new = Scale(Unit.KWH, 1, 10), Scale(Unit.KWH, 1, 100)
    change = ScaleChange(old, 900, 1800)
    change.compare([Run(0, 900, [0], old)], [Run(0, 900, [0], new)])
    assert list(change.sort_out(Run(0, 900, [0, 2, 3], new))) == [
        Run(0, 900, [0, 2], new, uncertain=True),
        Run(1800, 900, [3], new),
    ]
