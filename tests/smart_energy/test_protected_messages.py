"""A message that the utility wants shown only after a password."""

from homeassistant.const import MATCH_ALL
from homeassistant.core import Context, callback
from homeassistant.exceptions import Unauthorized
import pytest

from custom_components.se_metering.protocol.messaging import (
    DisplayMessage,
    DisplayProtectedMessage,
)
from tests.user import left_to_restore

from .helpers import MESSAGING, diagnostics, smart_meter, start
from .test_messages import confirm, text, texts_announced

SECRET = "Your top-up code is 7394"
PROTECTED = DisplayProtectedMessage(7, 0x80, 0, 0xFFFF, SECRET.encode())


async def get_message(rig, node, user):
    data, context = {"device_id": rig.device_id(node)}, Context(user_id=user.id)
    response = await rig.hass.services.async_call(
        "se_metering", "get_message", data, True, context, return_response=True
    )
    return response["message"]


@pytest.mark.parametrize("pushed", [True, False])
async def test_only_an_administrator_reads_it(
    rig, pushed, hass_admin_user, hass_read_only_user
):
    # The recorder, the logbook and every browser have all that they know from the bus.
    events, announced = [], texts_announced(rig.hass)
    rig.hass.bus.async_listen(MATCH_ALL, callback(lambda e: events.append(e.as_dict())))
    node = smart_meter()
    server = node.cluster(MESSAGING)
    server.last = None if pushed else PROTECTED
    await start(rig, node)
    if pushed:
        assert await get_message(rig, node, hass_admin_user) is None
        server.last = PROTECTED
        server.send(PROTECTED.ID, PROTECTED.encode())
        await rig.advance(1)
    assert (text(rig, node), announced) == ("protected", ["protected"])
    assert await confirm(rig, node) == {"message_id": 7}

    node.online = False
    await rig.restart()
    assert text(rig, node) == "protected"
    assert rig.state(node, "message").attributes["protected"] is True
    message = await get_message(rig, node, hass_admin_user)
    assert (message["text"], message["confirmed"]) == (SECRET, True)
    hass_read_only_user.mock_policy({"entities": True})
    with pytest.raises(Unauthorized):
        await get_message(rig, node, hass_read_only_user)
    assert "top-up code" not in repr([events, await diagnostics(rig)])


@pytest.mark.parametrize(
    ("kind", "shown"),
    [(DisplayProtectedMessage, "protected"), (DisplayMessage, SECRET)],
)
async def test_one_stored_without_its_mark_is_hidden_until_the_meter_repeats_it(
    rig, hass_storage, hass_admin_user, kind, shown
):
    node = smart_meter()
    node.cluster(MESSAGING).last = kind(7, 0x80, 0, 0xFFFF, SECRET.encode())
    await start(rig, node)
    entries = rig.hass.config_entries
    assert await entries.async_unload(rig.entry.entry_id)
    stored = hass_storage["se_metering.smart_energy"]
    (kept,) = stored["data"]["meters"].values()
    stored["version"] = 1
    del kept["messages"][0]["protected"]
    # Home Assistant restores the last event, which had the text in it.
    last = left_to_restore(rig, rig.entity_id(node, "events"))
    assert last.last_event_type == "message"
    last.last_event_attributes["text"] = SECRET

    events = []
    rig.hass.bus.async_listen(MATCH_ALL, callback(lambda e: events.append(e.as_dict())))
    node.online = False
    assert await entries.async_setup(rig.entry.entry_id)
    await rig.advance(60)
    await rig.restart()
    assert text(rig, node) == "protected"
    assert "top-up code" not in repr(events)
    assert (await get_message(rig, node, hass_admin_user))["text"] == SECRET

    node.online = True
    await rig.restart()
    await rig.advance(60)
    assert text(rig, node) == shown

    node.cluster(MESSAGING).display(8, "Welcome")
    await rig.advance(1)
    assert text(rig, node) == "Welcome"
