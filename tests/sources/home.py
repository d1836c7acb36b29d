"""What a user does with a gateway."""

from decimal import Decimal

from homeassistant.data_entry_flow import FlowResultType as Result
from homeassistant.helpers import entity_registry as er

from simulator.gateways.eagle import CLOUD_ID, INSTALL_CODE, Eagle
from simulator.gateways.emu2 import Emu2
from tests.user import DOMAIN

TOTAL, EXPORTED, POWER = "0x0000", "0x0001", "0x0400"


def answers_for(gateway):
    """The menu's choice, and what is typed into its form."""
    if isinstance(gateway, Eagle):
        login = {"cloud_id": CLOUD_ID, "install_code": INSTALL_CODE}
        return "eagle", {"host": gateway.host, **login}
    if isinstance(gateway, Emu2):
        return "emu2", {"device": gateway.path}
    return "glow", {"prefix": gateway.prefix}


async def submit(rig, step, answer):
    """Return the next step that waits for the user."""
    flows = rig.hass.config_entries.flow
    step = await flows.async_configure(step["flow_id"], answer)
    while step["type"] is Result.SHOW_PROGRESS:
        await rig.advance(1)
        step = await flows.async_configure(step["flow_id"])
    return step


async def begin(rig, source="user", data=None, **context):
    return await rig.hass.config_entries.flow.async_init(
        DOMAIN, context={"source": source, **context}, data=data
    )


async def fill_in(rig, gateway, **changes):
    choice, answer = answers_for(gateway)
    form = await submit(rig, await begin(rig), {"next_step_id": choice})
    return await submit(rig, form, answer | changes)


async def finish(rig, step):
    answer = {"next_step_id": "finish"} if step["type"] is Result.MENU else {}
    done = await submit(rig, step, answer)
    assert done["type"] is Result.CREATE_ENTRY, done
    return Shown(rig, done["result"])


async def set_up(rig, gateway):
    shown = await finish(rig, await fill_in(rig, gateway))
    await rig.until(lambda: shown.number(TOTAL) and shown.number("price"))
    return shown


class Shown:
    """A gateway's entry, and the entities of its meters."""

    def __init__(self, rig, entry):
        self.rig, self.hass, self.entry = rig, rig.hass, entry

    @property
    def ieee(self):
        """So that it can stand for a node in `tests.user`."""
        return self.entry.data["address"]

    def registered(self, key, endpoint=1):
        entries = er.async_entries_for_config_entry(
            er.async_get(self.hass), self.entry.entry_id
        )
        ending = f"-{endpoint}-{key}"
        return next((each for each in entries if each.unique_id.endswith(ending)), None)

    def entity_id(self, key, endpoint=1):
        return self.registered(key, endpoint).entity_id

    def state(self, key, endpoint=1):
        registered = self.registered(key, endpoint)
        return registered and self.hass.states.get(registered.entity_id)

    def number(self, key, endpoint=1):
        state = self.state(key, endpoint)
        if state is None or state.state in ("unknown", "unavailable"):
            return None
        return Decimal(state.state)

    @property
    def available(self):
        return self.state(TOTAL).state != "unavailable"

    @property
    def device_id(self):
        return self.registered(TOTAL).device_id

    async def call(self, action, **data):
        data["device_id"] = self.device_id
        return await self.rig.run(
            self.hass.services.async_call(
                DOMAIN, action, data, blocking=True, return_response=True
            )
        )

    async def reload(self, downtime=0):
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)
        await self.rig.advance(downtime)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
