"""A real utility meter and a cost are held against their total."""

from pathlib import Path
import time
from unittest.mock import patch

from homeassistant.setup import async_setup_component
import pytest
from sqlalchemy.exc import SQLAlchemyError

from custom_components.se_metering.statistics.files import Files, Recheck
from custom_components.se_metering.statistics.ledger import Ledger
from custom_components.se_metering.statistics.rebooking import LedgerError
from custom_components.se_metering.statistics.rounds import Step, get_rounds
from custom_components.se_metering.statistics.tables import Statistic

from .books import PLUG, at, book, booked, with_recorder

pytestmark = [
    *with_recorder,
    pytest.mark.parametrize("enable_statistics", [True]),
    # A utility meter from YAML keeps the timer for its next cycle.
    pytest.mark.parametrize("expected_lingering_timers", [True]),
]
METER = "sensor.cycle"


class Home:
    """The total's rows are given, so that its state can leap without them."""

    def __init__(self, hass, clock):
        self.hass, self.clock, self.uses = hass, clock, []
        self.fixes = 0
        self.restart()
        self.show(100)

    def show(self, state):
        self.hass.states.async_set(PLUG, state, {"unit_of_measurement": "kWh"}, True)

    async def add_meter(self, cycle="monthly"):
        config = {"utility_meter": {"cycle": {"source": PLUG, "cycle": cycle}}}
        assert await async_setup_component(self.hass, "utility_meter", config)
        await self.periods((100, 0))

    async def periods(self, *periods):
        """Each has the total's state, and the use that its statistic books."""
        for state, use in periods:
            await self.clock.advance(1)
            self.show(state)
            self.uses.append(use)
            await self.clock.advance(at(len(self.uses)) - time.time())
            await book(self.hass, PLUG, self.uses, states=[1] * len(self.uses))
            await self.clock.advance(20)

    async def rebook(self, row, amount):
        self.uses[row] += amount
        self.fixes += 1
        await self.ledger.fix(str(self.fixes), PLUG, {at(row): amount})
        return str(self.fixes)

    def restart(self):
        self.leave()
        self.ledger = Ledger(self.hass)
        rounds = get_rounds(self.hass)
        self.leave = rounds.join(Step.FOLLOWERS, self.ledger.hold_followers)

    def leave(self):
        pass

    @property
    def shown(self):
        return float(self.hass.states.get(METER).state)

    @property
    def is_waiting(self):
        return Path(
            self.hass.config.path(".storage/se_metering.ledger/rechecks.log")
        ).exists()


@pytest.fixture
async def home(recorder_mock, hass, clock):
    return Home(hass, clock)


async def test_setting_a_utility_meter_is_not_use(hass, home):
    await home.add_meter()
    await home.periods((110, 10))
    await home.rebook(1, -3)
    await home.clock.advance(100)
    await home.rebook(1, -1)
    assert home.shown == 6
    home.restart()
    # The total's state also leaps by 50.
    await home.periods((162, 2), (163, 1))
    assert (home.shown, await booked(hass, METER)) == (9, [0, 6, 2, 1])
    assert not home.is_waiting


async def test_a_row_in_which_it_was_set_is_corrected_once(hass, home):
    await home.add_meter()
    await home.periods((110, 10))
    await home.rebook(1, -4)
    home.show(115)
    home.uses.append(5)
    await home.clock.advance(at(3) - time.time())
    await book(hass, PLUG, home.uses)
    # The total has its row, and the followers have not had their turn.
    home.leave()
    del home.leave
    await home.clock.advance(11)
    home.restart()
    await home.rebook(2, -3)
    await home.periods((115, 0), (115, 0))
    assert (home.shown, await booked(hass, METER)) == (8, [0, 6, 2, 0, 0])


async def test_an_undo_sets_a_utility_meter_back_only_within_its_cycle(home):
    await home.add_meter("quarter-hourly")
    await home.periods((110, 10))
    first, second = await home.rebook(1, -1), await home.rebook(1, -3)
    await home.ledger.undo(second)
    assert home.shown == 9
    home.uses[1] += 3
    await home.periods((110, 0), (112, 2))
    await home.ledger.undo(first)
    assert home.shown == 2


async def test_the_row_in_which_it_was_set_is_awaited_for_30_days(home):
    await home.add_meter()
    await home.periods((110, 10))
    await home.rebook(1, -4)
    for days, is_waiting in ((29, True), (1, False)):
        home.clock.step_wall_clock(days * 86400)
        await home.clock.advance(300)
        assert home.is_waiting is is_waiting


async def test_a_recheck_that_is_done_stays_done_if_the_next_one_fails(hass):
    """Else a restart would have it set a utility meter once more."""
    await book(hass, PLUG, [1, 1])
    files = Files(Path(hass.config.path(".storage/se_metering.ledger")))
    done, failing = Recheck("sensor.gone", at(0)), Recheck(PLUG, at(0))
    files.save_rechecks([done, failing])
    with (
        patch.object(Statistic, "sums", side_effect=SQLAlchemyError),
        pytest.raises(LedgerError),
    ):
        await Ledger(hass).hold_followers()
    assert files.rechecks() == [failing]
