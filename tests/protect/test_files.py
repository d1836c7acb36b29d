"""Each file with a single total, as our sensor, as ZHA's and as Zigbee2MQTT's."""

import pytest

from tests.integration.household import with_recorder
from tests.user import errors_logged

from .ways import SCENARIOS, bounds, replay

pytestmark = with_recorder


@pytest.mark.parametrize("way", ["ours", "zha"])
@pytest.mark.parametrize("name", SCENARIOS)
async def test_through_zha(rig, caplog, name, way):
    await judge(rig, None, caplog, name, way)


@pytest.mark.parametrize("name", SCENARIOS)
async def test_through_mqtt(rig, broker, caplog, name):
    await judge(rig, broker, caplog, name, "mqtt")


async def judge(rig, broker, caplog, name, way):
    scenario = SCENARIOS[name]
    hours, paid = await replay(rig, broker, scenario, way)
    least, most = bounds(scenario, way)
    assert least <= sum(hours) <= most
    # The longest of them used 171 kWh in six days.
    assert all(0 <= each <= min(most, 31) for each in hours), hours
    assert paid[-len(hours) :] == pytest.approx(hours, abs=1e-4)
    if name.startswith("frozen"):
        assert hours[1:-2] == pytest.approx([171 / 144] * (len(hours) - 3), abs=0.06)
    others = ("total_increasing", "integration mqtt", "compiled statistics (None)")
    assert [e for e in errors_logged(caplog) if not any(o in e for o in others)] == []
