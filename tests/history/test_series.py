"""The arithmetic of intervals and hours."""

from collections import Counter
from itertools import accumulate, pairwise

from hypothesis import given, settings, strategies as st

from custom_components.se_metering.history.hourly import (
    changed_rows,
    from_changes,
    hourly,
)
from custom_components.se_metering.history.series import (
    DAY,
    HOUR,
    ONE,
    IntervalReading,
    Quality,
    Run,
    novel,
    readings,
    summarise,
)
from custom_components.se_metering.history.sums import Row
from custom_components.se_metering.protocol.enums import UnitOfMeasure as Unit
from custom_components.se_metering.protocol.scale import Scale

KWH = Scale(Unit.KWH)


def read(*runs):
    return list(readings(runs, lambda scale: scale.factor))


def test_a_gap_stays_a_gap_and_a_zero_is_a_zero():
    runs = Run(0, 1800, (), KWH).split([1, 2, None, None, 0, 0, None, 4])
    series = read(*runs)
    assert hourly(series) == {0: 3 * ONE, 2 * HOUR: 0, 3 * HOUR: 4 * ONE}
    assert summarise(series) == (5, 3, 0, 0, 4 * HOUR)


def test_a_day_from_a_half_hour_midnight_is_spread_without_loss():
    series = read(Run(1800, DAY, [1], KWH))
    hours = hourly(series)
    assert (len(hours), sum(hours.values())) == (25, ONE)
    assert hours[0] == 20_833_333
    assert summarise(series).estimated == 1


def test_local_days_meet_across_clock_changes():
    starts = (0, DAY - HOUR, 2 * DAY)
    series = read(*(Run(start, DAY, [24], KWH) for start in starts))
    assert [(r.end - r.start) // HOUR for r in series] == [24, 23, 25]
    assert sum(hourly(series).values()) == 72 * ONE


def test_a_drifting_clock_neither_repeats_nor_loses_an_interval():
    stored = Run(0, 900, [1, 2], KWH)
    for drift in (-70, 70):
        new = novel([stored], [Run(drift, 900, [1, 2, 3], KWH)])
        assert read(stored, *new)[1:] == [
            IntervalReading(900, 1800, 2 * ONE),
            IntervalReading(1800, 2700 + drift, 3 * ONE),
        ]


def test_a_coarser_log_adds_only_what_the_finer_lacks():
    assert read(
        Run(0, HOUR, [10, 10, 10], KWH),
        Run(900, 900, [1], KWH),
        Run(HOUR, 1800, [6, 6], KWH),
    ) == [
        IntervalReading(0, 900, 3 * ONE, Quality.ESTIMATED),
        IntervalReading(900, 1800, ONE),
        IntervalReading(1800, HOUR, 6 * ONE, Quality.ESTIMATED),
        IntervalReading(HOUR, 5400, 6 * ONE),
        IntervalReading(5400, 7200, 6 * ONE),
        IntervalReading(7200, 10800, 10 * ONE),
    ]


def hour(start, amount, total):
    return Row(start, start + HOUR, amount, total)


def test_older_data_corrects_later_sums_and_unknown_rows_keep_their_amount():
    existing = [hour(0, 1, 101), hour(2 * HOUR, 5, 106), hour(3 * HOUR, 7, 113)]
    assert changed_rows({0: 1, HOUR: 2, 3 * HOUR: 7}, existing, 100) == [
        hour(HOUR, 2, 103),
        hour(2 * HOUR, 5, 108),
        hour(3 * HOUR, 7, 115),
    ]


def test_a_sensors_changes_span_a_silence_and_skip_a_fall():
    changes = [
        (HOUR, 2 * ONE - 1),
        (5 * HOUR, ONE // 2),
        (6 * HOUR, -ONE),
        (7 * HOUR, -1),
    ]
    assert [reading[:3] for reading in from_changes(changes, ONE)] == [
        (HOUR, 2 * HOUR, 2 * ONE),
        (2 * HOUR, 6 * HOUR, ONE // 2),
        (7 * HOUR, 8 * HOUR, 0),
    ]


@st.composite
def logs(draw):
    """Stretches of a log, each with its own interval length and scale."""
    start, stretches = draw(st.sampled_from([0, 1800, 2700])), []
    for _ in range(draw(st.integers(1, 4))):
        seconds = draw(st.sampled_from([60, 450, 900, 1800, HOUR, DAY]))
        scale = Scale(
            Unit.KWH, draw(st.integers(1, 7)), draw(st.sampled_from([1, 3, 512, 1000]))
        )
        counts = draw(
            st.lists(st.none() | st.integers(0, 0xFFFFFE), min_size=1, max_size=12)
        )
        stretches.append(Run(start, seconds, counts, scale))
        # The next may go back over the same time, at another length.
        start = stretches[-1].end + draw(st.sampled_from([0, DAY, -seconds]))
        start = max(start, 0)
        if any(s.seconds == seconds for s in stretches[:-1]):
            stretches.pop()
    return stretches


def import_all(batches):
    """Store each batch, and rewrite the statistics from the first hour it touches."""
    stored, table = [], {}
    for batch in batches:
        if not (new := novel(stored, batch.split(batch.counts))):
            continue
        stored += new
        since = (new[0].start - DAY) // HOUR * HOUR
        hours = {h: amount for h, amount in hourly(read(*stored)).items() if h >= since}
        total = max(
            (row for row in table.values() if row.start < since), default=hour(0, 0, 0)
        ).sum
        later = [row for row in table.values() if row.start >= since]
        table |= {row.start: row for row in changed_rows(hours, later, total)}
    return sorted(table.values())


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(logs(), st.randoms(use_true_random=True))
def test_any_order_and_overlap_of_imports_equals_one_clean_import(log, random):
    batches = []
    for run in log:
        size = len(run.counts)
        cuts = sorted({0, size, *(random.randint(0, size) for _ in range(3))})
        for first, last in pairwise(cuts):
            first = max(0, first - random.randint(0, 3))
            page = run._replace(
                start=run.start + first * run.seconds, counts=run.counts[first:last]
            )
            holed = [random.choice([count, None]) for count in page.counts]
            batches += [page] * random.randint(1, 2) + [page._replace(counts=holed)]
    random.shuffle(batches)
    clean = import_all(log)
    assert import_all(batches) == clean
    assert [row.sum for row in clean] == list(accumulate(row.state for row in clean))

    if all(a.end <= b.start for a, b in pairwise(log)):
        truth = Counter()
        for run in log:
            for n, count in enumerate(run.counts):
                start = run.start + n * run.seconds
                end = start + run.seconds
                for hour in (
                    range(start // HOUR * HOUR, end, HOUR) if count is not None else ()
                ):
                    inside = min(end, hour + HOUR) - max(start, hour)
                    truth[hour] += count * run.scale.factor * inside / run.seconds
        assert [row.start for row in clean] == sorted(truth)
        assert all(abs(row.state - truth[row.start] * ONE) <= 24 for row in clean)
