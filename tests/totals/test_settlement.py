"""A downtime from 600 s to 1505 s, of a meter that uses 1 kWh in five minutes."""

from fractions import Fraction

import pytest

from custom_components.se_metering.features.totals.settlement import Settlement
from custom_components.se_metering.features.totals.store import Seam
from custom_components.se_metering.history.sums import Row, Sums
from custom_components.se_metering.meter.state import Jump
from custom_components.se_metering.protocol.scale import Dimension


def jump(at, amount, since=None):
    return Jump(0, at, Fraction(amount), Dimension.ENERGY, since)


def use_by_row(total, *jumps):
    """A new divisor made it show 5000 more at 595 s. A kill kept that from the rows."""
    states = [1001, 1002, 1002, 1002, 1002, total + 1]
    rows = [Row(300 * n, 300 * n + 300, s, s - 1000) for n, s in enumerate(states)]
    plan = Settlement(sums := Sums([], rows), max_rate=50, step=0.001, started_at=1490)
    seam = Seam(595, stored_at=595, read_at=1505, total=total, gained=3)
    plan.settle([jump(595, 5000), *jumps], seam, [])
    use = [sums.use(index) for index in range(len(rows))]
    for at, amount in plan.amounts.items():
        use[sums.index(at)] += amount
    for each in plan.spreads:
        use[sums.index(each.at)] -= each.amount
    return use, [(each.amount, each.since) for each in plan.spreads]


@pytest.mark.parametrize(
    ("total", "later"),
    [
        pytest.param(6005, [], id="the divisor was saved"),
        pytest.param(1005, [jump(1501, -5000)], id="it was not"),
        pytest.param(3005, [jump(1501, -5000), jump(1503, 2000)], id="another follows"),
    ],
)
def test_the_use_of_the_downtime_is_kept(total, later):
    use, spreads = use_by_row(total, *later, jump(1505, 3, since=600))
    assert use == [1, 1, 0, 0, 0, 1]
    assert spreads == [(3, 600)]


def test_use_that_the_guard_saw_is_kept_where_no_jump_explains_the_total():
    use, spreads = use_by_row(77_777, jump(1505, 3, since=600))
    assert use == [1, 1, 0, 0, 0, 1]
    assert spreads == [(3, 600)]


def test_no_more_is_spread_than_its_row_has():
    """Somebody has filled the downtime's rows, but for 0.5 kWh."""
    sums = Sums([], [Row(300 * n, 300 * n + 300, n, n) for n in range(5)])
    sums.rows.append(Row(1500, 1800, 4.5, 4.5))
    plan = Settlement(sums, max_rate=50, step=0.001, started_at=1490)
    plan.settle([jump(1505, 3, since=600)], None, [])
    assert [each.amount for each in plan.spreads] == [0.5]
