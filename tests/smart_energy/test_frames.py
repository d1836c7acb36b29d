"""The reference frames of Price and Messaging, and TShark on a whole conversation."""

from dataclasses import asdict
import json

import pytest

from custom_components.se_metering.protocol.codec import decode_command
from custom_components.se_metering.protocol.zcl import Frame
from simulator.key_establishment import TerminatedError
from simulator.smart_energy import Offer
from tests.harness.tshark import dissect

from .helpers import (
    KEYS,
    MESSAGING,
    NOON,
    PRICE,
    TIME,
    enable_keys,
    insisting,
    smart_meter,
    start,
)


def as_in_the_reference(value):
    if isinstance(value, dict):
        fields = {k: as_in_the_reference(v) for k, v in value.items() if v is not None}
        if "labels" in fields:
            fields["number_of_labels"] = len(fields["labels"])
        return fields
    if isinstance(value, tuple):
        return [as_in_the_reference(each) for each in value]
    return value.decode() if isinstance(value, bytes) else value


def test_reference_frames(shared):
    frames = json.loads(shared("spec/frames.json").read_text())["neighbours"]
    ours = [each for each in frames if int(each["cluster"], 16) in (PRICE, MESSAGING)]
    assert len(ours) == 11
    for reference in ours:
        frame = Frame.decode(bytes.fromhex(reference["hex"]))
        command = decode_command(int(reference["cluster"], 16), frame)
        assert type(command).__name__ == reference["command"]
        assert as_in_the_reference(asdict(command)) == reference["fields"]
        encoded = command.frame(reference["tsn"], default_response=not frame.to_client)
        assert encoded.encode().hex() == reference["hex"]


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_tshark_agrees(rig):
    offer = Offer(
        event_id=77, price=2875, decimals=4, tier=2, start=NOON, acknowledge=True
    )
    node = smart_meter(offer)
    node.cluster(MESSAGING).display(5, "Hello", control=0x80)
    initiator = insisting(node)
    await start(rig)
    await enable_keys(rig)
    await rig.join(node)
    await rig.settle(12)
    await rig.run(node.endpoints[1].clients[TIME].read(0, 1, 2, 5))
    data = {"device_id": rig.device_id(node)}
    await rig.hass.services.async_call("se_metering", "confirm_message", data, True)
    initiator.tamper = lambda _, payload: payload[:-1] + b"\x00\x00"
    with pytest.raises(TerminatedError, match="3"):
        await rig.run(initiator.establish())

    frames = [f for f in rig.log if f.cluster in (TIME, PRICE, MESSAGING, KEYS)]
    packets = dissect(frames)
    assert not [f for f, p in zip(frames, packets, strict=True) if p.malformed]

    def shown(field):
        return {value for packet in packets for value in packet.get(field, ())}

    for field, expected in {
        "ke.cmd.srv_tx.id": {"0x00", "0x01", "0x02", "0x03"},
        "ke.attr.suite": {"0x0001"},
        "ke.cert.subject": {node.ieee, rig.network.settings.ieee},
        "ke.cert.issuer": {b"SIMULATE".hex(":")},
        "ke.terminate.status": {"0x03"},
        "ke.terminate.wait.time": {"30"},
        "price.cmd.srv_rx.id": {"0x00", "0x01", "0x02"},
        "price.command_options": {"0x01"},
        "price.number_of_events": {"5"},
        "price.issuer_event_id": {"77"},
        "price.control": {"0x01"},
        "price.price": {"2875"},
        "price.trailing_digit": {"0x04"},
        "price.currency": {"0x03d2"},
        "msg.cmd.srv_rx.id": {"0x00", "0x01"},
        "msg.message": {"Hello"},
        "msg.message.id": {"0x00000005"},
    }.items():
        assert shown(f"zbee_zcl_se.{field}") == expected, field
    assert rig.state(node, "price").state == "0.2875"
    for field in (
        "zbee_zcl.attr.utc",
        "zbee_zcl_se.price.price_ack_time",
        "zbee_zcl_se.msg.message.confirm_time",
    ):
        assert {each[:18] for each in shown(field)} == {"Jun 15, 2026 12:00"}, field
    assert shown("zbee_zcl.attr.int32") == {"-28800", "3600"}, "US/Pacific"
    assert shown("zbee_zcl_general.time.attr.time_status.master_zone_dst") >= {"1"}
