"""Each capture goes through the real set-up and transport, and then plays again."""

import asyncio
import json

from aiohttp import web
from homeassistant.util.unit_conversion import PowerConverter
import pytest

from custom_components.se_metering.sources.gateway.source import FIRST_READING
from simulator.gateways.eagle import Eagle
from simulator.gateways.emu2 import Emu2
from simulator.gateways.glow import Glow
from tests.harness.shared import shared
from tests.user import errors_logged

from .home import EXPORTED, POWER, TOTAL, fill_in, finish

CAPTURES = sorted(shared("gateways", "captures").glob("*.json"))
ENDPOINTS = {"electricity": 1, "gas": 2}
KEYS = {
    "summation_delivered": TOTAL,
    "summation_received": EXPORTED,
    "instantaneous_demand": POWER,
}
TO_SETTLE = 20
"""Seconds. An Eagle is polled, and an EMU-2 is first asked for its meters."""


class GlowTape(Glow):
    async def start(self):
        """It says nothing of its own."""

    def cue(self, messages):
        self.prefix = messages[0]["topic"].split("/")[0]

    async def play(self, message):
        await self.broker.publish(message["topic"], message["payload"].encode())


class Emu2Tape(Emu2):
    def cue(self, messages):
        self.pushes = self.answers = False

    async def play(self, message):
        self.write(message["payload"].encode("cp1252"))


class EagleTape(Eagle):
    """It gives each answer at least once, and repeats the latest."""

    def cue(self, messages):
        self.answers = {each["request"]: each["payload"] for each in messages[::-1]}

    async def play(self, message):
        self.answers[message["request"]] = message["payload"]
        await asyncio.sleep(TO_SETTLE)

    def respond(self, name, meter):
        answer = self.answers.get(name, "")
        if meter and "<HardwareAddress>" in answer and meter not in answer:
            return web.Response(status=404)
        return web.Response(text=answer)


@pytest.fixture(params=CAPTURES, ids=lambda path: path.stem)
def capture(request):
    return json.loads(request.param.read_bytes())


@pytest.fixture
def tape(request, capture, house):
    if capture["gateway"] == "glow":
        return GlowTape(house, request.getfixturevalue("broker"))
    return {"emu2": Emu2Tape, "eagle": EagleTape}[capture["gateway"]](house)


async def play(tape, messages):
    await asyncio.sleep(2)
    for message in messages:
        await asyncio.sleep(message["after_s"])
        await tape.play(message)


async def play_briskly(tape, messages):
    """A set-up listens for a while only, so long pauses are cut."""
    pause = FIRST_READING / 2 / len(messages)
    await play(tape, [m | {"after_s": min(m["after_s"], pause)} for m in messages])


@pytest.mark.usefixtures("all_entities_enabled")
async def test_a_capture_shows_what_is_expected(rig, capture, tape, power_up, caplog):
    messages = capture["messages"]
    tape.cue(messages)
    await power_up(tape)
    playing = asyncio.create_task(play_briskly(tape, messages))
    step = await fill_in(rig, tape)
    playing.cancel()
    expected = {
        (commodity, name): each
        for commodity, attributes in capture["expected"].items()
        for name, each in attributes.items()
    }
    assert expected
    if step.get("errors"):
        # Nothing in it is a gateway's, so there is no meter to show a number.
        assert all(each["value"] is None for each in expected.values()), step
        return
    tape.cue(messages)
    shown = await finish(rig, step)
    await rig.run(play(tape, messages), timeout=86_400)
    await rig.advance(TO_SETTLE)

    for (commodity, name), each in expected.items():
        where = KEYS.get(name, name), ENDPOINTS[commodity]
        number = shown.number(*where)
        if each["value"] is None:
            assert number is None, name
            continue
        assert number is not None, name
        number, unit = (
            float(number),
            shown.state(*where).attributes["unit_of_measurement"],
        )
        if each["unit"] in PowerConverter.VALID_UNITS:
            number, unit = (
                PowerConverter.convert(number, unit, each["unit"]),
                each["unit"],
            )
        assert (number, unit) == (pytest.approx(each["value"], abs=1e-6), each["unit"])
    assert errors_logged(caplog) == []
