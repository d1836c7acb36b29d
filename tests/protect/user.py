"""What the owner of other integrations' sensors does."""

from homeassistant.components.energy.data import ENERGY_SOURCE_SCHEMA, async_get_manager
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr, entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.integration.household import PRICE, cost_sensor, dashboard
from tests.user import DOMAIN, in_sections

_SOURCES = {"energy": "grid", "gas": "gas", "water": "water", "volume": "water"}


class Sensor:
    """A total of some integration. With a `device`, it is in the registries."""

    def __init__(self, hass, name="meter", device=None, **attributes):
        self.hass, self.entity_id = hass, f"sensor.{name}"
        self.attributes = {
            "device_class": "energy",
            "state_class": "total_increasing",
            "unit_of_measurement": "kWh",
        } | attributes
        if device:
            self.entity_id = register(hass, device, "sensor", name, self.attributes)

    def say(self, value, **attributes):
        self.attributes |= attributes
        self.hass.states.async_set(self.entity_id, value, self.attributes)
        return self


def register(hass, device, domain, name, attributes=None):
    if not (entries := hass.config_entries.async_entries("maker")):
        entries = [MockConfigEntry(domain="maker")]
        entries[0].add_to_hass(hass)
    found = dr.async_get(hass).async_get_or_create(
        config_entry_id=entries[0].entry_id,
        identifiers={("maker", device)},
        name=device,
    )
    return (
        er.async_get(hass)
        .async_get_or_create(
            domain,
            "maker",
            name,
            config_entry=entries[0],
            device_id=found.id,
            suggested_object_id=name,
            original_device_class=attributes and attributes["device_class"],
            capabilities=attributes and {"state_class": attributes["state_class"]},
        )
        .entity_id
    )


def sensors_entry(rig):
    entries = rig.hass.config_entries.async_entries(DOMAIN)
    return next(each for each in entries if each.unique_id == "sensors")


async def sensors_form(rig):
    flows = rig.hass.config_entries.flow
    menu = await flows.async_init(DOMAIN, context={"source": "user"})
    if menu["type"] is FlowResultType.FORM:
        menu = await flows.async_configure(menu["flow_id"], {"gateway": True})
    return await flows.async_configure(menu["flow_id"], {"next_step_id": "sensors"})


async def protect(rig, *entity_ids):
    """Without any, keep the preselection."""
    answer = {"entity_ids": list(entity_ids)} if entity_ids else {}
    form = await sensors_form(rig)
    result = await rig.hass.config_entries.flow.async_configure(form["flow_id"], answer)
    await rig.advance(1)
    return result


async def change_meter(rig, preview=None, **settings):
    """The first meter's."""
    flows, entry = rig.hass.config_entries.subentries, sensors_entry(rig)
    context = {"source": "reconfigure", "subentry_id": next(iter(entry.subentries))}
    form = await flows.async_init((entry.entry_id, "meter"), context=context)
    result = await flows.async_configure(form["flow_id"], in_sections(form, settings))
    if preview:
        result = await flows.async_configure(result["flow_id"], preview)
    result = await rig.finish_flow(result, flows)
    await rig.advance(1)
    return result


async def put_on_dashboard(rig, *totals):
    """With a price. Return the cost of the first."""
    await dashboard(rig)
    sources = []
    for total in totals:
        kind = _SOURCES[rig.hass.states.get(total).attributes["device_class"]]
        sources.append(
            {"type": kind, "stat_energy_from": total}
            | {"number_energy_price": PRICE, "entity_energy_price": None}
            | ({"cost_adjustment_day": 0} if kind == "grid" else {})
        )
    await rig.advance(1)
    manager = await async_get_manager(rig.hass)
    await manager.async_update({"energy_sources": ENERGY_SOURCE_SCHEMA(sources)})
    await rig.advance(1)
    return cost_sensor(rig, totals[0])
