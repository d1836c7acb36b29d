"""What the fuzzers found, each with the right outcome."""

from fractions import Fraction
import struct

import pytest

from custom_components.se_metering.storage.codec import load
from simulator.metering import meter
from simulator.recordings import RecordingError, parse_recordings
from tests.simulator.test_recordings import PLUG
from tests.user import adopt, number

FILES = ("meters", "operations", "smart_energy", "mirrors", "history", "takeovers")
FILES += ("demand", "events", "flow", "results", "tiers")


async def test_a_number_past_64_bits_is_no_value_and_the_rest_is_saved(
    rig, hass_storage
):
    node = await adopt(rig, meter({0x0000: 1000}))
    node.metering.send_raw(bytes.fromhex("18000a 0006 3a") + struct.pack("<d", 1e300))
    await rig.advance(1)
    await rig.restart()
    values = hass_storage["se_metering.meters"]["data"][f"{node.ieee}-1"]["values"]
    stored = {attribute_id: value for attribute_id, value, _ in values}
    assert (stored[0x0000], stored[0x0600]) == (1000, None)


@pytest.mark.parametrize("whole_file", [True, False])
async def test_damaged_files_do_not_stop_the_start(rig, hass_storage, whole_file):
    node = meter({0x0000: 1000})
    for name in FILES:
        key = f"se_metering.{name}"
        data = "rubbish" if whole_file else {f"{node.ieee}-1": {"values": "rubbish"}}
        hass_storage[key] = {"version": 1, "key": key, "data": data}
    await adopt(rig, node)
    assert number(rig, node, 0x0000) == 1
    await rig.restart()
    for name in ("meters", "operations", "history", "takeovers"):
        assert "rubbish" in str(hass_storage[f"se_metering.{name}"]), name


def test_a_stored_fraction_has_no_exponent():
    assert load(Fraction, "-3/10") == Fraction(-3, 10)
    with pytest.raises(ValueError, match="not a fraction"):
        load(Fraction, "1e999999999")


@pytest.mark.parametrize(
    ("step", "report"),
    [
        ({"at": "5"}, {}),
        ({"behaviour": None}, {}),
        ({"repeat": {"times": 10**9, "every": 1}}, {}),
        ({"repeat": {"times": 1, "every": "x"}}, {}),
        ({}, {"manufacturer_code": 0x10000}),
    ],
)
def test_a_recording_that_could_not_be_played_is_refused(step, report):
    sound = {"at": 5, "report": {"endpoint": 1, "records": []}}
    assert parse_recordings({"device": PLUG, "steps": [sound]})
    step = sound | step | {"report": sound["report"] | report}
    with pytest.raises(RecordingError, match="steps: "):
        parse_recordings({"device": PLUG, "steps": [step]})
