"""An undo restores what a fix replaced, and adds to nothing else."""

from homeassistant.components.recorder import get_instance
from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.user import booked, submit_settings

from .house import act, put, tables_of, until_now
from .series import register, use_by_hour
from .test_actions import PLUG, home, same  # noqa: F401
from .test_meters import with_a_past

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("persistent_database", [True]),
]


def with_a_zero():
    """It has used 39.6 kWh, and booked its reading of 5,507.6 once more."""
    readings = register([0.4] * 100, 5500)
    readings[19] = [0, readings[19]]
    return until_now(readings)


@pytest.fixture
async def fix_id(home):  # noqa: F811
    await put(home, PLUG, with_a_zero())
    return (await act(home, "fix_statistics", statistic_id=PLUG))["fix_id"]


async def test_after_the_old_rows_have_come_back_from_a_dump(hass, fix_id):
    await put(hass, PLUG, with_a_zero())
    await act(hass, "undo_statistics_fix", fix_id=fix_id)
    assert (await tables_of(hass, PLUG))[0].sums[-1] == pytest.approx(5547.2)


@pytest.mark.parametrize("name", [PLUG, "sensor.other"])
@pytest.mark.parametrize(("use", "reading"), [(2, 0), (0.4, 0), (2, 5468)])
async def test_after_another_statistic_has_got_its_number(
    hass, fix_id, name, use, reading
):
    get_instance(hass).async_clear_statistics([PLUG])
    await put(hass, name, other := until_now(register([use] * 100, reading)))
    with pytest.raises(HomeAssistantError, match=r"deleted|changed again"):
        await act(hass, "undo_statistics_fix", fix_id=fix_id)
    assert same(await tables_of(hass, name), other)


async def test_rows_that_start_on_the_half_hour(home):  # noqa: F811
    hours, fine = with_a_zero()
    hours = hours._replace(starts=[each - 1800 for each in hours.starts])
    await put(home, PLUG, (hours, fine))
    fix = await act(home, "fix_statistics", statistic_id=PLUG)
    fixed = (await tables_of(home, PLUG))[0]
    assert fixed.starts == hours.starts
    assert list(use_by_hour(fixed).values()) == pytest.approx([0] + [0.4] * 99)
    await act(home, "undo_statistics_fix", fix_id=fix["fix_id"])
    assert same(await tables_of(home, PLUG), (hours, fine))


@pytest.mark.parametrize("enable_statistics", [True])
async def test_two_corrections_of_the_past_are_undone_last_first(rig, hass_storage):
    node, name = await with_a_past(rig, register([0.4] * 100, 5500))
    flows, fix_ids = rig.hass.config_entries.subentries, []
    for divisor in (100, 10_000):
        await rig.advance(620)
        preview = await submit_settings(rig, node, divisor=divisor)
        await rig.run(flows.async_configure(preview["flow_id"], {"correct_past": True}))
        await rig.advance(620)
        fix_ids += hass_storage["se_metering.fixes"]["data"].keys() - {"left", *fix_ids}

    async def hours():
        return list(use_by_hour((await tables_of(rig.hass, name))[0]).values())[1:100]

    with pytest.raises(HomeAssistantError, match="undo that one first"):
        await act(rig.hass, "undo_statistics_fix", fix_id=fix_ids[0])
    for use in (0.04, 4, 0.4):
        assert await booked(rig, name) == pytest.approx(99 * use)
        assert await hours() == pytest.approx([use] * 99)
        if fix_ids:
            await act(rig.hass, "undo_statistics_fix", fix_id=fix_ids.pop())
