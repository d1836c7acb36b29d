"""Messages from the meter, and confirming them."""

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
import pytest
import voluptuous as vol

from tests.user import errors_logged

from .helpers import EPOCH, HOUR, MESSAGING, NOON, advance_to, smart_meter, start


def texts_announced(hass):
    texts, times = [], set()

    @callback
    def note(event):
        state = event.data["new_state"]
        is_message = state and state.attributes.get("event_type") == "message"
        if is_message and state.state not in {*times, "unavailable"}:
            times.add(state.state)
            texts.append(state.attributes["text"])

    hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    return texts


def text(rig, node):
    return rig.state(node, "message").state


async def confirm(rig, node, **data):
    data["device_id"] = rig.device_id(node)
    return await rig.hass.services.async_call(
        "se_metering", "confirm_message", data, blocking=True, return_response=True
    )


async def test_a_message_begins_ends_and_is_announced_once(rig, caplog):
    node = smart_meter()
    node.clock_error = 600
    server, announced = node.cluster(MESSAGING), texts_announced(rig.hass)
    server.display(1, "Welcome", minutes=50)
    await start(rig, node)
    assert (text(rig, node), announced) == ("Welcome", ["Welcome"])

    await rig.restart()
    await advance_to(rig, NOON + 1200)
    server.display(2, "Peak at 18:00", control=0x08, start=NOON + HOUR, minutes=10)
    await advance_to(rig, NOON + 2999)
    assert text(rig, node) == "Welcome"
    await rig.advance(2)
    assert dict(rig.state(node, "message").attributes) == {
        "friendly_name": "Simulated Meter Message",
        "message_id": 2,
        "importance": "high",
        "confirmation_required": False,
        "answer_required": False,
        "confirmed": False,
        "starts_at": "2026-06-15T12:50:00+00:00",
        "ends_at": "2026-06-15T13:00:00+00:00",
    }
    await advance_to(rig, NOON + HOUR + 1)
    node.join()
    await rig.advance(60)
    assert text(rig, node) == "unknown"
    assert announced == ["Welcome", "Peak at 18:00"]
    assert not errors_logged(caplog)


async def test_cancelling_odd_text_and_a_flood(rig, caplog):
    node = await start(rig, smart_meter())
    server, announced = node.cluster(MESSAGING), texts_announced(rig.hass)

    async def after(command, payload):
        server.send(command, payload)
        await rig.advance(1)
        return text(rig, node)

    server.display(1, b"<b>{{ 1 }}</b>\r\n\x1b\xe2\x80\xae\xff \xc3\xa9")
    shown = "<b>{{ 1 }}</b> \ufffd é"
    assert await after(0x01, (9).to_bytes(4, "little")) == shown
    assert await after(0x00, bytes(5)) == shown, "cut short"
    assert await after(0x09, b"") == shown
    assert await after(0x01, (1).to_bytes(4, "little")) == "unknown"

    # A protected message that has been confirmed on another display.
    protected = bytes.fromhex("02000000 80 00000000 ffff 03 504946 01")
    assert await after(0x02, protected) == "protected"
    assert rig.state(node, "message").attributes["confirmed"]
    soon = (int(node.now()) + 30 - EPOCH).to_bytes(4, "little")
    assert await after(0x03, soon) == "protected"
    await rig.advance(60)
    assert text(rig, node) == "unknown"

    announced.clear()
    for number in range(100, 130):
        server.display(number, f"Number {number}")
        await rig.advance(1)
    assert (text(rig, node), len(announced)) == ("Number 129", 10)

    server.last = None
    node.join()
    await rig.advance(30)
    assert text(rig, node) == "unknown"
    assert not errors_logged(caplog)


async def test_confirming(rig):
    node = smart_meter()
    node.clock_error = 600
    await start(rig, node)
    server = node.cluster(MESSAGING)

    def sent():
        payload = rig.log.where(node, cluster=MESSAGING, command=1).sent[-1].zcl.payload
        assert abs(int.from_bytes(payload[4:8], "little") + EPOCH - node.now()) < 1
        return payload[:4].hex(), payload[8:]

    with pytest.raises(ServiceValidationError, match="no message"):
        await confirm(rig, node)
    server.display(7, "New tariff", control=0x80)
    await rig.advance(1)
    with pytest.raises(ServiceValidationError, match="ID 7"):
        await confirm(rig, node, message_id=6)
    for bad in ({"answer": "maybe"}, {"response": "é" * 11}, {"response": "a\nb"}):
        with pytest.raises(vol.Invalid):
            await confirm(rig, node, **bad)
    assert not server.confirmations

    node.online = False
    with pytest.raises(HomeAssistantError, match="answer"):
        await confirm(rig, node)
    assert not rig.state(node, "message").attributes["confirmed"]
    node.online = True
    assert await confirm(rig, node) == {"message_id": 7}
    assert sent() == ("07000000", b"")
    await rig.restart()
    await rig.settle()
    assert rig.state(node, "message").attributes["confirmed"]

    server.display(8, "Join the event?", control=0xA0)
    await rig.advance(1)
    with pytest.raises(ServiceValidationError, match="asks a question"):
        await confirm(rig, node)
    await confirm(rig, node, answer=False)
    assert sent() == ("08000000", b"\x01\x00")
    await confirm(rig, node, answer="Yes", response="OK")
    assert sent() == ("08000000", b"\x02\x02OK")
