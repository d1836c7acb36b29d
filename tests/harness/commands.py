"""Help for tests of the Metering commands."""

from datetime import UTC, datetime
import json
import time

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
import pytest
import voluptuous as vol

from simulator.metering import meter
from simulator.server import equip

EPOCH = 946_684_800
_SEQUENCE = 0x7F


def now():
    """Return Zigbee time."""
    return int(time.time()) - EPOCH


def iso(unix_time):
    return datetime.fromtimestamp(round(unix_time), UTC).isoformat()


def unix(text):
    return datetime.fromisoformat(text).timestamp()


async def exchange(client, node, command, payload, *, no_default_response=False):
    """Send a Metering command from the bare client, and return its replies."""
    first = len(client.frames)
    control = 0x11 if no_default_response else 0x01
    client.send(node, bytes([control, _SEQUENCE, command]) + payload)
    await client.clock.advance(0)
    messages = (frame.zcl for frame in client.frames[first:])
    return [each for each in messages if each.sequence == _SEQUENCE]


class Home:
    """A meter that obeys every command, adopted through real ZHA."""

    def __init__(self, rig, server):
        self.rig, self.hass = rig, rig.hass
        self.server, self.node = server, server.node
        self.metering = server.node.metering
        self.events = []
        """The data of each event of the meter's event entity, with its type."""
        self.hass.bus.async_listen(EVENT_STATE_CHANGED, self._note_event)

    @classmethod
    async def start(cls, rig, node=None, **settings):
        home = cls(rig, equip(node or meter()))
        await rig.start_zha()
        await rig.join(home.node)
        await rig.add_integration()
        if settings:
            await home.configure(**settings)
        rig.log.clear()
        return home

    @property
    def meter(self):
        return self.rig.entry.runtime_data.meters[self.node.ieee, 1]

    @callback
    def _note_event(self, event):
        old, new = event.data["old_state"], event.data["new_state"]
        if not (old and new and new.domain == "event") or old.state == new.state:
            return
        if "unavailable" not in (old.state, new.state):
            hidden = ("device_class", "event_types", "friendly_name")
            data = {k: v for k, v in new.attributes.items() if k not in hidden}
            self.events.append((data.pop("event_type"), data))

    def took_events(self):
        """Return the events since the last call."""
        events, self.events = self.events, []
        return events

    async def configure(self, **settings):
        entry = self.rig.entry
        subentry = next(
            each
            for each in entry.subentries.values()
            if each.unique_id == f"{self.node.ieee}-1"
        )
        self.hass.config_entries.async_update_subentry(entry, subentry, data=settings)
        await self.rig.advance(0)

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.rig.entry.entry_id)

    async def call(self, action, context=None, **data):
        data = {"device_id": self.rig.device_id(self.node), **data}
        response = await self.hass.services.async_call(
            "se_metering", action, data, True, context, return_response=True
        )
        assert json.loads(json.dumps(response)) == response
        return response

    async def fails(self, action, **data):
        """Return the translation key of the error that an action ends in."""
        with pytest.raises(HomeAssistantError) as caught:
            await self.call(action, **data)
        return key_of(caught.value)

    async def refuses(self, action, **data):
        """The same for a call that must be refused before anything is sent."""
        sent = len(self.rig.log.sent)
        with pytest.raises((ServiceValidationError, vol.Invalid)) as caught:
            await self.call(action, **data)
        assert len(self.rig.log.sent) == sent
        is_schema = isinstance(caught.value, vol.Invalid)
        return "schema" if is_schema else key_of(caught.value)

    async def press(self, key, context=None):
        data = {"entity_id": self.rig.entity_id(self.node, key)}
        await self.hass.services.async_call("button", "press", data, True, context)

    def sent(self, command):
        """Return the payloads that the stick sent with a Metering command."""
        frames = self.rig.log.where(self.node, cluster=0x0702, command=command).sent
        return [frame.zcl.payload for frame in frames]

    def answer(self, command, reply, payload):
        """Have the meter give one fixed reply, in hex, to a command."""
        data = bytes.fromhex(payload)
        self.metering.commands[command] = lambda request: request.reply(reply, data)


def key_of(error):
    """Return an error's translation key, once its text is seen to be complete."""
    assert " " in str(error), f"{error} has no text"
    assert "{" not in str(error), f"A placeholder is missing in: {error}"
    return error.translation_key
