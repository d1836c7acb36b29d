"""A home with loads, as its user sets it up and sees it."""

from datetime import UTC, datetime
import time

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.user import DOMAIN

CHARGER, BATTERY = "input_number.charger", "input_number.battery"
BOILER, SCHEDULE = "input_boolean.boiler", "schedule.plan"
HELPERS = {
    "input_number": {
        "charger": {"name": "Charger", "min": 0, "max": 100, "initial": 100},
        "battery": {"name": "Battery", "min": 0, "max": 100, "initial": 100},
    },
    "input_boolean": {"boiler": {"name": "Boiler", "initial": True}},
}
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def in_minutes(minutes):
    return datetime.fromtimestamp(time.time() + 60 * minutes, UTC).isoformat()


class Home:
    """Its clock is UTC, and the tests begin at noon."""

    def __init__(self, rig):
        self.rig, self.hass = rig, rig.hass
        self.events = async_capture_events(rig.hass, f"{DOMAIN}_load_changed")

    @classmethod
    async def start(cls, rig, *nodes, blocks=()):
        """`blocks` are those of SCHEDULE on each day, as (from, to, level)."""
        await rig.hass.config.async_set_time_zone("UTC")
        day = [
            {
                "from": start,
                "to": end,
                "data": {} if level is None else {"level": level},
            }
            for start, end, level in blocks
        ]
        plan = {"plan": {"name": "Plan", **dict.fromkeys(DAYS, day)}}
        for domain, config in (HELPERS | {"schedule": plan}).items():
            assert await async_setup_component(rig.hass, domain, {domain: config})
        await rig.start_zha()
        if nodes:
            await rig.join(*nodes)
        await rig.add_integration()
        return cls(rig)

    async def close(self):
        """The schedule helper leaves its timer running."""
        await self.hass.data[DATA_INSTANCES]["schedule"].async_remove_entity(SCHEDULE)

    async def submit(self, entity_id, entry=None, **fields):
        flows = self.hass.config_entries.subentries
        handler = ((entry or self.rig.entry).entry_id, "load")
        form = await flows.async_init(handler, context={"source": "user"})
        answers = {"entity_id": entity_id, **fields}
        result = await flows.async_configure(form["flow_id"], answers)
        await self.rig.advance(1)
        return result

    async def add(self, entity_id, entry=None, **fields):
        result = await self.submit(entity_id, entry, **fields)
        assert result["type"] == "create_entry", result

    def _owner(self, entity_id):
        return next(
            (entry, each)
            for entry in self.hass.config_entries.async_entries(DOMAIN)
            for each in entry.subentries.values()
            if each.data.get("entity_id") == entity_id
        )

    async def reconfigure(self, entity_id, **fields):
        flows = self.hass.config_entries.subentries
        entry, subentry = self._owner(entity_id)
        context = {"source": "reconfigure", "subentry_id": subentry.subentry_id}
        form = await flows.async_init((entry.entry_id, "load"), context=context)
        result = await flows.async_configure(form["flow_id"], fields)
        await self.rig.advance(1)
        return result

    async def remove(self, entity_id):
        entry, subentry = self._owner(entity_id)
        self.hass.config_entries.async_remove_subentry(entry, subentry.subentry_id)
        await self.rig.advance(1)

    async def call(self, action, entity_id, context=None, **data):
        """Return the level that the action answers with."""
        response = await self.hass.services.async_call(
            DOMAIN,
            action,
            {"entity_id": entity_id, **data},
            blocking=True,
            context=context,
            return_response=True,
        )
        await self.rig.advance(0.1)
        return response["level"]

    async def limit(self, level, end, start=None, entity_id=CHARGER):
        """Times are in minutes from now."""
        return await self._period("limit_load", entity_id, level, start, end)

    async def set_level(self, level, end, start=None, entity_id=CHARGER):
        return await self._period("set_load_level", entity_id, level, start, end)

    async def boost(self, minutes, entity_id=CHARGER):
        return await self.call("boost_load", entity_id, duration=minutes)

    async def _period(self, action, entity_id, level, start, end):
        times = {} if start is None else {"start": in_minutes(start)}
        return await self.call(
            action, entity_id, level=level, end=in_minutes(end), **times
        )

    async def refusal(self, command):
        """Return the error's key, once it is clear that nothing has changed."""
        states, events = self.hass.states.async_all(), len(self.events)
        with pytest.raises(ServiceValidationError) as refused:
            await command
        await self.rig.advance(0)
        assert (self.hass.states.async_all(), len(self.events)) == (states, events)
        assert " " in str(refused.value)
        return refused.value.translation_key

    async def by_hand(self, entity_id, value):
        domain = entity_id.split(".")[0]
        action, data = (
            (f"turn_{value}", {})
            if isinstance(value, str)
            else ("set_value", {"value": value})
        )
        await self.hass.services.async_call(
            domain, action, {"entity_id": entity_id, **data}, blocking=True
        )
        await self.rig.advance(0.1)

    def value(self, entity_id=CHARGER):
        state = self.hass.states.get(entity_id).state
        return state if state.isalpha() else float(state)

    async def value_after(self, minutes, entity_id=CHARGER):
        await self.rig.advance(60 * minutes)
        return self.value(entity_id)

    async def value_at(self, hour, minute, entity_id=CHARGER):
        """A second past that time of day."""
        await self.rig.advance((3600 * hour + 60 * minute + 1 - time.time()) % 86400)
        return self.value(entity_id)

    def sensor(self, entity_id=CHARGER):
        unique_id = f"{self._owner(entity_id)[1].subentry_id}-level"
        found = er.async_get(self.hass).async_get_entity_id("sensor", DOMAIN, unique_id)
        return self.hass.states.get(found)

    def shown(self, entity_id=CHARGER):
        sensor = self.sensor(entity_id)
        return float(sensor.state), sensor.attributes["reason"]

    def changes(self):
        return [(each.data["level"], each.data["reason"]) for each in self.events]
