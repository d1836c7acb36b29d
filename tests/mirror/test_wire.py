"""Our flags and frames against the reference tables, and against TShark."""

import dataclasses
import json

import pytest

from custom_components.se_metering.protocol import notifications
from custom_components.se_metering.protocol.codec import decode_command
from custom_components.se_metering.protocol.zcl import Frame
from tests.harness.tshark import dissect
from tests.mirror.estate import British, Harness, display, start

WORDS = ["FunctionalNotificationFlags", *(f"NotificationFlags{n}" for n in range(2, 6))]
MET, TUN = "zbee_zcl_se.met.", "zbee_zcl_se.tun."


def test_the_flags_are_those_of_the_standard(shared):
    enums = json.loads(shared("spec/enums.json").read_text())["definitions"]
    expected = {
        (int(each["cluster"], 16), int(each["command"], 16)): (word, each["bit"])
        for word, name in enumerate(WORDS)
        for each in enums[name]["bits"]
        if "command" in each
    }
    functional = {each["name"]: each["bit"] for each in enums[WORDS[0]]["bits"]}
    expected[0x0704, 0x01] = (0, functional["tunnel_message_pending"])
    assert expected == notifications.STANDARD_FLAGS
    for each in notifications.Functional:
        assert functional[each.name.lower().replace("awake", "awake_request")] == each
    spans = {
        each["name"]: each["value"] for each in enums["PushHistoricalData"]["values"]
    }
    assert spans == {"none": 0} | {
        s.name.lower(): s for s in notifications.HistoricalPeriod
    }
    for scheme in enums["NotificationScheme"]["values"][1:]:
        order = notifications.PREDEFINED_ORDERS[scheme["value"]]
        assert order == scheme["flag_order"]
        assert list(notifications.words_in(order)) == scheme["flag_attributes"]


def test_the_reference_frames_of_the_tunnel(shared):
    lists = json.loads(shared("spec/frames.json").read_text()).values()
    references = [
        each
        for frames in lists
        if isinstance(frames, list)
        for each in frames
        if isinstance(each, dict) and each.get("cluster") == "0x0704"
        # We close no tunnel by ourselves.
        if each["command"] != "TunnelClosureNotification"
    ]
    assert len(references) == 6
    for reference in references:
        frame = Frame.decode(bytes.fromhex(reference["hex"]))
        command = decode_command(0x0704, frame)
        assert reference["fields"] == {
            key: value.hex() if isinstance(value, bytes) else value
            for key, value in dataclasses.asdict(command).items()
        }
        assert command.encode() == frame.payload


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_tshark_decodes_the_whole_exchange(rig):
    home, reader = British.of(rig), display(0x0109)
    home.server.sampling.preconfigure(days=0.1)
    await start(rig, home.node, reader)
    home.server.snapshots.take()
    for action, data in (
        ("get_snapshots", {}),
        ("take_snapshot", {}),
        ("send_tunnel_data", {"data": "a1b2c3"}),
    ):
        await home.queue(action, **data)
        await home.wake()
    assert set(home.outcomes().values()) == {"done"}
    meter = Harness(rig, home.node)
    await Harness(rig, reader).match(0x0109, servers=[0x0702])
    await Harness(rig, reader).read(160, 0x0306)
    await rig.run(reader.zdo.request(0x0004, b"\0\0\xa0"))
    await meter.command(160, 0x09, bytes.fromhex("01000000 81 ffffff05"))
    await meter.command(160, 0x0A, bytes.fromhex("02000000 81 0500 0207 ffff 01 05"))
    await rig.run(home.client.remove())

    packets = dissect(rig.log)
    assert len(packets) == len(rig.log)
    assert [each for each in packets if each.malformed] == []
    assert all("zbee_zcl" in each or "zbee_zdp" in each for each in packets)

    def seen(field):
        return {number for each in packets for number in each.numbers(field)}

    assert seen(MET + "cmd.srv_tx.id") >= {
        0x01,
        0x02,
        0x05,
        0x06,
        0x08,
        0x09,
        0x0A,
        0x0B,
    }
    assert seen(MET + "request_mirror_rsp.endpoint_id") == {160}
    assert seen(MET + "mirror_removed.removed_endpoint_id") == {160}
    assert seen(MET + "configure_mirror.reporting_interval") == {1800}
    assert seen(MET + "mirror_report_attribute_response.notification_scheme") == {2}
    assert seen(MET + "get_notified_msg.notification_scheme") == {2}
    assert seen(MET + "get_notified_msg.notification_flag_attribute_id") == {0}
    flags = MET + "attr.func_noti_flag."
    raised = {
        name.removeprefix(flags)
        for each in packets
        for name, shown in each.items()
        if name.startswith(flags) and set(shown) - {"0", "False", "0x00000000"}
    }
    assert raised == {
        "push_all_static_data_basic_cluster",
        "push_all_static_data_metering_cluster",
        "push_all_static_data_prepayment_cluster",
        "stay_awake_request_han",
        "tunnel_message_pending",
        "get_snapshot",
    }
    assert seen(TUN + "tunnel_id") >= {0}
    assert seen(TUN + "protocol_id") == {6}
    assert seen(TUN + "max_in_transfer_size") == {1500, 68}
    assert seen("zbee_zdp.endpoint") >= {160}
