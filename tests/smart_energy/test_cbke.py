"""The arithmetic and the responder, against the standard's vectors."""

import asyncio
from dataclasses import replace
import json

import pytest

from custom_components.se_metering.meter.link import NoAnswerError, UnreachableError
from custom_components.se_metering.protocol.cbke import (
    SUITES,
    Certificate,
    Party,
    read_credentials,
)
from custom_components.se_metering.protocol.curves import Point
from custom_components.se_metering.protocol.datatypes import MalformedError
from custom_components.se_metering.protocol.zcl import Frame
from custom_components.se_metering.sources.zha.esi.key_exchange import Peer, Responder

INITIATE, EPHEMERAL, CONFIRM, TERMINATE = range(4)
both_suites = pytest.mark.parametrize("suite", [1, 2])


@pytest.fixture
def suite():
    return 1


@pytest.fixture
def standard(shared):
    return json.loads(shared("spec/key-establishment.json").read_text())


@pytest.fixture
def vector(standard, suite):
    return standard["suites"][str(suite)]["vector"]


def credentials_of(vector, side):
    fields = {"ca_public_key": vector["ca_public_key"]} | {
        key: vector[side][key] for key in ("certificate", "public_key", "private_key")
    }
    text = json.dumps(fields, indent=1)
    found = read_credentials(text.encode())
    assert read_credentials(text.replace("\n", "\r\n").encode("utf-16")) == found
    return found


class Device:
    """Plays the vector's initiator, byte for byte, against our responder."""

    def __init__(self, standard, suite, clock):
        facts = standard["suites"][str(suite)]
        self.vector = vector = facts["vector"]
        payloads = [bytes.fromhex(p["payload"]) for p in facts["assembled_payloads"]]
        self.steps, self.expected = payloads[::2], payloads[1::2]
        self.statuses = standard["cluster"]["terminate_status"]
        self.clock, self.heard, self.keys = clock, [], []
        self.ours = {suite: credentials_of(vector, "responder")}
        self.responder = Responder(
            lambda: self.ours,
            asyncio.create_task,
            lambda _: int(vector["responder"]["ephemeral_private_key"], 16),
        )
        ieee = bytes.fromhex(vector["initiator"]["eui64"]).hex(":")
        self.peer = Peer(ieee, self._send, self.heard.append, self._install)

    async def _send(self, frame):
        self.heard.append(frame)

    async def _install(self, key):
        self.keys.append(key.hex())

    async def send(self, command, payload=None):
        """Return the answer's payload, or the name of the status that ends it all."""
        self.heard.clear()
        payload = self.steps[command] if payload is None else payload
        frame = Frame(command, payload, cluster_specific=True, sequence=40 + command)
        self.responder.receive(self.peer, frame)
        await self.clock.advance(0)
        if not self.heard:
            return None
        (answer,) = self.heard
        assert answer.encode()[:2] == bytes([0x19, 40 + command])
        if answer.command == TERMINATE:
            return self.statuses[str(answer.payload[0])]
        assert answer.command == command
        return answer.payload

    async def send_all(self, *commands):
        return [await self.send(command) for command in commands][-1]


@pytest.fixture
async def device(standard, suite, clock):
    device = Device(standard, suite, clock)
    yield device
    device.responder.cancel()
    await clock.advance(0)


def patched(data, offset, replacement):
    return data[:offset] + replacement + data[offset + len(replacement) :]


def off_the_curve(curve):
    """By the trace, which the code under test does not use to decide."""

    def trace(value):
        total = 0
        for _ in range(curve.degree):
            total, value = total ^ value, curve._square(value)
        return total

    x = next(
        x
        for x in range(2, 99)
        if trace(x ^ curve.a ^ curve._divide(1, curve._square(x)))
    )
    return b"\x02" + x.to_bytes(curve.size)


def bad_points(curve):
    of_order_two = Point(0, 1)
    return [
        off_the_curve(curve),
        curve.compress(curve.add(curve.generator, of_order_two)),
        b"\x02" + bytes(curve.size),
        b"\x04" + curve.generator.x.to_bytes(curve.size),
        b"\x02" + b"\xff" * curve.size,
    ]


@both_suites
@pytest.mark.parametrize("side", ["initiator", "responder"])
def test_the_vector_from_each_side(vector, suite, side):
    is_initiator = side == "initiator"
    us, them = vector[side], vector["responder" if is_initiator else "initiator"]
    ours = credentials_of(vector, side)
    theirs = Certificate.parse(bytes.fromhex(them["certificate"]))
    public_key = theirs.suite.curve.compress(theirs.public_key(ours.authority))
    assert public_key.hex() == them["public_key"]

    party = Party(ours, theirs, int(us["ephemeral_private_key"], 16))
    assert party.ephemeral_data.hex() == us["ephemeral_public_key"]
    agreed = party.agree(
        bytes.fromhex(them["ephemeral_public_key"]), initiator=is_initiator
    )
    macs = (vector["mac_u"], vector["mac_v"])[:: 1 if is_initiator else -1]
    assert agreed.shared_secret.hex() == vector["shared_secret"]
    assert agreed.link_key.hex() == vector["link_key"]
    assert (agreed.our_mac.hex(), agreed.their_mac.hex()) == macs
    shown = repr((ours, agreed))
    assert str(ours.private_key) not in shown
    assert repr(agreed.link_key) not in shown


