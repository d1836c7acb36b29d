"""Recorded devices, as stock ZHA and its quirks see them."""

import json

import pytest

from simulator.frames import General
from simulator.recordings import RecordingError, load_recordings

PLUG = {
    "manufacturer": "Example",
    "model": "Plug",
    "endpoints": {
        "1": {
            "profile": "0x0104",
            "device_type": "0x0051",
            "in_clusters": ["0x0000", "0x0702"],
            "out_clusters": [],
            "metering": {"attributes": {"0x0000": 42}},
        }
    },
}


def plug_with(**changes):
    return PLUG | {"endpoints": {"1": PLUG["endpoints"]["1"] | changes}}


def load(tmp_path, content):
    path = tmp_path / "meter.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    return load_recordings(path)


async def test_each_recorded_device_gets_the_quirk_that_its_file_names(rig, shared):
    await rig.start_zha()
    paths = sorted(shared("meters").glob("*.json"))
    recordings = [load_recordings(path)[0] for path in paths]
    assert len(recordings) >= 27
    await rig.join(*(recording.node for recording in recordings))

    for recording in recordings:
        device = rig.zigpy_device(recording.node)
        recording.seed_quirk(device)
        quirk = recording.device["quirk"] or {}
        for number, endpoint in recording.device["endpoints"].items():
            if "metering" not in endpoint:
                continue
            cluster = device.endpoints[int(number)].in_clusters[0x0702]
            assert type(cluster).__name__ == (quirk.get("metering_class") or "Metering")
            if endpoint["metering"].get("local_only"):
                assert cluster.get(0) == endpoint["metering"]["attributes"]["0x0000"]


async def test_a_fault_file_plays_its_steps(bare_client, clock, shared):
    (recording,) = load_recordings(shared("meters/faults/divisor-arrives-late.json"))
    node = await bare_client.join(recording.node)
    recording.play_all()

    assert not await bare_client.exchange(node, General.READ, b"\x02\x03", general=True)
    await clock.advance(125)

    reports = bare_client.messages(command=General.REPORT, general=True)
    assert [report.payload.hex() for report in reports] == [
        "000025fc1900000000",
        "000025fd1900000000",
    ]
    assert await bare_client.read(node, 0x0000) == 6653
    assert await bare_client.read(node, 0x0302) == 1000


def test_every_fault_file_loads(shared):
    paths = list(shared("meters/faults").glob("*.json"))
    assert len(paths) >= 10
    assert all(load_recordings(path)[0].steps for path in paths)


def test_diagnostics_give_a_node_for_each_device(tmp_path):
    second_endpoint = PLUG | {"endpoints": {"2": PLUG["endpoints"]["1"]}}
    meters = [
        {"device_number": 1, "device": PLUG},
        {"device_number": 2, "device": PLUG},
        {"device_number": 1, "device": second_endpoint},
    ]
    first, second = load(tmp_path, {"data": {"meters": meters}})
    assert (list(first.node.endpoints), list(second.node.endpoints)) == ([1, 2], [1])
    assert first.node.ieee != second.node.ieee
    assert first.node.cluster(0x0702, 2)[0x0000] == 42


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{", "not JSON"),
        ([], "not a device file, a fault file or a diagnostics download"),
        ({"data": {}}, "diagnostics: 'meters' is missing"),
        ({"data": {"meters": []}}, "it lists no meter"),
        (PLUG | {"endpoints": []}, "a field has the wrong type"),
        (plug_with(profile="zha"), "endpoint 1: 'zha' is not a number"),
        (plug_with(in_clusters=[]), "no endpoint has a Metering cluster"),
        (plug_with(metering={"attributes": {"0x0300": 300}}), "0x0300: 300 does not"),
        (plug_with(metering={"attributes": {"0x7777": 1}}), "wire_types must give"),
        (
            {"device": PLUG, "steps": [{"at": 1, "report": {"endpoint": 9}}]},
            "steps: endpoint 9 has no Metering cluster",
        ),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, content, message):
    with pytest.raises(RecordingError, match=rf"meter\.json: .*{message}"):
        load(tmp_path, content)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(RecordingError, match=r"absent\.json: No such file"):
        load_recordings(tmp_path / "absent.json")
