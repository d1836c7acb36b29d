"""Series from public reports, spoiled and sound, through the actions."""

from itertools import pairwise
import json
import math

from homeassistant.setup import async_setup_component
import pytest

from tests.harness.shared import SHARED
from tests.user import DOMAIN

from .house import act, put, tables_of
from .series import HOUR, START, Cycle, Recorder

pytestmark = pytest.mark.usefixtures("recorder_mock")
SAMPLES = sorted(each.name for each in SHARED.glob("statistics/*.json"))


def tables_from(sample):
    recorder, at = Recorder(sample["state_class"]), START
    for part in sample["rows"]:
        for _ in range(part.get("repeat", 1)):
            at += part.get("gap", 0) * HOUR
            if part.get("restart") == "last_reset":
                recorder.hear(Cycle(at))
            if part.get("restart"):
                recorder.hear(0)
            if "sum" in part:
                recorder.put(at, part["state"], part["sum"])
                at += HOUR
            for each in part.get("use", part.get("states", ())):
                if each is not None:
                    said = round(recorder.state + each, 6) if "use" in part else each
                    recorder.hear(said)
                    recorder.write(at)
                at += HOUR
    return recorder.tables()


def is_within(amount, bounds):
    low, high = bounds.get("min", -math.inf), bounds.get("max", math.inf)
    return low - 1e-6 <= amount <= high + 1e-6


@pytest.mark.parametrize("name", SAMPLES)
async def test_a_sample(hass, enable_custom_integrations, shared, name):
    sample = json.loads(shared(f"statistics/{name}").read_text())
    expected, plug = sample["expected"], {"statistic_id": "sensor.sample"}
    assert await async_setup_component(hass, DOMAIN, {})
    await put(hass, "sensor.sample", tables_from(sample), sample["unit"])
    before = await tables_of(hass, "sensor.sample")

    faults = (await act(hass, "check_statistics", **plug))["faults"]
    assert is_within(len(faults), expected.get("listed", {})), faults
    certain = [each for each in faults if each["certain"]]
    assert is_within(len(certain), expected.get("certain", {})), faults

    ticks = {"faults": [each["id"] for each in faults]}
    fix = await act(
        hass, "fix_statistics", **plug, **(ticks if expected["fix"] == "listed" else {})
    )
    sums = (await tables_of(hass, "sensor.sample"))[0].sums
    sums = [each for each in sums if each is not None]
    assert is_within(sums[-1] - sums[0], expected["use"]), faults
    hour = expected.get("hour", {})
    used = [b - a for a, b in pairwise(sums[hour.get("after_row", 0) :])]
    assert [each for each in used if not is_within(each, hour)] == []

    if name.startswith("sound-"):
        assert await tables_of(hass, "sensor.sample") == before
    else:
        assert fix["fix_id"]
        await act(hass, "undo_statistics_fix", fix_id=fix["fix_id"])
        undone = await tables_of(hass, "sensor.sample")
        assert undone[0].sums == pytest.approx(before[0].sums, abs=1e-6)