@both_suites
async def test_the_responder_sends_the_vectors_bytes(device, clock):
    hello, *rest = [await device.send(step) for step in range(3)]
    # The two times that it announces are its own.
    assert [patched(hello, 2, b"\x03\x06"), *rest] == device.expected
    await clock.advance(2)
    assert device.keys == [device.vector["link_key"]]
    assert await device.send(CONFIRM) == "bad_message"
    assert device.responder.outcomes == {"established": 1, "bad_message": 1}


@both_suites
async def test_bad_points(device, suite, clock):
    curve = SUITES[suite].curve
    reasons = ("on the curve", "subgroup", "compressed", "compressed", "compressed")
    for point, reason in zip(bad_points(curve), reasons, strict=True):
        with pytest.raises(MalformedError, match=reason):
            curve.decompress(point)
    for point in bad_points(curve)[:2]:
        hello = patched(device.steps[INITIATE], 4 if suite == 1 else 41, point)
        assert await device.send(INITIATE, hello) == "invalid_certificate"
        await device.send(INITIATE)
        assert await device.send(EPHEMERAL, point) == "bad_message"
    await clock.advance(60)
    assert not device.keys


@pytest.mark.parametrize(
    ("suite", "offset", "replacement", "status"),
    [
        (1, 4 + 30, b"OTHER CA", "unknown_issuer"),
        (2, 4 + 11, b"OTHER CA", "unknown_issuer"),
        (1, 4 + 22, b"\x09", "bad_message"),
        (2, 4 + 28, b"\x09", "bad_message"),
        (1, 0, b"\x02", "unsupported_suite"),
        (1, 0, b"\x00", "unsupported_suite"),
        (1, 0, b"\x03", "bad_message"),
        (1, 52, b"\x00", "bad_message"),
        (1, 52, bytes(26), "bad_message"),
        (2, 4 + 0, b"\x01", "invalid_certificate"),
        (2, 4 + 9, b"\x01", "invalid_certificate"),
        (2, 4 + 10, b"\x01", "invalid_certificate"),
        (2, 4 + 24, (3600).to_bytes(4), "invalid_certificate"),
        (2, 4 + 36, b"\x80", "invalid_certificate"),
    ],
)
async def test_a_wrong_first_step(device, suite, offset, replacement, status):
    hello = patched(device.steps[INITIATE], offset, replacement)
    assert await device.send(INITIATE, hello) == status
    assert device.heard[0].payload[2:] == bytes([suite, 0])


async def test_wrong_macs_and_steps_change_no_key(device, clock):
    mac = device.steps[CONFIRM]
    for wrong, status in ((mac[::-1], "bad_key_confirm"), (mac[1:], "bad_message")):
        await device.send_all(INITIATE, EPHEMERAL)
        assert await device.send(CONFIRM, wrong) == status
    for steps in (
        (EPHEMERAL,),
        (CONFIRM,),
        (INITIATE, CONFIRM),
        (INITIATE, INITIATE),
        (INITIATE, EPHEMERAL, EPHEMERAL),
        (INITIATE, EPHEMERAL, INITIATE),
        (INITIATE, EPHEMERAL, CONFIRM, CONFIRM),
    ):
        await clock.advance(600)
        assert await device.send_all(*steps) == "bad_message", steps

    # A recording of the whole exchange is no use once our ephemeral key is another.
    device.responder = Responder(lambda: device.ours, asyncio.create_task)
    assert await device.send_all(INITIATE, EPHEMERAL, CONFIRM) == "bad_key_confirm"
    await clock.advance(60)
    assert not device.keys


async def test_an_exchange_that_is_not_finished_changes_no_key(device, clock):
    await device.send_all(INITIATE, EPHEMERAL)
    await clock.advance(6 + 10.1)
    assert await device.send(CONFIRM) == "bad_message"

    await device.send_all(INITIATE, EPHEMERAL, CONFIRM)
    for _ in range(2):
        assert await device.send(TERMINATE, bytes.fromhex("02000100")) is None

    async def lost(_):
        raise NoAnswerError

    async def refused(_):
        raise UnreachableError

    whole = device.peer
    for device.peer in (whole._replace(send=lost), whole._replace(install=refused)):
        await device.send_all(INITIATE, EPHEMERAL, CONFIRM)
        await clock.advance(2)
    assert not device.keys
    assert device.responder.outcomes == {
        "no_answer": 2,
        "bad_message": 1,
        "ended_by_the_device": 1,
        "no_resources": 1,
    }


async def test_attempts_are_limited(device, clock):
    for _ in range(5):
        assert await device.send(INITIATE, b"") == "bad_message"
    await clock.advance(500)
    assert await device.send(INITIATE) == "no_resources"
    assert device.heard[0].payload[1] == 100, "the seconds to wait"
    await clock.advance(100)

    answers = []
    for last in (2, 3, 4):
        device.peer = device.peer._replace(ieee=last.to_bytes(8).hex(":"))
        hello = patched(device.steps[INITIATE], 4 + 22, last.to_bytes(8))
        answers.append(await device.send(INITIATE, hello))
    assert [each == "no_resources" for each in answers] == [False, False, True]


def test_credentials_that_do_not_belong_together(vector):
    ours = credentials_of(vector, "responder")
    assert ours.belong_together()
    assert not replace(ours, private_key=ours.private_key + 1).belong_together()
    assert not replace(ours, authority=bytes(22)).belong_together()
