"""Puts the town house's charger and boiler under the limit of its meter."""

from simulator.appliances import TownHouse

from .api import DOMAIN, Api, Json, until
from .errors import DemoError

SUBENTRY_FLOWS = "/api/config/config_entries/subentries/flow"
METER_SETTINGS = {"demand_limit": 5, "demand_window": "15"}
CHARGER_SETTINGS = {"priority": 1, "power": 3.68}
# Its power is left to be learnt.
BOILER_SETTINGS = {"priority": 2}


async def add_loads(api: Api, house: TownHouse) -> None:
    """Fill in the forms. A load that is there already stays as it is."""
    entry_id = (await until(lambda: api.entry(DOMAIN), "SE Metering"))["entry_id"]

    async def find_meter() -> Json | None:
        found = await api.command("config_entries/subentries/list", entry_id=entry_id)
        unique_id = f"{house.meter.ieee}-1"
        return next((each for each in found if each["unique_id"] == unique_id), None)

    async def submit(kind: str, answers: Json, **start: str) -> None:
        form = await api.rest(SUBENTRY_FLOWS, {"handler": [entry_id, kind], **start})
        path = f"{SUBENTRY_FLOWS}/{form['flow_id']}"
        result = await api.rest(path, answers)
        if result["type"] == "form":
            await api.rest(path, method="DELETE")
            if result["errors"] != {"entity_id": "already_a_load"}:
                raise DemoError(f"Setting up the loads failed: {result['errors']}")

    meter = await until(find_meter, "the town house's meter")
    await submit("meter", {"demand": METER_SETTINGS}, subentry_id=meter["subentry_id"])
    devices = await api.devices()
    entities = await api.command("config/entity_registry/list")
    for node, domain, settings in (
        (house.charger, "number.", CHARGER_SETTINGS),
        (house.boiler, "switch.", BOILER_SETTINGS),
    ):
        entity_id = next(
            each["entity_id"]
            for each in entities
            if each["device_id"] == devices[node.ieee]["id"]
            and each["entity_id"].startswith(domain)
        )
        named = {"entity_id": entity_id, "meter": devices[house.meter.ieee]["id"]}
        await submit("load", named | settings)
